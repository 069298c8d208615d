import doctest

import numpy as np
import pytest

import certeig
from certeig.testing import assert_eigenpairs
from tests.validation.test_validate import COMPANION, NUMPY_VALUES, NUMPY_VECTORS, frank, gaussian

A = gaussian(4)
W, V = np.linalg.eig(A)


def test_a_good_answer_passes_strict_demands():
    assert assert_eigenpairs(A, W, V, rtol=1e-12, angle=1e-12, certified=True).ok


def test_a_subset_passes_if_that_is_allowed():
    assert len(assert_eigenpairs(A, W[:1], V[:, :1], complete=False).pairs) == 1


def test_bad_conditioning_alone_passes():
    assert not assert_eigenpairs(frank(18), np.linalg.eigvals(frank(18))).ok


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((COMPANION, NUMPY_VALUES, NUMPY_VECTORS), {}, "#1: the backward error is 0.35"),
        ((A, W, V.T), {}, "look transposed"),
        ((A, W + 1e-6), {}, "more than its condition explains"),
        ((A, W[[0, 0, 2, 3]], V[:, [0, 0, 2, 3]]), {"complete": False}, "#2: it repeats"),
        ((A, W[:1], V[:, :1]), {}, "3 of 4 eigenvalues were not returned .pass complete=False"),
        ((A, W, 0 * V), {}, "#1: the vector is zero"),
        ((A, W + 1e-6, V), {"tolerance": 1e-3, "atol": 1e-7}, "value error is 1.0e-6, and 1.0e-7 is allowed"),
        ((A, W, V), {"angle": 0}, "the angle is"),
        ((A, W), {"angle": 1}, "no vector was given"),
        (
            (frank(12), np.linalg.eigvals(frank(12))),
            {"rtol": 1e-13},
            "allowed; the problem is ill-conditioned",
        ),
        ((np.eye(12), np.ones(12), np.eye(12)), {"certified": True}, "is multiple\n  and 2 more"),
    ],
)
def test_a_failure_explains_itself(arguments, options, message):
    with pytest.raises(AssertionError, match=message):
        assert_eigenpairs(*arguments, **options)


@pytest.mark.parametrize("module", [certeig.testing, certeig.validation.call])
def test_docstring_examples(module):
    results = doctest.testmod(module)
    assert results.attempted and not results.failed


def test_a_bad_tolerance_is_an_input_error():
    with pytest.raises(certeig.InputError, match="rtol"):
        assert_eigenpairs(A, W, V, rtol=float("nan"))

"""The solver's rigorous bounds, against exact arithmetic and against the eigenvalues themselves."""

from fractions import Fraction
from operator import add, matmul, mul, sub

import numpy as np
import pytest
from flint import acb
from hypothesis import given, settings
from hypothesis import strategies as st

from certeig.approx.candidate import Candidate
from certeig.arith.matrix import Matrix
from certeig.homotopy.arithmetic import arithmetic_with
from certeig.homotopy.enclosures import DoubleBalls, above
from certeig.homotopy.nodes import first_node, next_node
from certeig.homotopy.segment import Segment
from certeig.homotopy.step import BoundedNode, attempt
from certeig.limits import Run
from certeig.readers.inputs import as_matrix

exact = np.frompyfunc(Fraction, 1, 1)
SCALES = st.sampled_from([0, 0, -40, 200, -299, -520, -540, -1030, -1074])
SEEDS = st.integers(0, 2**32)


def gaussian(rng, *shape):
    return rng.standard_normal(shape) + 1j * rng.standard_normal(shape)


def random_balls(rng, n, scale, wide):
    centre = gaussian(rng, n, n) * 2.0 ** (scale + rng.integers(-30, 1, (n, n)) * rng.integers(2))
    return DoubleBalls(centre, np.abs(centre) * rng.random((n, n)) * wide)


def member_on_the_rim(rng, balls):
    x, y = [(1, 0), (Fraction(-3, 5), Fraction(4, 5)), (0, -1)][rng.integers(3)]
    radius = exact(balls.radius)
    return exact(balls.centre.real) + x * radius, exact(balls.centre.imag) + y * radius


@settings(max_examples=120)
@given(SEEDS, st.integers(1, 7), SCALES, SCALES, st.booleans(), st.sampled_from([add, sub, mul, matmul]))
def test_balls_of_doubles_hold_the_exact_result(seed, n, left_scale, right_scale, wide, operation):
    rng = np.random.default_rng(seed)
    left, right = random_balls(rng, n, left_scale, wide), random_balls(rng, n, right_scale, wide)
    (a, b), (c, d) = member_on_the_rim(rng, left), member_on_the_rim(rng, right)
    if operation in (add, sub):
        re, im = operation(a, c), operation(b, d)
    else:
        re, im = operation(a, c) - operation(b, d), operation(a, d) + operation(b, c)
    result = operation(left, right)
    distance = (re - exact(result.centre.real)) ** 2 + (im - exact(result.centre.imag)) ** 2
    assert (distance <= exact(result.radius) ** 2).all()
    assert (re**2 + im**2 <= exact(np.minimum(result.magnitude(), 1e300)) ** 2).all()
    assert (exact(result.real_floor()) <= re).all()


def test_a_long_product_that_rounds_the_same_way_each_time():
    row = np.array([[1.0] + [2.0**-53] * 999], complex)
    result = DoubleBalls(row) @ DoubleBalls(np.ones((1000, 1), complex))
    assert abs(Fraction(result.centre.real.item()) - 1 - Fraction(999, 2**53)) <= result.radius.item() < 1e-11


@given(SEEDS, SCALES, SCALES)
def test_above_bounds_a_nonnegative_product(seed, left_scale, right_scale):
    rng = np.random.default_rng(seed)
    left, right = rng.random((3, 20)) * 2.0**left_scale, rng.random((20, 3)) * 2.0**right_scale
    assert (exact(above(left @ right)) >= exact(left) @ exact(right)).all()


def test_an_overflow_bounds_nothing():
    huge = DoubleBalls(np.full((2, 2), 1e200 + 0j))
    with np.errstate(all="ignore"):
        result = huge @ huge - huge @ huge
        assert not (result.magnitude() < np.inf).any()
        assert not (result.real_floor() > -np.inf).any()


def damaged(rng, node, strength):
    def shaken(fixed):
        noise = rng.standard_normal(fixed.re.shape) * strength * 2.0**node.bits
        return fixed._replace(re=fixed.re + noise.astype(np.int64))

    part = rng.choice(["values", "vectors", "inverse"])
    return node._replace(**{part: shaken(getattr(node, part))})


@pytest.mark.parametrize("bits", [53, 128])
@pytest.mark.parametrize("count", [1, 3])
def test_an_accepted_step_isolates_its_eigenvalues_all_the_way(count, bits):
    """Steps of any length, between damaged nodes, for balls: declining passes, and lying fails."""
    rng, arithmetic, accepted, declined = np.random.default_rng(count), arithmetic_with(bits), 0, 0
    for _ in range(120):
        first, last, radius = gaussian(rng, 3, 3), gaussian(rng, 3, 3), rng.choice([0, 1e-3, 3e-2])
        segment = Segment(Matrix.from_doubles(first), as_matrix(last, radius=radius))
        values, vectors = np.linalg.eig(first)
        pairs = [Candidate(acb(values[j]), list(map(acb, vectors[:, j]))) for j in range(count)]
        start, t = first_node(segment, pairs, 53, Run()), Fraction(int(rng.integers(1, 17)), 16)
        with arithmetic.active():
            end = next_node(t, segment.at(t, arithmetic)[0].centre, start.pairs(arithmetic), arithmetic)
            if end is None:
                continue
            nodes = start, damaged(rng, end, rng.choice([0, 0.01, 0.1, 1]))
            _, step = attempt(
                *(BoundedNode(node, *segment.at(node.t, arithmetic), arithmetic) for node in nodes)
            )
        declined += step is None
        if step is None:
            continue
        accepted += 1
        member = last + radius * (rng.choice([-1, 1], (3, 3)) + 1j * rng.choice([-1, 1], (3, 3)))
        before, after = (
            ((v.re + 1j * v.im) * 2.0**v.exponent).astype(complex) for v in (n.values for n in nodes)
        )
        for s in np.linspace(0, 1, 17):
            found = np.linalg.eigvals(first + s * float(t) * (member - first)) / 2.0**segment.scale
            inside = np.abs(found[:, None] - (before + s * (after - before))) <= np.array(step.radii, float)
            assert (inside.sum(axis=0) == 1).all()
    assert accepted >= 10
    assert declined >= 10

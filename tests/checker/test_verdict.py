"""The verdict says only what was checked."""

import re
from fractions import Fraction

import pytest
import sympy

import certeig
from certeig.checker import check
from certeig.readers.inputs import as_matrix
from tests.checker.test_by_hand import (
    ball,
    block,
    changed,
    disc,
    dyadic,
    first_disc,
    identity,
    matrix,
    one_pair,
    spectrum,
    triangular,
)
from tests.checker.test_forgeries import diagonal


def said(certificate, **options):
    verdict = check(certificate, **options)
    assert verdict, verdict.reason
    return " ".join(verdict.proved)


def ratio(sentence):
    return float(re.search(r"about (\S+) times", sentence)[1])


@pytest.mark.parametrize("scale", [-300, 0, 300])
def test_distances_do_not_depend_on_the_scale_of_the_vectors(scale):
    """Each vector has length 2^scale and a stated distance of 1/64 of that, and each row 1/16 of its own."""
    discs = [disc(z, kind="cluster", vector_radius=f"1p{scale - 6}") for z in (1, 2)]
    X, Y = identity(2) | {"exponent": scale}, identity(2) | {"exponent": -scale}
    certificate = spectrum(matrix([[1, 0], [0, 2]]), discs, [block(1), block(2)], X, Y)
    certificate["claims"] += [
        {"type": "left", "rows": Y, "radii": [f"1p{-scale - 4}"] * 2},
        {"type": "projector", "rows": Y, "radii": ["1/5"] * 2},
    ]
    certificate["witnesses"] += [{}, {}]
    assert [ratio(s) for s in check(certificate).proved if " times " in s] == [0.0156, 0.0625, 0.2]
    assert "left open" not in said(certificate)

    pair = one_pair(vector=dyadic([[1], [0]], exponent=scale), vector_radius=f"1p{scale - 6}")
    assert ratio(said(changed(pair, witnesses__0__border=f"1p{-scale}"))) == 0.0156


def nearly_dependent(bits):
    """The columns e₁ and e₁ + 2^−bits·e₂ for the double eigenvalue 0, each with a radius of 2^−20."""
    unit = 2**bits
    X, Y = (
        dyadic([[unit, unit, 0], [0, 1, 0], [0, 0, unit]], exponent=-bits),
        dyadic([[1, -unit, 0], [0, unit, 0], [0, 0, 1]]),
    )
    wide = block(0, offset=dyadic([[0, 0], [0, 0]]), rho="1p-40", powers=1)
    discs = [disc(0, count=2, kind="cluster"), disc(1, kind="cluster")]
    certificate = spectrum(matrix([[0, 0, 0], [0, 0, 0], [0, 0, 1]]), discs, [wide, block(1)], X, Y)
    certificate["claims"].append({"type": "left", "rows": Y, "radii": ["1p2", "1p-4"]})
    certificate["witnesses"].append({})
    return certificate


def test_nearly_dependent_columns_weaken_the_distance():
    # The columns' difference has length 2^−10, and the radii allow it to move by 2^−19.
    vectors, rows = (s for s in check(nearly_dependent(10)).proved if " times " in s)
    assert 2**-9 * 0.99 <= ratio(vectors) <= 2**-8 and "except" not in vectors
    # The rows have lengths of 2^10, but their sum has length 1, and may move by 8.
    assert (
        ratio(rows) == 0.0625 and "except for 1 disc whose rows are too short or too nearly dependent" in rows
    )
    certificate = changed(nearly_dependent(21), claims__1=None, witnesses__1=None)
    assert "except for 1 disc whose vectors are too short or too nearly dependent" in said(certificate)


def test_a_distance_as_long_as_the_vector_says_nothing():
    assert "says nothing" in said(one_pair(vector_radius="1"))
    assert "too short" in said(first_disc(diagonal(1), vector_radius="1"))


def validated(w, angles, **more):
    """The pair (0, w) against diag(0, 1, 2), with upper bounds on its angles to lists of discs."""
    certificate = diagonal(3)
    pair = {"index": 0, "re": "0", "im": "0", "disc": 0, "value_error": ["0", "1"], "scale": "1"}
    pair |= {"residual": ["0", "3"], "angles": [{"discs": d, "angle": ["0", high]} for d, high in angles]}
    helps = [{"coefficients": dyadic([[w[j]] for j in d])} if len(d) == 2 else {} for d, _ in angles]
    certificate["claims"].append(
        {"type": "validation", "pairs": [pair | more], "vectors": dyadic([[x] for x in w])}
    )
    certificate["witnesses"].append({"operator": {"grid": -80}, "pairs": [{"angles": helps}]})
    return certificate


@pytest.mark.parametrize("angles", [[], [([0, 1, 2], "0")]], ids=["none", "to the whole space"])
def test_what_is_not_claimed_or_means_nothing_is_not_mentioned(angles):
    words = " ".join(check(validated([1, 1, 0], angles)).proved[-2:])
    assert "residual" in words and not re.search("angle|backward|Smale", words)


def test_each_kind_of_angle_has_its_own_bound():
    angles = [([0], "4/5"), ([0, 1], "1/a"), ([0, 1, 2], "2")]
    backward, line, plane = check(validated([1, 1, 0], angles, backward_error=["0", "1/2"])).proved[-3:]
    assert "backward error" in backward and backward.endswith("about 0.5.")
    assert "to an eigenvector" in line and line.endswith("about 0.8.")
    assert "dimension at most 2" in plane and plane.endswith("about 0.1.")


def test_who_vouches_for_symbols():
    symbolic, exact = changed(ball(), matrix__symbolic=True), triangular()["matrix"]
    assert "writer says" in said(symbolic) and "cover" not in said(symbolic)
    assert "They cover the expected matrix." in said(symbolic, expect=exact)
    assert "symbol" not in said(symbolic, expect=exact)
    assert "a ball: its members" in said(ball(), expect=ball()["matrix"])
    verdict = str(certeig.check(certeig.eig([[sympy.pi]]).certificate, [[sympy.pi]]))
    assert "They cover an enclosure" in verdict and "Not the checker" in verdict


def test_a_hermitian_statement_covers_only_symbols_known_to_be_hermitian():
    p, tiny = sympy.pi / 1000, sympy.exp(-1000)
    wide = as_matrix([[0, "1e-9j"], ["-1e-9j", 0]], radius=Fraction(1, 100))
    certificate = certeig.prove(wide, "count_in_interval", -1, 1, hermitian=True).certificate
    assert (
        "not known to be Hermitian"
        in certeig.check(certificate, sympy.Matrix([[p, p + tiny], [p, p]])).reason
    )
    for hermitian in ([[p, p], [p, 0]], sympy.Matrix([[0, p * sympy.I], [-p * sympy.I, 0]])):
        assert "vouches that the symbolic matrix is Hermitian" in str(certeig.check(certificate, hermitian))

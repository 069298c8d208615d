"""The `finite` claim, its reduction and the claims that follow it: Lemmas R1 to R6."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.checker import check
from certeig.checker.matrix_polynomial import PolynomialContext

from .cases import assert_read_strictly, assert_told_apart, at_least, at_most, greatest, least, spoilt, twins
from .spectra import FINE, diagonal, disc
from .writing import TINY, Ball, centre, edited, followed, node, point, raw, spelt

F = Fraction
CLAIM, FIRST, SOURCES, WITNESS = "claims.0.", "claims.0.discs.0.", "claims.0.spectrum.discs.", "witnesses.0."
SMALL = 2.0**-30


def listed(of, z, radius, count=1, **fields):
    claims = {"of": of, "radius": radius, "count": count, "kind": "cluster", "real": False, "part": 0}
    return point(z) | claims | fields


def pencil(sources, discs, shift=None, infinite=0, **witness):
    """A diagonal pencil, whose reduced matrix has the centres of the sources as its eigenvalues."""
    draft = diagonal(*sources)
    M = np.diag([centre(source) for source in sources for _ in range(source["count"])])
    identity = np.eye(len(M))
    A, B = (M, identity) if shift is None else (identity + shift * M, M)
    operator = {"grid": FINE, "b_grid": FINE, "quotient": M, "inverse": identity}
    reduction = {"scale": 0, "weight": 0} | ({} if shift is None else {"shift": shift})
    claim = {"type": "finite", "reduction": reduction, "spectrum": draft["claims"][0], "discs": discs}
    return draft | {
        "matrix": {"kind": "pencil", "A": Ball(A), "B": Ball(B)},
        "claims": [claim | {"infinite": infinite}],
        "witnesses": [{"spectrum": draft["witnesses"][0] | {"operator": operator}} | witness],
    }


def orders(disc, rows, columns):
    return {"disc": disc, "rows": rows, "columns": columns}


def quadratic(root, part, radius=0.25):
    """(λ − root)(λ − 2), whose companion matrix has the eigenvectors (1, λ)."""
    L, X = np.array([[0, 1], [-2 * root, 2 + root]]), np.array([[1, 1], [root, 2]])
    draft = pencil(
        [disc(root, SMALL), disc(2, SMALL)], [listed(0, root, radius, part=part), listed(1, 2, 0.25)]
    )
    coefficients = [Ball([[c]]) for c in (-2 * root, 2 + root, -1)]
    inverses = {"inverse": np.linalg.inv(X), "operator.quotient": L}
    edits = {WITNESS + "spectrum." + key: value for key, value in inverses.items()}
    return edited(
        draft,
        edits
        | {"matrix": {"kind": "polynomial", "coefficients": coefficients}, CLAIM + "spectrum.vectors": X},
    )


# D(3 + 4i, 1) has the image D(2 + (3 − 4i)/24, 1/24). The centre that is claimed is 5/24 from that.
IMAGE = pencil([disc(3 + 4j, 1)], [listed(0, 0, 1, re=2 + F(6, 24), im=F(-8, 24))], shift=2)
PLAIN = pencil([disc(1, 0.25), disc(3, 0.25)], [listed(0, 1, 0.5), listed(1, 3, 0.5)])
REAL = pencil([disc(1, 0.25, real=True)], [listed(0, 1, 0.5, real=True)])
# Beside λ = −2 + 1/4 there is an eigenvalue with |θ| ≤ 5/64 + 3/64, and so |λ| ≥ 8 − 2.
BEYOND = edited(
    pencil([disc(4, SMALL), disc((3 + 4j) / 64, 3 / 64)], [listed(0, -1.75, 0.25)], -2, 1),
    {CLAIM + "beyond": 3},
)
INFINITE = pencil(
    [disc(1, SMALL), disc(0, 0.25, 2)], [listed(0, 3, 0.25)], 2, 2, infinity=orders(1, [1, 2, 0], [-1, -1, 1])
)
ZERO = pencil(
    [disc(-0.5, 0.25, 2)], [listed(0, 0, 0, 2, kind="multiple", real=True)], 2, zero=orders(0, [1, 1], [0, 0])
)
UNSHIFTED_ZERO = pencil([disc(0, 0.25)], [listed(0, 0, 0, real=True)], zero=orders(0, [0], [1]))
ZERO_ROWS = edited(INFINITE, {WITNESS + "infinity": orders(1, [0, 1, 1], [0, 0, 0])})
NEARLY = np.diag([1, 0, 0]).astype(object)
NEARLY[2, 0] = TINY**4


def with_norm(draft, name):
    return edited(draft, {f"matrix.{name}": spelt(draft["matrix"][name]) | {"norm": "1p-600"}})


def with_radius(i, j):
    radii = np.zeros((3, 3), object)
    radii[i, j] = TINY**4
    return edited(ZERO_ROWS, {"matrix.B": Ball(np.diag([1, 0, 0]), 0, radii)})


CASES = {
    "the image": at_least(IMAGE, FIRST + "radius", F(6, 24)),
    "the image of a wider source": at_least(
        pencil([disc(3 + 4j, 3)], [listed(0, (3 - 4j) / 16, 1)], 0), FIRST + "radius", F(3, 16)
    ),
    "two sources are left": twins(
        *(
            edited(pencil([disc(1, SMALL), disc(2, SMALL)], [], 0, k), {CLAIM + "beyond": 0.25})
            for k in (2, 1)
        )
    ),
    "a negative room": twins(*(edited(PLAIN, {FIRST + "radius": r}) for r in (0.25, 0.125))),
    "a source that touches 0": twins(*(pencil([disc(1, r)], [listed(0, 0, 4)], 0) for r in (0.5, 1))),
    "a source that holds 0": twins(*(pencil([disc(1, r)], [listed(0, 0, 4)], 0) for r in (0.5, 2))),
    "discs that touch": twins(*(edited(PLAIN, {FIRST + "radius": r}) for r in (1.5 - 2.0**-40, 1.5))),
    "a source used twice": spoilt(PLAIN, {CLAIM + "discs": [listed(0, 3, 9), *PLAIN["claims"][0]["discs"]]}),
    "a source before the first": spoilt(
        BEYOND, {FIRST + "of": -2, CLAIM + "infinite": 2, CLAIM + "beyond": 2.125}
    ),
    "a source past the last": spoilt(PLAIN, {FIRST + "of": 2}),
    "another count": spoilt(PLAIN, {FIRST + "count": 2}),
    "another kind": spoilt(PLAIN, {FIRST + "kind": "simple"}),
    "real without a reason": spoilt(PLAIN, {FIRST + "real": True}),
    "real off the axis": spoilt(REAL, {FIRST + "im": 0.125}),
    "a false spectrum": spoilt(PLAIN, {"matrix.A": Ball(np.diag([1, 5]))}),
    "a part past the last": twins(quadratic(1, 1), quadratic(1, 2)),
    "a part before the first": twins(quadratic(1, 0), quadratic(1, -1)),
    "a part that is 0": twins(quadratic(0, 0), quadratic(0, 1)),
    "a zero called infinite": twins(
        pencil([disc(0, 0.25)], [], 0, 1, infinity=orders(0, [1], [0])),
        edited(UNSHIFTED_ZERO, {CLAIM + "discs": [], CLAIM + "infinite": 1}),
    ),
    "another number of infinite ones": spoilt(INFINITE, {CLAIM + "infinite": 3}),
    "infinite without a witness": spoilt(INFINITE, {WITNESS + "infinity": ...}),
    "one of two not proved infinite": spoilt(INFINITE, {CLAIM + "discs": [], CLAIM + "infinite": 3}),
    "the modulus": greatest(BEYOND, CLAIM + "beyond", 6),
    "the modulus of two": spoilt(BEYOND, {CLAIM + "discs": [], CLAIM + "infinite": 2}),
    "the modulus, exactly": at_most(edited(BEYOND, {SOURCES + "1": disc(0, 1 / 8)}), CLAIM + "beyond", F(6)),
    "a disc past the modulus": least(BEYOND, CLAIM + "beyond", 2),
    "a disc on the modulus": spoilt(BEYOND, {CLAIM + "beyond": 2}),
    "one of two discs past the modulus": twins(
        *(edited(PLAIN, {CLAIM + "beyond": modulus}) for modulus in (4, 2))
    ),
    "a negative modulus": twins(
        *(edited(pencil([disc(0, 0.25)], [], 0, 1), {CLAIM + "beyond": r}) for r in (1, -1))
    ),
    "too few forced": spoilt(ZERO_ROWS, {WITNESS + "infinity.rows": [0, 1, 0]}),
    "too few forced by the columns": spoilt(ZERO_ROWS, {WITNESS + "infinity.columns": [-1, 0, 0]}),
    "an entry of B that is not 0": spoilt(ZERO_ROWS, {"matrix.B": Ball(NEARLY)}),
    "an entry of A that is not 0": spoilt(ZERO_ROWS, {WITNESS + "infinity.rows": [0, 2, 0]}),
    "a column of B that is not 0": spoilt(ZERO_ROWS, {WITNESS + "infinity.columns": [1, 0, 0]}),
    "a radius in a zero row": twins(with_radius(0, 1), with_radius(1, 0)),
    "a norm round the zeros": twins(with_norm(ZERO_ROWS, "A"), with_norm(ZERO_ROWS, "B")),
    "the wrong disc is infinite": twins(
        edited(INFINITE, {CLAIM + "beyond": 4}),
        edited(
            INFINITE,
            {WITNESS + "infinity.disc": 0, CLAIM + "discs": [], CLAIM + "infinite": 3, CLAIM + "beyond": 1},
        ),
    ),
    "a disc before the first is infinite": spoilt(INFINITE, {WITNESS + "infinity.disc": -1}),
    "a disc past the last is infinite": spoilt(INFINITE, {WITNESS + "infinity.disc": 2}),
    "orders for too few rows": spoilt(ZERO_ROWS, {WITNESS + "infinity.columns": [0, 0, 0, 0]}),
    "zero without a witness": spoilt(ZERO, {WITNESS + "zero": ...}),
    "zero without a shift": spoilt(UNSHIFTED_ZERO, {WITNESS + "zero": ...}),
    "zero at another shift": twins(
        pencil([disc(2, 0.25)], [listed(0, 0, 0, real=True)], -0.5, zero=orders(0, [1], [0])),
        pencil([disc(2, 0.25)], [listed(0, 1, 0, real=True)], 0.5, zero=orders(0, [1], [0])),
    ),
    "one coefficient": spoilt(quadratic(1, 0), {"matrix.coefficients": [Ball([[1]])]}),
    "coefficients of two sizes": spoilt(PLAIN, {"matrix.B": Ball(np.eye(3))}),
    "an unknown key of the section": spoilt(PLAIN, {"matrix.coefficients": []}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("draft", [INFINITE, ZERO, quadratic(1, 1)])
def test_format(draft):
    assert_read_strictly(draft)


def scalar_ball(mid, norm):
    return spelt(Ball([[mid]], abs(mid) // 8, abs(mid) // 4)) | {"norm": spelt(F(norm))}


@pytest.mark.parametrize("shift", [None, F(-1, 3), F(5)])
def test_the_reduced_ball_of_a_cubic(shift):
    """With γ = 4 and w = 1/8. The radii are |re|/8 and |re|/4 of each coefficient, so they add up alike."""
    values, norms = (24, -40, 56, 88), (1, 2, 3, 5)
    section = {"kind": "polynomial", "coefficients": list(map(scalar_ball, values, norms))}
    reduced = PolynomialContext(raw(section)).reduced(node({"scale": 2, "weight": -3}), shift)
    last = np.array([[0], [0], [1]])
    L = np.array([[0, F(1, 2), 0], [0, 0, F(1, 2)], [24, -160, 896]]), abs(last * [24, -160, 896]), 1 + 8 + 48
    R = np.diag([F(1, 8), F(1, 8), -88 * 16]), np.diag([0, 0, 88 * 16]), 5 * 16
    if shift is not None:
        L, R = R, (L[0] - shift * R[0], L[1] + abs(shift) * R[1], L[2] + abs(shift) * R[2])
    for found, (mid, sizes, norm) in ((reduced.A, L), (reduced.B, R)):
        for part, expected in (
            ("re", mid),
            ("im", 0 * mid),
            ("re_radius", sizes * F(1, 8)),
            ("im_radius", sizes * F(1, 4)),
        ):
            assert [[found.entry(part, i, j) for j in range(3)] for i in range(3)] == expected.tolist()
        assert found.norm == norm


def test_the_blocks_of_a_companion_pencil():
    A0, A1, A2 = np.arange(1, 13).reshape(3, 2, 2) * (1 + 1j)
    section = spelt({"kind": "polynomial", "coefficients": [Ball(A) for A in (A0, A1, A2)]})
    reduced = PolynomialContext(raw(section)).reduced(node({"scale": 0, "weight": 0}), None)
    zero, identity = np.zeros((2, 2)), np.eye(2)
    for found, blocks in (
        (reduced.A, [[zero, identity], [A0, A1]]),
        (reduced.B, [[identity, zero], [zero, -A2]]),
    ):
        entries = [
            [complex(found.entry("re", i, j), found.entry("im", i, j)) for j in range(4)] for i in range(4)
        ]
        assert (entries == np.block(blocks)).all()


def test_the_expected_problem():
    draft, polynomial = spelt(PLAIN), spelt(quadratic(1, 0))
    A, B = draft["matrix"]["A"], draft["matrix"]["B"]
    assert check(draft, expect=draft["matrix"]) and check(polynomial, expect=polynomial["matrix"])
    smaller = spelt(Ball([[1]]))
    for other in (
        {"A": A, "B": B},
        {"kind": "pencil", "A": A, "B": A},
        {"kind": "pencil", "A": smaller, "B": smaller},
        {"kind": "polynomial", "coefficients": [A, B]},
    ):
        assert not check(draft, expect=other)
    assert not check(polynomial, expect=edited(polynomial["matrix"], {"coefficients.2": smaller}))
    assert not check(polynomial, expect=edited(polynomial["matrix"], {"coefficients.2": ...}))


def test_the_verdict_names_the_problem_and_the_matrix():
    words = " ".join(check(spelt(INFINITE)).proved)
    assert "exact real 3 x 3 pencil" in words and "3 eigenvalues: 1 finite, and 2 infinite" in words
    assert "1 of modulus at least 3, which may" in " ".join(check(spelt(BEYOND)).proved)
    assert "enclose symbolic" in " ".join(check(spelt(edited(PLAIN, {"matrix.symbolic": True}))).proved)
    assert "k from 0 to 2" in " ".join(check(spelt(quadratic(1, 0))).proved)


def test_a_rejection_names_the_coefficient():
    draft = edited(spelt(quadratic(1, 0)), {"matrix.coefficients.0.re": ["x"]})
    assert check(draft).reason.startswith("matrix.coefficients[0].re[0]:")


def says(start, name, value, **region):
    claim = {"type": "statement", "name": name, "members": "all", "value": value}
    return followed(start, claim | ({"region": region | {"closed": True}} if region else {}), {})


def in_disc(z, radius):
    """BEYOND has one eigenvalue near −7/4, and its modulus is 3."""
    return says(BEYOND, "count", 0, shape="disc", **point(z), radius=radius)


TWO_REAL = pencil(
    [disc(1, SMALL, 2, real=True), disc(-1, SMALL, real=True)],
    [listed(0, 1, 0.25, 2, real=True), listed(1, -1, 0.25, real=True)],
)
TWO_REAL = edited(
    TWO_REAL, {WITNESS + "spectrum.operator.congruence": np.eye(3), WITNESS + "spectrum.operator.sign": 1}
)
RANGES = [{"low": x - 1, "high": x + 1} for x in (-1, 1, 1)]
LEFT = {"shape": "half_plane", "side": "left"}
OF_A = {"vectors": np.eye(3), "inverse": np.eye(3), "centres": np.array([[3], [1], [1]]), "grid": FINE}
STATEMENTS = {
    "infinity is in no region": twins(*(says(INFINITE, "count", k, **LEFT, at=9) for k in (1, 3))),
    "infinity refutes nothing": twins(
        *(says(INFINITE, "all_in", value, **LEFT, at=9) for value in (True, False))
    ),
    "large eigenvalues may be outside": twins(
        says(BEYOND, "all_in", False, **LEFT, at=-9),
        says(BEYOND, "all_in", True, shape="disc", re=0, im=0, radius=2.5),
    ),
    "a half-plane reaches them": twins(in_disc(1, 1), says(BEYOND, "count", 0, **LEFT, at=-9)),
    "a disc reaches them": twins(in_disc(1.5 + 2j, 0.5 - 2.0**-40), in_disc(1.5 + 2j, 0.5)),
    "a disc holds them all": twins(in_disc(1, 1), edited(in_disc(0, 9), {"claims.1.value": 1})),
    "an interval reaches them": twins(
        *(says(BEYOND, "count", 0, shape="interval", low=x, high=-2.5) for x in (-2.75, -3))
    ),
    "an interval has no end": twins(in_disc(1, 1), says(BEYOND, "count", 0, shape="interval", low=0)),
    "they bear on the radius": twins(
        *(says(s, "spectral_radius", {"low": 0, "high": 9}) for s in (INFINITE, BEYOND))
    ),
    "a count for A alone": spoilt(
        says(INFINITE, "count", 1, **LEFT, at=9),
        {"claims.1.value": 3, "witnesses.1.count": {"gershgorin": OF_A}},
    ),
    "an unknown name": spoilt(says(TWO_REAL, "ordered", RANGES), {"claims.1.name": "sorted"}),
    "in order": twins(says(TWO_REAL, "ordered", RANGES), says(TWO_REAL, "ordered", RANGES[::-1])),
    "the inertia": twins(
        *(says(TWO_REAL, "inertia", {"positive": k, "negative": 1, "zero": 0}) for k in (2, 1))
    ),
    "one is not real": spoilt(
        says(TWO_REAL, "ordered", RANGES), {FIRST + "real": False, SOURCES + "0.real": False}
    ),
    "Hermitian members": spoilt(says(TWO_REAL, "ordered", RANGES), {"claims.1.members": "hermitian"}),
}


@pytest.mark.parametrize("name", STATEMENTS)
def test_statements(name):
    assert_told_apart(STATEMENTS[name])


def test_the_format_of_a_statement():
    assert_read_strictly(in_disc(1, 1))


ROWS = {"rows": np.eye(2), "radii": [SMALL] * 2}
VALUE = {"index": 0, "re": 2, "im": 0, "disc": 0, "value_error": [0.5, 2]}
FOLLOWERS = {
    "left": ({"type": "left"} | ROWS, {"b_grid": FINE}, {"radii.0": 0}),
    "projector": ({"type": "projector"} | ROWS, {}, {"radii.0": 0}),
    "jordan": ({"type": "jordan", "groups": []}, {"groups": []}, {"groups": [{}]}),
    "validation": (
        {"type": "validation", "pairs": [VALUE]},
        {"operator": PLAIN["witnesses"][0]["spectrum"]["operator"], "pairs": [{}]},
        {"pairs.0.value_error": [0, 0.5]},
    ),
}


@pytest.mark.parametrize("name", FOLLOWERS)
def test_a_claim_that_follows(name):
    claim, witness, fault = FOLLOWERS[name]
    assert_told_apart(twins(*(followed(PLAIN, own, witness) for own in (claim, edited(claim, fault)))))
    assert "needs a finite claim" in check(spelt(PLAIN | {"claims": [claim], "witnesses": [witness]})).reason


def test_a_jordan_claim_names_only_finite_eigenvalues():
    def draft(j, root):
        E = np.eye(2)[:, [j]]
        claim = {
            "type": "jordan",
            "groups": [{"blocks": [1], "discs": [{"disc": j, "vectors": E, "radius": 0}]}],
        }
        own = point(root) | {"combination": np.eye(1), "pivots": [j]}
        group = {"polynomial": np.array([[-root, 1]]), "generators": [E], "discs": [own]}
        start = pencil(
            [disc(1, SMALL), disc(0, 0.25)], [listed(0, 1, 0.25)], 0, 1, infinity=orders(1, [0, 1], [0, 0])
        )
        return followed(start, claim, {"groups": [group], "exact_quotient": Ball(np.diag([1, 0]))})

    assert_told_apart(twins(draft(0, 1), draft(1, 0)))


def test_a_pencil_of_zeros_and_ones():
    """Its B has no part at all, which is written as rows of zeros."""
    assert check(spelt(pencil([disc(0, 0.25, 2)], [], 0, 2, infinity=orders(0, [1, 1], [0, 0]))))

"""Certificates written without the solver, small enough to verify on paper, and forgeries made from them."""

import hashlib
from fractions import Fraction
from functools import reduce
from operator import getitem

import pytest

from certeig.checker import check
from tests import oracles


def number(x):
    x = Fraction(x)
    return f"{x.numerator:x}/{x.denominator:x}"


def matrix(re, **parts):
    parts = {"re": re, **parts}
    return {"n": len(re)} | {k: [" ".join(map(number, row)) for row in rows] for k, rows in parts.items()}


def dyadic(re, im=None, exponent=0):
    parts = {"re": re} if im is None else {"re": re, "im": im}
    return {"exponent": exponent} | {k: [" ".join(f"{x:x}" for x in r) for r in v] for k, v in parts.items()}


def identity(n):
    return dyadic([[int(i == j) for j in range(n)] for i in range(n)])


def disc(re, im=0, **changes):
    fields = {"re": number(re), "im": number(im), "radius": "1p-20", "count": 1, "vector_radius": "1p-20"}
    fields |= {"real": im == 0, "kind": "simple"} | changes
    return ({"mu": "1p20"} if fields["kind"] == "simple" else {}) | fields


def block(re, im=0, **changes):
    return {"re": number(re), "im": number(im), "reach": "1p-10"} | changes


def document(A, claim, witness, **more):
    header = {"format": "certeig-certificate", "version": 1}
    return header | {"matrix": {"A": A, **more}, "claims": [claim], "witnesses": [witness]}


def spectrum(A, discs, blocks, X=None, Y=None, **witness):
    claim = {"type": "spectrum", "discs": discs, "vectors": X or identity(A["n"])}
    witness = {"operator": {"grid": -80}, "inverse": Y or identity(A["n"]), "blocks": blocks} | witness
    return document(A, claim, witness)


def pair(A, zeta, w, Z, **changes):
    claim = {"type": "pair", "re": number(zeta), "im": "0", "radius": "1p-20", "real": True, "vector": w}
    claim |= {"vector_radius": "1p-20", "mu": "100"} | changes
    return document(A, claim, {"operator": {"grid": -80}, "norm": "3", "border": "1", "inverse": Z})


def triangular():
    X, Y = dyadic([[1, 1], [0, 1]]), dyadic([[1, -1], [0, 1]])
    return spectrum(matrix([[1, 2], [0, 3]]), [disc(1), disc(3)], [block(1), block(3)], X, Y)


def rotation():
    X, Y = dyadic([[1, 1], [0, 0]], [[0, 0], [1, -1]]), dyadic([[1, 0], [1, 0]], [[0, -1], [0, 1]], -1)
    return spectrum(matrix([[0, -1], [1, 0]]), [disc(0, -1), disc(0, 1)], [block(0, -1), block(0, 1)], X, Y)


def jordan(kind="cluster", radius="1p-14", **witness):
    wide = block(2, offset=dyadic([[0, 1], [0, 0]]), rho="1p-15", powers=2)
    discs = [disc(2, count=2, kind=kind, radius=radius, real=kind == "multiple"), disc(5)]
    return spectrum(matrix([[2, 1, 0], [0, 2, 0], [0, 0, 5]]), discs, [wide, block(5)], **witness)


def multiple():
    return jordan("multiple", "1p-50", radical=dyadic([[10, -7, 1]]))


def exactly_two():
    kernel = {"disc": 0, "power": 2, "basis": dyadic([[1, 0], [0, 1], [0, 0]]), "pivots": [0, 1]}
    return jordan("multiple", "0", kernels=[kernel])


def ball():
    certificate = triangular()
    certificate["matrix"]["A"] = matrix([[1, 2], [0, 3]], re_radius=[[Fraction(1, 10**8)] * 2] * 2)
    return certificate


def pencil():
    """diag(−2, −2, −12) against diag(−2, −2, −4): a double eigenvalue 1, and 3."""
    wide = block(1, offset=dyadic([[0, 0], [0, 0]]), rho="1p-40", powers=1)
    Q = [[1, 0, 0], [0, 1, 0], [0, 0, 3]]
    operator = {"grid": -80, "b_grid": -80, "quotient": dyadic(Q), "sign": -1}
    operator["inverse"] = dyadic([[-2, 0, 0], [0, -2, 0], [0, 0, -1]], exponent=-2)
    operator["congruence"] = dyadic([[3, 0, 0], [0, 3, 0], [0, 0, 2]], exponent=-2)
    A, discs = matrix([[-2, 0, 0], [0, -2, 0], [0, 0, -12]]), [disc(1, count=2, kind="multiple"), disc(3)]
    exact = {"exact_quotient": matrix(Q), "radical": dyadic([[3, -4, 1]])}
    certificate = spectrum(A, discs, [wide, block(3)], operator=operator, **exact)
    certificate["matrix"]["B"] = matrix([[-2, 0, 0], [0, -2, 0], [0, 0, -4]])
    return certificate


def one_pair(**changes):
    Z = dyadic([[0, 0, 1], [0, -1, 0], [-1, 0, 0]])
    return pair(matrix([[1, 0], [0, 0]]), 1, dyadic([[1], [0]]), Z, **changes)


def one_by_one():
    return spectrum(matrix([[0]]), [disc(0, mu="0")], [block(0)])


def empty():
    return spectrum(matrix([]), [], [])


GOOD = [triangular, rotation, jordan, multiple, exactly_two, ball, pencil, one_pair, one_by_one, empty]


@pytest.mark.parametrize("make", GOOD)
def test_true_certificates_are_accepted(make):
    verdict = check(make())
    assert verdict, verdict.reason
    assert verdict.n == make()["matrix"]["A"]["n"]
    assert len(verdict.proved) >= 2


def changed(certificate, **edits):
    """Set the fields at paths such as claims__0__mu. The value None deletes a field."""
    for path, value in edits.items():
        *parents, last = (int(step) if step.isdigit() else step for step in path.split("__"))
        holder = reduce(getitem, parents, certificate)
        if value is None:
            del holder[last]
        else:
            holder[last] = value
    return certificate


def first_disc(certificate, **edits):
    return changed(certificate, **{"claims__0__discs__0__" + key: value for key, value in edits.items()})


def witness(certificate, **edits):
    return changed(certificate, **{"witnesses__0__" + key: value for key, value in edits.items()})


def with_matrix(certificate, *rows, name="A", **parts):
    return changed(certificate, **{"matrix__" + name: matrix(rows, **parts)})


def tiny_rotation(**changes):
    """Its eigenvalues are 3 ± 10⁻¹⁴i."""
    A = matrix([[3, Fraction(1, 10**14)], [Fraction(-1, 10**14), 3]])
    wide = block(3, offset=dyadic([[0, 0], [0, 0]]), rho="1p-40", powers=1)
    return spectrum(A, [disc(3, count=2, kind="cluster", **changes)], [wide])


def indefinite_pencil():
    """A Hermitian pencil with the eigenvalues ±i, claimed real."""
    wide = block(0, offset=dyadic([[0, 1], [-1, 0]]), rho="1", powers=1, reach="2")
    A, discs = matrix([[0, 1], [1, 0]]), [disc(0, count=2, kind="cluster", radius="2")]
    operator = {"grid": -80, "b_grid": -80, "quotient": wide["offset"], "inverse": dyadic([[1, 0], [0, -1]])}
    return with_matrix(spectrum(A, discs, [wide], operator=operator), [1, 0], [0, -1], name="B")


TINY = Fraction(1, 10**30)
ZERO = dyadic([[0] * 3] * 3)
SWAP = dyadic([[0, 0, 1], [0, 1, 0], [-1, 0, 0]])
NEAR_JORDAN = [2, 1, 0], [TINY, 2, 0], [0, 0, 5]
BLUR = [[Fraction(1, 100)] * 2] * 2

# Each claim here is false. The first entry is a part of the reason that must be given.
FORGERIES = {
    "double eigenvalue, no inverse": ("inverse", pair(matrix([[1, 0], [0, 1]]), 1, dyadic([[1], [0]]), ZERO)),
    "double eigenvalue": ("inverse", pair(matrix([[1, 0], [0, 1]]), 1, dyadic([[1], [0]]), SWAP)),
    "short vector": (
        "residual is too large",
        pair(
            matrix([[-1, 1], [-1, 1]]),
            0,
            dyadic([[1], [0]], exponent=-5),
            dyadic([[0, 0, 32], [0, 1, 32], [-32, 32, 0]]),
        ),
    ),
    "radius scaled by the norm": ("N2", one_pair(re="1199ap-16", radius="6/64", vector_radius="1")),
    "pair disc with two eigenvalues": ("another eigenvalue", one_pair(radius="1")),
    "pair with a small mu": ("mu", one_pair(mu="f/10")),
    "pair with a far vector": (
        "vector_radius",
        one_pair(vector=dyadic([[1024], [1]], exponent=-10), radius="1p-4"),
    ),
    "pair with a low norm": ("norm", witness(one_pair(mu="1/2"), norm="1/10")),
    "pair with a negative norm": ("norm", witness(one_pair(mu="0"), norm="-2")),
    "pair with no vector": ("vector", one_pair(vector=dyadic([[0], [0]]))),
    "pair not real": ("real", with_matrix(one_pair(), [1, 0], [0, 0], im=[[TINY, 0], [0, 0]])),
    "pair in a wide ball": ("claims[0]", with_matrix(one_pair(), [1, 0], [0, 0], re_radius=BLUR)),
    "one pair twice": (
        "overlap",
        spectrum(matrix([[1, 0], [0, 3]]), [disc(1)] * 2, [block(1)] * 2, dyadic([[1, 1], [0, 0]])),
    ),
    "one vector twice": ("inverse", changed(triangular(), claims__0__vectors=dyadic([[1, 1], [0, 0]]))),
    "a missing eigenvalue": ("add up", changed(triangular(), claims__0__discs__1=None)),
    "discs that touch": ("overlap", first_disc(jordan(), radius=number(3 - Fraction(1, 2**20)))),
    "negative radius": ("radius", first_disc(triangular(), radius="-1")),
    "moved centre": ("radius", first_disc(triangular(), re="10001p-16")),
    "small mu": ("mu", first_disc(triangular(), mu="1")),
    "pair with a moved centre": ("radius", one_pair(re="10001p-16", vector_radius="1")),
    "far vector": ("vector_radius", first_disc(ball(), vector_radius="1p-40")),
    "another matrix": ("reach", with_matrix(triangular(), [1, 2], [0, 4])),
    "transposed matrix": ("blocks", with_matrix(triangular(), [1, 0], [2, 3])),
    "wide ball": ("reach", with_matrix(triangular(), [1, 2], [0, 3], im_radius=BLUR)),
    "coarse grid": ("blocks", witness(with_matrix(triangular(), [1, 2], [0, "3.4"]), operator__grid=0)),
    "disc that meets the axis": ("real", tiny_rotation()),
    "cluster called multiple": ("kind", first_disc(tiny_rotation(real=False), kind="multiple")),
    "cluster called simple": ("count", first_disc(tiny_rotation(real=False), kind="simple", mu="1p99")),
    "non-real disc called real": ("im", first_disc(rotation(), real=True)),
    "imaginary radius": ("real", with_matrix(triangular(), [1, 2], [0, 3], im_radius=[[TINY, 0], [0, 0]])),
    "symmetric ball": ("real", with_matrix(tiny_rotation(), [3, 0], [0, 3], re_radius=[[TINY] * 2] * 2)),
    "complex symmetric": ("real", with_matrix(tiny_rotation(), [3, 0], [0, 3], im=[[0, TINY], [TINY, 0]])),
    "offset that is not nilpotent": (
        "rho",
        witness(
            with_matrix(jordan(), [2, 1, 0], [1, 2, 0], [0, 0, 5]), blocks__0__offset=dyadic([[0, 1], [1, 0]])
        ),
    ),
    "split Jordan block": ("radical", with_matrix(multiple(), *NEAR_JORDAN)),
    "zero radical": ("radical", witness(with_matrix(multiple(), *NEAR_JORDAN), radical=dyadic([[0]]))),
    "radical of high degree": (
        "radical",
        witness(
            with_matrix(
                first_disc(tiny_rotation(), kind="multiple"), [3, Fraction(1, 2**50)], [Fraction(1, 2**50), 3]
            ),
            radical=dyadic([[9 * 2**100 - 1, -6 * 2**50, 1]]),
        ),
    ),
    "radical of a ball": (
        "ball",
        with_matrix(multiple(), [2, 1, 0], [0, 2, 0], [0, 0, 5], re_radius=[[TINY] * 3] * 3),
    ),
    "not a kernel": ("basis", with_matrix(exactly_two(), *NEAR_JORDAN)),
    "kernel of low rank": (
        "pivots",
        witness(
            with_matrix(exactly_two(), [2, 1, 0], [0, 2 + TINY, 0], [0, 0, 5]),
            kernels__0__basis=dyadic([[1, 1], [0, 0], [0, 0]]),
            kernels__0__pivots=[0, 0],
        ),
    ),
    "kernel of another block": (
        "reach",
        spectrum(
            matrix([[0, 0], [0, 1]]),
            [disc(z, radius="0", kind="cluster") for z in (1, 0)],
            [block(0), block(1)],
            kernels=[
                {"disc": 0, "power": 1, "basis": dyadic([[0], [1]]), "pivots": [1]},
                {"disc": 1, "power": 1, "basis": dyadic([[1], [0]]), "pivots": [0]},
            ],
        ),
    ),
    "singular B": ("inverse", with_matrix(pencil(), [-2, 0, 0], [0, -2, 0], [0, 0, 0], name="B")),
    "wrong quotient": ("exact_quotient", with_matrix(pencil(), [-2, 0, 0], [0, TINY - 2, 0], [0, 0, -12])),
    "indefinite B": ("real", indefinite_pencil()),
    "indefinite B with a congruence": (
        "congruence",
        witness(indefinite_pencil(), operator__congruence=identity(2), operator__sign=1),
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_forgeries_are_rejected(name):
    reason, certificate = FORGERIES[name]
    assert oracles.false_claims(certificate, corners=6)
    verdict = check(certificate)
    assert not verdict
    assert reason in verdict.reason
    assert verdict.proved == []


@pytest.mark.parametrize(
    "certificate", [tiny_rotation(real=False), first_disc(indefinite_pencil(), real=False)]
)
def test_the_true_part_of_a_forgery_is_accepted(certificate):
    assert check(certificate)


@pytest.mark.parametrize("wide", [{"radius": "1"}, {"vector_radius": "1/8"}])
def test_a_simple_disc_must_lie_in_the_basin(wide):
    assert "S5" in check(first_disc(triangular(), **wide)).reason
    assert check(first_disc(triangular(), **wide, kind="cluster", mu=None))


def test_a_false_claim_after_a_true_one_is_rejected():
    both = triangular()
    for key in ("claims", "witnesses"):
        both[key] += first_disc(triangular(), mu="1")[key]
    assert check(both).reason.startswith("claims[1].discs[0].mu: ")


def test_the_verdict_says_what_the_matrix_is():
    def said(certificate):
        return " ".join(check(certificate).proved)

    assert "exact real 2 x 2 matrix" in said(triangular())
    assert "every member" in said(ball())
    assert "symbolic" in said(changed(ball(), matrix__symbolic=True))
    assert "symbolic" not in said(ball())
    assert "pencil" in said(pencil())


def test_the_hash_depends_on_values_and_not_on_spelling():
    respelt = changed(
        triangular(), matrix__A={"n": 2, "re": ["01 a/ap1", "-0 c/2p-1"], "im": ["0/3 0p9", "0 0"]}
    )
    documented = hashlib.sha256(b"A 2\nre\n1 1p1\n0 3\n").hexdigest()
    assert check(respelt).sha256 == check(triangular()).sha256 == documented != check(ball()).sha256


@pytest.mark.parametrize(
    ("make", "expect", "reason"),
    [
        (triangular, {"A": {"n": 2, "re": ["2/2 1p1", "0 3"]}}, ""),
        (
            triangular,
            {"A": matrix([[1, 2], [TINY, 3]])},
            "matrix.A: differs from the expected matrix in row 2, column 1",
        ),
        (triangular, {"A": matrix([[1, 2], [0, 3]], im=[[0, TINY], [0, 0]])}, "matrix.A: differs"),
        (triangular, ball()["matrix"], "matrix.A: differs"),
        (triangular, {"A": matrix([[1]])}, "matrix: has size 2"),
        (
            triangular,
            {"A": matrix([[1, 2], [0, 3]]), "B": matrix([[1, 0], [0, 1]])},
            "matrix: is not a pencil",
        ),
        (triangular, {"A": {"n": 2}}, "expect.A: lacks"),
        (triangular, {}, "expect: lacks"),
        (ball, {"A": matrix([[1, 2], ["1e-8", 3]])}, ""),
        (ball, {"A": matrix([[1, 2], ["1e-8", 3]], re_radius=[[0, 0], [TINY, 0]])}, "matrix.A: differs"),
        (pencil, pencil()["matrix"], ""),
        (pencil, {"A": pencil()["matrix"]["A"]}, "matrix: is a pencil"),
        (pencil, dict.fromkeys("AB", pencil()["matrix"]["A"]), "matrix.B: differs"),
    ],
)
def test_the_expected_matrix_must_be_covered(make, expect, reason):
    verdict = check(make(), expect=expect)
    assert bool(verdict) == (not reason)
    assert verdict.reason.startswith(reason)

"""Certificates written without the solver, small enough to verify on paper, and forgeries made from them."""

from fractions import Fraction

import pytest

from certeig.checker import check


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
    return document(A, claim, {"operator": {"grid": -80}, "norm": "2", "border": "1", "inverse": Z})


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

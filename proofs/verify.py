"""Check the identities (with sympy) and the numeric inequalities (with Arb) of newton.md and spectrum.md.

The identities are checked on symbolic matrices of a small size. Run `python proofs/verify.py`.
"""

import sys
from collections.abc import Callable, Iterator

import sympy as sp
from flint import arb

Facts = Iterator[tuple[str, bool]]


def generic(name: str, rows: int, columns: int) -> sp.Matrix:
    return sp.Matrix(rows, columns, lambda i, j: sp.Symbol(f"{name}{i}{j}"))


def vanishes(difference: sp.Matrix | sp.Expr) -> bool:
    entries = difference if isinstance(difference, sp.MatrixBase) else [difference]
    return all(sp.cancel(sp.expand(entry)) == 0 for entry in entries)


def orthogonal(name: str) -> sp.Matrix:
    """A generic vector orthogonal to W."""
    return PROJECTION * generic(name, 3, 1)


# A unitary change of basis turns any unit vector into W, and A is generic.
A, EYE = generic("a", 3, 3), sp.eye(3)
W = EYE[:, 0]
PROJECTION = EYE - W * W.T
ZETA, DELTA = sp.symbols("zeta delta")
ROOT2 = arb(2).sqrt()


def facts_f() -> Facts:
    e = orthogonal("e")
    y = (A - ZETA * EYE) * e - DELTA * W
    yield "F1: the part in the complement", vanishes(PROJECTION * (y - (A - ZETA * EYE) * e))
    yield "F1: the part along w", vanishes((W.T * A * e - W.T * y)[0] - DELTA)
    with_eigenpair, z = (ZETA * W).row_join(A[:, 1:]), sp.Symbol("z")
    shifted = with_eigenpair - ZETA * EYE - z * EYE
    yield "F2: the other eigenvalues", vanishes(shifted.det() + z * shifted[1:, 1:].det())


def facts_n1() -> Facts:
    e, step, shift = orthogonal("e"), orthogonal("s"), sp.Symbol("shift")
    shifted = A - ZETA * EYE
    eigen_defect = (shifted - DELTA * EYE) * (W + e)
    newton_defect = shifted * step - shift * W - shifted * W
    left = shifted * (e + step) - (DELTA + shift) * W
    yield "N1: the error equation", vanishes(left - DELTA * e - eigen_defect - newton_defect)
    a, b = sp.symbols("a b")
    yield "N1: a + b <= sqrt(2(a^2 + b^2))", vanishes(2 * (a**2 + b**2) - (a + b) ** 2 - (a - b) ** 2)
    theta = ROOT2 / 4
    yield "N1: 1 - theta^2 = 7/8 at the largest angle", 1 - (sp.sqrt(2) / 4) ** 2 == sp.Rational(7, 8)
    yield "N1: tan(theta)/theta, which increases, is below 1.05", theta.tan() / theta < arb("1.05")
    yield "N1: sigma > 0.52 sigma*", arb(7) / 8 - theta > arb("0.52")
    yield "N1: the quadratic constant", arb("1.05") / (ROOT2 * arb("0.52")) < 2
    h, k = sp.Symbol("h", positive=True), sp.Symbol("k", integer=True, nonnegative=True)
    yield "N1: the induction", sp.simplify((h ** (2**k)) ** 2 / h - h ** (2 ** (k + 1) - 1)) == 0


def facts_n2() -> Facts:
    e, x, shifted = orthogonal("e"), orthogonal("x"), A - ZETA * EYE
    at_root = shifted - DELTA * EYE
    fixed_point_defect = shifted * e - DELTA * W + shifted * W - DELTA * e
    yield "N2: eigenpairs are fixed points", vanishes(at_root * (W + e) - fixed_point_defect)
    along = (W.T * A * x)[0]
    member = PROJECTION * shifted * x - DELTA * x - along * e
    yield "N2: the induced map", vanishes(at_root * x - member - along * (W + e))
    yield "N2: 1.11/8 = 0.13875", sp.Rational("1.11") / 8 == sp.Rational("0.13875")
    ratio = arb("0.13875")
    yield "N2: the ball maps into itself", 1 + arb("1.11") ** 2 / (8 * ROOT2) < arb("1.11")
    yield "N2: sigma < 2.33", 2 / (1 - ratio) < arb("2.33")
    yield "N2: rho < 0.324", ratio * arb("2.33") < arb("0.324")
    yield "N2: cos(theta) > 0.951", arb("0.324").atan().cos() > arb("0.951")
    yield "N2: sigma* > 0.76 s > 3s/4", arb("0.951") * (1 - ratio * ROOT2) > arb("0.76") > arb(3) / 4
    yield "N2: mu* d < 1/5 < 1/4", ratio / arb("0.76") < arb(1) / 5 < arb(1) / 4


def facts_n3() -> Facts:
    t, shifted = sp.Symbol("t", positive=True), A - ZETA * EYE
    M = shifted.row_join(-t * W).col_join((t * W.T).row_join(sp.zeros(1)))
    corner = M.adjugate()[:3, :3] / M.det()
    yield "N3: the corner of the inverse", vanishes(corner - sp.diag(0, shifted[1:, 1:].inv()))


def facts_s1() -> Facts:
    X, Y, g = generic("x", 2, 2), generic("y", 2, 2), sp.Symbol("g")
    yield "S1, N3, S9: U = Y + GU", vanishes(X.inv() - Y - (sp.eye(2) - Y * X) * X.inv())
    yield "S1, N3, S9: the bound on U", vanishes(1 + g / (1 - g) - 1 / (1 - g))


def facts_s3() -> Facts:
    # Two blocks, J of width 2 and K of width 1. Any n×2 matrix is X·T for some T, and then T = U·W.
    X, T, Z = generic("x", 3, 3), generic("t", 3, 2), generic("z", 1, 2)
    own, other = generic("l", 2, 2), generic("k", 1, 1)
    residual = A * X - X * sp.diag(own, other)
    M, V = own + T[:2, :], X[:, :2] + X[:, 2:] * Z
    sylvester_defect = Z * M - other * Z - T[2:, :]
    fixed_point_defect = residual[:, :2] + residual[:, 2:] * Z - X * T
    yield "S3: AV = VM", vanishes(A * V - V * M - fixed_point_defect + X[:, 2:] * sylvester_defect)
    c_j, c_k, r, q = sp.symbols("c_j c_k r q")
    centred = (c_j - c_k) * Z + Z * (M - c_j * sp.eye(2)) - (other - c_k * sp.eye(1)) * Z
    yield "S3: the centred Sylvester equation", vanishes(centred - (Z * M - other * Z))
    yield "S3: r + q omega = omega", vanishes(r + q * r / (1 - q) - r / (1 - q))


def facts_s4() -> Facts:
    X, xi, Z = generic("x", 3, 3), generic("xi", 2, 1), generic("z", 2, 1)
    others, p = generic("k", 2, 2), generic("p", 3, 1)
    residual = A * X[:, 1:] - X[:, 1:] * others
    moved = (others - ZETA * sp.eye(2)) * xi
    yield "S4: the image of x", vanishes((A - ZETA * EYE) * X[:, 1:] * xi - X[:, 1:] * moved - residual * xi)
    # Here p stands for U·p, and U·v is (1, Z).
    coordinates = sp.zeros(1).col_join(moved) - p - DELTA * sp.ones(1).col_join(Z)
    (delta,) = sp.solve(coordinates[0], DELTA)
    yield "S4: delta = -U_J p", delta == -p[0]
    yield "S4: the rows K", vanishes(coordinates[1:, :].subs(DELTA, delta) - (moved - p[1:, :] + Z * p[0]))


def facts_s5() -> Facts:
    half = sp.Rational(1, 2)
    yield "S5: arcsin(t)/t, which increases, is pi/3 at 1/2", sp.asin(half) / half == sp.pi / 3
    yield "S5: pi/3 < 1.05", arb.pi() / 3 < arb("1.05")


def facts_s7() -> Facts:
    z, a, b = sp.symbols("z a b")
    chi = (z - a) ** 3 * (z - b)
    yield "S7: a pole at each eigenvalue", vanishes(chi.diff(z) / chi - 3 / (z - a) - 1 / (z - b))
    # The checker finds the characteristic polynomial from the traces of the powers.
    top = A.charpoly(z).all_coeffs()
    defects = [k * top[k] + sum(top[k - i] * (A**i).trace() for i in range(1, k + 1)) for k in (1, 2, 3)]
    yield "S7: Newton's identities", vanishes(sp.Matrix(defects))


def facts_s9() -> Facts:
    top, B, C = (generic(name, 2, 2) for name in "abc")
    yield "S9: the error of the quotient", vanishes(B.inv() * top - C - B.inv() * (top - B * C))


GROUPS: list[Callable[[], Facts]] = [
    *(facts_f, facts_n1, facts_n2, facts_n3),
    *(facts_s1, facts_s3, facts_s4, facts_s5, facts_s7, facts_s9),
]


def main() -> int:
    facts = [fact for group in GROUPS for fact in group()]
    for name, holds in facts:
        print("ok    " if holds else "FAILED", name)
    return 0 if all(holds for _, holds in facts) else 1


if __name__ == "__main__":
    sys.exit(main())

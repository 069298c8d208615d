"""Oracles that share no code or method with certeig: exact characteristic polynomials, and mpmath.

The functions on mpmath values work at the current precision, so call them inside `mpmath.workdps`.
"""

import random
from fractions import Fraction
from functools import cache

import mpmath as mp
import sympy
from sympy.polys.matrices import DomainMatrix


def to_mpmath(x):
    re, im = sympy.sympify(x).as_real_imag()
    return mp.mpc(mp.mpf(re.p) / re.q, mp.mpf(im.p) / im.q)


def mpmath_matrix(exact):
    return mp.matrix([[to_mpmath(x) for x in row] for row in sympy.Matrix(exact).tolist()])


def eigenvalues(exact):
    """[(value, multiplicity)] for a Gaussian rational matrix. The multiplicities are exact."""
    return _eigenvalues(sympy.ImmutableMatrix(exact), mp.mp.prec)


@cache
def _eigenvalues(exact, precision):
    coefficients = DomainMatrix.from_Matrix(exact).convert_to(sympy.QQ_I).charpoly()
    polynomial = sympy.Poly.from_list(coefficients, sympy.Symbol("z"), domain=sympy.QQ_I)
    found = []
    for factor, multiplicity in polynomial.sqf_list()[1]:
        with mp.workprec(3 * precision):
            top = [to_mpmath(c) for c in factor.monic().all_coeffs()]
            companion = mp.matrix(len(top) - 1)
            for i, coefficient in enumerate(top[1:]):
                companion[0, i] = -coefficient
                if i:
                    companion[i, i - 1] = 1
            roots = mp.eig(companion, right=False) if companion.rows > 1 else [companion[0, 0]]
        found += [(root, multiplicity) for root in roots]
    return found


def invariant_basis(A, values):
    """Orthonormal columns that span the invariant subspace of `values`, a list of (value, multiplicity)."""
    n, product = A.rows, mp.eye(A.rows)
    for value, multiplicity in values:
        product *= (A - value * mp.eye(n)) ** multiplicity
    return mp.svd_c(product)[2].H[:, n - sum(multiplicity for _, multiplicity in values) :]


def distance_to_span(basis, x):
    return mp.norm(x - basis * (basis.H * x))


def _complement(w):
    return mp.qr(w, mode="full")[0][:, 1:]


def condition_number(A, value, v):
    """The condition number μ at a pair."""
    Q = _complement(v)
    return mp.mnorm(A, "f") / min(mp.svd_c(Q.H * (A - value * mp.eye(A.rows)) * Q, compute_uv=False))


def newton_step(A, zeta, w):
    shifted, Q = A - zeta * mp.eye(A.rows), _complement(w)
    moved = w - Q * mp.lu_solve(Q.H * shifted * Q, Q.H * shifted * w)
    return (w.H * A * moved)[0] / mp.norm(w) ** 2, moved


def pair_distance(A, zeta, w, value, v):
    angle = mp.atan2(distance_to_span(v / mp.norm(v), w), abs((v.H * w)[0]) / mp.norm(v))
    return mp.hypot(abs(zeta - value) / mp.mnorm(A, "f"), angle)


def is_approximate_eigenpair(A, zeta, w, value, v, steps=3):
    """Smale's inequality for the first Newton steps, down to the working precision."""
    first = pair_distance(A, zeta, w, value, v)
    for k in range(1, steps + 1):
        try:
            zeta, w = newton_step(A, zeta, w)
        except ZeroDivisionError:
            return False
        if not pair_distance(A, zeta, w, value, v) <= first / 2 ** (2**k - 1) + _noise():
            return False
    return True


def _noise():
    return mp.sqrt(mp.eps)


def read_number(text):
    ratio, _, exponent = text.partition("p")
    return Fraction(*(int(part, 16) for part in ratio.split("/"))) * Fraction(2) ** int(exponent or 0)


def _read_part(matrix, part):
    rows = [[read_number(word) for word in row.split()] for row in matrix.get(part, matrix["re"])]
    return sympy.Matrix(rows) * int(part in matrix)


def read_matrix(matrix, rng=None):
    """A dyadic matrix, or the midpoint of an input matrix, or with `rng` a random corner of it."""
    total = _read_part(matrix, "re") + sympy.I * _read_part(matrix, "im")
    if rng is not None:
        for part, unit in (("re_radius", 1), ("im_radius", sympy.I)):
            radii = _read_part(matrix, part)
            total += unit * radii.multiply_elementwise(
                sympy.Matrix(*radii.shape, lambda *_: rng.choice([-1, 1]))
            )
    return (total * sympy.Integer(2) ** matrix.get("exponent", 0)).expand()


def false_claims(certificate, dps=120, corners=2):
    """What is untrue in a certificate's `spectrum`, `pair` and `jordan` claims, on some of its members."""
    section, rng, faults = certificate["matrix"], random.Random(1), []
    names = [name for name in "AB" if name in section]
    picks = [None] + [rng] * corners
    members = {tuple(sympy.ImmutableMatrix(read_matrix(section[k], pick)) for k in names) for pick in picks}
    for exact, *B in members:
        if B and B[0].det().expand() == 0:
            return ["B is singular"]
        if B:
            left, right = (DomainMatrix.from_Matrix(m).convert_to(sympy.QQ_I) for m in (B[0], exact))
            exact = (left.inv() * right).to_Matrix()
        with mp.workdps(dps):
            for claim in certificate["claims"]:
                if claim["type"] == "jordan":
                    faults += _false_in_jordan(exact, certificate["claims"][0]["discs"], claim)
                elif claim["type"] != "statement":
                    faults += _false_in_claim(exact, claim)
    return faults


def _false_in_jordan(exact, discs, claim):
    for group in claim["groups"]:
        for item in group["discs"]:
            re, im, radius = (
                to_mpmath(read_number(discs[item["disc"]][k])).real for k in ("re", "im", "radius")
            )
            (z,) = (z for z, _ in eigenvalues(exact) if abs(z - mp.mpc(re, im)) <= radius + _noise())
            kernels = _kernels_of_powers(exact, z, sum(group["blocks"]))
            if [K.cols for K in kernels] != [
                sum(min(k, e) for e in group["blocks"]) for k in range(1, len(kernels) + 1)
            ]:
                yield "wrong Jordan blocks"
            E, allowed = (
                mpmath_matrix(read_matrix(item["vectors"])),
                to_mpmath(read_number(item["radius"])).real,
            )
            if any(distance_to_span(kernels[0], E[:, j]) > allowed + _noise() for j in range(E.cols)):
                yield "a vector is too far from the eigenspace"


@cache
def _kernels_of_powers(exact, z, most):
    shifted = mpmath_matrix(exact) - z * mp.eye(exact.rows)
    factors = (mp.svd_c(shifted**k) for k in range(1, most + 1))
    return [V.H[:, sum(s > _noise() for s in S) :] for _, S, V in factors]


def _false_in_claim(exact, claim):
    whole = claim["type"] != "pair"
    discs = claim["discs"] if whole else [claim | {"count": 1, "kind": "simple"}]
    X = mpmath_matrix(read_matrix(claim["vectors" if whole else "vector"]))
    circles = [[read_number(disc[key]) for key in ("re", "im", "radius")] for disc in discs]
    if any(
        (x - u) ** 2 + (y - v) ** 2 <= (r + s) ** 2
        for i, (x, y, r) in enumerate(circles)
        for u, v, s in circles[:i]
    ):
        yield "the discs overlap"
    if whole and sum(disc["count"] for disc in discs) != exact.rows:
        yield "the counts do not add up"
        return
    start = 0
    for i, disc in enumerate(discs):
        columns = [X[:, j] for j in range(start, start + disc["count"])]
        yield from (f"disc {i}: {fault}" for fault in _false_in_disc(exact, disc, columns))
        start += disc["count"]


def _false_in_disc(exact, disc, columns):
    def read(key):
        return to_mpmath(read_number(disc[key])).real

    A, centre = mpmath_matrix(exact), mp.mpc(read("re"), read("im"))
    blur = _noise() * mp.mnorm(A, "f")
    inside = [(z, k) for z, k in eigenvalues(exact) if abs(z - centre) <= read("radius") + blur]
    if sum(k for _, k in inside) != disc["count"]:
        yield "wrong count"
        return
    basis = invariant_basis(A, inside)
    reach = read("vector_radius") if "vector_radius" in disc else mp.inf
    if any(distance_to_span(basis, x) > reach + _noise() * mp.norm(x) for x in columns):
        yield "a vector is too far from the subspace"
    if disc["real"] and any(abs(mp.im(z)) > blur for z, _ in inside):
        yield "not real"
    if "kind" not in disc:
        return
    if disc["kind"] != "cluster" and (len(inside) > 1 or (disc["kind"] == "simple") != (disc["count"] == 1)):
        yield "wrong kind"
    elif disc["kind"] == "simple" and A.rows > 1:
        if condition_number(A, inside[0][0], basis) > read("mu"):
            yield "mu is larger"
        if not is_approximate_eigenpair(A, centre, columns[0], inside[0][0], basis):
            yield "not an approximate eigenpair"

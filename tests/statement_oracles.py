"""Judge `statement`, `left` and `projector` claims from exact characteristic polynomials and mpmath."""

import json
import random
from pathlib import Path

import flint
import mpmath as mp
import sympy

from certeig.checker import check
from tests import oracles
from tests.checker.test_by_hand import changed
from tests.checker.test_corruption import corruptions, fields

DPS = 100
FIXTURES = Path(__file__).parent / "fixtures"
WORDS = {
    "type": ["statement", "left", "projector", "spectrum"],
    "name": ["count", "all_in", "inertia", "ordered", "spectral_radius", "spectral_abscissa", "gap"],
    "members": ["all", "hermitian"],
    "shape": ["disc", "half_plane", "interval"],
    "side": ["left", "right", "lower", "upper"],
}


def ball(rows, radius):
    return flint.arb_mat([[flint.arb(x, radius) for x in row] for row in rows])


def fixture(name):
    return json.loads((FIXTURES / f"{name}-v1.json").read_text())


def to_mp(x):
    """The midpoint of an arb or an acb, exactly."""
    z = flint.acb(x)
    return mp.mpc(*(mp.ldexp(*map(int, part.mid().man_exp())) for part in (z.real, z.imag)))


def holds(enclosure, value):
    """Whether a ball holds an mpmath value that is right to half the working precision."""
    z, blur = flint.acb(enclosure), mp.sqrt(mp.eps)
    error = value - to_mp(z)
    parts = (error.real, z.real), (error.imag, z.imag)
    return z.is_finite() and all(abs(x) <= to_mp(part.rad()).real + blur for x, part in parts)


def _read(text):
    return oracles.to_mpmath(oracles.read_number(text)).real


def _hermitian_member(matrix, rng):
    """A corner's upper triangle, mirrored, with each entry moved no further than its mirror image may be."""
    middle = oracles.read_matrix(matrix)
    if rng is None:
        return middle
    step = oracles.read_matrix(matrix, rng) - middle

    def entry(i, j):
        own, mirror = step[min(i, j), max(i, j)], step[max(i, j), min(i, j)]
        re, im = (sympy.sign(f(own)) * min(abs(f(own)), abs(f(mirror))) for f in (sympy.re, sympy.im))
        return re + sympy.I * im * sympy.sign(j - i)

    return middle + sympy.Matrix(*middle.shape, entry)


def false_claims(certificate, corners=2):
    """The members, out of a few, on which the last claim of a certificate fails."""
    section, claim, rng = certificate["matrix"], certificate["claims"][-1], random.Random(2)
    hermitian = claim.get("members") == "hermitian"
    member = _hermitian_member if hermitian else oracles.read_matrix
    members = {
        tuple(sympy.ImmutableMatrix(member(section[name], pick)) for name in "AB" if name in section)
        for pick in [None] + [rng] * corners
    }
    faults = []
    for A, *rest in members:
        B = rest[0] if rest else sympy.eye(A.rows)
        exact = (B.inv() * A).expand() if rest else A
        with mp.workdps(DPS):
            if claim["type"] == "statement":
                values = [z for z, k in oracles.eigenvalues(exact) for _ in range(k)]
                true = _is_true(claim, values) and (not hermitian or (A.is_hermitian and B.is_hermitian))
            else:
                true = _are_true_rows(certificate["claims"][0], claim, exact, oracles.mpmath_matrix(B))
        if not true:
            faults.append((A, B))
    return faults


def _inside(region, z):
    def below(x, y):
        return region["closed"] if abs(x - y) < mp.sqrt(mp.eps) else x < y

    if region["shape"] == "disc":
        return below(abs(z - mp.mpc(_read(region["re"]), _read(region["im"]))), _read(region["radius"]))
    if region["shape"] == "interval":
        low, high = (_read(region[k]) if k in region else s * mp.inf for k, s in (("low", -1), ("high", 1)))
        return abs(mp.im(z)) < mp.sqrt(mp.eps) and below(low, mp.re(z)) and below(mp.re(z), high)
    x, at = mp.re(z) if region["side"] in ("left", "right") else mp.im(z), _read(region["at"])
    return below(x, at) if region["side"] in ("left", "lower") else below(at, x)


def _is_true(claim, values):
    name, value, blur = claim["name"], claim["value"], mp.sqrt(mp.eps)
    inside = [z for z in values if "region" in claim and _inside(claim["region"], z)]
    reals = sorted(map(mp.re, values))

    def between(bounds, x):
        return _read(bounds["low"]) - blur <= x <= _read(bounds["high"]) + blur

    if name in ("inertia", "ordered") and any(abs(mp.im(z)) > blur for z in values):
        return False
    if name == "count":
        return value == len(inside)
    if name == "all_in":
        return value == (len(inside) == len(values))
    if name == "inertia":
        signs = [0 if abs(x) < blur else mp.sign(x) for x in reals]
        return value == {"positive": signs.count(1), "negative": signs.count(-1), "zero": signs.count(0)}
    if name == "ordered":
        return len(value) == len(reals) and all(map(between, value, reals))
    if name == "gap":
        return between(
            value, min((abs(z - w) for z in inside for w in values if w not in inside), default=mp.inf)
        )
    return between(value, reals[-1] if name == "spectral_abscissa" else max(map(abs, values)))


def projector(exact, is_chosen):
    """From the invariant subspaces of a matrix and of its adjoint. Also returns the second."""
    A, chosen = oracles.mpmath_matrix(exact), [(z, k) for z, k in oracles.eigenvalues(exact) if is_chosen(z)]
    right = oracles.invariant_basis(A, chosen)
    left = oracles.invariant_basis(A.H, [(mp.conj(z), k) for z, k in chosen])
    return right * mp.inverse(left.H * right) * left.H, left


def _are_true_rows(spectrum, claim, exact, B):
    X, Y = (oracles.mpmath_matrix(oracles.read_matrix(m)) for m in (spectrum["vectors"], claim["rows"]))
    start, blur = 0, mp.sqrt(mp.eps)
    for disc, radius in zip(spectrum["discs"], map(_read, claim["radii"]), strict=True):
        centre, span = mp.mpc(_read(disc["re"]), _read(disc["im"])), slice(start, start + disc["count"])
        P, left = projector(exact, lambda z, c=centre, d=disc: abs(z - c) <= _read(d["radius"]) + blur)
        if claim["type"] == "projector":
            error = mp.mnorm(P - X[:, span] * Y[span, :], "f")
        else:
            basis = mp.svd_c(mp.inverse(B).H * left)[0][:, : disc["count"]]
            error = max(oracles.distance_to_span(basis, Y[k, :].H) for k in range(span.start, span.stop))
        if error > radius + blur:
            return False
        start = span.stop
    return True


def assert_corruptions_are_rejected_or_true(certificate):
    """Damage each field of the matrix, and of the last claim and its witness."""
    assert check(certificate), check(certificate).reason
    assert false_claims(certificate) == []
    text, judged, rejected = json.dumps(certificate), set(), 0
    for path, value in fields(certificate):
        nested = "__midpoint__witness__" in path and "operator" not in path  # As in any spectrum claim.
        if nested or not path.startswith(("matrix__", "claims__1__", "witnesses__1")):
            continue
        for wrong in WORDS.get(path.rpartition("__")[2]) or corruptions(path, value):
            damaged = changed(json.loads(text), **{path: wrong})
            statement = json.dumps([damaged["matrix"], damaged["claims"]])
            if not check(damaged):
                rejected += 1
            elif statement not in judged:
                judged.add(statement)
                assert false_claims(damaged, corners=1) == [], (path, wrong)
    assert rejected > len(judged) > 0

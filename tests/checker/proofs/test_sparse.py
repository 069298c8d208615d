"""The claims about a sparse matrix: each bound on both sides of its edge, and each requirement."""

from fractions import Fraction
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm

from certeig.checker import check
from certeig.checker.sparse import bounds, counts
from certeig.checker.sparse import groups as groups_module
from certeig.checker.sparse.bounds import Order

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    at_least,
    at_most,
    edge,
    least,
    spoilt,
    twins,
)
from .sparse import Hermitian, Sparse, document, floored, groups, statement
from .writing import TINY, edited, noise, spelt

MID = np.array(
    [[-9.3, 0.3 + 0.2j, 0, 0.1], [0.3 - 0.2j, -4.1, 0.1j, 0], [0, -0.1j, -3.9, 0.2], [0.1, 0, 0.2, 2.3]]
)
MASS = np.array([[1.7, 0.1j, 0, 0], [-0.1j, 1.3, 0.1, 0], [0, 0.1, 1.2, 0], [0, 0, 0, 0.9]])
SCALES = [1, 2, -1, 0]
UNSCALE = -np.outer(*[0.5 ** np.array(SCALES)] * 2)


def wide(mid, size):
    radii = abs(noise(1, size, 4)) * (mid != 0), np.triu(abs(noise(2, size, 4)))
    return Sparse(mid, *radii, {"re_margin": size / 16, "im_margin": size / 32, "norm": size / 8})


def pencil(size, grid):
    return Hermitian(wide(MID * UNSCALE, size), wide(MASS * UNSCALE, size / 2), grid, SCALES, -1, 0.75)


BALL, NARROW = pencil(2.0**-12, -18), pencil(2.0**-26, -30)
VALUES, VECTORS = scipy.linalg.eigh(MID, MASS)
X = floored(VECTORS * 1.03 + noise(3, 2.0**-9, 4), -20)
CENTRE, PAIR = VALUES[1] - 0.01, (VALUES[1] + 0.001, VALUES[2])
CUTS = BALL.cut(-6.5), BALL.cut(-0.5)
OWN = BALL.group(X[:, :1], [VALUES[0]], VALUES[0] + 0.002), BALL.group(X[:, 1:3], PAIR, CENTRE)
GROUPS = BALL.document(*CUTS, groups(0, *OWN))
REACH = BALL.group_bounds(X[:, :1], VALUES[:1], VALUES[0] + 0.002), BALL.group_bounds(X[:, 1:3], PAIR, CENTRE)
GAPS = CENTRE - REACH[1][0] - VALUES[0], PAIR[0] - VALUES[0] - 0.002 - REACH[0][0]

TOP = floored(VECTORS[:, 3:] * 1.1, -40)
TOP_R, TOP_ETA = NARROW.group_bounds(TOP, VALUES[3:], VALUES[3])
TOP_GAP = VALUES[3] - 1 - NARROW.cut(1.0)[0]["radius"]
S, NU = NARROW.condition(TOP_GAP - TOP_R)


def top(**fields):
    fields = {"radius": 2 * TOP_R, "vector_radius": 2.0**-13, "mu": 1e9} | fields
    return NARROW.document(NARROW.cut(1.0), groups(3, NARROW.group(TOP, VALUES[3:], VALUES[3], **fields)))


def is_smale(draft):
    group = draft["claims"][2]["groups"][0]
    return 5 * S * np.hypot(group["radius"], 1.05 * NU * group["vector_radius"] / norm(group["vectors"])) <= 1


def bottom(problem, x, value, at):
    """A certificate of the lowest eigenvalue with Smale's claim, and the gap above its interval."""
    reach = problem.group_bounds(x, [value], value)[0]
    own = problem.group(x, [value], value, radius=2 * reach, vector_radius=2.0**-14, mu=1e9)
    return problem.document(problem.cut(at), groups(0, own)), at - problem.cut(at)[0][
        "radius"
    ] - value - reach


LOW, LOW_GAP = bottom(NARROW, floored(VECTORS[:, :1], -40), VALUES[0], -4.0)
SIGNED = np.array([[2, -0.25 - 0.25j, 0.25j], [-0.25 + 0.25j, 2, 0], [-0.25j, 0, 1]])
MIXED = Hermitian(Sparse(np.diag([1, 8, 9])), Sparse(SIGNED), -40)
W, V = scipy.linalg.eigh(MIXED.A, SIGNED)
NEGATIVE, MIXED_GAP = bottom(MIXED, floored(V[:, :1], -40), W[0], 2.0)


def diagonal(*entries, B=None):
    return Hermitian(Sparse(np.diag(entries)), B and Sparse(np.diag(B)), -60)


LINE, E = diagonal(-4, 0, 0, 9, 16), np.eye(5)
"""With exact vectors and wide cuts, every edge is a simple number."""
TENTH = Fraction(1, 10)


def line(*sections):
    return LINE.document(LINE.cut(-2, 1), LINE.cut(4, 1), *sections)


def unit(*columns, centre=None, problem=LINE, **fields):
    values = [problem.A[k, k].real / problem.B[k, k].real for k in columns]
    X = np.eye(problem.n)[:, columns] / np.sqrt(problem.B[columns, columns].real)
    return problem.group(X, values, values[0] if centre is None else centre, **fields)


def with_kernel(group, rows, pivots):
    return group[0] | {"radius": 0}, group[1] | {"kernel": np.array(rows), "pivots": pivots}


ZEROS = groups(1, with_kernel(unit(1, 2), [[0, 0, 3, 0, 0], [0, 2, 0, 0, 0]], [2, 1]))
KERNEL = line(ZEROS)
THIRDS = Hermitian(Sparse([[0.5, 0], [0, 3]]), Sparse([[0.75, 0], [0, 1]]), -60)
THIRD = THIRDS.document(
    THIRDS.cut(1.5),
    groups(0, with_kernel(THIRDS.group(np.array([[1.15], [0]]), [2 / 3], Fraction(2, 3)), [[1, 0]], [0])),
)
RANGE = line(({"type": "range", "first": 1, "count": 2, "low": -3, "high": 5}, {}))
WHOLE = diagonal(3)


def alone(**fields):
    return WHOLE.document(groups(0, unit(0, problem=WHOLE, **fields)))


def says(*arguments, **region):
    return line(ZEROS, statement(*arguments, **region))


def scaled_vector(length):
    return WHOLE.document(groups(0, WHOLE.group(np.array([[length]]), [3], 3)))


def definite(norm_of_ball):
    return Hermitian(Sparse([[1]]), Sparse([[1]], widths={"norm": norm_of_ball}), shift=0.875)


def exactly_definite(rho):
    """B = 2 has an exact factor at the shift 1, and rounding on its grid counts for 2⁻¹⁸."""
    edits = {"matrix.B.norm": rho - Fraction(1, 2**18)}
    return edited(Hermitian(Sparse([[1]]), Sparse([[2]]), shift=1).document(), edits)


INERTIA = {"positive": 2, "negative": 1, "zero": 2}
INDEFINITE = Hermitian(Sparse(np.eye(2)), Sparse(np.diag([1, -0.5])))
PLAIN = Hermitian(Sparse(np.eye(2)), Sparse(np.eye(2))).document()

BOUNDS = {
    "cut": least(GROUPS, "claims.1.radius", BALL.cut_radius(-6.5)),
    "radius": least(GROUPS, "claims.3.groups.1.radius", REACH[1][0]),
    "vector below": least(GROUPS, "claims.3.groups.0.vector_radius", 4 * REACH[0][1] / BALL.beta / GAPS[0]),
    "vector above": least(top(), "claims.2.groups.0.vector_radius", 4 * TOP_ETA / NARROW.beta / TOP_GAP),
    "mu": least(top(), "claims.2.groups.0.mu", S * NU),
    "Smale's radius": edge(lambda x: top(radius=x), is_smale, 1e-4, 1.0),
    "Smale's vector": edge(lambda x: top(vector_radius=x), is_smale, 2.0**-13, 1.0),
}
CASES = {
    "vector of a cluster": least(
        GROUPS,
        "claims.3.groups.1.vector_radius",
        4 * REACH[1][1] / BALL.beta / min(GAPS[1], -0.5 - CUTS[1][0]["radius"] - PAIR[1]),
    ),
    "gap above a cluster": twins(
        *(
            BALL.document(
                BALL.cut(-0.5, 2.0), groups(0, OWN[0], BALL.group(X[:, 1:3], PAIR, CENTRE, vector_radius=x))
            )
            for x in (4 * REACH[1][1] / BALL.beta / (-2.5 - PAIR[1]) * side for side in (1.001, 0.999))
        )
    ),
    "Smale's half": twins(
        alone(mu=0, vector_radius=Fraction(1, 2) - TENTH**9), alone(mu=0, vector_radius=0.5001)
    ),
    "no other eigenvalue": at_least(alone(), "claims.1.groups.0.vector_radius", 0),
    "mu of a cluster": spoilt(
        line(groups(1, unit(1, 2, radius=1e-9, vector_radius=1e-9))), {"claims.3.groups.0.mu": 1e9}
    ),
    "independence": twins(scaled_vector(2.0**-10), scaled_vector(0)),
    "too long": twins(scaled_vector(1.375), scaled_vector(1.5)),
    "beta": edge(
        lambda x: definite(x).document(),
        lambda d: (p := definite(d["matrix"]["B"]["norm"])).beta > p.rho_b,
        0.1,
        0.8,
    ),
    "beta at its edge": twins(
        *(exactly_definite(x) for x in (Fraction(1, 2) - Fraction(1, 2**20), Fraction(1, 2)))
    ),
    "indefinite": twins(PLAIN, INDEFINITE.document()),
    "sign": twins(PLAIN, Hermitian(Sparse(np.eye(2)), Sparse(np.eye(2)), sign=2).document()),
    "dyadic shift": spoilt(PLAIN, {"witnesses.0.shift": Fraction(1, 2) + TINY / 3}),
    "dyadic cut": spoilt(line(), {"claims.2.at": Fraction(8, 3)}),
    "dyadic values": spoilt(alone(), {"witnesses.1.groups.0.values.0": 3 + TINY / 3}),
    "count": spoilt(line(), {"claims.1.count": 2}),
    "twice": twins(line(), line(LINE.head)),
    "first": twins(line(), document(*LINE.inputs, LINE.cut(4))),
    "range first": twins(RANGE, document(*LINE.inputs, statement("count", 5, closed=True))),
    "not Hermitian": twins(PLAIN, Hermitian(Sparse([[1, 1], [2, 1]])).document()),
    "B not Hermitian": twins(PLAIN, Hermitian(Sparse(np.eye(2)), Sparse([[1, 1e-3], [0, 1]])).document()),
    "symmetric": twins(*(Hermitian(Sparse([[1, 1j], [z, 1]])).document() for z in (-1j, 1j))),
    "one imaginary": twins(PLAIN, Hermitian(Sparse([[1, 1j], [0, 1]])).document()),
    "no groups": twins(line(), line(groups(0))),
    "missed below": twins(*(line(groups(1, unit(1, 2, centre=c))) for c in (-0.499, -0.501))),
    "missed above": twins(*(line(groups(1, unit(1, 2, centre=c))) for c in (1.499, 1.501))),
    "missed at the last": twins(*(line(groups(0, unit(0), unit(1, 2, centre=c))) for c in (1.499, 1.501))),
    "no cut below": twins(line(groups(3, unit(3), unit(4))), line(groups(4, unit(4)))),
    "no cut above": twins(line(groups(0, unit(0))), line(groups(3, unit(3)))),
    "a count past n": twins(
        line(), LINE.document(LINE.cut(-2, 1), groups(1, unit(0, 1, 2, 3, 4, centre=100, radius=999)))
    ),
    "overlap": twins(*(line(groups(3, unit(3, centre=c), unit(4, centre=15))) for c in (11.499, 11.501))),
    "doubled": twins(line(groups(1, unit(1, 2))), line(groups(1, unit(1), unit(1)))),
    "nothing known": twins(line(), LINE.document(groups(0, unit(0)))),
    "empty group": spoilt(
        line(groups(0, unit(0))),
        {
            "claims.3.groups.0": unit(0)[0] | {"count": 0, "vectors": {"exponent": 0, "re": []}},
            "witnesses.3.groups.0.values": [],
        },
    ),
    "a group past n": twins(line(), line(groups(3, unit(0, 3, 4, centre=12, radius=999)))),
    "before the first": twins(
        line(),
        LINE.document(
            LINE.cut(-9, 1),
            groups(-1, unit(0)),
        ),
    ),
    "no pivots": spoilt(
        KERNEL, {"witnesses.3.groups.0.pivots": [], "witnesses.3.groups.0.kernel": E[[1, 1]]}
    ),
    "range before 0": twins(
        line(),
        LINE.document(
            LINE.cut(-9, 1), ({"type": "range", "first": -1, "count": 1, "low": -99, "high": 0}, {})
        ),
    ),
    "mu at the bottom": least(LOW, "claims.2.groups.0.mu", np.prod(NARROW.condition(LOW_GAP))),
    "norm of B": least(NEGATIVE, "claims.2.groups.0.mu", np.prod(MIXED.condition(MIXED_GAP))),
    "first below 0": spoilt(line(groups(0, unit(0))), {"claims.3.first": -1}),
    "too many": twins(line(groups(3, unit(3), unit(4))), line(groups(3, unit(0), unit(3), unit(4)))),
    "first past n": twins(alone(), edited(alone(), {"claims.1.first": 1})),
    "kernel's radius": at_least(KERNEL, "claims.3.groups.0.radius", 0),
    "no kernel": spoilt(KERNEL, {"witnesses.3.groups.0.kernel": ..., "witnesses.3.groups.0.pivots": ...}),
    "pivots alone": spoilt(line(groups(1, unit(1, 2))), {"witnesses.3.groups.0.pivots": [1, 2]}),
    "kernel alone": spoilt(line(groups(1, unit(1, 2))), {"witnesses.3.groups.0.kernel": E[1:3]}),
    "kernel of a ball": spoilt(KERNEL, {"matrix.A.norm": TINY}),
    "kernel of a margin": spoilt(KERNEL, {"matrix.A.im_margin": TINY}),
    "kernel of radii": spoilt(KERNEL, {"matrix.A.re_radius": "0 0 1p-90"}),
    "kernel of B's ball": spoilt(THIRD, {"matrix.B.norm": TINY}),
    "dependent kernel": spoilt(KERNEL, {"witnesses.3.groups.0.kernel": np.array([[0, 1, 1, 0, 0]] * 2)}),
    "negative pivot": spoilt(KERNEL, {"witnesses.3.groups.0.pivots.0": -3}),
    "large pivot": spoilt(KERNEL, {"witnesses.3.groups.0.pivots.0": 5}),
    "complex kernel": spoilt(KERNEL, {"witnesses.3.groups.0.kernel": E[[2, 1]] * (1 + 1j)}),
    "wrong kernel": spoilt(KERNEL, {"witnesses.3.groups.0.kernel": E[[2, 1]] + E[0]}),
    "wrong centre": spoilt(THIRD, {"claims.2.groups.0.centre": Fraction(2, 3) + TINY}),
    "low": at_most(RANGE, "claims.3.low", -3),
    "high": at_least(RANGE, "claims.3.high", 5),
    "range from the bottom": spoilt(RANGE, {"claims.3.first": 0}),
    "range to the top": spoilt(RANGE, {"claims.3.count": 3}),
    "empty range": spoilt(RANGE, {"claims.3.count": 0}),
    "range of a group": at_least(
        line(ZEROS, ({"type": "range", "first": 1, "count": 2, "low": 0, "high": 0}, {})), "claims.4.high", 0
    ),
    "width of a group": twins(
        *(
            line(
                groups(1, unit(1, 2, centre=0.25)),
                ({"type": "range", "first": 1, "count": 2, "low": -1e-9, "high": x}, {}),
            )
            for x in (0.501, 0.499)
        )
    ),
    "low end of a group": twins(
        *(
            line(
                groups(1, unit(1, 2, centre=0.25)),
                ({"type": "range", "first": 1, "count": 2, "low": x, "high": 1}, {}),
            )
            for x in (-1e-9, 1e-9)
        )
    ),
    "inertia": spoilt(
        says("inertia", INERTIA), {"claims.4.value": {"positive": 1, "negative": 2, "zero": 2}}
    ),
    "inertia unknown": twins(says("inertia", INERTIA), line(statement("inertia", INERTIA))),
    "closed": twins(*(says("count", 2, low=0, high=1, closed=closed) for closed in (True, False))),
    "count too low": twins(*(says("count", 2, low=-0.5, high=high, closed=True) for high in (2.5, 3))),
    "count too high": twins(says("count", 2, low=2, closed=True), says("count", 2, low=6, closed=True)),
    "all in": twins(says("all_in", True, closed=True), says("all_in", True, low=-9, closed=True)),
    "not all in": twins(*(says("all_in", False, low=low, closed=False) for low in (-1, -2))),
}


@pytest.mark.parametrize("name", BOUNDS | CASES)
def test_the_checker_tells_them_apart(name):
    assert_told_apart((BOUNDS | CASES)[name])


@pytest.mark.parametrize("name", BOUNDS)
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], bounds, counts, groups_module)


@pytest.mark.parametrize(
    "draft",
    [PLAIN, LINE.document(), line(), RANGE, KERNEL, says("inertia", INERTIA), says("count", 5, closed=True)],
)
def test_unknown_keys(draft):
    assert_read_strictly(draft)


def test_an_unknown_statement():
    assert not check(edited(spelt(says("all_in", True, closed=True)), {"claims.4.name": "gap"}))


def test_the_order_agrees_with_every_spectrum_that_fits_the_facts():
    order, points = Order(3), [Fraction(k, 2) for k in range(-1, 10)]
    order.add_cut(1, Fraction(1), Fraction(1))
    order.add_cut(2, Fraction(7, 2), Fraction(1, 2))
    order.add_range(1, 1, Fraction(1), Fraction(3))
    spectra = [
        s
        for s in combinations_with_replacement([Fraction(-9), *points[1:-1:2], Fraction(9)], 3)
        if s[0] <= 2 and 1 <= s[1] <= 3 <= s[2]
    ]
    assert [(order.floor(k), order.ceiling(k)) for k in range(3)] == [(None, 2), (1, 3), (3, None)]
    for low, high, closed in product([None, *points], [*points, None], (True, False)):
        less = (lambda x, y: x <= y) if closed else (lambda x, y: x < y)
        found = [
            sum((low is None or less(low, x)) and (high is None or less(x, high)) for x in s) for s in spectra
        ]
        fewest, most = order.inside(low, high, closed)
        assert 0 <= fewest <= min(found) and max(found) <= most
        assert (fewest, most) == (min(found), max(found)) or None not in (low, high)

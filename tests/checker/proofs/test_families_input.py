"""The `matrix` section of a family: its reading, its weights (F1), its members and its cover (F5)."""

from fractions import Fraction
from hashlib import sha256
from math import prod

import numpy as np
import pytest

from certeig.checker import Limits, check
from certeig.checker.context import Context
from certeig.checker.family.context import FamilyContext
from certeig.checker.family.cover import leaves
from certeig.checker.family.domain import Box, Domain
from certeig.checker.limits import Rejected

from .balls import one_cluster
from .cases import assert_read_strictly, assert_told_apart, spoilt, twins
from .families import CIRCLE, about, box, cover, family, half_plane, leaf, lines, polygon, says, span
from .spectra import diagonal, disc
from .test_balls_input import RECTANGULAR
from .test_balls_signs import signs
from .test_path import straight
from .writing import TINY, Ball, edited, node, spelt

F = Fraction


def assert_weight(domain, piece, powers, degree, formula):
    weight = Domain(node(domain)).weight(piece, powers, degree)
    for s in np.array([[-1, 1, 0.5], [0.25, -0.75, 1], [1, 0.125, -1]])[:, : len(powers)]:
        t = [float(low + (high - low) * (x + 1) / 2) for x, (low, high) in zip(s, piece.ranges, strict=True)]
        value = sum(complex(*number) * prod(s**monomial) for monomial, number in weight.items())
        assert value == pytest.approx(formula(*t), abs=1e-12)
    return weight


def test_the_weights_on_a_box():
    ranges = (F(1, 3), F(2)), (F(-5), F(1)), (F(-1), F(1))
    assert_weight(box(*ranges), Box(0, ranges), (2, 1, 3), 9, lambda a, b, c: a**2 * b * c**3)


def test_a_fixed_parameter_adds_no_terms():
    ranges = (F(3), F(3)), (F(0), F(0))
    assert assert_weight(box(*ranges), Box(0, ranges), (2, 1), 0, lambda a, b: 0) == {(0, 0): (0, 0)}


@pytest.mark.parametrize(("k", "p"), [(0, 2), (1, -1), (1, 2), (2, 1), (3, 3), (3, 0)])
def test_the_weights_on_a_circle(k, p):
    def formula(t):
        return (1 + (t - k) ** 2) ** 3 * np.exp(1j * p * (k * np.pi / 2 + 2 * np.arctan(t - k)))

    assert_weight(CIRCLE, Box(k, ((k + F(1, 8), k + F(1, 2)),)), (p,), 3, formula)


@pytest.mark.parametrize("p", range(5))
def test_the_weights_on_a_polygon(p):
    assert_weight(polygon(4), Box(2, ((F(17, 8), F(5, 2)),)), (p,), 4, lambda t: max(0, 1 - abs(t - p)))


def spelt_ball(re, im, re_radius, im_radius, norm):
    parts = {"re": [re], "im": [im], "re_radius": [re_radius], "im_radius": [im_radius]}
    return {"n": 1, "norm": F(norm)} | {key: [F(x) for x in row] for key, row in parts.items()}


COEFFICIENT = Ball([[1 + 2j]], 3, 5, 7)
# At t = 5/2 on the circle, z = −(3 + 4i)/5.
MEMBERS = {
    "box": (box((-3, 0), (0, 4)), {(1, 0): COEFFICIENT, (1, 1): COEFFICIENT}, [-2, 3], (-8, -16, 24, 40, 56)),
    "circle": (CIRCLE, {1: COEFFICIENT, 0: Ball([[9]], norm=1)}, [2.5], (10, -2, F(29, 5), F(27, 5), 8)),
    "a negative power": (CIRCLE, {-2: Ball([[25]]), 1: Ball([[0]])}, [0.5], (-7, -24, 0, 0, 0)),
    "the end of a circle": (CIRCLE, {1: COEFFICIENT}, [4], (1, 2, 3, 5, 7)),
    "polygon": (polygon(3), {0: [[9]], 1: COEFFICIENT, 2: [[4]]}, [1.75], (3.25, 0.5, 0.75, 1.25, 1.75)),
    "the end of a polygon": (polygon(3), {2: [[9]], 3: COEFFICIENT}, [3], (1, 2, 3, 5, 7)),
}


@pytest.mark.parametrize("name", MEMBERS)
def test_a_member(name):
    domain, terms, parameter, parts = MEMBERS[name]
    subject, ball = FamilyContext(node(family(domain, terms, terms))), spelt_ball(*parts)
    member = subject.member(subject.domain.read_point(node(parameter)), node({}))
    assert member.digest() == Context(node({"A": ball, "B": ball})).digest()


def boxes(domain, powers, pieces):
    subject = FamilyContext(node(family(domain, {powers: [[1]]})))
    return [tuple(piece.box) for piece in leaves(subject, node(cover(pieces)), [])]


def test_the_order_of_the_leaves():
    ranges = [((1, 3), (2, 4), (7, 8)), ((1, 2), (4, 6), (7, 8)), ((2, 3), (4, 6), (7, 8))]
    assert boxes(box((1, 3), (2, 6), (7, 8)), (0, 0, 0), [1, {}, 0, {}, {}]) == [(0, own) for own in ranges]
    assert boxes(polygon(2), 0, [{}, 0, {}, {}]) == [(0, ((0, 1),)), (1, ((1, 1.5),)), (1, ((1.5, 2),))]
    assert boxes(CIRCLE, 0, [{}] * 4) == [(k, ((k, k + 1),)) for k in range(4)]


ONE = [[1]]
UNIT = box((0, 1))
# A section that is read, and one that is not.
SECTIONS = {
    "a point": (family(box((1, 1)), {0: ONE}), family(box((1, 1 - TINY)), {0: ONE})),
    "one range out of order": (family(box((0, 1), (0, 1)), {(0, 0): ONE}), {"domain.ranges.1.low": 2}),
    "no range": (family(UNIT, {0: ONE}), {"domain.ranges": [], "A.0.powers": []}),
    "four ranges": tuple(family(box(*[(0, 1)] * k), {(0,) * k: ONE}) for k in (3, 4)),
    "no segment": (family(polygon(1), {0: ONE}), family(polygon(0), {0: ONE})),
    "too many segments": (family(polygon(10_000), {0: ONE}), family(polygon(10_001), {0: ONE})),
    "past the last corner": (family(polygon(2), {2: ONE}), {"A.0.powers": [3]}),
    "too high a power": (family(UNIT, {10_000: ONE}), {"A.0.powers": [10_001]}),
    "too low a power": (family(CIRCLE, {-10_000: ONE}), {"A.0.powers": [-10_001]}),
    "a negative power": (family(UNIT, {0: ONE}), {"A.0.powers": [-1]}),
    "two powers": (family(UNIT, {0: ONE}), {"A.0.powers": [0, 0]}),
    "a repeated power": (family(UNIT, {0: ONE, 1: ONE}), {"A.1.powers": [0]}),
    "no term": (family(UNIT, {0: ONE}, {0: ONE}), {"B": []}),
    "two sizes": (family(UNIT, {0: ONE}, {0: ONE}), {"B.0.matrix": Ball(np.eye(2))}),
    "size 0": (family(UNIT, {0: ONE}), {"A.0.matrix": {"n": 0, "re": []}}),
    "a shape": (family(CIRCLE, {0: ONE}), {"domain.shape": "square"}),
    "a key of the domain": (family(CIRCLE, {0: ONE}), {"domain.ranges": []}),
    "a key of a term": (family(CIRCLE, {0: ONE}), {"A.0.unknown": 0}),
    "a key": (family(CIRCLE, {0: ONE}), {"hermitian": True}),
    "a flag": (family(CIRCLE, {0: ONE}) | {"symbolic": True}, {"symbolic": "yes"}),
}


@pytest.mark.parametrize("name", SECTIONS)
def test_a_section(name):
    good, bad = SECTIONS[name]
    FamilyContext(node(good))
    with pytest.raises(Rejected):
        FamilyContext(node(bad if "kind" in bad else edited(good, bad)))


def at(matrix, parameter, *drafts):
    claim = {"type": "member", "parameter": parameter, "claims": [draft["claims"][0] for draft in drafts]}
    return about(matrix, claim, {"witnesses": [draft["witnesses"][0] for draft in drafts]})


STILL = leaf([1], [0], [0])
SQUARE = says("spectral_abscissa", span(0, 2), family(box((0, 2), (0, 2)), {(0, 0): ONE}), [1, STILL, STILL])
PIECES, EXCEPT = "witnesses.0.pieces", "claims.0.except"
HALF = says("spectral_abscissa", span(0, 2), SQUARE["matrix"], [1, STILL, None], excepted=[[(0, 2), (1, 2)]])
ALL = box((0, 2), (0, 2))["ranges"]
MEMBER = at(lines([3], [2])[0], [1], diagonal(disc(5, 8)))
HERMITIAN_MEMBER = at(lines([3, 4])[0], [0], signs(2, Ball(np.diag([3, 4])))[0])
CASES = {
    "a piece too few": spoilt(SQUARE, {PIECES + ".2": ...}),
    "a piece too many": spoilt(SQUARE, {PIECES: [STILL, STILL]}),
    "an axis too high": spoilt(SQUARE, {PIECES: cover([2, STILL, STILL])["pieces"]}),
    "a negative axis": spoilt(SQUARE, {PIECES: cover([-1, *[STILL] * 2])["pieces"]}),
    "a gap that is not excepted": spoilt(HALF, {EXCEPT: ...}),
    "an exception that starts late": spoilt(HALF, {EXCEPT + ".0.1.low": 1 + TINY}),
    "an exception that ends early": spoilt(HALF, {EXCEPT + ".0.0.high": 2 - TINY}),
    "an exception with one range": spoilt(SQUARE, {EXCEPT: [ALL[:1]]}),
    "one exception of two": twins(
        edited(HALF, {EXCEPT: [[span(0, 0)] * 2, ALL]}), edited(HALF, {EXCEPT: []})
    ),
    "nothing but exceptions": spoilt(HALF, {EXCEPT: [ALL], PIECES + ".1": None}),
    "a member past the end": twins(*(at(lines([5])[0], [t], diagonal(disc(5, 1))) for t in (1, 1 + TINY))),
    "a false claim on a member": twins(*(at(MEMBER["matrix"], [t], diagonal(disc(5, 1))) for t in (1, 0))),
    "no claim on a member": twins(MEMBER, at(MEMBER["matrix"], [1])),
    "a Hermitian member only": spoilt(HERMITIAN_MEMBER, {"matrix.A.1.matrix": Ball([[0, 1], [0, 0]])}),
}


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    assert_told_apart(CASES[name])


def test_reading():
    assert_read_strictly(HALF, EXCEPT)
    assert_read_strictly(MEMBER)


def test_a_member_of_a_family_that_is_not_hermitian():
    count = {"type": "statement", "name": "count", "members": "all", "value": 1}
    inner = {"claims": [count | {"region": half_plane("right", 0)}], "witnesses": [{}]}
    verdict = check(spelt(at(lines([3], [1j])[0], [0], diagonal(disc(3, 1)), inner)))
    assert "For the one parameter t = 0 only:" in verdict.proved
    assert verdict.proved[-1].startswith("  Statement: for this matrix, exactly 1 eigenvalue lies")


WIDE = says("spectral_abscissa", span(-9, 9), *lines([3], [2], 1))
EXPECTED = {
    "itself": ({}, True),
    "a member": ({"A.0.matrix": Ball([[4]])}, True),
    "no member": ({"A.0.matrix": Ball([[4 + TINY]])}, False),
    "another slope": ({"A.1.matrix": Ball([[2 + TINY]])}, False),
    "another power": ({"A.1.powers": [2]}, False),
    "a term less": ({"A.1": ...}, False),
    "a pencil": ({"B": WIDE["matrix"]["A"]}, False),
    "another range": ({"domain.ranges.0.high": 2}, False),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_an_expected_family(name):
    edits, is_covered = EXPECTED[name]
    assert bool(check(spelt(WIDE), expect=spelt(edited(WIDE["matrix"], edits)))) == is_covered


def test_an_expected_family_of_another_shape():
    certificate = spelt(says("spectral_abscissa", span(0, 2), family(UNIT, {0: ONE}), [leaf([1], [0])]))
    assert check(certificate, expect=certificate["matrix"])
    assert not check(certificate, expect=spelt(family(polygon(1), {0: ONE})))


def test_the_hash_is_of_the_documented_text():
    one, two = (sha256(f"A 1\nre\n{word}\n".encode()).hexdigest() for word in ("1", "1p1"))
    section = family(box((0, 0.5), (F(1, 3), F(1, 3))), {(1, 0): ONE, (0, 2): [[2]]}, {(0, 0): ONE})
    text = f"family box 0 <= t1 <= 0.5, t2 = 1/3\nA 0 2 {two}\nA 1 0 {one}\nB 0 0 {one}\n"
    assert FamilyContext(node(section)).digest() == sha256(text.encode()).hexdigest()
    text = f"family circle 0 <= t <= 4\nA -1 {one}\n"
    assert FamilyContext(node(family(CIRCLE, {-1: ONE}))).digest() == sha256(text.encode()).hexdigest()


def test_the_hash_of_a_rectangle_has_its_rows():
    assert check(spelt(RECTANGULAR)).sha256 == sha256(b"A 1\nrows 2\nre\n1\n1p1\nnorm\n1/3\n").hexdigest()


def test_a_path_to_a_ball_with_another_norm_is_no_loop():
    for norm, is_loop in ((0, True), (TINY, False)):
        verdict = check(
            spelt(edited(straight([1], [1], [1 / 4]), {"claims.0.vertices.1": Ball(ONE, norm=norm)}))
        )
        assert verdict and ("is a loop" in str(verdict)) == is_loop


def is_past(work, certificate, **options):
    return "--max-work" in check(certificate, limits=Limits(max_work=work), **options).reason


def test_a_long_expected_norm_is_paid_for_at_each_entry():
    certificate = spelt(one_cluster(Ball(np.zeros((12, 12), int), 1, 1)))
    short, long = ({"A": spelt(Ball(np.zeros((12, 12), int))) | {"norm": f"1p-{k}"}} for k in (1, 2**18))
    assert not is_past(6 * 10**7, certificate, expect=short) and is_past(6 * 10**7, certificate, expect=long)


def test_a_fine_grid_is_paid_for_at_each_coefficient_of_a_weight():
    """There are 41, and rounding each is a long division. The leaf is never read."""
    draft = says("spectral_abscissa", span(0, 2), family(box((0, F(1, 3))), {40: ONE}), [{}])
    work = 60 * 16 * (2**16 // 64) ** 2
    assert not is_past(work, spelt(draft)) and is_past(
        work, spelt(edited(draft, {"witnesses.0.grid": -(2**16)}))
    )


def test_each_chart_is_paid_for():
    few, many = (says("spectral_abscissa", span(0, 2), family(polygon(k), {0: ONE}), []) for k in (1, 10_000))
    assert not is_past(10**7, spelt(few)) and is_past(10**7, spelt(many))


def test_a_sum_of_long_norms_is_paid_for_at_each_term():
    terms = {k: Ball(ONE, norm=F(1, 2**1024 + 2 * k + 1)) for k in range(20)}
    long, short = (
        at(family(UNIT, own), [1], diagonal(disc(20, 1))) for own in (terms, dict.fromkeys(terms, ONE))
    )
    assert not is_past(5 * 10**7, spelt(short)) and is_past(5 * 10**7, spelt(long))

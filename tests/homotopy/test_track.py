"""`track`, on paths whose eigenvalues are known in closed form or by dense sampling."""

import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import acb, arb, fmpq
from scipy.optimize import linear_sum_assignment

import certeig
from certeig import InputError, Limits, NotCertified, track
from certeig.readers.inputs import as_matrix

SQUARE = (1, 1j, -1, -1j, 1)


def roots(z, n=2):
    """A matrix whose eigenvalues are the nth roots of z. It has an exceptional point at z = 0."""
    return [[z if (i, j) == (n - 1, 0) else int(j == i + 1) for j in range(n)] for i in range(n)]


def gaussian(n, seed):
    return np.random.default_rng(seed).standard_normal((n, n, 2)) @ [1, 1j]


def checked(result):
    verdict = certeig.check(result.certificate)
    assert verdict, verdict.reason
    return result


def stopped(*matrices, **options):
    with pytest.raises(NotCertified) as stop:
        track(*matrices, **options)
    return stop.value


def holds(balls, values):
    return all(b.is_finite() and b.contains(acb(v)) for b, v in zip(balls, values, strict=True))


def test_a_loop_round_an_exceptional_point_swaps_its_eigenvalues():
    loop = checked(track(*map(roots, SQUARE)))
    assert holds(loop.start, [-1, 1])
    assert holds(loop.end, [1, -1])
    assert (loop.permutation, loop.matching, loop.parameter) == ((1, 0), [(0, 1), (1, 0)], 4)
    assert "p = [1, 0]" in certeig.check(loop.certificate, pure=True).proved[-1]


def test_a_loop_beside_it_or_twice_round_it_does_not():
    assert checked(track(*(roots(z + 2) for z in SQUARE))).permutation == (0, 1)
    assert checked(track(*map(roots, SQUARE + SQUARE[1:]))).permutation == (0, 1)


def test_a_third_order_point_turns_three_eigenvalues_the_way_the_loop_goes():
    for corners, turn in ((SQUARE, np.exp(2j * np.pi / 3)), (SQUARE[::-1], np.exp(-2j * np.pi / 3))):
        loop = checked(track(*(roots(z, 3) for z in corners)))
        start = np.array(loop.start, complex)
        assert start[list(loop.permutation)] == pytest.approx(start * turn)


def test_symbolic_points_on_a_circle():
    circle = [sympy.Matrix(roots(sympy.exp(2 * sympy.pi * sympy.I * k / 5))) for k in (1, 2, 3, 4, 0, 1)]
    loop = checked(track(*circle, digits=40))
    assert loop.permutation == (1, 0)
    assert all(ball.rad() < 1e-39 for ball in loop.end)
    assert loop.certificate.to_dict()["matrix"]["symbolic"]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("near", [None, [-9, 9]])
def test_the_matching_agrees_with_dense_sampling(seed, near):
    chain = [gaussian(5, 3 * seed + k) for k in range(3)]
    result = checked(track(*chain, near=near))
    values = np.array(result.start, complex)
    for k in range(2):
        for t in np.linspace(0, 1, 600):
            found = np.linalg.eigvals((1 - t) * chain[k] + t * chain[k + 1])
            values = found[linear_sum_assignment(np.abs(values[:, None] - found))[1]]
    assert np.array(result.end, complex) == pytest.approx(values)
    ordered = np.sort_complex(np.linalg.eigvals(chain[-1]))
    assert ordered[[j for _, j in result.matching]] == pytest.approx(values)
    assert result.permutation is None


@pytest.mark.parametrize("miss", [Fraction(1, 10**12), Fraction(1, 10**40)])
@pytest.mark.parametrize("near", [None, [-1, 1]])
def test_an_avoided_crossing_is_not_crossed(miss, near):
    result = checked(track([[1, miss], [miss, -1]], [[-1, miss], [miss, 2]], near=near))
    assert np.array(result.end, complex) == pytest.approx([-1, 2])


@pytest.mark.parametrize("miss", ["1e-12", "1e-40"])
@pytest.mark.parametrize(("side", "end"), [("+", 2j), ("-", -2j)])
def test_the_side_on_which_an_exceptional_point_is_missed_decides_the_end(miss, side, end):
    result = checked(track(roots(f"1{side}{miss}j"), roots(f"-4{side}{miss}j")))
    assert np.array(result.end, complex) == pytest.approx([-end, end])


@pytest.mark.parametrize(
    ("chain", "where", "involved"),
    [
        ([np.diag([1, -1]), np.diag([-1, 1])], Fraction(1, 2), (0, 1)),
        ([np.diag([1, -1, 9]), np.diag([-1, 2, 8])], Fraction(2, 5), (0, 1)),
        ([roots(2), roots(1), roots(-2), roots(1j)], Fraction(4, 3), (0, 1)),
        ([roots(1, 3), roots(-2, 3)], Fraction(1, 3), (0, 1, 2)),
        ([np.diag([0, 3, 4]), np.diag([0, 5, 5]), np.diag([0, 3, 4])], Fraction(1), (1, 2)),
    ],
)
def test_a_collision_ends_with_what_was_proved(chain, where, involved):
    error = stopped(*chain)
    partial = checked(error.partial)
    assert (error.reason, partial.involved) == ("collision", involved)
    assert where - Fraction(1, 10**7) < partial.parameter < where
    assert Fraction(partial.to_dict()["parameter"]) <= partial.parameter
    assert "stalled" in repr(partial)
    assert len(partial.at(partial.parameter)) == len(chain[0])
    with pytest.raises(InputError):
        partial.at(where)


def test_a_collision_of_real_eigenvalues_is_seen_from_afar():
    partial = stopped(gaussian(12, 0).real, gaussian(12, 1).real).partial
    assert partial.steps < 60
    assert len(partial.involved) == 2


def test_a_chosen_eigenvalue_does_not_crawl_for_ever_towards_a_point_of_high_order():
    basis = sympy.Matrix(np.tril(np.ones((4, 4), int)) @ np.triu(np.ones((4, 4), int)))
    error = stopped(*(basis * sympy.Matrix(roots(z, 4)) * basis.inv() for z in (1, -2)), near=1, max_depth=40)
    assert error.reason == "collision"
    assert float(error.partial.parameter) == pytest.approx(1 / 3, abs=1e-4)


def test_a_collision_after_a_narrow_miss():
    miss = Fraction(1, 10**12)
    error = stopped([[1, miss, 0], [miss, -1, 0], [0, 0, 5]], [[-1, miss, 0], [miss, 2, 0], [0, 0, 1]])
    assert checked(error.partial).involved == (1, 2)
    assert float(error.partial.parameter) == pytest.approx(6 / 7)


def test_max_depth_sets_how_close_a_miss_may_be():
    path = roots("1+1e-12j"), roots("-4+1e-12j")
    assert stopped(*path, max_depth=20).reason == "collision"
    assert track(*path, max_depth=60).parameter == 1


def test_a_chosen_eigenvalue_is_followed_while_others_are_multiple_or_collide():
    first, last = [[0, 1, 0, 1], [0, 0, 0, 2], [0, 0, 0, 3], [0, 0, 0, 9]], np.diag([1, -1, 1, 7])
    result = checked(track(first, last, np.diag([-1, 1, 0, 8]), near=10))
    assert holds(result.start, [9])
    assert holds(result.end, [8])
    assert result.matching == [(3, 3)]
    for near in (None, 0):
        error = stopped(first, last, near=near)
        assert (error.reason, error.partial) == ("multiple-eigenvalue", None)


def test_a_chosen_eigenvalue_narrowly_misses_a_double_one():
    result = track(np.diag([0, 0, -1 + 1e-12j]), np.diag([0, 0, 2 + 1e-12j]), near=-1)
    assert holds(checked(result).end, [2 + 1e-12j])


def test_only_the_chosen_eigenvalue_that_collides_is_involved():
    error = stopped(np.diag([1, -1, 5]), np.diag([-1, 2, 6]), near=[5, 1])
    assert checked(error.partial).involved == (1,)
    assert holds(error.partial.start, [5, 1])


def test_a_loop_has_a_permutation_only_if_the_chosen_set_returns():
    assert track(*map(roots, SQUARE), near=1).permutation is None
    assert track(*map(roots, SQUARE), near=[1, -1]).permutation == (1, 0)


def test_enclosures_along_the_way():
    result = track(roots(1), roots(4), roots(9), digits=30)
    for t, root in ((0, 1), ("5/12", fmpq(3, 2)), (1, 2), (Fraction(29, 20), fmpq(5, 2)), (2, 3)):
        balls = result.at(t)
        assert holds(balls, [-arb(root), arb(root)])
        assert all(ball.rad() < 1e-29 for ball in balls)
    for t in (-1, 2.5, 1j, "x"):
        with pytest.raises(InputError):
            result.at(t)


@pytest.mark.parametrize("scale", [Fraction(10**400), Fraction(1, 10**400)])
def test_scales_past_the_range_of_doubles(scale, tmp_path):
    result = checked(track([[scale, 0], [0, -scale]], [[0, scale], [scale, 0]]))
    assert result.matching == [(0, 0), (1, 1)]
    assert "2^" in result.plot().axes[0].get_ylabel()


def test_a_path_that_grows_by_many_orders():
    assert checked(track([[1, 1], [0, -1]], [[0, 10**60], [10**60, 0]])).matching == [(0, 0), (1, 1)]


@pytest.mark.parametrize("chain", [[[[0]], [[0]]], [[[1]], [[2j]], [[1]]], [roots(1), roots(1)]])
def test_trivial_loops(chain):
    assert checked(track(*chain)).permutation == tuple(range(len(chain[0])))


def test_balls_are_followed_for_every_member_until_some_member_collides():
    loop = checked(track(*(as_matrix(roots(z), radius=1e-3) for z in SQUARE)))
    assert loop.permutation == (1, 0)
    assert holds(loop.end, [1.001, -0.999])
    error = stopped(*(as_matrix(roots(z + 5e-4j), radius=1e-3) for z in (1, -1)))
    assert error.reason == "wide-input"
    assert 0.4 < checked(error.partial).parameter < 0.5


@pytest.mark.parametrize(
    ("limits", "reason"), [({"max_steps": 3}, "step"), ({"max_memory": 10**5}, "memory")]
)
def test_a_limit_leaves_what_was_proved(limits, reason):
    error = stopped(roots("1+1e-20j"), roots("-4+1e-20j"), limits=Limits(**limits))
    assert error.reason == f"{reason}-limit"
    assert checked(error.partial).parameter > 0


def test_progress_is_reported_and_an_interrupt_leaves_what_was_proved():
    def interrupt(stage, fraction):
        if stage == "following the path" and fraction >= 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stop:
        track(*map(roots, SQUARE), progress=interrupt)
    assert checked(stop.value.partial).parameter == 2


def test_showing_and_pickling(tmp_path):
    loop = track(*map(roots, SQUARE))
    assert "permutes them: 1 → 2, 2 → 1" in repr(loop)
    assert "<table>" in loop._repr_html_()
    assert pickle.loads(pickle.dumps(loop)).to_dict() == loop.to_dict()
    x, y = loop.plot(tmp_path / "loop.svg").axes[0].lines[0].get_data()
    squares = (x + 1j * y) ** 2
    assert np.abs(squares.real) + np.abs(squares.imag) == pytest.approx(1)
    assert (tmp_path / "loop.svg").read_text().startswith("<?xml")


@pytest.mark.parametrize(
    ("matrices", "options", "message"),
    [
        ([roots(1), roots(1, 3)], {}, "matrix 1 of the path is 3×3"),
        ([roots(1), roots(2), roots(float("nan"))], {}, "matrix 2 of the path"),
        ([np.zeros((0, 0))] * 2, {}, "0×0"),
        ([roots(1), roots(2)], {"near": []}, "at least one"),
        ([roots(1), roots(2)], {"near": "here"}, "near"),
        ([roots(1), roots(2)], {"near": [1, 2]}, "same eigenvalue"),
        ([roots(1), roots(2)], {"digits": 0}, "digits"),
        ([roots(1), roots(2)], {"max_depth": 1.5}, "max_depth"),
        ([roots(1), roots(2)], {"executor": 2}, "executor"),
        ([roots(1), roots(2)], {"checkpoint": True}, "checkpoint"),
    ],
)
def test_bad_input(matrices, options, message):
    with pytest.raises(InputError, match=message):
        track(*matrices, **options)


@pytest.mark.parametrize("coupling", [0, 1])
@pytest.mark.parametrize("places", [17, 18])
def test_newton_does_not_stall_on_wide_balls_and_report_a_collision(coupling, places):
    lower, third = sympy.Matrix([[1, 0, 0], [2, 1, 0], [-1, -1, 1]]), sympy.Rational(1, 3)
    T = sympy.Matrix([[third, coupling, 0], [0, third + sympy.Rational(1, 10**places), 0], [0, 0, 1]])
    A = lower * lower.T * T * (lower * lower.T).inv()
    assert track(A, A, near=third).matching == [(0, 0)]


def test_time_running_out_at_a_corner_leaves_a_partial_track():
    stages = []

    def stop_at_the_second_spectrum(stage, fraction):
        stages.append(stage)
        if stage == "finding a start" and stages.count(stage) >= 2:
            raise NotCertified("time-limit", "time ran out", "Allow more time.")

    with pytest.raises(NotCertified) as stop:
        track([[1, 0], [0, -1]], [[2, 1], [0, -1]], near=1, progress=stop_at_the_second_spectrum)
    assert stop.value.partial.parameter == 1


def test_a_small_max_depth_does_not_bar_the_start():
    assert track([[1, 0], [0, -1]], [[2, 0], [0, -1]], max_depth=1).matching == [(0, 0), (1, 1)]

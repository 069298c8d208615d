"""The paper's algorithms, against planted spectra and continuation by small steps of LAPACK."""

import json
import multiprocessing
import pickle
import re
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
import scipy.linalg
import sympy
from flint import acb, arb, ctx, fmpq

import certeig
from certeig import InputError, NotCertified, paper
from certeig.approx.candidate import Candidate
from certeig.engine.problem import Problem
from certeig.homotopy import retry, sharp
from certeig.homotopy.starts import NAMES, complex_gaussian, draw_omega, generator, starts
from certeig.limits import Limits, Run
from certeig.paper import relative, route
from certeig.readers.inputs import as_matrix
from tests.matrices import to_mp

FIXTURE = Path(__file__).parents[1] / "fixtures" / "trace-v1.json"
PLANTED = [[2, 1, 1], [1, 2, 1], [1, -1, 4]]  # eigenvalues 1, 3, 4
SMALL = [[2, 1], [1, 2]]  # 1, 3
H = [[1, 0], [0, 0]]
TRACED = [[0, 1], ["-1+1j", 0]]
rules = pytest.mark.parametrize("rule", ["paper", "sharp"])


def declined(call, reason):
    with pytest.raises(NotCertified) as caught:
        call()
    assert caught.value.reason == reason
    return caught.value


def holds_one_of(pair, values):
    return pair.value.is_finite() and sum(pair.value.contains(value) for value in values) == 1


def continued(A0, A, value):
    """The eigenvalue of A that continues `value`, by nearest neighbours along the segment."""
    for t in np.linspace(0, 1, 2000):
        values = np.linalg.eigvals((1 - t) * A0 + t * A)
        value = values[abs(values - value).argmin()]
    return value


@rules
@pytest.mark.parametrize("seed", range(3))
def test_path_follow_ends_on_the_continuation_of_its_start(seed, rule):
    A0, A = complex_gaussian(generator(seed), 2, 3, 3)
    values, vectors = np.linalg.eig(A0)
    pair = paper.path_follow(A, 4 * A0, 4 * values[0], 5 * vectors[:, 0], rule=rule, digits=30)
    assert abs(complex(pair.value) - continued(A0, A, values[0])) < 1e-10
    assert pair.value.rad() < 1e-29 and pair.steps > 0
    assert certeig.check(pair.certificate, matrix=A)


@rules
def test_all_eigenpairs_of_a_real_matrix_without_an_eigensolver(rule, monkeypatch):
    for library in (np.linalg, scipy.linalg):
        for name in ("eig", "eigh", "eigvals", "eigvalsh", "schur"):
            monkeypatch.delattr(library, name, raising=False)
    spectrum = paper.all_eigenpairs(PLANTED, rule=rule)
    assert all(ball.contains(value) for ball, value in zip(spectrum.eigenvalues, (1, 3, 4), strict=True))
    assert all(pair.steps > 0 for pair in spectrum.pairs)
    assert certeig.check(spectrum.certificate, matrix=PLANTED)


@rules
@pytest.mark.parametrize(
    "algorithm, options",
    [
        (paper.single_eigenpair, {}),
        (paper.random_initial_triple, {"seed": 5}),
        (paper.random_scheme, {}),
        (paper.random_scheme, {"hermitian": True, "seed": 1}),
    ],
)
def test_one_pair_algorithms_succeed_and_repeat(algorithm, options, rule):
    first, second = (algorithm(SMALL, rule=rule, **options) for _ in range(2))
    assert holds_one_of(first, (1, 3)) and certeig.check(first.certificate)
    assert (first.steps, first.zeta) == (second.steps, second.zeta)


def test_a_complex_matrix_starts_from_h_itself():
    A = [[1, "1j"], [0.5, -1]]
    assert paper.single_eigenpair(A).steps == paper.path_follow(A, H, 1, [1, 0]).steps


@pytest.mark.parametrize("zeta, w", [(1.001, [1, 0]), (5, [1, 0]), (1, [1, 0.001]), (0, [1, 0])])
def test_a_poor_start_is_declined(zeta, w):
    declined(lambda: paper.path_follow(SMALL, H, zeta, w), "precondition")


def test_a_start_just_inside_the_precondition_is_accepted():
    assert paper.path_follow([[3, 0], [0, 1]], H, 1.00008, [1, 0]).value.contains(3)


def test_the_precision_rises_to_pass_a_tiny_gap():
    gap, ones = Fraction(1, 10**20), [[1, 1], [1, 1]]
    pair = paper.path_follow([[1, gap], [gap, 1]], ones, 2, [1, 1], digits=30, trace=True)
    with ctx.workprec(200):
        assert pair.value.overlaps(1 + acb(fmpq(1, 10**20))) and not pair.value.contains(1)
    assert pair.trace.steps[-1].precision > pair.trace.steps[0].precision


def test_turning_inside_a_tight_cluster_is_given_up():
    # The eigenvector must turn by 45° where μ is about 10⁸, which would take 10¹⁰ steps.
    A = [[1, "1e-8"], ["1e-8", 1]]
    A0, few = np.diag([1 + 2.0**-26, 1]), Limits(max_steps=1000)
    error = declined(lambda: paper.path_follow(A, A0, 1, [0, 1], limits=few), "ill-conditioned")
    assert "e+10 steps" in error.detail


@pytest.mark.parametrize("exponent", [400, -400])
def test_extreme_scales(exponent):
    A = [[f"{entry}e{exponent}" for entry in row] for row in SMALL]
    pair = paper.single_eigenpair(A)
    assert any(pair.value.overlaps(acb(f"{value}e{exponent}")) for value in (1, 3))
    assert pair.steps == paper.single_eigenpair(SMALL).steps


@pytest.mark.parametrize("factor", [3, Fraction(-1, 4)])
def test_a_real_multiple_of_the_start_takes_no_step(factor):
    pair = paper.path_follow([[factor, 0], [0, 0]], H, 1, [1, 0])
    assert pair.steps == 0 and pair.value.contains(float(factor))


def test_nearly_a_multiple_of_the_start():
    assert paper.path_follow([[1, "1e-400"], [0, 0]], H, 1, [1, 0]).value.contains(1)


@rules
def test_sizes_zero_and_one(rule):
    assert paper.all_eigenpairs([], rule=rule).pairs == []
    assert paper.all_eigenpairs([[0]], rule=rule).eigenvalues[0].is_zero()
    for algorithm in (paper.single_eigenpair, paper.random_initial_triple, paper.random_scheme):
        assert algorithm([[7]], rule=rule).value.contains(7)


def test_balls_and_symbols():
    pair = paper.path_follow([["3 +/- 1e-6", 0], [0, 1]], H, 1, [1, 0])
    assert pair.value.contains(3 + 9e-7) and pair.value.contains(3 - 9e-7) and not pair.value.contains(1)
    pair = paper.path_follow([[sympy.sqrt(2), 1], [0, -1]], H, 1, [1, 0], digits=100)
    with ctx.workprec(500):
        assert pair.value.overlaps(arb(2).sqrt()) and pair.value.rad() < 1e-99


@rules
@pytest.mark.parametrize("A", [np.zeros((3, 3)), [[2, 1], [0, 2]], scipy.linalg.hadamard(8)])
@pytest.mark.parametrize("algorithm", [paper.single_eigenpair, paper.all_eigenpairs])
def test_no_path_is_tried_without_a_simple_eigenvalue(algorithm, A, rule):
    error = declined(lambda: algorithm(A, rule=rule, limits=Limits(max_steps=1)), "multiple-eigenvalue")
    assert error.partial == []


@rules
def test_the_simple_pair_beside_a_multiple_eigenvalue_is_found(rule):
    A = np.diag([0, 0, 1])
    (pair,) = declined(lambda: paper.all_eigenpairs(A, rule=rule), "multiple-eigenvalue").partial
    assert pair.value.contains(1) and certeig.check(pair.certificate)
    assert paper.single_eigenpair(A, rule=rule).value.contains(1)


def test_a_collision_on_the_way_is_a_stall_and_the_next_start_avoids_it():
    crossing = as_matrix([["1j", 0], [0, "1+1j"]])  # Halfway from H, it is a multiple of the identity.
    first = next(starts("h", crossing, all_pairs=False, seed=None))
    declined(lambda: route.follow(crossing, first, run=Run()), "stall")
    assert holds_one_of(paper.single_eigenpair(crossing), (1j, 1 + 1j))


@rules
@pytest.mark.parametrize(("height", "depth"), [(1, 2), (1000, 1), (1, 10**30)])
def test_a_collision_is_placed_on_the_users_segment(height, depth, rule):
    # The corner passes 0 where (1 − t)·height = t·depth.
    A0, A = [[0, height], [height, 0]], [[0, depth], [-depth, 0]]
    error = declined(lambda: paper.path_follow(A, A0, height, [1, 1], rule=rule), "stall")
    assert float(re.search(r"t = (\S+)", error.detail)[1]) == pytest.approx(
        height / (height + depth), 1e-5, 0
    )
    assert "seed" not in str(error)


def test_a_jump_to_another_eigenvalue_is_noticed(monkeypatch):
    other = certeig.eigenpair(SMALL, near=3)._solution.proof
    monkeypatch.setattr(retry, "prove_candidate", lambda problem, candidate: other)
    end = Candidate(acb(1), [acb(1), acb(-1)])
    declined(lambda: retry.certify_arrival(Problem(as_matrix(SMALL)), end), "path-jump")


@pytest.mark.parametrize("end", ["start", "finish"])
def test_a_sharp_path_that_jumps_at_either_end_is_noticed(end, monkeypatch):
    other = [Candidate(acb(0), [acb(0), acb(1)])]
    if end == "start":
        first_node = sharp.first_node
        monkeypatch.setattr(sharp, "first_node", lambda segment, _, *rest: first_node(segment, other, *rest))
    else:
        monkeypatch.setattr(sharp, "candidates_at", lambda segment, node: other)
    declined(lambda: paper.path_follow([[3, 1], [0, 0]], H, 1, [1, 0], rule="sharp"), "path-jump")


def test_a_start_is_not_rounded_onto_its_neighbour():
    third = Fraction(1, 3)
    with ctx.workprec(260):
        rounded = Fraction(str(arb(fmpq(1, 3)).mid().fmpq()))
    A0 = [[third, 0], [0, rounded]]
    declined(lambda: paper.path_follow(2 * np.array(A0), A0, third, [0, 1]), "precondition")
    assert paper.path_follow(2 * np.array(A0), A0, third, [1, 0]).vector[0].contains(1)


def test_limits_and_progress():
    declined(lambda: paper.single_eigenpair(SMALL, limits=Limits(max_steps=20)), "step-limit")
    declined(lambda: paper.all_eigenpairs(SMALL, time_limit=1e-9), "time-limit")
    seen = []
    paper.all_eigenpairs(SMALL, progress=lambda stage, done: seen.append((stage, done)))
    fractions = [done for stage, done in seen if stage == "following the path" and done is not None]
    assert fractions == sorted(fractions) and fractions[0] == 0 and 0.9 < fractions[-1] <= 1


@pytest.mark.parametrize("processes", [False, True])
def test_an_executor_gives_the_same_result(processes):
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn) if processes else ThreadPoolExecutor(2) as executor:
        parallel = paper.all_eigenpairs(SMALL, executor=executor, trace=True)
        limits = Limits(max_steps=5)
        declined(lambda: paper.all_eigenpairs(SMALL, executor=executor, limits=limits), "step-limit")
    serial = paper.all_eigenpairs(SMALL, trace=True)
    assert [(p.zeta, p.trace) for p in parallel.pairs] == [(p.zeta, p.trace) for p in serial.pairs]


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: paper.single_eigenpair(SMALL, rule="fast"), "rule"),
        (lambda: paper.single_eigenpair(SMALL, rule="sharp", trace=True), "trace"),
        (lambda: paper.single_eigenpair(SMALL, seed=-1), "seed"),
        (lambda: paper.single_eigenpair([]), "empty"),
        (lambda: paper.path_follow(PLANTED, H, 1, [1, 0]), "one size"),
        (lambda: paper.path_follow(SMALL, np.zeros((2, 2)), 1, [1, 0]), "A0"),
        (lambda: paper.relative_error(SMALL, 3, [1, 1], 0.5), "eps"),
        (lambda: starts("omega", as_matrix(SMALL), all_pairs=True, seed=0), "one eigenpair"),
        (lambda: starts("square", as_matrix(SMALL), all_pairs=True, seed=0), "lattice"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize("name", NAMES)
def test_every_start_holds_eigenpairs(name):
    series = list(starts(name, as_matrix(np.eye(4)), all_pairs=False, seed=2))
    assert len(series) == 6
    for start in series:
        (pair,) = start.pairs
        w = np.array([complex(entry) for entry in pair.w])
        assert np.linalg.norm(start.matrix.doubles @ w - complex(pair.zeta) * w) < 1e-13 * np.linalg.norm(w)


def test_the_sampler_draws_from_omega():
    rng = generator(0)
    draws = [draw_omega(4, rng) for _ in range(600)]
    for omega in draws[:20]:
        assert np.allclose(omega.Q.conj().T @ omega.Q, np.eye(3))
        assert np.allclose(omega.M @ omega.Q @ omega.Q.conj().T, omega.M)
        assert (
            2 * (omega.value.conjugate() * np.trace(omega.M @ omega.Q)).real <= 1 - 3 * abs(omega.value) ** 2
        )
    assert 2.4 < np.mean([omega.draws for omega in draws]) < 2.95


@pytest.mark.parametrize("eps", [0.4, 1e-8, "1e-300"])
@pytest.mark.parametrize("scale", [1, 10**400])
def test_relative_error_reaches_a_tiny_eigenvalue(eps, scale):
    tiny = Fraction(scale, 3 * 10**50)
    pair = paper.relative_error([[tiny, scale], [0, scale]], Fraction(scale, 100), [1, 0.01], eps)
    with ctx.workprec(2000):
        for point in (pair, pair.iterate):
            assert abs(point.zeta / fmpq(tiny.numerator, tiny.denominator) - 1) < arb(eps)
            assert abs(point.w[1] / point.w[0]) < arb(eps) and certeig.check(point.certificate)
        least = (4 * 3 * arb(10) ** 50 * arb(2).sqrt() / arb(eps)).log_base(2).log_base(2)
    assert least <= pair.steps < least + 1


def algorithm_7(A, zeta, w, eps):
    """Relative_Error as printed, in mpmath, with Newton's step from the bordered system."""
    n, k = A.rows, 0
    while not k or k < mp.log(mp.log(4 * mp.mnorm(A, "f") / (eps * abs(zeta)), 2), 2):
        system, residual = mp.zeros(n + 1), mp.zeros(n + 1, 1)
        system[:n, :n], system[:n, n], system[n, :n] = A - zeta * mp.eye(n), -w, w.H
        residual[:n, 0] = A * w - zeta * w
        step = mp.lu_solve(system, residual)
        zeta, w, k = zeta - step[n], w - step[:n, 0], k + 1
    return zeta, w, k


@pytest.mark.parametrize("eps", ["0.4", "1e-3"])  # Later iterates are as near as their rounding lets them be.
@pytest.mark.parametrize(("zeta", "w"), [(1.02, [1, -0.5, -0.47]), (1 + 0.02j, [2j, -1j, 0.05 - 1j])])
def test_the_last_iterate_is_that_of_algorithm_7(zeta, w, eps):
    result = paper.relative_error(PLANTED, zeta, w, eps)
    point = pickle.loads(pickle.dumps(result)).iterate
    with mp.workdps(300):
        wanted, vector, k = algorithm_7(mp.matrix(PLANTED), mp.mpmathify(zeta), mp.matrix(w), mp.mpf(eps))
        # One iteration more or fewer would move the point by its whole distance from λ = 1.
        error = abs(wanted - 1)
        assert abs(mp.mpc(to_mp(point.re), to_mp(point.im)) - wanted) < error / 1000
        ratio = mp.mpmathify(point.w[1]) / mp.mpmathify(point.w[0])
        assert abs(ratio - vector[1] / vector[0]) < abs(vector[1] / vector[0] + 0.5) / 1000
        assert point.steps == result.steps == k and error < to_mp(point.radius) < mp.mpf(eps)
    (claim,) = point.certificate.to_dict()["claims"]
    mantissa, exponent = claim["re"].split("p")
    assert claim["type"] == "pair" and int(mantissa, 16) * Fraction(2) ** int(exponent) == point.re
    assert certeig.check(point.certificate, matrix=PLANTED, pure=True)


def test_the_engine_does_not_stand_in_for_the_loop(monkeypatch):
    monkeypatch.setattr(relative, "_newton_loop", lambda A, pair, *_: (pair, 200))
    declined(lambda: paper.relative_error(SMALL, 3.001, [0.7, 0.701], 1e-9), "unproved-iterate")


def test_the_last_iterate_for_symbols_balls_and_size_one():
    point = paper.relative_error([[sympy.sqrt(2), 1], [0, -1]], 1.4, [1, 0], "1e-200").iterate
    assert (point.re - point.radius) ** 2 < 2 < (point.re + point.radius) ** 2 and point.radius < 1e-200
    point = paper.relative_error([["3 +/- 1e-6", 0], [0, 1]], 3.01, [1, 0.01], 1e-3).iterate
    assert point.value.contains(3 + 9e-7) and certeig.check(point.certificate)
    assert paper.relative_error([[7]], 6, [1], 0.1).iterate.zeta == 7


def test_relative_error_declines():
    declined(lambda: paper.relative_error([[1, 1], [1, 1]], 0.01, [1, -1], 0.1), "zero-eigenvalue")
    declined(lambda: paper.relative_error(SMALL, 2, [1, 0], 0.1), "precondition")
    declined(lambda: paper.relative_error([["3 +/- 1e-4", 0], [0, 1]], 3, [1, 0], 1e-9), "input-radius")


@pytest.fixture(scope="module")
def traced():
    return paper.path_follow(TRACED, H, 1, [1, 0], trace=True)


def test_the_trace_obeys_the_step_bound_and_measures_the_path(traced):
    steps = traced.trace.steps
    assert len(steps) == traced.steps == paper.path_follow(TRACED, H, 1, [1, 0]).steps
    assert steps[-1].s + steps[-1].length == pytest.approx(np.pi / 2)
    assert all(
        0.999999 * step.mu <= step.r <= 1.25 * step.mu and step.mu * step.beta < 2e-6 for step in steps
    )
    assert all(
        step.bound == ("s'" if step.phi < 0.99 else "s''") for step in steps if abs(step.phi - 1) > 0.01
    )
    assert {step.bound for step in steps} == {"s'", "s''"}
    assert traced.steps <= 2 + 2126 * traced.trace.condition_length


def test_condition_length_of_a_diagonal_path():
    # B = diag(cos s, −sin s) has μ = 1/(cos s + sin s) and |λ̇| = sin s.
    trace = paper.path_follow([[1, 0], [0, -1]], H, 1, [1, 0], trace=True).trace
    s = np.linspace(0, np.pi / 4, 1000)
    expected = np.trapezoid(np.hypot(1, np.sin(s)) / (np.cos(s) + np.sin(s)), s)
    assert trace.condition_length == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("name", ["trace.json", "trace.CSV"])
def test_a_trace_is_saved_and_loaded(traced, tmp_path, name):
    trace = paper.Trace([*traced.trace.steps, traced.trace.steps[0]._replace(mu=np.inf)])
    trace.save(tmp_path / name)
    assert paper.Trace.load(tmp_path / name) == trace


def test_the_saved_format_stays_readable_and_plots(tmp_path):
    trace = paper.Trace.load(FIXTURE)
    assert trace.steps[0][:3] == (0, pytest.approx(3**0.5 / 1000, rel=1e-3), "s'")
    figure = trace.plot(tmp_path / "trace.png")
    assert (tmp_path / "trace.png").read_bytes().startswith(b"\x89PNG")
    assert list(figure.axes[1].lines[0].get_ydata()) == [step.mu for step in trace.steps]


@pytest.mark.parametrize(
    "change", [{"version": 2}, {"format": "other"}, {"columns": []}, {"steps": [[0]]}, {"steps": [None]}]
)
def test_a_damaged_trace_is_refused(tmp_path, change):
    (tmp_path / "bad.json").write_text(json.dumps(json.loads(FIXTURE.read_text()) | change))
    with pytest.raises(InputError, match="not a trace"):
        paper.Trace.load(tmp_path / "bad.json")

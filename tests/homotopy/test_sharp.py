"""The homotopy with long steps, from a start matrix to the eigenpairs."""

import json
import pickle
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy

import certeig
from certeig.homotopy.sharp import follow
from certeig.homotopy.starts import Start, h_start, lattice_start
from certeig.limits import Limits, Run
from certeig.readers.inputs import as_matrix
from tests import oracles

TURN = 0.75 + 1j
TINY = Fraction(1, 10**40)


def planted(values, seed=0):
    """An exact matrix with these eigenvalues or blocks."""
    blocks, rng = sympy.diag(*map(sympy.sympify, values)), np.random.default_rng(seed)
    n = blocks.rows
    lower = sympy.Matrix(np.tril(rng.integers(-1, 2, (n, n)), -1) + np.eye(n, dtype=int))
    basis = lower * lower.T
    return basis * blocks * basis.inv()


def gaussian(n, seed=0):
    return np.random.default_rng(seed).standard_normal((n, n, 2)) @ [1, 1j]


@pytest.fixture
def no_eigensolver(monkeypatch):
    for name in ("eig", "eigh", "eigvals", "eigvalsh"):
        monkeypatch.delattr(np.linalg, name)


@pytest.mark.usefixtures("no_eigensolver")
@pytest.mark.parametrize("count", [1, 5])
def test_each_start_pair_reaches_its_own_eigenpair(count):
    values = [-3, 1, 2, sympy.I, 4 - 2 * sympy.I]
    A, start = planted(values), lattice_start(5, TURN)
    ends = follow(as_matrix(A.expand()), Start(start.matrix, start.pairs[:count]), run=Run())
    reached = {complex(np.round(complex(end.zeta), 9)) for end in ends}
    assert len(reached) == count
    assert reached <= set(map(complex, values))
    for end in ends:
        w = np.array(end.w, complex)
        assert np.linalg.norm(np.array(A, complex) @ w - complex(end.zeta) * w) < 1e-10


def test_the_one_pair_and_all_pairs_steps_follow_the_same_paths():
    A, start = as_matrix(gaussian(6)), lattice_start(6)
    together = follow(A, start, run=Run())
    apart = [follow(A, single, run=Run())[0] for single in start.apart()]
    assert [complex(c.zeta) for c in apart] == pytest.approx([complex(c.zeta) for c in together])


def test_steps_are_long():
    assert follow(as_matrix(gaussian(32)), lattice_start(32), run=Run())[0].steps < 100
    assert follow(as_matrix(gaussian(32)), h_start(32), run=Run())[0].steps < 50


@pytest.mark.parametrize(
    "rows",
    [
        [[1, 2], [3, 4]],
        [[1, TINY], [TINY, 1]],
        [[0, 1], [TINY, 0]],
        [[10**400, 2 * 10**400], [3 * 10**400, 4 * 10**400]],
        [[Fraction(1, 10**400), 0], [Fraction(3, 10**400), 0]],
        [[10**30, 1, 2], [1, 1, 0], [0, 3, 2]],
    ],
)
@pytest.mark.parametrize("solve", [certeig.eig, certeig.eigenpair])
def test_a_solve_with_its_path_certificate(rows, solve):
    certificate = solve(rows, method="homotopy", certify_path=True).certificate.to_dict()
    verdict = certeig.check(certificate)
    assert verdict, verdict.reason
    assert [claim["type"] for claim in certificate["claims"]][1:] == ["path"]
    with mp.workdps(120):
        values = [value for value, _ in oracles.eigenvalues(sympy.Matrix(rows))]
        for _, disc in certificate["claims"][1]["tracks"]:
            re, im, radius = (oracles.to_mpmath(oracles.read_number(disc[key])).real for key in disc)
            assert sum(abs(value - mp.mpc(re, im)) <= radius for value in values) == 1


def test_one_pair_into_a_tight_cluster_of_a_dense_matrix():
    A = planted([1, 1 + Fraction(1, 10**20), 1 - Fraction(1, 10**20)])
    (end,) = follow(as_matrix(A), h_start(3, TURN), run=Run(), record=True)
    assert abs(end.zeta - 1) < 2e-20
    nodes = end.path.leg.walk.nodes
    assert end.steps == len(nodes) - 1 < 400
    assert nodes[0].bits < 53 < nodes[-1].bits


def test_the_path_of_a_ball_is_proved_for_every_member():
    narrow = as_matrix(gaussian(3), radius=1e-6)
    assert certeig.check(certeig.eig(narrow, method="homotopy", certify_path=True).certificate)
    with pytest.raises(certeig.NotCertified, match="too wide"):
        follow(as_matrix(gaussian(3), radius=1), lattice_start(3), run=Run(), record=True)


@pytest.mark.parametrize("rule", ["sharp", "paper"])
@pytest.mark.parametrize("simple", [[5], [-1, 2 + sympy.I, 5]])
def test_a_multiple_eigenvalue_is_named_within_few_steps_and_the_simple_pairs_are_kept(simple, rule):
    A = planted([sympy.Matrix.jordan_block(3, 2), *simple]).expand()
    with pytest.raises(certeig.NotCertified) as stop:
        certeig.eig(A, method="homotopy", rule=rule, limits=Limits(max_steps=300))
    assert stop.value.reason == "multiple-eigenvalue"
    held = [[value for value in simple if pair.value.contains(complex(value))] for pair in stop.value.partial]
    assert sorted(held, key=lambda values: complex(*values).real) == [[value] for value in simple]


def test_a_limit_does_not_hide_a_multiple_eigenvalue():
    with pytest.raises(certeig.NotCertified) as stop:
        certeig.eig(planted([1, 1, 2]), method="homotopy", limits=Limits(max_steps=1))
    assert (stop.value.reason, stop.value.partial) == ("multiple-eigenvalue", [])


def test_a_simple_eigenvalue_close_to_a_multiple_one_is_reached():
    A = planted([1, 1, 1 + Fraction(1, 2**20)])
    assert certeig.eigenpair(A, method="homotopy").value.contains(1 + 2**-20)


def test_the_sharp_rule_refuses_a_trace():
    with pytest.raises(certeig.InputError, match="trace needs rule='paper'"):
        certeig.eig(gaussian(2), method="homotopy", trace=True)


def test_a_collision_on_the_way_stalls():
    with pytest.raises(certeig.NotCertified, match="meet") as stall:
        follow(as_matrix([[0, 1], [-1, 0]]), h_start(2), run=Run())
    assert stall.value.reason == "stall"


def test_the_step_limit():
    with pytest.raises(certeig.NotCertified) as stop:
        follow(as_matrix(gaussian(8)), lattice_start(8), run=Run(Limits(max_steps=3)))
    assert stop.value.reason == "step-limit"


def test_a_solve_resumes_from_its_checkpoint(tmp_path):
    options = {"method": "homotopy", "certify_path": True}
    A, saved = gaussian(6), tmp_path / "saved.json"
    with pytest.raises(certeig.NotCertified):
        certeig.eig(A, checkpoint=saved, limits=Limits(max_steps=3), **options)
    assert [walk["count"] for walk in json.loads(saved.read_text())["walks"].values()] == [3]
    resumed = certeig.eig(A, checkpoint=saved, **options)
    assert resumed.certificate.to_dict() == certeig.eig(A, **options).certificate.to_dict()
    with pytest.raises(certeig.InputError, match="another problem"):
        certeig.eig(gaussian(6, 1), checkpoint=saved, **options)


def test_a_result_with_a_path_pickles():
    spectrum = certeig.eig(gaussian(3), method="homotopy", certify_path=True)
    assert pickle.loads(pickle.dumps(spectrum)).certificate.to_dict() == spectrum.certificate.to_dict()

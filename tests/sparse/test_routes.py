"""The sparse routes of the readers, `prove`, `eigenpair`, `validate` and the command."""

import json
import tracemalloc
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
from flint import acb, arb
from scipy import sparse
from scipy.sparse.linalg import eigsh as arpack

import certeig
from certeig import InputError, Limits, NotCertified
from certeig.cli.main import main
from tests.sparse.problems import band, bilinear, exact_values, graph_laplacian, grid

SMALL = Limits(max_n=10)
"""It sends a small matrix the way of a large one."""


@pytest.mark.parametrize("suffix", ["mtx", "npz", "mat"])
@pytest.mark.parametrize("float64", [False, True])
def test_a_file_stays_sparse(tmp_path, suffix, float64):
    n, path = 8000, tmp_path / f"a.{suffix}"
    A = sparse.csr_array(band(n, -1, 2.5, -1))
    {"mtx": scipy.io.mmwrite, "npz": sparse.save_npz, "mat": lambda *a: scipy.io.savemat(a[0], {"A": A})}[
        suffix
    ](path, A)
    tracemalloc.start()
    matrix = certeig.load(path, float64=float64, radius="1e-9")
    assert matrix.is_hermitian and tracemalloc.get_traced_memory()[1] < n * n
    tracemalloc.stop()
    assert len(matrix.listing.places) == 3 * n - 2 and set(matrix.listing.re.fractions()) == {
        -1,
        Fraction(5, 2),
    }


@pytest.mark.parametrize(
    "call",
    [
        certeig.eig,
        certeig.singular_values,
        lambda A: certeig.polyeig([A, A]),
        lambda A: certeig.track(A, A),
        lambda A: certeig.prove(A, "hurwitz_stable"),
        lambda A: certeig.eigenpair(A, B=A),
        lambda A: certeig.eig_many([A]),
    ],
)
def test_the_dense_calls_still_refuse_a_large_matrix(call):
    for A in (sparse.eye_array(6000), certeig.ball(sparse.eye_array(6000), 1)):
        with pytest.raises(InputError, match="max_n"):
            call(A)


def test_repeated_entries_are_added_exactly_and_nan_is_placed():
    A = sparse.coo_array(([1, 2.0**-60, 3], ([0, 0, 7], [0, 0, 7])), shape=(600, 600))
    assert dict(certeig.ball(A).listing.items())[0, 0][0] == 1 + Fraction(1, 2**60)
    with pytest.raises(InputError, match="row 3, column 5"):
        certeig.eigsh(sparse.coo_array(([np.nan], ([2], [4])), shape=(600, 600)))


def proved(A, *statement, **options):
    theorem = certeig.prove(A, *statement, limits=SMALL, **options)
    verdict = certeig.check(theorem.certificate, A, B=options.get("B"))
    assert verdict and "sparse" in verdict.proved[0], verdict.reason
    return theorem.value


def test_counts_in_a_pencil():
    (K, M), truth = bilinear(12, 13), [float(value) for value in exact_values(12, 13, is_pencil=True)]
    for low, high in ((0.1, 0.7), (-np.inf, 1.1), (3, np.inf), (7, 8), (-1e300, 1e300)):
        assert proved(K, "count_in_interval", low, high, B=M) == sum(low <= x <= high for x in truth)


def test_inertia_and_definiteness():
    path = graph_laplacian(band(40, 1, 0, 1))
    assert proved(path, "inertia") == (39, 0, 1) and not proved(path, "positive_definite")
    assert [proved(path, "count_in_interval", 0, 1, closed=closed) for closed in (True, False)] == [14, 13]
    assert proved(grid(6), "positive_definite") and not proved(-grid(6), "positive_definite")
    assert proved(band(40, 1, 0, 1), "inertia") == (20, 20, 0)  # Every first pivot is zero.
    assert proved(
        certeig.ball(grid(6), norm="0.3", limits=SMALL), "positive_definite"
    )  # The least eigenvalue is 0.396.
    with pytest.raises(NotCertified, match="undecided"):
        proved(certeig.ball(grid(6), norm="0.4", limits=SMALL), "positive_definite")


def test_the_route_is_taken_unasked_and_gives_way_to_the_dense_one(monkeypatch):
    A = band(600, -1, 2, -1)
    assert certeig.prove(A, "positive_definite").certificate.to_dict()["matrix"]["kind"] == "sparse"
    monkeypatch.setattr("certeig.readers.inputs.SPARSE_FROM", 10)
    graded = certeig.ball(
        [[Fraction(1, 10 ** (30 * (i % 2))) * (i == j) for i in range(21)] for j in range(21)]
    )
    assert certeig.prove(graded, "inertia").value == (21, 0, 0)


@pytest.mark.parametrize(("below", "above", "near"), [(-1, -1.0625, 0), (-1, 1, 2 + 2j), (1j, 1, 4 + 1j)])
def test_a_pair_of_a_toeplitz_matrix(below, above, near):
    A = band(60, below, 2, above)
    pair = certeig.eigenpair(A, near, digits=14, limits=SMALL)
    values = [2 + 2 * acb(below * above).sqrt() * (arb(j) / 61).cos_pi() for j in range(1, 61)]
    assert pair.value.overlaps(min(values, key=lambda value: float(abs(value - near)))) and pair.digits == 14
    assert pair.is_real == (near == 0) and certeig.check(pair.certificate, A)
    value, vector = pair.to_numpy()
    assert np.allclose(A @ vector, value * vector, atol=1e-14)


def test_a_pair_of_a_ball_holds_its_members():
    A = band(60, -1, 0, 0.5) * 0.01 + sparse.diags_array(np.arange(60.0))
    ball = certeig.ball(A, norm=2**-40, limits=SMALL)
    pair, exact = (certeig.eigenpair(M, 3.1, limits=SMALL) for M in (ball, A))
    assert pair.value.contains(exact.value + 2**-40 * 1j) and certeig.check(pair.certificate, ball)


@pytest.mark.parametrize(
    "A", [band(300, -1, 2, -2), band(60, 0, 1, 1), grid(6)], ids=["drift", "Jordan", "double"]
)
def test_a_pair_past_the_method_is_declined(A):
    with pytest.raises(NotCertified, match="ill-conditioned"):
        certeig.eigenpair(A, 0.95, limits=SMALL)


def test_an_overflow_does_not_reach_arpack():
    with pytest.raises(NotCertified, match="inverse iteration overflows"):
        certeig.eigenpair(sparse.eye_array(30, k=1), 0, limits=SMALL)


@pytest.mark.parametrize(
    ("kept", "missed", "diagnoses"),
    [
        ([0, 1, 2, 3], [], {"good"}),
        ([0, 1], [], {"good"}),  # k cuts a double eigenvalue, which is no fault.
        ([0, 1, 3], [2], {"good"}),
        ([1, 2, 3], [0], {"good"}),
        ([0, 1, 1, 3], [2], {"good", "doubled"}),
    ],
)
def test_validate_names_what_was_skipped(kept, missed, diagnoses):
    K, M = bilinear(10)
    w, V = scipy.linalg.eigh(K.toarray(), M.toarray())
    report = certeig.validate(K, w[kept], V[:, kept], B=M, limits=SMALL)
    assert report.missed_indices == missed and {pair.diagnosis for pair in report.pairs} == diagnoses
    assert report.ok == (not missed) and certeig.check(report.certificate, K, B=M)
    truth = exact_values(10, is_pencil=True)
    for k, pair in zip(kept, report.pairs, strict=True):
        assert abs(truth[pair.true_index] - w[k]).lower() <= float(pair.error) < 1e-14 and pair.sine < 1e-11


@pytest.mark.parametrize("power", [12, 500])
def test_validate_takes_angles_in_the_inner_product_of_b(power):
    """The true eigenvectors are nearly parallel in the usual one."""
    K, M, scales = band(12, -1, 2, -1), band(12, 1, 4, 1), 2.0 ** (power * np.sign(np.arange(12)))
    w, V = scipy.linalg.eigh(K.toarray(), M.toarray())
    K, M = (sparse.diags_array(scales) @ X @ sparse.diags_array(scales) for X in (K, M))
    for kept, last in (([0, 1, 2], "good"), ([0, 1, 1], "doubled")):
        report = certeig.validate(K, w[kept], V[:, kept] / scales[:, None], B=M, limits=SMALL)
        assert [pair.diagnosis for pair in report.pairs] == ["good", "good", last]


def test_validate_judges_errors_and_both_ends():
    A = grid(15, 16)
    w, V = arpack(A, 4, which="BE", v0=np.arange(240.0) ** 2 % 7)
    assert certeig.validate(A, w, V, limits=SMALL).ok
    w[0], w[3], V[:, 1] = w[0] + 1e-6, np.nan, V[:, 1] + 1e-5 * V[:, 2]
    report = certeig.validate(A, w, V, limits=SMALL)
    assert [pair.diagnosis for pair in report.pairs] == ["unstable", "unstable", "good", "invalid"]
    assert float(report.pairs[0].error) == pytest.approx(1e-6) and 0.99e-5 < report.pairs[1].sine < 1.01e-5


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, matrix in zip(("k.mtx", "m.mtx"), bilinear(5), strict=True):
        scipy.io.mmwrite(name, matrix)

    def run(line, status=0):
        assert main([*line.split(), "--max-n", "10"]) == status
        return capsys.readouterr().out

    discs = json.loads(run("solve k.mtx --b m.mtx --k 3 --json -o c.json.gz"))["eigenvalues"]
    assert [(disc["index"], disc["multiplicity"]) for disc in discs] == [(0, 1), (1, 2)]
    assert "Eigenvalues 2 to 3 lie" in run("check c.json.gz --matrix k.mtx --b m.mtx")
    assert "differs" in run("check c.json.gz --matrix m.mtx --b m.mtx", 1)
    assert "Basis vector 2" in run("solve k.mtx --b m.mtx --between 0.1 0.3 --vectors")
    np.save("w.npy", [float(disc["re"]) for disc in discs[1:]] * 2)
    assert "Missed: eigenvalue 1," in run("validate k.mtx --b m.mtx --values w.npy", 1)
    run("solve k.mtx --k 3 --one", 2)
    run("solve k.mtx", 2)

"""No result depends on the floating-point mode or on numpy's error state."""

import inspect
import os
import pickle
import subprocess
import sys
import warnings
from fractions import Fraction
from functools import cached_property
from pathlib import Path

import flint
import numpy as np
import pytest

import certeig
from certeig import floating_point
from certeig.guard import guarded
from certeig.homotopy.enclosures import DoubleBalls

from . import modes

ROOT = Path(__file__).parent.parent
A = [[1, 2], [3, 4]]
TINY = np.diag([1, 1e-310])
TINY_SINGLE = np.diag([1, 1e-40]).astype(np.float32)

needs_modes = pytest.mark.skipif(not modes.SUPPORTED, reason="the tests set modes only on x86-64 Linux")
each_mode = pytest.mark.parametrize("name", modes.MODES)


def holds_roots(spectrum):
    """x² − 5x − 2 changes sign across each disc."""
    ends = [(pair.re - pair.radius, pair.re + pair.radius) for pair in spectrum.pairs]
    return len(ends) == 2 and all((a * a - 5 * a - 2) * (b * b - 5 * b - 2) < 0 for a, b in ends)


def run_python(code, *arguments, **variables):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.check_output(command, cwd=ROOT, env=os.environ | variables, timeout=120)


def test_every_public_call_method_and_attribute_is_guarded():
    # The first two guard their parts, and are tested below. The rest hold data and compute nothing.
    exempt = {"check", "eig_many", "Limits", "Step", "CerteigError", "InputError", "NotCertified"}
    functions = {}
    for module in (certeig, certeig.paper, certeig.testing):
        for name in set(module.__all__) - exempt - {"__version__"}:
            if not inspect.isclass(public := getattr(module, name)):
                functions[name] = public
                continue
            for attribute in dir(public):
                if attribute[0] != "_" or attribute in ("__str__", "__repr__", "_repr_html_", "__getstate__"):
                    member = inspect.getattr_static(public, attribute)
                    if isinstance(member, property | cached_property | classmethod | staticmethod):
                        holder = next(h for h in ("fget", "func", "__func__") if hasattr(member, h))
                        member = getattr(member, holder)
                    if inspect.isfunction(member):
                        functions[f"{name}.{attribute}"] = member
    assert {"eig", "Eigenpair.vector", "Track.end", "Trace.load", "Certificate.save"} < set(functions)
    assert [name for name, f in functions.items() if f.__code__ is not guarded(print).__code__] == []


@needs_modes
@each_mode
def test_eigenvalues_are_right_in_any_mode(name):
    with modes.mode(name):
        plain, tiny, single = certeig.eig(A), certeig.eig(TINY), *certeig.eig_many([TINY_SINGLE])
    assert holds_roots(plain)
    for spectrum, matrix in ((tiny, TINY), (single, TINY_SINGLE)):
        least = spectrum.pairs[0]
        assert abs(least.re - Fraction(float(matrix[1, 1]))) <= least.radius < least.re


@needs_modes
@each_mode
def test_check_reads_the_matrix_exactly_in_any_mode(name):
    right, wrong = certeig.eig(TINY).certificate, certeig.eig([[1, 0], [0, 0]]).certificate
    with modes.mode(name):
        assert certeig.check(right, TINY) and certeig.check(right, pure=True)
        assert not certeig.check(wrong, TINY)


def everything(path):
    """What a range of calls and lazy attributes give, in a form that compares exactly."""
    spectrum = certeig.eig([[1, 1e-200], [1, 2e-200]])
    loaded = certeig.eig(certeig.load(path, float64=True))
    report = certeig.testing.assert_eigenpairs(TINY, TINY.diagonal(), np.eye(2))
    return [
        spectrum.to_dict(vectors=True),
        certeig.to_rationals(spectrum.left_eigenvectors),
        [part.tobytes() for part in (*loaded.to_numpy(), *certeig.to_midrad(loaded))],
        loaded.certificate.to_dict(),
        pickle.loads(pickle.dumps(report)).to_dict(),
        certeig.track(A, [[2, 1], [1, 5]]).certificate.to_dict(),
        certeig.prove(A, "spectral_radius").to_dict(),
        certeig.to_rationals(certeig.paper.mu(A, 5, [1, 2])),
    ]


@pytest.fixture
def matrix_file(tmp_path):
    (tmp_path / "a.txt").write_text("0.1 0.3\n0 1e-310\n")
    return tmp_path / "a.txt"


@needs_modes
@each_mode
def test_results_are_the_same_in_any_mode(name, matrix_file):
    with modes.mode(name):
        found = everything(matrix_file)
    assert found == everything(matrix_file)


@pytest.mark.parametrize("setting", ["raise", "warn"])
def test_results_are_the_same_whatever_numpy_and_arb_are_set_to(setting, matrix_file):
    with np.errstate(all=setting), warnings.catch_warnings(action="error"), flint.ctx.workprec(7):
        found = everything(matrix_file)
        assert set(np.geterr().values()) == {setting} and flint.ctx.prec == 7
    assert found == everything(matrix_file)


@needs_modes
def test_a_callback_may_change_the_mode():
    def progress(stage, fraction):
        modes.switch(modes.MODES["up-and-flush"])
        np.seterr(all="raise")
        flint.ctx.prec = 5

    with np.errstate(), flint.ctx.workprec(53):
        found = certeig.eig(TINY, digits=40, progress=progress)
    assert modes.current() == 0
    assert found.to_dict(vectors=True) == certeig.eig(TINY, digits=40).to_dict(vectors=True)


def tiny_array_after(action):
    class Lazy(list):
        def __iter__(self):
            action()
            return super().__iter__()

    return Lazy(TINY.tolist())


@needs_modes
def test_a_library_that_a_call_imports_may_change_the_mode(tmp_path, monkeypatch):
    (tmp_path / "fast_math.py").write_text("from tests import modes\nmodes.switch(0x8040)\n")
    monkeypatch.syspath_prepend(tmp_path)
    least = certeig.eig(tiny_array_after(lambda: __import__("fast_math"))).pairs[0]
    assert sys.modules.pop("fast_math") and abs(least.re - Fraction(1e-310)) <= least.radius < least.re


@needs_modes
@pytest.mark.parametrize("progress", [None, lambda stage, fraction: None])
def test_any_other_change_during_a_call_is_refused(progress):
    with pytest.raises(certeig.NotCertified, match=r"flushed to zero.*middle of the call") as caught:
        certeig.eig(tiny_array_after(lambda: modes.switch(0x8040)), progress=progress)
    assert (caught.value.reason, caught.value.partial, modes.current()) == ("floating-point", None, 0)


@needs_modes
@each_mode
def test_a_mode_that_cannot_be_reset_is_named(name, monkeypatch):
    monkeypatch.setattr(floating_point, "_fenv", lambda: None)
    pair = certeig.eig(A).pairs[0]
    cause = "flushed to zero" if name in ("flush", "denormals-zero") else "not to nearest"
    for call in (lambda: certeig.eig(A), lambda: pair.vector):
        with modes.mode(name), pytest.raises(certeig.NotCertified, match=cause):
            call()
    assert pair.vector[0].rad() < 1e-15


UNPICKLING = """
import pickle, sys, numpy, flint
from tests import modes
sys.pycache_prefix = sys.argv[2]  # Nothing compiled is there, so the constants are worked out again.
with modes.mode("up-and-flush"):
    spectrum = pickle.loads(bytes.fromhex(sys.argv[1]))
    import certeig
    results = spectrum.to_dict(vectors=True), spectrum.certificate.to_dict(), certeig.eig([[1, 2], [3, 4]])
constants = {
    (name, key): value
    for name, module in sys.modules.items() if name.startswith("certeig.")
    for key, value in vars(module).items() if isinstance(value, float)
}
sys.stdout.buffer.write(pickle.dumps((*results, constants)))
"""


@needs_modes
def test_a_process_that_first_meets_certeig_in_a_pickle_and_another_mode(tmp_path):
    spectrum = certeig.eig(TINY)
    output = run_python(UNPICKLING, pickle.dumps(spectrum).hex(), tmp_path)
    shown, certificate, fresh, constants = pickle.loads(output)
    assert (shown, certificate) == (spectrum.to_dict(vectors=True), spectrum.certificate.to_dict())
    assert holds_roots(fresh) and len(constants) > 5
    assert constants == {(name, key): getattr(sys.modules[name], key) for name, key in constants}


BLAS_THREADS = """
import sys
from tests import modes
with modes.mode(sys.argv[1]):
    import numpy as np
from fractions import Fraction
import certeig
from certeig.homotopy.enclosures import DoubleBalls

n = 128
probe = np.zeros((n, n))
probe[:, :2] = 1, 2.0**-60
if all(((probe * [1, sign, *[0] * (n - 2)]) @ np.ones((n, n)) == 1).all() for sign in (1, -1)):
    sys.exit(print("one thread"))

# H·T·H/n has the eigenvalues 1, …, n of the triangular T, and its entries are doubles.
rng = np.random.default_rng(0)
H = np.array([[(-1) ** (i & j).bit_count() for j in range(n)] for i in range(n)])
A = H @ (np.triu(rng.integers(-1, 2, (n, n)), 1) + np.diag(range(1, n + 1))) @ H / n
for digits in (15, 40):
    pairs = certeig.eig(A, digits).pairs
    assert [abs(p.re - k) <= p.radius and not p.im for k, p in enumerate(pairs, 1)] == [True] * n
w, V = np.linalg.eig(A)
for value, pair in zip(w, certeig.validate(A, w, V).pairs):
    low, high = certeig.to_rationals(pair.value_error)
    assert low <= abs(Fraction(value) - round(value)) <= high

for left, right in ((0, 0), (-1030, 300), (-530, -530), (511, 511)):
    M, N = np.ldexp(rng.random((n, n)), left), np.ldexp(rng.random((n, n)), right)
    with np.errstate(all="ignore"):
        ball = DoubleBalls(M) @ DoubleBalls(N)
    for i, j in rng.integers(0, n, (12, 2)):
        exact = sum(Fraction(a) * Fraction(b) for a, b in zip(M[i], N[:, j]))
        if left < 500 or np.isfinite(ball.radius[i, j]):
            assert abs(exact - Fraction(ball.centre[i, j])) <= Fraction(ball.radius[i, j])
"""


@needs_modes
@pytest.mark.parametrize("name", ["up-and-flush", "down", "towards-zero"])
def test_blas_threads_that_were_started_in_another_mode(name):
    if run_python(BLAS_THREADS, name, OPENBLAS_NUM_THREADS="2", OPENBLAS_THREAD_TIMEOUT="4"):
        pytest.skip("this BLAS has no second thread that keeps its mode")


def test_a_product_of_balls_that_might_overflow_has_no_finite_radius():
    huge = DoubleBalls(np.full((2, 2), 2.0**500))
    with np.errstate(all="ignore"):
        assert not np.isfinite((huge @ huge).radius).any()


def test_checking_loads_neither_numpy_nor_the_solver():
    code = "import sys, certeig; assert certeig.check(sys.argv[1]); print(*sys.modules)"
    loaded = run_python(code, ROOT / "tests/fixtures/certificate-spectrum-v1.json").split()
    assert not {b"numpy", b"certeig.engine"} & set(loaded)

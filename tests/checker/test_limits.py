"""Work and memory: what a certificate reuses is paid for at each use, and zeros are cheap."""

import json
import re
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import pytest

from certeig.checker import Limits, check, document, spelling
from certeig.checker.geometry import Disc
from certeig.checker.limits import Meter
from tests.checker.test_by_hand import block, changed, disc, dyadic, matrix, number, spectrum, triangular
from tests.checker.test_forgeries import diagonal
from tests.checker.test_verdict import validated

TINY = Fraction(3**4000, 5**3000)
"""About 2^−626, in 13,000 bits that do not cancel."""


def work(certificate):
    meters = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(document, "Meter", lambda *given: meters.append(Meter(*given)) or meters[0])
        verdict = check(certificate)
    assert verdict, verdict.reason
    return meters[0]._work


def repeated(certificate, times):
    """Its last claim, so many times."""
    return certificate | {
        key: certificate[key] + certificate[key][-1:] * times for key in ("claims", "witnesses")
    }


def followed(certificate, claim, witness):
    return certificate | {
        "claims": [*certificate["claims"], claim],
        "witnesses": [*certificate["witnesses"], witness],
    }


def many_angles(times, tiny=TINY):
    certificate = validated([1, 0, 0], [([0], "0")] * times)
    return changed(
        certificate,
        claims__0__discs__0__re=number(tiny),
        witnesses__1__pairs__0__eigenvalue={"re": "0", "im": "0"},
    )


def many_roundings(times, tiny=TINY):
    certificate = changed(triangular(), matrix__A=matrix([[1, 2], [tiny, 3]]))
    claim, witness = certificate["claims"][0], certificate["witnesses"][0]
    for k in range(times):
        certificate = followed(certificate, claim, witness | {"operator": {"grid": -81 - k}})
    return certificate


def many_projectors(times, tiny=TINY):
    certificate = changed(diagonal(2), claims__0__discs__0__vector_radius=number(tiny + Fraction(1, 2**20)))
    claim = {"type": "projector", "rows": dyadic([[1, 0], [0, 1]]), "radii": ["1", "1"]}
    return repeated(followed(certificate, claim, {}), times)


def many_statements(times, tiny=TINY):
    certificate = changed(diagonal(2), claims__0__discs__0__re=number(tiny))
    value = {"low": "0", "high": "2"}
    claim = {"type": "statement", "name": "spectral_radius", "members": "hermitian", "value": value}
    return repeated(followed(certificate, claim, {}), times)


def many_kernels(times, tiny=TINY):
    kernel = {"disc": 0, "power": 1, "basis": dyadic([[1], [0]]), "pivots": [0]}
    reach = number(tiny + Fraction(1, 2**10))
    return changed(diagonal(2), witnesses__0__kernels=[kernel] * times, witnesses__0__blocks__0__reach=reach)


REUSES = [many_angles, many_roundings, many_projectors, many_statements, many_kernels]


@pytest.mark.parametrize("make", REUSES)
def test_a_long_number_is_paid_for_at_each_use(make):
    def each_use(tiny):
        return (work(make(6, tiny)) - work(make(1, tiny))) // 5

    assert each_use(TINY) - each_use(Fraction(0)) > 10**5


def test_a_long_list_of_costly_steps_is_refused_before_it_starts(monkeypatch):
    calls, meets = [], Disc.meets
    monkeypatch.setattr(Disc, "meets", lambda *discs: calls.append(1) or meets(*discs))
    assert "--max-work" in check(many_angles(1000), limits=Limits(max_work=10**8)).reason
    assert calls == []


def test_the_same_rounding_is_done_once(monkeypatch):
    def words_read(times):
        calls, split = [], spelling.split
        with monkeypatch.context() as patch:
            patch.setattr(spelling, "split", lambda word: calls.append(len(word) > 1000) or split(word))
            assert check(repeated(many_roundings(0), times))
        return sum(calls)

    assert words_read(5) == words_read(0) > 0


def test_zeros_are_not_multiplied():
    shapes = []

    def multiply(a, b):
        shapes.append((len(a), len(b), len(b[0])))
        return [[a[0][0] * b[0][0]]]

    assert check(diagonal(40), multiply=multiply)
    assert set(shapes) == {(1, 1, 1)}


def test_zeros_are_not_charged_for_a_fine_grid():
    certificate = changed(diagonal(60), matrix__A__re__1="0 " + number(1 + Fraction(1, 3**99)) + " 0" * 58)
    certificate = changed(certificate, witnesses__0__operator__grid=-8000)
    assert check(certificate, limits=Limits(max_matrix_bytes=60 * 60 * 1000 // 20))


def padded(n, bits):
    """A short certificate whose grid makes each of n² entries this long, in several matrices at once."""
    wide = block(0, offset=dyadic([[0] * n] * n), rho="1", powers=1, reach="1p20")
    X = dyadic([[2**20 * (i == j) + 1 for j in range(n)] for i in range(n)], exponent=-20)
    discs = [disc(0, count=n, kind="cluster", radius="1p20", real=False)]
    return spectrum(matrix([[Fraction(1, 31)] * n] * n), discs, [wide], X, X, operator={"grid": -bits})


def peak(certificate, **limits):
    tracemalloc.start()
    try:
        return check(certificate, limits=Limits(**limits)), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("limit", ["max_memory", "max_matrix_bytes"])
def test_memory_is_limited_in_all(limit):
    certificate, one_matrix = padded(6, 2**19), 36 * 2**16
    verdict, used = peak(certificate, **{limit: 2 * one_matrix})
    assert "--" + limit.replace("_", "-") in verdict.reason and used < 2 * one_matrix


@pytest.mark.parametrize(
    "data",
    [
        json.dumps(padded(8, 2**15)).encode(),
        json.dumps(diagonal(40)).encode(),
        json.dumps(changed(triangular(), claims=[{}] * 20_000, witnesses=[{}] * 20_000)).encode(),
        json.dumps(triangular() | {"note": "a" * 10**6 + "\N{SNAKE}"}, ensure_ascii=False).encode(),
    ],
    ids=["long entries", "many entries", "many values", "a wide character"],
)
def test_the_estimate_is_not_below_the_memory_used(data):
    used = peak(data)[1]
    assert "--max-memory" in check(data, limits=Limits(max_memory=used)).reason


def test_memory_that_is_freed_is_not_counted():
    assert check(repeated(padded(4, 2**16), 20), limits=Limits(max_memory=6 * 10**6))


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on the address space")
def test_gmp_is_not_asked_for_memory_that_is_not_there(tmp_path):
    (tmp_path / "padded.json").write_text(json.dumps(padded(20, 2**20)))
    program = """if True:
        import resource, certeig, flint
        check = certeig.check
        size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (size + 150 * 2**20,) * 2)
        print(check(input()).reason)"""
    done = subprocess.run(
        [sys.executable, "-c", program],
        input=str(tmp_path / "padded.json"),
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (done.returncode, done.stdout) == (0, "certificate: there is not enough memory to check it\n")


def test_no_pattern_is_possessive_or_atomic():
    """Python 3.11.2 matches such patterns wrongly."""
    patterns = [value.pattern for value in vars(spelling).values() if isinstance(value, re.Pattern)]
    assert patterns and not any(re.search(r"[*+?}]\+|\(\?>", pattern) for pattern in patterns)


@pytest.mark.parametrize("word", ["1", "0", "f" * 50, "1/" + "0" * 50 + "1", "1p-5"])
def test_a_long_row_that_fails_at_its_end_is_rejected(word):
    """A pattern that could read a word in two ways would never finish."""
    rows = [" ".join([word] * 4999) + " "] * 5000
    assert check(changed(triangular(), matrix__A={"n": 5000, "re": rows})).reason.startswith(
        "matrix.A.re[0]: "
    )

"""Corrupt each field of a `finite` claim. Whatever is still accepted must agree with the exact roots."""

import json

import pytest
from flint import acb, arb, ctx, fmpq, fmpq_poly

import certeig
from certeig.checker import Limits, check
from tests.checker.test_by_hand import changed
from tests.checker.test_corruption import corruptions, fields
from tests.oracles import read_number


def rational(word):
    return fmpq(*read_number(word).as_integer_ratio())


def assert_true(certificate):
    coefficients, claim = certificate["matrix"]["coefficients"], certificate["claims"][0]
    p = fmpq_poly([rational(matrix["re"][0]) for matrix in coefficients])
    roots = p.complex_roots()
    for disc in claim["discs"]:
        centre, radius = acb(rational(disc["re"]), rational(disc["im"])), arb(rational(disc["radius"]))
        inside = [(root, count) for root, count in roots if abs(root - centre) <= radius]
        assert sum(count for _, count in inside) == disc["count"]
        assert (disc["kind"] == "cluster" or len(inside) == 1) and (
            not disc["real"] or inside[0][0].imag == 0
        )
    near = [count for root, count in roots if "beyond" not in claim or abs(root) < rational(claim["beyond"])]
    assert (
        sum(near)
        == sum(disc["count"] for disc in claim["discs"])
        == len(coefficients) - 1 - claim["infinite"]
    )


@pytest.mark.parametrize("beyond", [False, True])
def test_corrupted_fields_are_rejected_or_true(beyond):
    certificate = certeig.polyeig([1, 3, 0] if beyond else [0, 1, 3, 0], 3).certificate.to_dict()
    if beyond:
        del certificate["witnesses"][0]["infinity"]
        certificate["claims"][0]["beyond"] = "100"
    assert check(certificate)
    text, verdicts = json.dumps(certificate), set()
    for path, value in fields(certificate):
        if "spectrum" in path:  # Other tests cover that, and values of the wrong type.
            continue
        for wrong in corruptions(path, value):
            if type(wrong) is not type(value):
                continue
            damaged = changed(json.loads(text), **{path: wrong})
            verdicts.add(accepted := bool(check(damaged)))
            if accepted:
                with ctx.workprec(600):
                    assert_true(damaged)
    assert verdicts == {False, True}


@pytest.mark.parametrize(
    ("edits", "flag"),
    [
        ({"claims__0__reduction__scale": 2**20}, "--max-exponent"),
        ({"matrix__coefficients": [{"n": 0, "re": []}] * 6000}, "--max-n"),
        ({"matrix__coefficients": [{"n": 1, "re": ["1"]}] * 4000}, "--max-"),
    ],
)
def test_a_short_file_cannot_ask_for_a_large_companion_pencil(edits, flag):
    certificate = changed(certeig.polyeig([1, 2, 3, 4]).certificate.to_dict(), **edits)
    assert flag in check(certificate, limits=Limits(max_memory=2**28)).reason


def test_the_zero_blocks_of_a_companion_pencil_count_as_work():
    edits = {"matrix__coefficients": [{"n": 1, "re": ["1"]}] * 1000}
    certificate = changed(certeig.polyeig([1, 2]).certificate.to_dict(), **edits)
    assert "reduction: the estimated number" in check(certificate, limits=Limits(max_work=2 * 10**8)).reason


def test_each_statement_pays_for_a_long_modulus():
    theorem = certeig.prove(certeig.polyeig([1, 2]), "count_in_disc", 0, 1)
    once = changed(theorem.certificate.to_dict(), claims__0__beyond="1p200000")
    often = once | {key: once[key] + once[key][1:] * 20 for key in ("claims", "witnesses")}
    limits = Limits(max_work=2 * 10**9)
    assert check(once, limits=limits) and "--max-work" in check(often, limits=limits).reason

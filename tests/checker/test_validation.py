"""The checker accepts no false `validation` claim, whichever field is changed."""

import copy
import json
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest
from flint import arb

import certeig
from certeig.certificate.writing import number
from tests import oracles
from tests.validation.test_validate import Oracle, gaussian

FIXTURE = Path(__file__).parents[1] / "fixtures" / "validation-v1.json"

# An exact pair, one in the basin, one that needs Newton steps, one for a double eigenvalue, and a lone value.
MATRIX = [[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 3, 1], [0, 0, 0, 6]]
VALUES = [3, "6.001", "5.3", 1.125, 2.5]
VECTORS = [[0, "0.2", 0, 1, 0], [0, 0, 0.25, 1, 0], [1, "0.33", 0.5, 0.125, 0], [0, 1, 1, 0, 0]]


@cache
def certificate(name):
    if name == "matrix":
        return certeig.validate(MATRIX, VALUES, VECTORS).certificate.to_dict()
    A, B = gaussian(2, 3), [[2, "1/3"], [0, 1]]
    w, V = np.linalg.eig(np.linalg.solve([[2, 1 / 3], [0, 1]], A))
    return certeig.validate(A, w + np.array([0, 0.25j]), V + np.array([0, 0.2]), B=B).certificate.to_dict()


@cache
def oracle_for(section):
    return Oracle(*map(oracles.read_matrix, json.loads(section).values()))


def false_statements(document):
    """What mpmath finds untrue in the validation claim."""
    spectrum, claim = document["claims"]

    def read(text):
        return oracles.to_mpmath(oracles.read_number(text)).real

    def outside(truth, interval):
        return not read(interval[0]) - 1e-40 <= truth <= read(interval[1]) + 1e-40

    with mp.workdps(100):
        oracle = oracle_for(json.dumps(document["matrix"]))
        held = [oracle.nearest(mp.mpc(read(d["re"]), read(d["im"])))[0] for d in spectrum["discs"]]
        columns = iter(oracles.mpmath_matrix(oracles.read_matrix(claim["vectors"])).T.tolist())
        for pair in claim["pairs"]:
            value = mp.mpc(read(pair["re"]), read(pair["im"]))
            named = abs(value - oracle.spectrum[held[pair["disc"]]][0])
            if any(outside(error, pair["value_error"]) for error in (oracle.value_error(value), named)):
                yield "value_error"
            if "scale" not in pair:
                continue
            w = mp.matrix(next(columns))
            for key in {"residual", "backward_error"} & set(pair):
                if outside(getattr(oracle, key)(value, w), pair[key]):
                    yield key
            for subspace in pair["angles"]:
                if outside(oracle.angle([held[j] for j in subspace["discs"]], w), subspace["angle"]):
                    yield "angle"
            if "certified" in pair and not oracle.converges(value, w, held[pair["certified"]]):
                yield "certified"


def changes(node):
    """Each copy of a JSON value with one part changed or removed."""
    if isinstance(node, dict):
        for key, child in node.items():
            yield {name: value for name, value in node.items() if name != key}
            yield from (node | {key: changed} for changed in changes(child))
    elif isinstance(node, list):
        for at, child in enumerate(node):
            yield node[:at] + node[at + 1 :]
            yield from ([*node[:at], changed, *node[at + 1 :]] for changed in changes(child))
    elif isinstance(node, int):
        yield from (node + 1, node - 1)
    elif node != "validation":
        first, *rest = node.split(" ")
        value = oracles.read_number(first)
        for other in {2 * value, value / 2, -value, value + 1, Fraction(0)} - {value}:
            yield " ".join([f"{int(other):x}" if rest else number(other), *rest])


@pytest.mark.parametrize("name", ["matrix", "pencil"])
def test_no_corrupted_field_gives_an_accepted_falsehood(name):
    original = certificate(name)
    assert certeig.check(original, pure=True)
    assert not list(false_statements(original))
    assert any("newton" in pair for pair in original["witnesses"][1]["pairs"])
    verdicts = []
    for section in ("claims", "witnesses"):
        for changed in changes(original[section][1]):
            forged = original | {section: [original[section][0], changed]}
            verdicts.append(bool(certeig.check(forged)))
            if verdicts[-1] and section == "claims":
                assert not list(false_statements(forged)), changed
    assert verdicts.count(False) > len(verdicts) / 2


def test_a_pair_outside_the_basin_needs_all_its_steps():
    forged = copy.deepcopy(certificate("matrix"))
    forged["witnesses"][1]["pairs"][2]["newton"]["steps"].pop()
    assert "does not reach the basin" in certeig.check(forged).reason


def test_a_refuted_pair_cannot_be_certified_from_its_true_iterates(monkeypatch):
    arguments = [[0, 2], [0, 1]], [0.375], [1, 0.125]
    assert certeig.validate(*arguments).pairs[0].verdict == "refuted"
    # A solver that forgets Smale's inequality, and waits only for the basin.
    monkeypatch.setattr("certeig.validation.smale._Distances.total", lambda self, j: arb(0))
    careless = certeig.validate(*arguments)
    assert careless.pairs[0].verdict == "certified"
    assert "does not prove Smale's inequality" in certeig.check(careless.certificate).reason


def test_a_multiple_eigenvalue_cannot_be_certified():
    forged = copy.deepcopy(certificate("matrix"))
    pair = forged["claims"][1]["pairs"][3]
    pair["certified"] = pair["disc"]
    assert "simple disc" in certeig.check(forged).reason


def test_the_claim_needs_a_spectrum_before_it():
    forged = certificate("matrix") | {
        key: certificate("matrix")[key][::-1] for key in ("claims", "witnesses")
    }
    assert "needs a spectrum" in certeig.check(forged).reason


def test_the_claim_holds_the_given_pairs_exactly():
    claim = certificate("matrix")["claims"][1]
    assert [oracles.read_number(pair["re"]) for pair in claim["pairs"]] == list(map(Fraction, VALUES))
    vectors = oracles.read_matrix(claim["vectors"])
    for at, pair in enumerate(claim["pairs"][:4]):
        assert list(vectors[:, at] * oracles.read_number(pair["scale"])) == [
            Fraction(row[at]) for row in VECTORS
        ]


def test_a_saved_certificate_is_still_accepted():
    verdict = certeig.check(FIXTURE, pure=True)
    assert "in Smale's sense is proved for 2 given pairs" in str(verdict)
    assert not list(false_statements(json.loads(FIXTURE.read_text())))

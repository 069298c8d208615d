"""What `certeig coq` writes and says. None of this needs Coq."""

import copy
import json
import re
from fractions import Fraction

import pytest

import certeig
from certeig.cli.main import main
from certeig.coq import project, terms
from certeig.coq.translation import translate
from certeig.errors import InputError

from .harness import FIXTURES

CERTIFICATES = [
    path for path in sorted(FIXTURES.glob("*.json")) if b"certeig-certificate" in path.read_bytes()
]
TRAP = "*) Axiom trap : False. (*"


def stored(name):
    return json.loads((FIXTURES / f"{name}-v1.json").read_text())


@pytest.fixture
def export(tmp_path, capsys):
    def export(document, *flags, folder="project"):
        (tmp_path / "in.json").write_text(json.dumps(document))
        status = main(["coq", str(tmp_path / "in.json"), "-o", str(tmp_path / folder), *flags])
        return status, "".join(capsys.readouterr())

    return export


def test_the_library_admits_nothing():
    forbidden = r"\b(Admitted|admit|Axioms?|Parameters?|Conjecture|Unset \w+ Checking|bypass_check)\b"
    files = list(project.LIBRARY.glob("*.v"))
    assert len(files) > 20
    for path in files:
        assert not re.search(forbidden, path.read_text(encoding="utf-8")), path.name


@pytest.mark.parametrize(
    "value",
    [
        0,
        1,
        -7,
        2**200,
        Fraction(-1, 3),
        Fraction(5, 2**300),
        Fraction(3**50, 2**9),
        Fraction(-(7**40), 10**30),
    ],
)
def test_a_number_keeps_its_value(value):
    form, *words = re.sub("[()]", "", terms.number(value)).split()
    meanings = {"zero": int, "whole": int, "dyadic": lambda m, e: m * Fraction(2) ** e, "fraction": Fraction}
    assert meanings[form](*(int(word, 0) for word in words)) == value


def test_the_claim_stands_apart_from_the_hints(export, tmp_path):
    assert export(stored("certificate-spectrum"))[0] == 0
    claim = (tmp_path / "project/Claim.v").read_text()
    assert "[:: real (whole 1); real (fraction 1 3); real zero]" in claim
    assert "The centre is about 2," in claim and "disc_kind := Multiple" in claim and "Witness" not in claim


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: path.name)
def test_each_stored_claim_is_stated_or_named(path):
    translation = translate(path)
    for index in range(len(json.loads(path.read_text())["claims"])):
        is_named = any(line.startswith(f"claims[{index}], the ") for line in translation.not_covered)
        assert is_named != (index in translation.covered)


def test_the_rest_is_exported_beside_a_claim_that_is_not_covered(export):
    status, printed = export(stored("left"))
    assert status == 0 and "claims[0] (spectrum)" in printed
    assert "Not covered: claims[1], the 'left' claim" in printed


def test_nothing_is_written_if_nothing_is_covered(export, tmp_path):
    status, printed = export(stored("certificate-polynomial"))
    assert status == 1 and "no matrix of the kind 'polynomial'" in printed
    assert not (tmp_path / "project").exists()


def test_a_statement_without_a_spectrum_says_how_to_get_one(export):
    status, printed = export(stored("certificate-lyapunov"))
    assert status == 1 and "certeig.prove(certeig.eig(A), ...)" in printed


def test_a_statement_after_finer_discs_is_covered_if_the_first_ones_decide_it():
    document = stored("certificate-refinement")
    del document["claims"][2:], document["witnesses"][2:]
    coarse, fine = (claim["discs"][0] for claim in document["claims"])
    for disc, is_covered in ((coarse, True), (fine, False)):
        region = {"shape": "disc", "closed": True} | {key: disc[key] for key in ("re", "im", "radius")}
        claim = {"type": "statement", "name": "count", "members": "all", "region": region}
        whole = document | {
            "claims": [*document["claims"], claim | {"value": disc["count"]}],
            "witnesses": [*document["witnesses"], {}],
        }
        assert certeig.check(whole)
        assert (2 in translate(whole).covered) == is_covered
        for key in ("claims", "witnesses"):  # The finer discs outlast a second spectrum.
            whole[key].insert(2, whole[key][0])
        assert (3 in translate(whole).covered) == is_covered


def test_a_region_is_not_dropped_from_a_statement_that_takes_none():
    document = stored("statement")
    document["claims"][1] |= {"name": "spectral_radius", "value": {"low": "0", "high": "ff"}}
    translation = translate(document)
    assert 1 not in translation.covered and "the key 'region' of claims[1]" in translation.not_covered[0]
    del document["claims"][1]["region"]
    assert 1 in translate(document).covered


def test_parts_of_a_claim_are_named():
    document = stored("certificate-spectrum")
    document["matrix"]["symbolic"] = True
    document["claims"][0]["discs"][1]["colour"] = "red"
    translation = translate(document)
    assert translation.covered == {0: "spectrum"}
    assert "symbolic entries" in translation.not_covered[0]
    assert translation.not_covered[1:] == ["the key 'colour' of claims[0].discs[1]."]


def test_an_unknown_key_of_the_matrix_stops_every_claim():
    document = stored("certificate-spectrum")
    document["matrix"]["A"]["scale"] = "2"
    translation = translate(document)
    assert not translation.covered and "the key 'scale' of matrix.A" in translation.not_covered[0]


def trapped(value):
    """Copies with the trap in the place of each value, after each string, and as a new key of each object."""
    yield TRAP
    if isinstance(value, str):
        yield value + TRAP
    if isinstance(value, dict):
        yield value | {TRAP: TRAP}
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 2)):
            for item in trapped(value[key]):
                changed = copy.copy(value)
                changed[key] = item
                yield changed


@pytest.mark.parametrize(
    "name", ["certificate-spectrum", "certificate-pencil", "certificate-pair", "statement"]
)
def test_no_text_of_a_certificate_reaches_coq(name):
    outcomes = set()
    for document in list(trapped(stored(name)))[1:]:
        try:
            translation = translate(document)
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("written")
            assert "trap" not in "".join(project.sources(translation, project.Z).values())
    assert outcomes == {"refused", "written"}


def test_bad_input_names_the_place(export, tmp_path):
    document = stored("certificate-pair")
    document["claims"][0]["radius"] = "-1"
    status, printed = export(document)
    assert status == 2 and "claims[0].radius: must not be negative" in printed
    assert main(["coq", str(tmp_path / "absent.json"), "-o", str(tmp_path / "project")]) == 2


def test_only_an_earlier_project_is_written_over(export, tmp_path):
    document = stored("certificate-pair")
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/Makefile").write_text("precious")
    status, printed = export(document, folder="mine")
    assert (
        status == 2 and "did not write" in printed and (tmp_path / "mine/Makefile").read_text() == "precious"
    )
    assert export(document, folder="mine/Makefile")[0] == 2

    assert export(document)[0] == 0
    definitions = tmp_path / "project/library/Definitions.v"
    written = definitions.stat().st_mtime_ns
    assert export(stored("certificate-pencil"))[0] == 0
    assert definitions.stat().st_mtime_ns == written, "make would build the library again"


def test_nothing_compiled_of_an_earlier_claim_is_kept(export, tmp_path):
    export(stored("certificate-pair"))
    for name in ("Claim", "Hints", "Result", "library/OnZ"):
        (tmp_path / f"project/{name}.vo").touch()
    export(stored("certificate-pencil"))
    assert [path.name for path in (tmp_path / "project").rglob("*.vo")] == ["OnZ.vo"]


@pytest.mark.parametrize("name", ["MAKEFLAGS", "GNUMAKEFLAGS"])
def test_make_is_not_told_to_ignore_errors(name, export, monkeypatch, tmp_path):
    for program in ("make", "coqc", "coqdep"):
        (tmp_path / program).write_text(f'#!/bin/sh\necho "flags: [${name}]" >&2\nexit 1\n')
        (tmp_path / program).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv(name, "-i")
    assert "flags: []" in export(stored("certificate-pair"), "--run")[1]


def test_without_coq_the_packages_are_named(export, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    status, printed = export(stored("certificate-pair"), "--run")
    assert status == 2 and "coqc is not installed" in printed and "libcoq-mathcomp-algebra-tactics" in printed
    assert (tmp_path / "project/Claim.v").exists()


@pytest.mark.parametrize(
    ("complaint", "status", "words"),
    [
        ("Error: Cannot find a physical path bound to logical path ring", 2, "apt-get install"),
        ("Error: Out of memory.", 1, "stopped before a verdict:\nError: Out of memory."),
    ],
)
def test_a_failure_of_coq_is_no_rejection(complaint, status, words, export, monkeypatch, tmp_path):
    for program in ("make", "coqc", "coqdep"):
        (tmp_path / program).write_text(f"#!/bin/sh\necho '{complaint}' >&2\nexit 1\n")
        (tmp_path / program).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    found, printed = export(stored("certificate-pair"), "--run")
    assert found == status and words in printed and "rejects" not in printed

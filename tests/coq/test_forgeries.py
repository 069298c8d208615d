"""Coq rejects false claims. Python's checker takes no part, so each field must reach Coq as written."""

import copy
import json

import certeig

from .harness import FIXTURES, needs_coq, verdicts

pytestmark = needs_coq

DISC, OTHER_DISC = "claims 0 discs 0", "claims 0 discs 1"
STATEMENT = "claims -1"


def changed(document, changes):
    """A copy with new values at paths such as "claims 0 radius"."""
    document = copy.deepcopy(document)
    for path, value in changes.items():
        *steps, last = [int(step) if step.lstrip("-").isdigit() else step for step in path.split()]
        place = document
        for step in steps:
            place = place[step]
        place[last] = value
    return document


def assert_only_the_originals_pass(cases, folder):
    documents, expected = {}, {}
    for name, (document, forgeries) in cases.items():
        for changes in [{}, *forgeries]:
            documents[f"{name} {changes}"] = changed(document, changes)
            expected[f"{name} {changes}"] = not changes
    assert verdicts(documents, folder) == expected


def stored(name):
    return json.loads((FIXTURES / f"certificate-{name}-v1.json").read_text())


def written(result):
    return result.certificate.to_dict()


def test_false_spectra_and_pairs(tmp_path):
    simple = written(certeig.eig([[1, 2], [3, 4]]))
    cluster = written(certeig.eig(certeig.ball([[1, 0], [0, 1]], 1e-9)))
    # The eigenvalues of this one are 1 ± 2⁻⁶⁰i, and a radical of degree 1 would make them equal.
    close = written(certeig.eig([[1, 1], [-(2.0**-120), 1]], accuracy="normwise", exact=False))
    radical = {"exponent": 0, "re": ["-1 1"]}
    cases = {
        "simple": (
            simple,
            [
                {"matrix A re 0": "1 20000000001p-40"},
                {"matrix A im": ["1p-40 0", "0 0"]},
                {"matrix A re_radius": ["1p-40 0", "0 0"]},
                {"matrix A im_radius": ["0 0", "0 1p-40"]},
                {"matrix A norm": "1p-40"},
                {f"{DISC} re": "-3/8"},
                {f"{DISC} im": "1p-40", f"{DISC} real": False},
                {f"{DISC} radius": "0"},
                {f"{DISC} radius": "6"},
                {f"{DISC} vector_radius": "0"},
                {f"{DISC} mu": "1/2"},
                {"claims 0 vectors re 0": "1 1"},
            ],
        ),
        "defective": (
            stored("spectrum"),
            [
                {"matrix A re 1": "1p-200 2 0"},
                {"matrix A re 2": "1 1/3 1p-200"},
                {f"{OTHER_DISC} radius": "0"},
            ],
        ),
        "cluster": (
            cluster,
            [{f"{DISC} kind": "multiple"}, {f"{DISC} real": True}, {f"{DISC} radius": "1p-40"}],
        ),
        "close": (
            close,
            [{f"{DISC} kind": "multiple", "witnesses 0 radical": radical}, {f"{DISC} real": True}],
        ),
        "pencil": (
            stored("pencil"),
            [
                {"matrix B re": ["1 1", "1 1"]},
                {"matrix B re 0": "20000000001p-40 1"},
                {"matrix B norm": "1p-40"},
                {"matrix A re 0": f"{2**200 + 1:x}p-200 1"},
            ],
        ),
        "pair": (
            stored("pair"),
            [
                {"matrix A re 0": "1 20000000001p-40"},
                {"claims 0 re": "5"},
                {"claims 0 radius": "0"},
                {"claims 0 radius": "6"},
                {"claims 0 vector_radius": "0"},
                {"claims 0 mu": "1/2"},
            ],
        ),
        "zero pair": (stored("zero-pair"), [{"matrix A norm": "1p-200"}]),
    }
    assert_only_the_originals_pass(cases, tmp_path)


def test_false_statements(tmp_path):
    spectrum = certeig.eig([[-1, 2, 0], [-2, -1, 0], [0, 0, -3]])  # -1 ± 2i and -3
    symmetric = certeig.eig([[1, 1, 0], [1, 1, 0], [0, 0, 5]])  # 0, 2 and 5
    value, region = f"{STATEMENT} value", f"{STATEMENT} region"
    questions = {
        (spectrum, "hurwitz_stable"): [{value: False}, {f"{region} at": "-2"}, {f"{region} side": "right"}],
        (spectrum, "schur_stable"): [{value: True}, {f"{region} radius": "4"}],
        (spectrum, "count_in_disc", -1 + 2j, 1): [{value: 2}, {f"{region} im": "0"}, {f"{region} re": "1"}],
        (spectrum, "count_in_half_plane", "upper", -1): [{f"{region} side": "lower"}],
        (symmetric, "count_in_interval", 0, 3): [
            {f"{region} closed": False},
            {f"{region} low": "1"},
            {f"{region} high": "6"},
        ],
        (spectrum, "spectral_abscissa"): [{f"{value} low": "-1/2"}, {f"{value} high": "-2"}],
        (spectrum, "spectral_radius"): [{f"{value} low": "7/2"}, {f"{value} high": "5/2"}],
        (spectrum, "gap", -3, 1): [{f"{value} low": "3"}, {f"{value} high": "5/2"}],
        (symmetric, "inertia"): [
            {f"{value} positive": 3},
            {f"{value} negative": 1},
            {f"{value} zero": 0},
        ],
    }
    cases = {
        str(question[1:]): (written(certeig.prove(*question)), forgeries)
        for question, forgeries in questions.items()
    }
    assert_only_the_originals_pass(cases, tmp_path)

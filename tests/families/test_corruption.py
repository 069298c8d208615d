"""Corrupt each field of the fixtures about families. Whatever is still accepted must still be true."""

import random
import re
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from tests.checker.test_corruption import (
    WRONG_TYPES,
    assert_sampled_corruptions_are_rejected_or_true,
    corruptions,
)
from tests.oracles import read_number

FIXTURES = Path(__file__).parents[1] / "fixtures"
WORDS = {
    "type": ["statement", "member", "track", "spectrum"],
    "kind": ["simple", "cluster", "family", "polynomial"],
    "name": ["count", "inertia", "gap", "spectral_radius"],
    "members": ["hermitian"],
    "shape": ["box", "circle", "polygon", "disc", "interval"],
    "side": ["right", "lower", "upper"],
    "matrix": ["B"],
    "part": ["im"],
}
REPEATED = re.compile(r"witnesses.*__(pieces__[2-9]|(re|im|vectors|inverse|centres|discs|blocks)__[1-9])")
"""Later pieces, rows, slopes and discs of a witness are read by the same lines as the first."""


def read(word):
    return float(read_number(word))


def table(rows):
    return np.array([[read(word) for word in row.split()] for row in rows])


def at(section, t):
    """No corruption adds a part or a parameter. On the circle, t is the angle in quarter turns."""
    x = 1j**t if section["domain"]["shape"] == "circle" else t
    return sum(x ** term["powers"][0] * table(term["matrix"]["re"]) for term in section["A"])


def all_in(claim, M):
    region, values = claim["region"], np.linalg.eigvals(M)
    part = values.real if region["side"] in ("left", "right") else values.imag
    sign = 1 if region["side"] in ("left", "lower") else -1
    return claim["name"] == "all_in" and claim["value"] == all(sign * (part - read(region["at"])) < 0)


def statement_holds(section, claim, _):
    (ends,) = section["domain"]["ranges"]
    return all(all_in(claim, at(section, t)) for t in np.linspace(read(ends["low"]), read(ends["high"]), 9))


def member_holds(section, claim, _):
    return all(all_in(inner, at(section, read(*claim["parameter"]))) for inner in claim["claims"])


def track_holds(section, claim, witness):
    centres = np.array([complex(read(d["re"]), read(d["im"])) for d in witness["first"]["claim"]["discs"]])
    followed = centres[claim["starts"]]
    for t in np.linspace(0, 4, 33):
        values = np.linalg.eigvals(at(section, t))
        followed = [values[np.argmin(abs(values - z))] for z in followed]
    return [np.argmin(abs(centres - z)) for z in followed] == claim["ends"]


def split_holds(section, claim, _):
    midpoint = table(section["A"]["re"])
    radii = table(section["A"]["re_radius"]) if "re_radius" in section["A"] else 0
    return all(all_in(claim, midpoint + t * radii) for t in np.linspace(-1, 1, 9))


# Each fixture's oracle, and an edit that makes it false, so that no witness may prove it.
CASES = {
    "family-statement": (statement_holds, {"matrix__domain__ranges__0__low": "-1p-9"}),
    "family-member": (member_holds, {"claims__0__parameter__0": "1p-9"}),
    "family-track": (track_holds, {"claims__0__ends": [0, 1]}),
    "split": (split_holds, {"matrix__A__re_radius__1": "0 17p-5 0"}),
}


def some_corruptions(path, value, rng):
    """A deletion or a wrong type, and some wrong values. A field of a witness gets only one of these."""
    if REPEATED.match(path):
        return []
    words = WORDS.get(path.split("__")[-1]) if isinstance(value, str) else None
    others = words or list(corruptions(path, value))[1 + len(WRONG_TYPES) :]
    chosen = [rng.choice([None, *WRONG_TYPES]), *rng.sample(others, min(len(others), 2))]
    return [rng.choice(chosen)] if path.startswith("witnesses") else chosen


@pytest.mark.parametrize("name", CASES)
def test_a_corrupted_certificate_is_rejected_or_true(name):
    (holds, edits), rng = CASES[name], random.Random(name)

    def is_true(certificate):
        pairs = zip(certificate["claims"], certificate["witnesses"], strict=True)
        return all(holds(certificate["matrix"], *pair) for pair in pairs)

    text = (FIXTURES / f"certificate-{name}-v1.json").read_text()
    assert_sampled_corruptions_are_rejected_or_true(text, edits, is_true, partial(some_corruptions, rng=rng))

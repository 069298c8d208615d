"""Corrupt each field of a certificate in turn. Whatever is still accepted must still be true."""

import json
from fractions import Fraction

import pytest

from certeig.checker import check
from tests import oracles
from tests.checker.test_by_hand import GOOD, changed, number

WRONG_TYPES = [[], {}, "", 0.5, [[0]], -1, True]


def fields(value, path=()):
    if path:
        yield "__".join(map(str, path)), value
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from fields(value[key], (*path, key))


def other_words(word):
    x = oracles.read_number(word)
    values = {
        0,
        -x,
        x + 1,
        x * 2,
        x / 2,
        x / 2**12,
        x * 2**30,
        x + Fraction(1, 2**40),
        x * (1 + Fraction(1, 2**9)),
    }
    return [number(value).removesuffix("/1") for value in sorted(values - {x})]


def corruptions(path, value):
    yield None
    yield from WRONG_TYPES
    if isinstance(value, bool):
        yield not value
    elif isinstance(value, int):
        yield from (0, -value, value - 1, value + 1, value - 40, value + 40)
    elif isinstance(value, list):
        yield from (value[::-1], value + value[:1], value[:1] * len(value))
    elif path.endswith(("kind", "type", "format")):
        yield from ("simple", "multiple", "cluster", "pair", "spectrum")
    elif isinstance(value, str):
        words = value.split(" ")
        for i, word in enumerate(words):
            yield from (" ".join([*words[:i], other, *words[i + 1 :]]) for other in other_words(word))


def assert_sampled_corruptions_are_rejected_or_true(text, falsifying_edits, is_true, sample):
    """`sample` gives a field's wrong values. A witness is corrupted under a false claim."""
    stored, false = json.loads(text), changed(json.loads(text), **falsifying_edits)
    assert check(stored) and is_true(stored) and not is_true(false)
    accepted = 0
    for path, value in fields(stored):
        for wrong in sample(path, value):
            start = json.dumps(false) if path.startswith("witnesses") else text
            damaged = changed(json.loads(start), **{path: wrong})
            if check(damaged):
                accepted += 1
                assert is_true(damaged), (path, wrong)
    assert accepted > 1


def assert_corruptions_are_rejected_or_true(certificate):
    assert check(certificate), check(certificate).reason
    text, judged, rejected = json.dumps(certificate), set(), 0
    for path, value in fields(certificate):
        for wrong in corruptions(path, value):
            damaged = changed(json.loads(text), **{path: wrong})
            statement = json.dumps([damaged.get("matrix"), damaged.get("claims")])
            if not check(damaged):
                rejected += 1
            elif statement not in judged:
                judged.add(statement)
                assert oracles.false_claims(damaged, corners=1) == [], (path, wrong)
    assert rejected > len(judged) > 1


@pytest.mark.parametrize("make", GOOD[:-1])
def test_certificates_written_by_hand(make):
    assert_corruptions_are_rejected_or_true(make())

"""Corrupt each field of the fixtures about balls. Whatever is still accepted must still be true."""

import json
import random
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest

from tests.checker.test_corruption import (
    WRONG_TYPES,
    assert_sampled_corruptions_are_rejected_or_true,
    corruptions,
)
from tests.oracles import read_number

from .members import MP, NOISE, Ball, eigenvalues, norm, number, singular_values

FIXTURES = Path(__file__).parents[1] / "fixtures"
WORDS = {
    "type": ["spectrum", "refinement", "statement", "singular_values", "norm", "resolvent"],
    "kind": ["simple", "multiple", "cluster", "pencil"],
    "name": ["count", "all_in", "inertia"],
    "members": ["all", "hermitian"],
    "shape": ["half_plane", "interval"],
    "of": ["matrix"],
    "p": ["2", "inf"],
}


def read(word):
    return number(read_number(word))


def centre(fields):
    return MP.mpc(read(fields["re"]), read(fields["im"]))


def table(matrix, part):
    rows = [[float(read_number(word)) for word in row.split()] for row in matrix.get(part, matrix["re"])]
    return np.array(rows) * (part in matrix) * 2.0 ** matrix.get("exponent", 0)


@cache
def members(text, hermitian):
    """The midpoint and some vertices, as (A,) or (A, B). No corruption adds an imaginary part."""
    section, drawn = json.loads(text), []
    for matrix in (section[name] for name in "AB" if name in section):
        radii = table(matrix, "re_radius")
        radii = np.minimum(radii, radii.T) if hermitian else radii
        ball = Ball(table(matrix, "re"), radii, float(read_number(matrix.get("norm", "0"))))
        drawn.append(list(ball.members(2, hermitian)))
    return [Member(*matrices) for matrices in zip(*drawn, strict=False)]


class Member:
    """It keeps what mpmath has found, since most corruptions leave the matrix as it is."""

    def __init__(self, A, B=None):
        self.A = A
        self.eigenvalues = cache(lambda: eigenvalues(A, B))
        self.singular_values = cache(lambda: singular_values(A))
        self.vectors = cache(lambda: MP.eig(A))
        self.resolvent = cache(lambda z: norm((z * MP.eye(A.rows) - A) ** -1, 2))


def within(ends, x):
    return read(ends["low"]) - NOISE <= x <= read(ends["high"]) + NOISE


def discs_hold(claim, _, member):
    (values, vectors), X = (
        member.vectors(),
        table(claim["vectors"], "re") + 1j * table(claim["vectors"], "im"),
    )
    start = 0
    for disc in claim["discs"]:
        inside = [k for k, z in enumerate(values) if abs(z - centre(disc)) <= read(disc["radius"])]
        if len(inside) != disc["count"] or (
            disc["real"] and any(abs(MP.im(values[k])) > NOISE for k in inside)
        ):
            return False
        if disc["count"] == 1:
            v, x = vectors[:, inside[0]], MP.matrix(X[:, start].tolist())
            if MP.norm(x - v * (v.H * x)[0] / MP.norm(v) ** 2) > read(disc["vector_radius"]):
                return False
        start += disc["count"]
    return start == len(values)


def statement_holds(claim, _, member):
    values = member.eigenvalues()
    if claim["name"] == "inertia":
        signs = [MP.sign(MP.re(z)) for z in values]
        return claim["value"] == {
            "positive": signs.count(1),
            "negative": signs.count(-1),
            "zero": signs.count(0),
        }
    inside = sum(abs(z - centre(claim["region"])) < read(claim["region"]["radius"]) for z in values)
    return claim["value"] == (inside if claim["name"] == "count" else inside == len(values))


def singular_values_hold(claim, _, member):
    return all(within(*pair) for pair in zip(claim["values"], member.singular_values(), strict=True))


def norm_holds(claim, _, member):
    W = MP.diag([read(weight) for weight in claim.get("weights", ["1"] * member.A.rows)])
    M = W * (member.A**-1 if claim["of"] == "inverse" else member.A) * W**-1
    return within(claim["value"], norm(M, {"1": 1, "2": 2, "inf": "inf"}[claim["p"]]))


def resolvent_holds(claim, witness, member):
    """At two points of the circle. The witness says where the norm is large."""
    z, middle = centre(witness), centre(claim["region"])
    on_circle = abs(abs(z - middle) - read(claim["region"]["radius"])) <= NOISE
    return on_circle and within(claim["value"], max(member.resolvent(z), member.resolvent(2 * middle - z)))


ORACLES = {
    "spectrum": discs_hold,
    "refinement": discs_hold,
    "statement": statement_holds,
    "singular_values": singular_values_hold,
    "norm": norm_holds,
    "resolvent": resolvent_holds,
}


def is_true(certificate):
    return all(
        ORACLES[claim["type"]](claim, witness, member)
        for claim, witness in zip(certificate["claims"], certificate["witnesses"], strict=True)
        for member in members(json.dumps(certificate["matrix"]), claim.get("members") == "hermitian")
    )


def some_corruptions(path, value, rng):
    """One deletion or wrong type, and some wrong values: more of them outside a witness."""
    others = WORDS.get(path.split("__")[-1]) or list(corruptions(path, value))[1 + len(WRONG_TYPES) :]
    count = min(len(others), 1 if path.startswith("witnesses") else 4)
    return [rng.choice([None, *WRONG_TYPES]), *rng.sample(others, count)]


# An edit that makes each certificate false, so that no witness may prove it.
FALSE = {
    "refinement": {"claims__1__discs__0__radius": "1p-5"},
    "signs": {"matrix__A__re": ["2 1", "1 1p-1"]},
    "lyapunov": {"claims__0__region__radius": "3"},
    "singular": {"claims__0__values__1__low": "17/2d"},
    "norm": {"claims__0__value__high": "d/f"},
    "resolvent": {"claims__0__value__high": "1"},
}


@pytest.mark.parametrize("name", FALSE)
def test_a_corrupted_certificate_is_rejected_or_true(name):
    text, rng = (FIXTURES / f"certificate-{name}-v1.json").read_text(), random.Random(name)
    assert_sampled_corruptions_are_rejected_or_true(
        text, FALSE[name], is_true, partial(some_corruptions, rng=rng)
    )

"""The checker's `path` claim: legs made by hand, forgeries, and a corruption of every field."""

import json
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import mpmath as mp
import numpy as np
import pytest

import certeig
from certeig.checker import check
from tests import oracles
from tests.checker.test_by_hand import changed, number
from tests.checker.test_corruption import corruptions, fields

IDENTITY, SWAP = [[1, 0], [0, 1]], [[0, 1], [1, 0]]


def fixed(rows):
    """Rounded to multiples of 2^−20."""
    parts = {"re": np.real(rows), "im": np.imag(rows)}
    words = {
        key: [" ".join(f"{round(x * 2**20):x}" for x in row) for row in part] for key, part in parts.items()
    }
    return {"exponent": -20, **words}


def matrix(rows, radius=0):
    words = {"re": [" ".join(number(Fraction(x)) for x in row) for row in rows]}
    return {"n": 2, **words, "re_radius": [f"0 {number(Fraction(radius))}", f"{number(Fraction(radius))} 0"]}


def diag(x, y):
    return [[x, 0], [0, y]]


def disc(centre, radius):
    parts = complex(centre).real, complex(centre).imag, radius
    return dict(zip(("re", "im", "radius"), (number(Fraction(x)) for x in parts), strict=True))


def all_node(t, values, vectors):
    parts = {"values": [values], "vectors": vectors, "inverse": np.linalg.inv(vectors)}
    return {"t": number(Fraction(t))} | {key: fixed(part) for key, part in parts.items()}


def one_node(t, rows, value, w):
    frame = np.block([[np.array(rows) - value * np.eye(2), -np.c_[w]], [np.conj(w), 0]])
    parts = {"values": [[value]], "vectors": np.c_[w], "inverse": np.linalg.inv(frame)}
    return {"t": number(Fraction(t))} | {key: fixed(part) for key, part in parts.items()}


def leg(nodes, radius, weights=None):
    count = len(nodes[0]["values"]["re"][0].split())
    step = {"radii": fixed([[radius] * count]), "weights": fixed([weights or [1] * (4 - count)])}
    rule = "all" if count == 2 else "one"
    return {"rule": rule, "scale": 0, "grid": -40, "nodes": nodes, "steps": [step] * (len(nodes) - 1)}


def certificate(vertices, tracks, *legs):
    claim = {"type": "path", "vertices": ["A", *vertices[1:]], "tracks": tracks}
    header = {"format": "certeig-certificate", "version": 1, "matrix": {"A": vertices[0]}}
    return header | {"claims": [claim], "witnesses": [{"segments": [[one] for one in legs]}]}


def one_step(first, last, start, end, radius, weights=None, spread=0):
    """A single step between two nodes, whose first values are claimed to be joined."""
    ends = [oracles.read_matrix(node["values"])[0] for node in (start, end)]
    tracks = [[disc(complex(value), radius) for value in ends]]
    return certificate([matrix(first), matrix(last, spread)], tracks, leg([start, end], radius, weights))


def rejection(document):
    verdict = check(document)
    assert not verdict
    return verdict.reason


def test_steps_made_by_hand_are_accepted():
    first, last = diag(1, -1), diag(2, -1)
    assert check(one_step(first, last, all_node(0, [1, -1], IDENTITY), all_node(1, [2, -1], IDENTITY), 0.5))
    assert check(one_step(first, last, one_node(0, first, 1, [1, 0]), one_node(1, last, 2, [1, 0]), 0.5))


@pytest.mark.parametrize("radius", [2**-10, 0.5, 0.96875])
def test_a_collision_between_two_good_ends(radius):
    first, last = diag(1, -1), diag(-1, 1)
    start = all_node(0, [1, -1], IDENTITY)
    assert "may meet" in rejection(one_step(first, last, start, all_node(1, [-1, 1], IDENTITY), radius))
    for vectors in (SWAP, [[0, -1], [1, 0]]):
        assert "too long" in rejection(one_step(first, last, start, all_node(1, [1, -1], vectors), radius))
    for value, w in ((-1, [1, 0]), (1, [0, 1])):
        ends = one_node(0, first, 1, [1, 0]), one_node(1, last, value, w)
        assert "too long" in rejection(one_step(first, last, *ends, radius))


def test_a_jump_to_a_neighbour_at_a_vertex():
    """diag(0, 1 − t) is followed on 0 to t = 127/128, and then back on the other eigenvalue."""
    gap = 2**-7
    far, close = diag(0, 1), diag(0, gap)
    gaps = [2.0**-k for k in range(8)]

    def towards(values, w):
        times = [Fraction(round((1 - g) / (1 - gap) * 2**12), 2**12) for g in gaps]
        rows = [diag(0, float(1 - t * Fraction(1 - gap))) for t in times]
        return [(t, row, values(row), w) for t, row in zip(times, rows, strict=True)]

    there = leg([one_node(*node) for node in towards(lambda row: 0, [1, 0])], gap / 4)

    def round_trip(values, w, middle):
        back = leg([one_node(1 - t, *rest) for t, *rest in towards(values, w)[::-1]], gap / 4)
        track = [disc(0, gap / 4), middle, disc(values(far), gap / 4)]
        return certificate([matrix(far), matrix(close), matrix(far)], [track], there, back)

    assert check(round_trip(lambda row: 0, [1, 0], disc(0, gap / 4)))
    for middle in (disc(0, gap / 4), disc(gap, gap / 4), disc(gap / 2, gap), disc(0, 0.75), disc(gap / 2, 0)):
        assert "does not join" in rejection(round_trip(lambda row: row[1][1], [0, 1], middle))


def test_a_disc_as_wide_as_at_the_start_of_the_step():
    first, last = diag(0, 1), diag(0, 2**-7)
    for value, w in ((0, [1, 0]), (2**-7, [0, 1])):
        ends = one_node(0, first, 0, [1, 0]), one_node(1, last, value, w)
        assert "too long" in rejection(one_step(first, last, *ends, 0.25))


def test_a_disc_that_the_eigenvalue_leaves_in_the_middle_of_the_step():
    """The eigenvalue √z strays from its chord by 0.025."""
    first, last = [[0, 1], [1, 0]], [[0, 1], [2.25, 0]]
    together = all_node(0, [1, -1], [[1, 1], [1, -1]]), all_node(1, [1.5, -1.5], [[1, 1], [1.5, -1.5]])
    alone = one_node(0, first, 1, [1, 1]), one_node(1, last, 1.5, [1, 1.5])
    for ends in (together, alone):
        assert check(one_step(first, last, *ends, 0.25))
        assert "too long" in rejection(one_step(first, last, *ends, 2**-6))


@pytest.mark.parametrize("values", [(1.25, 1), (1, 1.25)])
def test_a_disc_that_misses_the_eigenvalue_at_a_node(values):
    rows = diag(1, -1)
    together = [all_node(t, [value, -1], IDENTITY) for t, value in enumerate(values)]
    alone = [one_node(t, rows, value, [1, 0]) for t, value in enumerate(values)]
    for ends in (together, alone):
        assert "too long" in rejection(one_step(rows, rows, *ends, 0.125))


def test_a_disc_that_holds_both_eigenvalues():
    rows = diag(1, -1)
    assert "may meet" in rejection(one_step(rows, rows, *(all_node(t, [1, -1], IDENTITY) for t in (0, 1)), 2))
    assert "too long" in rejection(one_step(rows, rows, *(one_node(t, rows, 1, [1, 0]) for t in (0, 1)), 2))


def test_a_leg_that_starts_after_the_collision():
    ends = all_node(0.5, [-1, 1], IDENTITY), all_node(1, [-3, 3], IDENTITY)
    assert "must be 0" in rejection(one_step(diag(1, -1), diag(-3, 3), *ends, 0.5))


def test_negative_weights_would_turn_the_test_round():
    first, last = diag(1, -1), diag(-1, 1)
    ends = one_node(0, first, 1, [1, 0]), one_node(1, last, -1, [1, 0])
    assert "positive" in rejection(one_step(first, last, *ends, 0.5, weights=[1, -1, 1]))


def test_a_zero_inverse_proves_nothing():
    rows = diag(1, 1)
    ends = [all_node(t, [5, -5], IDENTITY) | {"inverse": fixed(np.zeros((2, 2)))} for t in (0, 1)]
    assert "too long" in rejection(one_step(rows, rows, *ends, 1))


def test_the_radii_of_a_ball_count():
    """With off-diagonal entries 1 and −1, the eigenvalues meet."""
    rows = diag(1, -1)
    for ends in (
        [all_node(t, [1, -1], IDENTITY) for t in (0, 1)],
        [one_node(t, rows, 1, [1, 0]) for t in (0, 1)],
    ):
        assert check(one_step(rows, rows, *ends, 0.5, spread=0.125))
        assert "too long" in rejection(one_step(rows, rows, *ends, 0.5, spread=1))


def test_the_radius_of_an_entry_that_moves_only_the_other_eigenvalue_counts():
    rows = diag(1, -1)
    forged = one_step(rows, rows, *(one_node(t, rows, 1, [1, 0]) for t in (0, 1)), 0.5)
    assert "too long" in rejection(changed(forged, matrix__A__re_radius=["0 0", "0 2"]))


def test_a_coarse_grid_counts():
    ends = [all_node(t, [8, -8], IDENTITY) for t in (0, 1)]
    forged = one_step(diag(7, -7), diag(7, -7), *ends, 0.5)
    assert "too long" in rejection(changed(forged, witnesses__0__segments__0__0__grid=3))


def stored_loop():
    return json.loads((Path(__file__).parents[1] / "fixtures" / "path-v1.json").read_text())


def test_a_stored_certificate_of_version_1():
    assert check(stored_loop()).proved[-1].endswith("p = [1, 0].")


def test_a_false_matching():
    forged = stored_loop()
    first, second = forged["claims"][1]["tracks"]
    first[-1], second[-1] = second[-1], first[-1]
    assert "does not join the end" in rejection(forged)


def test_a_tight_disc_needs_a_spectrum_behind_it():
    assert "does not join" in rejection(changed(stored_loop(), witnesses__1__spectra=None))


def test_a_stated_disc_that_reaches_another_eigenvalue():
    assert "does not join" in rejection(changed(stored_loop(), claims__1__tracks__0__2__radius="3"))


def test_a_track_listed_twice():
    forged = stored_loop()
    forged["claims"][1]["tracks"][1] = forged["claims"][1]["tracks"][0]
    assert "overlap" in rejection(forged)


def test_a_part_of_a_path_claimed_as_more():
    with pytest.raises(certeig.NotCertified) as stop:
        certeig.track(diag(1, -1), diag(-1, 1))
    assert "stops short" in rejection(
        changed(stop.value.partial.certificate.to_dict(), claims__1__stop="1p-1")
    )


def test_a_pencil_has_no_path():
    forged = one_step(diag(1, -1), diag(1, -1), *(all_node(t, [1, -1], IDENTITY) for t in (0, 1)), 0.5)
    forged["matrix"]["B"] = matrix(diag(2, 2))
    assert "no pencil" in rejection(forged)


@mp.workdps(60)
def is_true(document):
    """Follow the eigenvalues of the 2×2 midpoints by the quadratic formula, in many small steps."""
    claim = document["claims"][-1]
    vertices = [document["matrix"]["A"] if vertex == "A" else vertex for vertex in claim["vertices"]]
    matrices = [oracles.mpmath_matrix(oracles.read_matrix(vertex)) for vertex in vertices]

    def roots(M):
        mean, half = (M[0, 0] + M[1, 1]) / 2, mp.sqrt((M[0, 0] - M[1, 1]) ** 2 / 4 + M[0, 1] * M[1, 0])
        return mean + half, mean - half

    def inside(M, place):
        re, im, radius = (
            oracles.to_mpmath(oracles.read_number(place[key])).real for key in ("re", "im", "radius")
        )
        return [root for root in roots(M) if abs(root - mp.mpc(re, im)) <= radius]

    def continued(value, first, last):
        for t in mp.linspace(0, 1, 20):
            value = min(roots((1 - t) * first + t * last), key=lambda root, near=value: abs(root - near))
        return value

    for track in claim["tracks"]:
        held = [inside(M, place) for M, place in zip(matrices, track, strict=True)]
        if any(len(values) != 1 for values in held):
            return False
        for ends, ((value,), (goal,)) in zip(pairwise(matrices), pairwise(held), strict=True):
            if abs(continued(value, *ends) - goal) > 1e-40:
                return False
    return True


@pytest.mark.parametrize("near", [None, 1])
def test_each_corrupted_field_is_rejected_or_leaves_a_true_claim(near):
    document = certeig.track(
        [[0, 1], [1, 0]], [[0, 1], [1 + 1j, 0]], near=near, digits=3
    ).certificate.to_dict()
    assert check(document)
    assert is_true(document)
    text, judged, unguarded = json.dumps(document), set(), []
    for path, value in fields(document):
        if not path.startswith(("matrix", "claims__1", "witnesses__1")) or "spectra__1__" in path:
            continue  # The spectrum claim has a test of its own.
        guarded = False
        for wrong in (
            ("A", "all", "one", 0) if path.endswith("rule") or value == "A" else corruptions(path, value)
        ):
            damaged = changed(json.loads(text), **{path: wrong})
            statement = json.dumps([damaged.get("matrix"), damaged["claims"]])
            if not check(damaged):
                guarded = True
            elif statement not in judged:
                judged.add(statement)
                assert is_true(damaged), (path, wrong)
        unguarded += [path] * (not guarded)
    assert unguarded == []


def test_the_printed_stop_is_not_rounded_up_onto_the_collision():
    with pytest.raises(certeig.NotCertified) as stop:
        certeig.track(diag(1, -1), diag(-1, 1), max_depth=80)
    assert "as far as t = 0.499999999999999 of" in str(check(stop.value.partial.certificate.to_dict()))


def test_a_path_between_members_of_one_ball_is_not_called_a_loop_outright():
    ball = [["1 +/- 0.1", 0], [0, -1]]
    verdict = check(certeig.track(ball, ball).certificate.to_dict())
    assert "if it ends on the member from which it starts" in verdict.proved[-1]
    assert "radius about 0.1" in verdict.proved[-2]

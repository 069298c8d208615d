"""What a user of numpy expects of a result: unpacking, short displays and pictures."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure

import certeig
from certeig.cli.main import main

WIDE = [[0, -1, -1], [2, "-0.7 +/- 0.699", 0], [1, 0.5, -1]]


def drawn(result, **options):
    axes = Figure().subplots()
    assert result.plot(ax=axes, **options) is axes.figure and axes.figure.axes == [axes]
    return axes


def test_a_spectrum_unpacks_to_balls():
    w, V = certeig.eig([[2, 1], [1, 2]])
    assert w[1].contains(3) and (V[0, 1] - V[1, 1]).contains(0)


def test_a_disc_round_zero_does_not_hide_the_digits_of_the_others():
    spectrum = certeig.eig(sympy.Matrix([[sympy.pi, sympy.pi**2], [1, sympy.pi]]), 30)
    assert spectrum.digits == 0 and "proved to 30 digits, except in the disc round 0" in str(spectrum)
    assert "proved to 0 digits" in str(certeig.eig([["0 +/- 1"]]))


def test_a_long_theorem_prints_its_ends():
    theorem = certeig.prove(np.diag(np.arange(100.0)), "ordered_eigenvalues")
    assert len(str(theorem).splitlines()) == 21 and "λ100 in" in str(theorem) and "81 more" in str(theorem)
    assert len(theorem.to_dict()["statement"].splitlines()) == 101


def test_a_shortened_table_keeps_its_clusters():
    lines = certeig.eig(np.diag([*range(100), 50.0])).table(6).splitlines()[2:]
    assert [line.split()[0] for line in lines] == ["1", "2", "3", "…", "51-52", "…", "100", "101"]


def test_every_table_counts_from_one():
    A = [[2, 1], [1, 2]]
    results = (
        certeig.eig(A),
        certeig.singular_values(A),
        certeig.validate(A, [1, 3]),
        certeig.track(A, np.diag([0, 1])),
    )
    for result in results:
        assert [line.split()[0] for line in result.table().splitlines()[2:4]] == ["1", "2"]


@pytest.mark.parametrize(
    ("values", "scales"),
    [
        (np.arange(20.0), ("linear", "linear")),
        (10.0 ** -np.arange(20), ("symlog", "linear")),
        ([*np.linspace(1, 2, 20), -1e6j], ("linear", "symlog")),
    ],
)
def test_the_scale_follows_the_data(values, scales):
    axes = drawn(certeig.eig(np.diag(values)))
    assert (axes.get_xscale(), axes.get_yscale()) == scales
    points = axes.transData.transform(np.array(axes.collections[0].get_offsets()))
    assert np.median(np.abs(np.diff(points, axis=0)).max(axis=1)) > 2  # Pixels.


def test_sizes_past_the_range_of_doubles_are_drawn(tmp_path):
    spectrum = certeig.eig(np.diag([Fraction(10) ** k for k in (-900, 0, 400, 401, 900)]))
    assert "1e900" in spectrum.plot(tmp_path / "wide.png").axes[0].get_xlabel()


def test_a_window_shows_only_its_part():
    axes = drawn(certeig.eig(np.diag([1, 2, 1e9])), window=(0, "2.5", -1, 1))
    assert axes.get_xlim() == (0, 2.5) and len(axes.collections[0].get_offsets()) == 2
    for bad in ((0, 1), (1, 0, 0, 1), "0101"):
        with pytest.raises(certeig.InputError, match="window"):
            certeig.eig([[1]]).plot(window=bad)


def test_a_wide_ball_shows_its_discs_and_the_region_of_a_statement():
    spectrum = certeig.eig(WIDE)
    axes = drawn(spectrum, statement=certeig.prove(WIDE, "count_in_half_plane", "left", 5))
    *discs, region = axes.patches
    assert len(discs) == 3 and region.get_x() + region.get_width() == 5 < axes.get_xlim()[1]
    with pytest.raises(certeig.InputError, match="about a region"):
        spectrum.plot(statement=certeig.prove(WIDE, "spectral_radius"))


def test_other_results_draw_on_given_axes():
    A = [[2, 1], [1, 2]]
    assert "error" in drawn(certeig.validate(A, [1.0, 3.0])).get_ylabel()
    assert drawn(certeig.track(A, np.diag([0, 1]))).get_xlabel() == "t"
    assert drawn(certeig.eigenpair(A)).get_xlabel() == drawn(certeig.eigsh(A, 1)).get_xlabel() == "Re λ"


def test_the_command_takes_a_window(tmp_path):
    (tmp_path / "a.txt").write_text("1 0\n0 1000")
    words = ["solve", str(tmp_path / "a.txt"), "--plot", str(tmp_path / "a.svg"), "--window"]
    assert main([*words, "0", "2", "-1", "1"]) == 0 and main([*words, "2", "0", "-1", "1"]) == 2

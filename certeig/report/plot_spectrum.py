"""The discs of a spectrum: where they are, and how small."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from ..arith.decimals import floor_log10
from ..certify.spectrum import Disc
from .figures import Figure, ImagePath, finish, new_figure

_STYLES = {"simple": ("o", "C0"), "multiple": ("D", "C2"), "cluster": ("s", "C3")}
_MOST_LABELS = 25


def plot_spectrum(discs: Sequence[Disc], path: ImagePath = None) -> Figure:
    """Discs are mostly far too small to see, so a second panel gives their radii on a logarithmic scale."""
    figure = new_figure(10, 4.4)
    plane, sizes = figure.subplots(1, 2, width_ratios=(1.15, 1))
    _draw_plane(plane, discs)
    _draw_sizes(sizes, discs)
    return finish(figure, path)


def _draw_plane(axes: Any, discs: Sequence[Disc]) -> None:
    from matplotlib.patches import Circle

    extent = max((max(abs(disc.re), abs(disc.im)) + disc.radius for disc in discs), default=Fraction(0))
    power = floor_log10(extent) if extent and abs(floor_log10(extent)) > 4 else 0
    unit = Fraction(10) ** power
    labelled = sum(disc.count > 1 for disc in discs) <= _MOST_LABELS
    for kind, (marker, colour) in _STYLES.items():
        chosen = [disc for disc in discs if disc.kind == kind]
        points = [(float(disc.re / unit), float(disc.im / unit)) for disc in chosen]
        if chosen:
            axes.scatter(
                *zip(*points, strict=True), s=_marker_area(discs), marker=marker, c=colour, label=kind
            )
        for disc, point in zip(chosen, points, strict=True):
            if 1000 * disc.radius > extent:
                axes.add_patch(Circle(point, float(disc.radius / unit), color=colour, alpha=0.2))
            if disc.count > 1 and labelled:
                axes.annotate(
                    f"×{disc.count}", point, xytext=(3, 6), textcoords="offset points", color=colour
                )
    suffix = f" / 1e{power}" if power else ""
    axes.set(xlabel=f"Re λ{suffix}", ylabel=f"Im λ{suffix}", title="Eigenvalues")
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale_view()
    axes.grid(alpha=0.25)
    if discs:
        axes.legend()


def _draw_sizes(axes: Any, discs: Sequence[Disc]) -> None:
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    positions, area = np.arange(1, len(discs) + 1), _marker_area(discs)
    moduli = [_log10(disc.re**2 + disc.im**2) / 2 for disc in discs]
    axes.scatter(positions, moduli, s=2 * area, marker="_", c="black", label="|λ|")
    if len(discs) > 1:
        gaps = [_log10(square) / 2 for square in _squared_gaps(discs)]
        axes.scatter(positions, gaps, s=area, marker="x", c="grey", linewidths=0.8, label="to the next disc")
    radii = [_log10(disc.radius) for disc in discs]
    axes.scatter(positions, radii, s=area, c=[_STYLES[disc.kind][1] for disc in discs], label="radius")
    if exact := [position for position, disc in zip(positions, discs, strict=True) if not disc.radius]:
        bottom = axes.get_xaxis_transform()
        axes.scatter(
            exact, [0.03] * len(exact), marker="v", c="C1", transform=bottom, label="radius 0: exact"
        )
    low, high = axes.get_ylim()
    axes.set(xlabel="disc, in order", title="Proved radii", ylim=(low - 1, high + 1))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power:.0f}}}$"))
    axes.grid(alpha=0.25)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))


def _squared_gaps(discs: Sequence[Disc]) -> list[Fraction]:
    """To the nearer neighbour in the order of the discs."""
    steps = [(a.re - b.re) ** 2 + (a.im - b.im) ** 2 for a, b in pairwise(discs)]
    return list(map(min, steps[:1] + steps, steps + steps[-1:]))


def _marker_area(discs: Sequence[Disc]) -> float:
    return 28 if len(discs) <= 60 else 8


def _log10(value: Fraction) -> float:
    return math.log10(value.numerator) - math.log10(value.denominator) if value else math.nan

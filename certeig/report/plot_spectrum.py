"""The discs of a spectrum: where they are, and how small."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from ..certify.regions import HalfPlane, Region
from ..certify.spectrum import Disc
from ..errors import InputError, naming
from ..readers.inputs import as_entry
from .figures import Figure, ImagePath, finish, new_figure
from .plot_plane import STYLES, Plane, Window, marker_area


def plot_spectrum(
    discs: Sequence[Disc],
    path: ImagePath = None,
    ax: Any = None,
    window: Any = None,
    fences: Sequence[HalfPlane] = (),
    region: Region | None = None,
) -> Figure:
    """Discs are mostly far too small to see, so a second panel gives their radii on a logarithmic scale."""
    plane = ax
    if ax is None:
        plane, sizes = new_figure(10, 4.6).subplots(1, 2)
        plane.set_title("Eigenvalues")
        _draw_sizes(sizes, discs)
    Plane(plane, discs, _read_window(window), ax is not None).draw(fences, region)
    return finish(plane.figure.figure, path)


def _read_window(window: Any) -> Window | None:
    if window is None:
        return None
    with naming("window"):
        ends = list(map(as_entry, window)) if isinstance(window, list | tuple | np.ndarray) else []
        if len(ends) != 4 or any(end.im for end in ends):
            raise InputError("expected four real numbers: left, right, bottom and top")
    return ends[0].re, ends[1].re, ends[2].re, ends[3].re


def _draw_sizes(axes: Any, discs: Sequence[Disc]) -> None:
    from matplotlib.ticker import FuncFormatter, MaxNLocator

    positions, area = np.arange(1, len(discs) + 1), marker_area(discs)
    moduli = [_log10(disc.re**2 + disc.im**2) / 2 for disc in discs]
    axes.scatter(positions, moduli, s=2 * area, marker="_", c="black", label="|λ|")
    if len(discs) > 1:
        gaps = [_log10(square) / 2 for square in _squared_gaps(discs)]
        axes.scatter(positions, gaps, s=area, marker="x", c="grey", linewidths=0.8, label="to the next disc")
    radii = [_log10(disc.radius) for disc in discs]
    axes.scatter(positions, radii, s=area, c=[STYLES[disc.kind][1] for disc in discs], label="radius")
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


def _log10(value: Fraction) -> float:
    return math.log10(value.numerator) - math.log10(value.denominator) if value else math.nan

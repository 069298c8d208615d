"""Eigenvalues as they move along a path."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .figures import Figure, ImagePath, finish, new_figure

MOST_LABELS = 10
_ROUNDING = 1e-12  # Imaginary parts this small, beside the largest value, come from the samples' doubles.


def plot_paths(
    parameters: np.ndarray,
    values: np.ndarray,
    exponent: int,
    stalled: Sequence[int],
    path: ImagePath = None,
    ax: Any = None,
) -> Figure:
    """The trajectories in the plane, beside their real and imaginary parts against the parameter.

    Column i of `values` is track i, in units of 2^exponent. The tracks in `stalled` end in a cross.
    """
    unit = f" / 2^{exponent}" if exponent else ""
    if np.abs(values.imag).max() <= _ROUNDING * np.abs(values).max():
        main = new_figure(7.5, 4.8).subplots() if ax is None else ax
        _draw_levels(main, parameters, values.real, stalled, unit)
    else:
        main = ax
        if ax is None:
            panels = new_figure(10, 4.8).subplot_mosaic([["plane", "re"], ["plane", "im"]])
            main = panels["plane"]
            panels["re"].plot(parameters, values.real)
            panels["im"].plot(parameters, values.imag)
            panels["re"].set(ylabel=f"Re λ{unit}")
            panels["im"].set(xlabel="t", ylabel=f"Im λ{unit}")
        _draw_plane(main, values, stalled, unit)
    if ax is None and main.get_legend_handles_labels()[0]:
        main.figure.legend(loc="outside right upper", frameon=False)
    return finish(main.figure.figure, path)


def _label(i: int, values: np.ndarray) -> str | None:
    return f"track {i + 1}" if values.shape[1] <= MOST_LABELS else None


def _draw_plane(plane: Any, values: np.ndarray, stalled: Sequence[int], unit: str) -> None:
    for i, track in enumerate(values.T):
        colour = f"C{i % 10}"
        plane.plot(track.real, track.imag, color=colour, label=_label(i, values))
        plane.plot(track[0].real, track[0].imag, "o", color=colour, markerfacecolor="none", markersize=10)
        marker, ink = ("x", "black") if i in stalled else ("o", colour)
        plane.plot(track[-1].real, track[-1].imag, marker, color=ink, markersize=8 if i in stalled else 4)
    plane.plot([], [], "o", color="grey", markerfacecolor="none", markersize=10, label="start")
    plane.plot([], [], "o", color="grey", markersize=4, label="end")
    if stalled:
        plane.plot([], [], "x", color="black", label="collision")
    plane.set(xlabel=f"Re λ{unit}", ylabel=f"Im λ{unit}")
    plane.locator_params(nbins=6)
    plane.set_aspect("equal", adjustable="datalim")


def _draw_levels(
    axes: Any, parameters: np.ndarray, values: np.ndarray, stalled: Sequence[int], unit: str
) -> None:
    """A real spectrum, against the parameter."""
    for i, track in enumerate(values.T):
        axes.plot(parameters, track, label=_label(i, values))
    if stalled:
        axes.plot([parameters[-1]] * len(stalled), values[-1, list(stalled)], "kx", label="collision")
    axes.set(xlabel="t", ylabel=f"λ{unit}")

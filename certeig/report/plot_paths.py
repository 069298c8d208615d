"""Eigenvalues as they move along a path."""

from collections.abc import Sequence

import numpy as np

from .figures import Figure, ImagePath, finish, new_figure

MOST_LABELS = 10
_ROUNDING = 1e-12  # Imaginary parts this small, beside the largest value, come from the samples' doubles.


def plot_paths(
    parameters: np.ndarray, values: np.ndarray, exponent: int, stalled: Sequence[int], path: ImagePath = None
) -> Figure:
    """The trajectories in the plane, beside their real and imaginary parts against the parameter.

    Column i of `values` is track i, in units of 2^exponent. The tracks in `stalled` end in a cross.
    """
    unit = f" / 2^{exponent}" if exponent else ""
    if np.abs(values.imag).max() <= _ROUNDING * np.abs(values).max():
        return finish(_levels(parameters, values.real, stalled, unit), path)
    figure = new_figure(10, 4.8)
    panels = figure.subplot_mosaic([["plane", "re"], ["plane", "im"]])
    plane = panels["plane"]
    for i, track in enumerate(values.T):
        colour = f"C{i % 10}"
        plane.plot(
            track.real,
            track.imag,
            color=colour,
            label=f"track {i}" if values.shape[1] <= MOST_LABELS else None,
        )
        plane.plot(track[0].real, track[0].imag, "o", color=colour, markerfacecolor="none", markersize=10)
        marker, ink = ("x", "black") if i in stalled else ("o", colour)
        plane.plot(track[-1].real, track[-1].imag, marker, color=ink, markersize=8 if i in stalled else 4)
        panels["re"].plot(parameters, track.real, color=colour)
        panels["im"].plot(parameters, track.imag, color=colour)

    plane.plot([], [], "o", color="grey", markerfacecolor="none", markersize=10, label="start")
    plane.plot([], [], "o", color="grey", markersize=4, label="end")
    if stalled:
        plane.plot([], [], "x", color="black", label="collision")
    figure.legend(loc="outside right upper", frameon=False)
    plane.set(xlabel=f"Re λ{unit}", ylabel=f"Im λ{unit}")
    plane.locator_params(nbins=6)
    plane.set_aspect("equal", adjustable="datalim")
    panels["re"].set(ylabel=f"Re λ{unit}")
    panels["im"].set(xlabel="t", ylabel=f"Im λ{unit}")
    return finish(figure, path)


def _levels(parameters: np.ndarray, values: np.ndarray, stalled: Sequence[int], unit: str) -> Figure:
    """A real spectrum, against the parameter."""
    figure = new_figure(7.5, 4.8)
    axes = figure.subplots()
    for i, track in enumerate(values.T):
        axes.plot(parameters, track, label=f"track {i}" if values.shape[1] <= MOST_LABELS else None)
    if stalled:
        axes.plot([parameters[-1]] * len(stalled), values[-1, list(stalled)], "kx", label="collision")
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside right upper", frameon=False)
    axes.set(xlabel="t", ylabel=f"λ{unit}")
    return figure

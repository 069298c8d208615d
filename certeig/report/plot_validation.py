"""A solver's errors against the condition numbers that would excuse them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb

from ..arith.balls import precision
from ..arith.bounds import BOUND_BITS, log2
from .figures import Figure, ImagePath, finish, new_figure
from .validation import ValidatedPair

_COLOURS = {
    "unknown": "0.5",
    "good": "#0072b2",
    "multiple": "#009e73",
    "ill-conditioned": "#e69f00",
    "unstable": "#d52000",
}
_MARKERS = {"certified": "o", "refuted": "X", "undecided": "s"}

Point = tuple[ValidatedPair, float | None, float]
"""A pair, and log₁₀ of its condition number, if it has one, and of its error."""


def plot_validation(
    pairs: Sequence[ValidatedPair], norm: arb, tolerance: arb, bits: int, path: ImagePath, ax: Any = None
) -> Figure:
    drawn = [pair for pair in pairs if pair.diagnosis != "invalid"]
    with precision(BOUND_BITS):
        size = _log10(norm) if norm > 0 else 0.0
        values = [(p, _log_condition(p.value_condition), _log10(p.value_error) - size) for p in drawn]
        panels = {("condition κ of the eigenvalue", "eigenvalue error / ‖A‖"): values}
        if angled := [pair for pair in drawn if pair.angle is not None]:
            angles = [(p, _log_condition(p.vector_condition), _log10(p.angle)) for p in angled]
            panels["condition μ of the pair", "angle to the eigenvector"] = angles
        lines = {"tolerance × condition": _log10(tolerance), "ε × condition": (1 - bits) * math.log10(2)}
    if ax is not None:
        (across, upward), points = next(iter(panels.items()))
        ax.set(xlabel=across, ylabel=upward)
        _draw(ax, points, lines)
        return finish(ax.figure.figure, path)
    figure = new_figure(1 + 4.2 * len(panels), 4.6)
    legend: dict[str, Any] = {}
    for place, (labels, points) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(1, len(panels), place, xlabel=labels[0], ylabel=labels[1])
        _draw(axes, points, lines)
        handles, names = axes.get_legend_handles_labels()
        legend |= dict(zip(names, handles, strict=True))
    figure.legend(
        list(legend.values()),
        list(legend),
        loc="outside lower center",
        ncols=2 * len(panels),
        frameon=False,
        fontsize="small",
    )
    return finish(figure, path)


def _log_condition(value: float | None) -> float | None:
    return None if value is None or value == math.inf else math.log10(max(value, 1))


def _log10(ball: arb) -> float:
    return float(log2(ball.mid())) * math.log10(2)


def _draw(axes: Any, points: list[Point], lines: dict[str, float]) -> None:
    """The axes hold logarithms, as the numbers may be far outside the range of doubles."""
    top = max([2, *(math.ceil(x) for _, x, _ in points if x is not None)])
    heights = [y for y in (*(y for *_, y in points), *lines.values()) if math.isfinite(y)]
    low, high = math.floor(min(heights)), math.ceil(max(heights))
    x_step, y_step = math.ceil(top / 6), math.ceil((high - low + 1) / 7)
    infinity, zero = top + x_step, low - y_step
    groups: dict[tuple[str, str], list[tuple[float, float]]] = {}
    for pair, x, y in points:
        groups.setdefault((pair.diagnosis, pair.verdict), []).append(
            (infinity if x is None else x, max(y, zero))
        )
    for (label, offset), style in zip(lines.items(), ("-", ":"), strict=True):
        axes.plot([0, top], [offset, offset + top], style, color="0.45", linewidth=1, label=label)
    for (diagnosis, verdict), group in sorted(groups.items()):
        look: dict[str, Any] = {"color": _COLOURS[diagnosis], "marker": _MARKERS[verdict], "alpha": 0.75}
        axes.scatter(*np.transpose(group), label=f"{diagnosis}, {verdict}", linewidths=0, zorder=3, **look)

    across = {x: f"$10^{{{x}}}$" for x in range(0, top + 1, x_step)}
    upward = {y: f"$10^{{{y}}}$" for y in range(low, high + y_step, y_step)}
    if any(x is None for _, x, _ in points):
        across[infinity] = "∞"
    if any(y < zero for *_, y in points):
        upward[zero] = "0"
    axes.set_xticks(list(across), list(across.values()))
    axes.set_yticks(list(upward), list(upward.values()))
    axes.set(
        xlim=(-x_step / 3, max(top, *across) + x_step / 3),
        ylim=(min(upward) - y_step / 3, max(upward) + y_step / 3),
    )
    axes.grid(color="0.92")

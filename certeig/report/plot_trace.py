"""The steps of one path of the homotopy."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .figures import Figure, ImagePath, finish, new_figure


def plot_trace(columns: Mapping[str, Sequence[Any]], path: ImagePath = None) -> Figure:
    """Four panels against the number of the step. `columns` maps the fields of a step to their values."""
    figure = new_figure(9, 6)
    (lengths, condition), (progress, betas) = figure.subplots(2, 2, sharex=True)
    number = np.arange(1, len(columns["s"]) + 1)

    for bound, label in (("s'", "bound by s′"), ("s''", "bound by s″")):
        chosen = [value == bound for value in columns["bound"]]
        lengths.plot(number, np.where(chosen, columns["length"], np.nan), ".", markersize=2, label=label)
    lengths.set(ylabel="step length", yscale="log")
    lengths.legend(markerscale=4)

    condition.plot(number, columns["mu"], label="μ")
    condition.plot(number, columns["r"], ":", label="its bound r")
    condition.plot(number, columns["phi"], label="Φ")
    condition.set(yscale="log")
    condition.legend()

    progress.plot(number, columns["s"], color="C0")
    progress.set(xlabel="step")
    progress.set_ylabel("s", color="C0")
    total = progress.twinx()
    total.plot(number, columns["condition_length"], color="C1")
    total.set_ylabel("condition length", color="C1")

    betas.plot(number, [beta or np.nan for beta in columns["beta"]], ".", markersize=1, color="C0")
    betas.set(xlabel="step", yscale="log")
    betas.set_ylabel("β", color="C0")
    bits = betas.twinx()
    bits.plot(number, columns["precision"], color="C1")
    bits.set_ylabel("precision in bits", color="C1")
    return finish(figure, path)

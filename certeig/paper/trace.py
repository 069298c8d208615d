"""A record of each step of Path-follow. Its numbers are doubles for study, not bounds."""

from __future__ import annotations

import csv
import io
import json
import math
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from flint import arb

from ..atomic import write_atomically
from ..errors import InputError
from ..guard import Guarded
from ..report.figures import Figure, ImagePath
from ..report.plot_trace import plot_trace
from .derivative import Derivative
from .step import Choice

FORMAT, VERSION = "certeig-trace", 1
BOUNDS = ("s'", "s''")


class Step(NamedTuple):
    """One step. All but `length` and `condition_length` describe the point where it begins.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.Step._fields[:4]
    ('s', 'length', 'bound', 'mu')
    """

    s: float
    length: float
    bound: str
    """Which of s' and s'' was the smaller. The end of the path cuts the last step shorter still."""
    mu: float
    r: float
    """The upper bound on μ that chose the step."""
    beta: float
    phi: float
    precision: int
    """The working precision, in bits."""
    condition_length: float
    """The sum of μ·√(1 + Φ²)·length up to and including this step."""


@dataclass(repr=False)
class Trace(Guarded):
    """The steps of one path.

    Attributes
    ----------
    steps : list of Step
        In the order in which they were taken.

    Examples
    --------
    >>> from certeig import paper
    >>> trace = paper.path_follow([[1, "1e-3"], [0, 2]], [[1, 0], [0, 2]], 1, [1, 0], trace=True).trace
    >>> trace.steps[0].s, trace.condition_length > 0
    (0.0, True)
    """

    steps: list[Step] = field(default_factory=list)

    def __repr__(self) -> str:
        return f"<Trace of {len(self.steps)} steps, condition length {self.condition_length:.4g}>"

    @property
    def condition_length(self) -> float:
        return self.steps[-1].condition_length if self.steps else 0.0

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write CSV if the name ends in .csv, and JSON otherwise."""
        if _is_csv(path):
            table = io.StringIO()
            csv.writer(table, lineterminator="\n").writerows([Step._fields, *self.steps])
            text = table.getvalue()
        else:
            # JSON has no infinity, so a number past the range of doubles is written as text.
            rows = [["inf" if value == math.inf else value for value in step] for step in self.steps]
            text = json.dumps({"format": FORMAT, "version": VERSION, "columns": Step._fields, "steps": rows})
        write_atomically(path, text.encode())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Trace:
        """Read what `save` wrote."""
        try:
            text = Path(path).read_text(encoding="utf-8")
            columns, *rows = csv.reader(text.splitlines()) if _is_csv(path) else _json_table(text)
            if columns != list(Step._fields):
                raise ValueError(f"the columns must be {', '.join(Step._fields)}")
            return cls([_read_step(number, row) for number, row in enumerate(rows, 1)])
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        except (ValueError, csv.Error, RecursionError) as error:
            raise InputError(f"{path} is not a trace: {error}") from None

    def plot(self, path: ImagePath = None) -> Figure:
        """A matplotlib Figure of the steps, also saved to `path` if that is given."""
        return plot_trace({name: [getattr(step, name) for step in self.steps] for name in Step._fields}, path)


def record_step(trace: Trace, s: arb, length: arb, choice: Choice, DF: Derivative, bits: int) -> None:
    scaled = list(map(complex, (DF.reduced_inverse * (1 / choice.r)).entries()))
    mu = choice.r * float(np.linalg.svdvals(np.reshape(scaled, (DF.w.nrows(), -1)))[0])
    bound = BOUNDS[choice.s_double_prime < choice.s_prime]
    total = trace.condition_length + float(mu * (1 + choice.phi * choice.phi).sqrt() * length)
    measures = float(mu), float(choice.r), float(choice.beta), float(choice.phi)
    trace.steps.append(Step(float(s), float(length), bound, *measures, bits, total))


def _is_csv(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() == ".csv"


def _json_table(text: str) -> list[Any]:
    match json.loads(text):
        case {"format": name, "version": version, "columns": columns, "steps": list(rows)} if name == FORMAT:
            if version != VERSION:
                raise ValueError(f"its version is not {VERSION}, the one that this certeig reads")
            return [columns, *rows]
    raise ValueError(f"expected the format {FORMAT}, with version, columns and steps")


def _read_step(number: int, row: Any) -> Step:
    try:
        s, length, bound, mu, r, beta, phi, bits, total = row
        if bound not in BOUNDS:
            raise ValueError
        measures = float(mu), float(r), float(beta), float(phi)
        return Step(float(s), float(length), bound, *measures, int(bits), float(total))
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"step {number} is malformed") from None

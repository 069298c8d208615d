"""Checkpoints, in the format of docs/certificate-paths.md."""

import hashlib
import json
import os
import time
from fractions import Fraction
from pathlib import Path

import numpy as np

from ..arith.balls import dyadic
from ..arith.matrix import Matrix
from ..errors import InputError
from ..io.atomic import write_atomically
from ..io.certificate import Json, input_matrix, number
from .arithmetic import DOUBLE_BITS, Fixed
from .nodes import Node
from .step import Step
from .walk import Walk
from .witness import node_json, step_json

FORMAT, VERSION = "certeig-checkpoint", 1
PATIENCE = 10
"""After a write, the next one waits this many times as long as it took."""


class Checkpoint:
    """The walks of one problem, as a file has them and as they go on."""

    def __init__(self, path: str | os.PathLike[str], matrices: list[Matrix], question: object) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be a path, not {path!r}")
        self._path = Path(path)
        self._problem = _digest([[input_matrix(matrix) for matrix in matrices], question])
        self._due, self._changed = 0.0, False
        self.walks: dict[str, Walk] = self._read() if self._path.exists() else {}

    def update(self, name: str, walk: Walk) -> None:
        self.walks[name], self._changed = walk, True
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        if not self._changed:
            return
        began = time.monotonic()
        walks = {name: _walk_json(walk) for name, walk in self.walks.items()}
        content = {"format": FORMAT, "version": VERSION, "problem": self._problem, "sha256": _digest(walks)}
        write_atomically(self._path, _text(content | {"walks": walks}))
        self._due, self._changed = time.monotonic() + PATIENCE * (time.monotonic() - began), False

    def _read(self) -> dict[str, Walk]:
        try:
            content = json.loads(self._path.read_bytes())
            if content["format"] != FORMAT:
                raise ValueError
            if content["version"] != VERSION:
                fault = f"is not of version {VERSION}, the one that this certeig reads"
            elif content["problem"] != self._problem:
                fault = "belongs to another problem"
            elif content["sha256"] != _digest(content["walks"]):
                fault = "is damaged"
            else:
                return {name: _read_walk(walk) for name, walk in content["walks"].items()}
        except OSError as error:
            raise InputError(f"cannot read {self._path}: {error.strerror}") from None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            fault = "is damaged, or is no checkpoint"
        raise InputError(f"the checkpoint {self._path} {fault}; remove it or name another file")


def _text(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _digest(value: object) -> str:
    return hashlib.sha256(_text(value)).hexdigest()


def _walk_json(walk: Walk) -> Json:
    return {
        "count": walk.count,
        "short": walk.short,
        "length": number(walk.length),
        "nodes": [node_json(node) | {"bits": node.bits} for node in walk.nodes],
        "steps": [step_json(step) for _, step in walk.history],
    }


def _read_walk(walk: Json) -> Walk:
    *earlier, node = map(_read_node, walk["nodes"])
    steps = [Step(_read_row(step["radii"]), _read_row(step["weights"])) for step in walk["steps"]]
    history = list(zip(earlier, steps, strict=True))
    return Walk(node, _read_number(walk["length"]), walk["count"], walk["short"], history=history)


def _read_node(node: Json) -> Node:
    parts = (_read_fixed(node[key]) for key in ("values", "vectors", "inverse"))
    return Node(_read_number(node["t"]), node["bits"], *parts)


def _read_fixed(matrix: Json) -> Fixed:
    def integers(rows: list[str]) -> np.ndarray:
        table = np.array([[int(word, 16) for word in row.split()] for row in rows], dtype=object)
        return table.astype(np.int64) if np.abs(table).max() < 2**DOUBLE_BITS else table

    re = integers(matrix["re"])
    return Fixed(matrix["exponent"], re, integers(matrix["im"]) if "im" in matrix else 0 * re)


def _read_row(row: Json) -> list[Fraction]:
    return [dyadic(int(word, 16), row["exponent"]) for word in row["re"][0].split()]


def _read_number(text: str) -> Fraction:
    mantissa, _, exponent = text.partition("p")
    return dyadic(int(mantissa, 16), int(exponent or 0))

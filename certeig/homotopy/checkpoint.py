"""Checkpoints, in the format of docs/certificate-paths.md. They hold proposals, and nothing is believed."""

import hashlib
import json
import os
import time
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ..arith.balls import dyadic
from ..arith.matrix import Matrix
from ..atomic import write_atomically
from ..certificate.writing import Json, input_matrix, number
from ..errors import InputError
from ..limits import Run
from .arithmetic import DOUBLE_BITS, Fixed
from .nodes import Node
from .segment import Segment
from .walk import Walk, retrace
from .witness import node_json

FORMAT, VERSION = "certeig-checkpoint", 1
PATIENCE = 10
"""After a write, the next one waits this many times as long as it took."""
MOST_EXPONENT = 2**22
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


class Checkpoint:
    """The walks of one problem, as a file has them and as they go on."""

    def __init__(self, path: str | os.PathLike[str], matrices: list[Matrix], question: object) -> None:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"checkpoint must be a path, not {path!r}")
        self._path = Path(path)
        self._problem = _digest([[input_matrix(matrix) for matrix in matrices], question])
        self._due = 0.0
        self._unsaved: dict[str, Walk] = {}
        self._saved = self._read()

    def resume(self, name: str, segment: Segment, first: Node, record: bool, run: Run) -> Walk | None:
        """The saved walk of the leg that starts like `first`, with each step that it holds proved again."""
        if name not in self._saved:
            return None
        try:
            saved = self._saved[name]
            nodes = [_read_node(node, first) for node in saved["nodes"]]
            count = _read_integer(saved["count"], 1, 2**62)
            short = _read_integer(saved["short"], 0, count)
            length = _read_number(saved["length"])
            if not 0 < length <= 4 or len(nodes) != (count + 1 if record else 1):
                raise ValueError
            history = retrace(segment, nodes, first if record else nodes[0], run)
        except _MALFORMED:
            raise self._refusal("is damaged") from None
        if history is None or (record and nodes[0].t != 0):
            raise self._refusal("holds a walk that cannot be proved")
        return Walk(nodes[-1], length, count, short, history=history)

    def update(self, name: str, walk: Walk) -> None:
        if walk.count:
            self._unsaved[name] = walk
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        if not self._unsaved:
            return
        began = time.monotonic()
        self._saved |= {name: _walk_json(walk) for name, walk in self._unsaved.items()}
        header = {"format": FORMAT, "version": VERSION, "problem": self._problem}
        write_atomically(self._path, _text(header | {"sha256": _digest(self._saved), "walks": self._saved}))
        self._due, self._unsaved = time.monotonic() + PATIENCE * (time.monotonic() - began), {}

    def _read(self) -> Json:
        try:
            if not self._path.exists():
                return {}
            if not self._path.is_file():
                raise InputError(f"cannot read {self._path}: it is not a regular file")
            text = self._path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read {self._path}: {error.strerror}") from None
        try:
            content = json.loads(text)
            if content["format"] != FORMAT:
                raise ValueError
            if content["version"] != VERSION:
                fault = f"is not of version {VERSION}, the one that this certeig reads"
            elif content["problem"] != self._problem:
                fault = "belongs to another problem"
            elif content["sha256"] != _digest(content["walks"]):
                fault = "is damaged"
            else:
                return {**content["walks"]}
        except _MALFORMED:
            fault = "is damaged, or is no checkpoint"
        raise self._refusal(fault)

    def _refusal(self, fault: str) -> InputError:
        return InputError(f"the checkpoint {self._path} {fault}; remove it or name another file")


def _text(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def _digest(value: object) -> str:
    return hashlib.sha256(_text(value)).hexdigest()


def _walk_json(walk: Walk) -> Json:
    return {
        "count": walk.count,
        "short": walk.short,
        "length": number(walk.length),
        "nodes": [node_json(node) for node in walk.nodes],
    }


def _read_node(node: Json, model: Node) -> Node:
    parts = [_read_fixed(node[key], getattr(model, key).re.shape) for key in ("values", "vectors", "inverse")]
    t = _read_number(node["t"])
    if not 0 <= t <= 1:
        raise ValueError
    return Node(t, *parts)


def _read_fixed(matrix: Json, shape: tuple[int, ...]) -> Fixed:
    def integers(rows: list[str]) -> np.ndarray:
        table = np.array([[int(word, 16) for word in row.split()] for row in rows], dtype=object)
        if table.shape != shape:
            raise ValueError
        return table.astype(np.int64) if np.abs(table).max() < 2**DOUBLE_BITS else table

    re, exponent = integers(matrix["re"]), _read_integer(matrix["exponent"], -MOST_EXPONENT, MOST_EXPONENT)
    return Fixed(exponent, re, integers(matrix["im"]) if "im" in matrix else 0 * re)


def _read_number(text: str) -> Fraction:
    mantissa, _, exponent = text.partition("p")
    return dyadic(int(mantissa, 16), _read_integer(int(exponent or 0), -MOST_EXPONENT, MOST_EXPONENT))


def _read_integer(value: Any, least: int, most: int) -> int:
    if type(value) is not int or not least <= value <= most:
        raise ValueError
    return value

"""Files that hold several named arrays. One that cannot be read does not stand in the way of the others."""

import importlib
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from types import ModuleType
from typing import NamedTuple, NoReturn

from ..errors import InputError
from .reading import Grid, Reading, quote


class Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]
    read: Callable[[], Grid]
    """Called only once the shape is known to be within the limits."""
    is_sparse: bool = False
    is_field: bool = False
    """Whether it lies inside a struct or a cell array."""


def unreadable(
    name: str, fault: str = "is not a numeric array that certeig reads", shape: tuple[int, ...] | None = None
) -> Variable:
    """A variable that is refused if it is chosen. Give the shape if it could be the matrix that is meant."""

    def refuse() -> NoReturn:
        raise InputError(f"the variable {quote(name)} {fault}")

    return Variable(name, (0, 0) if shape is None else shape, refuse)


def read_chosen(listed: Iterable[Variable], reading: Reading) -> Grid:
    variables: dict[str, Variable] = {}
    for variable in listed:
        if first := variables.get(variable.name):
            variable = unreadable(first.name, "appears twice", max(first.shape, variable.shape))
        variables[variable.name] = variable
    if reading.variable is not None and reading.variable not in variables:
        # K will do for S.K, and /A for A.
        wanted = reading.variable.removeprefix("/")
        alike = [name for name in variables if wanted in (name, re.split("[./]", name)[-1])]
        if len(alike) == 1:
            reading = replace(reading, variable=alike[0])
    outer_will_do = any(not v.is_field and reading.could_be_meant(v.shape) for v in variables.values())
    shapes = {name: () if v.is_field and outer_will_do else v.shape for name, v in variables.items()}
    chosen = variables[reading.choose(shapes)]
    reading.require_shape(chosen.shape, chosen.is_sparse)
    return chosen.read()


def optional_library(name: str, files: str) -> ModuleType:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"reading {files} needs {name}, which is in certeig's extra 'files': "
            f"run pip install {name}, or pip install '.[files]' in certeig's folder"
        ) from None

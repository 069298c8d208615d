"""Importing certeig's modules, and those that a call needs, in the default floating-point mode.

In another mode even 2.0**-20 is inexact, and Python would keep it so in its compiled files. A library that
a call loads may change the mode. Unpickling imports modules too, so only a hook sees every case.
"""

import sys
from contextlib import nullcontext
from functools import cached_property
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .floating_point import default_mode
from .guard import is_in_call


class Finder:
    """Finds what the other finders do, and leaves alone all that is not certeig's business."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not (is_in_call() or (name.startswith("certeig.") and not name.startswith("certeig.checker"))):
            return None
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:
            if hasattr(finder, "find_spec") and (spec := finder.find_spec(name, path, target)):
                if hasattr(spec.loader, "exec_module"):
                    spec.loader = _Loader(spec)  # type: ignore[assignment]
                return spec
        return None


class _Loader:
    """Stands in for a module's own loader until the module runs."""

    def __init__(self, spec: ModuleSpec) -> None:
        self._spec = spec
        self._loader: Any = spec.loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def create_module(self, spec: ModuleSpec) -> ModuleType | None:
        with default_mode():  # A compiled library's initialisers run here.
            return self._loader.create_module(spec)

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._spec.loader = self._loader
        with default_mode():
            self._loader.exec_module(module)
        if sys.version_info < (3, 12) and self._spec.name.startswith("certeig."):
            _unlock_cached_properties(module)


def _unlock_cached_properties(module: ModuleType) -> None:
    """In Python 3.11 each has a lock, which a call that gave way inside it would keep from the next."""
    for owner in vars(module).values():
        if isinstance(owner, type) and owner.__module__ == module.__name__:
            for member in vars(owner).values():
                if isinstance(member, cached_property):
                    vars(member)["lock"] = nullcontext()

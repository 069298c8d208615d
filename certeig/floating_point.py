"""The calling thread's floating-point mode, which other libraries change: probing it and resetting it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from .errors import NotCertified

# Not literals: the compiler would work out the probes once, in its own mode.
_EPSILON, _LEAST_NORMAL = sys.float_info.epsilon, sys.float_info.min
_FENV_BYTES = 256  # More than any platform's fenv_t.


def fault() -> str | None:
    """How this thread's doubles depart from IEEE 754's default, if they do."""
    if 1 + _EPSILON / 4 != 1 or 1 + 3 * _EPSILON / 4 == 1:
        return "rounding is not to nearest"
    if _LEAST_NORMAL / 2 * 2 != _LEAST_NORMAL:
        return "subnormal numbers are flushed to zero"
    return None


def require_default(circumstance: str) -> None:
    if cause := fault():
        raise NotCertified(
            "floating-point",
            f"in this thread {cause}, {circumstance}",
            "Undo the change, or run certeig in a process without the library that makes it.",
        )


@contextmanager
def default_mode() -> Iterator[None]:
    """Start the block in the default mode, or refuse. Afterwards the mode is as it was found."""
    found = _reset()
    try:
        require_default("and certeig cannot reset that on this platform")
        yield
    finally:
        if found is None:
            _reset()
        else:
            _fenv()[0].fesetenv(found)


def _reset() -> Any:
    """Returns the environment that was replaced, if one was."""
    if not (fault() and _fenv()):
        return None
    library, default, buffer_type = _fenv()
    library.fegetenv(found := buffer_type())
    library.fesetenv(default)
    return found


@cache
def _fenv() -> Any:
    """The C library, its FE_DFL_ENV and room for a fenv_t; None where they are not known."""
    with suppress(ImportError, OSError, AttributeError, ValueError):
        import ctypes

        if sys.platform in ("linux", "darwin"):
            library = ctypes.CDLL(None)
            default = ctypes.c_void_p(-1) if sys.platform == "linux" else library["_FE_DFL_ENV"]
            if library.fegetenv and library.fesetenv:
                return library, default, ctypes.c_char * _FENV_BYTES
    return None

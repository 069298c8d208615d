"""Setting the floating-point mode as other libraries do, on x86-64 Linux. It imports no numpy."""

import ctypes
import platform
import sys
from contextlib import contextmanager

SUPPORTED = sys.platform == "linux" and platform.machine() == "x86_64"

# Bits of the MXCSR register, which is the last word of a fenv_t.
MODES = {"down": 0x2000, "up": 0x4000, "towards-zero": 0x6000, "flush": 0x8000, "denormals-zero": 0x40}
MODES["up-and-flush"] = 0xC040
_MASK = 0xE040


def _environment():
    words = (ctypes.c_uint32 * 8)()
    ctypes.CDLL(None).fegetenv(words)
    return words


def current():
    return _environment()[7] & _MASK


def switch(bits):
    words = _environment()
    words[7] = words[7] & ~_MASK | bits
    ctypes.CDLL(None).fesetenv(words)


@contextmanager
def mode(name):
    switch(MODES[name])
    try:
        yield
        assert current() == MODES[name]
    finally:
        switch(0)

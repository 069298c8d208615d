"""One Python, numpy, flint, mpmath or sympy scalar, converted exactly."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, arb, fmpq, fmpz

from ..arith.balls import ZERO
from ..arith.matrix import Entry
from ..arith.symbolic import decimal_digits, from_sympy, require_binary_exponent
from ..errors import InputError
from ..limits import Limits
from .literals import parse_literal, to_fraction
from .reading import Value

Ball = tuple[Fraction, Fraction] | None
"""A midpoint and a radius, or None if they are not finite."""


def library(value: object) -> set[str]:
    """The packages that a value's type comes from. Asking this way imports none of them."""
    return {str(kind.__module__).partition(".")[0] for kind in type(value).__mro__}


def to_value(value: Any, limits: Limits) -> Value:
    if isinstance(value, Entry):
        return value
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if isinstance(value, Decimal) and not value.is_finite():
        return None
    if isinstance(value, str | Decimal):
        return parse_literal(str(value), limits)
    if isinstance(value, complex | np.complexfloating | acb):
        return _entry(_real(value.real, limits), _real(value.imag, limits))
    if isinstance(value, int | float | Fraction):
        return _entry(_real(value, limits))
    if "sympy" in library(value) and hasattr(value, "free_symbols"):
        return _from_sympy(value, limits)
    if hasattr(value, "_mpc_") or hasattr(value, "_mpci_"):
        return _entry(_real(value.real, limits), _real(value.imag, limits))
    if isinstance(value, np.ndarray) and value.ndim == 0 and not np.ma.is_masked(value):
        return to_value(value[()], limits)
    return _entry(_real(value, limits))


def _from_sympy(value: Any, limits: Limits) -> Value:
    import sympy

    def exact(number: Any) -> Entry:
        entry = _entry(_real(number, limits))
        assert entry is not None
        return entry

    if not isinstance(value, sympy.Expr) or value.is_Matrix:
        raise InputError(f"sympy's {type(value).__name__} is not a number")
    if not value.is_Rational and value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
        return None
    return from_sympy(value, limits, exact)


def _entry(real: Ball, imaginary: Ball = (ZERO, ZERO)) -> Entry | None:
    if real is None or imaginary is None:
        return None
    return Entry(real[0], imaginary[0], real[1], imaginary[1])


def _real(value: Any, limits: Limits) -> Ball:
    if isinstance(value, float | np.floating):
        return (Fraction(*value.as_integer_ratio()), ZERO) if np.isfinite(value) else None
    if isinstance(value, int | np.bool_ | fmpz):
        return _rational(Fraction(int(value)), limits)
    if isinstance(value, numbers.Rational | fmpq) and not isinstance(value, np.timedelta64):
        return _rational(to_fraction(value), limits)
    if isinstance(value, arb):
        if not value.is_finite():
            return None
        return _binary(value.mid().man_exp(), limits), _binary(value.rad().man_exp(), limits)
    if hasattr(value, "_mpi_"):
        low, high = (_mpf(end, limits) for end in value._mpi_)
        return None if low is None or high is None else ((low + high) / 2, abs(high - low) / 2)
    if hasattr(value, "_mpf_"):
        if callable(value):
            raise InputError("an mpmath constant has no fixed value; use sympy's, or round it with a unary +")
        point = _mpf(value._mpf_, limits)
        return None if point is None else (point, ZERO)
    raise InputError(f"a value of type {type(value).__name__} is not a number")


def _rational(value: Fraction, limits: Limits) -> Ball:
    top, bottom = value.numerator.bit_length(), value.denominator.bit_length()
    require_binary_exponent(top - bottom, limits)
    _require_bits(max(top, bottom), limits)
    return value, ZERO


def _mpf(parts: tuple[int, int, int, int], limits: Limits) -> Fraction | None:
    negative, mantissa, exponent, _ = parts
    if not mantissa and exponent:  # mpmath's code for NaN and the infinities
        return None
    return _binary((-mantissa if negative else mantissa, exponent), limits)


def _binary(parts: tuple[Any, Any], limits: Limits) -> Fraction:
    mantissa, exponent = map(int, parts)
    require_binary_exponent(exponent + mantissa.bit_length(), limits)
    _require_bits(mantissa.bit_length(), limits)
    return to_fraction(mantissa * fmpq(2) ** exponent)


def _require_bits(bits: int, limits: Limits) -> None:
    limits.require("max_digits", decimal_digits(bits), "the number of digits")

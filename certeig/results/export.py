"""Balls in the forms of other libraries. Each export contains what it was made from."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb, arb_mat

from ..arith import balls
from ..errors import InputError
from ..guard import guarded
from .eigenpair import Enclosure
from .selection import Selection
from .singular import SingularValues
from .spectrum import Spectrum
from .theorem import Theorem

_LARGEST = Fraction(sys.float_info.max)
_MOST_BITS = 2**26  # Every export passes through exact fractions.


@guarded
def to_rationals(source: Any) -> Any:
    """Give the exact ends of balls, as fractions.

    Parameters
    ----------
    source : ball, list or matrix of balls, or result
        A Spectrum or a Selection stands for its eigenvalues, SingularValues for its values, and a pair, a
        cluster or a Theorem for its value.

    Returns
    -------
    tuple or nested list
        (low, high) for a real ball, and such a pair for each part of a complex one. A matrix gives a list
        of rows.

    Raises
    ------
    InputError
        If a ball is not finite, or the source holds anything else.

    Examples
    --------
    >>> import certeig, flint
    >>> certeig.to_rationals(flint.arb(1.5))
    (Fraction(3, 2), Fraction(3, 2))
    """
    return _mapped(source, lambda z: _ends(z) if isinstance(z, arb) else (_ends(z.real), _ends(z.imag)))


@guarded
def to_mpmath(source: Any) -> Any:
    """Turn balls into `mpmath.iv` intervals with the same ends, whatever mpmath's precision.

    Parameters
    ----------
    source : ball, list or matrix of balls, or result
        A Spectrum or a Selection stands for its eigenvalues, SingularValues for its values, and a pair, a
        cluster or a Theorem for its value.

    Returns
    -------
    interval or nested list
        In the shape of the source.

    Raises
    ------
    InputError
        If a ball is not finite, or the source holds anything else.

    Examples
    --------
    >>> import certeig
    >>> 2 in certeig.to_mpmath(certeig.prove([[1, 1], [1, 1]], "spectral_radius"))
    True
    """
    from mpmath import iv, libmp

    def ends(ball: arb) -> tuple[Any, ...]:
        return tuple(libmp.from_man_exp(x.numerator, 1 - x.denominator.bit_length()) for x in _ends(ball))

    def interval(z: arb | acb) -> Any:
        return iv.make_mpf(ends(z)) if isinstance(z, arb) else iv.make_mpc((ends(z.real), ends(z.imag)))

    return _mapped(source, interval)


@guarded
def to_midrad(source: Any) -> tuple[np.ndarray, np.ndarray]:
    """Turn balls into arrays of doubles, with each true value within its radius of its midpoint.

    Parameters
    ----------
    source : ball, list or matrix of balls, or result
        A Spectrum or a Selection stands for its eigenvalues, SingularValues for its values, and a pair, a
        cluster or a Theorem for its value.

    Returns
    -------
    midpoints : numpy.ndarray
        Real if every ball is.
    radii : numpy.ndarray
        Each covers the rounding of its midpoint: it is positive after an underflow, and may be infinite
        after an overflow.

    Raises
    ------
    InputError
        If a ball is not finite, or the source holds anything else.

    Examples
    --------
    >>> import certeig
    >>> midpoints, radii = certeig.to_midrad(certeig.eig([[2, 1], [1, 2]]))
    >>> midpoints.tolist(), bool(radii.max() < 1e-15)
    ([1.0, 3.0], True)
    """
    entries = np.array(_mapped(source, acb), object)
    if not all(isinstance(z, acb) for z in entries.flat):
        raise InputError("the lists of balls differ in length, and do not form an array")
    discs = list(map(_double_disc, entries.flat))
    midpoints = np.array([midpoint for midpoint, _ in discs], complex).reshape(entries.shape)
    radii = np.array([radius for _, radius in discs], float).reshape(entries.shape)
    return midpoints.real.copy() if all(z.imag == 0 for z in entries.flat) else midpoints, radii


def _mapped(source: Any, convert: Callable[[Any], Any]) -> Any:
    if isinstance(source, Spectrum | Selection):
        source = source.eigenvalues
    elif isinstance(source, SingularValues):
        source = source.values
    elif isinstance(source, Enclosure | Theorem):
        source = source.value
    if isinstance(source, arb_mat | acb_mat):
        source = source.tolist()
    if isinstance(source, list | tuple):
        return [_mapped(item, convert) for item in source]
    if not isinstance(source, arb | acb):
        raise InputError(f"expected balls or a result, found a value of type {type(source).__name__}")
    if not source.is_finite():
        raise InputError("a ball that is not finite cannot be exported")
    z = acb(source)
    numbers = (x for part in (z.real, z.imag) for x in (part.mid(), part.rad()))
    if any(abs(x.man_exp()[1]) > _MOST_BITS for x in numbers):
        raise InputError(f"a ball with a binary exponent past ±{_MOST_BITS} cannot be exported")
    return convert(source)


def _ends(ball: arb) -> tuple[Fraction, Fraction]:
    return balls.lower(ball), balls.upper(ball)


def _double_disc(z: acb) -> tuple[complex, float]:
    (re, across), (im, along) = _double_interval(z.real), _double_interval(z.imag)
    if across and along:
        with balls.precision(64):
            across = balls.upper(balls.to_arb(across**2 + along**2).sqrt())
    return complex(re, im), _double_above(max(across, along))


def _double_interval(ball: arb) -> tuple[float, Fraction]:
    middle = balls.midpoint(ball)
    nearest = float(max(-_LARGEST, min(middle, _LARGEST)))
    return nearest, abs(middle - Fraction(nearest)) + balls.radius(ball)


def _double_above(value: Fraction) -> float:
    nearest = float(min(value, _LARGEST))
    return nearest if Fraction(nearest) >= value else math.nextafter(nearest, math.inf)

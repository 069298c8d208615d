"""The statements by name: each function reads a statement's arguments and returns its question."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ..arith.balls import ZERO
from ..certify.regions import SIDES, Circle, HalfPlane, Inclusion, Interval, Region
from ..errors import InputError, naming
from ..readers.inputs import as_entry
from . import answers
from .answers import Answer

_INFINITIES = {"inf": math.inf, "+inf": math.inf, "-inf": -math.inf}


@dataclass(frozen=True)
class Question:
    answer: Callable[[list[Inclusion], int], Answer]
    marks: list[Fraction] = field(default_factory=list)
    """Coordinates at which an exact eigenvalue would stand in the way."""
    hermitian: bool = False
    restricted: bool = False
    """The user has asked about the Hermitian members, so the input itself need not be one."""
    least_n: int = 0
    name: str = ""
    """For a count, a question of stability or definiteness, or the inertia: the name of its claim."""
    region: Region | None = None
    quantity: str | None = None
    """For the abscissa, the radius or a gap: the name of its claim. A gap has a region, or a point."""
    gap_region: Region | None = None
    near: tuple[Fraction, Fraction] | None = None


def count_in_disc(centre: Any, radius: Any, *, closed: bool = True) -> Question:
    """The number of eigenvalues with |λ − centre| ≤ radius."""
    return _count(read_circle(centre, radius, flag(closed, "closed")))


def count_in_half_plane(side: str, at: Any = 0, *, closed: bool = False) -> Question:
    """The number with Re λ < at (left), Re λ > at (right), Im λ < at (lower) or Im λ > at (upper)."""
    if not isinstance(side, str) or side not in SIDES:
        raise InputError(f"the side must be one of {', '.join(SIDES)}, not {side!r}")
    return _count(HalfPlane(side, _real(at, "the position of the line"), flag(closed, "closed")))


def count_in_interval(low: Any, high: Any, *, closed: bool = True) -> Question:
    """The number of real eigenvalues from low to high; an end may be infinite."""
    least, most = _end(low, -math.inf, "the lower end"), _end(high, math.inf, "the upper end")
    if least is not None and most is not None and least > most:
        raise InputError("the lower end of the interval is above the upper end")
    return _count(Interval(least, most, flag(closed, "closed")))


def hurwitz_stable(margin: Any = 0) -> Question:
    """Whether every eigenvalue has Re λ < −margin."""
    return _all_in(HalfPlane("left", -_real(margin, "the margin"), closed=False))


def schur_stable(radius: Any = 1) -> Question:
    """Whether every eigenvalue has |λ| < radius."""
    return _all_in(Circle(ZERO, ZERO, _radius(radius), closed=False))


def positive_definite() -> Question:
    """Whether every eigenvalue of a Hermitian matrix is positive."""
    return replace(_all_in(answers.POSITIVE), hermitian=True)


def inertia() -> Question:
    """The numbers of positive, negative and zero eigenvalues of a Hermitian matrix."""
    return Question(answers.inertia, hermitian=True, name="inertia")


def ordered_eigenvalues() -> Question:
    """An interval for the k-th smallest eigenvalue of a Hermitian matrix, for each k."""
    return Question(answers.ordered, hermitian=True)


def spectral_radius() -> Question:
    """An interval for the largest |λ|."""
    return Question(answers.spectral_radius, least_n=1, quantity="spectral_radius")


def spectral_abscissa() -> Question:
    """An interval for the largest Re λ."""
    return Question(answers.spectral_abscissa, least_n=1, quantity="spectral_abscissa")


def gap(near: Any, radius: Any = None) -> Question:
    """The distance to the other eigenvalues from the one nearest to a point, or those within a radius."""
    if radius is None:
        point = as_entry(near)[:2]
        return Question(partial(answers.gap_near, point), least_n=2, quantity="gap", near=point)
    region = read_circle(near, radius, closed=True)
    return Question(
        partial(answers.gap_around, region), region.marks, least_n=2, quantity="gap", gap_region=region
    )


_ALL: tuple[Callable[..., Question], ...] = (
    count_in_disc,
    count_in_half_plane,
    count_in_interval,
    hurwitz_stable,
    schur_stable,
    positive_definite,
    inertia,
    ordered_eigenvalues,
    spectral_radius,
    spectral_abscissa,
    gap,
)
STATEMENTS = {pose.__name__: pose for pose in _ALL}


def read_circle(centre: Any, radius: Any, closed: bool) -> Circle:
    return Circle(*_exact(centre, "the centre"), _radius(radius), closed)


def _count(region: Region) -> Question:
    return Question(partial(answers.count, region), region.marks, name="count", region=region)


def _all_in(region: Region) -> Question:
    return Question(partial(answers.all_in, region), region.marks, name="all_in", region=region)


def flag(value: Any, name: str) -> bool:
    """None or the text "False" would otherwise choose a different statement from the one meant."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def _exact(value: Any, what: str) -> tuple[Fraction, Fraction]:
    with naming(what):
        entry = as_entry(value)
    if entry.re_radius or entry.im_radius:
        raise InputError(f"{what} must be rational, not a ball or an irrational; of a ball give its .mid()")
    return entry.re, entry.im


def _real(value: Any, what: str) -> Fraction:
    re, im = _exact(value, what)
    if im:
        raise InputError(f"{what} must be real")
    return re


def _radius(value: Any) -> Fraction:
    if (radius := _real(value, "the radius")) < 0:
        raise InputError("the radius must not be negative")
    return radius


def _end(value: Any, infinity: float, what: str) -> Fraction | None:
    spelt = _INFINITIES.get(value.strip().lower()) if isinstance(value, str) else value
    return None if value is None or (isinstance(spelt, float) and spelt == infinity) else _real(value, what)

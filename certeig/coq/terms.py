"""Coq's spelling of numbers and matrices. These take only numbers, never a certificate's text."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..checker.dyadic import Dyadic

_MOST_DECIMAL_BITS = 64
"""Coq reads a longer integer faster in hexadecimal, and nobody reads it in either base."""


def notations(reader: str) -> str:
    """The short names that the terms below use. The Coq function `reader` turns digits into a T."""
    m, p, q = (f"({reader} {name})" if reader else name for name in "mpq")
    return (
        "Local Notation zero := (@Zero T).\n"
        f"Local Notation whole m := (@Dyadic T {m} 0).\n"
        f"Local Notation dyadic m e := (@Dyadic T {m} e).  (* m times 2 to the power e *)\n"
        f"Local Notation fraction p q := (@Fraction T {p} {q}).\n"
        "Local Notation real x := (@Complex T x (@Zero T)).\n"
        "Local Notation complex x y := (@Complex T x y).  (* x + iy *)\n"
    )


def integer(value: int) -> str:
    text = f"{value:d}" if value.bit_length() <= _MOST_DECIMAL_BITS else f"{value:#x}"
    return f"({text})" if value < 0 else text


def _dyadic(mantissa: int, exponent: int) -> str:
    if not mantissa:
        return "zero"
    return f"(dyadic {integer(mantissa)} {integer(exponent)})" if exponent else f"(whole {integer(mantissa)})"


def number(value: Fraction | int) -> str:
    numerator, denominator = value.numerator, value.denominator
    if denominator.bit_count() > 1:
        return f"(fraction {integer(numerator)} {integer(denominator)})"
    if numerator.bit_length() <= _MOST_DECIMAL_BITS:
        return _dyadic(numerator, 1 - denominator.bit_length())
    zeros = (numerator & -numerator).bit_length() - 1
    return _dyadic(numerator >> zeros, zeros + 1 - denominator.bit_length())


def _from_parts(re: str, im: str) -> str:
    return f"real {re}" if im == "zero" else f"complex {re} {im}"


def complex_number(re: Fraction, im: Fraction) -> str:
    return f"({_from_parts(number(re), number(im))})"


def listed(items: Iterable[str], indent: int | None = None) -> str:
    """A list on one line, or with each item on its own line."""
    gap = " " if indent is None else "\n" + " " * indent
    body = f";{gap}".join(items)
    return f"[::{gap}{body}]" if body else "[::]"


def optional(term: str | None) -> str:
    return "None" if term is None else f"(Some {term})"


def rational_rows(re: Iterable[Sequence[Fraction]], im: Iterable[Sequence[Fraction]]) -> list[str]:
    return [listed(map(_from_parts, map(number, x), map(number, y))) for x, y in zip(re, im, strict=True)]


def dyadic_rows(matrix: Dyadic) -> list[str]:
    """All entries keep one exponent, so that Coq adds their products without a shift."""

    def entry(re: int, im: int) -> str:
        return _from_parts(_dyadic(re, matrix.exponent), _dyadic(im, matrix.exponent))

    return [listed(map(entry, *parts)) for parts in zip(matrix.re, matrix.imaginary_rows(), strict=True)]


def dyadic_matrix(matrix: Dyadic) -> str:
    return listed(dyadic_rows(matrix), indent=6)

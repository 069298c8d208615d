"""A family on one piece, as a polynomial with dyadic coefficients and a bound on the rest (Lemma F1)."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from operator import add
from typing import NamedTuple

from ..dyadic import Dyadic
from ..rounding import floor_on_grid, hypot_up, scaled, up
from .context import FamilyContext
from .domain import Box, Powers

Polynomial = dict[Powers, Dyadic]


class Expansion(NamedTuple):
    """On the piece each member is the polynomial + D + E, with |D| ≤ `radii` and ‖E‖₂ ≤ `epsilon`."""

    polynomial: Polynomial
    radii: Dyadic | None
    epsilon: Fraction


def expansions(family: FamilyContext, box: Box, grid: int) -> list[Expansion]:
    """Of A and of B, which may be the identity. For a circle both have one positive factor more."""
    n, origin, found = family.n, (0,) * len(box.ranges), []
    for name in "AB":
        if name in family.terms:
            terms = [
                (powers, matrix.rounded(grid), matrix.radius_moduli(grid), matrix.norm + scaled(n, grid))
                for powers, matrix in family.terms[name].items()
            ]
        else:
            powers = [(box.chart,), (box.chart + 1,)] if family.domain.shape == "polygon" else [origin]
            terms = [(own, Dyadic.identity(n, family.meter), None, Fraction(0)) for own in powers]
        products: list[tuple[Powers, Dyadic]] = []
        spreads, epsilon = [], Fraction(0)
        for own, C, radii, error in terms:
            weight = family.domain.weight(box, own, family.degree)
            family.meter.charge_fractions(2 * len(weight))
            largest = up(sum((hypot_up(*number) for number in weight.values()), Fraction(0)))
            for monomial, number in weight.items():
                products.append((monomial, C.times(*(scaled(floor_on_grid(x, grid), grid) for x in number))))
            spreads += [radii.times(largest)] if radii else []
            epsilon = up(epsilon + largest * error + scaled(2 * len(weight), grid) * C.frobenius_up())
        found.append(Expansion(collected(products), reduce(add, spreads) if spreads else None, epsilon))
    return found


def collected(terms: Iterable[tuple[Powers, Dyadic]]) -> Polynomial:
    result: Polynomial = {}
    for powers, matrix in terms:
        result[powers] = result[powers] + matrix if powers in result else matrix
    return result


def product(one: Polynomial, other: Polynomial, times: Callable[[Dyadic, Dyadic], Dyadic]) -> Polynomial:
    return collected(
        (tuple(map(add, first, second)), times(a, b))
        for first, a in one.items()
        for second, b in other.items()
    )


def difference(one: Polynomial, other: Polynomial) -> Polynomial:
    return collected([*one.items(), *((powers, matrix.times(-1)) for powers, matrix in other.items())])


def moduli_up(polynomial: Polynomial) -> Dyadic:
    """Bounds each entry over the whole piece."""
    return reduce(add, (matrix.moduli_up() for matrix in polynomial.values()))

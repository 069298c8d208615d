"""Stacks of limbs modulo small primes, on which BLAS is exact (proofs/kernels.md, K7).

A product costs one BLAS product for each prime, and so grows linearly with the length of the numbers.
Going to the residues and back is a BLAS product too.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..limits import check_clock
from . import limbs as stacks
from .limbs import BITS

PRIME_BITS = 21.9
"""Each of the primes in use is between 2^PRIME_BITS and 2^22 − 8."""

MOST_PRIMES, MOST_LIMBS = 1800, 1980
"""With more, the sums that convert from and to the residues could round."""

_MOST_TERMS = 1023  # Products of residues that add up, with one more residue, to less than 2^52.
_STRIP = 2**15  # Doubles that stay in the cache through the passes of a reduction.
_PANEL, _LEAST_ROWS = (
    200,
    50,
)  # The product is made in tiles of about this size, which BLAS still does well on.
_CACHED = 2**13  # Residues in a row of a tile, below which it can take more rows and stay in the cache.


class Moduli(NamedTuple):
    """Columns of primes p ≡ 1 mod 4, and of a square root of −1 modulo each."""

    primes: np.ndarray
    roots: np.ndarray


@cache
def moduli() -> Moduli:
    top, width = 2**22 - 8, 2**16
    sieve = np.ones(width, bool)
    for divisor in [2, *range(3, 2**11, 2)]:
        sieve[(width - top) % divisor :: divisor] = False
    found = top - width + np.flatnonzero(sieve)[::-1]
    primes = found[found % 4 == 1][:MOST_PRIMES].tolist()
    return Moduli(*(np.array(row, float)[:, None] for row in (primes, list(map(_root, primes)))))


def _root(p: int) -> int:
    powers = (pow(base, p // 4, p) for base in range(2, p))
    return next(root for root in powers if root * root % p == p - 1)


def reduced(values: np.ndarray, primes: np.ndarray | float, out: np.ndarray | None = None) -> np.ndarray:
    """Integers up to 2^52 in size, less multiples of the primes, so that they are below 2^21."""
    multiples = values * (1 / primes)
    np.rint(multiples, out=multiples)
    multiples *= primes
    return np.subtract(values, multiples, out=multiples if out is None else out)


def modular_product(left: np.ndarray, right: np.ndarray, prime: np.ndarray | float) -> np.ndarray:
    """Congruent to left @ right for reduced factors, and below 2^52."""
    total = left[..., :_MOST_TERMS] @ right[..., :_MOST_TERMS, :]
    for at in range(_MOST_TERMS, left.shape[-1], _MOST_TERMS):
        total = (
            reduced(total, prime) + left[..., at : at + _MOST_TERMS] @ right[..., at : at + _MOST_TERMS, :]
        )
    return total


def weights(primes: np.ndarray, count: int, first: np.ndarray | float = 1.0) -> np.ndarray:
    """first·2^(20k) modulo each prime, for k below `count`."""
    table, step = (
        reduced(np.ones_like(primes) * first, primes),
        reduced(np.full_like(primes, 2.0**BITS), primes),
    )
    while table.shape[1] < count:
        table, step = np.hstack([table, reduced(table * step, primes)]), reduced(step * step, primes)
    return table[:, :count]


def images(stack: np.ndarray, table: np.ndarray, primes: np.ndarray, roots: np.ndarray | None) -> np.ndarray:
    """The stack modulo each prime. With `roots`, two images follow each other: i is +root, then −root."""
    parts = [stack.reshape(len(stack), -1)]
    if roots is not None:
        turned = reduced(table * roots, primes)
        table, primes = np.vstack([table, table]), np.vstack([primes, primes])
        if np.iscomplexobj(stack):
            table, parts = np.hstack([table, np.vstack([turned, -turned])]), [parts[0].real, parts[0].imag]
    result = np.empty((len(primes), parts[0].shape[1]))
    width = max(256, _STRIP // len(primes))
    for strip in (slice(at, at + width) for at in range(0, result.shape[1], width)):
        reduced(table @ np.concatenate([part[:, strip] for part in parts]), primes, result[:, strip])
    return result.reshape(len(primes), *stack.shape[1:])


class _Remainders(NamedTuple):
    """For the first primes, with product M."""

    inverses: np.ndarray
    """Of M/p modulo p."""
    cofactors: np.ndarray
    """The limbs of each M/p, and last of −M, as columns."""


@lru_cache(maxsize=32)
def _remainders(count: int) -> _Remainders:
    primes = [int(p) for p in moduli().primes[:count, 0]]
    product = math.prod(primes)
    cofactors = [product // p for p in primes]
    inverses = [[pow(cofactor % p, -1, p)] for cofactor, p in zip(cofactors, primes, strict=True)]
    return _Remainders(np.array(inverses, float), stacks.from_integers([*cofactors, -product]))


def primes_needed(bits: float) -> int:
    """For integers up to 2^bits in size, which must be below a quarter of the primes' product."""
    count = math.ceil((bits + 2) / PRIME_BITS)
    return count + -count % (
        1 << max(0, count.bit_length() - 5)
    )  # So that nearby lengths share their tables.


def multiply(left: np.ndarray, right: np.ndarray, count: int, skip: int) -> np.ndarray:
    """The carried product, modulo `count` primes, from its limb `skip` up and to within 2^33 of that limb."""
    primes, roots = (column[:count] for column in moduli())
    inverses, cofactors = _remainders(count)
    is_complex = np.iscomplexobj(left) or np.iscomplexobj(right)
    # The factors of the Chinese remainder theorem, and the half in (u + v)/2, ride on the left table.
    factors = reduced(inverses * (primes + 1) / 2 if is_complex else inverses, primes)
    a = images(left, weights(primes, len(left), factors), primes, roots if is_complex else None)
    table, cofactors = weights(primes, len(right)), cofactors[skip:]
    stacked_primes, columns = np.tile(primes, (1 + is_complex, 1))[:, None], right.shape[2]
    total = np.zeros((len(cofactors) + stacks.SPARE, left.shape[1], columns), np.result_type(left, right))
    width = math.ceil(columns / math.ceil(columns / _PANEL))
    for panel in (slice(at, at + width) for at in range(0, columns, width)):
        b = images(right[:, :, panel], table, primes, roots if is_complex else None)
        height = max(1, _CACHED // (len(b) * width)) * _LEAST_ROWS
        for rows in (slice(at, at + height) for at in range(0, left.shape[1], height)):
            check_clock()
            products = modular_product(a[:, rows], b, stacked_primes)
            u, *v = reduced(products, stacked_primes, products).reshape(1 + is_complex, count, -1)
            parts = [u + v[0], reduced((v[0] - u) * roots, primes)] if v else [u]
            for part, target in zip(parts, (total.real, total.imag) if v else (total,), strict=True):
                limbs = cofactors @ np.concatenate([part, np.rint((1 / primes).T @ part)])
                target[: len(cofactors), rows, panel] = limbs.reshape(len(cofactors), *products.shape[1:])
    return stacks.carry_in_place(total)

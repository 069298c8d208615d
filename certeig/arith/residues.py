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

MOST_PRIMES = 1800
"""With more, the sums that convert to and from the residues could round."""

_MOST_TERMS = 1023  # Products of residues that add up, with one more residue, to less than 2^52.
_STRIP = 2**15  # Doubles that stay in the cache through the passes of a reduction.
_BATCH = 2**22  # Doubles of each factor's residues that are held at once.
_FEWEST_IN_BATCH = 8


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
    for strip in _strips(result.shape[1], len(primes)):
        reduced(table @ np.concatenate([part[:, strip] for part in parts]), primes, result[:, strip])
    return result.reshape(len(primes), *stack.shape[1:])


def _strips(size: int, height: int) -> list[slice]:
    width = max(256, _STRIP // height)
    return [slice(at, at + width) for at in range(0, size, width)]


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
    return math.ceil((bits + 2) / PRIME_BITS)


def multiply(left: np.ndarray, right: np.ndarray, count: int, skip: int, matrix: bool) -> np.ndarray:
    """The carried product, modulo `count` primes, from its limb `skip` up and to within 2^33 of that limb."""
    primes, roots = (column[:count] for column in moduli())
    inverses, cofactors = _remainders(count)
    is_complex = np.iscomplexobj(left) or np.iscomplexobj(right)
    # The factors of the Chinese remainder theorem, and the half in (u + v)/2, ride on the left table.
    factors = reduced(inverses * (primes + 1) / 2 if is_complex else inverses, primes)
    tables = weights(primes, len(left), factors), weights(primes, len(right))
    shape = stacks.product_shape(left.shape[1:], right.shape[1:], matrix)
    products = np.empty((1 + is_complex, count, math.prod(shape)))
    step = max(_FEWEST_IN_BATCH, _BATCH // max(left[0].size, right[0].size))
    for at in range(0, count, step):
        check_clock()
        batch = slice(at, at + step)
        a, b = (
            images(stack, table[batch], primes[batch], roots[batch] if is_complex else None)
            for stack, table in zip((left, right), tables, strict=True)
        )
        batch_primes = np.tile(primes[batch], (len(products), 1))[:, None]
        product = modular_product(a, b, batch_primes) if matrix else a * b
        products[:, batch] = product.reshape(len(products), -1, products.shape[2])

    cofactors = cofactors[skip:]
    total = np.zeros((len(cofactors) + stacks.SPARE, products.shape[2]), complex if is_complex else float)
    for strip in _strips(products.shape[2], count):
        u, *v = (reduced(part[:, strip], primes) for part in products)
        parts = [u + v[0], reduced((v[0] - u) * roots, primes)] if v else [u]
        for part, target in zip(parts, (total.real, total.imag) if v else (total,), strict=True):
            wraps = np.rint((1 / primes).T @ part)
            target[: len(cofactors), strip] = cofactors @ np.concatenate([part, wraps])
    return stacks.carry_in_place(total).reshape(len(total), *shape)

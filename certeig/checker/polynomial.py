"""Polynomials over the Gaussian integers, constant first, and the characteristic polynomial."""

from collections.abc import Iterable
from itertools import chain
from math import isqrt
from operator import mul

from .dyadic import Dyadic
from .limits import ENTRY, Meter, multiplication_cost
from .product import Rows

Gaussian = tuple[int, int]
Polynomial = list[Gaussian]


def _sum_of_products(pairs: Iterable[tuple[Gaussian, Gaussian]]) -> Gaussian:
    re = im = 0
    for (a, b), (c, d) in pairs:
        re, im = re + a * c - b * d, im + a * d + b * c
    return re, im


def _trace_of_product(transposed: Dyadic, right: Dyadic) -> Gaussian:
    def dot(a: Rows | None, b: Rows | None) -> int:
        return sum(map(mul, chain.from_iterable(a), chain.from_iterable(b))) if a and b else 0

    a, b = transposed, right
    return dot(a.re, b.re) - dot(a.im, b.im), dot(a.re, b.im) + dot(a.im, b.re)


def _power_sums(A: Dyadic) -> list[Gaussian]:
    """tr A, …, tr Aⁿ from about 2√n products: each power is A^i·A^(step·j) with 1 ≤ i ≤ step."""
    n, step = A.height, isqrt(A.height) + 1
    growth = A.bits + n.bit_length()
    A.meter.foresee(step * n**3 * len(A.parts) * multiplication_cost(step * growth, n * growth // 2))
    A.meter.allocate(n**2, (n + step * step // 2) * growth)
    # The traces, and Newton's identities.
    A.meter.charge(n**3 * (ENTRY + multiplication_cost(step * growth, n * growth)))
    A.meter.charge(n**2 * multiplication_cost(n * growth // 2, n * growth // 2))
    powers = [A]
    while len(powers) < step:
        powers.append(A @ powers[-1])
    transposes = [power.transpose() for power in powers]
    sums: list[Gaussian] = []
    giant = Dyadic.identity(n, A.meter)
    while True:
        sums += [_trace_of_product(small, giant) for small in transposes[: n - len(sums)]]
        if len(sums) == n:
            return sums
        giant = powers[-1] @ giant


def characteristic(A: Dyadic) -> Polynomial:
    """det(z − A) for an integer matrix with exponent 0, by Newton's identities."""
    sums, from_top = _power_sums(A), [(1, 0)]
    for k in range(1, A.height + 1):
        re, im = _sum_of_products(zip(reversed(from_top), sums, strict=False))
        from_top.append((-re // k, -im // k))
    return from_top[::-1]


def divides_product_with_derivative(monic: Polynomial, p: Polynomial, meter: Meter) -> bool:
    """Whether χ = `monic` divides pχ′."""
    n = len(monic) - 1
    bits, p_bits = (max(abs(x) for pair in f for x in pair).bit_length() for f in (monic, p))
    derivative = [(k * re, k * im) for k, (re, im) in enumerate(monic)][1:]
    # Horner's rule in p, modulo χ: remainder ← z·remainder + coefficient·χ′ − leading·χ.
    remainder = [(0, 0)] * n
    for coefficient in reversed(p):
        *shifted, (re, im) = [(0, 0), *remainder]
        longest = max(p_bits, re.bit_length(), im.bit_length())
        meter.allocate(4 * n, bits + longest)
        meter.charge(8 * n * (ENTRY + multiplication_cost(bits, longest)))
        remainder = [
            _sum_of_products([(kept, (1, 0)), (coefficient, slope), ((-re, -im), term)])
            for kept, slope, term in zip(shifted, derivative, monic[:n], strict=True)
        ]
    return not any(map(any, remainder))

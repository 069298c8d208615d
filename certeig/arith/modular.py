"""Exact linear algebra on BLAS, modulo the primes of `residues` and lifted from there."""

import math
from collections.abc import Iterator

import numpy as np
from flint import fmpz_mod_poly_ctx, nmod_poly

from ..limits import check_clock
from . import limbs as stacks
from .dyadic import ALL, Dyadic
from .limbs import BITS
from .residues import MOST_LIMBS, images, modular_product, moduli, reduced, weights

_PANEL = 32  # Columns that are eliminated one by one before BLAS updates the rest.
_PANELS_UNREDUCED = 16  # Their updates add up to less than 2^52.


def prime(index: int) -> int:
    return int(moduli().primes[index, 0])


def image(M: Dyadic, index: int) -> np.ndarray:
    """M modulo a prime, where i becomes a square root of −1."""
    primes, roots = (column[[index]] for column in moduli())
    total = np.zeros(M.shape)
    for at in range(0, len(M.limbs), MOST_LIMBS):
        limbs = M.limbs[at : at + MOST_LIMBS]
        table = weights(primes, len(limbs), float(pow(2, BITS * (M.low + at), prime(index))))
        total += images(limbs, table, primes, roots if M.is_complex else None)[0]
    return reduced(total, prime(index))


def times(left: np.ndarray, right: np.ndarray, p: int) -> np.ndarray:
    check_clock()
    return reduced(modular_product(left, right, p), p)


def eliminate(M: np.ndarray, p: int) -> tuple[np.ndarray, list[int], list[int]]:
    """The inverse modulo p of a largest invertible submatrix, and that submatrix's rows and columns."""
    table, unused = np.array(M.T, order="C"), np.ones(len(M))  # Transposed, so that a column is contiguous.
    rows: list[int] = []
    columns: list[int] = []
    for at in range(0, len(table), _PANEL):
        check_clock()
        panel, found = reduced(table[at : at + _PANEL], p), len(rows)
        for j in range(len(panel)):  # Jordan exchanges, which leave the inverse in the pivots' places.
            column = reduced(panel[j], p)
            i = int(np.abs(column * unused).argmax())
            if column[i] * unused[i]:
                inverse = float(pow(int(column[i]), -1, p))
                row = reduced(reduced(panel[:, i], p) * inverse, p)
                row[j], column[i], unused[i], panel[j], panel[:, i] = inverse, -1, 0, 0, 0
                panel -= row[:, None] * column
                rows.append(i)
                columns.append(at + j)
        panel = reduced(panel, p)
        if pivots := rows[found:]:
            pivot_rows = reduced(table[:, pivots], p)
            table[:, pivots] = 0
            table += pivot_rows @ panel[np.array(columns[found:]) - at]
        table[at : at + _PANEL] = panel
        if at // _PANEL % _PANELS_UNREDUCED == _PANELS_UNREDUCED - 1:
            table = reduced(table, p)
    return reduced(table[np.ix_(columns, rows)].T, p), rows, columns


def minimal_polynomial(M: np.ndarray, p: int) -> nmod_poly:
    """A divisor of that of M modulo p, and nearly always all of it: the recurrence of u·Mᵏ·v (Wiedemann)."""
    n = len(M)
    left, right = np.random.default_rng(n).integers(-p // 2 + 1, p // 2, (2, 1, n)).astype(float)
    power = M
    while len(left) ** 2 * 4 < n:  # Past here a squaring costs more than the products with vectors it saves.
        left, power = np.vstack([left, times(left, power, p)]), times(power, power, p)
    columns = [right.T]
    while len(columns) * len(left) < 2 * n:
        columns.append(times(power, columns[-1], p))
    sequence = times(left, np.hstack(columns), p).T.astype(int).ravel().tolist()
    return nmod_poly([int(c) for c in fmpz_mod_poly_ctx(p).minpoly(sequence).coeffs()], p)


def real_form(M: Dyadic) -> Dyadic:
    """The real matrix that acts as M does on interleaved real and imaginary parts."""
    return Dyadic(np.kron(M.limbs.real, np.eye(2)) + np.kron(M.limbs.imag, [[0, -1], [1, 0]]), M.low)


def null_space(M: Dyadic, index: int, most: int) -> tuple[Dyadic, list[int]] | None:
    """Integer columns K with MK = 0 exactly, and rows in which they are a multiple of the identity.

    None if they would be more than `most`, or if the prime hides the rank.
    """
    if M.is_complex:
        found = null_space(real_form(M), index, 2 * most)
        if found is None or any(
            a % 2 or a + 1 != b for a, b in zip(found[1][::2], found[1][1::2], strict=True)
        ):
            return None
        K, pivots = found[0][ALL, slice(None, None, 2)], [row // 2 for row in found[1][::2]]
        return Dyadic(K.limbs[:, 0::2] + 1j * K.limbs[:, 1::2], K.low), pivots
    M, p = Dyadic(M.limbs, 0), prime(index)
    inverse, rows, columns = eliminate(image(M, index), p)
    free = np.setdiff1d(np.arange(M.shape[1]), columns)
    if len(free) > most:
        return None
    identity = Dyadic.identity(len(free))
    for solution, denominator in _solutions(M[rows, columns], -M[rows, free], inverse, index):
        multiple = identity.times(Dyadic.from_integers([denominator], None, (1, 1)), 0)
        K = Dyadic.assemble((M.shape[1], len(free)), [(columns, ALL, solution), (free, ALL, multiple)])
        if (M @ K).is_zero():
            return K, free.tolist()
    return None


def _solutions(B: Dyadic, H: Dyadic, inverse: np.ndarray, index: int) -> Iterator[tuple[Dyadic, int]]:
    """Guesses at (dZ, d) with BZ = H, from ever more p-adic digits (Dixon). The last is right."""
    if H.is_zero():
        yield H, 1
        return
    p, (n, count) = prime(index), H.shape
    size = max(B.log2_size(), H.log2_size()) + 1 + math.log2(n) / 2
    enough = math.ceil((2 * n * size + 2) / math.log2(p))  # By Hadamard's bound on the determinants.
    rest = np.zeros((max(M.low + len(M.limbs) for M in (B, H)), n, count))
    rest[H.low : H.low + len(H.limbs)] = H.limbs
    table, factor = (
        weights(np.full((1, 1), float(p)), len(rest)),
        np.ascontiguousarray(B.limbs).reshape(-1, n),
    )
    known, steps = np.zeros(n * count, object), 0
    while steps < enough:
        digits = []
        for _ in range(min(max(1, steps), enough - steps)):
            residue = times(table, reduced(rest, p).reshape(len(rest), -1), p).reshape(n, count)
            digits.append(times(inverse, residue, p))
            rest[B.low : B.low + len(B.limbs)] -= (factor @ digits[-1]).reshape(-1, n, count)
            remainder = np.zeros((n, count))
            for limb in rest[::-1]:  # The division by p is exact.
                whole = limb + remainder * stacks.BASE
                remainder = reduced(whole, p)
                limb[:] = (whole - remainder) / p
        known, steps = known + _in_base(digits, p) * p**steps, steps + len(digits)
        if fractions := _fractions(known.tolist(), p**steps):
            yield Dyadic.from_integers(fractions[0], None, (n, count)), fractions[1]


def _in_base(digits: list[np.ndarray], base: int) -> np.ndarray:
    if len(digits) == 1:
        return digits[0].ravel().astype(int).astype(object)
    check_clock()
    half = len(digits) // 2
    return _in_base(digits[:half], base) + _in_base(digits[half:], base) * base**half


def _fractions(values: list[int], modulus: int) -> tuple[list[int], int] | None:
    """Numerators and a common denominator, none above √(modulus/2), whose quotients are the values."""
    limit, denominator = math.isqrt(modulus // 2), 1

    def numerator(value: int) -> int:
        return (value * denominator + modulus // 2) % modulus - modulus // 2

    for value in filter(None, values):
        (a, b), (s, t) = (modulus, abs(numerator(value))), (0, 1)
        while b > limit:  # Euclid's algorithm, stopped half way.
            check_clock()
            quotient, rest = divmod(a, b)
            a, b, s, t = b, rest, t, s - quotient * t
        denominator *= abs(t)
        if denominator > limit:
            return None
    return list(map(numerator, values)), denominator

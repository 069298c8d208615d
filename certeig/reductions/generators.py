"""Exact vectors that generate the Jordan chains at the roots of one irreducible polynomial (Lemma J1)."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ..arith import modular
from ..arith.dyadic import ALL, Dyadic
from ..certify.jordan import horner

_PRIMES = 3  # One is unlucky with a chance of about 10^−5.


def find_generators(matrix: Dyadic, f: Dyadic, multiplicity: int) -> dict[int, Dyadic] | None:
    """For each size of block, largest first, a column for each such block. Primes guide the choice."""
    n, degree = matrix.shape[0], f.shape[1] - 1
    F = horner(matrix, f, Dyadic.identity(n))[-1]
    for index in range(_PRIMES):
        sizes = _block_sizes(F, degree, multiplicity, index)
        kernels = {size: modular.null_space(_power(F, size), index, degree * multiplicity) for size in sizes}
        candidates = {size: found[0] for size, found in kernels.items() if found is not None}
        chosen = _independent(matrix, F, degree, candidates, index) if candidates else {}
        if sum(size * len(columns) for size, columns in chosen.items()) == multiplicity:
            return {size: candidates[size][ALL, columns] for size, columns in chosen.items()}
    return None


def _block_sizes(F: Dyadic, degree: int, multiplicity: int, index: int) -> list[int]:
    """The sizes that occur, largest first, from the nullities of the powers modulo a prime."""
    p, image = modular.prime(index), modular.image(F, index)
    power, longer = image, [multiplicity]
    left = multiplicity
    while left > 0 and longer[-1] > 0:  # longer[j] counts the blocks of size j or more.
        if longer[-1] == 1:
            longer.append(1)
        else:
            nullity = (len(image) - len(modular.eliminate(power, p)[1])) // degree
            longer.append(nullity - (multiplicity - left))
            power = modular.times(power, image, p)
        left -= longer[-1]
    longer.append(0)
    return [size for size in reversed(range(1, len(longer) - 1)) if longer[size] > longer[size + 1]]


def _power(F: Dyadic, exponent: int) -> Dyadic:
    if exponent == 1:
        return F
    half = _power(F, exponent // 2)
    return half @ half @ F if exponent % 2 else half @ half


def _independent(
    matrix: Dyadic, F: Dyadic, degree: int, candidates: dict[int, Dyadic], index: int
) -> dict[int, list[int]]:
    """In order, the candidates whose chains end outside the invariant subspace of the earlier ends."""
    p, ends = modular.prime(index), []
    matrix_image, F_image = modular.image(matrix, index), modular.image(F, index)
    for size, vectors in candidates.items():
        image = modular.image(vectors, index)
        for _ in range(size - 1):
            image = modular.times(F_image, image, p)
        ends.append(image)
    krylov = [np.hstack(ends)]
    while len(krylov) < degree:
        krylov.append(modular.times(matrix_image, krylov[-1], p))
    pivots = modular.eliminate(np.stack(krylov, axis=2).reshape(len(F_image), -1), p)[2]
    counts = Counter(pivot // degree for pivot in pivots)
    names = [(size, column) for size, vectors in candidates.items() for column in range(vectors.shape[1])]
    chosen: dict[int, list[int]] = {}
    for size, column in (names[k] for k, count in counts.items() if count == degree):
        chosen.setdefault(size, []).append(column)
    return chosen

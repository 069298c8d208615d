"""Problems whose structure is known by construction, and oracles from exact determinants."""

from itertools import permutations

import numpy as np
from flint import acb, acb_mat, ctx, fmpz_poly
from scipy.linalg import block_diag
from sympy.combinatorics import Permutation

import certeig


def unimodular(n, rng):
    """A dense integer matrix, and its integer inverse."""
    U, inverse = np.eye(n, dtype=int), np.eye(n, dtype=int)
    for _ in range(2 * n * (n > 1)):
        (i, j), factor = rng.choice(n, 2, replace=False), rng.choice([-1, 1])
        U[i] += factor * U[j]
        inverse[:, j] -= factor * inverse[:, i]
    return U, inverse


def jordan(block, size):
    """Each eigenvalue of the block, which are simple, gets one Jordan block of this size."""
    block = np.atleast_2d(block)
    return np.kron(np.eye(size, dtype=int), block) + np.eye(size * len(block), k=len(block), dtype=int)


def similar(blocks, seed):
    J = block_diag(*blocks)
    U, inverse = unimodular(len(J), np.random.default_rng(seed))
    return U @ J @ inverse


def weierstrass(blocks, infinite_sizes, seed):
    """P·(diag(J, I), diag(I, N))·Q, with nilpotent blocks of these sizes in N."""
    J, N = block_diag(*blocks), block_diag(*(jordan(0, size) for size in infinite_sizes))
    rng = np.random.default_rng(seed)
    P, Q = (unimodular(len(J) + len(N), rng)[0] for _ in range(2))
    return P @ block_diag(J, np.eye(len(N))) @ Q, P @ block_diag(np.eye(len(J)), N) @ Q


def determinant(coefficients):
    """Leibniz's formula, for small integer coefficients."""
    n, total = len(coefficients[0]), fmpz_poly()
    for permutation in permutations(range(n)):
        term = fmpz_poly([Permutation(list(permutation)).signature()])
        for i, j in enumerate(permutation):
            term *= fmpz_poly([int(A[i][j]) for A in coefficients])
        total += term
    return total


def assert_roots(spectrum, polynomial, total):
    """The discs are the roots with their multiplicities, and the rest of the total is infinite."""
    with ctx.workprec(2000):
        roots = polynomial.complex_roots()
        found = [[count for root, count in roots if disc.value.overlaps(root)] for disc in spectrum.discs]
    assert found == [[disc.multiplicity] for disc in spectrum.discs] and len(found) == len(roots)
    assert (spectrum.infinite, spectrum.beyond) == (total - polynomial.degree(), np.inf)


def value_at(coefficients, z):
    return sum(
        (acb_mat(np.asarray(A).tolist()) * z**k for k, A in enumerate(coefficients[1:], 1)),
        acb_mat(np.asarray(coefficients[0]).tolist()),
    )


def is_zero(matrix, width=1e-9):
    return all(entry.contains(0) and entry.rad() < width for entry in matrix.entries())


def column(vector):
    return acb_mat([[entry] for entry in vector])


def adjoint(vector):
    return acb_mat([[acb(entry).conjugate() for entry in vector]])


def assert_eigenvectors(spectrum, coefficients):
    for disc in spectrum.discs:
        with ctx.workprec(200):
            P, V = (
                value_at(coefficients, disc.value),
                disc.eigenvectors if disc.multiplicity > 1 else column(disc.vector),
            )
            assert is_zero(P * V) and V.ncols() == len(disc.jordan_blocks)
            assert not (V.conjugate().transpose() * V).det().contains(0)


def checked(result, *matrix, **expected):
    verdict = certeig.check(result.certificate, *matrix, **expected)
    assert verdict, verdict.reason
    return " ".join(verdict.proved)

"""Sparse problems whose eigenvalues have closed forms."""

from itertools import product

import numpy as np
from flint import arb, ctx
from scipy import sparse


def band(n, below, middle, above):
    return sparse.diags_array(
        [below, middle, above], offsets=[-1, 0, 1], shape=(n, n), dtype=np.result_type(below, 1.0)
    )


def grid(p, q=None):
    """The five-point Laplacian of a rectangle."""
    return sparse.csr_array(sparse.kronsum(band(p, -1, 2, -1), band(q or p, -1, 2, -1)))


def bilinear(p, q=None):
    """Stiffness and mass matrices of bilinear elements, scaled to integers."""
    (K, M), (L, N) = ((band(m, -1, 2, -1), band(m, 1, 4, 1)) for m in (p, q or p))
    return sparse.csr_array(sparse.kron(K, N) + sparse.kron(M, L)), sparse.csr_array(sparse.kron(M, N))


def graph_laplacian(weights):
    return sparse.csr_array(sparse.diags_array(np.asarray(weights.sum(axis=1)).ravel()) - weights)


def exact_values(p, q=None, is_pencil=False, bits=300):
    """Those of `grid` or `bilinear`, in increasing order."""
    with ctx.workprec(bits):
        cosines = [[(arb(j) / (m + 1)).cos_pi() for j in range(1, m + 1)] for m in (p, q or p)]
        lines = [[(2 - 2 * c) / (4 + 2 * c if is_pencil else 1) for c in line] for line in cosines]
        return sorted((x + y for x, y in product(*lines)), key=lambda value: value.mid())

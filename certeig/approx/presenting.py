"""From the basis that suits Newton's method to the one that a proof presents.

That has columns of about unit length, well conditioned bases for the wide blocks, and real columns
wherever a real matrix allows them.
"""

import math
from dataclasses import replace

import numpy as np

from ..arith.bounds import log_lengths
from ..arith.dyadic import ALL, Dyadic
from ..certify.blocks import means
from ..certify.columns import members_of
from ..certify.distances import Distances
from .decomposition import Decomposition, without_noise
from .inverse import NoConvergence, improve_inverse
from .products import product

_SHIFT = 2.0**-24  # One round of orthonormalisation removes this much ill-conditioning.
_SHORTEST = -0.05  # log₂ of the least length of a column, which the count of digits relies on.
_INVERSE_BITS = 40  # Of Y, beyond what the changes of basis can cost it.
_WORST_BASIS = 5  # log₂ of the condition that a block's basis may have.


def presented(
    found: Decomposition, C: Dyadic, scale: int, real_spectrum: bool, labels: np.ndarray | None = None
) -> Decomposition:
    """`labels` may join blocks, if no column is paired."""
    sizes, rows = log_lengths(found.X), log_lengths(found.Y.T)
    shifts, joined = (
        -np.floor(sizes - _SHORTEST).astype(int),
        found if labels is None else replace(found, labels=labels),
    )
    real = np.zeros(len(sizes), bool)
    if found.X.is_complex and not (found.folded or C.is_complex):
        real = _on_real_axis(found, joined.labels)
    bits = math.ceil(scale - found.error.min() + sizes.max() - sizes.min()) + 2 * len(sizes).bit_length()

    def is_spoilt(members: np.ndarray) -> bool:
        if (
            real[members[0]]
            or shifts[members].any()
            or (found.labels[members] != found.labels[members[0]]).any()
        ):
            return True
        return (
            rows[members].max() > _WORST_BASIS
            and np.linalg.cond(found.X[ALL, members].to_floats()) > 2**_WORST_BASIS
        )

    spoilt = [members for members in members_of(joined.labels) if len(members) > 1 and is_spoilt(members)]
    turned = real & ~joined.wide
    if not (spoilt or shifts.any() or turned.any()):
        return replace(found, values=found.values.real_where(real_spectrum & ~found.wide))

    condition, Y = math.ceil(max(0, (sizes + rows).max()) + np.ptp(sizes)) + _INVERSE_BITS, found.Y
    if spoilt:  # Y must stay an inverse after its rows are mixed.
        needed = condition + math.ceil(rows.max() + sizes.max())
        Y = improve_inverse(found.X, Y, needed, found.paired, max(_INVERSE_BITS, needed / 4))
    X, Y, values = found.X.scaled(shifts), Y.scaled(-shifts[:, None]), found.values
    if turned.any():
        phases = np.where(turned, real_phases(X.to_floats()), 1)[None]
        X = X.times(Dyadic.from_floats(phases, -60), -bits).real_where(turned)
        Y = Y.times(Dyadic.from_floats(1 / phases.T, -60), -condition)

    rebased = np.isin(np.arange(len(sizes)), np.concatenate([[], *spoilt]))
    places, old = np.cumsum(joined.wide) - 1, np.flatnonzero(found.wide)
    columns, new_rows, centres = [], [], []
    blocks = [(places[old, None], places[old], found.coupling.masked(~rebased[old]))]
    for members in spoilt:
        V = X[ALL, members]
        depth = bits + math.ceil(max(0, (sizes + rows)[members].max()))
        basis = _orthonormal(V, depth)
        if real[members[0]]:
            basis = _real(basis, bits)
        image = product(C, basis, scale - bits)
        block = product(improve_inverse(basis, basis.H, bits), image, scale - bits)
        centre = means(block.diagonal(), np.array([len(members)]), scale - bits)[
            ALL, np.zeros(len(members), int)
        ]
        columns.append((ALL, members, basis))
        new_rows.append(
            (
                members,
                ALL,
                product(product(basis.H, V, -condition - Y.ceiling()), Y[members, ALL], -condition),
            )
        )
        centres.append((ALL, members, centre))
        blocks.append((places[members, None], places[members], block - centre.as_diagonal()))
    if spoilt:
        X = X.masked(~rebased) + Dyadic.assemble(X.shape, columns)
        Y = Y.masked(~rebased[:, None]) + Dyadic.assemble(Y.shape, new_rows)
        values = values.masked(~rebased) + Dyadic.assemble(values.shape, centres)
    shape = (int(joined.wide.sum()),) * 2
    coupling = Dyadic.assemble(shape, blocks[:1]) + Dyadic.assemble(shape, blocks[1:])
    values = values.real_where((turned | real_spectrum) & ~joined.wide)
    return without_noise(replace(joined, X=X.rounded(-bits), Y=Y, values=values, coupling=coupling))


def _on_real_axis(found: Decomposition, labels: np.ndarray) -> np.ndarray:
    """Mark the columns of the blocks that are nearer their own mirror image than any other block could be."""
    sizes, diagonal = np.bincount(labels), found.diagonal().exact()[ALL, np.argsort(labels, kind="stable")]
    centres = means(diagonal, sizes, math.floor(found.error.min()))
    nearest = Distances(centres).logarithms(np.arange(len(sizes))).min(axis=1)
    return (centres.imag.log2_entries()[0] < nearest - 4)[labels]


def real_phases(columns: np.ndarray) -> np.ndarray:
    """For each column, the unit factor that makes its largest entry positive."""
    largest = columns[np.abs(columns).argmax(axis=0), np.arange(columns.shape[1])]
    return np.abs(largest) / largest


def _orthonormal(V: Dyadic, bits: int) -> Dyadic:
    """The same nested column spaces, by shifted QR in doubles applied exactly, again and again."""
    k = V.shape[1]
    for _ in range(bits // 16 + 4):
        doubles = V.to_floats()
        if np.abs(doubles.conj().T @ doubles - np.eye(k)).max() < 2.0**-30:
            return V
        triangle = np.linalg.qr(np.vstack([doubles, _SHIFT * np.eye(k)]), mode="r")
        V = product(V, Dyadic.from_floats(np.linalg.inv(triangle), -60), -bits - 40)
    raise NoConvergence


def _real(V: Dyadic, bits: int) -> Dyadic:
    """A real orthonormal basis, if the span is its own conjugate.

    The real part of a vector in a real invariant subspace is in it too, so no accuracy is lost.
    """
    doubles, k = V.to_floats(), V.shape[1]
    basis, singular, _ = np.linalg.svd(np.hstack([doubles.real, doubles.imag]), full_matrices=False)
    if k < len(singular) and not singular[k] < 2.0**-30 * singular[k - 1]:
        return V
    return product(V, Dyadic.from_floats(doubles.conj().T @ basis[:, :k], -60), -bits).real

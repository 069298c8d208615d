"""Eigenpairs rounded to doubles, as numpy.linalg.eig gives them. Nothing here is proved."""

import numpy as np

from ..approx.presenting import real_phases
from ..arith.bounds import log2
from ..arith.dyadic import ALL, Dyadic
from ..certify.spectrum import Disc, SpectrumProof
from ..solution import AnySolution

_NOISE_BITS = 46  # A singular value this far below the largest, or below the eigenvalue, counts as 0.


def as_numpy(solution: AnySolution, discs: list[Disc], n: int) -> tuple[np.ndarray, np.ndarray]:
    """Real arrays if all is real, and unit columns."""
    values = np.array(
        [complex(solution.value(disc).mid()) for disc in discs for _ in range(disc.count)], complex
    )
    vectors = np.hstack([np.zeros((n, 0)), *(_eigenvectors(solution, disc) for disc in discs)])
    if vectors.size:
        vectors = vectors * (real_phases(vectors) / np.linalg.norm(vectors, axis=0))
    if all(disc.real for disc in discs):
        return values.real.copy(), vectors if vectors.imag.any() else vectors.real.copy()
    return values, vectors.astype(complex)


def _eigenvectors(solution: AnySolution, disc: Disc) -> np.ndarray:
    """A column for each eigenvalue. If the disc has too few eigenvectors, they are repeated."""
    basis, proof = solution.columns(disc).to_floats(), solution.proof
    is_split_off = (refinement := solution.sharpening.refinement) and disc in refinement.vectors
    if disc.count == 1 or proof.subject.has_real_spectrum or is_split_off:
        return basis
    assert isinstance(proof, SpectrumProof)
    kernel = _near_kernel(proof, disc, proof.basis.offsets[disc.block])
    vectors = _nonzero_columns(basis if kernel.shape[1] == disc.count else basis @ kernel)
    if not vectors.size:
        vectors = _nonzero_columns(basis)
    return vectors[:, np.arange(disc.count) % vectors.shape[1]]


def _nonzero_columns(vectors: np.ndarray) -> np.ndarray:
    """A polynomial's vector is a part of the companion pencil's, and in a wide cluster that may be 0."""
    return vectors[:, np.linalg.norm(vectors, axis=0) > 0]


def _near_kernel(proof: SpectrumProof, disc: Disc, offset: Dyadic) -> np.ndarray:
    """On the disc's basis the matrix is its centre plus the offset, which is 0 on the eigenvectors."""
    size, bounds = offset.ceiling(), proof.bounds
    _, singular_values, rows = np.linalg.svd(offset.to_floats(-size))
    error = 2 * bounds.mean_radius if disc.kind == "multiple" else bounds.radius
    centre = proof.basis.centres[ALL, [disc.block]].log2_size()
    noise = max(log2(error[[disc.block]])[0], max(centre, size) - _NOISE_BITS)
    count = max(1, np.count_nonzero(log2(singular_values) + size <= noise))
    return rows[::-1][:count].conj().T

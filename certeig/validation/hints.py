"""Guesses, in floating point, at a mix-up behind pairs that do not fit the matrix."""

import numpy as np

from .given import Given
from .truth import Truth

_FITS = 1e-4
_MUCH_BETTER = 1e-3
_MOST_NAMED = 6


def find_hints(truth: Truth, given: Given, unstable: list[int]) -> list[str]:
    if given.vectors is None or not unstable:
        return []
    A, W = truth.matrix, given.vectors.rounded
    values = truth.scaled([value or truth.centre(0) for value in given.values])

    def misfit(matrix: np.ndarray, columns: np.ndarray, shifts: np.ndarray) -> np.ndarray:
        chosen = columns[:, unstable]
        residuals = np.linalg.norm(matrix @ chosen - chosen * shifts[unstable], axis=0)
        return residuals / (np.linalg.norm(A) * np.linalg.norm(chosen, axis=0))

    good = np.minimum(_FITS, _MUCH_BETTER * misfit(A, W, values))
    guesses = {
        "The vectors look like left eigenvectors, or the matrix was transposed.": (A.T, W, values),
        "The vectors look like left eigenvectors, with w*A = ζw*.": (A.conj().T, W, values.conj()),
        "The vectors look conjugated.": (A, W.conj(), values),
    }
    if W.shape[0] == W.shape[1]:
        rows = given.vectors.rounded_rows()
        guesses = {
            "The vectors look transposed: the rows fit, not the columns.": (A, rows, values),
            "The vectors look transposed and conjugated.": (A, rows.conj(), values),
        } | guesses
    for hint, guess in guesses.items():
        if 2 * len(unstable) >= len(values) and (misfit(*guess) < good).all():
            return [hint]
    rayleigh = np.einsum("ij,ij->j", W.conj(), A @ W) / np.linalg.norm(W, axis=0) ** 2
    partners = np.nan_to_num(np.abs(rayleigh[:, None] - values), nan=np.inf).argmin(axis=1)
    swapped = np.array(unstable)[misfit(A, W, values[partners]) < good]
    named = ", ".join(f"vector {index} fits value {partners[index]}" for index in swapped[:_MOST_NAMED])
    more = ", …" * (len(swapped) > _MOST_NAMED)
    return [f"The values and vectors look out of order: {named}{more}" + "." * (not more)] if named else []

"""Eigenvalues that equal a given rational number, through a basis of small integers (Lemma L6)."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import scipy.linalg

from ..arith.dyadic import scale_floats
from ..arith.listing import Listing
from .pencil import Pencil

_DENOMINATOR, _NOISE = 10**6, 1e-13  # Doubles tell such fractions apart.
_LARGEST_ENTRY = 2**52
_MOST_BITS = 2**13  # Of a common denominator of the matrix.


class Kernel(NamedTuple):
    rows: np.ndarray
    pivots: list[int]


def exact_kernel(pencil: Pencil, X: np.ndarray, value: Fraction) -> Kernel | None:
    """Integer vectors with (A − value·B)x = 0 that span about what the scaled vectors X do, if there are."""
    W = scale_floats(X, (pencil.scales - pencil.scales.max())[:, None])
    pivots = scipy.linalg.qr(W.T, mode="r", pivoting=True)[1][: W.shape[1]]
    echelon = np.linalg.lstsq(W[pivots].T, W.T, rcond=None)[0].real
    rows = []
    for row in echelon:
        if (integers := _cleared(row)) is None:
            return None
        rows.append(integers)
    kernel = np.array(rows)
    if not np.array_equal(kernel[:, pivots] != 0, np.eye(len(pivots), dtype=bool)):
        return None
    listings = [matrix.listing for matrix in (pencil.A, pencil.B) if matrix]
    common = value.denominator
    for scale in (scale for listing in listings for part in listing.parts if part for scale in part.scales):
        if (common := math.lcm(common, scale.denominator)).bit_length() > _MOST_BITS:
            return None
    for x in kernel:
        left = _image(listings[0], common, x)
        right = _image(listings[1], common, x) if pencil.B else np.outer([1, 0], x).astype(object) * common
        if (left * value.denominator != right * value.numerator).any():
            return None
    return Kernel(kernel, pivots.tolist())


def _cleared(row: np.ndarray) -> np.ndarray | None:
    """The least multiple of the row that seems to be integers."""
    multiple = 1
    while multiple * np.abs(row).max() < _LARGEST_ENTRY and multiple <= _DENOMINATOR**2:
        errors = np.abs(row * multiple - np.rint(row * multiple))
        if errors.max() <= _NOISE * multiple:
            return np.rint(row * multiple).astype(np.int64)
        denominator = Fraction(row[errors.argmax()]).limit_denominator(_DENOMINATOR).denominator
        if multiple % denominator == 0:
            break
        multiple = math.lcm(multiple, denominator)
    return None


def _image(listing: Listing, common: int, x: np.ndarray) -> np.ndarray:
    """The real and imaginary parts of common·matrix·x, in Python's integers."""
    (rows, columns), image = listing.indices(), np.zeros((2, len(x)), object)
    met = np.flatnonzero(x[columns])
    for total, part in zip(image, listing.parts, strict=False):
        if part:
            scales = np.array([int(scale * common) for scale in part.scales], object)
            factors = (part.signs[met] * x[columns[met]]).astype(object)
            np.add.at(total, rows[met], part.sizes[met].astype(object) * scales[part.codes[met]] * factors)
    return image

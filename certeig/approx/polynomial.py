"""A start from the exact characteristic polynomial, for what no floating-point QR algorithm resolves soon.

If λ has multiplicity k, then χ(x)/(x − λ)^k maps every vector into λ's invariant subspace. So one
sequence Ω, AΩ, A²Ω, … gives all the subspaces, whatever their Jordan structure.
"""

import numpy as np
from flint import acb, acb_mat, acb_poly, fmpz_poly

from ..arith.balls import precision
from ..arith.dyadic import Dyadic
from ..certify.polynomials import Polynomials
from ..limits import Run
from .decomposition import Decomposition
from .inverse import NoConvergence


class PolynomialStart:
    """Gives decompositions of any accuracy, with one block for each distinct eigenvalue."""

    def __init__(self, exact: Polynomials, run: Run) -> None:
        self._exact, self._run = exact, run
        self._guard, self._bits = exact.bits, 0

    def at(self, C: Dyadic, bits: int) -> Decomposition:
        if bits > self._bits:  # Beside the guard, bits to spare cost little, and save the next call.
            self._bits = bits + max(bits, self._guard // 2)
            self._X, self._sizes = self._bases()
        X = self._X.rounded(-bits)
        return Decomposition.of(X, X, C, self._sizes, C.ceiling() - bits).inverted(C, bits)

    def _bases(self) -> tuple[Dyadic, np.ndarray]:
        n = self._exact.matrix.n
        for _ in range(4):  # The balls show whether the guard bits covered the cancellation.
            self._run.tick("finding a start from the characteristic polynomial")
            with precision(self._bits + self._guard):
                roots = _roots(self._exact)
                bases = [
                    _orthonormal(basis, self._bits) for basis in _subspaces(self._exact, roots, self._run)
                ]
            if sum(count for _, count in roots) == n and all(bases):
                entries = [entry for basis in bases for column in basis for entry in column]
                return Dyadic.from_midpoints(entries, (n, n), -self._bits).T, np.array(list(map(len, bases)))
            self._guard *= 2
        raise NoConvergence


def _complex_polynomial(parts: tuple[fmpz_poly, fmpz_poly]) -> acb_poly:
    return acb_poly(parts[0]) + acb_poly(parts[1]) * acb(0, 1)


def _roots(exact: Polynomials) -> list[tuple[acb, int]]:
    """The distinct eigenvalues of the integer matrix. A multiplicity is a residue of χ′/χ."""
    re, im = exact.radical
    radical, cofactor = _complex_polynomial(exact.radical), _complex_polynomial(exact.cofactor)
    # FLINT isolates the roots of integer polynomials, so take those of the conjugate too, and drop them.
    both = (re * re + im * im if im else re).complex_roots()
    roots = [root for root, _ in both if radical(root).contains(0)]
    counts = [float((cofactor(root) / radical.derivative()(root)).real.mid()) for root in roots]
    return list(zip(roots, [round(count) if 0.5 < count < 1e9 else 1 for count in counts], strict=True))


def _subspaces(exact: Polynomials, roots: list[tuple[acb, int]], run: Run) -> list[list[list[acb]]]:
    """For each root, the columns of a basis."""
    n, widest = exact.matrix.n, max(count for _, count in roots)
    chi = _complex_polynomial(exact.chi)
    matrix = acb_mat(exact.matrix.part(0)) + acb_mat(exact.matrix.part(1)) * acb(0, 1)
    weights = [(chi // acb_poly([-root, 1]) ** count).coeffs() for root, count in roots]
    bases: list[list[list[acb]]] = [[] for _ in roots]
    for column, start in enumerate(np.random.default_rng(n).integers(-999, 1000, (widest, n, 1)).tolist()):
        run.tick("finding invariant subspaces", column / widest)
        wanting = [index for index, (_, count) in enumerate(roots) if count > column]
        length = max(len(weights[index]) for index in wanting)
        vector, sequence = acb_mat(start), []
        for _ in range(length):
            sequence += vector.entries()
            vector = matrix * vector
        padded = [weights[index] + [acb(0)] * (length - len(weights[index])) for index in wanting]
        images = acb_mat(padded) * acb_mat(length, n, sequence)
        for index, image in zip(wanting, images.tolist(), strict=True):
            bases[index].append(image)
    return bases


def _orthonormal(columns: list[list[acb]], bits: int) -> list[list[acb]]:
    """Gram–Schmidt in balls. Empty if fewer than `bits` bits are left."""
    done: list[list[acb]] = []
    for column in columns:
        vector = acb_mat([column])
        if done:
            earlier = acb_mat(done)
            vector -= (vector * earlier.conjugate().transpose()) * earlier
        vector /= (vector * vector.conjugate().transpose())[0, 0].real.sqrt()
        if not all(entry.rad() * 2**bits < 1 for entry in vector.entries()):
            return []
        done.append(vector.entries())
    return done

"""Whether an exact pencil is regular, decided by exact kernels (Lemma R9)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import count

from ..arith import modular
from ..arith.dyadic import Dyadic
from ..arith.rounding import cleared
from ..certify.linearisation import Pencil, Polynomial, shifted
from ..errors import InputError, NotCertified
from ..limits import Run


def singular(polynomial: Polynomial) -> InputError:
    determinant = "det(A − λB)" if polynomial.is_pencil else "det P(λ)"
    return InputError(
        f"the {polynomial.noun} is singular: {determinant} vanishes for every λ, so it has no isolated "
        "eigenvalues; remove the redundant equations and unknowns"
    )


def exact_shifts(polynomial: Polynomial, pencil: Pencil, step: Fraction, run: Run) -> Iterator[Fraction]:
    """The multiples σ of the step at which L − σR is invertible. It raises InputError if there are none.

    By R9 that is known once more multiples have failed than the pencil has rows, and mostly after the first.
    """
    R = cleared(pencil[1])[0]
    right_images: list[Dyadic] = []
    left_images: list[Dyadic] = []
    for multiple in count(1):
        run.tick("choosing a shift")
        with run.in_charge():
            M = cleared(shifted(pencil, multiple * step)[1])[0]
            kernel = _kernel(M)
            if kernel is not None:
                right_images.append(R @ kernel)
                if _are_dependent(right_images):
                    raise singular(polynomial)
                left_kernel = _kernel(M.T)
                assert left_kernel is not None
                left_images.append(R.T @ left_kernel)
                if _are_dependent(left_images):
                    raise singular(polynomial)
        if kernel is None:
            yield multiple * step


def _are_dependent(columns: list[Dyadic]) -> bool:
    return _kernel(Dyadic.beside(columns)) is not None


def _kernel(M: Dyadic) -> Dyadic | None:
    """An exact basis, or None if the columns are independent."""
    for index in range(len(modular.moduli().primes)):
        if (found := modular.null_space(M, index, M.shape[1])) is not None:
            basis, pivots = found
            return basis if pivots else None
    raise NotCertified(
        "precision-limit", "every prime tried hides the rank of the pencil", "Scale its rows and columns."
    )

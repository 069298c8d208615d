"""The statements, as methods of a Spectrum."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from flint import arb

from . import catalogue
from .catalogue import Question
from .deciding import decide
from .questions import Inertia

if TYPE_CHECKING:
    from .spectrum import Spectrum


class Statements:
    """Each method returns a proved answer. It solves again if it must, and leaves this spectrum as it is.

    Counts are with multiplicity, and an answer about a ball holds for every member. If the answer cannot be
    proved, the method raises NotCertified with the reason "undecided". `certeig.prove` gives the certificate.
    """

    def _answer(self, question: Question) -> Any:
        spectrum = cast("Spectrum", self)
        return decide(spectrum, question, spectrum._asked).value

    def count_in_disc(self, centre: Any, radius: Any, *, closed: bool = True) -> int:
        """The number of eigenvalues with |λ − centre| ≤ radius."""
        return self._answer(catalogue.count_in_disc(centre, radius, closed=closed))

    def count_in_half_plane(self, side: str, at: Any = 0, *, closed: bool = False) -> int:
        """The number with Re λ < at ("left"), Re λ > at ("right"), Im λ < at ("lower") or > at ("upper")."""
        return self._answer(catalogue.count_in_half_plane(side, at, closed=closed))

    def count_in_interval(self, low: Any, high: Any, *, closed: bool = True) -> int:
        """The number of eigenvalues that are real, with low ≤ λ ≤ high. An end may be infinite."""
        return self._answer(catalogue.count_in_interval(low, high, closed=closed))

    def is_hurwitz_stable(self, margin: Any = 0) -> bool:
        """Whether Re λ < −margin throughout. For a ball, False means that no member is stable."""
        return self._answer(catalogue.hurwitz_stable(margin))

    def is_schur_stable(self, radius: Any = 1) -> bool:
        """Whether |λ| < radius throughout. For a ball, False means that no member is stable."""
        return self._answer(catalogue.schur_stable(radius))

    def is_positive_definite(self) -> bool:
        """Whether every eigenvalue is positive. For Hermitian input, and the Hermitian members of a ball."""
        return self._answer(catalogue.positive_definite())

    def inertia(self) -> Inertia:
        """(positive, negative, zero). For Hermitian input, and the Hermitian members of a ball."""
        return self._answer(catalogue.inertia())

    def ordered_eigenvalues(self) -> list[arb]:
        """Ball k holds the k-th smallest. For Hermitian input, and the Hermitian members of a ball."""
        return self._answer(catalogue.ordered_eigenvalues())

    def spectral_radius(self) -> arb:
        """A ball that holds the largest |λ|."""
        return self._answer(catalogue.spectral_radius())

    def spectral_abscissa(self) -> arb:
        """A ball that holds the largest Re λ."""
        return self._answer(catalogue.spectral_abscissa())

    def gap(self, near: Any, radius: Any = None) -> arb:
        """A ball that holds the distance from the eigenvalue nearest to a point to the nearest different one.

        With a radius, it holds the least distance from those with |λ − near| ≤ radius to the others.
        """
        return self._answer(catalogue.gap(near, radius))

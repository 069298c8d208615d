"""The result of `eig`."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from flint import acb_mat, arb

from ..arith.exact_text import real_text
from ..certificate.writing import Json
from ..certify.spectrum import SpectrumProof
from ..errors import InputError, replacing_partial
from ..guard import Arguments, Result, guarded
from ..limits import Run
from ..questions import catalogue
from ..questions.answers import Inertia
from ..questions.catalogue import Question
from ..questions.deciding import decide
from ..questions.duals import Duals
from ..reductions.polynomial import Reduced
from ..report.discs import (
    as_latex,
    bounds_remarks,
    defect_remarks,
    disc_rows,
    finite_summary,
    proved_to,
    summary,
)
from ..report.figures import Figure, ImagePath
from ..report.plot_spectrum import plot_spectrum
from ..report.table import Table
from ..solution import Solution, WholeSolution
from .discs import Discs
from .doubles import as_numpy
from .eigenpair import Cluster, Eigenpair, certificate_of, lone_pair, reduction_remarks
from .theorem import Theorem, decided


class Spectrum(Discs):
    """All eigenvalues of a matrix, in disjoint discs with exact counts, and their invariant subspaces.

    Everything is proved by the time this exists. Its balls and its certificate are made on first use.
    For a singular B or a polynomial the eigenvalues are the finite ones, and `infinite` counts the rest.

    A method that answers a question, such as `count_in_disc`, solves again if it must, and leaves this
    spectrum as it is. Counts are with multiplicity, and an answer about a ball holds for every member. An
    infinite eigenvalue is left out of every question. If the answer cannot be proved, the method raises
    NotCertified with the reason "undecided". `certeig.prove` gives the certificate.

    Attributes
    ----------
    certificate : Certificate
        The proof, for `check`.

    Examples
    --------
    >>> import certeig
    >>> spectrum = certeig.eig([[2, 1, 0], [0, 2, 0], [1, 1, 0]])
    >>> [(disc.kind, disc.multiplicity) for disc in spectrum.discs]
    [('simple', 1), ('multiple', 2)]
    >>> spectrum.count_in_disc(2, 1)
    2
    """

    def __init__(self, solution: WholeSolution) -> None:
        self._solution, self._asked, self._duals = solution, solution.problem.digits, Duals(solution)
        self._reduced = solution if isinstance(solution, Reduced) else None
        self.n = self._reduced.polynomial.n if self._reduced else solution.problem.n
        """The size of the matrix, and the length of an eigenvector."""
        self.certificate = certificate_of(solution, self._duals.jordan)

    @property
    def _proof(self) -> SpectrumProof:
        """After a reduction the proof is about another pencil, and must not be taken for the input's."""
        if self._reduced:
            raise InputError("this needs a matrix, or a pencil whose B is invertible")
        return self._solution.proof

    @property
    def infinite(self) -> int:
        """How many are left out of `eigenvalues`, as they are infinite or of modulus `beyond` or more."""
        return self._reduced.infinite if self._reduced else 0

    @property
    def beyond(self) -> Fraction | float:
        """The least modulus that those can have. It is `math.inf` if they are all proved infinite."""
        return (self._reduced and self._reduced.finite.beyond) or math.inf

    @cached_property
    def discs(self) -> list[Eigenpair | Cluster]:
        """The pairs and the clusters together, ordered by the real, then the imaginary part of the centre."""
        return [
            (Eigenpair if disc.kind == "simple" else Cluster)(
                self._solution, disc, self.certificate, self._duals
            )
            for disc in self._solution.discs
        ]

    @cached_property
    def left_eigenvectors(self) -> acb_mat:
        """Column j is the `left_vector` of eigenvalue j, or a column of its cluster's `left_basis`."""
        return self._as_matrix([column for part in self.discs for column in part._left_vectors()])

    @property
    def projectors(self) -> list[acb_mat]:
        """The spectral projector of each disc. Each has n² balls; `discs[j].projector` makes only one."""
        return [part.projector for part in self.discs]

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

    def _answer(self, question: Question) -> Any:
        return self._decide(question).value

    def _decide(self, question: Question, run: Run | None = None) -> Theorem:
        with replacing_partial(lambda _: self):  # A sharper spectrum may have centres that are not dyadic.
            return decided(decide(self._solution, question, run), self._asked)

    def to_numpy(self) -> tuple[np.ndarray, np.ndarray]:
        """(w, V) as numpy.linalg.eig gives them. Rounding to doubles may leave the Newton basin.

        Each column is an eigenvector. Those of a defective eigenvalue are repeated, as there are too few.
        """
        return as_numpy(self._solution, self._solution.discs, self.n)

    def to_dict(self, *, vectors: bool = False, scaling: int | str | None = None) -> Json:
        """What `certeig solve --json` prints."""
        beyond = real_text(self.beyond) if isinstance(self.beyond, Fraction) else "inf"
        return {
            "n": self.n,
            "digits": self.digits,
            **({"infinite": self.infinite, "beyond": beyond} if self._reduced else {}),
            "eigenvalues": [part.to_dict(vectors=vectors, scaling=scaling) for part in self.discs],
        }

    def to_latex(self, *, digits: int | None = None) -> str:
        """A `tabular` with a row for each disc, and at most `digits` proved digits."""
        latex = as_latex(self._solution.discs, self._asked if digits is None else digits)
        return f"% {self._summary()}\n{latex}" if self.infinite else latex

    def plot(
        self, path: ImagePath = None, *, ax: Any = None, window: Any = None, statement: Theorem | None = None
    ) -> Figure:
        """Draw the discs in the complex plane, beside their radii.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the picture, as PNG, SVG, PDF, JPEG or EPS.
        ax : matplotlib.axes.Axes, optional
            Draw only the plane, on these axes.
        window : (left, right, bottom, top), optional
            The part of the plane to show, on linear axes. By default all is shown, and an axis is
            logarithmic if the eigenvalues differ widely in size.
        statement : Theorem, optional
            A result of `prove` about a region, such as stability or a count. Its region is shaded.

        Returns
        -------
        matplotlib.figure.Figure
        """
        region = getattr(statement, "_region", None)
        if statement is not None and region is None:
            raise InputError("statement must be a result of prove about a region, such as a count")
        fences = list(self._solution.sharpening.fences)
        return plot_spectrum(self._solution.discs, path, ax, window, fences, region)

    def __iter__(self) -> Iterator[Any]:
        """`w, V = eig(A)` gives the balls `eigenvalues` and `eigenvectors`."""
        yield self.eigenvalues
        yield self.eigenvectors

    def _table(self, most: int | None) -> Table:
        discs = self._solution.discs
        rows = disc_rows(discs, self._asked, lambda disc: self._solution.route(disc).steps, most)
        remarks = defect_remarks(discs, self._duals.jordan.defective(), most)
        remarks += bounds_remarks(list(self._solution.sharpening.fences))
        return Table(self._summary(), rows, remarks + reduction_remarks(self._solution, discs))

    def _summary(self) -> str:
        discs, normwise = self._solution.discs, self._solution.problem.policy.normwise
        proved = proved_to([(disc, self._solution.digits(disc)) for disc in discs], self._asked, normwise)
        if reduced := self._reduced:
            return finite_summary(reduced.polynomial, reduced.finite, proved)
        return summary(self._proof.subject, discs, proved)

    def __reduce__(self) -> tuple[Any, ...]:
        return Spectrum, (self._solution,)


def _as_result(partial: Any) -> Any:
    if isinstance(partial, list):
        return list(map(_as_result, partial))
    if not isinstance(partial, Solution):
        return partial
    return Spectrum(partial) if isinstance(partial.proof, SpectrumProof) else lone_pair(partial)


def public_call(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Guard a call. If it is stopped, the user gets what was proved as results, and not as records."""
    return guarded(replacing_partial(_as_result)(function))

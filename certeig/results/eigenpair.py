"""The parts of a spectrum: simple eigenpairs and clusters."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb

from ..arith import decimals
from ..arith.balls import to_arb
from ..certificate.writing import Certificate, Json
from ..certify.spectrum import Disc, Kind
from ..guard import Guarded
from ..questions.duals import Duals
from ..questions.scaling import scaled_left, scaled_right
from ..reductions.jordan import JordanStructure
from ..reductions.polynomial import Reduced
from ..reductions.writing import jordan_section, solution_document
from ..report.discs import as_latex, disc_json, disc_rows, smale_remark, vector_table
from ..report.figures import Figure, ImagePath
from ..report.plot_spectrum import plot_spectrum
from ..report.table import Table
from ..solution import AnySolution
from .doubles import as_numpy
from .theorem import sharpening_sections


def certificate_of(solution: AnySolution, jordan: JordanStructure | None = None) -> Certificate:
    return Certificate(partial(_document, solution, jordan))


def _document(solution: AnySolution, jordan: JordanStructure | None) -> Json:
    paths = {id(route.path): route.path for route in solution.routes if route.path is not None}
    sections = [path.claim() for path in paths.values()]
    has_invertible_b = solution.problem.B is not None and not isinstance(solution, Reduced)
    if jordan and not has_invertible_b and (proof := jordan.unasked):
        sections.append(jordan_section(solution, proof))
    return solution_document(solution, *sections, *sharpening_sections(solution.sharpening))


def reduction_remarks(solution: AnySolution, discs: list[Disc]) -> list[str]:
    if isinstance(solution, Reduced) and any(disc.mu is not None for disc in discs):
        return [smale_remark(solution.polynomial.is_pencil, solution.plan.reduction.shift)]
    return []


class Enclosure(Guarded, ABC):
    """A closed disc that holds exactly `multiplicity` eigenvalues, with their invariant subspace."""

    def __init__(self, solution: AnySolution, disc: Disc, certificate: Certificate, duals: Duals) -> None:
        self._solution, self._disc, self.certificate, self._duals = solution, disc, certificate, duals

    @property
    def kind(self) -> Kind:
        """A pair is "simple"; "multiple" if the eigenvalues are proved equal; else "cluster"."""
        return self._disc.kind

    @property
    def multiplicity(self) -> int:
        return self._disc.count

    @property
    def re(self) -> Fraction:
        """The real part of the centre."""
        return self._disc.re

    @property
    def im(self) -> Fraction:
        return self._disc.im

    @property
    def radius(self) -> Fraction:
        return self._disc.radius

    @property
    def is_real(self) -> bool:
        """Whether the eigenvalues are proved real."""
        return self._disc.real

    @cached_property
    def value(self) -> acb:
        """A ball that holds the eigenvalues. Its imaginary part is exactly 0 if they are proved real."""
        return self._solution.value(self._disc)

    @cached_property
    def digits(self) -> int:
        """The digits proved for the eigenvalue and its vectors: those asked for, unless the input forbids."""
        return self._solution.digits(self._disc)

    @cached_property
    def projector(self) -> acb_mat:
        """Balls that hold the projector on the invariant subspace along the other eigenvalues' subspace."""
        return self._duals.projector(self._disc)

    @cached_property
    def jordan_blocks(self) -> tuple[int, ...]:
        """The sizes of the eigenvalue's Jordan blocks, largest first, proved on first use.

        It raises NotCertified for a cluster whose eigenvalues are not proved equal.

        >>> from certeig import eig
        >>> eig([[2, 1, 0], [0, 2, 0], [0, 0, 2]]).clusters[0].jordan_blocks
        (2, 1)
        """
        return self._duals.jordan.sizes(self._disc)

    def to_dict(self, *, vectors: bool = False, scaling: int | str | None = None) -> Json:
        """The disc in decimal strings which, read exactly, give a disc that contains it.

        With a `scaling`, the vector of a simple eigenvalue is `scaled_vector(scaling)`.
        """
        may_nearly_touch = self._solution.discs_may_nearly_touch
        data: Json = decimals.in_full(self.re, self.im, self.radius, 2 * may_nearly_touch)._asdict()
        data |= {"multiplicity": self.multiplicity, "kind": self.kind, "real": self.is_real}
        if self._is_known_defective:
            data["jordan_blocks"] = list(self.jordan_blocks)
        if vectors:
            data["vectors"] = [list(map(disc_json, vector)) for vector in self._vectors(scaling)]
            if eigenvectors := self._too_few_eigenvectors():
                data["eigenvectors"] = [list(map(disc_json, vector)) for vector in eigenvectors]
        return data

    @property
    def _is_known_defective(self) -> bool:
        return self.kind == "multiple" and self._disc.block in self._duals.jordan.defective()

    def _too_few_eigenvectors(self) -> list[list[acb]]:
        """Those of an eigenvalue that is known to be defective. Otherwise none."""
        if not self._is_known_defective:
            return []
        return self._duals.jordan.eigenvectors(self._disc).transpose().tolist()

    @abstractmethod
    def _vectors(self, scaling: int | str | None = None) -> list[list[acb]]: ...

    def _vector_tables(self, scaling: int | str | None = None) -> Iterator[str]:
        single = "Unit eigenvector" if scaling is None else "Scaled eigenvector"
        captioned = [
            (single if self.kind == "simple" else f"Basis vector {index}", vector)
            for index, vector in enumerate(self._vectors(scaling), 1)
        ]
        captioned += [
            (f"Eigenvector {k}", vector) for k, vector in enumerate(self._too_few_eigenvectors(), 1)
        ]
        for what, vector in captioned:
            yield vector_table(f"{what} for {self}", vector, self._solution.problem.digits).text()

    def to_latex(self, *, digits: int | None = None) -> str:
        """A `tabular` with this one row."""
        return as_latex([self._disc], self._solution.problem.digits if digits is None else digits)

    def plot(self, path: ImagePath = None, *, ax: Any = None, window: Any = None) -> Figure:
        """Draw the disc, as `Spectrum.plot` does."""
        return plot_spectrum([self._disc], path, ax, window)

    def __str__(self) -> str:
        return self._solution.text(self._disc)

    def __reduce__(self) -> tuple[Any, ...]:
        """Arb's balls do not pickle; they are made again when asked for."""
        return type(self), (self._solution, self._disc, self.certificate, self._duals)


class Cluster(Enclosure):
    """Eigenvalues that are equal, or that could not be told apart or proved to have a Newton basin.

    Its disc holds exactly `multiplicity` eigenvalues. `kind` is "multiple" if they are proved equal, and
    otherwise "cluster".

    Attributes
    ----------
    re, im, radius : Fraction
        The closed disc that holds the eigenvalues.
    certificate : Certificate
        The proof, for `check`.

    Examples
    --------
    >>> import certeig
    >>> (cluster,) = certeig.eig([[1, 1], [0, 1]]).clusters
    >>> cluster.kind, cluster.multiplicity, cluster.jordan_blocks
    ('multiple', 2, (2,))
    """

    @cached_property
    def basis(self) -> acb_mat:
        """n × multiplicity balls that hold a basis of the invariant subspace.

        For a Jordan block not all its columns are eigenvectors. For a matrix polynomial it is the X of an
        invariant pair (X, T), and its columns need not be independent.
        """
        return self._solution.basis(self._disc)

    @cached_property
    def eigenvectors(self) -> acb_mat:
        """Balls that hold a basis of the eigenspace, with a column for each Jordan block.

        It is proved on first use. It raises NotCertified if the eigenvalues are not proved equal.

        >>> from certeig import eig
        >>> V = eig([[1, 1], [0, 1]]).clusters[0].eigenvectors
        >>> V.ncols(), V[0, 0].contains(1), V[1, 0].contains(0)
        (1, True, True)
        """
        return self._duals.jordan.eigenvectors(self._disc)

    @cached_property
    def left_basis(self) -> acb_mat:
        """n × multiplicity balls that hold a basis Y with Y*A = MY* (MY*B), where M has these eigenvalues."""
        return self._duals.left_basis(self._disc)

    def _vectors(self, scaling: int | str | None = None) -> list[list[acb]]:
        return self.basis.transpose().tolist()

    def _left_vectors(self) -> list[list[acb]]:
        return self.left_basis.transpose().tolist()

    def __repr__(self) -> str:
        return f"<Cluster {self}: {self.multiplicity} {'equal ' * (self.kind == 'multiple')}eigenvalues>"


class Eigenpair(Enclosure):
    """A simple eigenvalue and its eigenvector, enclosed, with an approximate eigenpair à la Smale.

    `value` and `vector` are balls that hold the true pair. `zeta` and `w` are exact numbers from which
    Newton's method is proved to converge quadratically.

    Attributes
    ----------
    re, im, radius : Fraction
        The closed disc that holds the eigenvalues.
    certificate : Certificate
        The proof, for `check`.

    Examples
    --------
    >>> import certeig
    >>> pair = certeig.eigenpair([[2, 1], [1, 2]], near=3)
    >>> pair.value.contains(3), pair.is_real, pair.vector[0].real.str(5, radius=False)
    (True, True, '0.70711')
    """

    @property
    def steps(self) -> int:
        """The homotopy steps taken; 0 on the Newton route."""
        return self._solution.route(self._disc).steps

    @property
    def trace(self) -> Any:
        """The record of each step, if one was asked for."""
        return self._solution.route(self._disc).trace

    @cached_property
    def zeta(self) -> acb:
        """With `w`, the exact point from which Newton's method converges at once. Rounding may spoil that.

        For a singular B or a polynomial, `zeta`, `w` and `mu` belong to the matrix that it is reduced to.
        """
        return self._solution.candidate(self._disc).zeta

    @cached_property
    def w(self) -> list[acb]:
        return list(self._solution.candidate(self._disc).w)

    @cached_property
    def mu(self) -> arb:
        """An exact upper bound on the condition number μ of the true pair."""
        assert self._disc.mu is not None
        return to_arb(self._disc.mu)

    @cached_property
    def vector(self) -> list[acb]:
        """Balls that hold a unit eigenvector, in which the largest entry, to within rounding, is positive."""
        return self._solution.unit_vector(self._disc)

    @cached_property
    def left_vector(self) -> list[acb]:
        """Balls that hold the y with y*A = λy*, or y*A = λy*B for a pencil, normalised as `vector` is."""
        return self._duals.left_vector(self._disc)

    def scaled_vector(self, scaling: int | str) -> list[acb]:
        """Balls that hold the eigenvector whose sum is 1, or whose chosen entry is 1.

        Parameters
        ----------
        scaling : "sum" or int
            "sum", or the index of the entry, counted from 0.

        Returns
        -------
        list of acb
            Each has a radius of at most 10^−digits times the largest entry, unless the input's radii forbid
            that. The problem is solved again with more digits if that is needed.

        Raises
        ------
        NotCertified
            If the sum or the entry cannot be told from 0.

        Examples
        --------
        >>> from certeig import eig
        >>> eig([[2, 1], [0, 5]]).pairs[1].scaled_vector(0)[1].contains(3)
        True
        """
        return scaled_right(self._duals, self._disc, scaling)

    def scaled_left_vector(self, scaling: int | str, *, right: int | str | None = None) -> list[acb]:
        """Balls that hold the left eigenvector y with sum 1, with a chosen entry 1, or dual to the right.

        Parameters
        ----------
        scaling : "sum", "dual" or int
            As for `scaled_vector`. "dual" means y*v = 1, for a pencil y*Bv = 1, and for a polynomial
            y*P′(λ)v = 1.
        right : "sum" or int, optional
            With "dual", v is `scaled_vector(right)`. By default it is `vector`.

        Returns
        -------
        list of acb
            With the digits that `scaled_vector` gives.

        Raises
        ------
        NotCertified
            If the sum or the entry cannot be told from 0.

        Examples
        --------
        >>> from certeig import eig
        >>> chain = eig([["0.9", "0.1"], ["0.3", "0.7"]])
        >>> chain.pairs[1].scaled_left_vector("sum")[0].contains(0.75)
        True
        """
        return scaled_left(self._duals, self._disc, scaling, right)

    def to_numpy(self) -> tuple[Any, np.ndarray]:
        """The eigenvalue and the unit eigenvector rounded to doubles, which may leave the Newton basin."""
        values, vectors = as_numpy(self._solution, [self._disc], self._solution.columns(self._disc).shape[0])
        return values[0], vectors[:, 0]

    def _vectors(self, scaling: int | str | None = None) -> list[list[acb]]:
        return [self.vector if scaling is None else self.scaled_vector(scaling)]

    def _left_vectors(self) -> list[list[acb]]:
        return [self.left_vector]

    def to_dict(self, *, vectors: bool = False, scaling: int | str | None = None) -> Json:
        assert self._disc.mu is not None
        data = super().to_dict(vectors=vectors, scaling=scaling)
        return data | {"mu": decimals.above(self._disc.mu), "steps": self.steps}

    def _table(self, most: int | None) -> Table:
        rows = disc_rows([self._disc], self._solution.problem.digits, lambda _: self.steps, most)
        return Table(
            f"One simple eigenvalue, proved to {self.digits} digits.",
            rows,
            reduction_remarks(self._solution, [self._disc]),
        )

    def __repr__(self) -> str:
        return f"<Eigenpair {self}>"


def lone_pair(solution: AnySolution) -> Eigenpair:
    """The view of a solution that has one disc."""
    (disc,) = solution.discs
    return Eigenpair(solution, disc, certificate_of(solution), Duals(solution))

"""The parts of a spectrum: simple eigenpairs and clusters."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np
from flint import acb, acb_mat, arb

from ..approx.presenting import real_phases
from ..arith import decimals
from ..arith.balls import to_acb, to_arb
from ..arith.dyadic import Dyadic
from ..certificate.proofs import proof_document
from ..certificate.writing import Certificate, Json
from ..certify.spectrum import Disc, Kind
from ..guard import Guarded
from ..questions.duals import Duals
from ..report.discs import as_latex, disc_json, disc_rows, vector_table
from ..report.figures import Figure, ImagePath
from ..report.plot_spectrum import plot_spectrum
from ..report.table import Table
from ..solution import AnySolution


def certificate_of(solution: AnySolution) -> Certificate:
    return Certificate(partial(_document, solution))


def _document(solution: AnySolution) -> Json:
    paths = {id(route.path): route.path for route in solution.routes if route.path is not None}
    return proof_document(solution.proof, *(path.claim() for path in paths.values()))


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

    def to_dict(self, *, vectors: bool = False) -> Json:
        """The disc in decimal strings which, read exactly, give a disc that contains it."""
        extra = 2 * self._solution.problem.policy.normwise  # Those discs may nearly touch (S10).
        data: Json = decimals.in_full(self.re, self.im, self.radius, extra)._asdict()
        data |= {"multiplicity": self.multiplicity, "kind": self.kind, "real": self.is_real}
        if vectors:
            data["vectors"] = [list(map(disc_json, vector)) for vector in self._vectors()]
        return data

    @abstractmethod
    def _vectors(self) -> list[list[acb]]: ...

    def _vector_tables(self) -> Iterator[str]:
        for index, vector in enumerate(self._vectors(), 1):
            what = "Unit eigenvector" if self.kind == "simple" else f"Basis vector {index}"
            yield vector_table(f"{what} for {self}", vector, self._solution.problem.digits).text()

    def to_latex(self, *, digits: int | None = None) -> str:
        """A `tabular` with this one row."""
        return as_latex([self._disc], self._solution.problem.digits if digits is None else digits)

    def plot(self, path: ImagePath = None) -> Figure:
        return plot_spectrum([self._disc], path)

    def __str__(self) -> str:
        return self._solution.text(self._disc)

    def __reduce__(self) -> tuple[Any, ...]:
        """Arb's balls do not pickle; they are made again when asked for."""
        return type(self), (self._solution, self._disc, self.certificate, self._duals)


class Cluster(Enclosure):
    """Eigenvalues that are equal, or that could not be told apart or proved to have a Newton basin."""

    @cached_property
    def basis(self) -> acb_mat:
        """n × multiplicity balls that hold a basis of the invariant subspace.

        For a Jordan block not all its columns are eigenvectors.
        """
        return self._solution.basis(self._disc)

    @cached_property
    def left_basis(self) -> acb_mat:
        """n × multiplicity balls that hold a basis Y with Y*A = MY* (MY*B), where M has these eigenvalues."""
        return self._duals.left_basis(self._disc)

    def _vectors(self) -> list[list[acb]]:
        return self.basis.transpose().tolist()

    def _left_vectors(self) -> list[list[acb]]:
        return self.left_basis.transpose().tolist()

    def __repr__(self) -> str:
        return f"<Cluster {self}: {self.multiplicity} {'equal ' * (self.kind == 'multiple')}eigenvalues>"


class Eigenpair(Enclosure):
    """A simple eigenvalue and its eigenvector, enclosed, with an approximate eigenpair à la Smale."""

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
        """With `w`, the exact point from which Newton's method converges at once. Rounding may spoil that."""
        return to_acb(self.re, self.im)

    @cached_property
    def w(self) -> list[acb]:
        return self._solution.columns(self._disc).to_acbs()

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

    def to_numpy(self) -> tuple[Any, np.ndarray]:
        """The eigenvalue and the unit eigenvector rounded to doubles, which may leave the Newton basin."""
        values, vectors = as_numpy([self], self._solution.columns(self._disc))
        return values[0], vectors[:, 0]

    def _vectors(self) -> list[list[acb]]:
        return [self.vector]

    def _left_vectors(self) -> list[list[acb]]:
        return [self.left_vector]

    def to_dict(self, *, vectors: bool = False) -> Json:
        assert self._disc.mu is not None
        return super().to_dict(vectors=vectors) | {"mu": decimals.above(self._disc.mu), "steps": self.steps}

    def _table(self, most: int | None) -> Table:
        rows = disc_rows([self._disc], self._solution.problem.digits, lambda _: self.steps, most)
        return Table(f"One simple eigenvalue, proved to {self.digits} digits.", rows)

    def __repr__(self) -> str:
        return f"<Eigenpair {self}>"


def lone_pair(solution: AnySolution) -> Eigenpair:
    """The view of a solution that has one disc."""
    (disc,) = solution.discs
    return Eigenpair(solution, disc, certificate_of(solution), Duals(solution))


def as_numpy(parts: list[Any], columns: Dyadic) -> tuple[np.ndarray, np.ndarray]:
    """Doubles as numpy.linalg.eig gives them: real arrays if all is real, and unit columns."""
    values = np.array(
        [complex(part.value.mid()) for part in parts for _ in range(part.multiplicity)], complex
    )
    vectors = columns.to_floats()
    if vectors.size:
        vectors = vectors * (real_phases(vectors) / np.linalg.norm(vectors, axis=0))
    if all(part.is_real for part in parts):
        return values.real.copy(), vectors if vectors.imag.any() else vectors.real.copy()
    return values, vectors.astype(complex)

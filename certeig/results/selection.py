"""The result of `eigsh`, and the views of a sparse proof."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import SimpleNamespace
from typing import Any, cast

import numpy as np
from flint import acb_mat

from ..arith.balls import ZERO, dyadic
from ..arith.bounds import log_lengths
from ..arith.dyadic import Dyadic
from ..arith.matrix import Matrix
from ..certificate.writing import Certificate, Json
from ..certify.spectrum import Disc
from ..errors import InputError, NotCertified
from ..questions.duals import Duals
from ..report.discs import as_latex, disc_rows
from ..report.figures import Figure, ImagePath
from ..report.plot_spectrum import plot_spectrum
from ..report.table import Table, counted, members
from ..solution import Route, Solution
from .discs import Discs
from .doubles import as_numpy
from .eigenpair import Cluster, Eigenpair


@dataclass(frozen=True)
class SparseSolution(Solution[Any]):
    """Discs and vectors for `Eigenpair` and `Cluster` to show. Of a problem and a proof it has only that."""

    bases: dict[Disc, Dyadic | None] = field(default_factory=dict)

    @classmethod
    def of(cls, bases: dict[Disc, Dyadic | None], digits: int, is_real: bool) -> SparseSolution:
        """The shortest vector of each basis must have a length of about 1."""
        problem = SimpleNamespace(digits=digits, policy=SimpleNamespace(normwise=False))
        proof = SimpleNamespace(subject=SimpleNamespace(is_real=is_real, has_real_spectrum=True))
        return cls(cast(Any, problem), proof, bases=bases)

    @cached_property
    def discs(self) -> list[Disc]:
        return list(self.bases)

    def route(self, disc: Disc) -> Route:
        return Route()

    def columns(self, disc: Disc) -> Dyadic:
        if (basis := self.bases[disc]) is None:
            raise NotCertified(
                "cluster",
                f"a cluster of {disc.count} eigenvalues was enclosed by counts alone, without vectors",
                "Take the vectors of the other discs one by one, or use eig.",
            )
        return basis


class _SparseDuals:
    """What a sparse proof gives of `Duals`: for a Hermitian problem, the left vectors are the right ones."""

    def __init__(self, solution: SparseSolution, is_hermitian: bool) -> None:
        self._solution, self.jordan = solution, self
        if is_hermitian:
            self.left_vector, self.left_basis = solution.unit_vector, solution.basis

    def defective(self) -> dict[int, Any]:
        return {}

    def sizes(self, disc: Disc) -> tuple[int, ...]:
        if disc.kind == "cluster":
            raise NotCertified("cluster", "the eigenvalues are not proved equal", "Use `basis`.")
        return (1,) * disc.count

    def eigenvectors(self, disc: Disc) -> acb_mat:
        self.sizes(disc)
        return self._solution.basis(disc)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        raise InputError("this needs the whole spectrum, which a sparse proof does not give; use eig")


def views(
    solution: SparseSolution, certificate: Certificate, is_hermitian: bool
) -> list[Eigenpair | Cluster]:
    duals = cast(Duals, _SparseDuals(solution, is_hermitian))
    return [
        (Eigenpair if disc.kind == "simple" else Cluster)(solution, disc, certificate, duals)
        for disc in solution.discs
    ]


def group_bases(groups: Sequence[Any], proof: Any) -> dict[Disc, Dyadic | None]:
    """The discs of the groups of a sparse proof, in the input's units. `block` is the first index."""
    bases: dict[Disc, Dyadic | None] = {}
    for group in groups:
        basis, vector_radius = None, ZERO
        if group.vectors is not None:
            basis = group.vectors.scaled(proof.scales[:, None])
            exponent = -int(np.floor(log_lengths(basis).min()))
            basis, vector_radius = basis.shifted(exponent), group.vector_radius * dyadic(1, exponent)
        is_multiple = group.count > 1 and not group.radius
        kind: Any = "simple" if group.mu is not None else "multiple" if is_multiple else "cluster"
        centre, radius = group.centre * proof.unit, group.radius * proof.unit
        bases[Disc(centre, ZERO, radius, group.count, kind, True, vector_radius, group.mu, group.first)] = (
            basis
        )
    return bases


class Selection(Discs):
    """Consecutive eigenvalues of a Hermitian matrix or definite pencil, as `eigsh` returns them.

    With λ_0 ≤ λ_1 ≤ … all the eigenvalues, `eigenvalues[j]` is proved to hold λ_i for i = `indices[j]`. So
    none is missed and none is doubled. For a ball of matrices this holds for each Hermitian member.

    Attributes
    ----------
    n : int
        The size of the matrix.
    certificate : Certificate
        The proof, for `certeig.check`. It is written on first use.

    Examples
    --------
    >>> from certeig import eigsh
    >>> path = eigsh([[1, -1, 0], [-1, 2, -1], [0, -1, 1]], k=2)
    >>> path.indices, path.eigenvalues[0].is_zero(), path.eigenvalues[1].contains(1)
    ([0, 1], True, True)
    """

    def __init__(
        self, solution: SparseSolution, certificate: Certificate, A: Matrix, B: Matrix | None, choice: str
    ) -> None:
        self._solution, self.certificate, self.n = solution, certificate, A.n
        self._members, self._choice = members(A, B, hermitian=True), choice
        self._asked = solution.problem.digits

    @cached_property
    def discs(self) -> list[Eigenpair | Cluster]:
        """The simple pairs and the clusters together, in increasing order."""
        return views(self._solution, self.certificate, True)

    @property
    def indices(self) -> list[int]:
        """The place of each eigenvalue in the whole ordered spectrum, counted from 0."""
        return [disc.block + k for disc in self._solution.discs for k in range(disc.count)]

    def to_numpy(self) -> tuple[np.ndarray, np.ndarray]:
        """The eigenvalues and unit eigenvectors, rounded to doubles."""
        return as_numpy(self._solution, self._solution.discs, self.n)

    def to_dict(self, *, vectors: bool = False) -> Json:
        """What `certeig solve --k --json` prints. A disc's `index` is that of its first eigenvalue."""
        discs = [
            {"index": disc.block} | part.to_dict(vectors=vectors and basis is not None)
            for part, (disc, basis) in zip(self.discs, self._solution.bases.items(), strict=True)
        ]
        return {"n": self.n, "digits": self.digits, "eigenvalues": discs}

    def to_latex(self, *, digits: int | None = None) -> str:
        """A `tabular` with a row for each disc."""
        return as_latex(self._solution.discs, self._asked if digits is None else digits)

    def plot(self, path: ImagePath = None, *, ax: Any = None, window: Any = None) -> Figure:
        """Draw the discs, as `Spectrum.plot` does."""
        return plot_spectrum(self._solution.discs, path, ax, window)

    def _table(self, most: int | None) -> Table:
        discs, asked = self._solution.discs, self._asked
        rows, indices = disc_rows(discs, asked, lambda _: 0, most), self.indices
        for row in rows[1:]:
            row[0] = "-".join(str(indices[int(k) - 1] + 1) if k.isdigit() else k for k in row[0].split("-"))
        short = f" ({asked} asked for)" * (self.digits < asked)
        caption = (
            f"{counted(len(self.indices), 'eigenvalue')} of {self._members}, {self._choice}, proved to "
            f"{self.digits} digits{short}. None is missed; # is the place in the whole spectrum."
        )
        remarks = [
            f"Eigenvalues {disc.block + 1}-{disc.block + disc.count} are enclosed by counts, without vectors."
            for disc, basis in self._solution.bases.items()
            if basis is None
        ]
        return Table(caption, rows, remarks)

    def __getstate__(self) -> dict[str, Any]:
        """Arb's balls do not pickle."""
        return {name: value for name, value in vars(self).items() if name != "eigenvectors"}

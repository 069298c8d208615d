"""The result of `eig`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import acb, acb_mat

from ..arith.dyadic import ALL
from ..arith.matrix import any_symbolic
from ..certificate.writing import Certificate, Json
from ..certify.blocks import starts_of
from ..certify.spectrum import SpectrumProof
from ..plot.figures import ImagePath
from ..plot.spectrum import plot_spectrum
from . import table
from .duals import Duals
from .eigenpair import Cluster, Eigenpair, Route, as_numpy, build_document
from .latex import as_latex
from .statements import Statements

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 40


class Spectrum(Statements):
    """All eigenvalues of a matrix, in disjoint discs with exact counts, and their invariant subspaces.

    Everything is proved by the time this exists. Its balls and its certificate are made on first use.
    """

    def __init__(
        self, proof: SpectrumProof, digits: int, routes: Sequence[Route], sharpen: Callable[..., Spectrum]
    ) -> None:
        self._proof, self._asked, self._routes = proof, digits, list(routes)
        self._sharpen, self._duals = sharpen, Duals(proof, digits, sharpen)
        self.certificate = Certificate(partial(build_document, proof, self._routes))

    @property
    def n(self) -> int:
        return self._proof.subject.A.n

    @cached_property
    def discs(self) -> list[Eigenpair | Cluster]:
        """The pairs and the clusters together, ordered by the real, then the imaginary part of the centre."""
        proof, starts = self._proof, starts_of(self._proof.sizes)
        parts: list[Eigenpair | Cluster] = []
        for disc in proof.discs:
            start = starts[disc.block]
            columns = proof.vectors, slice(start, start + disc.count)
            kind = Eigenpair if disc.kind == "simple" else Cluster
            part = kind(disc, columns, self._asked, self.certificate, proof.subject.is_real, self._duals)
            if self._routes and isinstance(part, Eigenpair):
                part._route = self._routes[start]
            parts.append(part)
        return parts

    @property
    def pairs(self) -> list[Eigenpair]:
        """One for each simple eigenvalue."""
        return [part for part in self.discs if isinstance(part, Eigenpair)]

    @property
    def clusters(self) -> list[Cluster]:
        return [part for part in self.discs if isinstance(part, Cluster)]

    @property
    def eigenvalues(self) -> list[acb]:
        """n balls, repeated by multiplicity."""
        return [part.value for part in self.discs for _ in range(part.multiplicity)]

    @cached_property
    def eigenvectors(self) -> acb_mat:
        """Column j goes with eigenvalue j. The columns of a cluster span its invariant subspace."""
        return self._as_matrix([column for part in self.discs for column in part._vectors()])

    @cached_property
    def left_eigenvectors(self) -> acb_mat:
        """Column j is the `left_vector` of eigenvalue j, or a column of its cluster's `left_basis`."""
        return self._as_matrix([column for part in self.discs for column in part._left_vectors()])

    def _as_matrix(self, columns: list[list[acb]]) -> acb_mat:
        return acb_mat(self.n, self.n, [entry for column in columns for entry in column]).transpose()

    @property
    def projectors(self) -> list[acb_mat]:
        """The spectral projector of each disc. Each has n² balls; `discs[j].projector` makes only one."""
        return [part.projector for part in self.discs]

    @property
    def digits(self) -> int:
        """The digits proved everywhere: those asked for, unless the input forbids."""
        return min((part.digits for part in self.discs), default=self._asked)

    def to_numpy(self) -> tuple[np.ndarray, np.ndarray]:
        """(w, V) as numpy.linalg.eig gives them. Rounding to doubles may leave the Newton basin."""
        return as_numpy(self.discs, self._proof.vectors()[ALL, self._proof.columns])

    def to_dict(self, *, vectors: bool = False) -> Json:
        """What `certeig solve --json` prints."""
        return {
            "n": self.n,
            "digits": self.digits,
            "eigenvalues": [part.to_dict(vectors=vectors) for part in self.discs],
        }

    def to_latex(self, *, digits: int | None = None) -> str:
        """A `tabular` with a row for each disc, and at most `digits` proved digits."""
        return as_latex(self.discs, self._asked if digits is None else digits)

    def plot(self, path: ImagePath = None) -> Figure:
        """Draw the discs in the complex plane, and save the picture if a path is given."""
        return plot_spectrum(self._proof.discs, path)

    def _summary(self) -> str:
        kinds = [part.kind for part in self.discs]
        counts = [f"{kinds.count('simple')} simple"] * ("simple" in kinds)
        counts += [f"{kinds.count('multiple')} multiple"] * ("multiple" in kinds)
        counts += [f"{(many := kinds.count('cluster'))} cluster{'s' * (many > 1)}"] * ("cluster" in kinds)
        subject = self._proof.subject
        what = f"{self.n}×{self.n} {'matrix' if subject.B is None else 'pencil'}"
        if not kinds:
            return f"The {what} has no eigenvalues."
        if not subject.is_exact:
            symbolic = any_symbolic(subject.A, subject.B)
            what += ", for every member of " + ("an enclosure of its symbols" if symbolic else "the ball")
        short = f" ({self._asked} asked for)" if self.digits < self._asked else ""
        return f"All eigenvalues of the {what}, proved to {self.digits} digits{short}: {', '.join(counts)}."

    def table(self, most: int | None = None) -> str:
        """A summary and up to `most` rows, one for each disc, with proved digits only."""
        return f"{self._summary()}\n{table.as_text(table.cells(self.discs, self._asked, most))}".rstrip()

    def __repr__(self) -> str:
        return self.table(_MOST_ROWS)

    def _repr_html_(self) -> str:
        return table.as_html(table.cells(self.discs, self._asked, _MOST_ROWS), self._summary())

    def __reduce__(self) -> tuple[Any, ...]:
        return Spectrum, (self._proof, self._asked, self._routes, self._sharpen)

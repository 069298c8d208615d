"""What a whole spectrum and a selection of one both read from their discs."""

from abc import abstractmethod
from functools import cached_property

from flint import acb, acb_mat

from ..report.table import Tabulated
from .eigenpair import Cluster, Eigenpair


class Discs(Tabulated):
    n: int
    _asked: int

    @cached_property
    @abstractmethod
    def discs(self) -> list[Eigenpair | Cluster]: ...

    @property
    def pairs(self) -> list[Eigenpair]:
        """One for each simple eigenvalue that has Smale's claim."""
        return [part for part in self.discs if isinstance(part, Eigenpair)]

    @property
    def clusters(self) -> list[Cluster]:
        return [part for part in self.discs if isinstance(part, Cluster)]

    @property
    def eigenvalues(self) -> list[acb]:
        """A ball for each finite eigenvalue, in the order of the discs, repeated by multiplicity."""
        return [part.value for part in self.discs for _ in range(part.multiplicity)]

    @cached_property
    def eigenvectors(self) -> acb_mat:
        """Column j goes with eigenvalue j. The columns of a cluster span its invariant subspace."""
        return self._as_matrix([column for part in self.discs for column in part._vectors()])

    def _as_matrix(self, columns: list[list[acb]]) -> acb_mat:
        return acb_mat(len(columns), self.n, [entry for column in columns for entry in column]).transpose()

    @property
    def digits(self) -> int:
        """The digits proved everywhere: those asked for, unless the input forbids."""
        return min((part.digits for part in self.discs), default=self._asked)

"""The result of `validate` for a large sparse Hermitian problem."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from flint import acb

from ..arith import decimals
from ..certificate.writing import Json
from ..report.discs import disc_json
from ..report.figures import Figure, ImagePath
from ..report.table import Table, Tabulated, abridged, counted, informative
from ..validation.given import Given
from .eigenpair import Enclosure
from .selection import Selection

if TYPE_CHECKING:
    from ..sparse.judging import Judgement

_HEADINGS = ("pair", "eigenvalue #", "true value", "error ≤", "sine ≤", "backward error", "diagnosis")


class ComparedPair(NamedTuple):
    """A solver's pair. For an "invalid" one, all but the diagnosis is None."""

    diagnosis: str
    """One of "good", "unstable" (the backward error is past the tolerance), "doubled" and "invalid"."""
    true_index: int | None = None
    """The place in the whole ordered spectrum, from 0, of the eigenvalue that it stands for."""
    error: Fraction | None = None
    """A proved bound on its distance from that eigenvalue."""
    sine: Fraction | None = None
    """A proved bound on the sine of its vector's angle to that eigenvalue's invariant subspace."""
    backward_error: float | None = None
    """An estimate."""


class SparseValidation(Tabulated):
    """A solver's few eigenpairs, set beside proved ones. It is true if `ok` is.

    Attributes
    ----------
    pairs : list
        For each pair given: `diagnosis`, `true_index`, `error`, `sine` and `backward_error`.
    missed_indices : list of int
        The places in the whole spectrum, from 0, of the eigenvalues that the solver skipped.
    truth : Selection
        The true eigenvalues around those given, with their indices and vectors.
    certificate : Certificate
        That of `truth`. It does not hold the solver's pairs.

    Examples
    --------
    >>> import certeig, numpy, scipy.sparse
    >>> A = scipy.sparse.diags_array(numpy.arange(1.0, 6001))
    >>> certeig.validate(A, [1, 2, 4]).missed_indices
    [2]
    """

    def __init__(self, judgement: Judgement, truth: Selection, given: Given, tolerance: Fraction) -> None:
        self.truth, self.certificate, self.n = truth, truth.certificate, truth.n
        self.bits, self.tolerance, self.notes = given.bits, tolerance, list(given.notes)
        self.missed_indices = [index for index, _ in judgement.missed]
        self.pairs = [ComparedPair("invalid")] * len(given.values)
        for k, (place, _, error, sine, backward, is_doubled) in judgement.matches.items():
            diagnosis = "unstable" if not backward <= tolerance else "doubled" if is_doubled else "good"
            self.pairs[k] = ComparedPair(diagnosis, place, error, sine, backward)
        if judgement.unexamined:
            self.notes.append(
                f"The values lie in groups with {judgement.unexamined} eigenvalues between them, "
                "which are not counted as missed."
            )

    def _part(self, index: int) -> Enclosure:
        return next(part for part in reversed(self.truth.discs) if part._disc.block <= index)

    @property
    def missed(self) -> list[acb]:
        """The true eigenvalues that were skipped, repeated by multiplicity."""
        return [self._part(index).value for index in self.missed_indices]

    @property
    def doubled(self) -> list[acb]:
        """The true eigenvalues that were returned too often, once for each pair too many."""
        return [self._part(pair.true_index or 0).value for pair in self.pairs if pair.diagnosis == "doubled"]

    @property
    def ok(self) -> bool:
        """Whether every pair is good and no eigenvalue was skipped."""
        return not self.missed_indices and all(pair.diagnosis == "good" for pair in self.pairs)

    def __bool__(self) -> bool:
        return self.ok

    @property
    def summary(self) -> str:
        """One line."""
        diagnoses = [pair.diagnosis for pair in self.pairs]
        counts = [f"{diagnoses.count(word)} {word}" for word in dict.fromkeys(diagnoses)]
        counts.append(f"{len(self.missed_indices) or 'none'} missed")
        return (
            f"{counted(len(self.pairs), 'pair')} of a sparse problem of order {self.n}: {', '.join(counts)}."
        )

    def to_dict(self) -> Json:
        """What `certeig validate --json` prints."""

        def spelt(value: object) -> object:
            return decimals.above(value) if isinstance(value, Fraction) else value

        pairs = [{key: spelt(value) for key, value in pair._asdict().items()} for pair in self.pairs]
        data: Json = {
            "n": self.n,
            "ok": self.ok,
            "summary": self.summary,
            "pairs": pairs,
            "notes": self.notes,
        }
        data |= {"missed": list(map(disc_json, self.missed)), "missed_indices": self.missed_indices}
        return data | {"doubled": list(map(disc_json, self.doubled))}

    def plot(self, path: ImagePath = None, *, ax: Any = None, window: Any = None) -> Figure:
        """Draw the true eigenvalues."""
        return self.truth.plot(path, ax=ax, window=window)

    def _table(self, most: int | None) -> Table:
        def row(k: int) -> list[str]:
            diagnosis, index, error, sine, backward = self.pairs[k]
            if index is None:
                return [str(k + 1), *[""] * 5, diagnosis]
            bounds = ("" if bound is None else decimals.above(bound) for bound in (error, sine))
            return [str(k + 1), str(index + 1), str(self._part(index)), *bounds, f"{backward:.1e}", diagnosis]

        rows = informative(_HEADINGS, abridged(row, len(self.pairs), len(_HEADINGS), most))
        missed = [
            f"Missed: eigenvalue {index + 1}, {self._part(index)}." for index in self.missed_indices[:most]
        ]
        return Table(self.summary, rows, [*missed, *self.notes])

"""The result of `track`, and what is left of it when a path cannot be followed to its end."""

import math
from abc import abstractmethod
from fractions import Fraction
from typing import Any

from flint import acb

from ..certificate.writing import Certificate, Json
from ..errors import InputError
from ..families.curve import Curve, over_segments
from ..homotopy.joined import JoinedChain
from ..readers.inputs import as_entry
from ..report.figures import Figure, ImagePath
from ..report.plot_paths import plot_paths
from ..report.table import Table, Tabulated, abridged, counted
from .eigenpair import Enclosure
from .spectrum import Spectrum

_PARAMETER_PLACES = 12


class _Tracks(Tabulated):
    """Eigenvalues that are proved to stay simple from the first parameter to `parameter`."""

    def __init__(self, path: JoinedChain | Curve, involved: tuple[int, ...] = ()) -> None:
        self._path, self._involved = path, involved
        self._spectra = list(map(Spectrum, path.spectra))
        self.certificate = Certificate(path.document)

    @property
    def parameter(self) -> Fraction:
        """How far all is proved. Matrix k of a chain is at k, and on a circle it is the angle."""
        return self._path.reached

    @property
    def steps(self) -> int:
        return self._path.steps

    @property
    def start(self) -> list[acb]:
        """A ball for each eigenvalue that is followed, at the first matrix."""
        return [part.value for part in self._at_vertex(0)]

    def at(self, t: Any) -> list[acb]:
        """Balls for the same eigenvalues at the parameter t, which is read exactly.

        For a pair (low, high), or a real ball, they hold the eigenvalues at every parameter in it.
        """
        ends = [as_entry(end) for end in (t if isinstance(t, list | tuple) and len(t) == 2 else [t])]
        low, high = ends[0].re - ends[0].re_radius, ends[-1].re + ends[-1].re_radius
        if (
            any(end.im or end.im_radius for end in ends)
            or not self._path.first <= low <= high <= self.parameter
        ):
            first, last = map(shown_parameter, (self._path.first, self.parameter))
            raise InputError(f"t must be a real number or an interval, from {first} to {last}")
        if low == high:
            return self._path.at(low)
        return (
            self._path.over(low, high)
            if isinstance(self._path, Curve)
            else over_segments(self._path, low, high)
        )

    def plot(self, path: ImagePath = None, *, ax: Any = None) -> Figure:
        """Draw the trajectories, and save the picture if a path is given."""
        return plot_paths(*self._path.samples(), self._involved, path, ax)

    def _at_vertex(self, k: int) -> list[Enclosure]:
        return [self._spectra[k].discs[place] for place in self._path.places[k]]

    @abstractmethod
    def _summary(self) -> str: ...

    def _columns(self) -> dict[str, list[str]]:
        starts = self._at_vertex(0)
        return {"track": list(map(str, range(1, len(starts) + 1))), "start": list(map(str, starts))}

    def _table(self, most: int | None) -> Table:
        columns = self._columns()
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        return Table(
            self._summary(), [list(columns), *abridged(rows.__getitem__, len(rows), len(columns), most)]
        )


class Track(_Tracks):
    """`start[i]` continues to `end[i]`, and is a simple eigenvalue all the way.

    Attributes
    ----------
    certificate : Certificate
        The proof, for `check`.

    Examples
    --------
    >>> import certeig
    >>> levels = certeig.track([[1, "0.1"], ["0.1", -1]], [[-1, "0.1"], ["0.1", 1]])
    >>> levels.matching, levels.at("1/2")[1].real.str(5, radius=False)
    ([(0, 0), (1, 1)], '0.10000')
    """

    @property
    def end(self) -> list[acb]:
        return [part.value for part in self._at_vertex(-1)]

    @property
    def matching(self) -> list[tuple[int, int]]:
        """For each track, its index among the sorted eigenvalues of the first matrix, and of the last."""
        return list(zip(self._indices(0), self._indices(-1), strict=True))

    @property
    def permutation(self) -> tuple[int, ...] | None:
        """For a closed loop, the p with `end[i]` equal to `start[p[i]]`.

        None for an open path, and for a loop that takes a chosen eigenvalue to one that was not chosen.
        """
        first, last = self._path.places[0], self._path.places[-1]
        return tuple(map(first.index, last)) if self._path.is_loop and set(first) == set(last) else None

    def to_dict(self) -> Json:
        """What `certeig track --json` prints."""
        ends = zip(self._at_vertex(0), self._at_vertex(-1), self.matching, strict=True)
        return {
            "n": self._spectra[0].n,
            "segments": self._path.segments,
            "steps": self.steps,
            "tracks": [{"start": a.to_dict(), "end": b.to_dict(), "matching": list(m)} for a, b, m in ends],
            "permutation": None if self.permutation is None else list(self.permutation),
        }

    def _indices(self, k: int) -> list[int]:
        discs = self._spectra[k].discs
        return [sum(part.multiplicity for part in discs[:place]) for place in self._path.places[k]]

    def _summary(self) -> str:
        shape = "round a loop of" if self._path.is_loop else "along"
        way = f"{shape} {counted(self._path.segments, 'segment')}"
        if not self._path.segments:
            way = "round the circle" if self._path.is_loop else "along the curve"
        text = (
            f"Followed {counted(len(self.matching), 'eigenvalue')} {way} "
            f"in {counted(self.steps, 'proved step')}, with no collision."
        )
        if self.permutation is None:
            return text
        images = ", ".join(f"{i + 1} → {j + 1}" for i, j in enumerate(self.permutation) if i != j)
        return f"{text} " + (f"The loop permutes them: {images}." if images else "Each returns to itself.")

    def _columns(self) -> dict[str, list[str]]:
        ends = list(map(str, self._at_vertex(-1)))
        return super()._columns() | {"end": ends, "index": [f"{i + 1} → {j + 1}" for i, j in self.matching]}


class PartialTrack(_Tracks):
    """The `partial` of a NotCertified from `track`: all is proved up to `parameter`, and nothing beyond.

    Attributes
    ----------
    certificate : Certificate
        The proof, for `check`.

    Examples
    --------
    >>> import certeig
    >>> try:
    ...     certeig.track([[0, 1], [1, 0]], [[0, 1], [-2, 0]])
    ... except certeig.NotCertified as error:
    ...     print(round(float(error.partial.parameter), 4), error.partial.involved)
    0.3333 (0, 1)
    """

    @property
    def involved(self) -> tuple[int, ...]:
        """The tracks that are closing in on another eigenvalue there. This is a diagnosis, not a theorem."""
        return self._involved

    def to_dict(self) -> Json:
        """What `certeig track --json` prints as `partial`. The parameter is rounded down."""
        return {
            "n": self._spectra[0].n,
            "parameter": shown_parameter(self.parameter),
            "steps": self.steps,
            "tracks": [{"start": part.to_dict()} for part in self._at_vertex(0)],
            "involved": list(self.involved),
        }

    def _summary(self) -> str:
        return (
            f"Followed {counted(len(self.start), 'eigenvalue')} with no collision up to "
            f"t = {shown_parameter(self.parameter)}, in {counted(self.steps, 'proved step')}."
        )

    def _columns(self) -> dict[str, list[str]]:
        marks = ["stalled" if i in self.involved else "" for i in range(len(self.start))]
        return super()._columns() | {"": marks}


def shown_parameter(t: Fraction) -> str:
    """In decimal, rounded down."""
    steps = math.floor(t * 10**_PARAMETER_PLACES)
    whole, places = divmod(abs(steps), 10**_PARAMETER_PLACES)
    return f"{'-' * (steps < 0)}{whole}.{places:0{_PARAMETER_PLACES}}".rstrip("0").rstrip(".")

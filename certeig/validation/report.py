"""The result of `validate`."""

from __future__ import annotations

import html
from collections import Counter
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from flint import acb, arb

from ..arith import decimals
from ..arith.balls import enclosing_disc, precision
from ..arith.bounds import BOUND_BITS
from ..certificate.writing import Certificate, Json
from ..plot.figures import ImagePath
from ..plot.validation import plot_validation
from ..results.table import as_html, as_text
from .claim import build_document
from .findings import Findings
from .pair import ValidatedPair, describe_pair, disc_json, shown

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 40
_MOST_NAMED = 6
_HEADINGS = ["#", "value", "verdict", "diagnosis", "error", "ulps", "angle", "backward", "κ ≈", "μ ≈"]


class Validation:
    """A verdict and proved errors for each of a solver's pairs. It is true if `ok` is.

    Everything is proved by the time this exists. Its `pairs` and its certificate are made on first use.
    """

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        with precision(BOUND_BITS):
            self._missed, self._repeats = findings.tally
            self._sound = findings.sound
            self.notes = findings.notes
            """Likely mix-ups, such as transposed vectors."""
        self.n = findings.truth.n
        self.bits = findings.given.bits
        self.tolerance = findings.tolerance
        self.certificate = Certificate(partial(build_document, findings))

    def __reduce__(self) -> tuple[Any, ...]:
        return Validation, (self._findings,)

    @cached_property
    def pairs(self) -> list[ValidatedPair]:
        """In the order given."""
        repeats = set(self._repeats)
        with precision(BOUND_BITS):
            return [describe_pair(self._findings, i, i in repeats) for i in range(len(self._sound))]

    @property
    def missed(self) -> list[acb]:
        """The true eigenvalues that were not returned, repeated by multiplicity."""
        return self._eigenvalues(self._missed)

    @property
    def doubled(self) -> list[acb]:
        """The true eigenvalues that were returned too often, once for each pair too many."""
        return self._eigenvalues([self._findings.measured[index].disc for index in self._repeats])

    def _eigenvalues(self, discs: list[int]) -> list[acb]:
        with precision(self._findings.truth.bits):
            return [self._findings.truth.eigenvalue(j) for j in discs]

    @property
    def _is_subset(self) -> bool:
        return len(self._sound) < self.n

    @property
    def ok(self) -> bool:
        """Whether every pair is sound and none is doubled. Of n pairs, none is then missed."""
        return all(self._sound) and not self._repeats and (self._is_subset or not self._missed)

    def __bool__(self) -> bool:
        return self.ok

    @property
    def summary(self) -> str:
        """One line."""
        findings, count = self._findings, len(self._sound)
        verdicts, diagnoses = Counter(r.verdict for r in findings.rulings), Counter(findings.diagnoses)
        noun = ("value" if findings.given.vectors is None else "pair") + "s" * (count != 1)
        subject = f"{self.n}×{self.n} {'matrix' if findings.truth.B is None else 'pencil'}"
        counts = [f"{verdicts[v]} {v}" for v in ("certified", "refuted", "undecided") if verdicts[v]]
        counts = counts if findings.given.vectors else []
        counts += [f"{len(self._missed)} missed"] * bool(self._missed and not self._is_subset)
        counts += [f"{len(self._repeats)} doubled"] * bool(self._repeats)
        faults = diagnoses["unstable"] + diagnoses["invalid"]
        clauses = [", ".join(counts)] * bool(counts)
        if faults or self._repeats:
            clauses.append("the solver is at fault" + f" in {faults}" * bool(faults))
        elif diagnoses["unknown"]:
            clauses.append(
                f"the backward error may be on either side of the tolerance in {diagnoses['unknown']}"
            )
        else:
            clauses.append("the solver is not at fault")
        if diagnoses["ill-conditioned"]:
            clauses.append(f"the problem is ill-conditioned in {diagnoses['ill-conditioned']}")
        if diagnoses["multiple"]:
            clauses.append(f"the eigenvalue is multiple in {diagnoses['multiple']}")
        return (
            f"{'Sound' if self.ok else 'Not sound'}: {count} {noun} of the {subject}; {'; '.join(clauses)}."
        )

    def _rows(self, most: int | None) -> list[ValidatedPair]:
        """Past `most` pairs, the failing ones come first, and then those of largest error."""
        ranked = sorted(self.pairs, key=lambda p: (p.sound and not p.doubled, -float(_error(p))))
        return sorted(ranked[:most], key=lambda pair: pair.index)

    def _remarks(self, rows: list[ValidatedPair]) -> list[str]:
        reasons: dict[str, list[str]] = {}
        for pair in rows if self._findings.given.vectors else []:
            if pair.verdict != "certified":
                reasons.setdefault(f"{pair.verdict}: {pair.reason}.", []).append(f"#{pair.index}")
        remarks = [f"{_listed(names)} {reason}" for reason, names in reasons.items()]
        if len(rows) < len(self.pairs):
            remarks.insert(0, f"The worst {len(rows)} of {len(self.pairs)} are shown.")
        if any(pair.cluster_size > 1 and pair.angle is not None for pair in rows):
            remarks.append("With ×k, the angle is to the invariant subspace of k equal or close eigenvalues.")
        if "unstable" in self._findings.diagnoses:
            remarks.append(f"Unstable: the backward error is above the tolerance, {shown(self.tolerance)}.")
        if any(pair.verdict == "certified" and pair.diagnosis == "unstable" for pair in rows):
            remarks.append(
                "Certified means that Newton's method repairs a pair, not that the pair is accurate."
            )
        for label, values in (
            ("Not given" if self._is_subset else "Missed", self.missed),
            ("Doubled", self.doubled),
        ):
            if values:
                remarks.append(f"{label}: {_listed(list(map(_number, values)))}")
        return remarks + self.notes

    def table(self, most: int | None = None) -> str:
        """The summary, a row for each of up to `most` pairs, and remarks."""
        rows = self._rows(most)
        return "\n".join(filter(None, [self.summary, as_text(_cells(rows)), *self._remarks(rows)]))

    def __repr__(self) -> str:
        return self.table(_MOST_ROWS)

    def _repr_html_(self) -> str:
        rows = self._rows(_MOST_ROWS)
        remarks = "".join(f"<p>{html.escape(remark)}</p>" for remark in self._remarks(rows))
        return as_html(_cells(rows), self.summary) + remarks

    def to_dict(self) -> Json:
        """What `certeig validate --json` prints."""
        return {
            "n": self.n,
            "ok": self.ok,
            "summary": self.summary,
            "bits": self.bits,
            "tolerance": shown(self.tolerance),
            "pairs": [pair.to_dict() for pair in self.pairs],
            "missed": list(map(disc_json, self.missed)),
            "doubled": list(map(disc_json, self.doubled)),
            "notes": list(self.notes),
        }

    def plot(self, path: ImagePath = None) -> Figure:
        """Draw the errors against the condition numbers, and save the picture if a path is given."""
        return plot_validation(self.pairs, self._findings.truth.norm, self.tolerance, self.bits, path)


def _cells(pairs: list[ValidatedPair]) -> list[list[str]]:
    """Headings and rows, without the columns that say nothing."""
    rows = [_row(pair) for pair in pairs]
    used = [column for column in range(len(_HEADINGS)) if any(row[column] != "-" for row in rows)]
    return [[row[column] for column in used] for row in (_HEADINGS, *rows)] if rows else []


def _row(pair: ValidatedPair) -> list[str]:
    diagnosis = pair.diagnosis + f" ×{pair.cluster_size}" * (pair.cluster_size > 1)
    return [
        str(pair.index),
        "-" if pair.value is None else _number(pair.value),
        pair.verdict,
        diagnosis + ", doubled" * pair.doubled,
        *map(shown, (pair.value_error, pair.ulps, pair.cluster_angle, pair.backward_error)),
        *map(_estimate, (pair.value_condition, pair.vector_condition)),
    ]


def _error(pair: ValidatedPair) -> arb:
    return next((ball for ball in (pair.angle, pair.relative_error) if ball is not None), arb(0))


def _estimate(value: float | None) -> str:
    return "-" if value is None else f"{value:.2g}".replace("e+0", "e").replace("e+", "e")


def _number(ball: acb) -> str:
    return decimals.proved_digits(*enclosing_disc(ball), 6).centre


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)

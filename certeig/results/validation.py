"""The result of `validate`."""

from collections import Counter
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

from flint import acb, arb

from ..arith.balls import dyadic, log2_above, precision, to_acb, to_arb
from ..arith.bounds import BOUND_BITS
from ..arith.exact_text import real_text
from ..certificate.writing import Certificate, Json
from ..certify.exact import Value
from ..guard import guarded
from ..report.discs import disc_json
from ..report.figures import Figure, ImagePath
from ..report.plot_validation import plot_validation
from ..report.table import Table, Tabulated, counted, named
from ..report.validation import ValidatedPair, pair_rows, shown, shown_value, worst
from ..validation.claim import build_document
from ..validation.findings import Findings
from ..validation.intervals import around, quotient, separation
from ..validation.sensitivity import power
from ..validation.shifted import Unshifted

_MOST_NAMED = 6


class Validation(Tabulated):
    """A verdict and proved errors for each of a solver's pairs. It is true if `ok` is.

    Everything is proved by the time this exists. Its `pairs` and its certificate are made on first use.

    Attributes
    ----------
    certificate : Certificate
        The proof, for `check`.

    Examples
    --------
    >>> import certeig
    >>> report = certeig.validate([[2, 1], [1, 2]], [1.0, 1.0])
    >>> report.ok, len(report.missed), len(report.doubled)
    (False, 1, 1)
    """

    @guarded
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
        self.infinite = findings.unshifted.solution.infinite if findings.unshifted else 0
        """How many of the true eigenvalues are infinite, as `Spectrum.infinite` counts them."""
        self._beyond = findings.unshifted.solution.finite.beyond if findings.unshifted else None
        self.certificate = Certificate(partial(build_document, findings))

    def __reduce__(self) -> tuple[Any, ...]:
        return Validation, (self._findings,)

    @cached_property
    def pairs(self) -> list[ValidatedPair]:
        """In the order given."""
        findings = self._findings
        if findings.unshifted is None:
            return self._judged
        with precision(BOUND_BITS):
            return [_for_the_pencil(pair, findings, findings.unshifted) for pair in self._judged]

    @cached_property
    def _judged(self) -> list[ValidatedPair]:
        """For a singular B, as pairs of the reduced pencil."""
        repeats = set(self._repeats)
        with precision(BOUND_BITS):
            return [_described(self._findings, i, i in repeats) for i in range(len(self._sound))]

    @property
    def missed(self) -> list[acb]:
        """The true eigenvalues that were not returned, repeated by multiplicity."""
        return self._eigenvalues(self._missed)

    @property
    def doubled(self) -> list[acb]:
        """The true eigenvalues that were returned too often, once for each pair too many."""
        return self._eigenvalues([self._findings.errors[index].disc for index in self._repeats])

    def _eigenvalues(self, discs: list[int]) -> list[acb]:
        if unshifted := self._findings.unshifted:
            return [unshifted.solution.value(unshifted.discs[j]) for j in discs if j in unshifted.discs]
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
        given = counted(count, "value" if findings.given.vectors is None else "pair")
        subject = named(findings.truth.proof.subject)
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
        return f"{'Sound' if self.ok else 'Not sound'}: {given} of the {subject}; {'; '.join(clauses)}."

    def _remarks(self, rows: list[ValidatedPair]) -> list[str]:
        reasons: dict[str, list[str]] = {}
        for pair in rows if self._findings.given.vectors else []:
            if pair.verdict != "certified":
                reasons.setdefault(f"{pair.verdict}: {pair.reason}.", []).append(f"#{pair.index + 1}")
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
                remarks.append(f"{label}: {_listed(list(map(shown_value, values)))}")
        if self.infinite:
            large = counted(self.infinite, "infinite eigenvalue")
            if self._beyond is not None:
                large = counted(self.infinite, "eigenvalue")
                large += f" at infinity or of modulus {real_text(self._beyond)} or more"
            remarks.append(
                f"The pencil has {large}. A given value that is "
                "infinite or huge counts for one, and leaving them out is no fault."
            )
        return remarks + self.notes

    def _table(self, most: int | None) -> Table:
        rows = worst(self.pairs, most)
        return Table(self.summary, pair_rows(rows), self._remarks(rows))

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
            **({"infinite": self.infinite} if self._findings.shift else {}),
            **({} if self._beyond is None else {"beyond": real_text(self._beyond)}),
            "notes": list(self.notes),
        }

    def plot(self, path: ImagePath = None, *, ax: Any = None) -> Figure:
        """Draw the errors against the condition numbers, and save the picture if a path is given."""
        return plot_validation(self._judged, self._findings.truth.norm, self.tolerance, self.bits, path, ax)


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)


def _described(findings: Findings, index: int, doubled: bool) -> ValidatedPair:
    """Callers set the Arb precision to BOUND_BITS."""
    ruling, truth = findings.rulings[index], findings.truth
    opening = index, ruling.verdict, ruling.reason, findings.diagnoses[index], findings.sound[index], doubled
    if index not in findings.errors:
        return ValidatedPair(*opening)
    pair, value = findings.errors[index], findings.given.numbers[index]
    disc, centre = truth.discs[pair.disc], truth.centre(pair.disc)
    with precision(truth.bits):
        value_ball, eigenvalue = to_acb(*value), truth.eigenvalue(pair.disc)
    modulus = around(separation(centre), truth.radii[pair.disc])
    return ValidatedPair(
        *opening,
        value=value_ball,
        eigenvalue=eigenvalue,
        cluster_size=sum(truth.discs[j].count for j in pair.cluster),
        value_error=pair.value_error,
        relative_error=quotient(pair.value_error, modulus),
        ulps=quotient(pair.value_error, _ulp(value, findings.given.bits)),
        angle=pair.angle.size if pair.angle else None,
        cluster_angle=pair.cluster_angle.size if pair.cluster_angle else None,
        residual=pair.residual.size if pair.residual else None,
        backward_error=pair.residual.backward_error if pair.residual else None,
        mu=None if disc.mu is None else to_arb(disc.mu),
        value_condition=power(truth.log_conditions[pair.disc]),
        _estimate_mu=partial(findings.sensitivity.estimate_mu, pair.disc),
    )


def _for_the_pencil(pair: ValidatedPair, findings: Findings, unshifted: Unshifted) -> ValidatedPair:
    """The same with the values, errors and residuals of Ax = λBx, and not those of the reduced pencil."""
    if pair.index not in findings.errors:
        return pair
    errors, value = findings.errors[pair.index], unshifted.given.values[pair.index]
    disc, (size, backward_error) = (
        unshifted.discs.get(errors.disc),
        findings.residual(pair.index) or (None, None),
    )
    with precision(findings.truth.bits):
        ball = value and to_acb(*value)
    pair = replace(pair, value=ball, residual=size, backward_error=backward_error, infinite=disc is None)
    if disc is None:
        return replace(pair, eigenvalue=None, value_error=None, relative_error=None, ulps=None)
    pair = replace(pair, eigenvalue=unshifted.solution.value(disc))
    if value is None:
        return replace(pair, value_error=arb.pos_inf(), relative_error=arb.pos_inf(), ulps=None)
    centre, radius = (disc.re, disc.im), to_arb(disc.radius)
    error = arb(0) if errors.value_error.is_zero() else around(separation(value, centre), radius)
    relative, ulps = (
        quotient(error, around(separation(centre), radius)),
        quotient(error, _ulp(value, findings.given.bits)),
    )
    return replace(pair, value_error=error, relative_error=relative, ulps=ulps)


def _ulp(value: Value, bits: int) -> arb:
    """The spacing of floats of this length at the larger part of the value."""
    size = max(map(abs, value))
    if not size:
        return arb(0)
    exponent = log2_above(size) - 1
    return to_arb(dyadic(1, exponent + (size >= dyadic(1, exponent)) - bits))

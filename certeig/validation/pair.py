"""What validation found out about one pair."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

from flint import acb, arb

from ..arith import decimals
from ..arith.balls import dyadic, enclosing_disc, log2_above, lower, precision, to_acb, to_arb, upper
from ..arith.bounds import BOUND_BITS
from ..certificate.writing import Json
from ..certify.exact import Value
from .conditions import power
from .findings import Diagnosis, Findings
from .intervals import around, is_sharp, quotient, separation
from .smale import Verdict

ERRORS = ("value_error", "relative_error", "ulps", "angle", "cluster_angle", "residual", "backward_error")


@dataclass(frozen=True, repr=False)
class ValidatedPair:
    """One of a solver's pairs. Each ball holds the true quantity; None stands for what has no meaning."""

    index: int
    verdict: Verdict
    """Whether the pair, exactly as given, is an approximate eigenpair à la Smale."""
    reason: str
    diagnosis: Diagnosis
    sound: bool
    doubled: bool = False
    """Whether it returns an eigenvalue, or a vector for it, that other pairs have returned."""
    value: acb | None = None
    eigenvalue: acb | None = None
    """The true eigenvalue nearest to `value`, as far as the balls can tell."""
    cluster_size: int = 0
    """How many eigenvalues, with this one, the solver's precision cannot tell apart."""
    value_error: arb | None = None
    relative_error: arb | None = None
    ulps: arb | None = None
    angle: arb | None = None
    """To the eigenvector, or the invariant subspace if the ball `eigenvalue` holds several."""
    cluster_angle: arb | None = None
    """To the invariant subspace of the whole cluster."""
    residual: arb | None = None
    backward_error: arb | None = None
    mu: arb | None = None
    """An upper bound on the condition number μ of the true pair, if that is simple."""
    value_condition: float | None = None
    """An estimate of the norm of the spectral projector: 1/|y*x| for a simple eigenvalue."""
    _estimate_mu: Callable[[], float | None] | None = None

    @cached_property
    def vector_condition(self) -> float | None:
        """An estimate of μ, if the eigenvalue is simple."""
        with precision(BOUND_BITS):
            return self._estimate_mu() if self._estimate_mu else None

    def to_dict(self) -> Json:
        """Each enclosure is `[low, high]` in decimal strings, rounded outward."""
        plain = ("index", "verdict", "reason", "diagnosis", "sound", "doubled", "cluster_size")
        data: Json = {name: getattr(self, name) for name in plain}
        data |= {name: disc_json(getattr(self, name)) for name in ("value", "eigenvalue")}
        data |= {name: _interval_json(getattr(self, name)) for name in ERRORS}
        data["mu"] = None if self.mu is None else decimals.above(upper(self.mu))
        for name in ("value_condition", "vector_condition"):
            data[name] = None if getattr(self, name) is None else f"{getattr(self, name):.3g}"
        return data

    def __repr__(self) -> str:
        errors = f"value error {shown(self.value_error)}, angle {shown(self.cluster_angle)}"
        return f"<ValidatedPair {self.index}: {self.verdict}, {self.diagnosis}; {errors}>"


def describe_pair(findings: Findings, index: int, doubled: bool) -> ValidatedPair:
    """Callers set the Arb precision to BOUND_BITS."""
    ruling, truth = findings.rulings[index], findings.truth
    opening = index, ruling.verdict, ruling.reason, findings.diagnoses[index], findings.sound[index], doubled
    if index not in findings.measured:
        return ValidatedPair(*opening)
    pair, value = findings.measured[index], findings.given.numbers[index]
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
        _estimate_mu=partial(findings.conditions.estimate, pair.disc),
    )


def _ulp(value: Value, bits: int) -> arb:
    """The spacing of floats of this length at the larger part of the value."""
    size = max(map(abs, value))
    if not size:
        return arb(0)
    exponent = log2_above(size) - 1
    return to_arb(dyadic(1, exponent + (size >= dyadic(1, exponent)) - bits))


def shown(ball: arb | None) -> str:
    """Two digits if the ball has them, else the bounds that it gives."""
    if ball is None or not ball.is_finite():
        return "-" if ball is None else "inf" if ball.is_exact() else "?"
    if ball.is_zero():
        return "0"
    low, high = _rounded(lower(ball), 2, math.floor), _rounded(upper(ball), 2, math.ceil)
    with precision(BOUND_BITS):
        if is_sharp(ball):
            return _rounded((lower(ball) + upper(ball)) / 2, 2, round)
    return f"≤ {high}" if low == "0" else f"{low} to {high}"


def _rounded(x: Fraction, digits: int, direction: Callable[[Fraction], int]) -> str:
    if x <= 0:
        return "0"
    place = decimals.floor_log10(x) - digits + 1
    mantissa = direction(x / Fraction(10) ** place)
    return decimals.spell(*((mantissa // 10, place + 1) if mantissa == 10**digits else (mantissa, place)))


def _interval_json(ball: arb | None) -> list[str] | None:
    if ball is None or not ball.is_finite():
        return None if ball is None else ["inf" if ball.is_exact() else "0", "inf"]
    return [_rounded(lower(ball), 4, math.floor), _rounded(upper(ball), 4, math.ceil)]


def disc_json(ball: acb | None) -> Json | None:
    return None if ball is None else decimals.in_full(*enclosing_disc(ball))._asdict()

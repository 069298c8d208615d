"""What validation says of one pair: the record, its JSON and its row of the table."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from flint import acb, arb

from ..arith import decimals
from ..arith.balls import enclosing_disc, lower, precision, upper
from ..arith.bounds import BOUND_BITS
from ..certificate.writing import Json
from ..guard import Guarded
from .discs import disc_json
from .table import informative

Verdict = Literal["certified", "refuted", "undecided"]
Diagnosis = Literal["good", "multiple", "ill-conditioned", "unstable", "invalid", "unknown"]

_HEADINGS = ["#", "value", "verdict", "diagnosis", "error", "ulps", "angle", "backward", "κ ≈", "μ ≈"]
ERRORS = ("value_error", "relative_error", "ulps", "angle", "cluster_angle", "residual", "backward_error")


@dataclass(frozen=True, repr=False)
class ValidatedPair(Guarded):
    """One of a solver's pairs. Each ball holds the true quantity; None stands for what has no meaning.

    Attributes
    ----------
    index : int
        Its place among the pairs given, from 0.
    diagnosis : str
        "good", "multiple", "ill-conditioned", "unstable", "invalid" or "unknown".
    sound : bool
        Whether the solver is not at fault for this pair.
    value_error, relative_error, ulps : arb
        The distance to the true eigenvalue; that over its modulus; and that over the spacing of the
        solver's floats.
    residual, backward_error : arb
        ‖Aw − ζBw‖/‖w‖, and that over the Frobenius norm of the problem.

    Examples
    --------
    >>> import certeig
    >>> (pair,) = certeig.validate([[2, 1], [1, 2]], [3.25]).pairs
    >>> pair.value_error.contains(0.25), pair.sound
    (True, False)
    """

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
    infinite: bool = False
    """Whether it counts for an infinite eigenvalue of a pencil. There is then no `eigenvalue`."""

    @cached_property
    def vector_condition(self) -> float | None:
        """An estimate of μ, if the eigenvalue is simple."""
        with precision(BOUND_BITS):
            return self._estimate_mu() if self._estimate_mu else None

    def to_dict(self) -> Json:
        """Each enclosure is `[low, high]` in decimal strings, rounded outward."""
        plain = ("index", "verdict", "reason", "diagnosis", "sound", "doubled", "cluster_size")
        data: Json = {name: getattr(self, name) for name in plain}
        data |= {"infinite": True} if self.infinite else {}
        data |= {name: disc_json(getattr(self, name)) for name in ("value", "eigenvalue")}
        data |= {name: _interval_json(getattr(self, name)) for name in ERRORS}
        data["mu"] = None if self.mu is None else decimals.above(upper(self.mu))
        for name in ("value_condition", "vector_condition"):
            data[name] = None if getattr(self, name) is None else f"{getattr(self, name):.3g}"
        return data

    def __repr__(self) -> str:
        errors = f"value error {shown(self.value_error)}, angle {shown(self.cluster_angle)}"
        return f"<ValidatedPair {self.index}: {self.verdict}, {self.diagnosis}; {errors}>"


def is_sharp(ball: arb) -> bool:
    """Whether the ball is exactly 0, or its width is at most a hundredth of its midpoint."""
    return bool(200 * ball.rad() <= ball.mid())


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


def worst(pairs: list[ValidatedPair], most: int | None) -> list[ValidatedPair]:
    """Past `most` pairs, the failing ones are kept first, and then those of largest error."""
    ranked = sorted(pairs, key=lambda p: (p.sound and not p.doubled, -float(_error(p))))
    return sorted(ranked[:most], key=lambda pair: pair.index)


def pair_rows(pairs: list[ValidatedPair]) -> list[list[str]]:
    return informative(_HEADINGS, list(map(_row, pairs)), blank="-")


def _row(pair: ValidatedPair) -> list[str]:
    diagnosis = (
        pair.diagnosis + f" ×{pair.cluster_size}" * (pair.cluster_size > 1) + ", infinite" * pair.infinite
    )
    return [
        str(pair.index + 1),
        shown_value(pair.value) if pair.value is not None else "-" if pair.diagnosis == "invalid" else "inf",
        pair.verdict,
        diagnosis + ", doubled" * pair.doubled,
        *map(shown, (pair.value_error, pair.ulps, pair.cluster_angle, pair.backward_error)),
        *map(_estimate, (pair.value_condition, pair.vector_condition)),
    ]


def _error(pair: ValidatedPair) -> arb:
    return next((ball for ball in (pair.angle, pair.relative_error) if ball is not None), arb(0))


def _estimate(value: float | None) -> str:
    return "-" if value is None else f"{value:.2g}".replace("e+0", "e").replace("e+", "e")


def shown_value(ball: acb) -> str:
    return decimals.proved_digits(*enclosing_disc(ball), 6).centre

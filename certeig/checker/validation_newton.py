"""A given pair is an approximate eigenpair à la Smale (Theorems V7 to V10)."""

from fractions import Fraction
from typing import NamedTuple

from .context import Spectrum
from .dyadic import Dyadic
from .node import Node
from .operator_witness import Operator
from .pair import bordered
from .rounding import hypot_down, hypot_up, scaled, up
from .validation_angles import ZERO, Interval, Value, arcsine, drift, gap, inverse_norm, length, sine_to_line

_MOST_STEPS = 20


class Point(NamedTuple):
    """The true iterate has a value, and a multiple of its vector, within these errors."""

    value: Value
    vector: Dyadic
    value_error: Fraction = ZERO
    vector_error: Fraction = ZERO


def verify_certified(
    place: Node, witness: Node, given: Point, spectrum: Spectrum, operator: Operator
) -> None:
    """`place` names the disc of the associated eigenpair."""
    j = place.integer(0, len(spectrum.discs) - 1)
    mu = spectrum.discs[j].mu
    if mu is None:
        place.reject("must name a simple disc")
    if given.vector.height == 1:
        place.require("newton" not in witness, "needs no Newton steps, since n is 1")
        return
    nu = length(operator.C).widened(operator.frobenius_error)
    place.require(nu.low > 0, "needs a matrix whose norm is not 0")

    def distance(point: Point) -> tuple[Interval, Interval]:
        value = gap(spectrum, j, point.value).widened(point.value_error).over(nu)
        blur = up(point.vector_error / point.vector.frobenius_down())
        return value, arcsine(sine_to_line(spectrum, j, point.vector).widened(blur))

    value, angle = distance(given)
    first, k = hypot_down(value.low, angle.low), 0
    if "newton" in witness:
        newton = witness["newton"].keys("start", "steps")
        start, steps = newton["start"].keys("re", "im"), newton["steps"].items()
        newton["steps"].require(len(steps) <= _MOST_STEPS, f"must have at most {_MOST_STEPS} items")
        re, im = start["re"].dyadic_number(), start["im"].dyadic_number()
        point = Point((re, im), given.vector, hypot_up(re - given.value[0], im - given.value[1]))
        for k, step in enumerate(steps, 1):
            point = _next_iterate(step, point, operator)
            value, angle = distance(point)
            within = hypot_up(value.high, angle.high) <= first * scaled(1, 1 - 2**k)
            step.require(within, "does not prove Smale's inequality (V10)")
    allowed = scaled(1, -(2**k)) / 3
    turns = (1 + mu) * angle.high <= allowed or _projector_is_small(spectrum, j, angle.high, allowed)
    place.require(mu * value.high <= allowed and turns, "does not reach the basin (V8)")


def _projector_is_small(spectrum: Spectrum, j: int, angle: Fraction, allowed: Fraction) -> bool:
    """Whether V9 proves κθ ≤ `allowed`."""
    u, x = inverse_norm(spectrum), spectrum.X.columns(spectrum.blocks[j].span)
    x.meter.charge_fractions(len(spectrum.discs))
    loss = u * drift(spectrum, range(len(spectrum.discs)))
    return loss < 1 and (x.frobenius_up() + spectrum.discs[j].vector_radius) * u * angle <= allowed * (
        1 - loss
    )


def _next_iterate(step: Node, point: Point, operator: Operator) -> Point:
    """V7."""
    step.keys("border", "inverse", "solution")
    step.meter.charge_fractions(1)
    (re, im), w, n = point.value, point.vector, point.vector.height
    t = step["border"].dyadic_number()
    step["border"].require(t > 0, "must be positive")
    Z, u = step["inverse"].dyadic(n + 1, n + 1), step["solution"].dyadic(n + 1, 1)
    M = bordered(operator.C.plus_diagonal(-re, -im), w.times(t))
    change = up(operator.error + point.value_error + t * point.vector_error)
    g = up((Z @ M).distance_from_identity() + change * Z.frobenius_up())
    step["inverse"].require(g < 1, "does not prove that the iterate exists (V7)")

    image, vector = M @ u, u.rows(slice(n))
    step["solution"].require(not vector.is_zero(), "must not give the zero vector")
    last = image.rows(slice(n, None)) - w.adjoint() @ w.times(t)
    residual = hypot_up(image.rows(slice(n)).frobenius_up(), last.frobenius_up())
    right_error = t * point.vector_error * (2 * w.frobenius_up() + point.vector_error)
    error = up(Z.frobenius_up() * (residual + change * u.frobenius_up() + right_error) / (1 - g))
    dx, dy = u.entry(n, 0)
    return Point((re + t * dx, im + t * dy), vector, up(point.value_error + t * error), error)

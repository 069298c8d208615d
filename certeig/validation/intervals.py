"""Two-sided enclosures of non-negative numbers, as Arb balls."""

from fractions import Fraction

from flint import arb

from ..arith.balls import ZERO, to_acb
from ..arith.bounds import as_arbs, log2, near_column_norms
from ..arith.dyadic import Dyadic
from ..certify.exact import Value

ORIGIN: Value = (ZERO, ZERO)

# Covers the rounding of norms in doubles, and leaves room for the checker's own rounding.
_SLACK = 2.0**-30


def around(centre: arb | float, error: arb | float = 0) -> arb:
    """Holds the non-negative numbers within `error`, and a relative 2^−30 more, of the centre."""
    ball = arb(centre)
    return (ball + arb(0, (error + _SLACK * (ball + error)).abs_upper())).nonnegative_part()


def between(low: arb, high: arb) -> arb:
    return around(low.lower().union(high.upper()))


def may_vanish(ball: arb) -> bool:
    return not (ball.is_zero() or ball > 0)


def quotient(top: arb, bottom: arb) -> arb:
    """With 0/0 = 0 and x/0 = ∞. A denominator that may be 0 gives a ball of infinite radius."""
    if top.is_zero() or bottom > 0:
        return top if top.is_zero() else (top / bottom).nonnegative_part()
    return arb.pos_inf() if bottom.is_zero() and top > 0 else arb(0, arb.pos_inf())


def root(square: arb) -> arb:
    """The square root of a number known not to be negative, from a ball that may reach below 0."""
    if square > 0 or square.is_zero():
        return square.sqrt()
    return arb(0).union(square.abs_upper().sqrt()).nonnegative_part()


def hypot(x: arb, y: arb) -> arb:
    return root(x * x + y * y)


def arcsine(sine: arb) -> arb:
    """The angle in [0, π/2] whose sine the ball holds."""
    low, high = sine.lower(), sine.upper()
    return between(low.asin() if low > 0 else arb(0), high.asin() if high < 1 else arb.pi() / 2)


def separation(a: Value, b: Value = ORIGIN) -> arb:
    """|a − b|, to the working precision however close they are."""
    return abs(to_acb(a[0] - b[0], a[1] - b[1]))


def squared_distance(a: Value, b: Value) -> Fraction:
    return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2


def lengths(matrix: Dyadic) -> list[arb]:
    """The norms of the columns, to a relative 2^−30; exactly 0 for a column of zeros."""
    return [around(norm) for norm in as_arbs(*near_column_norms(matrix))]


def whole_length(matrix: Dyadic) -> arb:
    """The Frobenius norm."""
    return root(sum((length * length for length in lengths(matrix)), arb(0)))


def log2_estimate(ball: arb) -> float:
    return float(log2(ball.mid()))


def as_value(z: complex) -> Value:
    return Fraction(z.real), Fraction(z.imag)

"""The `signs` witness: counts for the Hermitian members, from subspaces on which A − σB has one sign (B3)."""

from fractions import Fraction

from .context import Context
from .dyadic import Dyadic
from .forms import clearing_factor, positive_dimension, rounded_with_majorant
from .matrix import InputMatrix
from .node import Node
from .regions import Interval


class _Form:
    """|x*(member − C)x| ≤ x*·spread·x."""

    def __init__(self, node: Node, matrix: InputMatrix) -> None:
        self.C, (left, right) = rounded_with_majorant(node.keys("grid", "majorant"), matrix, Fraction(0))
        self.spread = (left + right).times(Fraction(1, 2)).as_diagonal()


def count_range(context: Context, node: Node, interval: Interval) -> tuple[int, int]:
    """The least and the most eigenvalues that the interval can hold."""
    ends = {key: at for key, at in (("low", interval.low), ("high", interval.high)) if at is not None}
    node.keys("A", *ends, *["B", "sign", "definite"] * (context.B is not None))
    n, A = context.n, _Form(node["A"], context.A)
    B, B_spread, sign = Dyadic.identity(n, node.meter), None, 1
    if context.B is not None:
        form, sign = _Form(node["B"], context.B), node["sign"].integer()
        node["sign"].require(sign in (-1, 1), "must be 1 or -1")
        B, B_spread = form.C, form.spread
        definite = positive_dimension(node, "definite", B.times(sign) - B_spread)
        node["definite"].require(definite == n, "must be square, to prove B definite")

    # For each end, at least so many eigenvalues are above it and below it.
    sides = {"low": (n, 0), "high": (0, n)}
    for key, at in ends.items():
        place, d = node[key].keys(optional=["above", "below"]), clearing_factor(node, at)
        H, spread = (A.C.times(d) - B.times(d * at)).times(sign), A.spread.times(d)
        if B_spread:
            spread += B_spread.times(d * abs(at))
        sides[key] = (
            positive_dimension(place, "above", H - spread),
            positive_dimension(place, "below", H.times(-1) - spread),
        )
    (above_low, below_low), (above_high, below_high) = sides["low"], sides["high"]
    return max(0, above_low + below_high - n), max(0, n - below_low - above_high)

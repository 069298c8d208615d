"""The `singular_values` claim, from the spectrum of a Gram matrix (Theorem B7)."""

from fractions import Fraction

from . import spectrum
from .context import Context
from .dyadic import Dyadic
from .forms import entries, positive_column, read_majorant
from .matrix import InputMatrix
from .node import Node
from .ordered import intervals_in_order
from .regions import read_range
from .rounding import counted, shown, sqrt_up, up


class SingularValues:
    """Those of W·A·W⁻¹ with W = diag(weights), or of A, for every member; the largest comes first."""

    def __init__(self, matrix: InputMatrix, node: Node, weights: list[Fraction] | None) -> None:
        node.keys("left", "right", "gram", *["grid", "majorant"] * matrix.has_radii)
        left, right = positive_column(node["left"], matrix.height), positive_column(node["right"], matrix.n)
        u, v = entries(left), entries(right)

        def scaled(M: Dyadic) -> Dyadic:
            return left.as_diagonal() @ M.times_columns(right)

        numerators, denominator = matrix.cleared()
        self._squares = _gram_intervals(node["gram"], scaled(numerators), denominator)[::-1]
        self._spread = up(up(matrix.norm) * max(u) * max(v))
        if radii := matrix.radius_moduli(node["grid"].exponent()) if matrix.has_radii else None:
            a, b = read_majorant(node["majorant"], (matrix.height, matrix.n), scaled(radii), Fraction(0))
            self._spread += sqrt_up(max(entries(a)) * max(entries(b)))

        node.meter.charge_fractions(len(u) + len(v))
        rows = [w / x for w, x in zip(weights or [Fraction(1)] * len(u), u, strict=True)]
        columns = [1 / (w * x) for w, x in zip(weights or [Fraction(1)] * len(v), v, strict=True)]
        self._factors = min(rows) * min(columns), max(rows) * max(columns)

    def __len__(self) -> int:
        return len(self._squares)

    def is_at_least(self, k: int, low: Fraction) -> bool:
        return low <= 0 or (low / self._factors[0] + self._spread) ** 2 <= self._squares[k][0]

    def is_at_most(self, k: int, high: Fraction) -> bool:
        room = high / self._factors[1] - self._spread
        return room >= 0 and self._squares[k][1] <= room**2


def _gram_intervals(node: Node, M: Dyadic, denominator: int) -> list[tuple[Fraction, Fraction]]:
    """For the squares of the singular values of M/denominator, in increasing order."""
    gram = M.adjoint() @ M if M.width <= M.height else M @ M.adjoint()
    node.meter.allocate(4 * gram.width**2, gram.bits + 2 * denominator.bit_length())
    ending = f"/{denominator**2:x}p{gram.exponent}"
    tables = zip(("re", "im"), gram.parts, strict=False)
    rows = {key: [" ".join(f"{x:x}{ending}" for x in row) for row in part] for key, part in tables}
    inner = Context(Node({"A": {"n": gram.width, **rows}}, node.place, node.meter))
    node.keys("claim", "witness")["claim"]["type"].choice("spectrum")
    spectrum.verify(inner, node["claim"], node["witness"])
    return intervals_in_order(inner.require_spectrum(node))


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "values")
    context.require_one_matrix(claim)
    proved = SingularValues(context.A, witness, None)
    ranges = [read_range(place) for place in claim["values"].items(len(proved))]
    claim.meter.charge_fractions(16 * len(ranges))
    for k, (low, high) in enumerate(ranges):
        within = proved.is_at_least(k, low) and proved.is_at_most(k, high)
        claim["values"].require(within, f"range {k} is too narrow (B7)")
    (first_low, first_high), (last_low, last_high) = ranges[0], ranges[-1]
    return [
        f"Each of the {counted(len(ranges), 'singular value')}, from the largest down, lies in its range. "
        f"The first range is from about {shown(first_low)} to {shown(first_high)}, and the last from about "
        f"{shown(last_low)} to {shown(last_high)}."
    ]

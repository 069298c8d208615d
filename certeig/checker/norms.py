"""The `norm` claim: an operator norm of the matrix or of its inverse (Theorems B7 and B8)."""

from dataclasses import replace
from fractions import Fraction
from math import isqrt

from .context import Context
from .dyadic import Dyadic
from .forms import entries, positive_column
from .matrix import InputMatrix
from .node import Node
from .product import each
from .regions import exactly, read_range
from .rounding import scaled, up
from .singular import SingularValues

Range = tuple[Fraction, Fraction]


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "of", "p", "value", optional=["weights"])
    context.require_one_matrix(claim)
    A, p = context.A, claim["p"].choice("1", "2", "inf")
    inverse = claim["of"].choice("matrix", "inverse") == "inverse"
    claim.require(A.height == A.n or not (inverse or "weights" in claim), "needs a square matrix")
    weights = [place.positive() for place in claim["weights"].items(A.n)] if "weights" in claim else None
    low, high = read_range(claim["value"])
    claim.meter.charge_fractions(16 * (A.n + A.height))
    if p != "2":
        least, most = _by_row_sums(A, witness, weights, inverse, transposed=p == "1")
        holds = low <= least and most <= high
    elif inverse:
        proved = SingularValues(A, witness, weights)
        holds = high > 0 and proved.is_at_least(-1, 1 / high) and (low <= 0 or proved.is_at_most(-1, 1 / low))
    else:
        proved = SingularValues(A, witness, weights)
        holds = proved.is_at_least(0, low) and proved.is_at_most(0, high)
    claim["value"].require(holds, "is too narrow")
    norm = f"{p}-norm" if weights is None else f"{p}-norm with the stated weights (x has the norm of Wx)"
    what = f"it is invertible, and its inverse's {norm}" if inverse else f"its {norm}"
    return [f"Statement: for {context.scope()}, {what} lies in [{exactly(low)}, {exactly(high)}]."]


def _by_row_sums(
    A: InputMatrix, node: Node, weights: list[Fraction] | None, inverse: bool, transposed: bool
) -> Range:
    """B8. The 1-norm is the ∞-norm of the transpose, with the reciprocal weights."""
    for_inverse = ["inverse", "sums", *["two_norm", "singular"] * bool(A.norm)] if inverse else []
    node.keys("grid", "sum_grid", *["scales"] * bool(weights), *for_inverse)
    grid = node["grid"].exponent()
    C, radii = A.rounded(grid), A.radius_moduli(grid)
    if transposed:
        C, radii = C.transpose(), radii and radii.transpose()
    v, stretch = _ones(C.width, 1, C), Fraction(1)
    divisors = [Fraction(1)] * C.height
    if weights:
        v = positive_column(node["scales"], A.n)
        divisors = entries(v)
        ratios = [x / w if transposed else x * w for x, w in zip(divisors, weights, strict=True)]
        stretch = max(ratios) / min(ratios)

    def spread(y: Dyadic) -> Dyadic:
        """Bounds |member − C|·y, for the members without the ball's norm."""
        rounding = _ones(C.height, 1, C) @ y.transpose().row_sums().times(scaled(1, grid))
        return rounding + radii @ y if radii else rounding

    from_norm = up(A.norm) * v.frobenius_up()
    if inverse:
        Z, y = node["inverse"].dyadic(A.n, A.n), positive_column(node["sums"], A.n)
        if A.norm:
            two_norm = node["two_norm"].positive()
            bounded = SingularValues(A, node["singular"], None).is_at_least(-1, 1 / two_norm)
            node["two_norm"].require(bounded, "is not proved to bound the 2-norm of the inverse (B7)")
            from_norm *= up(two_norm)
        carried = entries((Z @ C).plus_diagonal(-1).moduli_up() @ y + Z.moduli_up() @ spread(y))
        errors = [e + from_norm * Z.rows(slice(i, i + 1)).frobenius_up() for i, e in enumerate(carried)]
    else:
        Z, errors = C, [e + from_norm for e in entries(spread(v))]
    below, above = (entries(moduli @ v) for moduli in _moduli(Z, node["sum_grid"].exponent()))
    highs = [total + error for total, error in zip(above, errors, strict=True)]
    if inverse:
        fits = all(high < bound for high, bound in zip(highs, entries(y), strict=True))
        node["sums"].require(fits, "do not bound the rows of the inverse (B8)")
    least = max((total - error) / x for total, error, x in zip(below, errors, divisors, strict=True))
    most = max(high / x for high, x in zip(highs, divisors, strict=True))
    return max(least, Fraction(0)) / stretch, most * stretch


def _ones(height: int, width: int, like: Dyadic) -> Dyadic:
    return Dyadic([[1] * width for _ in range(height)], None, 0, width, like.meter)


def _moduli(M: Dyadic, grid: int) -> tuple[Dyadic, Dyadic]:
    """Bounds on the moduli from below and from above, which differ by at most 2^grid."""
    if M.im is None:
        return M.moduli_up(), M.moduli_up()
    M = M.on_grid(min(M.exponent, grid))
    M.meter.charge_division(M.nonzero * (M.bits + 64), M.bits)  # A root costs as much as a division.
    roots = replace(M, re=each(lambda x, y: isqrt(x * x + y * y), M.re, M.imaginary_rows()), im=None)
    return roots, roots + replace(_ones(M.height, M.width, M), exponent=M.exponent)

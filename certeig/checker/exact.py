"""The exact witnesses of a `spectrum` claim: `exact_quotient`, `radical` (S7) and `kernels` (S8)."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from .blocks import Block
from .dyadic import Dyadic
from .geometry import Disc
from .matrix import InputMatrix
from .node import Node
from .polynomial import characteristic, divides_product_with_derivative


def verify_exact(
    witness: Node, A: InputMatrix, B: InputMatrix | None, discs: Sequence[Disc], blocks: list[Block]
) -> dict[int, Disc]:
    """The indices of the blocks that are proved to hold one distinct eigenvalue, each with a disc for it."""
    if not any(key in witness for key in ("radical", "kernels", "exact_quotient")):
        return {}
    witness.require(A.is_exact and (B is None or B.is_exact), "has exact witnesses, but the matrix is a ball")
    if B is None:
        witness.require("exact_quotient" not in witness, "has an exact quotient, but there is no B")
    integers, denominator = A.cleared() if B is None else exact_quotient(witness["exact_quotient"], A, B)
    found = {}
    if "radical" in witness:
        _verify_radical(witness["radical"], integers, len(blocks))
        found = {j: block.mean_disc() for j, block in enumerate(blocks)}
    if "kernels" in witness:
        for kernel in witness["kernels"].items():
            j = kernel.keys("disc", "power", "basis", "pivots")["disc"].integer(0, len(blocks) - 1)
            found[j] = point = Disc(discs[j].re, discs[j].im, Fraction(0))
            with kernel.limited():
                _verify_kernel(kernel, integers, denominator, point, blocks[j])
    return found


def exact_quotient(node: Node, A: InputMatrix, B: InputMatrix) -> tuple[Dyadic, int]:
    """(d·Q, d) for a Q with BQ = A. The operator witness has shown that B is invertible."""
    Q = InputMatrix(node, A.n)
    node.require(Q.is_exact, "must have no radii")
    with node.limited():
        (a, a_scale), (b, b_scale), (q, q_scale) = A.cleared(), B.cleared(), Q.cleared()
        node.require(((b @ q).times(a_scale) - a.times(b_scale * q_scale)).is_zero(), "does not solve BQ = A")
    return q, q_scale


def _verify_radical(node: Node, integers: Dyadic, most_roots: int) -> None:
    """S7. The exponent scales p, which changes nothing."""
    p = node.dyadic(1, range(1, most_roots + 2))
    node.require(not p.is_zero(), "must not be zero")
    coefficients = list(zip(p.re[0], p.imaginary_rows()[0], strict=True))
    with node.limited():
        vanishes = divides_product_with_derivative(characteristic(integers), coefficients, node.meter)
    node.require(vanishes, "does not vanish at every eigenvalue (S7)")


def _verify_kernel(node: Node, integers: Dyadic, denominator: int, point: Disc, block: Block) -> None:
    """S8, for the matrix `integers`/`denominator`."""
    n, count = integers.height, block.span.stop - block.span.start
    power, basis = node["power"].integer(1, count), node["basis"].dyadic(n, count)
    for column, pivot in enumerate(node["pivots"].items(count)):
        row = pivot.integer(0, n - 1)
        support = {j for part in basis.parts for j, entry in enumerate(part[row]) if entry}
        pivot.require(support == {column}, "must name a row whose only non-zero entry is in this column")
    node.meter.charge_fractions(1)
    node.require(point.meets(block.reach), "the centre of the disc is outside its block's reach (S8)")
    re, im = point.re * denominator, point.im * denominator
    scale = lcm(re.denominator, im.denominator)
    for _ in range(power):
        basis = (integers @ basis).times(scale) - basis.times(re * scale, im * scale)
    node["basis"].require(basis.is_zero(), "is not in the kernel (S8)")

"""The witnesses of a certificate, as the terms that the checker in Coq reads. Nothing here is trusted."""

import math
from fractions import Fraction

from ..checker.context import Context
from ..checker.dyadic import Dyadic
from ..checker.matrix import InputMatrix
from ..checker.node import Node
from . import terms
from .claims import spans

STATEMENT = "FromSpectrum T"

_GUARD_BITS = 40
"""The error of a rounded power of an offset stays this far below that power of ρ. The format asks for 30."""


def spectrum(context: Context, claim: Node, witness: Node) -> str:
    n, columns = context.n, spans(claim, context.n)
    inverse = witness["inverse"].dyadic(n, n)
    kernels = {}
    for kernel in witness["kernels"].items() if "kernels" in witness else []:
        kernels[kernel["disc"].integer(0, len(columns) - 1)] = kernel
    blocks = [
        _block(block, inverse.rows(span), kernels.get(j))
        for j, (block, span) in enumerate(zip(witness["blocks"].items(len(columns)), columns, strict=True))
    ]
    radical = _radical(witness["radical"], columns) if "radical" in witness else None
    problem = _problem(context, witness, is_exact=bool(kernels or radical))
    return f"ForSpectrum {problem}\n  {terms.listed(blocks, indent=4)}\n  {terms.optional(radical)}"


def pair(context: Context, witness: Node) -> str:
    n, kernel = context.n, None
    if "kernel" in witness:
        vector = witness["kernel"].dyadic(n, 1)
        pivot = next((i for i in range(n) if any(vector.entry(i, 0))), 0)
        kernel = _kernel_term(1, vector, [pivot])
    border, inverse = witness["border"].number(), witness["inverse"].dyadic(n + 1, n + 1)
    return (
        f"ForPair {_problem(context, witness, is_exact=kernel is not None)}\n"
        f"  (PairWitness {terms.number(border)} {terms.dyadic_matrix(inverse)} {terms.optional(kernel)})"
    )


def _problem(context: Context, witness: Node, is_exact: bool) -> str:
    n, operator = context.n, witness["operator"]
    pencil, congruence, multiple = "0 [::] [::]", None, None
    if context.B is not None:
        quotient, inverse = (
            terms.dyadic_matrix(operator[key].dyadic(n, n)) for key in ("quotient", "inverse")
        )
        pencil = f"{_grid(context.B, operator['b_grid'])} {quotient} {inverse}"
        if "congruence" in operator:
            factor, sign = operator["congruence"].dyadic(n, n), operator["sign"].integer(-1, 1)
            congruence = f"({terms.dyadic_matrix(factor)}, {terms.number(sign)})"
    if is_exact:
        matrix = context.A if context.B is None else InputMatrix(witness["exact_quotient"], n)
        integers, denominator = matrix.cleared()
        multiple = f"({terms.number(denominator)}, {terms.dyadic_matrix(integers)})"
    grid = _grid(context.A, operator["grid"])
    return f"(@ProblemWitness T {grid} {pencil} {terms.optional(congruence)} {terms.optional(multiple)})"


def _grid(matrix: InputMatrix, node: Node) -> str:
    """The coarsest grid that gives the same rounded matrix, and so the shortest integers."""
    grid = node.exponent()
    return terms.integer(max(grid, matrix.rounded(grid).exponent))


def _block(node: Node, inverse_rows: Dyadic, kernel: Node | None) -> str:
    width, n = inverse_rows.height, inverse_rows.width
    fit = "[::] zero zero [::]"
    if width > 1:
        offset, rho = node["offset"].dyadic(width, width).trimmed(), node["rho"].positive()
        far_rho = node["far_rho"].positive() if "far_rho" in node else rho
        grids = _power_grids(offset, min(rho, far_rho), node["powers"].integer(1, width))
        grid_terms = terms.listed(f"({grid:d})%binary" for grid in grids)
        fit = f"{terms.dyadic_matrix(offset)} {terms.number(rho)} {terms.number(far_rho)} {grid_terms}"
    kernel_term = None
    if kernel is not None:
        pivots = [pivot.integer(0, n - 1) for pivot in kernel["pivots"].items(width)]
        kernel_term = _kernel_term(
            kernel["power"].integer(1, width), kernel["basis"].dyadic(n, width), pivots
        )
    centre, reach = terms.complex_number(node["re"].number(), node["im"].number()), node["reach"].number()
    return (
        f"@BlockWitness T {centre} {terms.number(reach)} {terms.dyadic_matrix(inverse_rows)}\n"
        f"      {fit} {terms.optional(kernel_term)}"
    )


def _log2(value: Fraction) -> float:
    return math.log2(value.numerator) - math.log2(value.denominator)


def _power_grids(offset: Dyadic, rho: Fraction, powers: int) -> list[int]:
    """Where to round N², N³, …. Each later power may multiply an error, over its power of ρ, by ‖N‖/ρ."""
    growth = _log2(max(offset.frobenius_up() / rho, Fraction(1)))
    guard = _GUARD_BITS + 2 * offset.width.bit_length()
    return [
        max(math.floor(p * _log2(rho) - (powers - p) * growth) - guard, p * offset.exponent)
        for p in range(2, powers + 1)
    ]


def _kernel_term(power: int, basis: Dyadic, pivots: list[int]) -> str:
    indices = terms.listed(f"{pivot:d}%nat" for pivot in pivots)
    return f"(@KernelWitness T {power:d} {terms.dyadic_matrix(basis)} {indices})"


def _radical(node: Node, columns: list[slice]) -> str:
    """No Jordan block is wider than its disc's count, so that power of p(A) vanishes."""
    (coefficients,) = terms.dyadic_rows(node.dyadic(1, range(1, len(columns) + 2)))
    widest = max((span.stop - span.start for span in columns), default=1)
    return f"(@RadicalWitness T {coefficients} {(widest - 1).bit_length():d})"

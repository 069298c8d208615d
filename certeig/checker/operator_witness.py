"""The `operator` witness: a dyadic matrix that stands in for the problem, with a bound on the difference."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from .dyadic import Dyadic
from .matrix import InputMatrix
from .node import Node
from .rounding import length, scaled, sqrt_up, up


@dataclass(frozen=True)
class Operator:
    """Each member, or B⁻¹A, is C + D + E + F with |D| ≤ `radii`, ‖E‖_F ≤ `delta` and ‖F‖₂ ≤ `epsilon`."""

    C: Dyadic
    radii: Dyadic | None
    delta: Fraction
    is_real: bool = False
    """Every member is real: S6(a)."""
    has_real_spectrum: bool = False
    """S6(b) or S6(c) applies."""
    epsilon: Fraction = Fraction(0)

    @cached_property
    def box_error(self) -> Fraction:
        """An upper bound on ‖D + E‖_F."""
        return up(self.delta + (self.radii.frobenius_up() if self.radii else 0))

    @property
    def error(self) -> Fraction:
        """An upper bound on the distance in the 2-norm from C to every member."""
        return up(self.box_error + self.epsilon)

    @property
    def frobenius_error(self) -> Fraction:
        return up(self.box_error + sqrt_up(Fraction(self.C.width)) * self.epsilon)

    @cached_property
    def nu(self) -> Fraction:
        """An upper bound on the Frobenius norm of every member."""
        return up(self.C.frobenius_up() + self.frobenius_error)

    def proves_real(self, *, one_eigenvalue: bool) -> bool:
        """S6, for a disc with a real centre."""
        return self.has_real_spectrum or (self.is_real and one_eigenvalue)


def read_operator(node: Node, A: InputMatrix, B: InputMatrix | None = None) -> Operator:
    with node.limited():
        if B is None:
            return on_grid(A, node.keys("grid")["grid"].exponent())
        return _quotient(node, A, B)


def on_grid(matrix: InputMatrix, grid: int) -> Operator:
    matrix.meter.charge_fractions(1, length(matrix.norm))
    # Rounding the radii on a much finer grid adds a negligible fraction of delta.
    radii, delta = matrix.radii(grid - 32), scaled(matrix.n, grid)
    return Operator(matrix.rounded(grid), radii, delta, matrix.is_real, matrix.is_hermitian, up(matrix.norm))


def _quotient(node: Node, A: InputMatrix, B: InputMatrix) -> Operator:
    """S9 and S15: B is invertible, and C is near B⁻¹A."""
    node.keys("grid", "b_grid", "quotient", "inverse", optional=["congruence", "sign"])
    a, b = on_grid(A, node["grid"].exponent()), on_grid(B, node["b_grid"].exponent())
    C, Z = node["quotient"].dyadic(A.n, A.n), node["inverse"].dyadic(A.n, A.n)
    z_2, c_2 = (M.operator_norm_up() if A.norm or B.norm else 0 for M in (Z, C))
    g = up((Z @ b.C).distance_from_identity() + Z.frobenius_up() * b.box_error + z_2 * b.epsilon)
    node["inverse"].require(g < 1, "does not prove B invertible (S9)")
    residual = up((a.C - b.C @ C).frobenius_up() + a.box_error + b.box_error * C.frobenius_up())
    delta, epsilon = Z.frobenius_up() * residual, z_2 * (a.epsilon + b.epsilon * c_2)  # S15
    is_definite = "congruence" in node or "sign" in node
    if is_definite:
        node.require(A.is_hermitian and B.is_hermitian, "has a congruence, but no exact Hermitian pencil")
        _verify_definite(node, b)
    return Operator(C, None, up(delta / (1 - g)), A.is_real and B.is_real, is_definite, up(epsilon / (1 - g)))


def _verify_definite(node: Node, b: Operator) -> None:
    """S9: the Hermitian matrix B is definite."""
    L, sign = node["congruence"].dyadic(b.C.height, b.C.height), node["sign"].integer()
    node["sign"].require(sign in (-1, 1), "must be 1 or -1")
    distance = (L.adjoint() @ (b.C @ L)).times(sign).distance_from_identity()
    node["congruence"].require(
        distance + b.error * L.frobenius_up() ** 2 < 1, "does not prove B definite (S9)"
    )

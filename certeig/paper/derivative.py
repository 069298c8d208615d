"""The derivative of F(ζ, w) = (B − ζ)w, and all that the paper defines through it."""

from functools import cached_property

from flint import acb, acb_mat, arb

from .norms import adjoint, norm, operator_norm


class Imprecise(ArithmeticError):
    """The balls are too wide to go on at this precision."""


def require(proved: bool) -> None:
    if not proved:
        raise Imprecise


class Derivative:
    """DF_B(ζ, w) on ℂ × w⊥, for a unit vector w, as an n×n matrix (Lemma P1).

    The tangent vector (ζ̇, ẇ) is held as ζ̇w + ẇ, which has the same length. μ and β are the paper's when
    ‖B‖_F = 1. Whatever needs the inverse raises Imprecise unless it is proved to exist.
    """

    def __init__(self, B: acb_mat, zeta: acb, w: acb_mat, algorithm: str = "lu") -> None:
        shifted = B - zeta
        self.zeta, self.w, self.w_star = zeta, w, adjoint(w)
        self.residual = shifted * w
        self.matrix = shifted - (self.residual + w) * self.w_star
        self._algorithm = algorithm

    def solve(self, right_side: acb_mat) -> acb_mat:
        try:
            return self.matrix.solve(right_side, algorithm=self._algorithm)
        except ZeroDivisionError:
            raise Imprecise from None

    @cached_property
    def inverse(self) -> acb_mat:
        n = self.w.nrows()
        return self.solve(acb_mat(n, n) + 1)

    @cached_property
    def reduced_inverse(self) -> acb_mat:
        """The inverse of B_{ζ,w} on w⊥, and zero on w."""
        return self.inverse - self.w * (self.w_star * self.inverse)

    def mu(self, slack: float | arb) -> arb:
        return operator_norm(self.reduced_inverse, slack)

    def beta(self) -> arb:
        return norm(self.inverse * self.residual)

    def phi(self, B_dot: acb_mat) -> arb:
        return norm(self.inverse * (B_dot * self.w))

    def left_eigenvector(self) -> acb_mat:
        return -adjoint(self.w_star * self.inverse)

    def newton(self) -> tuple[acb, acb_mat]:
        """N_B(ζ, w). The new vector has norm at least 1."""
        correction = self.solve(self.residual)
        zeta_dot = (self.w_star * correction)[0, 0]
        return self.zeta - zeta_dot, self.w * (1 + zeta_dot) - correction

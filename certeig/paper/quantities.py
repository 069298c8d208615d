"""The paper's quantities at one triple (A, ζ, w), as balls that hold their true values.

A need not have norm 1, nor w. With balls as input, the result holds the value for every member. Otherwise a
result has `digits` correct digits, unless it is too small to tell from 0 at several times the input's length.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from flint import acb, acb_mat, arb, ctx

from ..arith.balls import to_acb
from ..arith.matrix import Entry, Matrix
from ..certify.exact import is_singular
from ..errors import InputError, NotCertified
from ..guard import guarded
from ..readers.inputs import as_matrix
from .arguments import Triple, balls, bits_for, enclose, read_scalar, read_vector, require_nonzero, singular
from .derivative import Derivative, require
from .norms import angle, norm, operator_norm, unit
from .step import choose

T = TypeVar("T")


@guarded
def mu(A: Any, zeta: Any, w: Any, *, digits: int = 15) -> arb:
    """μ = ‖A‖_F ‖A_{ζ,w}⁻¹‖, where A_{ζ,w} is A − ζ compressed to w⊥. Infinite if that is proved singular.

    Parameters
    ----------
    A, zeta, w : matrix, number and vector
        In any form that `certeig.eig` takes, and at any scale.
    digits : int
        The digits of the result.

    Returns
    -------
    flint.arb
        A ball that holds the true value, for every member of any ball in the input.

    Raises
    ------
    NotCertified
        With the reason "singular", if the value is proved neither finite nor infinite, or does not exist.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.mu([[1, 0], [0, -1]], 1, [1, 0]).str(5, radius=False)
    '0.70711'
    """
    return _condition(Triple.read(A, zeta, w), digits, lambda DF: tight_mu(DF, digits))


@guarded
def mu_frobenius(A: Any, zeta: Any, w: Any, *, digits: int = 15) -> arb:
    """μ_F = ‖A‖_F ‖A_{ζ,w}⁻¹‖_F.

    Parameters
    ----------
    A, zeta, w : matrix, number and vector
        In any form that `certeig.eig` takes, and at any scale.
    digits : int
        The digits of the result.

    Returns
    -------
    flint.arb
        A ball that holds the true value, for every member of any ball in the input.

    Raises
    ------
    NotCertified
        With the reason "singular", if the value is proved neither finite nor infinite, or does not exist.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.mu_frobenius([[1, 0], [0, -1]], 1, [1, 0]).str(5, radius=False)
    '0.70711'
    """
    return _condition(Triple.read(A, zeta, w), digits, lambda DF: norm(DF.reduced_inverse))


@guarded
def mu_eigenvalue(A: Any, zeta: Any, w: Any, *, digits: int = 15) -> arb:
    """μ_λ = ‖u‖/‖w‖ with u from `left_eigenvector`: at an eigenpair, the condition of the eigenvalue.

    Parameters
    ----------
    A, zeta, w : matrix, number and vector
        In any form that `certeig.eig` takes, and at any scale.
    digits : int
        The digits of the result.

    Returns
    -------
    flint.arb
        A ball that holds the true value, for every member of any ball in the input.

    Raises
    ------
    NotCertified
        With the reason "singular", if the value is proved neither finite nor infinite, or does not exist.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.mu_eigenvalue([[1, 2], [0, -1]], 1, [1, 0]).str(5, radius=False)
    '1.4142'
    """
    return _condition(Triple.read(A, zeta, w), digits, lambda DF: norm(DF.left_eigenvector()), scalar=1)


@guarded
def left_eigenvector(A: Any, zeta: Any, w: Any, *, digits: int = 15) -> list[acb]:
    """u = w − A_{ζ,w}^(−*) P A*w. If (ζ, w) is a simple eigenpair, u*A = ζu* and ⟨u, w⟩ = ‖w‖².

    Parameters
    ----------
    A, zeta, w : matrix, number and vector
        In any form that `certeig.eig` takes, and at any scale.
    digits : int
        The digits of the result.

    Returns
    -------
    list of flint.acb

    Raises
    ------
    NotCertified
        With the reason "singular", if the value is proved neither finite nor infinite, or does not exist.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.left_eigenvector([[1, 2], [0, -1]], 1, [1, 0])[1].real.str(5, radius=False)
    '1.0000'
    """
    triple = Triple.read(A, zeta, w)
    return _at(triple, digits, lambda DF, _: (DF.left_eigenvector() * norm(balls(triple.w))).entries())


@guarded
def newton(A: Any, zeta: Any, w: Any, *, digits: int = 15) -> tuple[acb, list[acb]]:
    """N_A(ζ, w) = (ζ − ζ̇, w − ẇ), where ẇ ⊥ w and (A − ζ)ẇ − ζ̇w = (A − ζ)w.

    Parameters
    ----------
    A, zeta, w : matrix, number and vector
        In any form that `certeig.eig` takes, and at any scale.
    digits : int
        The digits of the result.

    Returns
    -------
    flint.acb
        The new ζ.
    list of flint.acb
        The new w.

    Raises
    ------
    NotCertified
        With the reason "singular", if the value is proved neither finite nor infinite, or does not exist.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.newton([[1, 0], [0, -1]], 2, [1, 0])[0].real.str(5, radius=False)
    '1.0000'
    """
    triple = Triple.read(A, zeta, w)

    def iterate(DF: Derivative, size: arb) -> tuple[acb, list[acb]]:
        value, vector = DF.newton()
        return value * size, (vector * norm(balls(triple.w))).entries()

    return _at(triple, digits, iterate)


@guarded
def beta(A: Any, zeta: Any, w: Any, *, digits: int = 15) -> arb:
    """β = √(|ζ̇|²/‖A‖_F² + ‖ẇ‖²/‖w‖²), the length of Newton's step.

    Parameters
    ----------
    A, zeta, w : matrix, number and vector
        In any form that `certeig.eig` takes, and at any scale.
    digits : int
        The digits of the result.

    Returns
    -------
    flint.arb
        A ball that holds the true value, for every member of any ball in the input.

    Raises
    ------
    NotCertified
        With the reason "singular", if the value is proved neither finite nor infinite, or does not exist.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.beta([[1, 0], [0, -1]], 2, [1, 0]).str(5, radius=False)
    '0.70711'
    """
    return _at(Triple.read(A, zeta, w), digits, lambda DF, _: DF.beta())


@guarded
def dist(A: Any, first: tuple[Any, Any], second: tuple[Any, Any], *, digits: int = 15) -> arb:
    """dist_A((ζ, w), (λ, v)) = √(|ζ − λ|²/‖A‖_F² + θ²), where θ is the angle between the lines of w and v.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes.
    first, second : tuple
        Each is a number and a vector.
    digits : int
        The digits of the result.

    Returns
    -------
    flint.arb
        A ball that holds the true value, for every member of any ball in the input.

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.dist([[1, 0], [0, -1]], (1, [1, 0]), (1, [0, 1])).str(5, radius=False)
    '1.5708'
    """
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in (first, second)):
        raise InputError("dist takes a matrix and two pairs (value, vector)")
    triple = Triple.read(A, *first)
    require_nonzero(triple.A)
    value, vector = read_scalar(second[0], "lambda"), read_vector(second[1], triple.A.n, "v")

    def evaluate(bits: int) -> arb:
        shift = (to_acb(*triple.zeta) - to_acb(*value)) / norm(triple.A.tightened(bits).to_acb_mat())
        return norm(acb_mat([[shift], [angle(balls(triple.w), balls(vector))]]))

    return enclose(evaluate, [*triple.numbers(), value, *vector], digits)


@guarded
def choose_step(B: Any, A_dot: Any, zeta: Any, w: Any, *, digits: int = 15) -> arb:
    """Choose_step: Δs = min(s′, s″), for the bound r on μ that `path_follow` would use.

    (B, ζ) and Ȧ are first scaled to ‖B‖_F = ‖Ȧ‖_F = 1. Step by the lower end of the ball.

    Parameters
    ----------
    B, A_dot : matrix
        The point on the path, and its direction.
    zeta, w : number and vector
        An approximate eigenpair of B.
    digits : int
        The digits of the result.

    Returns
    -------
    flint.arb
        A ball that holds the true value, for every member of any ball in the input.

    Raises
    ------
    NotCertified
        With the reason "singular", if the value is proved neither finite nor infinite, or does not exist.

    Examples
    --------
    >>> from certeig import paper
    >>> 0 < paper.choose_step([[1, 0], [0, -1]], [[0, 1], [1, 0]], 1, [1, 0]) < 1
    True
    """
    triple, direction = Triple.read(B, zeta, w), as_matrix(A_dot)
    require_nonzero(direction, "A_dot")
    if direction.n != triple.A.n or direction.n < 2:
        raise InputError(f"B and A_dot must have one size n ≥ 2, not {triple.A.n} and {direction.n}")

    def length(DF: Derivative, _: arb) -> arb:
        return choose(DF, unit(direction.tightened(ctx.prec).to_acb_mat())).length

    step = _at(triple, digits, length)
    if not step > 0:
        raise NotCertified(
            "precondition", "(ζ, w) is too far from an eigenpair for any step", "Refine it with newton."
        )
    return step


def tight_mu(DF: Derivative, digits: int) -> arb:
    """μ to `digits`. The radii are set aside first, as each squaring would widen them."""
    K = DF.reduced_inverse
    spread = norm(K - K.mid())
    require(spread.is_finite())
    return operator_norm(K.mid(), 1 + arb(2) ** -(bits_for(digits) + 2)) + arb(0, spread.upper())


def _condition(triple: Triple, digits: int, formula: Callable[[Derivative], arb], scalar: int = 0) -> arb:
    """A condition number, which is `scalar` for n = 1 and infinite where A_{ζ,w} is singular."""
    bits_for(digits)
    if triple.A.n == 1:
        return arb(scalar)
    if _is_singular(triple):
        return arb.pos_inf()
    if not triple.A.entries:
        if to_acb(*triple.zeta).contains(0):
            raise singular()
        return arb(scalar)
    return _at(triple, digits, lambda DF, _: formula(DF))


def _at(triple: Triple, digits: int, evaluate: Callable[[Derivative, arb], T]) -> T:
    require_nonzero(triple.A)
    if _is_singular(triple):
        raise singular()
    return enclose(lambda bits: evaluate(*triple.derivative(bits)), triple.numbers(), digits, triple.A.n)


def _is_singular(triple: Triple) -> bool:
    """Whether the input is exact and A_{ζ,w} is singular. Then so is [[A − ζ, w], [w*, 0]], and only then."""
    if any(entry.re_radius or entry.im_radius for entry in triple.numbers()):
        return False
    n, zeta = triple.A.n, triple.zeta
    bordered = dict(triple.A.entries)
    for j, entry in enumerate(triple.w):
        bordered[j, j] = Entry(triple.A[j, j].re - zeta.re, triple.A[j, j].im - zeta.im)
        bordered[j, n], bordered[n, j] = entry, Entry(entry.re, -entry.im)
    return is_singular(Matrix(n + 1, bordered))

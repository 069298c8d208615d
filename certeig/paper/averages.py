"""The condition of a whole matrix: μ over its n eigenpairs, which the certified solver encloses."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from flint import acb_mat, arb

from ..arith.matrix import Matrix
from ..certify.exact import distinct_eigenvalues
from ..engine.problem import Problem
from ..errors import InputError
from ..readers.inputs import as_matrix
from ..results.spectrum import Spectrum, public_call
from ..solution import solve_all
from .arguments import bits_for, enclose
from .derivative import Derivative, require
from .norms import column, norm, unit
from .quantities import tight_mu


@public_call
def mu_max(A: Any, *, digits: int = 15) -> arb:
    """The largest μ over the eigenpairs of A. Infinite if A is proved to have a multiple eigenvalue.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes.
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
    >>> paper.mu_max([[1, 0], [0, -1]]).str(5, radius=False)
    '0.70711'
    """
    return _over_pairs(
        as_matrix(A), digits, lambda DFs: reduce(arb.max, (tight_mu(DF, digits) for DF in DFs))
    )


@public_call
def mu_average(A: Any, *, frobenius: bool = False, digits: int = 15) -> arb:
    """μ_av, the root mean square of μ over the eigenpairs of A; or μ_F,av, that of μ_F.

    Parameters
    ----------
    A : matrix
        In any form that `eig` takes.
    frobenius : bool
        Average μ_F in the place of μ.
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
    >>> paper.mu_average([[1, 0], [0, -1]]).str(5, radius=False)
    '0.70711'
    """

    def root_mean_square(DFs: list[Derivative]) -> arb:
        values = [[norm(DF.reduced_inverse) if frobenius else tight_mu(DF, digits)] for DF in DFs]
        return norm(acb_mat(values)) / arb(len(values)).sqrt()

    return _over_pairs(as_matrix(A), digits, root_mean_square)


def _over_pairs(A: Matrix, digits: int, combine: Callable[[list[Derivative]], arb]) -> arb:
    bits_for(digits)
    if A.n == 0:
        raise InputError("an empty matrix has no eigenpairs")
    if A.n == 1:
        return arb(0)
    if distinct_eigenvalues(A) not in (None, A.n):
        return arb.pos_inf()

    def evaluate(bits: int) -> arb:
        pairs = Spectrum(solve_all(Problem(A, digits=bits * 3 // 10))).pairs
        require(len(pairs) == A.n)
        matrix = A.tightened(bits).to_acb_mat()
        B, size = unit(matrix), norm(matrix)
        return combine(
            [Derivative(B, p.value / size, unit(column(list(p.vector))), "precond") for p in pairs]
        )

    return enclose(evaluate, list(A.entries.values()), digits, A.n)

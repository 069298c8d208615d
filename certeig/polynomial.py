"""`polyeig`: the eigenpairs of a matrix polynomial."""

from __future__ import annotations

from typing import Any

from .limits import Limits, Progress, Run, as_digits
from .reductions.polynomial import Job, solve_polynomial
from .reductions.reading import as_polynomial
from .results.spectrum import Spectrum, public_call
from .solve import as_exact


@public_call
def polyeig(
    coefficients: Any,
    digits: int = 15,
    *,
    exact: bool | None = None,
    progress: Progress | bool | None = None,
    time_limit: float | None = None,
    limits: Limits | None = None,
) -> Spectrum:
    """Prove enclosures of all eigenpairs of a matrix polynomial: (A0 + λ·A1 + … + λᵈ·Ad)x = 0.

    Parameters
    ----------
    coefficients : sequence
        [A0, A1, …, Ad], constant first, with d ≥ 1. Each is an n×n matrix in any form that `eig` takes, and
        any may be singular. Numbers stand for 1×1 matrices, and then the eigenvalues are the roots.
    digits : int
        Each eigenvalue gets a radius of at most 10^−digits·|λ|, and each entry of a unit eigenvector one of
        at most 10^−digits, unless the input's own radii forbid that.
    exact : bool, optional
        True insists on proving which eigenvalues are equal, zero or infinite, and False never tries.
    progress : bool or callable, optional
        True for a status line, or a function of the stage's name and the fraction done.
    time_limit : float, optional
        Seconds.
    limits : Limits, optional
        Limits on the size of the job. `max_n` bounds n·d.

    Returns
    -------
    Spectrum
        Its `eigenvalues` are the finite ones, and its vectors have length n. `infinite` counts the rest of
        the n·d. They are proved infinite if `beyond` is infinite, and else to have at least that modulus.

    Raises
    ------
    InputError
        If the input is malformed, or if the determinant of the polynomial vanishes for every λ.
    NotCertified
        If no proof is found within the limits.

    Notes
    -----
    It is proved that the discs are disjoint, that each holds exactly its stated number of zeros of the
    determinant, and that the balls hold eigenvectors. The certificate holds the coefficients. Smale's claim,
    with `zeta`, `w` and `mu`, is about the matrix that the polynomial is reduced to, which the verdict names.

    Examples
    --------
    >>> from certeig import polyeig
    >>> [str(pair).split(" ±")[0] for pair in polyeig([-2, 0, 1], digits=10).pairs]
    ['-1.414213562', '1.414213562']
    >>> s = polyeig([[[4, 0], [0, 3]], [[0, 0], [0, 1]], [[1, 0], [0, 0]]])
    >>> s.to_numpy()[0].round(10).tolist(), s.infinite
    ([(-3+0j), -2j, 2j], 1)
    """
    run = Run(limits, time_limit, progress)
    job = Job(as_polynomial(coefficients, limits), as_digits(digits), run, as_exact(exact))
    return Spectrum(solve_polynomial(job))

"""Relative_Error: Newton's method until the eigenvalue is known to a relative ε."""

from fractions import Fraction
from typing import Any

from flint import acb, arb

from ..approx.candidate import Candidate
from ..arith.balls import log2_above, precision, to_arb, upper
from ..arith.matrix import Matrix
from ..engine.problem import Problem
from ..errors import InputError, NotCertified
from ..homotopy.retry import certify_arrival
from ..homotopy.segment import midpoint_matrix
from ..limits import Limits, Run
from ..progress import Progress
from ..questions.duals import Duals
from ..results.eigenpair import Eigenpair, certificate_of, lone_pair
from ..results.spectrum import public_call
from .arguments import Triple, read_scalar
from .derivative import Imprecise
from .norms import angle, column, norm, unit
from .path import check_start
from .step import iterate
from .unrefined import prove_unrefined


class RefinedPair(Eigenpair):
    """The pair that the engine makes of the paper's last iterate."""

    iterate: Eigenpair | None
    """That iterate itself, with a certificate of its own; None if a ball is too wide for one."""

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), {"iterate": self.iterate}


@public_call
def relative_error(
    A: Any,
    zeta: Any,
    w: Any,
    eps: Any,
    *,
    limits: Limits | None = None,
    time_limit: float | None = None,
    progress: Progress | bool | None = None,
) -> RefinedPair:
    """Refine an approximate eigenpair until |p.zeta − λ| ≤ ε|λ| and p.w is within the angle ε of v.

    It first proves μβ < 1/8 at (ζ, w), or declines, and it declines λ = 0. `p.steps` is the number k of
    Newton iterations that the paper's stopping rule took, and `p.iterate` is the k-th iterate, unrefined.

    Parameters
    ----------
    A, zeta, w : matrix, number and vector
        In any form that `certeig.eig` takes, and at any scale.
    eps : number
        The relative error ε that is wanted.
    limits, time_limit, progress : optional
        As for `certeig.eig`.

    Returns
    -------
    Eigenpair

    Raises
    ------
    InputError
        If the input is malformed, ambiguous or past a limit.
    NotCertified
        If the start is not proved to be in Newton's basin, or λ may be 0.

    Examples
    --------
    >>> from certeig import paper
    >>> paper.relative_error([[1, 0], [0, -1]], "1.01", [1, "0.01"], "1e-30").value.contains(1)
    True
    """
    entry = read_scalar(eps, "eps")
    epsilon = entry.re - entry.re_radius
    if entry.im or entry.im_radius or not 0 < epsilon < Fraction(1, 2):
        raise InputError("eps must be a real number strictly between 0 and 1/2")
    run, triple = Run(limits, time_limit, progress), Triple.read(A, zeta, w)
    target_bits = log2_above(4 * triple.A.n / epsilon)
    digits = target_bits * 31 // 100 + 1
    run.limits.require("max_digits", digits, "the number of digits that eps asks for")
    problem, last, bits = Problem(triple.A, digits=digits, run=run), triple.candidate(), 0
    if problem.n > 1:
        bits, r = check_start(midpoint_matrix(triple.A), last, run, arb(1) / 8)
        # The loop would not halt on λ = 0, and no iterate can prove that.
        _require_nonzero(lone_pair(certify_arrival(Problem(triple.A, digits=1, run=run), last)))
        last, bits = _newton_loop(triple.A, last, epsilon, r, bits + abs(log2_above(upper(r))), run)
    refined = certify_arrival(problem, last)
    unrefined = prove_unrefined(problem, last, bits) if problem.n > 1 else refined
    pair = RefinedPair(refined, refined.discs[0], certificate_of(refined), Duals(refined))
    pair.iterate = None if unrefined is None else lone_pair(unrefined)
    _require_nonzero(pair)
    with precision(target_bits + 64):
        if not _is_within(to_arb(epsilon), pair.zeta, pair.w, pair):
            detail = "the radii of the entries allow a larger error than eps"
            raise NotCertified("input-radius", detail, "Raise eps.", pair)
        # The paper's postcondition. An iterate is of the midpoint, so a ball's members may be further off.
        point = pair.iterate
        if triple.A.is_exact and not (point and _is_within(to_arb(epsilon), point.zeta, point.w, pair)):
            detail = "the last iterate is not proved to be within eps, though its refinement is"
            raise NotCertified("unproved-iterate", detail, "Lower eps, or start from a closer pair.", pair)
    return pair


def _is_within(epsilon: arb, zeta: acb, w: list[acb], truth: Eigenpair) -> bool:
    close = angle(column(w), column(list(truth.vector))) <= epsilon
    return close and abs(truth.value - zeta) <= epsilon * truth.value.abs_lower()


def _newton_loop(
    A: Matrix, pair: Candidate, epsilon: Fraction, r: arb, bits: int, run: Run
) -> tuple[Candidate, int]:
    """`pair` after k iterations, for the first k ≥ 1 with 2^(2^k)·ε|ζ′|/‖A‖_F ≥ 4; and the bits used."""
    zeta, w, k = pair.zeta, column(pair.w), 0
    while (working := bits + 2 ** (k + 2)) < 16 * run.limits.max_digits:
        run.tick("Newton's method")
        try:
            with precision(working):
                matrix = A.tightened(working).midpoint().to_acb_mat()
                size = norm(matrix)
                scaled, w = iterate(unit(matrix), zeta / size, w, r)
                zeta, k = (scaled * size).mid(), k + 1
                if arb(2) ** 2**k * to_arb(epsilon) * abs(scaled) >= 4:
                    return Candidate(zeta, w.entries(), k), working
        except Imprecise:
            bits *= 2
    raise NotCertified(
        "precision-limit", "the eigenvalue needs more digits than allowed", "Raise max_digits."
    )


def _require_nonzero(pair: Eigenpair) -> None:
    if pair.value.contains(0):
        raise NotCertified(
            "zero-eigenvalue",
            "the eigenvalue is 0, or cannot be told from 0, so it has no relative error",
            "Use eigenpair, which gives an enclosure.",
            pair,
        )

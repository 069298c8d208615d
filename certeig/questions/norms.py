"""The statements about norms: each function reads a statement's arguments, and returns what proves it."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

from ..arith.matrix import Entry, Matrix
from ..balls.norms import NormProof, RowSums
from ..balls.resolvent import Resolvent
from ..balls.singular import prove_singular
from ..certify.exact import is_singular
from ..certify.regions import Circle
from ..errors import InputError, NotCertified, naming
from ..limits import Run
from ..readers.inputs import as_entry, read_array
from .answers import Range, outward
from .catalogue import read_circle

_NAMES = {"1": "1", "2": "2", "inf": "∞"}
_RESOLVENT_DIGITS = 3  # Its ends differ by a third, so more would say nothing.


class NormAnswer(NamedTuple):
    """`claim` and `witness` have the keys of the format."""

    matrix: Matrix
    value: Range
    words: str
    claim: dict[str, Any]
    witness: dict[str, Any]


class NormQuestion(NamedTuple):
    answer: Callable[[Matrix, int, Run], NormAnswer]
    is_square: bool = True
    """Whether the matrix must be square."""


def norm(p: Any = 2, *, weights: Any = None) -> NormQuestion:
    """An interval for the norm of the matrix; P is 1, 2 or inf."""
    return NormQuestion(partial(_norm, _which(p), weights, False), weights is not None)


def inverse_norm(p: Any = 2, *, weights: Any = None) -> NormQuestion:
    """An interval for the norm of its inverse, which is proved to exist."""
    return NormQuestion(partial(_norm, _which(p), weights, True))


def resolvent_norm(centre: Any, radius: Any) -> NormQuestion:
    """An interval for the largest 2-norm of (z − A)⁻¹ on the circle |z − centre| = radius."""
    circle = read_circle(centre, radius, closed=True)
    if not circle.radius:
        raise InputError("the radius must be positive; for one point z, take the inverse_norm of A − z")
    return NormQuestion(partial(_resolvent, circle))


NORMS: dict[str, Callable[..., NormQuestion]] = {
    pose.__name__: pose for pose in (norm, inverse_norm, resolvent_norm)
}


def _which(p: Any) -> str:
    if isinstance(p, str) and p.strip().lower() in _NAMES:
        return p.strip().lower()
    if isinstance(p, Real) and not isinstance(p, bool) and p in (1, 2, math.inf):
        return f"{float(p):g}"
    raise InputError(f"the norm must be 1, 2 or 'inf', not {p!r}")


def _read_weights(source: Any, n: int, run: Run) -> list[Fraction]:
    with naming("weights"):
        array = read_array(source, limits=run.limits)
        if array.shape not in ((n,), (n, 1), (1, n)):
            raise InputError(f"expected {n} numbers, found an array of shape {array.shape}")
        entries = [x if isinstance(x, Entry) else as_entry(math.nan if x is None else x) for x in array.flat]
        for k, entry in enumerate(entries, 1):
            if entry.re <= 0 or any(entry[1:]):
                raise InputError(f"entry {k} must be a positive rational number, not a ball or an irrational")
    return [entry.re for entry in entries]


def _norm(p: str, given_weights: Any, inverse: bool, A: Matrix, digits: int, run: Run) -> NormAnswer:
    weights = None if given_weights is None else _read_weights(given_weights, A.n, run)
    proof: NormProof | None
    if p == "2":
        singular = prove_singular(A, digits + 1, run, weights, only=-inverse)
        matrix, (low, high), witness = singular.matrix, singular.bounds[-inverse], singular.witness
        proof = NormProof(matrix, low, high, witness)
        if inverse:
            proof = NormProof(matrix, 1 / high, 1 / low, witness) if low else None
    else:
        sums = RowSums(A, weights, p == "1", digits + 1, run)
        proof = sums.of_inverse() if inverse else sums.of_matrix()
    if proof is None:
        if weights and not A.is_exact and prove_singular(A, 1, run, only=-1).bounds[-1][0]:
            detail = "every member is invertible, but the weights spread the radii too far for a bound"
            raise NotCertified(
                "undecided", detail, "Use weights that differ less, or the 1-norm or the ∞-norm."
            )
        raise _not_invertible(A)
    value = outward(Range(proof.low, proof.high), digits)
    name = f"{'weighted ' * bool(weights)}{_NAMES[p]}-norm"
    words = (
        f"the inverse exists, and its {name} lies in {value}" if inverse else f"the {name} lies in {value}"
    )
    claim = {
        "type": "norm",
        "of": "inverse" if inverse else "matrix",
        "p": p,
        "weights": weights,
        "value": value,
    }
    return NormAnswer(proof.matrix, value, words, claim, proof.witness)


def _not_invertible(A: Matrix) -> InputError | NotCertified:
    if not A.is_exact:
        return NotCertified(
            "undecided",
            "the ball may hold a singular matrix",
            "Its least singular value shows how near it comes to one.",
        )
    if is_singular(A):
        return InputError("the matrix is singular, so it has no inverse")
    return NotCertified("precision-limit", "the matrix is too ill-conditioned", "Ask for more digits.")


def _resolvent(circle: Circle, A: Matrix, digits: int, run: Run) -> NormAnswer:
    proof = Resolvent(A, circle, digits, run).prove()
    # The witness is for the upper end as it is, and serves for any larger one.
    value = outward(Range(proof.low, proof.high), _RESOLVENT_DIGITS)
    words = f"no eigenvalue is on the edge of {circle}, and the largest ‖(z − A)⁻¹‖₂ there lies in {value}"
    claim = {"type": "resolvent", "region": {"shape": "disc", **vars(circle)}, "value": value}
    return NormAnswer(proof.matrix, value, words, claim, proof.witness)

"""The claims that follow a `finite` claim: verified for the reduced pencil, and worded for the input."""

from . import jordan, projector, validation
from .matrix_polynomial import PolynomialContext
from .node import Node


def verify_jordan(context: PolynomialContext, claim: Node, witness: Node) -> list[str]:
    """R2 keeps the Jordan blocks and the eigenvectors."""
    finite = context.require_finite(claim)
    found = jordan.verify_groups(finite.reduced, claim, witness)
    claim.require(found.keys() <= finite.discs.keys(), "must name only discs of finite eigenvalues")
    sentences = jordan.describe(finite.reduced.require_spectrum(claim), finite.discs, found)
    remark = "Stated eigenvectors are the companion pencil's, and the disc's part of each solves P(z)x = 0."
    return _described(context, sentences, remark)


def verify_left(context: PolynomialContext, claim: Node, witness: Node) -> list[str]:
    """R6."""
    sentences = projector.verify_left(context.require_finite(claim).reduced, claim, witness)
    remark = (
        f"There A and B are the L and R of the companion pencil. The last {context.n} entries of y are a row "
        "with yP(z) = 0."
    )
    return _described(context, sentences, remark)


def verify_projector(context: PolynomialContext, claim: Node, witness: Node) -> list[str]:
    finite = context.require_finite(claim)
    sentences = projector.verify_projector(finite.reduced, claim, witness)
    return [*sentences, f"Those are the projectors of {finite.matrix}."]


def verify_validation(context: PolynomialContext, claim: Node, witness: Node) -> list[str]:
    finite = context.require_finite(claim)
    opening = f"The given values below, and their errors and verdicts, are for {finite.matrix}."
    return [opening, *validation.verify(finite.reduced, claim, witness)]


def _described(context: PolynomialContext, sentences: list[str], for_a_polynomial: str) -> list[str]:
    return sentences if context.is_pencil else [*sentences, for_a_polynomial]

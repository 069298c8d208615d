"""The claims that follow a `finite` claim: verified for the reduced pencil, and worded for the input."""

from fractions import Fraction

from . import jordan, projector, statement, validation
from .matrix_polynomial import Finite, PolynomialContext
from .node import Node
from .regions import DiscRegion, Interval, Region, exactly, read_region
from .rounding import counted, length


def verify_statement(context: PolynomialContext, claim: Node, witness: Node) -> list[str]:
    """R8: about the finite eigenvalues. Any that are known only to be large must not bear on it."""
    finite = context.require_finite(claim)
    words = statement.verify_on_pieces(context, claim, witness, list(finite.discs.values()))
    if finite.beyond is not None:
        claim.meter.charge_fractions(4)  # Each statement squares the modulus, and spells it out.
        claim.meter.hold(length(finite.beyond))
        name = claim["name"].value
        is_refuted = name == "all_in" and not claim["value"].boolean()
        is_near = name == "count" and _is_within(read_region(claim["region"]), finite.beyond)
        claim.require(is_refuted or is_near, "depends on eigenvalues that are known only to be large (R8)")
    return [f"Statement: for {_described_scope(context, finite)}, {words}."]


def _is_within(region: Region, modulus: Fraction) -> bool:
    if isinstance(region, DiscRegion):
        return region.re**2 + region.im**2 < max(modulus - region.radius, Fraction(0)) ** 2
    ends = (region.low, region.high) if isinstance(region, Interval) else (None,)
    return all(end is not None and abs(end) < modulus for end in ends)


def _described_scope(context: PolynomialContext, finite: Finite) -> str:
    scope = f"this {context.noun}" if context.is_exact else "every member of the ball"
    rest = finite.reduced.n - sum(disc.count for disc in finite.discs.values())
    if finite.beyond is not None:
        return (
            f"{scope}, apart from {counted(rest, 'eigenvalue')} of modulus {exactly(finite.beyond)} or more"
        )
    return scope + f", apart from {counted(rest, 'infinite eigenvalue')}" * bool(rest)


def verify_jordan(context: PolynomialContext, claim: Node, witness: Node) -> list[str]:
    """R2 keeps the Jordan blocks and the eigenvectors."""
    finite = context.require_finite(claim)
    found = jordan.verify_groups(finite.reduced, claim, witness)
    claim.require(found.keys() <= finite.discs.keys(), "must name only discs of finite eigenvalues")
    sentences = jordan.describe(finite.reduced.require_spectrum(claim), finite.discs, found)
    remark = (
        "Any stated vectors are near eigenvectors of the companion pencil. The disc's part of such an "
        "eigenvector is an x with P(z)x = 0."
    )
    return _described(context, sentences, remark)


def verify_left(context: PolynomialContext, claim: Node, witness: Node) -> list[str]:
    """R6."""
    sentences = projector.verify_left(context.require_finite(claim).reduced, claim, witness)
    remark = (
        f"There A and B are the L and R of the companion pencil. The last {context.n} entries of y are a row "
        "with yP(z) = 0, but the lengths above are those of the whole rows."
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

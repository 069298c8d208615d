"""The claims that rest on factors alone: `hermitian`, `cut`, `range` and `statement` (L1 and L2)."""

from fractions import Fraction

from ..node import Node
from ..regions import Interval, exactly
from ..rounding import counted, down, scaled, shown, sqrt_up
from .bounds import End, Sizes
from .context import Scaled, SparseContext
from .factor import factor_error
from .matrix import Integers, read_integers

_ZERO, _ONE = Fraction(0), Fraction(1)


def _shifted_error(node: Node, A: Integers, at: Fraction, B: Integers) -> tuple[int, Fraction]:
    terms = [(_ONE, A.exponent, A.entries()), (-at, B.exponent, B.entries())]
    return factor_error(node, A.n, list(terms), len(A.places) + len(B.places), max(A.bits, B.bits))


def verify_hermitian(context: SparseContext, claim: Node, witness: Node) -> list[str]:
    claim.keys("type")
    claim.require(context.scaled is None, "must come only once")
    witness.keys("grid", *["b_grid", "scales", "sign", "shift", "factor"] * (context.B is not None))
    context.require_hermitian_midpoints(claim)
    n, scales, sign, words = context.n, [0] * context.n, 1, ""
    B, beta, rho_b = Integers.identity(n, claim.meter), _ONE, _ZERO
    if context.B is not None:
        scales, sign = read_integers(witness["scales"], n), witness["sign"].integer()
        claim.meter.limits.require("max_exponent", max(map(abs, scales)))
        claim.meter.note_length(2 * max(map(abs, scales)))
        witness["sign"].require(sign in (-1, 1), "must be 1 or -1")
        identity, shift = B, witness["shift"].dyadic_number()
        B, rho_b = context.B.rounded(witness["b_grid"].exponent(), scales, sign)
        negative, error = _shifted_error(witness["factor"], B, shift, identity)
        beta = down(shift - error - rho_b)
        witness["factor"].require(not negative and beta > rho_b, "does not prove B definite (L1)")
        words = f"B is {'positive' if sign > 0 else 'negative'} definite and "
    A, rho_a = context.A.rounded(witness["grid"].exponent(), scales, sign)
    frobenius = A.frobenius_up() + sqrt_up(Fraction(n)) * rho_a
    largest, ratio = scaled(1, max(scales)), scaled(1, max(scales) - min(scales))
    sizes = Sizes(beta, rho_a, rho_b, frobenius, B.norm_up() + rho_b, largest, ratio)
    context.scaled = Scaled(A, B, scales, sizes)
    return [
        f"For {context.scope()}, {words}the eigenvalues are real. "
        "Below they are numbered from 1 in increasing order, counting multiplicity."
    ]


def verify_cut(context: SparseContext, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "at", "radius", "count")
    A, B, _, sizes = context.require_hermitian(claim)
    at = claim["at"].dyadic_number()
    count, error = _shifted_error(witness, A, at, B)
    claim["count"].require(claim["count"].integer() == count, f"must be {count}, as the factor's signs say")
    radius = claim["radius"].require_at_least(sizes.cut_radius(at, error), "L1")
    context.order.add_cut(count, at, radius)
    return [
        f"A cut at t, about {shown(at, 6)}, has a radius r of about {shown(radius)}. It puts the lowest "
        f"{counted(count, 'eigenvalue')} at or below t + r, and any others at or above t - r."
    ]


def numbered(first: int, count: int) -> str:
    return f"Eigenvalue {first + 1} lies" if count == 1 else f"Eigenvalues {first + 1} to {first + count} lie"


def verify_range(context: SparseContext, claim: Node, witness: Node) -> list[str]:
    claim.keys("type", "first", "count", "low", "high")
    witness.keys()
    context.require_hermitian(claim)
    first = claim["first"].integer(0, context.n - 1)
    count, low, high = (
        claim["count"].integer(1, context.n - first),
        claim["low"].number(),
        claim["high"].number(),
    )
    least, greatest = context.order.floor(first), context.order.ceiling(first + count - 1)
    claim["low"].require(least is not None and low <= least, "does not follow from the cuts (L2)")
    claim["high"].require(greatest is not None and high >= greatest, "does not follow from the cuts (L2)")
    return [f"{numbered(first, count)} in [{exactly(low)}, {exactly(high)}]."]


def verify_statement(context: SparseContext, claim: Node, witness: Node) -> list[str]:
    name = claim["name"].choice("count", "all_in", "inertia")
    claim.keys("type", "name", "members", "value", *["region"] * (name != "inertia"))
    claim["members"].choice("hermitian")
    witness.keys()
    context.require_hermitian(claim)
    value = claim["value"]

    def count(node: Node, low: End, high: End, closed: bool) -> int:
        least, most = context.order.inside(low, high, closed)
        node.require(least == node.integer() == most, f"is known to be from {least} to {most} (L2)")
        return least

    if name == "inertia":
        signs = {
            "positive": (_ZERO, None, False),
            "negative": (None, _ZERO, False),
            "zero": (_ZERO, _ZERO, True),
        }
        value.keys(*signs)
        counts = [count(value[key], *interval) for key, interval in signs.items()]
        words = "the eigenvalues number {} positive, {} negative and {} zero".format(*counts)
        return [f"Statement: for {context.scope()}, {words}."]
    claim["region"]["shape"].choice("interval")
    region = Interval(claim["region"])
    if name == "count":
        inside = count(value, region.low, region.high, region.closed)
        words = f"exactly {counted(inside, 'eigenvalue')} {'lies' if inside == 1 else 'lie'} in {region.text}"
    else:
        least, most = context.order.inside(region.low, region.high, region.closed)
        value.require(least == context.n if value.boolean() else most < context.n, "is not proved (L2)")
        words = (
            "every eigenvalue lies in " if value.boolean() else "an eigenvalue lies outside "
        ) + region.text
    return [f"Statement: for {context.scope()}, {words}."]

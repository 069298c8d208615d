"""The witnesses that count the eigenvalues in a region without a spectrum."""

from . import inertia, lyapunov
from .context import Context
from .family import split
from .gershgorin import Similarity, similarity_keys
from .node import Node
from .ordered import require_hermitian_midpoint
from .regions import DiscRegion, HalfPlane, Interval, Region


def count_range(context: Context, node: Node, region: Region, hermitian: bool) -> tuple[int, int]:
    """The least and the most that it can hold. If `hermitian`, only the Hermitian members are meant."""
    node.require(context.n > 0, "needs a matrix that is not empty")
    with node.limited():
        if hermitian:
            require_hermitian_midpoint(context, node)
        if "split" in node:
            return split.count_range(context, node.keys("split")["split"], region, hermitian, count_range)
        if hermitian:
            if not isinstance(region, Interval):
                node.reject("needs an interval")
            return inertia.count_range(context, node.keys("signs")["signs"], region)
        if "lyapunov" in node:
            if not isinstance(region, HalfPlane | DiscRegion):
                node.reject("needs a half-plane or a disc")
            return lyapunov.count_range(context, node.keys("lyapunov")["lyapunov"], region)
        place = node.keys("gershgorin")["gershgorin"].keys("vectors", *similarity_keys(context))
        discs = Similarity(context, place, place["vectors"].dyadic(context.n, context.n)).discs()
        node.meter.charge_fractions(2 * len(discs), 2 * max(disc.bits for disc in discs))
        node.meter.charge_fractions(2 * len(discs))
        inside = sum(map(region.contains, discs))
        place.require(
            inside + sum(map(region.misses, discs)) == len(discs), "has a disc on the boundary (B5)"
        )
        return inside, inside

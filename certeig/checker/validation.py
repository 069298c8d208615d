"""The `validation` claim: the errors of another solver's pairs, against a verified spectrum."""

from fractions import Fraction
from math import lcm

from .context import Context, Spectrum
from .dyadic import Dyadic
from .matrix import InputMatrix
from .node import Node
from .rounding import (
    ceil_on_grid,
    counted,
    floor_on_grid,
    hypot_down,
    hypot_up,
    magnitude,
    shown,
    sqrt_up,
    up,
)
from .validation_angles import (
    ZERO,
    Interval,
    Value,
    arcsine,
    gap,
    holds,
    length,
    read_interval,
    require_within,
    sine_to_line,
    sine_to_subspace,
)
from .validation_newton import Point, verify_certified

_VALUE_KEYS = ("index", "re", "im", "disc", "value_error")
_VECTOR_KEYS = ("scale", "residual", "angles")
_NOTHING = Interval(ZERO, ZERO)


def verify(context: Context, claim: Node, witness: Node) -> list[str]:
    spectrum = context.require_spectrum(claim)
    places = claim["pairs"].items()
    claim["pairs"].require(bool(places) and context.n > 0, "must not be empty, nor must the matrix")
    count = sum("scale" in place for place in places)
    claim.keys("type", "pairs", *["vectors"] * bool(count))
    witness.keys("operator", "pairs")
    operator = context.operator(witness["operator"])
    images = (
        _Images(context, claim["vectors"].dyadic(context.n, count), witness["operator"]) if count else None
    )
    distances = _Distances(spectrum)
    context.meter.charge_fractions(len(spectrum.discs) + len(places))
    errors, angles, index, column = [], [], -1, 0
    for place, evidence in zip(places, witness["pairs"].items(len(places)), strict=True):
        context.meter.charge(10**5 + 10**3 * context.n)
        index = place["index"].integer(index + 1)
        value, eigenvalue = (place["re"].number(), place["im"].number()), None
        if images and "scale" in place:
            place.keys(*_VALUE_KEYS, *_VECTOR_KEYS, optional=["backward_error", "certified"])
            evidence.keys("angles", optional=["eigenvalue", *["newton"] * ("certified" in place)])
            place["scale"].positive()
            w = images.vector(column)
            place.require(not w.is_zero(), "has a zero vector")
            images.verify_residual(place, column, value)
            if "eigenvalue" in evidence:
                eigenvalue = images.exact_eigenvalue(evidence["eigenvalue"], column)
            subspaces = place["angles"].items()
            context.meter.charge_fractions(len(subspaces))
            for subspace, help_ in zip(subspaces, evidence["angles"].items(len(subspaces)), strict=True):
                angles.append((index, *_verify_angle(subspace, help_, spectrum, w, eigenvalue)))
            if "certified" in place:
                verify_certified(place["certified"], evidence, Point(value, w), spectrum, operator)
            column += 1
        else:
            place.keys(*_VALUE_KEYS)
            evidence.keys()
        errors.append(distances.verify(place, value, eigenvalue == value))
    return _describe(places, errors, angles, context.n)


class _Distances:
    """V1, with the discs on a grid of integers, so that the far ones are passed over quickly."""

    def __init__(self, spectrum: Spectrum) -> None:
        self._spectrum = spectrum
        parts = [x for disc in spectrum.discs for x in (disc.re, disc.im, disc.radius) if x]
        grid = self._grid = max(map(magnitude, parts), default=0) - 120
        self._boxes = [
            (floor_on_grid(d.re, grid), floor_on_grid(d.im, grid), ceil_on_grid(d.radius, grid) + 1)
            for d in spectrum.discs
        ]

    def verify(self, place: Node, value: Value, is_eigenvalue: bool) -> Interval:
        spectrum, node = self._spectrum, place["value_error"]
        j = place["disc"].integer(0, len(spectrum.discs) - 1)
        if is_eigenvalue:
            place["disc"].require(holds(spectrum.discs[j], value), "does not hold the exact eigenvalue")
            return require_within(node, _NOTHING, "V3")
        x, y = (floor_on_grid(part, self._grid) for part in value)
        reach = ceil_on_grid(read_interval(node).low, self._grid)
        near = [k for k, (u, v, r) in enumerate(self._boxes) if abs(u - x) <= reach + r >= abs(v - y)]
        node.meter.charge_fractions(len(near))
        low = min(gap(spectrum, k, value).low for k in (j, *near))
        return require_within(node, Interval(low, gap(spectrum, j, value).high), "V1")


class _Cleared:
    """A midpoint as `numerator`/`denominator`. Each member is within `spread` of it."""

    def __init__(self, matrix: InputMatrix, grid: Node) -> None:
        self.numerator, self.denominator = matrix.cleared()
        radii = matrix.radii(grid.exponent() - 32)
        box, epsilon = radii.frobenius_up() if radii else ZERO, up(matrix.norm)
        self.spread, whole = box + epsilon, box + sqrt_up(Fraction(matrix.n)) * epsilon
        self.norm = Interval(*(end / self.denominator for end in length(self.numerator))).widened(whole)


class _Images:
    """The exact products of the midpoints of A and B with the vectors, both times `_factor`."""

    def __init__(self, context: Context, W: Dyadic, operator: Node) -> None:
        self._A = A = _Cleared(context.A, operator["grid"])
        self._B = B = context.B and _Cleared(context.B, operator["b_grid"])
        self._is_exact = context.is_exact
        self._factor = A.denominator * (B.denominator if B else 1)
        AW = (A.numerator @ W).times(B.denominator if B else 1)
        BW = (B.numerator @ W if B else W).times(A.denominator)
        self._W, self._AW, self._BW = W, AW, BW

    def vector(self, column: int) -> Dyadic:
        return self._W.columns(slice(column, column + 1))

    def _residual(self, column: int, value: Value) -> Interval:
        """‖Aw − ζBw‖/‖w‖ for the midpoints."""
        span, common = slice(column, column + 1), lcm(*(part.denominator for part in value))
        residual = self._AW.columns(span).times(common) - self._BW.columns(span).times(
            *(common * x for x in value)
        )
        return length(residual).over(
            Interval(*(end * common * self._factor for end in length(self.vector(column))))
        )

    def verify_residual(self, place: Node, column: int, value: Value) -> None:
        """V2."""
        spread, norm = self._A.spread, self._A.norm
        if B := self._B:
            low, high = hypot_down(*value), hypot_up(*value)
            spread += high * B.spread
            norm = Interval(norm.low + low * B.norm.low, norm.high + high * B.norm.high)
        residual = self._residual(column, value).widened(spread)
        require_within(place["residual"], residual, "V2")
        if "backward_error" in place:
            place["backward_error"].require(norm.low > 0 or not residual.high, "may be infinite")
            require_within(place["backward_error"], residual.over(norm) if residual.high else _NOTHING, "V2")

    def exact_eigenvalue(self, node: Node, column: int) -> Value:
        """V3."""
        value = node.keys("re", "im")["re"].number(), node["im"].number()
        node.require(
            self._is_exact and not self._residual(column, value).high, "is not exact for this vector"
        )
        return value


def _verify_angle(
    place: Node, witness: Node, spectrum: Spectrum, w: Dyadic, eigenvalue: Value | None
) -> tuple[int, Interval]:
    """The dimension of the subspace, and the angle to it."""
    place.keys("discs", "angle")
    discs = [item.integer(0, len(spectrum.discs) - 1) for item in place["discs"].items()]
    place["discs"].require(0 < len(discs) == len(set(discs)), "must be distinct, and not empty")
    place.meter.charge(10**5 + 10**3 * w.height * len(discs))
    place.meter.charge_fractions(len(discs))
    dimension = sum(spectrum.discs[j].count for j in discs)
    if len(discs) == len(spectrum.discs) or (
        eigenvalue and any(holds(spectrum.discs[j], eigenvalue) for j in discs)
    ):
        witness.keys()
        sine = _NOTHING
    elif dimension == 1:
        witness.keys()
        sine = sine_to_line(spectrum, discs[0], w)
    else:
        sine = sine_to_subspace(spectrum, discs, w, witness.keys("coefficients")["coefficients"])
    return dimension, require_within(place["angle"], arcsine(sine), "V4")


def _describe(
    places: list[Node], errors: list[Interval], angles: list[tuple[int, int, Interval]], n: int
) -> list[str]:
    """`angles` lists the index of a pair, the dimension of a subspace, and the angle between them."""
    bounded = [(len(errors), "value", "the distance to the spectrum", errors)]
    for key, what in (
        ("residual", "the residual over the vector's length"),
        ("backward_error", "the backward error"),
    ):
        claimed = [read_interval(place[key]) for place in places if key in place]
        bounded.append((len(claimed), "pair", what, claimed))
    # The angle to the whole space is 0 for every vector, and is not worth a word.
    lines, spaces = [a for a in angles if 1 == a[1] < n], [a for a in angles if 1 < a[1] < n]
    widest = max((dimension for _, dimension, _ in spaces), default=0)
    for group, what in (
        (lines, "an eigenvector"),
        (spaces, f"an invariant subspace of dimension at most {widest}"),
    ):
        bounded.append(
            (len({a[0] for a in group}), "pair", f"the angle in radians to {what}", [a[2] for a in group])
        )
    sentences = [
        f"For {counted(count, 'given ' + noun)}, {what} is within the stated bounds. "
        f"The largest bound is about {shown(max(up(interval.high) for interval in intervals))}."
        for count, noun, what, intervals in bounded
        if count
    ]
    if certified := sum("certified" in place for place in places):
        sentences.append(
            f"An approximate eigenpair in Smale's sense is proved for {counted(certified, 'given pair')}."
            + " No verdict is claimed for the others." * (certified < len(places))
        )
    return sentences

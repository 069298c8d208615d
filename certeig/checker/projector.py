"""The `left` and `projector` claims: rows of the inverse of the enclosed vectors (Theorems T6 and T7)."""

from fractions import Fraction

from .context import Context, Spectrum
from .dyadic import Dyadic
from .node import Node
from .operator_witness import on_grid
from .rounding import BITS, ceil_on_grid, magnitude, nearness, shown, sqrt_down, sqrt_up, up


def verify_left(context: Context, claim: Node, witness: Node) -> list[str]:
    verified, Y, errors = _read(context, claim)
    X = verified.X
    if context.B is None:
        witness.keys()
    else:
        b = on_grid(context.B, witness.keys("b_grid")["b_grid"].exponent())
        errors = [up(b.nu * e + b.error * x) for e, x in zip(errors, _row_norms(X.transpose()), strict=True)]
        X = b.C @ X
    distances, g = _row_errors(claim["rows"], X, errors, Y)
    radii = _require_radii(claim, [max(distances[block.span]) for block in verified.blocks])
    tilts = []
    for radius, block in zip(radii, verified.blocks, strict=True):
        # No singular value of Y_J is below (1 − g)/‖X_J‖, as Y_J X_J is within g of the identity.
        rows = Y.rows(block.span)
        least = rows.frobenius_down() if rows.height == 1 else (1 - g) / X.columns(block.span).frobenius_up()
        tilts.append(up(sqrt_up(Fraction(rows.height)) * radius / least))
    equation = "yA = zy" if context.B is None else "yA = zyB"
    return [
        "Each disc's left invariant subspace has a basis within the stated distance of its rows; for one "
        f"eigenvalue z, that is a row y with {equation}." + (" " + nearness(tilts, "row") if tilts else "")
    ]


def verify_projector(context: Context, claim: Node, witness: Node) -> list[str]:
    verified, Y, errors = _read(context, claim)
    witness.keys()
    distances, _ = _row_errors(claim["rows"], verified.X, errors, Y)
    norms = _row_norms(verified.X.transpose()), _row_norms(Y)
    terms = [up(x * d + e * (y + d)) for x, y, e, d in zip(*norms, errors, distances, strict=True)]
    radii = _require_radii(claim, [sum(terms[block.span], Fraction(0)) for block in verified.blocks])
    largest = Fraction(0)
    for radius, block in zip(radii, verified.blocks, strict=True):
        # A projector of rank k has a norm of √k or more, and for k = 1 it is near ‖x‖‖y‖.
        x, y = verified.X.columns(block.span), Y.rows(block.span)
        near = x.frobenius_down() * y.frobenius_down() - radius if y.height == 1 else Fraction(0)
        largest = max(largest, up(radius / max(near, sqrt_down(Fraction(y.height)))))
    return [
        "Each disc's spectral projector is within the stated distance, in the Frobenius norm, of its vectors "
        f"times its rows. That distance is at most about {shown(largest)} times the projector's norm."
    ]


def _read(context: Context, claim: Node) -> tuple[Spectrum, Dyadic, list[Fraction]]:
    """The spectrum, the rows, and the error of each column of the spectrum's vectors."""
    claim.keys("type", "rows", "radii")
    verified = context.require_spectrum(claim)
    context.meter.charge_fractions(context.n)
    errors = [up(disc.vector_radius) for disc in verified.discs for _ in range(disc.count)]
    return verified, claim["rows"].dyadic(context.n, context.n), errors


def _row_norms(matrix: Dyadic) -> list[Fraction]:
    return [matrix.rows(slice(k, k + 1)).frobenius_up() for k in range(matrix.height)]


def _row_errors(place: Node, X: Dyadic, errors: list[Fraction], Y: Dyadic) -> tuple[list[Fraction], Fraction]:
    """T6: the numbers δ_k, and g."""
    g = (Y @ X).distance_from_identity()
    place.require(g < 1, f"is not an approximate inverse: g is {shown(g)} (T6)")
    h = up(g * Y.frobenius_up() / (1 - g))
    rows = [up(norm + h) for norm in _row_norms(Y)]
    f = up(_weighted_norm(Y, errors) + h * sum(errors))
    place.require(f < 1, f"is too large for the vectors' radii: f is {shown(f)} (T6)")
    return [up(h + row * f / (1 - f)) for row in rows], g


def _weighted_norm(Y: Dyadic, errors: list[Fraction]) -> Fraction:
    """Bounds ‖EY‖_F for every E whose columns have these norms or less."""
    sizes = [magnitude(error) for error in errors if error]
    if not sizes:
        return Fraction(0)
    grid = min(sizes) - BITS
    Y.meter.allocate(len(errors), max(sizes) - grid)
    column = Dyadic([[ceil_on_grid(error, grid)] for error in errors], None, grid, 1, Y.meter)
    return sqrt_up((column.transpose() @ ((Y @ Y.adjoint()).moduli_up() @ column)).entry(0, 0)[0])


def _require_radii(claim: Node, bounds: list[Fraction]) -> list[Fraction]:
    places = claim["radii"].items(len(bounds))
    return [up(place.require_at_least(bound, "T7")) for place, bound in zip(places, bounds, strict=True)]

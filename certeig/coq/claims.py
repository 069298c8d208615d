"""The matrix and the claims of a certificate, as the terms that proofs/coq/Definitions.v gives a meaning to.

This is the one part of the exporter that a user trusts, unless they read Claim.v.
"""

from fractions import Fraction

from ..checker import spelling
from ..checker.context import Context
from ..checker.dyadic import Dyadic
from ..checker.matrix import InputMatrix
from ..checker.node import Node
from ..checker.rounding import shown
from . import terms

STATEMENTS = ("count", "all_in", "inertia", "spectral_abscissa", "spectral_radius", "gap")
STATEMENTS_WITH_REGION = ("count", "all_in", "gap")

_SHOWN_DIGITS = 15


def problem(context: Context) -> str:
    B = None if context.B is None else _ball(context.B)
    return f"@Problem T {context.n:d}\n  {_ball(context.A)}\n  {terms.optional(B)}"


def _ball(matrix: InputMatrix) -> str:
    def rows(*parts: str) -> str:
        re, im = (
            [[spelling.value(word, matrix.meter) for word in row.split(" ")] for row in matrix.rows(part)]
            for part in parts
        )
        return terms.listed(terms.rational_rows(re, im), indent=6)

    radii = rows("re_radius", "im_radius") if matrix.has_radii else "[::]"
    return (
        f"{{| midpoint := {rows('re', 'im')};\n"
        f"     radii := {radii};\n"
        f"     norm_radius := {terms.number(matrix.norm)} |}}"
    )


def spans(claim: Node, n: int) -> list[slice]:
    """The columns of each disc of a spectrum."""
    result, start = [], 0
    for disc in claim["discs"].items():
        result.append(slice(start, start := start + disc["count"].integer(1, n)))
    claim["discs"].require(start == n, f"the counts add up to {start}, not to {n}")
    return result


def spectrum(claim: Node, n: int) -> str:
    vectors = claim["vectors"].dyadic(n, n).transpose()
    discs = [
        _disc(disc, disc["kind"].choice("simple", "multiple", "cluster"), vectors.rows(span))
        for disc, span in zip(claim["discs"].items(), spans(claim, n), strict=True)
    ]
    return f"@Spectrum T {terms.listed(discs, indent=4)}"


def pair(claim: Node, n: int) -> str:
    return f"@Pair T\n    {_disc(claim, 'simple', claim['vector'].dyadic(n, 1).transpose())}"


def _disc(node: Node, kind: str, vectors: Dyadic) -> str:
    re, im, radius = node["re"].number(), node["im"].number(), node["radius"].nonnegative()
    if kind == "simple":
        kind_term = f"Simple {terms.number(node['mu'].number())}"
    else:
        node.require("mu" not in node, "has a mu, but is not simple")
        kind_term = "Multiple" if kind == "multiple" else "Cluster"
    return (
        f"(* The centre is about {_roughly(re, im)}, and the radius about {shown(radius)}. *)\n"
        f"    {{| centre := {terms.complex_number(re, im)};\n"
        f"       radius := {terms.number(radius)};\n"
        f"       disc_count := {vectors.height:d};\n"
        f"       disc_kind := {kind_term};\n"
        f"       all_real := {'true' if node['real'].boolean() else 'false'};\n"
        f"       vector_radius := {terms.number(node['vector_radius'].number())};\n"
        f"       vectors := {terms.listed(terms.dyadic_rows(vectors), indent=9)} |}}"
    )


def _roughly(re: Fraction, im: Fraction) -> str:
    imaginary = f" {'-' if im < 0 else '+'} {shown(abs(im), _SHOWN_DIGITS)}i" if im else ""
    return shown(re, _SHOWN_DIGITS) + imaginary


def statements(claim: Node, n: int) -> list[str]:
    """One statement, or for the inertia three counts."""
    name, value = claim["name"].choice(*STATEMENTS), claim["value"]
    if name == "count":
        bodies = [f"Count {_region(claim['region'])} {value.integer(0, n):d}"]
    elif name == "all_in":
        bodies = [f"{'AllIn' if value.boolean() else 'NotAllIn'} {_region(claim['region'])}"]
    elif name == "inertia":
        regions = {
            "positive": "Open (Some zero) None",
            "negative": "Open None (Some zero)",
            "zero": "Closed (Some zero) (Some zero)",
        }
        value.keys(*regions)
        bodies = [
            f"Count (RealInterval {ends}) {value[key].integer(0, n):d}" for key, ends in regions.items()
        ]
    elif name == "gap":
        bodies = [f"Gap {_region(claim['region'])} {_range(value)}"]
    else:
        bodies = [f"{'SpectralRadius' if name == 'spectral_radius' else 'SpectralAbscissa'} {_range(value)}"]
    return [f"@Statement T ({body})" for body in bodies]


def _range(node: Node) -> str:
    node.keys("low", "high")
    return f"{terms.number(node['low'].number())} {terms.number(node['high'].number())}"


def _region(node: Node) -> str:
    shape = node["shape"].choice("disc", "half_plane", "interval")
    boundary = "Closed" if node["closed"].boolean() else "Open"
    if shape == "disc":
        node.keys("shape", "closed", "re", "im", "radius")
        centre = terms.complex_number(node["re"].number(), node["im"].number())
        return f"(InDisc {boundary} {centre} {terms.number(node['radius'].nonnegative())})"
    if shape == "half_plane":
        node.keys("shape", "closed", "side", "at")
        sides = {"left": "Left", "right": "Right", "lower": "Lower", "upper": "Upper"}
        return (
            f"(HalfPlane {boundary} {sides[node['side'].choice(*sides)]} {terms.number(node['at'].number())})"
        )
    node.keys("shape", "closed", optional=["low", "high"])
    low, high = (
        terms.optional(terms.number(node[key].number()) if key in node else None) for key in ("low", "high")
    )
    return f"(@RealInterval T {boundary} {low} {high})"

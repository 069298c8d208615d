"""The claims that rest on a spectrum: `statement`, `left` and `projector`."""

from fractions import Fraction
from typing import Any

from ..certify.left import DualProof
from ..certify.ordered import WeylProof
from ..certify.regions import Circle, HalfPlane, Interval, Region
from .proofs import Section, nested_spectrum
from .writing import Json, dyadic_matrix, number

_SHAPES = {Circle: "disc", HalfPlane: "half_plane", Interval: "interval"}


def statement_section(
    name: str, value: Any, region: Region | None, hermitian: bool, weyl: WeylProof | None
) -> Section:
    """`value` is spelt already."""
    claim = {
        "type": "statement",
        "name": name,
        "members": "hermitian" if hermitian else "all",
        "value": value,
    }
    if region is not None:
        given = ((key, part) for key, part in vars(region).items() if part is not None)
        parts = {key: number(part) if isinstance(part, Fraction) else part for key, part in given}
        claim["region"] = {"shape": _SHAPES[type(region)], **parts}
    return claim, {} if weyl is None else _weyl_witness(weyl)


def _weyl_witness(weyl: WeylProof) -> Json:
    return {"midpoint": nested_spectrum(weyl.centre)} | {
        name: {"bound": number(spread.bound), "weights": dyadic_matrix(spread.weights), "grid": spread.grid}
        for name, spread in weyl.spreads.items()
    }


def dual_section(proof: DualProof) -> Section:
    claim = {"type": proof.kind, "rows": dyadic_matrix(proof.rows), "radii": list(map(number, proof.radii))}
    return claim, {} if proof.b_grid is None else {"b_grid": proof.b_grid}

"""The JSON of docs/certificate-sparse.md."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from scipy import sparse

from ..arith.dyadic import Dyadic
from ..arith.matrix import Entry, Matrix, any_symbolic
from ..arith.rationals import Rationals
from ..certificate.proofs import Section
from ..certificate.rows import double_rows
from ..certificate.writing import VERSION, Json, dyadic_matrix, number
from .factors import Factor
from .groups import Group
from .hermitian import Prover
from .pencil import Pencil
from .scaled import sorted_listing


def _integers(values: np.ndarray) -> str:
    """They may be held as doubles."""
    strips = np.array_split(values, len(values) // 2**16 + 1)
    return " ".join(" ".join([f"{x:x}" for x in map(int, strip.tolist())]) for strip in strips)


def _numbers(part: Rationals) -> str:
    doubles = part.as_doubles()
    return " ".join(map(number, part.fractions())) if doubles is None else double_rows(doubles[None])[0]


def _input_matrix(matrix: Matrix) -> Json:
    listing = sorted_listing(matrix)
    widths = {"re_margin": matrix.margin.re_radius, "im_margin": matrix.margin.im_radius, "norm": matrix.norm}
    return (
        {"n": matrix.n, "places": _integers(listing.places)}
        | {key: _numbers(part) for key, part in zip(Entry._fields, listing.parts, strict=True) if part}
        | {key: number(width) for key, width in widths.items() if width}
    )


def sparse_section(A: Matrix, B: Matrix | None = None) -> Json:
    section = {"kind": "sparse", "A": _input_matrix(A)} | ({} if B is None else {"B": _input_matrix(B)})
    return section | ({"symbolic": True} if any_symbolic(A, B) else {})


def sparse_document(A: Matrix, B: Matrix | None, sections: Iterable[Section]) -> Json:
    claims, witnesses = map(list, zip(*sections, strict=True))
    header = {"format": "certeig-certificate", "version": VERSION, "matrix": sparse_section(A, B)}
    return header | {"claims": claims, "witnesses": witnesses}


def factor_witness(factor: Factor, power: int) -> Json:
    """For the matrix times 2^power, with the rows in the matrix's own order."""
    G, n = factor.G, len(factor.order)
    G = sparse.csc_array((G.data * 2.0**-factor.exponent, factor.order[G.indices], G.indptr), G.shape)
    G.sort_indices()
    parts = {"re": G.data.real} | ({"im": G.data.imag} if np.iscomplexobj(G.data) else {})
    arrays = {
        "signs": factor.signs,
        "places": (np.arange(n) * n).repeat(np.diff(G.indptr)) + G.indices,
    } | parts
    return {"exponent": factor.exponent + power // 2} | {key: _integers(x) for key, x in arrays.items()}


def unscaled_vectors(group: Group, scales: np.ndarray) -> Dyadic:
    assert group.vectors is not None
    return group.vectors.scaled(scales[:, None])


class Proof:
    """What a prover has gathered, without its working memory. It pickles."""

    def __init__(self, prover: Prover) -> None:
        pencil: Pencil = prover.pencil
        self.A, self.B = pencil.A.matrix, None if pencil.B is None else pencil.B.matrix
        self.scales, self.unit, self._power = pencil.scales, pencil.unit, pencil.A.power
        self._grid, self._sign, self._definite = pencil.A.grid, pencil.sign, pencil.definite
        self._cuts, self._runs = list(prover.cuts.values()), prover.runs

    def document(self, *statements: Section) -> Json:
        cuts = [
            (
                {"type": "cut", "at": self._value(at), "radius": self._value(radius), "count": count},
                factor_witness(factor, self._power),
            )
            for at, radius, count, factor in self._cuts
        ]
        return sparse_document(
            self.A, self.B, [self._hermitian(), *cuts, *map(self._run, self._runs), *statements]
        )

    def _value(self, scaled: Fraction) -> str:
        return number(scaled * self.unit)

    def _hermitian(self) -> Section:
        witness: Json = {"grid": self._grid + self._power}
        if self._definite is not None:
            shift, factor = self._definite
            witness |= {"b_grid": self._grid, "scales": _integers(self.scales), "sign": self._sign}
            witness |= {"shift": number(shift), "factor": factor_witness(factor, 0)}
        return {"type": "hermitian"}, witness

    def _run(self, groups: list[Group]) -> Section:
        head = groups[0]
        if head.vectors is None:
            ends = {"low": self._value(head.low), "high": self._value(head.high)}
            return {"type": "range", "first": head.first, "count": head.count} | ends, {}
        claims, witnesses = map(list, zip(*map(self._group, groups), strict=True))
        return {"type": "groups", "first": head.first, "groups": claims}, {"groups": witnesses}

    def _group(self, group: Group) -> Section:
        claim = {
            "count": group.count,
            "centre": self._value(group.centre),
            "radius": self._value(group.radius),
            "vectors": dyadic_matrix(unscaled_vectors(group, self.scales).T),
            "vector_radius": number(group.vector_radius),
        }
        witness: Json = {"values": list(map(self._value, group.values))}
        if group.kernel:
            rows, witness["pivots"] = group.kernel
            witness["kernel"] = {"exponent": 0, "re": list(map(_integers, rows))}
        return claim | ({} if group.mu is None else {"mu": number(group.mu)}), witness

"""Sparse certificates drawn by hand, with the bounds of proofs/sparse.md worked in dense doubles."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.linalg import norm

from .writing import number


def integers(values):
    return " ".join(f"{int(x):x}" for x in values)


def floored(array, grid):
    return (np.floor(array.real / 2.0**grid) + 1j * np.floor(array.imag / 2.0**grid)) * 2.0**grid


def sizes(array):
    return abs(array.real) + abs(array.imag)


def line_sum(array):
    return max(array.sum(axis=0).max(), array.sum(axis=1).max())


@dataclass
class Sparse:
    mid: np.ndarray
    re_radius: np.ndarray | float = 0
    im_radius: np.ndarray | float = 0
    widths: dict = field(default_factory=dict)
    """The margins and the norm."""

    def __post_init__(self):
        self.mid, self.n = np.array(self.mid, complex), len(self.mid)
        self.parts = {"re": self.mid.real, "im": self.mid.imag}
        self.parts |= {key: getattr(self, key) + 0 * self.mid.real for key in ("re_radius", "im_radius")}
        self.listed = sum(map(abs, self.parts.values())) > 0

    def json(self):
        parts = {
            key: " ".join(map(number, part[self.listed])) for key, part in self.parts.items() if part.any()
        }
        return {"n": self.n, "places": integers(np.flatnonzero(self.listed))} | parts | self.widths

    def rounded(self, grid, scales=None):
        """The rounded D·mid·D, and the ρ of L0."""
        d = 2.0 ** np.array(scales or [0] * self.n)
        DD = np.outer(d, d)
        radii = -floored(-(self.parts["re_radius"] + 1j * self.parts["im_radius"]) * DD, grid)
        dense = sum(width * (1 if key == "norm" else self.n) for key, width in self.widths.items())
        return floored(self.mid * DD, grid), line_sum(
            sizes(radii) + 2.0 ** (grid + 1) * self.listed
        ) + dense * d.max() ** 2


def spelt_factor(G, signs, exponent):
    columns = G.T / 2.0**exponent
    parts = {"re": columns.real} | ({"im": columns.imag} if columns.imag.any() else {})
    witness = {"exponent": exponent, "signs": integers(signs), "places": integers(np.flatnonzero(columns))}
    return witness | {key: integers(part[columns != 0]) for key, part in parts.items()}


def error_of(H, G, signs):
    H = np.tril(H) + np.tril(H, -1).conj().T
    return sizes(H - G * signs @ G.conj().T).sum(axis=1).max()


def factor(H, exponent):
    """A witness from H's eigenvectors, with its count and its error."""
    values, Q = np.linalg.eigh(H if H.imag.any() else H.real)
    G, signs = floored(Q * np.sqrt(abs(values)), exponent), np.where(values < 0, -1, 1)
    return spelt_factor(G, signs, exponent), int((signs < 0).sum()), error_of(H, G, signs)


def section(A, B=None):
    return {"kind": "sparse", "A": A.json()} | ({"B": B.json()} if B else {})


def document(A, B, *sections):
    claims, witnesses = map(list, zip(*sections, strict=True))
    header = {"format": "certeig-certificate", "version": 1}
    return header | {"matrix": section(A, B), "claims": claims, "witnesses": witnesses}


class Hermitian:
    """It draws the claims about a pencil, each with bounds that are just large enough."""

    SPARE = 1 + 2.0**-22

    def __init__(self, A, B=None, grid=-20, scales=None, sign=1, shift=0.5):
        self.inputs, self.n, self.grid = (A, B), A.n, grid
        self.d = 2.0 ** np.array(scales or [0] * A.n)
        rounded, self.rho_a = A.rounded(grid, scales)
        self.A, self.B, self.rho_b, self.beta = sign * rounded, np.eye(A.n), 0, 1
        witness = {"grid": grid}
        if B:
            rounded, self.rho_b = B.rounded(grid + 1, scales)
            self.B = sign * rounded
            definite, _, error = factor(self.B - shift * np.eye(A.n), grid // 2)
            self.beta = shift - error - self.rho_b
            witness |= {"b_grid": grid + 1, "scales": integers(np.log2(self.d)), "sign": sign}
            witness |= {"shift": shift, "factor": definite}
        self.head = {"type": "hermitian"}, witness

    def document(self, *sections):
        return document(*self.inputs, self.head, *sections)

    def cut_radius(self, at):
        return (
            factor(self.A - at * self.B, self.grid // 2)[2] + self.rho_a + abs(at) * self.rho_b
        ) / self.beta

    def cut(self, at, radius=None):
        witness, count, _ = factor(self.A - at * self.B, self.grid // 2)
        radius = self.SPARE * self.cut_radius(at) if radius is None else radius
        return {"type": "cut", "at": at, "radius": radius, "count": count}, witness

    def group_bounds(self, X, values, centre):
        """The r and η of L3, for scaled vectors."""
        g0 = norm(np.eye(len(values)) - X.conj().T @ self.B @ X)
        xi = np.sqrt((1 + g0) / (self.beta - self.rho_b))
        g = g0 + self.rho_b * xi**2
        eta = norm(self.A @ X - self.B @ X * values) + (self.rho_a + max(map(abs, values)) * self.rho_b) * xi
        spread = max(abs(value - centre) for value in values)
        return (eta / np.sqrt(self.beta) + spread * np.sqrt(1 + g)) / np.sqrt(1 - g), eta

    def group(self, X, values, centre, **fields):
        claim = {"count": len(values), "centre": centre, "vectors": (self.d[:, None] * X).T}
        return claim | {"radius": 100, "vector_radius": 100} | fields, {"values": list(values)}

    def condition(self, gap):
        """The S and ν of L5."""
        ratio, norm_b = self.d.max() / self.d.min(), line_sum(sizes(self.B)) + self.rho_b
        nu = ratio * (norm(self.A) + np.sqrt(self.n) * self.rho_a) / self.beta
        return ratio * np.sqrt(norm_b / self.beta) / gap, nu


def groups(first, *own):
    claims, witnesses = map(list, zip(*own, strict=True)) if own else ([], [])
    return {"type": "groups", "first": first, "groups": claims}, {"groups": witnesses}


def statement(name, value, **region):
    claim = {"type": "statement", "name": name, "members": "hermitian", "value": value}
    region = {key: Fraction(end) if key != "closed" else end for key, end in region.items()}
    return claim | ({"region": {"shape": "interval"} | region} if region else {}), {}

"""Drafts of certificates about families, and the quantities of proofs/families.md, worked in doubles."""

from functools import reduce
from types import SimpleNamespace

import numpy as np
from numpy.linalg import norm

from .spectra import FINE, on_grid
from .writing import Ball, Integer, column, point

HAIR = 2.0**-20
"""Far above the radius of a disc whose centre is exact."""
CIRCLE = {"shape": "circle"}


def span(low, high):
    return {"low": low, "high": high}


def box(*ranges):
    return {"shape": "box", "ranges": [span(*ends) for ends in ranges]}


def polygon(segments):
    return {"shape": "polygon", "segments": Integer(segments)}


def family(domain, A, B=None):
    """A and B map a power, or a tuple of them, to a matrix."""

    def term(powers, M):
        return {"powers": np.atleast_1d(powers).tolist(), "matrix": M if isinstance(M, Ball) else Ball(M)}

    lists = {name: [term(*item) for item in terms.items()] for name, terms in (("A", A), ("B", B)) if terms}
    return {"kind": "family", "domain": domain} | lists


def leaf(*centres, X=None, W=None):
    """The centres at the middle, and then their slopes. X and W are constant, and I unless they are given."""
    n = len(centres[0])

    def affine(M):
        return [np.eye(n) if M is None else np.array(M), *[np.zeros((n, n))] * (len(centres) - 1)]

    return {"discs": {"vectors": affine(X), "inverse": affine(W), "centres": [column(*c) for c in centres]}}


def lines(values, slopes=None, radii=0):
    """A diagonal family over [−1, 1], and its one piece. The discs have these radii, and a trifle more."""
    slopes = slopes or [0] * len(values)
    constant = Ball(np.diag(values), np.eye(len(values)) * radii)
    return family(box((-1, 1)), {0: constant, 1: np.diag(slopes)}), [leaf(values, slopes)]


def cover(pieces, grid=FINE):
    return {"grid": grid, "pieces": [Integer(piece) if type(piece) is int else piece for piece in pieces]}


def about(matrix, claim, witness):
    header = {"format": "certeig-certificate", "version": 1}
    return header | {"matrix": matrix, "claims": [claim], "witnesses": [witness]}


def says(name, value, matrix, pieces, region=None, members="all", excepted=(), grid=FINE, **witness):
    claim = {"type": "statement", "name": name, "members": members, "value": value}
    claim |= {"region": region} if region else {}
    claim |= {"except": [box(*ranges)["ranges"] for ranges in excepted]} if excepted else {}
    return about(matrix, claim, cover(pieces, grid) | witness)


def round_region(centre, radius, closed=False):
    return {"shape": "disc", "radius": radius, "closed": closed} | point(centre)


def half_plane(side, at, closed=False):
    return {"shape": "half_plane", "side": side, "at": at, "closed": closed}


def interval(closed=False, **ends):
    return {"shape": "interval", "closed": closed} | ends


def times(one, other, multiply=np.matmul):
    """Polynomials in one variable are arrays of their coefficients."""
    result = [0] * (len(one) + len(other) - 1)
    for i, a in enumerate(one):
        for j, b in enumerate(other):
            result[i + j] += multiply(a, b)
    return np.array(result)


def minus(one, other):
    """The second has no higher degree than the first."""
    return one - np.pad(other, ((0, len(one) - len(other)), (0, 0), (0, 0)))


def on_arc(terms, quarter, u, h, grid):
    """F1, on a circle with powers from −1 to 1."""
    g, own = 2.0**grid, SimpleNamespace(P=0, radii=0, epsilon=0)
    for p, ball in terms.items():
        factors = [[1 + 1j * u, 1j * h]] * (1 + p) + [[1 - 1j * u, -1j * h]] * (1 - p)
        w, C = [1, 1j, -1, -1j][quarter * p % 4] * reduce(np.convolve, factors), on_grid(ball, grid).C
        radii = np.hypot(*(g * np.ceil(part.astype(float) / g) for part in (ball.re_radius, ball.im_radius)))
        own.P += np.multiply.outer(g * np.floor(w.view(float) / g).view(complex), C)
        own.radii += abs(w).sum() * radii
        own.epsilon += abs(w).sum() * (float(ball.norm) + len(C) * g) + 2 * len(w) * g * norm(C)
    return own


def disc_radii(a, b, X, W, centres):
    """F2. Each of `centres` is a row."""
    left, right, BX = abs(W).sum(axis=0), abs(X).sum(axis=0), times(b.P, X)
    lengths = np.outer(norm(left, axis=1), norm(right, axis=0))
    S_A, S_B = (left @ own.radii @ right + own.epsilon * lengths for own in (a, b))
    residual = minus(times(BX, centres, np.multiply), times(a.P, X))
    H = abs(times(W, residual)).sum(axis=0) + S_A + S_B * abs(centres).sum(axis=0)
    k = (abs(minus(times(W, BX), np.eye(len(H))[None])).sum(axis=0) + S_B).sum(axis=1)
    return (H + np.outer(k, H.max(axis=0)) / (1 - k.max())).sum(axis=1)

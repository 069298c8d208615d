"""The quantities of proofs/balls.md, worked in doubles, and witnesses that have room for them."""

import math
from fractions import Fraction
from functools import reduce
from types import SimpleNamespace

import numpy as np
from numpy.linalg import eigh, inv, norm, solve

from .cases import edge
from .spectra import block, defect, disc, on_grid, power_norm, spectrum
from .writing import Ball, column, document, edited, noise

COUNT = "witnesses.0.count."


def star(M):
    return M.conj().T


def found(draft, path):
    return reduce(lambda inner, key: inner[int(key) if key.isdigit() else key], path.split("."), draft)


def rough_ball(mid, size, seed=0):
    """Its radii are multiples of size/256. Neither they nor their moduli are symmetric."""
    radii = noise(seed, size, *np.shape(mid))
    return Ball(mid, abs(radii.real), abs(radii.imag), Fraction(size) / 3)


def moduli(ball):
    return np.hypot(ball.re_radius.astype(float), ball.im_radius.astype(float))


def rounded(ball, grid):
    epsilon = len(ball.mid) * 2.0**grid + float(ball.norm)
    return SimpleNamespace(C=on_grid(ball, grid).C, radii=moduli(ball), epsilon=epsilon)


def operator(A, B, witness):
    """The `operator` witness, with S15."""
    a = on_grid(A, witness["grid"])
    if B is None:
        return SimpleNamespace(C=a.C, radii=a.radii, delta=a.delta, epsilon=float(A.norm))
    b, C, Z = on_grid(B, witness["b_grid"]), witness["quotient"], witness["inverse"]
    g = defect(Z @ b.C) + b.error * norm(Z) + B.norm * power_norm(Z, 1)
    delta = norm(Z) * (norm(a.C - b.C @ C) + a.error + b.error * norm(C)) / (1 - g)
    epsilon = power_norm(Z, 1) * (A.norm + B.norm * power_norm(C, 1)) / (1 - g)
    return SimpleNamespace(C=C, radii=0 * a.radii, delta=delta, epsilon=epsilon)


def majorant(radii, epsilon):
    """B1, with an eighth to spare, and with unequal room in the rows."""
    p, q = column(3, 2, 5)[: len(radii)], column(4, 7, 3)[: radii.shape[1]]
    a, b = radii @ q / p + epsilon * p, radii.T @ p / q + epsilon * q / 6
    return {"left": 1.125 * a, "right": 1.125 * b, "left_weights": p, "right_weights": q}


def room(bounds, radii):
    """The t and s of B1."""
    a, b, p, q = (bounds[key] for key in ("left", "right", "left_weights", "right_weights"))
    return np.min(a - radii @ q / p), np.min(b - radii.T @ p / q)


def clearing(*numbers):
    common = math.lcm(*(Fraction(x).denominator for x in numbers))
    return common / 2 ** math.floor(math.log2(common))


def bases(**forms):
    """For each form that is positive somewhere, columns on which it is the identity."""
    spectra = {key: eigh((H + star(H)) / 2) for key, H in forms.items()}
    return {key: X[:, d > 0] / np.sqrt(d[d > 0]) for key, (d, X) in spectra.items() if d[-1] > 0}


def longest_basis(draft, path, H):
    """B2: how far the basis at this path may be stretched. That depends on every term of the form."""
    Z = found(draft, path)
    return edge(
        lambda factor: edited(draft, {path: factor * Z}),
        lambda d: defect(star(found(d, path)) @ H @ found(d, path)) < 1,
        1,
        2,
    )


def lyapunov(C, bounds, region):
    """B4: the witness without its grid, and the form H. P solves the equation for the midpoint."""
    one, (a, b) = np.eye(len(C)), (np.diag(bounds[key][:, 0]) for key in ("left", "right"))
    if region["shape"] == "disc":
        d, R = clearing(region["re"], region["im"], region["radius"]), float(region["radius"])
        M = C - complex(region["re"], region["im"]) * one
        P = solve(R**2 * np.kron(one, one) - np.kron(star(M), M.T), one.ravel()).reshape(C.shape)
        T = np.hstack([M, a])
        H = d**2 * (np.block([[R**2 * P - b, 0 * a], [0 * a, a]]) - star(T) @ P @ T)
    else:
        turn, sign = {"left": (1, 1), "right": (-1, -1), "lower": (-1j, 1), "upper": (1j, -1)}[region["side"]]
        M = turn * C - sign * float(region["at"]) * one
        P = solve(np.kron(star(M), one) + np.kron(one, M.T), -one.ravel()).reshape(C.shape)
        H = -clearing(region["at"]) * (star(M) @ P + P @ M + P @ a @ P + b)
    half = np.triu(P, 1) + np.diag(P.diagonal()) / 2
    return {"majorant": bounds, "half": half} | bases(basis=H, inside=P, outside=-P), H


def similarity(A, B, X, centres, grid=-12):
    """B5: a witness whose inverse is a little off, and its G."""
    a, b = rounded(A, grid), B and rounded(B, grid - 1)
    BX = b.C @ X if B else X
    W = inv(BX) + noise(9, 1 / 128, len(X))

    def spread(M):
        return abs(W) @ M.radii @ abs(X) + M.epsilon * np.outer(norm(W, axis=1), norm(X, axis=0))

    from_B = spread(b) if B else 0
    H = abs(W @ (a.C @ X - BX * centres.T)) + spread(a) + from_B * abs(centres.T)
    k = (abs(np.eye(len(X)) - W @ BX) + from_B).sum(axis=1)
    witness = {"inverse": W, "centres": centres, "grid": grid} | ({"b_grid": grid - 1} if B else {})
    return witness, H + np.outer(k, H.max(axis=0)) / (1 - k.max())


def statement(name, value, witness, A, B=None, members="all", **region):
    claim = {"type": "statement", "name": name, "members": members, "value": value}
    return document(claim | ({"region": {"closed": False} | region} if region else {}), witness, A, B)


def nested(draft):
    return {"claim": draft["claims"][0], "witness": draft["witnesses"][0]}


def one_cluster(A, B=None, **witness):
    """A spectrum with a single wide disc."""
    n = len(A.mid)
    wide = block(0, 999, np.zeros((n, n))) if n > 1 else block(0, 999)
    return spectrum(A, [disc(0, 999, n)], [wide], B=B, **witness)

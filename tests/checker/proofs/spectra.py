"""The bounds of proofs/spectrum.md, worked in doubles, and `spectrum` claims that other claims can follow."""

from itertools import accumulate, pairwise
from types import SimpleNamespace

import numpy as np
from numpy.linalg import inv, matrix_power, norm

from .writing import Ball, centre, document, edited, noise, point

FINE = -400
"""A grid whose error is far below TINY."""


def defect(product):
    return norm(np.eye(len(product)) - product)


def bordered(corner, border):
    return np.block([[corner, -border], [border.conj().T, np.zeros((1, 1))]])


def on_grid(ball, grid):
    """The operator of one matrix."""
    unit = 2.0**grid
    C = unit * np.floor(ball.mid.astype(complex).view(float) / unit + 0.5).view(complex)
    return stand_in(C, (ball.re_radius + ball.im_radius).astype(float), len(C) * unit)


def stand_in(C, radii, delta):
    error = norm(radii) + delta
    return SimpleNamespace(C=C, radii=radii, delta=delta, error=error, nu=norm(C) + error)


def operator(matrix, witness):
    a = on_grid(matrix["A"], witness["grid"])
    if "B" not in matrix:
        return a
    b, C, Z = on_grid(matrix["B"], witness["b_grid"]), witness["quotient"], witness["inverse"]
    g = defect(Z @ b.C) + b.error * norm(Z)
    return stand_in(C, 0 * a.radii, norm(Z) * (norm(a.C - b.C @ C) + a.error + b.error * norm(C)) / (1 - g))


def eta(B, witness):
    """S9: below 1, it proves B definite."""
    b, L = on_grid(B, witness["b_grid"]), witness["congruence"]
    return defect(witness["sign"] * L.conj().T @ b.C @ L) + b.error * norm(L) ** 2


def power_norm(N, p):
    M = matrix_power(N, p)
    return min(norm(M), np.sqrt(norm(M, 1) * norm(M, np.inf)))


def kappa(block, rho):
    """S2."""
    return max([1, *(power_norm(block["offset"], p) / rho**p for p in range(1, block.get("powers", 1)))])


def bounds(draft):
    """S1, S3 and S4 for each block of the first claim."""
    claim, witness = draft["claims"][0], draft["witnesses"][0]
    problem, X, Y = operator(draft["matrix"], witness["operator"]), claim["vectors"], witness["inverse"]
    g, edges, blocks = defect(Y @ X), [0, *accumulate(disc["count"] for disc in claim["discs"])], []
    for block, (start, stop) in zip(witness["blocks"], pairwise(edges), strict=True):
        J = SimpleNamespace(c=centre(block), a=float(block["reach"]), rho=block.get("rho", 0), nu=problem.nu)
        J.X, J.N = X[:, start:stop], block.get("offset", np.zeros((1, 1)))
        J.x, J.far_rho, J.kappa = norm(J.X), block.get("far_rho", J.rho), kappa(block, J.rho)
        row = norm(Y[start:stop]) + g * norm(Y) / (1 - g)
        J.b, J.far_b = J.kappa * row, kappa(block, J.far_rho) * row
        J.r = (
            norm(problem.C @ J.X - J.c * J.X - J.X @ J.N)
            + norm(problem.radii @ abs(J.X))
            + problem.delta * J.x
        )
        blocks.append(J)
    for J in blocks:
        others = [(K, abs(K.c - J.c) - K.far_rho - J.a) for K in blocks if K is not J]
        J.q = sum(K.far_b * K.r / gamma for K, gamma in others)
        J.m = sum(K.far_b * K.x / gamma for K, gamma in others)
        J.omega = J.r / (1 - J.q)
        J.radius, J.vector_radius = J.rho + J.b * J.omega, J.kappa * J.omega * J.m
        J.f = 1 + J.b * J.omega / min([np.inf, *(gamma for _, gamma in others)])
        J.S = J.f * J.m / (1 - J.f * J.q)
    return blocks


def disc(z, radius, count=1, **fields):
    claims = {"radius": radius, "count": count, "vector_radius": 2.0**-100, "real": False, "kind": "cluster"}
    return point(z) | claims | fields


def block(z, reach=2.0**-10, offset=None, rho=2.0**-200, powers=1, **fields):
    wide = {} if offset is None else {"offset": np.array(offset), "rho": rho, "powers": powers}
    return point(z) | {"reach": reach} | wide | fields


def spectrum(A, discs, blocks, X=None, Y=None, B=None, **witness):
    identity = np.eye(len(getattr(A, "mid", A)))
    claim = {"type": "spectrum", "discs": discs, "vectors": identity if X is None else X}
    basics = {"operator": {"grid": FINE}, "inverse": identity if Y is None else Y, "blocks": blocks}
    return document(claim, basics | witness, A, B)


def diagonal(*discs):
    """These discs, for the diagonal matrix of their centres."""
    A = np.diag([centre(d) for d in discs for _ in range(d["count"])])
    offsets = [np.zeros((d["count"],) * 2) if d["count"] > 1 else None for d in discs]
    return spectrum(
        A, list(discs), [block(centre(d), 2.0**-180, N) for d, N in zip(discs, offsets, strict=True)]
    )


def proved(A, blocks, X, Y, B=None, **witness):
    """A claim with a quarter to spare on each bound. Its centres are not quite those of the blocks."""
    counts = [len(b.get("offset", [0])) for b in blocks]
    draft = spectrum(A, [{"count": count} for count in counts], blocks, X, Y, B, **witness)
    discs = []
    for J, count in zip(bounds(draft), counts, strict=True):
        kind = {"kind": "simple", "mu": 1.25 * J.nu * J.S} if count == 1 else {}
        z = J.c + J.radius * (3 - 4j) / 64
        discs.append(disc(z, 1.25 * J.radius, count, vector_radius=1.25 * J.vector_radius, **kind))
    return edited(draft, {"claims.0.discs": discs})


def quotient(A, B, size=0.0, grid=FINE):
    """The operator witness of a pencil, with errors of this size."""
    A, B = (np.array(getattr(M, "mid", M), complex) for M in (A, B))
    C, Z = inv(B) @ A + noise(1, size, len(A)), inv(B) + noise(2, 32 * size, len(A))
    return {"grid": grid, "b_grid": grid - 1, "quotient": C, "inverse": Z}


def rough(size=2.0**-12, pencil=False):
    """A complex ball with a block of width 2 and two simple eigenvalues. No term of any bound vanishes."""
    N, centres = np.array([[1 / 64, 1 / 2], [1 / 1024, 1j / 128]]), [0.5 + 0.25j, 3 + 1j, -2 - 2j]
    values = np.diag(centres[:1] + centres) + np.pad(N, (0, 2))
    X = (np.eye(4) + noise(3, 1 / 8, 4)) * [1, 1.25, 1.5, 0.75]
    A, grid = X @ values @ inv(X) + noise(4, size, 4), round(np.log2(size))
    blocks = [block(centres[0], 3 / 8, N, 1 / 4, 2, far_rho=5 / 16), *(block(c, 1 / 16) for c in centres[1:])]
    Y, radii = inv(X) + noise(5, 1 / 64, 4), (abs(noise(6, size, 4).real), abs(noise(7, size / 2, 4).real))
    if not pencil:
        return proved(Ball(A, *radii), blocks, X, Y, operator={"grid": grid})
    B = 2 * np.eye(4) + noise(8, 1 / 4, 4)
    A, B = Ball(B @ A, *radii), Ball(B, size / 4)
    return proved(A, blocks, X, Y, B, operator=quotient(A, B, size, grid))

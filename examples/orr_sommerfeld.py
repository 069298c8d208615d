"""Plane Poiseuille flow at Re = 10000 and α = 1 has exactly one unstable mode.

A disturbance φ(y)·exp(iα(x − ct)) of the flow U = 1 − y² obeys the Orr–Sommerfeld equation

    (U − c)(φ″ − α²φ) − U″φ = (φ⁗ − 2α²φ″ + α⁴φ)/(iαRe),    φ = φ′ = 0 at y = ±1,

and grows if Im c > 0. Chebyshev collocation makes it a pencil Aφ = cBφ. The four boundary conditions replace
four rows of A, and those rows of B are 0. What is proved is about this pencil, and not the equation.
"""

import numpy as np

import certeig


def orr_sommerfeld(
    points: int = 80, reynolds: float = 10000, alpha: float = 1
) -> tuple[np.ndarray, np.ndarray]:
    y = np.cos(np.pi * np.arange(points + 1) / points)
    weights = np.r_[2, np.ones(points - 1), 2] * (-1) ** np.arange(points + 1)
    identity = np.eye(points + 1)
    D = np.outer(weights, 1 / weights) / (y[:, None] - y + identity)
    D -= np.diag(D.sum(axis=1))
    B = D @ D - alpha**2 * identity
    A = (1 - y**2)[:, None] * B + 2 * identity - B @ B / (1j * alpha * reynolds)
    boundary = [0, 1, -2, -1]
    A[boundary], B[boundary] = [identity[0], D[0], D[-1], identity[-1]], 0
    return A, B


if __name__ == "__main__":
    A, B = orr_sommerfeld()
    spectrum = certeig.eig(A, B=B)
    print(spectrum.table(6))
    print(certeig.prove(spectrum, "count_in_half_plane", "upper", closed=True))
    for mode in spectrum.discs:
        if mode.im > 0:
            print("The unstable mode has c =", mode)

"""The bounds of proofs/validation.md, worked in doubles, and `validation` claims with room for them."""

import numpy as np
from numpy.linalg import inv, norm, solve

from .spectra import bordered, bounds, defect, operator
from .writing import centre, followed, noise, point

ANY = [0, 2**40]


def validation(base, z, w=None, disc=0, angles=(), evidence=None, **fields):
    """One given pair. `angles` has the discs of each angle, and its witness."""
    pair, claim = {"index": 0, "disc": disc, "value_error": ANY} | point(z), {"type": "validation"}
    if w is not None:
        claim["vectors"], evidence = w, {"angles": [help_ for _, help_ in angles]} | (evidence or {})
        pair |= {"scale": 1.0, "residual": ANY, "angles": [{"discs": j, "angle": ANY} for j, _ in angles]}
    witness = {"operator": base["witnesses"][0]["operator"], "pairs": [evidence or {}]}
    return followed(base, claim | {"pairs": [pair | fields]}, witness)


class Truth:
    """What a proved spectrum says about given pairs. Each pair of numbers is a lower and an upper bound."""

    def __init__(self, base):
        claim, witness = base["claims"][0], base["witnesses"][0]
        self.base, self.blocks, self.discs = base, bounds(base), claim["discs"]
        self.problem, Y = operator(base["matrix"], witness["operator"]), witness["inverse"]
        self.u = norm(Y) / (1 - defect(Y @ claim["vectors"]))

    def gap(self, j, z):
        """V1. Without exact witnesses, the disc of S3 lies inside the claimed one."""
        return around(abs(z - self.blocks[j].c), self.blocks[j].radius)

    def drift(self, discs):
        return np.sqrt(sum(self.discs[j]["count"] * self.discs[j]["vector_radius"] ** 2 for j in discs))

    def angle_to_line(self, j, w, blur=0):
        x = self.blocks[j].X
        sine = norm(w - x * np.vdot(x, w) / np.vdot(x, x)) / norm(w)
        return np.arcsin(np.minimum(around(sine, self.drift([j]) / norm(x) + blur), 1))

    def angle_to_subspace(self, discs, w, coefficients):
        """V4."""
        X = np.hstack([self.blocks[j].X for j in discs])
        y = w - X @ coefficients
        return np.arcsin(
            around(norm(y) / norm(w), self.u * (norm(X.conj().T @ y) / norm(w) + self.drift(discs)))
        )

    def distance(self, j, z, w, a=0, b=0):
        """The parts of d, for the value and for the vector."""
        nu = around(norm(self.problem.C), self.problem.error)
        return np.maximum(self.gap(j, z) + np.array([-a, a]), 0) / nu[::-1], self.angle_to_line(
            j, w, b / norm(w)
        )

    def projector_norm(self, j):
        """V9."""
        return (
            (self.blocks[j].x + self.drift([j])) * self.u / (1 - self.u * self.drift(range(len(self.discs))))
        )

    def newton_steps(self, z, w, sizes, t=0.75):
        """Steps whose solutions have errors of these sizes."""
        steps, n = [], len(w)
        for seed, size in enumerate(sizes):
            M = bordered(self.problem.C - z * np.eye(n), t * w)
            solution = solve(M, np.eye(n + 1, 1, -n) * t * norm(w) ** 2) + noise(seed, size, n + 1, 1)
            steps.append({"border": t, "inverse": inv(M) + noise(seed, 1 / 128, n + 1), "solution": solution})
            z, w = z + t * solution[n, 0], solution[:n]
        return steps

    def iterates(self, draft):
        """V7: the distances of the given pair and of each iterate."""
        pair, w = draft["claims"][1]["pairs"][0], draft["claims"][1]["vectors"]
        newton = draft["witnesses"][1]["pairs"][0].get("newton", {"start": pair, "steps": []})
        j, z, n = pair["certified"], centre(newton["start"]), len(w)
        found, a, b = [self.distance(j, centre(pair), w)], abs(z - centre(pair)), 0
        for step in newton["steps"]:
            t, Z, solution = step["border"], step["inverse"], step["solution"]
            M, h = bordered(self.problem.C - z * np.eye(n), t * w), self.problem.error + a + t * b
            residual = norm(M @ solution - np.eye(n + 1, 1, -n) * t * norm(w) ** 2)
            g = defect(Z @ M) + h * norm(Z)
            E = norm(Z) * (residual + h * norm(solution) + t * b * (2 * norm(w) + b)) / (1 - g)
            z, w, a, b = z + t * solution[n, 0], solution[:n], a + t * E, E
            found.append(self.distance(j, z, w, a, b))
        return found


def around(middle, error):
    return np.array([max(middle - error, 0), middle + error])

"""Matrices with known eigenpairs, from which a homotopy starts.

Every start matrix is an exact matrix of doubles. Its pairs are exact for H, D and ψ_n, and good to about
15 digits otherwise; a follower proves for itself that they are close enough.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from flint import acb

from ..approx.candidate import Candidate
from ..arith.matrix import Matrix
from ..engine.problem import Problem
from ..errors import InputError
from ..solution import solve_all

NAMES = ("h", "lattice", "omega", "gaussian", "gue")
ONE_PAIR_ONLY = ("h", "omega")
DEFAULT_SEED = 0
DRAWS = 2
"""How many turns or draws of the named start are tried before the start matrix changes."""


@dataclass(frozen=True)
class Start:
    """A start matrix, and the eigenpairs of it that are to be followed."""

    matrix: Matrix
    pairs: list[Candidate]

    def apart(self) -> "list[Start]":
        """A start for each pair on its own."""
        return [Start(self.matrix, [pair]) for pair in self.pairs]


def starts(name: str, A: Matrix, *, all_pairs: bool, seed: int | None) -> Iterator[Start]:
    """The start called `name` for the target A, then a bounded series of others to try after a stall."""
    if name not in NAMES:
        raise InputError(f"start must be one of {', '.join(NAMES)}, not {name!r}")
    if all_pairs and name in ONE_PAIR_ONLY:
        raise InputError(f"the start {name!r} leads to one eigenpair; for all use lattice, gaussian or gue")
    if A.n == 0:
        raise InputError("an empty matrix has no eigenpair to follow")
    return _series(name, A, all_pairs, generator(seed))


def _series(name: str, A: Matrix, all_pairs: bool, rng: np.random.Generator) -> Iterator[Start]:
    for draw in range(DRAWS):
        # A path of real matrices meets a double eigenvalue with positive probability.
        turn = random_turn(rng) if draw or A.is_real else 1
        if name == "h":
            start = h_start(A.n, turn)
        elif name == "lattice":
            start = lattice_start(A.n, turn)
        elif name == "omega":
            start = psi(draw_omega(A.n, rng))
        else:
            start = gaussian_start(A.n, rng, hermitian=name == "gue")
        yield start if all_pairs else Start(start.matrix, [start.pairs[rng.integers(len(start.pairs))]])
    # Almost surely these n paths end on all n eigenvalues, so a simple one is reached if A has one.
    last = conjugated_lattice_start(A.n, rng)
    yield from [last] if all_pairs else last.apart()


def generator(seed: int | None) -> np.random.Generator:
    if seed is not None and (isinstance(seed, bool) or not isinstance(seed, Integral) or seed < 0):
        raise InputError(f"seed must be a nonnegative integer, not {seed!r}")
    return np.random.default_rng(DEFAULT_SEED if seed is None else int(seed))


def random_turn(rng: np.random.Generator) -> complex:
    """(1 + ui)² for a dyadic u with 1/4 ≤ |u| ≤ 1, which keeps the turned start well off the real line.

    This is the unit (1 − u² + 2ui)/(1 + u²) times a positive number. The great circle is the same, and
    the entries stay dyadic.
    """
    u = int(rng.choice([-1, 1]) * rng.integers(256, 1025)) / 1024
    return complex(1 - u * u, 2 * u)


def h_start(n: int, turn: complex = 1) -> Start:
    """H = diag(1, 0, …, 0) with its one well-posed eigenpair, times `turn`."""
    return _with_unit_vectors(np.diag([turn] + [0] * (n - 1)), 1)


def lattice_start(n: int, turn: complex = 1) -> Start:
    """D = diag(η₁, …, η_n) with all its eigenpairs, times `turn`."""
    return _with_unit_vectors(np.diag(turn * lattice_points(n)), n)


def lattice_points(n: int) -> np.ndarray:
    """The n points a + b·e^(iπ/3) nearest to 0, with √3/2 rounded to 20 bits.

    They are ordered by their exact modulus, and ties by their argument in [0, 2π).
    """
    height = round(math.sqrt(0.75) * 2**20) / 2**20
    side = range(-math.isqrt(n) - 1, math.isqrt(n) + 2)
    points = [(a * a + a * b + b * b, complex(a + b / 2, b * height)) for a in side for b in side]
    points.sort(key=lambda point: (point[0], np.angle(point[1]) % math.tau))
    return np.array([point for _, point in points[:n]])


def conjugated_lattice_start(n: int, rng: np.random.Generator) -> Start:
    """D, turned and in a random orthonormal basis: as well conditioned, with no structure to share."""
    values, basis = random_turn(rng) * lattice_points(n), haar_unitary(n, rng)
    pairs = [_candidate(value, column) for value, column in zip(values, basis.T, strict=True)]
    return Start(Matrix.from_doubles((basis * values) @ basis.conj().T), pairs)


def gaussian_start(n: int, rng: np.random.Generator, *, hermitian: bool = False) -> Start:
    """A complex Gaussian or GUE matrix. Its eigenpairs come from the certified solver's LAPACK route."""
    G = complex_gaussian(rng, n, n)
    matrix = Matrix.from_doubles((G + G.conj().T) / math.sqrt(2) if hermitian else G)
    spectrum = solve_all(Problem(matrix))
    return Start(matrix, [spectrum.candidate(disc) for disc in spectrum.discs if disc.kind == "simple"])


@dataclass(frozen=True)
class Omega:
    """A point (λ, w, (M, Q)) of Ω_n, and how many draws it took; the mean of that number is C_n."""

    value: complex
    w: np.ndarray
    M: np.ndarray
    Q: np.ndarray
    draws: int


def draw_omega(n: int, rng: np.random.Generator) -> Omega:
    """The paper's rejection sampler for Ω_n, in double precision."""
    draws = 0
    while True:  # A draw is accepted with probability 1/C_n, of the order of 1/n.
        draws += 1
        U = haar_unitary(n - 1, rng)
        value, M = complex(complex_gaussian(rng)), complex_gaussian(rng, n - 1, n)
        Q = np.linalg.qr(M.conj().T).Q @ U
        if 2 * (value.conjugate() * np.trace(M @ Q)).real <= 1 - abs(value) ** 2 * (n - 1):
            return Omega(value, complex_gaussian(rng, n - 1), M, Q, draws)


def psi(omega: Omega) -> Start:
    """ψ_n(ω): the matrix [[λ, w*], [0, MQ + λ]] with its eigenpair (λ, e₁)."""
    matrix = omega.value * np.eye(len(omega.w) + 1)
    matrix[0, 1:] = omega.w.conj()
    matrix[1:, 1:] += omega.M @ omega.Q
    return _with_unit_vectors(matrix, 1)


def complex_gaussian(rng: np.random.Generator, *shape: int) -> np.ndarray:
    """Independent entries with E|z|² = 1."""
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / math.sqrt(2)


def haar_unitary(n: int, rng: np.random.Generator) -> np.ndarray:
    U, R = np.linalg.qr(complex_gaussian(rng, n, n))
    return U * np.sign(R.diagonal())


def _with_unit_vectors(matrix: np.ndarray, count: int) -> Start:
    """The start whose pairs are the first `count` diagonal entries, with their coordinate vectors."""
    pairs = [_candidate(matrix[j, j], unit) for j, unit in enumerate(np.eye(count, len(matrix)))]
    return Start(Matrix.from_doubles(matrix.astype(complex)), pairs)


def _candidate(value: complex, vector: np.ndarray) -> Candidate:
    return Candidate(acb(complex(value)), [acb(complex(entry)) for entry in vector])

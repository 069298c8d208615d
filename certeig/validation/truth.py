"""The proved spectrum that a solver's output is measured against."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import acb, arb

from ..arith.balls import ZERO, dyadic, to_acb, to_arb
from ..arith.bounds import frobenius, power_of_two, up
from ..arith.dyadic import ALL, Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import exponent_range
from ..certify.blocks import starts_of
from ..certify.doubles import LARGEST_SCALE, norms
from ..certify.exact import Value
from ..certify.operator import Operator
from ..certify.spectrum import SpectrumProof
from ..engine.problem import Problem
from .intervals import (
    around,
    between,
    lengths,
    log2_estimate,
    root,
    separation,
    squared_distance,
    whole_length,
)


class Truth:
    """A spectrum proof, with its discs in the order of its blocks."""

    def __init__(self, problem: Problem, proof: SpectrumProof) -> None:
        self.problem, self.proof, self.n = problem, proof, problem.n
        self.A, self.B = proof.subject.A, proof.subject.B
        self.discs, self.doubles = proof.block_discs, proof.doubles
        self.radii = [to_arb(disc.radius) for disc in self.discs]
        self._starts = starts_of(proof.sizes)

    @cached_property
    def bits(self) -> int:
        """The precision for Newton's iterates, each of which may lose the bits of its condition."""
        loss = self.log_conditions.max() if self.n else 0
        return 2 * self.problem.wanted_bits + 64 + 6 * math.ceil(loss)

    def centre(self, j: int) -> Value:
        return self.discs[j].re, self.discs[j].im

    def eigenvalue(self, j: int) -> acb:
        disc = self.discs[j]
        return to_acb(disc.re, disc.im, disc.radius, ZERO if disc.real else disc.radius)

    def holds(self, j: int, value: Value) -> bool:
        return squared_distance(value, self.centre(j)) <= self.discs[j].radius ** 2

    def span(self, j: int) -> range:
        """The columns of the basis that go with a disc."""
        return range(self._starts[j], self._starts[j] + self.discs[j].count)

    def columns(self, discs: tuple[int, ...]) -> Dyadic:
        return self.proof.basis.X[ALL, [column for j in discs for column in self.span(j)]]

    @cached_property
    def inverse_norm(self) -> arb:
        """Bounds ‖X⁻¹‖: the engine's Y has ‖I − YX‖ < 1/2."""
        if self.doubles:
            return 2 * up(arb(math.hypot(*norms(self.doubles.Y))))
        return 2 * frobenius(self.proof.basis.Y)

    def drift(self, discs: Iterable[int]) -> arb:
        """Bounds the Frobenius distance from these discs' columns to bases of their subspaces."""
        squares = (self.discs[j].count * self.discs[j].vector_radius ** 2 for j in discs)
        return root(sum(map(to_arb, squares), arb(0)))

    @cached_property
    def _true_inverse_norm(self) -> arb:
        loss = self.inverse_norm * self.drift(range(len(self.discs)))
        return self.inverse_norm / (1 - loss) if loss < 0.5 else arb.pos_inf()

    def projector_bound(self, j: int) -> arb:
        """Bounds the norm of the spectral projector of a simple disc (Lemma V9)."""
        if self.doubles:
            length = up(arb(float(norms(self.doubles.X[:, [j]])[0])))
        else:
            length = frobenius(self.columns((j,)))
        return (length + self.drift([j])) * self._true_inverse_norm

    @cached_property
    def basis_squares(self) -> list[arb]:
        """The squared norms of the columns, exactly."""
        X = self.proof.basis.X
        return [square.real for square in (X.H @ X).diagonal().to_acbs()]

    @cached_property
    def log_conditions(self) -> np.ndarray:
        """Estimates of log₂ of the norm of each disc's spectral projector."""
        if self.doubles:
            return np.log2(norms(self.doubles.X) * norms(self.doubles.Y, axis=1))
        return self.log_products(self.proof.basis.Y)

    def log_products(self, rows: Dyadic) -> np.ndarray:
        """For each disc, log₂ of the largest product of the norms of one of its columns and that row."""
        sizes = zip(lengths(self.proof.basis.X), lengths(rows.T), strict=True)
        return np.maximum.reduceat([log2_estimate(x * y) for x, y in sizes], self._starts)

    @cached_property
    def operator(self) -> Operator:
        """For the matrices of the certificate, which hold enclosures in the place of symbols."""
        A, B = (
            Matrix(M.n, M.box.entries).with_norm(M.norm) if M and M.symbols else M for M in (self.A, self.B)
        )
        assert A is not None
        return replace(self.problem, A=A, B=B).operator(self.bits)

    @cached_property
    def scale(self) -> int:
        """Roughly the exponent of the largest entry of A, or of B⁻¹A."""
        return exponent_range(self.A)[1] if self.B is None else self.operator.scale

    @cached_property
    def plain(self) -> np.ndarray | None:
        """A, if there is no B and it is a matrix of doubles in the range of the kernels for them."""
        A = self.A.doubles
        return (
            A if self.B is None and A is not None and A.any() and abs(self.scale) <= LARGEST_SCALE else None
        )

    @cached_property
    def matrix(self) -> np.ndarray:
        """A or B⁻¹A over 2^scale, in doubles."""
        if self.plain is not None:
            return self.plain * 2.0**-self.scale
        return self.operator.C.to_floats(-self.scale)

    @cached_property
    def norm(self) -> arb:
        """Holds ν, the Frobenius norm of A or B⁻¹A."""
        if self.plain is not None:
            return around(math.hypot(*norms(self.matrix))) * power_of_two(self.scale)
        return around(whole_length(self.operator.C), self.operator.frobenius_uncertainty())

    def scaled(self, values: list[Value]) -> np.ndarray:
        """The values over 2^scale, in doubles; infinite where they overflow."""
        factor = dyadic(1, -self.scale)
        return np.array([complex(_float(re, factor), _float(im, factor)) for re, im in values], complex)

    @cached_property
    def centres(self) -> np.ndarray:
        return self.scaled([self.centre(j) for j in range(len(self.discs))])

    def nearest(self, values: list[Value]) -> list[tuple[int, arb]]:
        """For each value, the nearest disc and the distance to the spectrum (Lemma V1)."""
        points, radii = self.scaled(values)[:, None], self.scaled([(d.radius, ZERO) for d in self.discs]).real
        distances = np.abs(points - self.centres)
        doubt = 2.0**-40 * np.abs(points) + (2.0**-40 * np.abs(self.centres) + 2 * radii + 2.0**-1000)
        excluded = distances - doubt > (distances + doubt).min(axis=1, keepdims=True, initial=np.inf)
        nearest = []
        for value, row in zip(values, excluded, strict=True):
            nearest.append(self._nearest_of(np.flatnonzero(~row).tolist(), value))
        return nearest

    def _nearest_of(self, discs: list[int], value: Value) -> tuple[int, arb]:
        balls = {j: around(separation(value, self.centre(j)), self.radii[j]) for j in discs}
        if len(discs) == 1:
            return balls.popitem()
        best = min(discs, key=lambda j: squared_distance(value, self.centre(j)))
        least = min(ball.lower() for ball in balls.values())  # These ends are exact, so they compare.
        return best, between(least, balls[best])


def _float(x: Fraction, factor: Fraction) -> float:
    try:
        return x.numerator * factor.numerator / (x.denominator * factor.denominator)
    except OverflowError:
        return math.inf

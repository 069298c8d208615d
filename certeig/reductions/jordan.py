"""The Jordan blocks and the eigenvectors of the multiple eigenvalues, proved on first use."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import acb_mat

from ..approx.inverse import NoConvergence, improve_inverse, rough_inverse
from ..approx.pencil import congruence
from ..arith.balls import log2_above, precision
from ..arith.bounds import BOUND_BITS, log_lengths
from ..arith.dyadic import ALL, Dyadic
from ..arith.matrix import Matrix
from ..arith.rounding import cleared
from ..certify import jordan
from ..certify.exact import ExactAlgebra
from ..certify.jordan import Eigenspace
from ..certify.polynomials import least_integers
from ..certify.spectrum import Disc, SpectrumProof
from ..certify.vectors import widened
from ..errors import NotCertified
from ..limits import Run
from ..solution import AnySolution
from .factors import Factor, irreducible_factors, linear_factor
from .generators import find_generators
from .polynomial import Reduced

_UNASKED_SIZE = 200  # Up to here the characteristic polynomial is in reach, and this work is no greater.
_GUARD_BITS = 32
_MOST_ROUNDS = 10  # Each doubles the bits of a root.


class Group(NamedTuple):
    """Eigenvalues that are roots of one polynomial, and so have the same blocks."""

    polynomial: Dyadic
    generators: dict[int, Dyadic]
    eigenspaces: dict[int, Eigenspace]
    """By the block of the spectrum's proof."""

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(size for size, vectors in self.generators.items() for _ in range(vectors.shape[1]))


class JordanProof(NamedTuple):
    groups: list[Group]
    quotient: Matrix | None = None


class JordanStructure:
    """Shared by a spectrum and its parts."""

    def __init__(self, solution: AnySolution) -> None:
        self._solution = solution
        self._proved: JordanProof | None = None

    def proved(self, run: Run | None = None) -> JordanProof:
        """For every disc of the kind "multiple"."""
        if self._proved is None:
            run = run or self._solution.problem.run
            with precision(BOUND_BITS), run.in_charge():
                self._proved = _Search(self._solution, run).proof() if self._wanted else JordanProof([])
        return self._proved

    @property
    def _wanted(self) -> bool:
        is_diagonalisable = self._solution.proof.subject.has_real_spectrum
        return not is_diagonalisable and any(disc.kind == "multiple" for disc in self._solution.discs)

    @cached_property
    def unasked(self) -> JordanProof | None:
        """The proof, if an eigenvalue is defective and it costs little to show that."""
        subject = self._solution.proof.subject
        is_cheap = self._wanted and subject.is_exact and subject.A.n <= _UNASKED_SIZE
        if is_cheap and ExactAlgebra(subject.A, subject.B).seems_defective():
            with suppress(NotCertified):
                if any(max(group.sizes) > 1 for group in self.proved().groups):
                    return self.proved()
        return None

    def defective(self) -> dict[int, tuple[int, ...]]:
        """The sizes of the blocks of each eigenvalue that is known to be defective, by its disc's block."""
        proof = self.unasked or self._proved
        groups = (group for group in (proof.groups if proof else ()) if max(group.sizes) > 1)
        return {block: group.sizes for group in groups for block in group.eigenspaces}

    def sizes(self, disc: Disc) -> tuple[int, ...]:
        group = self._group(disc)
        return (1,) * disc.count if group is None else group.sizes

    def eigenvectors(self, disc: Disc) -> acb_mat:
        solution, group = self._solution, self._group(disc)
        if group is None:
            return solution.basis(disc)
        space = group.eigenspaces[disc.block]
        vectors = space.vectors[solution.rows(disc), ALL] if isinstance(solution, Reduced) else space.vectors
        with precision(solution.problem.wanted_bits + 64):
            return widened(vectors, space.radius)

    def _group(self, disc: Disc) -> Group | None:
        """None if every vector of the disc's subspace is an eigenvector for a plainer reason."""
        require_single(disc)
        if disc.count == 1 or self._solution.proof.subject.has_real_spectrum:
            return None
        return next(group for group in self.proved().groups if disc.block in group.eigenspaces)


def require_single(disc: Disc) -> None:
    if disc.count > 1 and disc.kind != "multiple":
        raise NotCertified(
            "cluster",
            f"the {disc.count} eigenvalues of a cluster are not proved equal, so their blocks are unknown",
            "Give exact input, and insist with exact=True (--exact); or use the cluster's basis.",
        )


class _Search:
    """Works on the least integer multiple of the matrix, or of B⁻¹A."""

    def __init__(self, solution: AnySolution, run: Run) -> None:
        proof, subject = solution.proof, solution.proof.subject
        assert isinstance(proof, SpectrumProof)
        self._proof, self._run, self._bits = proof, run, solution.problem.wanted_bits
        self._wanted = {disc.block for disc in solution.discs if disc.kind == "multiple"}
        self._quotient = proof.facts.quotient
        if subject.is_exact and subject.B is not None and self._quotient is None:
            self._quotient = ExactAlgebra(subject.A, subject.B, bool(solution.problem.exact), run).quotient
        matrix = subject.A if subject.B is None else self._quotient
        if matrix is None or not subject.is_exact:
            raise _out_of_reach()
        multiple, factor = cleared(matrix)
        (re, im), self._scale = least_integers(multiple, factor)
        self._matrix = Dyadic.from_integers(re, im, multiple.shape)
        self._centres = [(self._scale * x, self._scale * y) for x, y in proof.basis.centres.to_fractions()]
        self._reaches = [self._scale * Fraction(reach) for reach in proof.bounds.reach]

    def proof(self) -> JordanProof:
        groups: list[Group] = []
        for factor in self._factors():
            self._run.tick("finding the Jordan blocks")
            unit = log2_above(min(self._reaches)) - _GUARD_BITS
            if blocks := self._wanted.intersection(map(self._nearest, factor.roots(unit))):
                groups.append(self._group(factor, blocks, unit))
                self._wanted -= blocks
            if not self._wanted:
                return JordanProof(groups, self._quotient)
        raise _out_of_reach()

    def _factors(self) -> Iterator[Factor]:
        facts = self._proof.facts
        for block in sorted(self._wanted.intersection(facts.kernels)):
            re, im = (int(self._scale * part) for part in facts.kernels[block].value)
            yield linear_factor(re, im)
        if facts.radical is not None:
            discs = zip(self._centres, self._reaches, strict=True)
            extent = math.ceil(max(abs(re) + abs(im) + reach for (re, im), reach in discs))
            factors = irreducible_factors(facts.radical, not self._matrix.is_complex, extent)
            # All the roots of a factor have the same multiplicity.
            yield from (factor for factor in factors if factor.degree <= len(self._wanted))

    def _nearest(self, point: Dyadic) -> int:
        """The block whose reach holds a point that is near an eigenvalue."""
        ((x, y),) = point.to_fractions()
        discs = zip(self._centres, self._reaches, strict=True)
        ratios = [((x - re) ** 2 + (y - im) ** 2, reach**2) for (re, im), reach in discs]
        return next((block for block, (square, limit) in enumerate(ratios) if square <= limit), -1)

    def _group(self, factor: Factor, blocks: set[int], unit: int) -> Group:
        f, count = factor.coefficients(), int(self._proof.sizes[min(blocks)])
        generators = find_generators(self._matrix, f, count)
        terms = generators and jordan.expansion(self._matrix, f, generators)
        if not (generators and terms and all(self._proof.sizes[block] == count for block in blocks)):
            raise _out_of_reach()
        spaces, bits = {}, self._bits + _GUARD_BITS
        for _ in range(_MOST_ROUNDS):
            for point in factor.roots(min(unit, 0) - bits):
                self._run.tick("finding the eigenvectors")
                block = self._nearest(point)
                if block in blocks and block not in spaces:
                    with suppress(NoConvergence):
                        spaces[block] = self._eigenspace(f, terms, point, block, bits)
            if len(spaces) == len(blocks):
                return Group(f, generators, spaces)
            bits *= 2
        raise _out_of_reach()

    def _eigenspace(self, f: Dyadic, terms: list[Dyadic], point: Dyadic, block: int, bits: int) -> Eigenspace:
        radius = jordan.root_radius(f, point)
        if jordan.is_within(point, radius, self._centres[block], self._reaches[block]):
            basis = _echelon_form(jordan.evaluated(terms, point), bits, self._bits + _GUARD_BITS)
            space = jordan.prove_eigenspace(terms, point, radius, *basis)
            if space is not None and space.radius * 2**self._bits < 1:
                return space
        raise NoConvergence


def _echelon_form(V: Dyadic, bits: int, wanted_bits: int) -> tuple[Dyadic, Dyadic, list[int]]:
    """(E, C, pivots) with E near VC, of moderate size, and the identity in the rows `pivots`.

    The columns of V may be dependent to within about 2^−bits.
    """
    from scipy.linalg import qr

    (n, count), lengths = V.shape, log_lengths(V)
    if not np.isfinite(lengths).all():
        raise NoConvergence
    exponents = -np.ceil(lengths).astype(int)
    columns = V.scaled(exponents).rounded(-bits - wanted_bits)
    if (found := congruence(columns.H @ columns, bits // 8)) is None:
        raise NoConvergence
    orthonormal = columns @ found[0]
    pivots = sorted(qr(orthonormal.to_floats().T, mode="r", pivoting=True)[1][:count].tolist())
    square = orthonormal[pivots, ALL]
    inverse = improve_inverse(square, rough_inverse(square, 64), wanted_bits)
    others = orthonormal.matmul(inverse, -wanted_bits).masked(~np.isin(np.arange(n), pivots)[:, None])
    vectors = others + Dyadic.identity(n)[ALL, pivots]
    return vectors, (found[0] @ inverse).scaled(exponents[:, None]), pivots


def _out_of_reach() -> NotCertified:
    return NotCertified(
        "precision-limit",
        "the exact algebra that proves the Jordan blocks is out of reach",
        "Give exact input, and insist with exact=True (--exact).",
    )

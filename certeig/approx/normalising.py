"""A first decomposition of any matrix, however far from normal, on BLAS alone.

With a little noise added, a matrix has eigenvectors X = QΣV* that doubles can hold. The similarity QΣ,
applied at high precision, takes about 40 bits off the condition of the true ones, or shrinks the coupling
of a Jordan block. Rounds of that end with a matrix that LAPACK can split.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arith.dyadic import ALL, Dyadic, scale_floats
from ..certify.blocks import means
from ..certify.columns import Columns, Doubles
from ..certify.doubles import length
from ..limits import Run
from . import lapack
from .decomposition import Decomposition, exactly, without_noise
from .grouping import MARGIN
from .products import DOUBLE_BITS, product

_SHAKE = 2.0**-46  # The noise, relative to a typical entry: well above LAPACK's own.
_ROUND_BITS = 44  # The most that one round scales a direction by, so that doubles keep its inverse.
_KEPT_BITS = 60  # Of each matrix that is rounded to doubles.
_LEAST_GAIN = 8  # The rounds are limited as if each took only this many bits off the condition.
_GOOD_INVERSE = 2.0**10
_LEAST_SHRINKING = 2  # Bits that removing the trace must take off the matrix, for LAPACK to try again.

FIRST_BITS = 128
"""Of the matrix, for the first look at it."""


@dataclass(frozen=True)
class Task:
    """A matrix to split. All sizes are base-2 logarithms."""

    matrix: Callable[[int], Dyadic]
    """The matrix to within 2^unit, or as well as it is known."""
    scale: int
    hermitian: bool
    noise: float
    """An error in the matrix, which no split need resolve."""
    narrowest: float
    """Eigenvalues that lie within this of each other may stay together."""
    may_split: Callable[[], bool]
    """False if exact algebra finds no more distinct eigenvalues than there are blocks."""
    may_be_nilpotent: bool
    """False if `may_split` has ruled out that all the eigenvalues are equal."""
    run: Run
    caution: int = 0
    """Bits by which to overstate the errors, after Newton's method has failed."""


def decompose(task: Task, lapack_failed: bool = False) -> Decomposition | None:
    """At least two blocks, or None if the matrix does not come apart at its accuracy."""
    C = task.matrix(unit := task.scale - FIRST_BITS)
    n, noise = C.shape[0], max(task.noise, unit)
    centre = means(C.diagonal(), np.array([n]), math.floor(noise) - 4)
    frame = _Frame(task, centre.real if task.hermitian else centre, n)
    N = frame.centred(C)
    if not N.log2_size() > max(noise + MARGIN, task.narrowest):
        return None
    size = N.ceiling()
    M, error = N.to_floats(-size), 2.0 ** (noise - size) + 2.0 ** (task.caution - DOUBLE_BITS)
    is_new = not lapack_failed or size < C.ceiling() - _LEAST_SHRINKING
    if is_new and (columns := lapack.block_diagonalise(M, task.hermitian, error)) and columns.labels.any():
        return frame.lifted(columns, size)
    if task.hermitian or not task.may_split():
        return None
    first = replace(frame)
    if size - task.noise > _ROUND_BITS + MARGIN and (found := frame.normalise(size)):
        return found
    coarse = lapack.block_diagonalise(M, False, error, coarse=True)
    return None if coarse is None else first.lifted(coarse, size)


@dataclass
class _Frame:
    """The similarity M = S⁻¹(C − centre)S, with T near S⁻¹. None stands for I."""

    task: Task
    centre: Dyadic
    n: int
    S: Dyadic | None = None
    T: Dyadic | None = None

    def centred(self, C: Dyadic) -> Dyadic:
        return C - self.centre[ALL, np.zeros(self.n, int)].as_diagonal()

    @property
    def _condition(self) -> int:
        return 0 if self.S is None or self.T is None else self.S.ceiling() + self.T.ceiling()

    def normalise(self, size: int) -> Decomposition | None:
        task, rng = self.task, np.random.default_rng(self.n)
        found, first = None, replace(self)  # Later centres are only as accurate as doubles.
        for round_ in range(math.ceil((size - task.noise) / _LEAST_GAIN)):
            task.run.tick(f"finding a start, at a condition of 2^{self._condition}")
            M, TS, size = self._matrix(size)
            noise = task.noise + self._condition + self.n.bit_length()
            if noise > size - _ROUND_BITS + MARGIN or size < task.narrowest:
                break
            shaken = M + _SHAKE * length(M) / self.n * rng.standard_normal(M.shape)
            values, X = known = lapack.eigen(shaken, False)
            error = 2.0 ** (noise - size) + 2.0**task.caution * _SHAKE * length(M) / math.sqrt(self.n)
            if round_ and (columns := lapack.block_diagonalise(shaken, False, error, known=known)):
                # One more round costs less than Newton's first steps from a poor start.
                is_final = found is not None or np.abs(columns.Y.to_floats()).max() < _GOOD_INVERSE
                found = replace(self), columns, size, TS
                if is_final:
                    break
            if round_ == 1 and task.may_be_nilpotent and first._looks_nilpotent():
                break
            Q, singular, _ = np.linalg.svd(
                np.where(values.imag >= 0, X.real, X.imag) if np.isrealobj(M) else X
            )
            stretch = 2.0 ** np.rint(np.log2(np.maximum(singular / singular[0], 2.0**-_ROUND_BITS)))
            forward = Dyadic.from_floats(Q * stretch, -_ROUND_BITS - 55)
            back = Dyadic.from_floats(np.linalg.solve(TS.T, Q.conj()).T / stretch[:, None], -59)
            self.T = back if self.T is None else product(back, self.T, -_KEPT_BITS)
            self.S = forward if self.S is None else product(self.S, forward, -_KEPT_BITS - self.T.ceiling())
        return found and found[0].lifted(*found[1:])

    def _matrix(self, size: int) -> tuple[np.ndarray, np.ndarray, int]:
        """M/2^size with its trace removed, TS, and that size. The one given is a guess."""
        S, T, identity = self.S, self.T, np.eye(self.n)
        TS = identity if S is None or T is None else product(T, S, -_KEPT_BITS).to_floats()
        while True:  # Each round lowers the size, down to the noise.
            unit = size - _KEPT_BITS - _ROUND_BITS // 2
            if S is None or T is None:
                N = self.centred(self.task.matrix(unit))
            else:
                inner = unit - T.ceiling() - self.n.bit_length()
                N = product(T, product(self.centred(self.task.matrix(inner - S.ceiling())), S, inner), unit)
            top = N.ceiling()
            M = np.linalg.solve(TS, N.to_floats(-top))
            mean = np.trace(M) / self.n
            self.centre += Dyadic.exactly(np.array([[mean]]), top)
            M -= mean * identity
            exponent = math.frexp(np.abs(M).max())[1] if M.any() else -_KEPT_BITS
            size = max(top + exponent, unit) if not N.is_zero() else unit
            if (exponent > -_LEAST_GAIN and size - unit >= _KEPT_BITS) or size < self.task.noise:
                return scale_floats(M, top - size), TS, size

    def _looks_nilpotent(self) -> bool:
        """Whether some power is lost in the error that the noise leaves in it."""
        noise, guard = self.task.noise, self.n.bit_length() + 1
        N = self.centred(self.task.matrix(math.floor(noise)))
        for _ in range(guard):
            noise += N.log2_size() + guard
            N = product(N, N, math.floor(noise) - 4)
            if N.log2_size() <= noise + MARGIN:
                return True
        return False

    def lifted(self, columns: Columns[Doubles], size: int, TS: np.ndarray | None = None) -> Decomposition:
        """A decomposition of the matrix, from one of M/2^size."""
        if TS is not None:
            columns = replace(columns, Y=Doubles((np.linalg.solve(TS.T, columns.Y.to_floats().T).T,)))
        found = exactly(columns, size)
        X, Y = found.X, found.Y
        if self.S is not None and self.T is not None:
            X = product(self.S, X, -_KEPT_BITS - self.T.ceiling())
            Y = product(Y, self.T, -_KEPT_BITS - self.S.ceiling())
        return without_noise(replace(found, X=X, Y=Y, values=found.values + self.centre))

"""The errors of the given pairs against one proved spectrum."""

from __future__ import annotations

from dataclasses import dataclass

from flint import arb

from ..arith.bounds import power_of_two
from ..certify.exact import Value
from ..report.validation import is_sharp
from .angles import Angle, Discs, enclose_angles
from .clusters import find_clusters
from .given import Given
from .intervals import may_vanish, quotient
from .residuals import Residual, Residuals
from .truth import Truth


@dataclass
class PairErrors:
    """The errors of one finite value. Without a usable vector, only the first three fields are set."""

    disc: int
    value_error: arb
    cluster: Discs = ()
    residual: Residual | None = None
    angle: Angle | None = None
    cluster_angle: Angle | None = None
    exact_eigenvalue: Value | None = None
    """Set if the vector is proved to be exactly an eigenvector."""

    def is_settled(self, bits: int) -> bool:
        """Whether all is good to two digits. No proof is sought that a vector lies in a wide subspace."""
        balls = [self.value_error, *(self.residual or ())]
        for angle in filter(None, (self.angle, self.cluster_angle)):
            if angle.coefficients is None or not angle.size < power_of_two(-2 * bits):
                balls.append(angle.size)
        return all(is_sharp(ball) or ball.is_exact() for ball in balls)


def enclose_errors(truth: Truth, given: Given, tolerance: arb) -> dict[int, PairErrors]:
    nearest = truth.nearest(list(given.numbers.values()))
    errors = {index: PairErrors(*near) for index, near in zip(given.numbers, nearest, strict=True)}
    residuals = Residuals(truth, given)
    for index, residual in residuals.enclose().items():
        errors[index].residual = residual
    clusters = find_clusters(truth, _noise(truth, given, errors, tolerance))
    for pair in errors.values():
        pair.cluster = clusters[pair.disc]
    if given.vectors is None:
        return errors

    angles = enclose_angles(truth, given.vectors, {index: (errors[index].disc,) for index in given.pairs})
    wider = {index: errors[index].cluster for index in given.pairs if len(errors[index].cluster) > 1}
    cluster_angles = angles | enclose_angles(truth, given.vectors, wider)
    for index in given.pairs:
        errors[index].angle, errors[index].cluster_angle = angles[index], cluster_angles[index]
    sizes = {i: (errors[i].value_error, angles[i].size, cluster_angles[i].size) for i in given.pairs}
    doubtful = [index for index, balls in sizes.items() if any(map(may_vanish, balls))]
    for index, eigenvalue in residuals.exact_eigenvalues(doubtful).items():
        _use_exact_vector(errors[index], given.numbers[index], eigenvalue, truth)
    return errors


def _use_exact_vector(pair: PairErrors, value: Value, eigenvalue: Value, truth: Truth) -> None:
    pair.exact_eigenvalue = eigenvalue
    if eigenvalue == value:
        pair.value_error = arb(0)
    if truth.holds(pair.disc, eigenvalue):
        pair.angle = Angle((pair.disc,), arb(0))
    if any(truth.holds(j, eigenvalue) for j in pair.cluster):
        pair.cluster_angle = Angle(pair.cluster, arb(0))


def _noise(truth: Truth, given: Given, errors: dict[int, PairErrors], tolerance: arb) -> arb:
    """The relative size of the change in the matrix that the solver's stable pairs stand for."""
    level = power_of_two(1 - given.bits)
    for pair in errors.values():
        if pair.residual is not None and pair.residual.backward_error <= tolerance:
            level = level.max(pair.residual.backward_error.upper())
        elif given.vectors is None:
            error = quotient(pair.value_error, truth.norm)
            level = level.max(error.upper() if error < tolerance else tolerance)
    return level.mid()

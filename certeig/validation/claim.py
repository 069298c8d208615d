"""The `validation` claim and its witness (docs/certificate-validation.md)."""

from flint import arb

from ..arith.balls import ZERO, dyadic, lower, precision, upper
from ..arith.bounds import BOUND_BITS
from ..certificate.proofs import operator_witness
from ..certificate.writing import Json, dyadic_matrix, number
from ..certify.exact import Value
from ..reductions.writing import solution_document
from ..solution import Solution
from .angles import Angle
from .findings import Findings
from .newton import StepWitness


def build_document(findings: Findings) -> Json:
    truth, given, proof = findings.truth, findings.given, findings.truth.proof
    solution = findings.unshifted.solution if findings.unshifted else Solution(truth.problem, proof)
    if not findings.errors:
        return solution_document(solution)
    places = {disc.block: place for place, disc in enumerate(proof.discs)}
    pairs, evidence = zip(*(_pair(findings, index, places) for index in findings.errors), strict=True)
    claim: Json = {"type": "validation", "pairs": list(pairs)}
    if given.vectors and given.pairs:
        claim["vectors"] = dyadic_matrix(given.vectors.columns(given.pairs))
    with precision(BOUND_BITS):
        operator = operator_witness(truth.operator.subject)
    return solution_document(solution, (claim, {"operator": operator, "pairs": list(evidence)}))


def _pair(findings: Findings, index: int, places: dict[int, int]) -> tuple[Json, Json]:
    pair, ruling, given = findings.errors[index], findings.rulings[index], findings.given
    claim: Json = {"index": index, **_value(given.numbers[index])}
    claim |= {"disc": places[pair.disc], "value_error": _interval(pair.value_error)}
    witness: Json = {}
    if not (given.vectors and pair.residual and pair.angle and pair.cluster_angle):
        return claim, witness
    angles = [pair.angle] if len(pair.cluster) == 1 else [pair.angle, pair.cluster_angle]
    claim["scale"] = number(given.vectors.scale(index))
    claim["residual"] = _interval(pair.residual.size)
    if pair.residual.backward_error.is_finite():
        claim["backward_error"] = _interval(pair.residual.backward_error)
    claim["angles"] = [{"discs": [places[j] for j in a.discs], "angle": _interval(a.size)} for a in angles]
    witness["angles"] = list(map(_angle_witness, angles))
    if pair.exact_eigenvalue is not None:
        witness["eigenvalue"] = _value(pair.exact_eigenvalue)
    if ruling.disc is not None:
        claim["certified"] = places[ruling.disc]
    if ruling.start is not None:
        witness["newton"] = {"start": _value(ruling.start), "steps": list(map(_step, ruling.steps))}
    return claim, witness


def _value(value: Value) -> Json:
    return {"re": number(value[0]), "im": number(value[1])}


def _interval(ball: arb) -> list[str]:
    return [number(max(ZERO, lower(ball))), number(upper(ball))]


def _angle_witness(angle: Angle) -> Json:
    return {} if angle.coefficients is None else {"coefficients": dyadic_matrix(angle.coefficients)}


def _step(step: StepWitness) -> Json:
    matrices = {"inverse": dyadic_matrix(step.inverse), "solution": dyadic_matrix(step.solution)}
    return {"border": number(dyadic(1, step.border)), **matrices}

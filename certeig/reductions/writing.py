"""The `finite` and `jordan` claims and their witnesses (docs/certificate-pencils.md)."""

from fractions import Fraction

from ..arith.matrix import any_symbolic
from ..certificate.proofs import Section, nested_spectrum, proof_document
from ..certificate.writing import VERSION, Json, dyadic_matrix, input_matrix, number
from ..certify.exact import Value
from ..certify.linearisation import Polynomial
from ..certify.spectrum import SpectrumProof
from ..solution import AnySolution
from .jordan import JordanProof
from .polynomial import ORIGIN, Reduced


def solution_document(solution: AnySolution, *consequences: Section) -> Json:
    """The certificate of a solution, and of the claims that rest on it."""
    if not isinstance(solution, Reduced):
        return proof_document(solution.proof, *consequences)
    claims, witnesses = map(list, zip(_finite_section(solution), *consequences, strict=True))
    header = {"format": "certeig-certificate", "version": VERSION}
    return header | {
        "matrix": polynomial_section(solution.polynomial),
        "claims": claims,
        "witnesses": witnesses,
    }


def polynomial_section(polynomial: Polynomial) -> Json:
    matrices = list(map(input_matrix, polynomial.coefficients))
    section: Json = {"kind": "polynomial", "coefficients": matrices}
    if polynomial.is_pencil:
        section = {"kind": "pencil", "A": matrices[0], "B": matrices[1]}
    return section | ({"symbolic": True} if any_symbolic(*polynomial.coefficients) else {})


def _finite_section(solution: Reduced) -> Section:
    proof, plan, (scale, weight, shift) = solution.proof, solution.plan, solution.plan.reduction
    nested, forced = _without_forced_points(proof)
    places = _places(proof)
    claim = {
        "type": "finite",
        "reduction": {"scale": scale, "weight": weight} | ({} if shift is None else {"shift": number(shift)}),
        "spectrum": nested["claim"],
        "discs": [
            {"of": places[disc.block], "re": number(disc.re), "im": number(disc.im)}
            | {"radius": number(disc.radius), "count": disc.count, "kind": disc.kind, "real": disc.real}
            | {"part": solution.part(disc)}
            for disc in solution.discs
        ],
        "infinite": solution.infinite,
    }
    if solution.finite.beyond is not None:
        claim["beyond"] = number(solution.finite.beyond)
    witness = {"spectrum": nested["witness"]}
    for key, value, orders in (("zero", ORIGIN, plan.zero), ("infinity", None, plan.infinity)):
        if orders and (point := plan.source(value)) in forced:
            witness[key] = {"disc": forced[point]} | orders._asdict()
    return claim, witness


def _without_forced_points(proof: SpectrumProof) -> tuple[Json, dict[Value | None, int]]:
    """The reduced spectrum, and the index of each point that rests on R5. There it has its disc from S3."""
    nested = nested_spectrum(proof)
    forced: dict[Value | None, int] = {}
    witness, kernels = nested["witness"], nested["witness"].pop("kernels", [])
    for index in (kernel["disc"] for kernel in kernels if not kernel["power"]):
        disc, block = proof.discs[index], witness["blocks"][index]
        forced[disc.re, disc.im] = index
        radius = max(Fraction(radii[disc.block]) for radii in (proof.bounds.radius, proof.bounds.mean_radius))
        wide = {"re": block["re"], "im": block["im"], "radius": number(radius), "real": False}
        nested["claim"]["discs"][index] |= wide | ({"kind": "cluster"} if disc.count > 1 else {})
    if exact := [kernel for kernel in kernels if kernel["power"]]:
        witness["kernels"] = exact
    return nested, forced


def jordan_section(solution: AnySolution, jordan: JordanProof) -> Section:
    assert isinstance(solution.proof, SpectrumProof)
    places, groups, evidence = _places(solution.proof), [], []
    for group in jordan.groups:
        spaces = sorted((places[block], space) for block, space in group.eigenspaces.items())
        discs = [
            {"disc": place, "vectors": dyadic_matrix(space.vectors), "radius": number(space.radius)}
            for place, space in spaces
        ]
        helps = [
            dict(zip(("re", "im"), map(number, space.point.to_fractions()[0]), strict=True))
            | {"combination": dyadic_matrix(space.combination), "pivots": space.pivots}
            for _, space in spaces
        ]
        generators = list(map(dyadic_matrix, group.generators.values()))
        groups.append({"blocks": list(group.sizes), "discs": discs})
        evidence.append(
            {"polynomial": dyadic_matrix(group.polynomial), "generators": generators, "discs": helps}
        )
    quotient = {} if jordan.quotient is None else {"exact_quotient": input_matrix(jordan.quotient)}
    return {"type": "jordan", "groups": groups}, {"groups": evidence} | quotient


def _places(proof: SpectrumProof) -> dict[int, int]:
    """The index of each block's disc in the `spectrum` claim."""
    return {disc.block: place for place, disc in enumerate(proof.discs)}

"""The `spectrum` and `pair` claims and their witnesses (docs/certificate.md)."""

from ..arith.balls import dyadic
from ..arith.dyadic import ALL
from ..certify.operator import Subject
from ..certify.pair import PairProof
from ..certify.spectrum import Disc, SpectrumProof
from .writing import Json, document, dyadic_matrix, input_matrix, number

Section = tuple[Json, Json]
"""A claim and its witness."""


def proof_document(proof: SpectrumProof | PairProof, *consequences: Section) -> Json:
    """The certificate of a proof, and of the claims that rest on it."""
    first = _pair_section(proof) if isinstance(proof, PairProof) else _spectrum_section(proof)
    claims, witnesses = map(list, zip(first, *consequences, strict=True))
    return document(proof.subject.A, proof.subject.B, claims, witnesses)


def nested_spectrum(proof: SpectrumProof) -> Json:
    """The spectrum of another matrix, as part of a witness."""
    claim, witness = _spectrum_section(proof)
    return {"claim": claim, "witness": witness}


def operator_witness(subject: Subject) -> Json:
    witness: Json = {"grid": subject.grid}
    if pencil := subject.pencil:
        witness |= {
            "b_grid": pencil.b_grid,
            "quotient": dyadic_matrix(pencil.quotient),
            "inverse": dyadic_matrix(pencil.inverse),
        }
        if pencil.congruence is not None:
            witness |= {"congruence": dyadic_matrix(pencil.congruence), "sign": pencil.sign}
    return witness


def _disc_claim(disc: Disc) -> Json:
    exact = {"re": disc.re, "im": disc.im, "radius": disc.radius, "vector_radius": disc.vector_radius}
    if disc.mu is not None:
        exact["mu"] = disc.mu
    return {key: number(value) for key, value in exact.items()} | {"real": disc.real}


def _pair_section(proof: PairProof) -> Section:
    claim = {"type": "pair"} | _disc_claim(proof.disc) | {"vector": dyadic_matrix(proof.vector)}
    exact = {} if proof.kernel is None else {"kernel": dyadic_matrix(proof.kernel.basis)}
    return claim, exact | {
        "operator": operator_witness(proof.subject),
        "norm": number(proof.norm),
        "border": number(dyadic(1, proof.border)),
        "inverse": dyadic_matrix(proof.inverse),
    }


def _spectrum_section(proof: SpectrumProof) -> Section:
    claim = {
        "type": "spectrum",
        "discs": [{"kind": disc.kind, "count": disc.count} | _disc_claim(disc) for disc in proof.discs],
        "vectors": dyadic_matrix(proof.vectors()[ALL, proof.columns]),
    }
    witness = {
        "operator": operator_witness(proof.subject),
        "inverse": dyadic_matrix(proof.basis.Y[proof.columns, ALL]),
        "blocks": _block_witnesses(proof),
    }
    return claim, witness | _exact_witnesses(proof)


def _block_witnesses(proof: SpectrumProof) -> list[Json]:
    centres, witnesses = proof.basis.centres.to_fractions(), []
    for disc in proof.discs:
        block, (re, im) = disc.block, centres[disc.block]
        witness: Json = {"re": number(re), "im": number(im), "reach": number(proof.bounds.reach[block])}
        if disc.count > 1:
            witness["offset"] = dyadic_matrix(proof.basis.offsets[block])
            rho, far_rho, powers = proof.fits[block]
            witness |= {"rho": number(rho), "powers": powers}
            if far_rho != rho:
                witness["far_rho"] = number(far_rho)
        witnesses.append(witness)
    return witnesses


def _exact_witnesses(proof: SpectrumProof) -> Json:
    facts = proof.facts
    witness: Json = {} if facts.radical is None else {"radical": dyadic_matrix(facts.radical)}
    if facts.kernels:
        witness["kernels"] = [
            {
                "disc": index,
                "power": kernel.power,
                "basis": dyadic_matrix(kernel.basis),
                "pivots": kernel.pivots,
            }
            for index, disc in enumerate(proof.discs)
            if (kernel := facts.kernels.get(disc.block))
        ]
    if facts.quotient is not None and witness:
        witness["exact_quotient"] = input_matrix(facts.quotient)
    return witness

"""The proof for one pair: Theorems N2 and N3 of proofs/newton.md."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from flint import arb

from ..arith import balls
from ..arith.bounds import down, frobenius, log2, power_of_two, up
from ..arith.dyadic import Dyadic
from .exact import Kernel
from .operator import Operator, Subject, defect
from .spectrum import Disc


@dataclass(frozen=True)
class PairProof:
    subject: Subject
    disc: Disc
    vector: Dyadic
    inverse: Dyadic
    norm: Fraction
    border: int
    basin: Fraction
    """Bounds μβ, which the test wants below 1/8."""
    kernel: Kernel | None = None

    @property
    def may_be_zero(self) -> bool:
        return 0 < 2 * self.disc.radius >= max(abs(self.disc.re), abs(self.disc.im))


def bordered(C: Dyadic, zeta: Dyadic, w: Dyadic, border: int, bits: int) -> Dyadic:
    """[[C − ζ, −tw], [tw*, 0]] with t = 2^border, to within 2^(border − bits) in each entry."""
    n, unit = C.shape[0], border - bits
    inside, edge, tw = slice(n), slice(n, n + 1), w.shifted(border).rounded(unit)
    diagonal = np.arange(n)[None]
    pieces = [
        (inside, inside, C.rounded(unit).masked(~np.eye(n, dtype=bool))),
        (diagonal, diagonal, (C.diagonal() - zeta).rounded(unit)),
        (inside, edge, -tw),
        (edge, inside, tw.H),
    ]
    return Dyadic.assemble((n + 1, n + 1), pieces)


def prove_pair(operator: Operator, zeta: Dyadic, w: Dyadic, Z: Dyadic) -> PairProof | None:
    """Certify (ζ, w), given Z near the inverse of the bordered matrix. None if the test fails."""
    n, subject = w.shape[0], operator.subject
    z, uncertainty, nu = frobenius(Z), operator.uncertainty(), up(operator.norm())
    bits = max(0, int(log2(z)) + operator.scale) + n.bit_length() + 10
    M, rounding = (
        bordered(operator.C, zeta, w, operator.scale, bits),
        (n + 1) * power_of_two(operator.scale - bits),
    )
    g = up(defect(Z, M, -bits) + z * (uncertainty + rounding))
    length = frobenius(w)
    if not (g < 0.5 and length > 0):
        return None
    inverse_sigma = up(frobenius(Z[slice(n), slice(n)]) + g * z / (1 - g))

    residual = operator.C.matmul(w, operator.unit) - w.times(zeta, operator.unit)
    least_length = down(length * (1 - 2.0**-10))
    r = up((frobenius(residual) + n * power_of_two(operator.unit + 1)) / least_length + uncertainty)
    along = nu * r * inverse_sigma
    beta = up(((r + along) * (r + along) + along * along).sqrt())
    if not up(8 * beta * inverse_sigma) < 1:
        return None

    radius = up(arb(111) / 100 * beta)
    ((re, im),) = zeta.to_fractions()
    disc = Disc(
        re=re,
        im=im,
        radius=balls.upper(radius),
        count=1,
        kind="simple",
        real=im == 0 and (subject.is_real or subject.has_real_spectrum),
        vector_radius=balls.upper(up(radius * length / nu)),
        mu=balls.upper(up(4 * nu * inverse_sigma / 3)),
    )
    return PairProof(subject, disc, w, Z, balls.upper(nu), operator.scale, balls.upper(beta * inverse_sigma))


def prove_zero(operator: Operator, w: Dyadic, Z: Dyadic, kernel: Kernel) -> PairProof | None:
    """Certify (0, w), given a null vector. N2 leaves room for no other eigenvalue so near, so λ is 0."""
    proof = prove_pair(operator, Dyadic.zeros(1, 1), w, Z)
    return proof and replace(proof, disc=replace(proof.disc, radius=balls.ZERO, real=True), kernel=kernel)

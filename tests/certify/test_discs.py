"""Theorems S3 and S4 and Corollary S5."""

from fractions import Fraction

import numpy as np
import pytest

from certeig.arith.bounds import scaled
from certeig.certify.discs import Crowded, Evidence, conclude
from certeig.certify.distances import Distances

from .by_hand import TWO, dyadic, exact, fractions

CENTRES = [0, 3 + 4j, -6]
EVIDENCE = Evidence(
    x=[1.5, 2, 1.25],
    b=[3, 5, 2.5],
    r=[1 / 64, 1 / 128, 3 / 64],
    rho=[0, 1 / 4, 1 / 8],
    kappa=[1, 3, 1.5],
    far_rho=[0, 1, 3 / 16],
    far_b=[3, 2, 1.75],
    mean_offset=[0, 1 / 16, 1 / 32],
    norm=[9],
)


@pytest.mark.parametrize(("length", "basis"), [(0, 0), (3000, 0), (-3000, 0), (0, 2000), (150, -2000)])
def test_the_conclusions(length, basis, roundings):
    """The matrix is scaled by 2^length, and X by 2^basis. Only Arb can hold the second."""
    e, z = Evidence(*map(fractions, EVIDENCE)), exact(CENTRES)
    distance, reach = abs(z[:, None] - z), e.rho + 2 * e.b * e.r
    others = [[K for K in range(3) if K != J] for J in range(3)]
    gaps = [{K: distance[J, K] - max(reach[K], e.far_rho[K]) - reach[J] for K in others[J]} for J in range(3)]

    def sums(weights):
        return np.array([sum(weights[K] / gap for K, gap in row.items()) for row in gaps])

    q, m = sums(e.far_b * e.r), sums(e.far_b * e.x)
    omega = e.r / (1 - q)
    radius, vector_radius, f = e.rho + e.b * omega, e.kappa * omega * m, 1 + e.b * omega * sums([1, 1, 1])
    S, t = f * m / (1 - f * q), vector_radius / (e.x * (1 - TWO**-8))

    exponents = [basis, -basis, length + basis, length, 0, length, -basis, length, length]
    given = Evidence(*(scaled(np.array(x, float), k) for x, k in zip(EVIDENCE, exponents, strict=True)))
    size = TWO**length
    for check in roundings():
        found = conclude(given, Distances(dyadic(CENTRES, length)))
        check.above(found.reach, reach * size)
        check.above(found.radius, radius * size)
        check.above(found.mean_radius, (e.mean_offset + e.b * omega) * size)
        check.above(found.vector_radius, vector_radius * TWO**basis)
        check.above(found.mu, e.norm * S)
        check.above(found.basin, S * (radius + Fraction(21, 20) * e.norm * t))
        check.below(found.nearest, [min(distance[J, others[J]]) * size for J in range(3)])


SMALL = 2.0**-20


@pytest.fixture(params=[0, 2000], ids=["doubles", "arb"])
def two_blocks(request):
    """At 0 and 4, with γ ≈ 4, q ≈ 0 and m ≈ 1 unless the arguments change that."""
    usual = Evidence([1, 4], [1, 1], [SMALL, SMALL], [0, 0], [1, 1], [0, 0], [1, 1], [0, 0], [2.0**-10])
    exponents = np.array([1, -1, 1, 0, 0, 0, -1, 0, 0]) * request.param

    def prove(separation=2.5, **changes):
        fields = zip(usual._replace(**changes), exponents.tolist(), strict=True)
        evidence = Evidence(*(scaled(np.array(x, float), k) for x, k in fields))
        return conclude(evidence, Distances(dyadic([0, 4])), separation)

    return prove


@pytest.mark.parametrize(
    ("holds", "fails", "at_fault"),
    [
        ({"rho": [1.59, 0]}, {"rho": [1.61, 0]}, [True, False]),
        ({"far_rho": [0, 1.59]}, {"far_rho": [0, 1.61]}, [False, True]),
        ({"rho": [2, 1.96], "separation": 1}, {"rho": [2, 1.98], "separation": 1}, [True, False]),
        ({"rho": [1.96, 2], "separation": 1}, {"rho": [1.98, 2], "separation": 1}, [False, True]),
        ({"far_b": [1, 1.99 / SMALL]}, {"far_b": [1, 2.01 / SMALL]}, [True, False]),
    ],
    ids=["reach", "second fit", "gap of 1/128", "the same reversed", "ρ + bω within the reach"],
)
def test_the_hypotheses(two_blocks, holds, fails, at_fault):
    found = two_blocks(**holds)
    assert (found.radius <= found.reach).all()
    with pytest.raises(Crowded) as raised:
        two_blocks(**fails)
    assert raised.value.blocks.tolist() == at_fault


# For the first block γ = 0.92, and q is 0.2 or 0.49. So fq is 0.41 or 1.28.
CLOSE = {"x": [1, SMALL], "b": [0.76 / SMALL, SMALL], "rho": [0, 1.56]}


@pytest.mark.parametrize(
    ("holds", "fails"),
    [
        (CLOSE | {"r": [SMALL, 0.184]}, CLOSE | {"r": [SMALL, 0.45]}),
        ({"x": [SMALL / 0.49, 4]}, {"x": [SMALL / 0.51, 4]}),
        ({"norm": [0.16 / 1.05 / SMALL]}, {"norm": [0.17 / 1.05 / SMALL]}),
    ],
    ids=["fq", "t", "basin"],
)
def test_what_a_simple_pair_needs(two_blocks, holds, fails):
    assert two_blocks(**holds).simple[0] and not two_blocks(**fails).simple[0]


def test_one_block_has_empty_sums():
    found = conclude(Evidence(*(np.array(x[:1], float) for x in EVIDENCE)), Distances(dyadic(5)))
    assert found.simple[0] and found.mu[0] == found.vector_radius[0] == 0

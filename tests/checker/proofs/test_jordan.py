"""The `jordan` claim: Lemmas J1 to J3."""

import numpy as np
import pytest
from numpy.linalg import matrix_power, norm

from certeig.checker import check, jordan

from .cases import (
    assert_read_strictly,
    assert_roundings_are_safe,
    assert_told_apart,
    edge,
    least,
    spoilt,
    twins,
)
from .spectra import FINE, block, disc, spectrum
from .writing import TINY, Ball, centre, column, edited, followed, point, row, spelt

GROUP, HELP = "claims.1.groups.0.", "witnesses.1.groups.0."
DISC, DISC_HELP = GROUP + "discs.0.", HELP + "discs.0."

# Twice this matrix has the eigenvalue 3 + i, with blocks of sizes 2 and 1, and the eigenvalue 17 + i.
VALUE, N = 1.5 + 0.5j, np.array([[0, 0.5, 0], [0, 0, 0], [0, 0, 0]])
A = np.diag([VALUE] * 3 + [VALUE + 7]) + np.pad(N, (0, 1))
ROOTS = [2 * VALUE, 1 - 2j, -4, 2j]
F = np.poly(ROOTS)
GENERATORS = [column(1, 2j, 1, 0), column(3, 0, 1 + 1j, 0)]


def at(coefficients, M):
    return sum(c * matrix_power(M, k) for k, c in enumerate(coefficients[::-1]))


def expansions():
    """For each size, the coefficients of V(z), constant first."""
    ends = at(F, 2 * A) @ GENERATORS[0], GENERATORS[1]
    return [[at(F[: len(F) - 1 - j], 2 * A) @ S for j in range(len(F) - 1)] for S in ends]


def value(z):
    return np.hstack([sum(z**j * G for j, G in enumerate(terms)) for terms in expansions()])


def epsilon(c):
    return (len(F) - 1) * abs(np.polyval(F, c) / np.polyval(np.polyder(F), c))


def delta(c, E, C):
    rho = abs(c) + epsilon(c)
    slopes = [sum(j * rho ** (j - 1) * norm(G) for j, G in enumerate(terms)) for terms in expansions()]
    return norm(E - value(c) @ C) + epsilon(c) * np.dot(slopes, norm(C, axis=1))


def draft(c=2 * VALUE + 2.0**-12 * (1 + 2j), stretch=1 + 1 / 64, radius=0.25, reach=1):
    start = spectrum(
        A, [disc(VALUE, 1, 3), disc(VALUE + 7, 1)], [block(VALUE, reach, N, 2.0**-20, 2), block(VALUE + 7)]
    )
    C = stretch * np.linalg.inv(value(2 * VALUE)[[0, 2]])
    E = stretch * np.eye(4)[:, [0, 2]] + np.array([[0, 0], [1 / 512, 0], [0, 0], [0, 1j / 256]])
    claim = {
        "type": "jordan",
        "groups": [{"blocks": [2, 1], "discs": [{"disc": 0, "vectors": E, "radius": radius}]}],
    }
    own = point(c) | {"combination": C, "pivots": [0, 2]}
    return followed(
        start, claim, {"groups": [{"polynomial": row(*F[::-1]), "generators": GENERATORS, "discs": [own]}]}
    )


def parts(certificate):
    (claim,), (witness,) = (certificate[key][1]["groups"][0]["discs"] for key in ("claims", "witnesses"))
    return centre(witness), claim["vectors"], witness["combination"]


def is_in_reach(certificate):
    c = parts(certificate)[0]
    return abs(c - 2 * VALUE) + epsilon(c) <= 2 * certificate["witnesses"][0]["blocks"][0]["reach"]


def tiny(blocks, generators, E, f=(0, 1), A=((0, 0), (0, 0)), radius=0, root=0, **fields):
    """A nilpotent 2×2 matrix."""
    start = spectrum(A, [disc(0, 1, 2)], [block(0, 1, np.array(A), 2.0**-20, 2)])
    own = point(root) | {"combination": np.eye(len(blocks)), "pivots": list(range(len(blocks)))} | fields
    claim = {
        "type": "jordan",
        "groups": [{"blocks": blocks, "discs": [{"disc": 0, "vectors": E, "radius": radius}]}],
    }
    return followed(
        start, claim, {"groups": [{"polynomial": row(*f), "generators": generators, "discs": [own]}]}
    )


def three_sizes(blocks):
    J, unit = np.diag([1, 1, 0, 1, 0], 1), np.eye(6)
    start = spectrum(J, [disc(0, 1, 6)], [block(0, 1, J, 2.0**-20, 3)])
    claim = {"blocks": blocks, "discs": [{"disc": 0, "vectors": unit[:, [0, 3, 5]], "radius": 0}]}
    own = point(0) | {"combination": np.eye(3), "pivots": [0, 3, 5]}
    witness = {"polynomial": row(0, 1), "generators": [unit[:, [k]] for k in (2, 4, 5)], "discs": [own]}
    return followed(start, {"type": "jordan", "groups": [claim]}, {"groups": [witness]})


SHIFT, I2, E1, E2 = ((0, 1), (0, 0)), np.eye(2), column(1, 0), column(0, 1)
SEMISIMPLE, DEFECTIVE = tiny([1, 1], [I2], I2), tiny([2], [E2], E1, A=SHIFT)
OPERATOR = {"grid": FINE, "b_grid": FINE, "quotient": np.array(SHIFT), "inverse": I2 / 2}
PENCIL = edited(
    DEFECTIVE,
    {"matrix": {"A": Ball(2 * np.array(SHIFT)), "B": Ball(2 * I2)}, "witnesses.0.operator": OPERATOR}
    | {"witnesses.1.exact_quotient": Ball(SHIFT)},
)
GOOD = draft()
BOUNDS = {
    "the radius": least(GOOD, DISC + "radius", delta(*parts(GOOD))),
    "the root is in reach": edge(lambda reach: draft(reach=reach), is_in_reach, 1, 2.0**-14),
}
CASES = BOUNDS | {
    "the vectors are independent": twins(
        *(draft(stretch=1.25, radius=1 - 0.125**0.5 + side * 2.0**-20) for side in (-1, 1))
    ),
    "a radius of 1": twins(tiny([1, 1], [I2], I2, radius=0.5), tiny([1, 1], [I2], I2, radius=1)),
    "a Jordan block is semisimple": twins(SEMISIMPLE, tiny([1, 1], [I2], I2, A=SHIFT)),
    "a semisimple eigenvalue is defective": twins(DEFECTIVE, tiny([2], [E2], E1)),
    "the same eigenvector twice": twins(
        SEMISIMPLE, tiny([1, 1], [np.hstack([E1, E1])], np.hstack([E1, E1]), A=SHIFT)
    ),
    "too few blocks": twins(SEMISIMPLE, tiny([1], [E1], E1)),
    "a block of size 0": twins(SEMISIMPLE, tiny([2, 0], [E2, 0 * E2], I2, A=SHIFT)),
    "a critical point": twins(SEMISIMPLE, tiny([1, 1], [I2], I2, f=(0, 0, 1))),
    "a polynomial of degree n": twins(
        tiny([1, 1], [I2], I2, f=(0, 1, 1)), tiny([1, 1], [I2], I2, f=(0, 1, 1, 1))
    ),
    "a root that is not dyadic": spoilt(DEFECTIVE, {DISC_HELP + "re": TINY / 3}),
    "a root whose imaginary part is not": spoilt(DEFECTIVE, {DISC_HELP + "im": TINY / 3}),
    "three sizes, in any order": twins(three_sizes([1, 3, 2]), three_sizes([4, 1, 1])),
    "a pivot before the first": spoilt(DEFECTIVE, {DISC_HELP + "pivots": [-2]}),
    "a disc before the first": spoilt(DEFECTIVE, {DISC + "disc": -1}),
    "a disc past the last": spoilt(DEFECTIVE, {DISC + "disc": 1}),
    "a ball": spoilt(SEMISIMPLE, {"matrix.A": Ball(np.zeros((2, 2)), TINY**4)}),
    "a wrong quotient": twins(
        PENCIL,
        edited(
            PENCIL,
            {
                "witnesses.1.exact_quotient": Ball(0 * I2),
                "claims.1": SEMISIMPLE["claims"][1],
                HELP[:-1]: SEMISIMPLE["witnesses"][1]["groups"][0],
            },
        ),
    ),
    "a quotient without B": spoilt(DEFECTIVE, {"witnesses.1.exact_quotient": Ball(SHIFT)}),
    "no groups for a pencil": twins(
        *(
            edited(PENCIL, {"claims.1.groups": [], "witnesses.1.groups": []} | more)
            for more in ({"witnesses.1.exact_quotient": ...}, {})
        )
    ),
    "no spectrum": spoilt(DEFECTIVE, {"claims.0": ..., "witnesses.0": ...}),
}


@pytest.mark.parametrize("name", CASES)
def test_the_checker_tells_apart(name):
    assert_told_apart(CASES[name])


@pytest.mark.parametrize("name", BOUNDS)
def test_roundings(name):
    assert_roundings_are_safe(BOUNDS[name], jordan)


def test_format():
    assert_read_strictly(GOOD)


def test_the_verdict():
    assert "disc 0, with a radius of about 1 and a centre near" in str(check(spelt(GOOD)))
    assert "near 1.5 + 0.5i, is defective: it has 2 Jordan blocks, of sizes 2, 1." in str(check(spelt(GOOD)))
    empty = {"claims.1.groups": [], "witnesses.1.groups": []}
    assert "left open for 1 disc" in str(check(spelt(edited(DEFECTIVE, empty))))
    assert "Every Jordan block has size 1" in str(check(spelt(edited(SEMISIMPLE, empty))))

"""Check in Arb the paper's Table 1, its constraints, and the numbers in paper.md.

Run `python proofs/paper_constants.py`.
"""

import sys
from collections.abc import Iterator
from types import SimpleNamespace

import sympy as sp
from flint import arb

Facts = Iterator[tuple[str, bool]]
ROOT3, ROOT6 = arb(3).sqrt(), arb(6).sqrt()


def table(c_star: str = "1e-4", K: int = 64) -> SimpleNamespace:
    """The constants that the formulas of §5.1 give."""
    c = SimpleNamespace(star=arb(c_star), K=K, one_prime=arb("1e-3"), u_prime=arb("1e-3"))
    c.one = ROOT3 * c.one_prime
    minus, plus = 1 - 3 * c.one, 1 + 3 * c.one
    c.u = ROOT3 * c.u_prime + 3 * c.one**2 * (ROOT3 - 1) / (2 * minus)
    c.budget = minus * c.u - 1.5 * ROOT3 * c.one**2
    c.near = 1 + 4 * ROOT3 * c.star
    c.four = c.star + c.near * (c.one + 2 * c.u)
    c.far = 1 + 4 * ROOT3 * c.four
    c.five = c.u_prime / c.near - 2 * (2 * c.star + 1.5 * c.one**2 * c.near) / minus
    c.six = (c.five * minus - 2 * plus * c.star) / (2 * plus * c.far)
    c.seven = c.six.min(c.one_prime / (c.far * c.near))
    return c


def begins(value: arb, digits: str) -> bool:
    """Whether the decimal expansion of `value` begins with `digits`."""
    return arb(digits) < value < arb(digits) + arb(10) ** (2 - len(digits))


def constraints() -> Facts:
    root, one_prime, u_prime = sp.sqrt(3), sp.Rational(1, 1000), sp.Rational(1, 1000)
    one = root * one_prime
    u = root * u_prime + 3 * one**2 * (root - 1) / (2 * (1 - 3 * one))
    # These two are equalities, which balls cannot decide.
    yield "sqrt(3) c1' <= c1", bool(root * one_prime <= one)
    room = u - sp.Rational(3, 2) * one**2 * (root - 1) / (1 - 3 * one) - root * u_prime
    yield "the constraint on c_u'", sp.simplify(room) == 0
    for name, c in (("Table 1", table()), ("P7", table("1e-6", 6400))):
        yield f"{name}: c1 < 1/3", 3 * c.one < 1
        yield f"{name}: 4 sqrt(3) c* < 1", c.near < 2
        yield f"{name}: 4 sqrt(3) c4 < 1", c.far < 2
        yield f"{name}: the constraints on K", 2 * c.near * c.far * c.u < c.K * c.star < arb(1) / 5
        yield f"{name}: c5, c6 and c7 are positive", c.five > 0 and c.six > 0 and c.seven > 0


def table_one() -> Facts:
    c = table()
    yield "c4 is as printed", begins(c.four, "0.005306")
    yield "c5 is 0.000588..., not 0.00099...", begins(c.five, "0.000588")
    yield (
        "c6 and c7 are 0.000184..., not 0.00038...",
        begins(c.six, "0.000184") and begins(c.seven, "0.000184"),
    )
    yield "the printed c5 lacks the term 2c*", begins(c.five + 4 * c.star / (1 - 3 * c.one), "0.00099")
    yield "P7: 5426 < 1/c7 < 5427", 5426 < 1 / c.seven < 5427
    yield "P7: 1/c7 < 2126 after the first step", 1 / table("1e-6", 6400).seven < 2126
    yield "P7: the factor 1.02 pays for rounding down", arb("1.02") * (1 - arb(2) ** -9) > 1


def one_step() -> Facts:
    c = table()
    yield "P3: sqrt(6)/(4 sqrt(3)) = 1/sqrt(8)", sp.sqrt(6) / (4 * sp.sqrt(3)) == 1 / sp.sqrt(8)
    x = arb("1.11") * c.star * 25 / 28
    yield "P4: the test proves the precondition", x / (1 - ROOT6 * x) < c.star
    yield "P5: beta <= 2d", arb("1.05") + 2 * c.star < 2
    yield "P5: mu <= 1.001 mu*", 1 / (1 - ROOT6 * c.star) < arb("1.001")
    yield "P5: s'' is positive", c.budget > arb("2.002") * ROOT3 * c.star
    beta_S = c.u / (1 - c.one)
    yield "P5: N2 applies", 8 * beta_S < 1
    yield "P5: the disc isolates", arb("1.11") * beta_S < 0.25
    yield "P5: mu* d < 0.003 on the step", arb("1.11") * beta_S * 4 / 3 < arb("0.003")
    x, rounding = arb("0.003"), arb(2) ** -21 * 4 / 3 / (1 - c.one)
    for _ in range(3):
        x = 2 * x * x + rounding
    yield "P5: three rounded iterations", x < arb("1e-6")
    least = arb("2.9e-4")
    yield "P8: s'", c.one / (2 * ROOT3) > least
    yield "P8: s''", (c.budget / ROOT3 - arb("2.002") * c.star) / ROOT6 > least
    yield "P8: more than the printed R", least > arb("0.00039") / (6 * c.far**2)


def other_errata() -> Facts:
    for n in range(2, 6):
        yield f"Lemma 2.26 needs its o(n) at n = {n}", arb(n - 1).sqrt() > arb(1.5).sqrt() * n / arb.pi()
    t = sp.Symbol("t", positive=True)
    yield "E|1/a| = sqrt(pi)", sp.integrate(sp.exp(-t) / sp.sqrt(t), (t, 0, sp.oo)) == sp.sqrt(sp.pi)
    yield "sqrt(pi) > sqrt(e)", arb.pi() > arb.const_e()
    path = sp.Matrix([[1 - t, t], [-t, 0]])
    yield (
        "the real path's discriminant",
        sp.expand(path.trace() ** 2 - 4 * path.det() - (1 - t) ** 2) == -4 * t**2,
    )


def facts() -> Facts:
    for group in (constraints, table_one, one_step, other_errata):
        yield from group()


def main() -> int:
    results = list(facts())
    for name, holds in results:
        print("ok    " if holds else "FAILED", name)
    return int(not all(holds for _, holds in results))


if __name__ == "__main__":
    sys.exit(main())

"""Enclosures of sympy constants. sympy supplies the tree; every value comes from Arb."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from math import prod
from typing import Any

from flint import acb, arb, fmpq

from ..errors import InputError
from ..limits import Limits
from .balls import ZERO, exact_arb, midpoint, precision, radius, to_acb
from .matrix import Entry, Symbol

GUARD_BITS = 16
CANCELLATION_BITS = 2**15
"""Extra precision after which a value that still may be zero is given as a small ball round zero."""

_ONE = Entry(Fraction(1))


def _on_reals(name: str) -> Callable[..., acb]:
    """Off the real domain Arb's and sympy's branches might differ, so the result there is NaN."""
    return lambda *args: acb(
        getattr(arb, name)(*(z.real for z in args)) if all(z.imag.is_zero() for z in args) else arb.nan()
    )


_CONSTANTS: dict[str, Callable[[], acb]] = {
    "pi": acb.pi,
    "E": lambda: acb(arb.const_e()),
    "EulerGamma": lambda: acb(arb.const_euler()),
    "Catalan": lambda: acb(arb.const_catalan()),
    "GoldenRatio": lambda: (1 + acb(5).sqrt()) / 2,
}
_SINGLE_VALUED = (
    "exp",
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "erf",
    "erfc",
)
_FUNCTIONS: dict[str, Callable[..., acb]] = {
    **{name: getattr(acb, name) for name in (*_SINGLE_VALUED, "gamma", "conjugate")},
    **{name: _on_reals(name) for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh", "atan2")},
    "zeta": acb.zeta,
    "log": acb.log,
    "Abs": lambda z: acb(abs(z)),
    "re": lambda z: acb(z.real),
    "im": lambda z: acb(z.imag),
    "Add": lambda *terms: sum(terms),
    "Mul": lambda *factors: prod(factors),
    "Pow": lambda base, power: base.sqrt() if power == 0.5 else base**power,
}


@dataclass(frozen=True)
class _Call:
    """A constant or a function, by its name in sympy. Unlike a closure, it can be pickled."""

    name: str
    args: tuple[_Node, ...] = ()


@dataclass(frozen=True)
class _Turn:
    """exp(iπ·angle). Its rational parts come out exact, and opposite angles give conjugate balls."""

    angle: Fraction


_Node = Entry | _Call | _Turn


def from_sympy(expression: Any, limits: Limits, exact: Callable[[Any], Entry]) -> Entry | Symbol:
    """An Entry if the expression is a Gaussian rational, else a Symbol. `exact` converts sympy's numbers."""
    node = _translate(expression, limits, exact, 1)
    if isinstance(node, Entry):
        return node
    if isinstance(node, _Call) and node.name == "Add" and isinstance(node.args[0], Entry):
        return _Constant(node.args[0], _Call("Add", node.args[1:]), limits)
    return _Constant(Entry(ZERO), node, limits)


def require_binary_exponent(exponent: int, limits: Limits) -> None:
    """Refuse a number of about 2^exponent before it is written out as a rational."""
    limits.require("max_exponent", decimal_digits(abs(exponent)), "the size of the decimal exponent")


def decimal_digits(bits: int) -> int:
    return bits * 30103 // 100000


@cache
def _known_types() -> dict[type, str]:
    """Types, not names, identify an operation: anyone can define a function called "sin"."""
    import sympy

    constants = {type(getattr(sympy, name)): name for name in _CONSTANTS}
    return constants | {getattr(sympy, name): name for name in _FUNCTIONS}


def _translate(expression: Any, limits: Limits, exact: Callable[[Any], Entry], depth: int) -> _Node:
    import sympy

    limits.require("max_nesting", depth, "the depth of the expression")
    if expression.is_Rational or expression.is_Float:
        return exact(expression)
    if expression is sympy.I:
        return Entry(ZERO, _ONE.re)
    if expression.is_Symbol:
        raise InputError(f"the symbol {expression} has no value; substitute a number for it")
    name = _known_types().get(type(expression))
    if name is None or (name in ("log", "zeta") and len(expression.args) > 1):
        raise InputError(
            f"cannot enclose sympy's {type(expression).__name__}; rewrite it, or give the entry as a ball"
        )
    args = tuple(_translate(arg, limits, exact, depth + 1) for arg in expression.args)
    return _folded(name, args, limits)


def _folded(name: str, args: tuple[_Node, ...], limits: Limits) -> _Node:
    """Do the rational part of an operation exactly. A sum or product keeps it as its first argument."""
    rational = [arg for arg in args if isinstance(arg, Entry)]
    others = tuple(arg for arg in args if not isinstance(arg, Entry))
    if name in ("Add", "Mul") and rational:
        combined = reduce(_plus if name == "Add" else _times, rational)
        return _Call(name, (combined, *others)) if others else combined
    match name, args:
        case "Pow", (Entry() as base, Entry(re=power, im=0)) if power.denominator == 1 and any(base):
            return _power(base, int(power), limits)
        case "exp", (_Call("Mul", (Entry(re=0, im=angle), _Call("pi"))),):
            return _Turn(angle)
    return _Call(name, args)


def _plus(x: Entry, y: Entry) -> Entry:
    return Entry(x.re + y.re, x.im + y.im)


def _times(x: Entry, y: Entry) -> Entry:
    return Entry(x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re)


def _power(base: Entry, exponent: int, limits: Limits) -> Entry:
    bits = max(part.bit_length() for value in base for part in value.as_integer_ratio())
    limits.require("max_digits", decimal_digits(abs(exponent) * bits), "the number of digits of a power")
    if exponent < 0:
        norm = base.re**2 + base.im**2
        base = Entry(base.re / norm, -base.im / norm)
    result = _ONE
    for bit in f"{abs(exponent):b}":
        result = _times(result, result)
        if bit == "1":
            result = _times(result, base)
    return result


def _evaluate(node: _Node) -> acb:
    if isinstance(node, Entry):
        return to_acb(*node)
    if isinstance(node, _Turn):
        sine, cosine = arb.sin_cos_pi_fmpq(fmpq(*abs(node.angle).as_integer_ratio()))
        return acb(cosine, sine if node.angle > 0 else -sine)
    if node.name in _CONSTANTS:
        return _CONSTANTS[node.name]()
    return _FUNCTIONS[node.name](*map(_evaluate, node.args))


@dataclass(frozen=True)
class _Constant:
    """The Symbol for offset + rest. The offset stays out of Arb, so that 1/3 + i·√2 has the real part 1/3."""

    offset: Entry
    rest: _Node
    limits: Limits

    def __call__(self, bits: int) -> Entry:
        extra = GUARD_BITS
        while True:
            with precision(bits + extra):
                rest = _evaluate(self.rest)
                whole = rest + to_acb(*self.offset)
                tight = whole.is_finite() and whole.rel_accuracy_bits() >= bits
                if tight or extra >= CANCELLATION_BITS:
                    return self._entry(rest, bits + extra)
            extra *= 2

    def _entry(self, rest: acb, bits: int) -> Entry:
        if not rest.is_finite():
            raise InputError(
                "cannot enclose the expression: it is infinite, too large, or outside a function's domain"
            )
        re, re_radius = self._part(rest.real, bits)
        im, im_radius = self._part(rest.imag, bits)
        return Entry(re + self.offset.re, im + self.offset.im, re_radius, im_radius)

    def _part(self, ball: arb, bits: int) -> tuple[Fraction, Fraction]:
        """Midpoint and radius as rationals, which an extreme exponent would make enormous."""
        if ball.is_zero():
            return ZERO, ZERO
        mantissa, exponent = ball.abs_upper().man_exp()
        size = int(exponent) + int(mantissa).bit_length()
        if ball.contains(0):
            require_binary_exponent(max(size, 0), self.limits)
            return ZERO, midpoint(exact_arb(1, max(size, -bits - 4 * self.limits.max_exponent)))
        require_binary_exponent(size, self.limits)
        return midpoint(ball), radius(ball)

"""The changes that make a mutant. Each function yields the nodes that may replace the given one."""

import ast
from collections.abc import Iterator
from copy import copy
from typing import Any

from .scope import callee

_OPPOSITE_FUNCTIONS = [
    ("up", "down"),
    ("sqrt_up", "sqrt_down"),
    ("hypot_up", "hypot_down"),
    ("frobenius_up", "frobenius_down"),
    ("ceil", "floor"),
    ("ceil_on_grid", "floor_on_grid"),
    ("max", "min"),
    ("maximum", "minimum"),
    ("all", "any"),
    ("add", "sub"),
]
OPPOSITE = dict(_OPPOSITE_FUNCTIONS) | {b: a for a, b in _OPPOSITE_FUNCTIONS}
_OPPOSITE_ATTRIBUTE = OPPOSITE | {"low": "high", "high": "low", "adjoint": "transpose", "H": "T"}
_OTHER_STRICTNESS = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
_OTHER_SIGN = {ast.Add: ast.Sub, ast.Sub: ast.Add}

_COMBINING_FUNCTIONS = {"abs", "max", "min", "lcm", "hypot_up", "hypot_down", "_larger", "sorted", "maximum"}
"""Each argument is a term: f(a, b) becomes a, and b."""
_OPERATORS = {"abs", "add", "sub", "mul", "floordiv", "lshift", "rshift", "max"}
"""The same entry by entry: map(f, a, b) becomes a, and b."""
_MODIFYING_METHODS = {"times", "over", "widened", "plus_diagonal", "moduli_up", "transpose", "keys"}
_MODIFYING_METHODS |= {"conj", "masked", "real_where"}
"""Each applies a factor, a term or a requirement: x.f(a) becomes x."""
_ERROR_TERMS = {"FLOOR", "_U", "_LEAST_GAP", "_CANCELLATION"}
"""Named constants of a bound. Each becomes 0 in a product, and is dropped from a sum like any term."""
_CHECKED_NUMBERS = {"positive", "nonnegative", "dyadic_number", "require_at_least"}
"""Each reads a number and requires something of it: x.f(a) becomes x.number()."""


def replacements(node: ast.AST, parent: ast.AST) -> Iterator[ast.AST]:
    yield from _without_requirement(node, parent)
    yield from _without_term(node)
    yield from _without_array_term(node, parent)
    yield from _flipped(node, getattr(parent, "func", None) is node)


def _with(node: ast.AST, **fields: Any) -> ast.AST:
    changed = copy(node)
    vars(changed).update(fields)
    return changed


def _negated(node: ast.expr) -> ast.expr:
    return ast.UnaryOp(ast.USub(), node)


def _parsed(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def _each_left_out(items: list[ast.expr]) -> Iterator[list[ast.expr]]:
    return (items[:k] + items[k + 1 :] for k in range(len(items)))


def _without_requirement(node: ast.AST, parent: ast.AST) -> Iterator[ast.AST]:
    match parent:
        case ast.If(body=[*_, ast.Return() | ast.Continue() | ast.Break()]) if node is parent.test:
            yield ast.Constant(False)
    match node:
        case ast.Raise(exc=ast.Name(id="NotImplementedError")):
            pass
        case ast.Expr(value=ast.Call()) | ast.Raise():
            yield ast.Pass()
        case ast.BoolOp(values=values):
            yield from (_with(node, values=v) if v[1:] else v[0] for v in _each_left_out(values))
        case ast.Compare(left=left, ops=[_, _, *_] as ops, comparators=rights):
            links: list[ast.expr] = [
                ast.Compare(a, [op], [b]) for a, op, b in zip([left, *rights], ops, rights, strict=False)
            ]
            yield from (ast.BoolOp(ast.And(), v) if v[1:] else v[0] for v in _each_left_out(links))
        case ast.IfExp(body=body, orelse=orelse):
            yield from (body, orelse)
        case ast.Call(func=ast.Attribute(value=owner, attr=name), args=args):
            if name in _CHECKED_NUMBERS:
                yield ast.Call(ast.Attribute(owner, "number", ast.Load()), [], [])
            elif name == "choice":
                yield ast.Attribute(owner, "value", ast.Load())
            elif name in ("items", "integer") and args:
                yield _with(node, args=args[:-1])
                if args[1:]:
                    yield _with(node, args=[], keywords=[ast.keyword("most", args[1])])
        case ast.Call(func=ast.Name(id="require_within"), args=[place, *_]):
            yield ast.Call(ast.Name("read_interval", ast.Load()), [place], [])


def _without_term(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.AugAssign():
            yield ast.Pass()
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            yield operand
        case ast.BinOp(left=left, op=op, right=right):
            yield left
            if isinstance(op, ast.Sub):
                yield _negated(right)
            elif isinstance(op, ast.Div):
                yield _with(node, left=ast.Constant(1))
            elif isinstance(op, ast.Add | ast.Mult | ast.MatMult | ast.BitOr | ast.BitAnd):
                yield right
        case ast.Call(func=ast.Attribute(value=owner, attr=name)) if name in _MODIFYING_METHODS:
            yield owner
        case ast.Call(args=args) if callee(node) in _COMBINING_FUNCTIONS:
            if len(args) > 2:
                yield from (_with(node, args=rest) for rest in _each_left_out(args))
            elif len(args) == 2 or callee(node) in ("abs", "sorted"):
                yield from (arg for arg in args if not isinstance(arg, ast.Starred))
        case ast.Call(func=ast.Name(id="map" | "each"), args=[ast.Name(id=name), *args]) if (
            name in _OPERATORS
        ):
            yield from (arg for arg in args if not isinstance(arg, ast.Starred) and callee(arg) != "repeat")
        case ast.Call(func=ast.Name(id="sum"), args=[terms, *_]):
            yield ast.Call(ast.Name("max", ast.Load()), [terms], [ast.keyword("default", ast.Constant(0))])


def _without_array_term(node: ast.AST, parent: ast.AST) -> Iterator[ast.AST]:
    """The same for formulas in numpy, where a sum becomes its largest term too."""
    match node:
        case ast.Name(id=name) if name in _ERROR_TERMS and isinstance(getattr(parent, "op", 0), ast.Mult):
            yield ast.Constant(0)
        case ast.UnaryOp(op=ast.Invert(), operand=operand) | ast.Attribute(value=operand, attr="T"):
            yield operand
        case ast.Call(func=ast.Attribute(attr="where"), args=[_, *branches]):
            yield from branches
        case ast.Call(func=ast.Name(id="bound"), args=[ast.Attribute(), *terms]):
            yield from terms
        case ast.Call(func=ast.Name(id="hypot"), args=[terms, *starts]):
            yield ast.Call(_parsed("np.maximum.reduceat"), [terms, *(starts or [_parsed("[0]")])], [])
        case ast.Attribute(value=ast.Attribute(attr="add"), attr="reduceat"):
            yield _parsed("np.maximum.reduceat")
        case ast.Attribute(attr="sum"):
            yield _with(node, attr="max")


def _flipped(node: ast.AST, is_called: bool) -> Iterator[ast.AST]:
    match node:
        case ast.Name(id=name, ctx=ast.Load()) if name in OPPOSITE:
            yield _with(node, id=OPPOSITE[name])
        case ast.Attribute(attr=name, ctx=ast.Load()) if name in _OPPOSITE_ATTRIBUTE and name != "add":
            yield _with(node, attr=_OPPOSITE_ATTRIBUTE[name])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in _OTHER_SIGN:
            yield _with(node, op=_OTHER_SIGN[type(op)]())
        case ast.BinOp(left=left, op=ast.FloorDiv() | ast.RShift() as op, right=right):
            yield _negated(ast.BinOp(_negated(left), op, right))
        case ast.Name(id="floordiv" | "rshift" as name):
            yield _parsed(f"lambda a, b: -{name}(-a, b)")
        case ast.Name(id="bound") if is_called:
            yield _parsed("lambda *terms: down(bound(*terms))")
        case ast.Compare(ops=ops):
            for k, relation in enumerate(ops):
                if other := _OTHER_STRICTNESS.get(type(relation)):
                    yield _with(node, ops=[*ops[:k], other(), *ops[k + 1 :]])

"""Which parts of a function belong to a proof: all but wording, steering and what only feeds them."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase

_PROSE = re.compile(r"[A-Za-z]{2} | [A-Za-z]{2}")
_REQUIREMENT = re.compile(r"require|reject|verify")


@dataclass(frozen=True)
class Site:
    """A node, its parent, and the innermost statement that holds it."""

    node: ast.AST
    parent: ast.AST
    statement: ast.stmt


def callee(node: ast.AST) -> str:
    """The last part of the name that a call calls, or "" for any other node."""
    function = getattr(node, "func", None)
    return getattr(function, "attr", None) or getattr(function, "id", "")


def is_named(name: str, patterns: Iterable[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def is_wording(node: ast.AST) -> bool:
    """Whether this is a string of words, or is put together from one."""
    match node:
        case ast.Constant(value=str(text)):
            return bool(_PROSE.search(text))
        case ast.JoinedStr(values=parts) | ast.List(elts=parts):
            return any(map(is_wording, parts))
        case ast.BinOp(left=one, right=other) | ast.IfExp(body=one, orelse=other):
            return is_wording(one) or is_wording(other)
        case ast.Starred(value=inner) | ast.Call(func=ast.Attribute(attr="append"), args=[inner]):
            return is_wording(inner)
    return False


def proof_sites(function: ast.FunctionDef, not_proof: Iterable[str]) -> list[Site]:
    """The nodes of the body that a verdict can depend on."""
    needed = {argument.arg for argument in function.args.args}

    def is_unused(target: ast.expr) -> bool:
        if isinstance(target, ast.Tuple):
            return all(map(is_unused, target.elts))
        is_dead = isinstance(target, ast.Name) and target.id not in needed
        return is_dead or is_named(ast.unparse(target), not_proof)

    def is_idle(node: ast.AST) -> bool:
        match node:
            case ast.Call(func=name) if any(
                is_named(x, not_proof) for x in (callee(node), ast.unparse(name))
            ):
                return True
            case ast.Call(func=ast.Attribute(attr="append", value=target)) if is_unused(target):
                return not _requires(node)
            case ast.Compare() if any(is_named(getattr(x, "id", ""), not_proof) for x in ast.walk(node)):
                return True
            case ast.Expr(value=value) | ast.Return(value=ast.expr() as value):
                return is_idle(value)
            case ast.Assign(targets=targets):
                return all(map(is_unused, targets)) and not _requires(node)
            case ast.AugAssign(target=target) | ast.AnnAssign(target=target):
                return is_unused(target) and not _requires(node)
            case ast.If(test=head, body=body, orelse=rest) | ast.For(iter=head, body=body, orelse=rest):
                leaves = any(isinstance(inner, ast.Return) for inner in ast.walk(node))
                return all(map(is_idle, body + rest)) and not leaves and not _requires(head)
            case ast.With(body=body):
                return all(map(is_idle, body))
        return isinstance(node, ast.JoinedStr | ast.arguments) or is_wording(node)

    def below(parent: ast.AST, statement: ast.stmt) -> Iterator[Site]:
        skipped = [getattr(parent, field, None) for field in ("annotation", "returns")]
        match statement:
            case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
                skipped += [
                    x for t, x in zip(targets, values, strict=False) if is_unused(t) and not _requires(x)
                ]
        for node in parent.body if parent is function else ast.iter_child_nodes(parent):
            if isinstance(node, ast.JoinedStr) and not is_wording(node):
                yield from below(node, statement)
            elif node not in skipped and not is_idle(node):
                holder = node if isinstance(node, ast.stmt) else statement
                yield Site(node, parent, holder)
                yield from below(node, holder)

    # A variable is needed if a needed node reads it. Each pass but the last finds a new one.
    while True:
        sites = list(below(function, function))
        read = {s.node.id for s in sites if isinstance(s.node, ast.Name) and isinstance(s.node.ctx, ast.Load)}
        if read <= needed:
            return sites
        needed |= read


def _requires(node: ast.AST) -> bool:
    return any(_REQUIREMENT.search(callee(inner)) for inner in ast.walk(node))

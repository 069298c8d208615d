"""The mutants of a module, and how one takes the place of its function in a running process."""

import ast
import builtins
import inspect
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from copy import copy, deepcopy
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import CodeType
from typing import Any

from .operators import OPPOSITE, replacements
from .scope import Site, is_named, is_wording, proof_sites
from .targets import Target


@dataclass(frozen=True, eq=False)
class Mutant:
    path: Path
    module: str
    """Its path from the target's folder, without `.py`."""
    owner: ast.ClassDef | None
    definition: ast.FunctionDef
    site: Site
    replacement: ast.AST
    change: str
    """`old => new`. If the function has this change more than once, later ones end in #2, #3 and so on."""

    @property
    def function(self) -> str:
        return ".".join([self.module, *([self.owner.name] if self.owner else []), self.definition.name])

    @property
    def name(self) -> str:
        return f"{self.function}: {self.change}"

    @property
    def lines(self) -> range:
        statement = self.site.statement
        return range(statement.lineno, (statement.end_lineno or statement.lineno) + 1)

    def install(self) -> None:
        """Swap the function's code, which reaches every reference to it. There is no way back: fork first."""
        module = import_module(".".join(self.path.with_suffix("").parts))
        old, new = self.site.node, self.replacement
        # The module may not have imported the opposite rounding. A local variable has none.
        if isinstance(old, ast.Name) and (original := getattr(module, old.id, None)):
            for name in {node.id for node in ast.walk(new) if isinstance(node, ast.Name)} & OPPOSITE.keys():
                if not hasattr(builtins, name):
                    setattr(module, name, _opposite(original, name))
        for field, value in ast.iter_fields(self.site.parent):
            if value is old:
                setattr(self.site.parent, field, new)
            elif isinstance(value, list):
                value[:] = [new if item is old else item for item in value]

        names, found = self.function.split(".")[1:], module
        for name in names:
            found = vars(found)[name]
        for wrapper in ("fget", "func", "__func__"):  # Of a property, a cached property, a class method.
            found = getattr(found, wrapper, found)
        if clear_cache := getattr(found, "cache_clear", None):  # It holds results of the original code.
            clear_cache()
        function = inspect.unwrap(found)  # type: ignore[arg-type]

        holder: ast.stmt = self.definition
        if self.owner:
            holder = copy(self.owner)
            holder.body = [self.definition]
        if function.__closure__:  # It calls super(), and must keep its cell even if the call is deleted.
            self.definition.body += ast.parse("__class__").body
        for node in ast.walk(new):
            ast.copy_location(node, old)
        code = compile(ast.Module([holder], []), function.__code__.co_filename, "exec")
        for name in names:
            code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
        function.__code__ = code


def _opposite(original: Callable[..., Any], name: str) -> Any:
    """The function of this name beside the original. If there is none, the original is mirrored."""

    def mirrored(first: Any, *rest: Any) -> Any:
        return original(first, -rest[0]) if name in ("add", "sub") else -original(-first, *rest)

    return getattr(sys.modules.get(getattr(original, "__module__", "")), name, mirrored)


def mutants_of(target: Target) -> list[Mutant]:
    return [
        mutant
        for source in map(Path, target.sources.split())
        for path in (sorted(source.rglob("*.py")) if source.is_dir() else [source])
        if not is_named(path.name, target.not_proof)
        for owner, definition in _functions(ast.parse(path.read_text(encoding="utf-8")))
        if not any(is_named(x, target.not_proof) for x in (definition.name, f"{path.stem}.{definition.name}"))
        for mutant in _mutate(path, _module(path, source), owner, definition, target)
    ]


def _module(path: Path, source: Path) -> str:
    return path.relative_to(source).with_suffix("").as_posix() if source.is_dir() else path.stem


def _functions(module: ast.Module) -> Iterator[tuple[ast.ClassDef | None, ast.FunctionDef]]:
    for node in module.body:
        if isinstance(node, ast.FunctionDef):
            yield None, node
        elif isinstance(node, ast.ClassDef):
            yield from ((node, method) for method in node.body if isinstance(method, ast.FunctionDef))


def _mutate(
    path: Path, module: str, owner: ast.ClassDef | None, definition: ast.FunctionDef, target: Target
) -> Iterator[Mutant]:
    seen: Counter[str] = Counter()
    not_proof = [name.removeprefix(f"{module}.{definition.name}:") for name in target.not_proof]
    for site in proof_sites(definition, not_proof):
        for new in replacements(site.node, site.parent):
            before, after = spelt(site.node), spelt(new)
            if isinstance(site.node, ast.Name):
                before += f" in {spelt(site.parent).splitlines()[0]}"
            if before != after:
                seen[change := f"{before} => {after}"] += 1
                ordinal = f" #{seen[change]}" if seen[change] > 1 else ""
                yield Mutant(path, module, owner, definition, site, new, change + ordinal)


class _WithoutWording(ast.NodeTransformer):
    def visit(self, node: ast.AST) -> ast.AST:
        return ast.Constant(...) if is_wording(node) else self.generic_visit(node)


def spelt(node: ast.AST) -> str:
    """Source text that depends on neither layout nor messages."""
    text = ast.unparse(node)
    return ast.unparse(_WithoutWording().visit(deepcopy(node))) if "'" in text or '"' in text else text

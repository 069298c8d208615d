"""The project as a whole: its layers, its public names, its stored formats and its documents."""

import ast
import doctest
import re
import shlex
import shutil
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import certeig
from certeig.cli.main import main

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "certeig"
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]

# A module may import from its own place and from the lines below it. A module that is named here has a
# place of its own, apart from its package.
LAYERS = """
    __main__ __init__
    cli
    testing paper.__init__
    batch proving tracking validation.call paper.algorithms paper.averages paper.relative
    solve verify
    results
    questions paper validation
    homotopy
    solution
    engine report
    approx certificate
    certify
    readers
    arith
    limits atomic
    errors progress version checker
"""
DEPTH = {name: depth for depth, line in enumerate(LAYERS.splitlines()) for name in line.split()}
MODULES = {".".join(path.relative_to(PACKAGE).with_suffix("").parts): path for path in PACKAGE.rglob("*.py")}


def imports(path):
    """The full names of all that a module imports, inside functions and for type checking too."""
    package = path.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else []
            yield from ([*base, *module, alias.name] for alias in node.names)


def imported_modules(path):
    for top, *name in imports(path):
        if top == "certeig":
            readings = name, [*name, "__init__"], name[:-1], [*name[:-1], "__init__"]
            yield next(module for module in map(".".join, readings) if module in MODULES)


def place(module):
    return module if module in DEPTH else module.partition(".")[0]


def test_imports_point_down_the_layers():
    for module, path in MODULES.items():
        for target in map(place, imported_modules(path)):
            assert target == place(module) or DEPTH[target] > DEPTH[place(module)], (module, target)


def test_imports_form_no_cycle():
    """`static_order` raises CycleError, and names the modules."""
    graph = {module: set(imported_modules(path)) for module, path in MODULES.items()}
    order = list(TopologicalSorter(graph).static_order())
    assert order.index("engine.problem") < order.index("solution") < order.index("results.spectrum")


@pytest.mark.parametrize(
    ("name", "unloaded"),
    [
        ("certeig.cli.check", "certeig.engine certeig.solution matplotlib scipy sympy"),
        ("certeig.cli.solve", "certeig.homotopy certeig.paper certeig.validation matplotlib scipy sympy"),
        ("certeig.cli.track, certeig.cli.prove, certeig.testing, certeig.paper", "matplotlib scipy sympy"),
    ],
)
def test_start_up_is_lazy(name, unloaded):
    code = f"import sys, {name}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert not set(loaded.split()) & set(unloaded.split())


def test_the_checker_imports_only_the_standard_library_and_itself():
    for path in (PACKAGE / "checker").glob("*.py"):
        assert all(
            name[0] in sys.stdlib_module_names or name[:2] == ["certeig", "checker"] for name in imports(path)
        )


@pytest.mark.parametrize("module", [certeig, certeig.paper, certeig.testing, certeig.checker])
def test_public_names_exist_and_are_documented(module):
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    for name in module.__all__:
        assert getattr(module, name) is not None and name in manual, name


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("tests/fixtures/certificate-*")), ids=lambda path: path.name
)
def test_stored_certificates_still_check(path):
    verdict = certeig.check(path, pure=True)
    assert verdict, verdict.reason


def test_docstring_examples():
    results = doctest.testmod(sys.modules[certeig.eig.__module__])
    assert results.attempted and not results.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_in_the_manual(page, tmp_path, monkeypatch, capsys):
    """Python blocks run. In a console block, each `$ certeig` line prints the lines that follow it."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(encoding="utf-8"), {"__name__": "manual"}
    for language, block in re.findall(r"^```(python|console)\n(.*?)^```", text, re.S | re.M):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
            continue
        for command, shown in re.findall(r"^\$ certeig (.*)\n((?:[^$].*\n)*)", block, re.M):
            capsys.readouterr()
            status, printed = main(shlex.split(command)), capsys.readouterr().out
            assert status != 2 and (status == 0 or shown), command
            # Radii and bounds depend on the BLAS, and "..." stands for anything.
            wanted = re.sub(r"[-\d][\d.e+-]*(?<!\.)", "...", " ".join(shown.split()))
            assert not shown or doctest.OutputChecker().check_output(
                wanted, " ".join(printed.split()), doctest.ELLIPSIS
            )
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_are_saved_with_outputs_and_run(path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, 4)
    assert any(cell.get("outputs") for cell in notebook.cells)
    monkeypatch.setenv("CERTEIG_QUICK", "1")
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

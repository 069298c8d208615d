"""The project as a whole: its layers, its public names, its stored formats and its documents."""

import ast
import json
import re
import shlex
import shutil
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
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
    batch polynomial proving singular tracking validation.call paper.algorithms paper.averages paper.relative
    solve verify coq parametric
    selecting
    results
    questions paper validation
    families
    homotopy reductions sparse
    solution
    balls
    engine report
    approx certificate
    certify
    readers
    arith
    limits atomic importing
    guard
    floating_point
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
    for path in (PACKAGE / "checker").rglob("*.py"):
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


NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
BOUND = "<bound>"


def without_bounds(shown):
    """Radii and bounds on μ depend on the BLAS. They stand after ± or "about", or under a heading with ≤."""
    lines, column_ends = [], set()
    for line in shown.splitlines():
        cells = (BOUND if cell.end() in column_ends else cell[0] for cell in re.finditer(r"\S+", line))
        lines.append(" ".join(cells))
        if "error ≤" in line:
            column_ends = {sign.end() for sign in re.finditer("≤", line)}
        elif line.endswith("."):  # A sentence, after the table.
            lines[-1], column_ends = " ".join(line.split()), set()
    return re.sub(rf"(± |radius about |mu is about ){NUMBER}", rf"\1{BOUND}", " ".join(lines))


def agrees(shown, printed):
    """Words and integers must be equal, and decimals equal to the digits shown. "..." is anything."""
    pieces = re.split(rf"(\.\.\.|{BOUND}|(?<![\w.]){NUMBER})", without_bounds(shown))
    wildcards = {"...": ".*?", BOUND: NUMBER}
    pattern = [
        wildcards.get(piece, f"({NUMBER})") if k % 2 else re.escape(piece) for k, piece in enumerate(pieces)
    ]
    match = re.fullmatch("".join(pattern), " ".join(printed.split()))
    numbers = [piece for piece in pieces[1::2] if piece not in wildcards]
    return bool(match) and all(map(rounds_to, match.groups(), numbers))


def rounds_to(printed, shown):
    half_unit = Fraction(10) ** Decimal(shown).as_tuple().exponent / 2 if "." in shown else 0
    return abs(Fraction(printed) - Fraction(shown)) <= half_unit


@pytest.fixture
def run_examples(tmp_path, monkeypatch, capsys):
    """Python blocks run. In a console block, each `$ certeig` line prints the lines that follow it."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)

    def run(text, title):
        names = {"__name__": "manual"}
        for language, block in re.findall(r"^```(python|console)\n(.*?)^```", text, re.S | re.M):
            if language == "python":
                exec(compile(block, title, "exec"), names)
                continue
            for command, shown in re.findall(r"^\$ certeig (.*)\n((?:[^$].*\n)*)", block, re.M):
                capsys.readouterr()
                status, printed = main(shlex.split(command)), capsys.readouterr().out
                assert status != 2 and (status == 0 or shown), command
                assert not shown or agrees(shown, printed), f"{title} differs from the output:\n{printed}"

    return run


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_in_the_manual(page, run_examples):
    text = page.read_text(encoding="utf-8")
    run_examples(text, page.name)
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def changed_readme(pattern, new):
    """The first console block with one change, which keeps the columns aligned."""
    block = re.search(r"^```console\n.*?^```", PAGES[0].read_text(encoding="utf-8"), re.S | re.M)[0]
    changed = re.sub(pattern, lambda old: new.rjust(len(old[0])), block, count=1, flags=re.M)
    assert changed != block
    return changed


@pytest.mark.parametrize(
    ("pattern", "wrong"),
    [
        ("1.66666666666667", "999.123"),
        ("1.66666666666667", "1.66666666666666"),
        ("-2.00000000000000", "2.00000000000000"),
        ("4 simple", "5 simple"),
        ("×2", "×3"),
        ("5-6", "5-7"),
        ("15 digits", "16 digits"),
        (r"^  4 .*\n", ""),
    ],
)
def test_a_readme_with_a_wrong_eigenvalue_or_count_fails(pattern, wrong, run_examples):
    with pytest.raises(AssertionError, match="differs from the output"):
        run_examples(changed_readme(pattern, wrong), "README")


@pytest.mark.parametrize(
    ("pattern", "other"),
    [(r"\d\.\de-\d\d", "9.9e-99"), (r"(?<=  simple) +\S+$", "77"), ("1.66666666666667", "1.667")],
)
def test_a_readme_with_other_bounds_or_fewer_digits_passes(pattern, other, run_examples):
    run_examples(changed_readme(pattern, other), "README")


def test_the_json_in_the_manual():
    """Its centres have digits past their radii, so the discs are compared."""
    text = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    shown = json.loads(re.search(r"^```json\n(.*?)^```", text, re.S | re.M)[1])
    printed = certeig.eig([[1, 2], [3, 4]]).to_dict()
    for discs in zip(shown["eigenvalues"], printed["eigenvalues"], strict=True):
        centres, radii, _ = ([Fraction(disc.pop(key)) for disc in discs] for key in ("re", "radius", "mu"))
        assert abs(centres[0] - centres[1]) <= sum(radii) < 1e-14
    assert shown == printed


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebooks_are_saved_with_outputs_and_run(path, tmp_path, monkeypatch):
    notebook = nbformat.read(path, 4)
    assert any(cell.get("outputs") for cell in notebook.cells)
    monkeypatch.setenv("CERTEIG_QUICK", "1")
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()

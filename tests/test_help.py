"""`help` stands alone: each public name has a full docstring, whose example runs."""

import doctest
import inspect
import re

import pytest

import certeig
import certeig.checker
import certeig.paper
import certeig.testing

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (certeig, certeig.paper, certeig.testing, certeig.checker)
    for name in module.__all__
    if name != "__version__"
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, None)
    results = doctest.DocTestRunner().run(example)
    assert results.attempted and not results.failed


@pytest.mark.parametrize("name", [name for name in PUBLIC if not inspect.isclass(PUBLIC[name])])
def test_a_call_describes_each_parameter_and_points_to_no_file(name):
    text = inspect.getdoc(PUBLIC[name])
    sections = dict(re.findall(r"^(\w+)\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", text, re.S | re.M))
    headings = " ".join(re.findall(r"^\S[^:\n]*", sections["Parameters"], re.M))
    parameters = inspect.signature(PUBLIC[name]).parameters.values()
    assert set(re.findall(r"\w+", headings)) >= {p.name for p in parameters if p.kind is not p.VAR_KEYWORD}
    assert {"Returns", "Raises"} <= set(sections) and "docs/" not in text

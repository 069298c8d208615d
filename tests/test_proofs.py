import pytest
import sympy

from proofs import verify


@pytest.mark.parametrize("group", verify.GROUPS)
def test_the_facts_in_the_proofs_hold(group):
    facts = dict(group())
    assert facts
    assert [name for name, holds in facts.items() if holds is not True] == []


def test_no_group_is_left_out():
    assert set(verify.GROUPS) == {value for name, value in vars(verify).items() if name.startswith("facts_")}


def test_a_false_fact_fails_the_program(monkeypatch, capsys):
    x = sympy.Symbol("x")
    monkeypatch.setattr(verify, "GROUPS", [lambda: [("wrong", verify.vanishes((x + 1) ** 2 - x**2 - 1))]])
    assert verify.main() == 1
    assert capsys.readouterr().out == "FAILED wrong\n"

"""Answers from one factorisation or one Lyapunov form, which need no spectrum."""

from __future__ import annotations

from dataclasses import replace

from ..arith.matrix import any_symbolic
from ..balls.separation import Separator
from ..balls.signs import Count, count_by_signs
from ..certify.regions import Interval
from ..engine.problem import Problem, working_on
from . import answers
from .answers import Answer
from .catalogue import Question


def by_factoring(problem: Problem, question: Question) -> tuple[Answer, bool] | None:
    """The answer, and whether it is about the Hermitian members only. None if it needs the spectrum."""
    region = answers.POSITIVE if question.name == "inertia" else question.region
    if region is None or not problem.n:
        return None
    with working_on(problem, []):
        problem.run.tick("factoring")
        hermitian = question.hermitian or (isinstance(region, Interval) and _is_exactly_hermitian(problem))
        count = None
        if hermitian and isinstance(region, Interval):
            count = count_by_signs(problem.A, problem.B, region)
        elif question.name == "all_in" and not (hermitian or isinstance(region, Interval) or problem.B):
            count = Separator(problem).by_lyapunov(region)
    answer = from_count(question, count, problem.n)
    return None if answer is None else (answer, hermitian)


def _is_exactly_hermitian(problem: Problem) -> bool:
    return (
        problem.is_exact
        and not any_symbolic(*problem.matrices)
        and all(M.is_hermitian for M in problem.matrices)
    )


def from_count(question: Question, count: Count | None, n: int) -> Answer | None:
    if count is None:
        return None
    least, most, witness = count
    if question.name == "all_in" and question.region is not None and (least == n or most < n):
        answer = answers.all_in_answer(question.region, least == n)
    elif question.name == "all_in" or least < most:
        return None
    elif question.region is None:
        answer = answers.inertia_answer(least, n - least, 0)
    else:
        answer = answers.count_answer(question.region, least)
    return replace(answer, counts={"count": witness})

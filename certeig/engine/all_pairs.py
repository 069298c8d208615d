"""All eigenvalues: start, try for a proof, and refine the columns that it finds wanting."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..approx import lapack
from ..approx.candidate import Candidate
from ..approx.decomposition import exactly
from ..approx.grouping import components
from ..approx.inverse import NoConvergence
from ..arith.bounds import log2
from ..certify.blocks import Blocks, KnownFits
from ..certify.columns import members_of, twinned
from ..certify.discs import conclude
from ..certify.panels import measure
from ..certify.spectrum import SpectrumProof, empty_proof
from ..errors import NotCertified
from .attempt import PATIENCE, assemble, attempt
from .part import Part
from .problem import Problem, working_on
from .submatrix import Submatrix

_FIRST_DIGITS = 15
_LONG_JOB_DIGITS = 300
_LEAST_PART = 96  # Smaller diagonal blocks are solved together, since each part has a fixed cost.
_CAUTIONS = (0, 12, 24)  # Bits by which errors are overstated, at first and after each breakdown.
_BREAKDOWNS = (NoConvergence, FloatingPointError, np.linalg.LinAlgError)
_MOST_TIGHTENED = 32


def prove_spectrum(
    problem: Problem, candidates: Sequence[Candidate] | None = None, *, hint: lapack.Eigen | None = None
) -> SpectrumProof:
    """Prove the whole spectrum. Given one candidate for each eigenpair, call no eigensolver.

    A `hint` is another solver's answer, which may spare a call of LAPACK. If the work is stopped, the
    exception has the best proof so far as its `partial`.
    """
    if problem.n == 0:
        return empty_proof(problem.A, problem.B)
    proved: list[SpectrumProof] = []
    with working_on(problem, proved):
        problem.run.tick("finding a start")
        starts = [(0, hint)] * (hint is not None) + [(caution, None) for caution in _CAUTIONS]
        for caution, known in starts[: 1 if candidates else None]:
            blocks = _blocks(problem, candidates is None and known is None)
            parts = [Part(Submatrix(block, rows, problem, caution)) for block, rows in blocks]
            try:
                return _search(problem, parts, candidates, known, proved)
            except _BREAKDOWNS:
                continue
        raise _failure(problem, "precision-limit" if proved or candidates else "no-start")


def _blocks(problem: Problem, divide: bool) -> list[tuple[Problem, np.ndarray]]:
    """The diagonal blocks of the matrix after a permutation, each with its rows."""
    n, whole = problem.n, [(problem, np.arange(problem.n))]
    if not divide or problem.B is not None or n < 2 * _LEAST_PART:
        return whole
    pattern = problem.A.pattern
    if pattern[0].all() or pattern[:, 0].all():
        return whole
    bins: list[list[np.ndarray]] = []
    room = 0
    for rows in sorted(members_of(components(pattern | pattern.T)), key=len):
        if len(rows) > room:
            bins.append([])
            room = _LEAST_PART
        bins[-1].append(rows)
        room -= len(rows)
    blocks = [np.concatenate(rows) for rows in bins]
    if 10 * max(map(len, blocks)) > 9 * n:
        return whole
    parts = [(replace(problem, A=problem.A.submatrix(rows, rows)), rows) for rows in blocks]
    if sum(np.count_nonzero(block.A.pattern) for block, _ in parts) != np.count_nonzero(pattern):
        raise ValueError("the matrix is not block diagonal")  # Lemma S12 rests on that.
    return parts


def _search(
    problem: Problem,
    parts: list[Part],
    candidates: Sequence[Candidate] | None,
    hint: lapack.Eigen | None,
    proved: list[SpectrumProof],
) -> SpectrumProof:
    wanted = problem.wanted_bits
    # A long job first proves a few digits, cheaply, to have something to show if it is stopped.
    if problem.digits > _LONG_JOB_DIGITS or problem.run.seconds_left() is not None:
        wanted = min(wanted, replace(problem, digits=_FIRST_DIGITS).wanted_bits)
    for part in parts:
        part.start(wanted, candidates, hint)
    failures, states, ends = 0, set(), np.cumsum([part.matrix.n for part in parts])[:-1]
    fits: KnownFits = {}
    while True:  # Each round adds a block or lowers an error, and the policy bounds both.
        if len(parts) > 1:
            condition = max(math.ceil(log2(panel.y).max()) for part in parts for panel in part.panels)
            for part in parts:
                part.stand_beside(condition)
        outcome = attempt(problem, parts, failures, fits)
        if outcome.proof is not None:
            proved[:] = [outcome.proof if candidates else replace(outcome.proof, origins=None)]
            if not np.isfinite(outcome.goals).any():
                return proved[0]
        elif hint is not None:
            raise NoConvergence
        panels = [panel for part in parts for panel in part.panels]
        state = (
            sum(panel.full_labels.max() for panel in panels),
            math.fsum(e for p in panels for e in p.error),
        )
        if state in states and (outcome.proof is not None or failures > PATIENCE):
            if outcome.proof is not None and (outcome.has_digits or not problem.is_exact):
                return proved[0]
            raise _failure(problem, "precision-limit")
        states.add(state)
        failures = failures + 1 if outcome.proof is None else failures * (failures >= PATIENCE)
        for part, goals in zip(parts, np.split(outcome.goals, ends), strict=True):
            part.improve(goals, problem.wanted_bits)


def _failure(problem: Problem, reason: str) -> NotCertified:
    return NotCertified(
        reason,
        f"the precision allowed did not prove {problem.digits} digits of every eigenpair",
        "Insist with exact=True (--exact), raise the limits, or ask for fewer digits.",
    )


def tighten(problem: Problem, proof: SpectrumProof, blocks: list[int]) -> SpectrumProof | None:
    """The short route's proof again, with exact residuals in place of K6's bounds for a few blocks."""
    if not (proof.doubles and problem.B is None and problem.is_exact and 0 < len(blocks) <= _MOST_TIGHTENED):
        return None
    assert isinstance(proof.source, Blocks)
    part, (piece,) = Part(Submatrix(problem, np.arange(problem.n), problem)), proof.source.assembly.pieces
    (panel,) = piece.panels
    stored = twinned(np.arange(len(panel.labels)), panel.paired)
    chosen, unit = np.isin(np.arange(len(panel.labels)), stored[blocks]), panel.unit - 16
    few = panel.take(chosen)
    columns = replace(exactly(few), X=few.X.exact())
    exact = measure(part.matrix.operator(part.matrix.scale - unit), columns, few.Y, unit).from_precision
    residuals = panel.from_precision.copy()
    residuals[chosen] = np.minimum(residuals[chosen], exact)
    part.adopt(piece._replace(panels=[replace(panel, from_precision=residuals, unit=unit)]))
    again = Blocks(assemble(problem, [part]), np.arange(problem.n))
    bounds = conclude(again.evidence(np.zeros(problem.n), {})[0], again.distances)
    return replace(
        proof,
        subject=again.assembly.subject,
        bounds=bounds,
        source=again,
        facts=proof.facts.within(again.centres, bounds.reach),
    )

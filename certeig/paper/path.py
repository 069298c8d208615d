"""The loop of Path-follow, for exact matrices. Theorem P5 proves that it stays on its path."""

from contextlib import suppress
from dataclasses import dataclass

from flint import acb, acb_mat, arb

from ..approx.candidate import Candidate
from ..arith.balls import log2_above, precision, to_arb, upper
from ..arith.matrix import Matrix
from ..errors import NotCertified
from ..homotopy.legs import STAGE
from ..limits import Run
from .circle import Arc, real_ratio
from .constants import ROUNDING, START_TEST, STEP_BITS
from .derivative import Derivative, Imprecise, require
from .norms import column, norm, unit
from .step import Choice, choose, clamp, correct
from .trace import Trace, record_step

FIRST_BITS = 128
START_BITS = 2**14
"""The precondition is tried up to this precision."""
TICK_EVERY = 16


@dataclass(frozen=True)
class Node:
    """An exact point on the way, before ζ is clamped and w normalised. `s` is None at the end, s = α."""

    s: arb | None
    zeta: acb
    w: acb_mat


def follow_path(A: Matrix, A0: Matrix, pair: Candidate, run: Run, trace: bool) -> Candidate:
    """Path-follow(A, A₀, ζ₀, w₀), for n ≥ 2 and A₀ ≠ 0."""
    bits, start_mu = check_start(A0, pair, run)
    record = Trace() if trace else None
    if (ratio := real_ratio(A, A0)) is not None:
        with precision(bits + abs(log2_above(upper(start_mu)))):
            return Candidate((pair.zeta * to_arb(ratio)).mid(), pair.w, 0, record)
    node, steps = None, 0
    while bits < 4 * run.limits.max_digits:
        try:
            with precision(bits):
                arc = Arc(A0, A)
                if node is None or not steps:
                    node = Node(arb(0), pair.zeta / arc.start_norm, column(pair.w))
                while (s := node.s) is not None:
                    _require_steps_left(steps, run)
                    if steps % TICK_EVERY == 0:
                        run.tick(STAGE, float(s / arc.alpha))
                    DF = Derivative(arc.point(s), clamp(node.zeta), unit(node.w))
                    choice = choose(DF, arc.tangent(s))
                    node = _advance(arc, s, DF, choice)
                    steps += 1
                    if record is not None:
                        record_step(
                            record, s, (arc.alpha if node.s is None else node.s) - s, choice, DF, bits
                        )
                return Candidate(node.zeta, node.w.entries(), steps, record)
        except Imprecise:
            bits += bits // 2
            run.tick(STAGE)
    raise NotCertified("precision-limit", "the path needs more digits than allowed", "Raise max_digits.")


def _require_steps_left(steps: int, run: Run) -> None:
    if steps >= run.limits.max_steps:
        raise NotCertified(
            "step-limit", f"the path needs more than {steps} steps", "Raise max_steps, or use rule='sharp'."
        )


def _advance(arc: Arc, s: arb, DF: Derivative, choice: Choice) -> Node:
    length = choice.length.lower()
    if arc.alpha <= s + length:
        zeta, w = correct(arc.end, DF.zeta, DF.w, choice.r)
        zeta = clamp(zeta) * arc.end_norm
        require(choice.r * abs(zeta - zeta.mid()) < ROUNDING * arc.end_norm)
        return Node(None, zeta.mid(), w)
    s_next = (s + length * (1 - 2.0**-STEP_BITS)).lower()
    require(s_next < arc.alpha and s_next - s > length * (1 - 2.0 ** (1 - STEP_BITS)))
    return Node(s_next, *correct(arc.point(s_next), DF.zeta, DF.w, choice.r))


def check_start(A0: Matrix, pair: Candidate, run: Run, limit: arb = START_TEST) -> tuple[int, arb]:
    """Prove μβ < `limit` at an exact pair. Returns the precision that it took, and a bound on μ."""
    bits = FIRST_BITS
    while bits <= START_BITS:
        run.tick("checking the start")
        with precision(bits), suppress(Imprecise):
            matrix = A0.to_acb_mat()
            DF = Derivative(unit(matrix), pair.zeta / norm(matrix), unit(column(pair.w)))
            mu = DF.mu(1.01)
            bound = mu.upper() * DF.beta()
            if bound < limit:
                return bits, mu.upper()
            if bound > limit and mu.rel_accuracy_bits() > 4:
                break
        bits *= 2
    most = limit.mid().str(2, radius=False)
    raise NotCertified(
        "precondition",
        f"the given pair is not proved close to a simple eigenpair: μβ must be below {most}",
        "Start from a simple eigenpair, and refine it with newton.",
    )

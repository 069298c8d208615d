"""Looking ahead in long steps, so as not to begin a path that the paper's rule cannot finish.

Nothing here bears on what is proved: a forecast can only make us decline.
"""

from contextlib import suppress
from itertools import pairwise

from flint import arb

from ..arith.balls import precision
from ..arith.matrix import Matrix
from ..errors import NotCertified
from ..homotopy.legs import Walker
from ..homotopy.nodes import Node, candidates_at
from ..homotopy.segment import between
from ..homotopy.sharp import SCOUTING, Path, travel
from ..homotopy.starts import Start
from ..limits import Run
from .circle import real_ratio
from .derivative import Derivative, Imprecise
from .norms import column, norm, unit
from .step import choose

WORTH_TRYING = 10**6
"""A path that is forecast to take fewer steps is begun, even if it will run into `max_steps`."""


def require_in_reach(A: Matrix, start: Start, run: Run, only_path: bool) -> None:
    """Decline the path of one pair if it meets another eigenvalue, or would take too many steps."""
    if real_ratio(A, start.matrix) is not None:
        return
    path = travel(A, start, Walker(run, None, None, record=True, stage=SCOUTING), only_path)
    steps = arb(0)
    for here, there in pairwise(path.leg.walk.nodes):
        run.tick(SCOUTING)
        with precision(3 * here.bits + there.t.denominator.bit_length() + 128), suppress(Imprecise):
            steps += _steps_between(A, path, here, there)
    if steps > max(run.limits.max_steps, WORTH_TRYING):
        count = steps.mid().str(1, radius=False)
        detail = f"the paper's rule would take about {count} steps among close eigenvalues"
        raise NotCertified("ill-conditioned", detail, "Use rule='sharp', or eig with method='newton'.")


def _steps_between(A: Matrix, path: Path, here: Node, there: Node) -> arb:
    """The length of a long step, in units of what Choose_step gives at its start."""
    first, last = (between(path.first, A, node.t).to_acb_mat() for node in (here, there))
    B, chord = unit(first), unit(last) - unit(first)
    (pair,) = candidates_at(path.leg.segment, here)
    DF = Derivative(B, pair.zeta / norm(first), unit(column(pair.w)))
    for _ in range(2):  # Choose_step needs a closer pair than a long step does.
        zeta, w = DF.newton()
        DF = Derivative(B, zeta.mid(), unit(w.mid()))
    return (norm(chord) / choose(DF, unit(chord)).length).mid()

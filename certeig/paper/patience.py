"""When to give a path up. Nothing here bears on what is proved."""

from dataclasses import dataclass

from flint import arb

from ..errors import NotCertified
from ..limits import Limits

NEAR_END = 2.0**-6
STEPS_PER_RADIAN = 500
"""About this many steps, times μ, turn the eigenvector by a radian."""


@dataclass(frozen=True)
class Patience:
    """The limits on μ are base-2 logarithms of its growth since the start."""

    at_end: int | None
    """The limit on μ near the end of the path, or None."""
    on_the_way: int
    """The limit on μ·(α − s). More blames the path and not its end."""
    suspicious: bool
    """Whether some paths are known to end on a multiple eigenvalue."""


class Watch:
    """Sees each step of one path, and raises NotCertified when it should stop.

    Towards a double eigenvalue μ doubles every few hundred steps, so a limit on μ is soon reached. Towards
    a longer Jordan chain, or while the eigenvector turns inside a tight cluster, the steps grow as a power
    of μ. That shows as a plateau: μ is large, and takes very long to double or to halve.
    """

    def __init__(self, patience: Patience, start_mu: arb, limits: Limits) -> None:
        self._max_steps = limits.max_steps
        self._at_end = arb.pos_inf() if patience.at_end is None else start_mu * 2**patience.at_end
        self._on_the_way = start_mu * 2**patience.on_the_way
        if patience.suspicious:
            self._large, self._long = start_mu * 2**6, 2**11
        else:
            self._large, self._long = arb(limits.max_steps // STEPS_PER_RADIAN), 2**15
        self._level, self._level_since = start_mu, 0

    def see(self, steps: int, r: arb, s: arb, alpha: arb) -> None:
        if steps >= self._max_steps:
            raise NotCertified(
                "step-limit",
                f"the path needs more than {steps} steps",
                "Raise max_steps, or use rule='sharp'.",
            )
        if not r / 2 < self._level < 2 * r:
            self._level, self._level_since = r, steps
        plateau = steps - self._level_since > self._long and r > self._large
        left = (alpha - s) / alpha
        if r * (alpha - s) > self._on_the_way or (plateau and not left < NEAR_END):
            raise NotCertified(
                "stall",
                f"two eigenvalues meet, or nearly: μ passed {rough(r)} with {rough(left)} of the path to go",
                "Try another start or seed, or method='newton'.",
            )
        if plateau or (r > self._at_end and left < NEAR_END):
            raise NotCertified(
                "ill-conditioned",
                f"the path ends on an eigenvalue that is multiple or nearly so: μ passed {rough(r)}",
                "Use method='newton', which certifies multiple and clustered eigenvalues.",
            )


def rough(x: arb) -> str:
    return x.mid().str(2, radius=False)

"""What a homotopy or another solver hands to the engine."""

from dataclasses import dataclass
from typing import Any

from flint import acb


@dataclass(frozen=True)
class Candidate:
    """An unproved eigenpair of the unscaled matrix, and the record of how it was reached."""

    zeta: acb
    w: list[acb]
    steps: int = 0
    trace: Any = None
    path: Any = None
    """If set, its `claim()` gives a claim and a witness to add to the certificate."""

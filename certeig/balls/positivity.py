"""Bases on which a Hermitian form is proved positive: found in doubles, and checked there if they can be."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ..approx.forms import positive_basis, positive_basis_within, split_by_sign
from ..approx.pencil import congruence
from ..arith.dyadic import Dyadic
from ..certify.enclosed import Exactly, InFloats

Basis = np.ndarray | Dyadic
Form = Callable[[Any], Any]
"""Builds a form in the arithmetic that it is given: InFloats or Exactly."""

BREAKDOWNS = (FloatingPointError, OverflowError, np.linalg.LinAlgError)
"""Doubles do not suffice. The caller goes on to a slower proof."""

_BITS_IN_A_ROUND = 24  # The least that a round of `congruence` gains.


def whole_basis(form: Form, bits: int = 0) -> Basis | None:
    """A square basis. With `bits`, the form may have a condition of about 2^bits."""
    with suppress(*BREAKDOWNS):
        H = form(InFloats)
        if (Z := _proved(form, H, positive_basis(H.mid))) is not None:
            return Z
    if bits:
        exact = form(Exactly)
        found = congruence(exact.value, bits // _BITS_IN_A_ROUND + 2)
        if found is not None and exact.is_positive_on(found[0]):
            return found[0]
    return None


def bases_of_both_signs(above: Form, below: Form) -> tuple[Basis | None, Basis | None]:
    """A basis for each of the forms H − S and −H − S, as large as one factorisation gives."""
    with suppress(*BREAKDOWNS):
        upper = above(InFloats)
        if (Z := _proved(above, upper, positive_basis(upper.mid))) is not None:
            return Z, None
        lower = below(InFloats)
        if (Z := _proved(below, lower, positive_basis(lower.mid))) is not None:
            return None, Z
        positive, negative = split_by_sign(upper.mid - lower.mid)
        return (
            _proved(above, upper, positive_basis_within(upper.mid, positive)),
            _proved(below, lower, positive_basis_within(lower.mid, negative)),
        )
    return None, None


def dimension(basis: Basis | None) -> int:
    return 0 if basis is None else basis.shape[1]


def _proved(form: Form, H: InFloats, Z: np.ndarray | None) -> np.ndarray | None:
    return Z if Z is not None and (H.is_positive_on(Z) or form(Exactly).is_positive_on(Z)) else None

"""The claims and witnesses of docs/certificate-balls.md, from records that have the format's keys."""

from fractions import Fraction
from typing import Any

from ..arith.matrix import Matrix
from ..certify.enclosed import Numbers, exactly
from ..certify.operator import Subject
from ..certify.spectrum import SpectrumProof
from .proofs import nested_spectrum, operator_witness
from .writing import dyadic_matrix, input_matrix, number


def spelt(value: Any) -> Any:
    """The JSON for numbers, matrices and proofs, in lists, dicts and named tuples. None is left out."""
    if hasattr(value, "_asdict"):
        return spelt(value._asdict())
    if isinstance(value, dict):
        return {key: spelt(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return list(map(spelt, value))
    if isinstance(value, Matrix):
        return input_matrix(value)
    if isinstance(value, Numbers):
        return dyadic_matrix(exactly(value))
    spellings: dict[type, Any] = {
        Fraction: number,
        Subject: operator_witness,
        SpectrumProof: nested_spectrum,
    }
    return spellings[type(value)](value) if type(value) in spellings else value

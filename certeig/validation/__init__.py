"""How wrong another solver's eigenpairs are. The proofs are in proofs/validation.md."""

from .call import validate
from .pair import ValidatedPair
from .report import Validation

__all__ = ["ValidatedPair", "Validation", "validate"]

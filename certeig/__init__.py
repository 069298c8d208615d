"""Certified eigenpairs to any precision.

The names in `__all__`, and those in the `__all__` of `paper`, `testing` and `checker`, are the public
interface. Every other module is private and may change.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import CerteigError, InputError, NotCertified
from .importing import Finder
from .limits import Limits
from .version import __version__

if TYPE_CHECKING:
    from .batch import eig_many
    from .certificate.writing import Certificate
    from .parametric import family
    from .polynomial import polyeig
    from .proving import prove
    from .readers.inputs import ball, load
    from .report.validation import ValidatedPair
    from .results.comparison import SparseValidation
    from .results.eigenpair import Cluster, Eigenpair
    from .results.export import to_midrad, to_mpmath, to_rationals
    from .results.family import FamilyTheorem
    from .results.selection import Selection
    from .results.singular import SingularValues
    from .results.spectrum import Spectrum
    from .results.theorem import Theorem
    from .results.track import PartialTrack, Track
    from .results.validation import Validation
    from .selecting import eigsh
    from .singular import singular_values
    from .solve import eig, eigenpair
    from .tracking import track
    from .validation.call import validate
    from .verify import check

sys.meta_path.insert(0, Finder())

# Imported on first use, so that checking a certificate loads none of the solver.
_HOMES = {
    "Certificate": "certificate.writing",
    "Cluster": "results.eigenpair",
    "Eigenpair": "results.eigenpair",
    "FamilyTheorem": "results.family",
    "PartialTrack": "results.track",
    "Selection": "results.selection",
    "SingularValues": "results.singular",
    "SparseValidation": "results.comparison",
    "Spectrum": "results.spectrum",
    "Theorem": "results.theorem",
    "Track": "results.track",
    "ValidatedPair": "report.validation",
    "Validation": "results.validation",
    "ball": "readers.inputs",
    "check": "verify",
    "eig": "solve",
    "eig_many": "batch",
    "eigenpair": "solve",
    "eigsh": "selecting",
    "family": "parametric",
    "load": "readers.inputs",
    "polyeig": "polynomial",
    "prove": "proving",
    "singular_values": "singular",
    "to_midrad": "results.export",
    "to_mpmath": "results.export",
    "to_rationals": "results.export",
    "track": "tracking",
    "validate": "validation.call",
}

__all__ = [
    "CerteigError",
    "Certificate",
    "Cluster",
    "Eigenpair",
    "FamilyTheorem",
    "InputError",
    "Limits",
    "NotCertified",
    "PartialTrack",
    "Selection",
    "SingularValues",
    "SparseValidation",
    "Spectrum",
    "Theorem",
    "Track",
    "ValidatedPair",
    "Validation",
    "__version__",
    "ball",
    "check",
    "eig",
    "eig_many",
    "eigenpair",
    "eigsh",
    "family",
    "load",
    "polyeig",
    "prove",
    "singular_values",
    "to_midrad",
    "to_mpmath",
    "to_rationals",
    "track",
    "validate",
]


def __getattr__(name: str) -> Any:
    if name in ("paper", "testing", "checker"):
        return import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return __all__

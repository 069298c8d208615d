"""The trusted checker of certeig's certificates.

It uses only the standard library, and only integers and fractions in its bounds. Copy this folder anywhere
and run `python -m checker CERT`. Start reading at document.py; claims.py lists the claim types.
"""

from .document import Verdict, check
from .limits import Limits

__all__ = ["Limits", "Verdict", "check"]

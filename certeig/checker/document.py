"""The certificate as a whole: its header, its matrix, and each claim in turn."""

from dataclasses import dataclass, field

from .claims import kind_of
from .limits import CALL, Limits, Meter, Rejected
from .node import Node
from .product import Multiply, MultiplyComplex
from .source import Source, load

_DEFAULT_LIMITS = Limits()


@dataclass(frozen=True)
class Verdict:
    """True if the certificate is accepted. A rejection proves nothing, and has only a reason.

    Examples
    --------
    >>> from certeig import checker
    >>> verdict = checker.check(b"{}")
    >>> verdict.accepted, bool(verdict.reason)
    (False, True)
    """

    accepted: bool
    reason: str = ""
    """Where and why the certificate was rejected."""
    proved: list[str] = field(default_factory=list)
    """Sentences on what was verified."""
    n: int | None = None
    sha256: str | None = None
    """Of the canonical text of the matrix: certificates about the same matrix share it."""

    def __bool__(self) -> bool:
        return self.accepted

    def __str__(self) -> str:
        if not self.accepted:
            return f"Rejected. {self.reason}"
        return "\n".join(["Accepted.", *self.proved, f"SHA-256 of the matrix: {self.sha256}"])


def check(
    source: Source,
    *,
    limits: Limits = _DEFAULT_LIMITS,
    multiply: Multiply | None = None,
    multiply_complex: MultiplyComplex | None = None,
    expect: dict[str, object] | None = None,
) -> Verdict:
    """Verify a certificate with nothing but the standard library.

    Parameters
    ----------
    source : path, bytes or dict
        The certificate's file, its bytes, or its parsed JSON.
    limits : Limits
        Past these, the certificate is rejected.
    multiply, multiply_complex : callable, optional
        Faster products of integer matrices. They are trusted.
    expect : dict, optional
        A `matrix` section whose members must all be members of the certificate's. If it is `symbolic`,
        ``"hermitian": true`` in it is the caller's word that the symbolic matrices are Hermitian.

    Returns
    -------
    Verdict
        Bad content gives a rejection.

    Raises
    ------
    OSError
        If the file cannot be read.

    Examples
    --------
    >>> from certeig import checker, eig
    >>> checker.check(eig([[1, 2], [3, 4]]).certificate.to_dict()).accepted
    True
    """
    meter = Meter(limits, multiply, multiply_complex)
    try:
        with Node(None, "", meter).limited():
            root = Node(load(source, meter), "", meter)
            return _verify(root, None if expect is None else Node(expect, "expect", meter))
    except Rejected as rejection:
        return Verdict(False, str(rejection))
    except MemoryError:
        return Verdict(False, "certificate: there is not enough memory to check it")


def _verify(root: Node, expect: Node | None) -> Verdict:
    expected = None if expect is None else kind_of(expect).subject(expect, "hermitian")
    root["format"].choice("certeig-certificate")
    root["version"].require(
        root["version"].integer() == 1, "must be 1, the only version that this checker knows"
    )
    root.keys("format", "version", "matrix", "claims", "witnesses")
    claims = root["claims"].items()
    root["claims"].require(bool(claims), "must not be empty")
    witnesses = root["witnesses"].items(len(claims))
    kind = kind_of(root["matrix"])
    verifiers = [kind.claims[claim["type"].choice(*kind.claims)] for claim in claims]
    context = kind.subject(root["matrix"])
    if expected is not None:
        root["matrix"].require(type(expected) is type(context), "is of another kind than was expected")
        context.require_covers(expected, root["matrix"])
    proved = context.describe()
    for verify, claim, witness in zip(verifiers, claims, witnesses, strict=True):
        with claim.limited():
            root.meter.charge(16 * CALL)
            proved += verify(context, claim, witness)
    return Verdict(True, "", proved, context.n, context.digest())

"""Which parts of a certificate Coq covers. Each of the others is named, with the reason."""

from dataclasses import dataclass, field
from typing import Any

from .. import checker
from ..checker.context import Context
from ..checker.limits import Meter, Rejected
from ..checker.node import Node
from ..checker.source import Source, load
from ..errors import InputError
from . import claims, hints

# The keys that we translate. A key that the format gains later is named as not covered.
_SECTION_KEYS = {"A", "B", "symbolic"}
_MATRIX_KEYS = {"n", "re", "im", "re_radius", "im_radius", "norm"}
_DISC_KEYS = {"re", "im", "radius", "count", "vector_radius", "real", "kind", "mu"}
_CLAIM_KEYS = {
    "spectrum": {"type", "discs", "vectors"},
    "pair": {"type", "re", "im", "radius", "real", "vector", "vector_radius", "mu"},
    "statement": {"type", "name", "members", "value"},
}

_NO_SPECTRUM = (
    "Coq proves a statement only from the discs of a spectrum, and none comes before it. Calling prove on a "
    "Spectrum, as in certeig.prove(certeig.eig(A), ...), writes a certificate that has one"
)


@dataclass
class Translation:
    problem: str = ""
    claims: list[str] = field(default_factory=list)
    witnesses: list[str] = field(default_factory=list)
    """One for each item of `claims`."""
    covered: dict[int, str] = field(default_factory=dict)
    """The type of each claim of the certificate that `claims` states, by its index."""
    not_covered: list[str] = field(default_factory=list)
    """Sentences for the user. They may quote the certificate, so they never go into Coq's source."""


def translate(source: Source, limits: checker.Limits | None = None) -> Translation:
    """Read a certificate, without checking its claims. Raises InputError if it is malformed."""
    limits = limits or checker.Limits()
    meter = Meter(limits)
    try:
        with Node(None, "", meter).limited():
            return _Translator(Node(load(source, meter), "", meter)).run()
    except Rejected as rejection:
        raise InputError(f"not a well-formed certificate: {rejection}") from None
    except OSError as error:
        raise InputError(f"cannot read {source!s}: {error.strerror}") from None


def _quoted(value: object) -> str:
    return ascii(value)[:60]


def _object(node: Node) -> dict[str, Any]:
    if not isinstance(node.value, dict):
        node.reject("must be an object that repeats no key")
    return node.value


def _unknown_claim_keys(claim: Node) -> list[str]:
    kind = claim["type"].choice(*_CLAIM_KEYS)
    has_region = kind == "statement" and claim["name"].value in claims.STATEMENTS_WITH_REGION
    return _unknown_keys(claim, _CLAIM_KEYS[kind] | ({"region"} if has_region else set()))


def _unknown_keys(node: Node, known: set[str]) -> list[str]:
    return [f"the key {_quoted(key)} of {node.place}" for key in _object(node) if key not in known]


class _Translator:
    def __init__(self, root: Node) -> None:
        root["format"].choice("certeig-certificate")
        root["version"].require(root["version"].integer() == 1, "must be 1")
        root.keys("format", "version", "matrix", "claims", "witnesses")
        self.root, self.result = root, Translation()
        listed = root["claims"].items()
        root["claims"].require(bool(listed), "must not be empty")
        self.sections = list(zip(listed, root["witnesses"].items(len(listed)), strict=True))
        self.spectrum: tuple[Node, Node] | None = None
        """The last `spectrum` claim, and its witness."""
        self.is_refined = False
        """Whether a claim that we do not know has come, which may give narrower discs than that one."""

    def run(self) -> Translation:
        if obstacle := self._matrix_obstacle():
            for claim, _ in self.sections:
                self._leave_out(claim, obstacle)
            return self.result
        context = Context(self.root["matrix"])
        self.result.problem = claims.problem(context)
        if context.symbolic:
            self.result.not_covered.append(
                "that the radii enclose the symbolic entries: the theorem is about the enclosure."
            )
        for index, (claim, witness) in enumerate(self.sections):
            if obstacle := self._claim_obstacle(claim, witness):
                self._leave_out(claim, obstacle)
                self.is_refined |= claim["type"].value != "statement"
            else:
                self._add(index, context, claim, witness)
        return self.result

    def _leave_out(self, claim: Node, reason: str) -> None:
        kind = _quoted(claim["type"].value)
        name = f" {_quoted(claim['name'].value)}" if "name" in claim else ""
        self.result.not_covered.append(f"{claim.place}, the {kind} claim{name}: {reason}.")

    def _matrix_obstacle(self) -> str | None:
        section = self.root["matrix"]
        if "kind" in section:
            return f"Coq knows no matrix of the kind {_quoted(section['kind'].value)}"
        unknown = _unknown_keys(section, _SECTION_KEYS)
        for name in ("A", "B"):
            unknown += _unknown_keys(section[name], _MATRIX_KEYS) if name in section else []
        return f"Coq does not know {unknown[0]}" if unknown else None

    def _claim_obstacle(self, claim: Node, witness: Node) -> str | None:
        if claim["type"].value not in tuple(_CLAIM_KEYS):
            return "Coq has no theorem for this type"
        if claim["type"].value != "statement":
            return None
        if claim["name"].value not in claims.STATEMENTS:
            return "Coq has no theorem for this statement"
        # Any such key might narrow what the statement is about.
        if unknown := _unknown_claim_keys(claim):
            return f"Coq does not know {unknown[0]}"
        if self.spectrum is None:
            return _NO_SPECTRUM
        claim["members"].choice("all", "hermitian")
        if (_object(witness) or self.is_refined) and not self._follows_from_discs(claim, *self.spectrum):
            return (
                "Coq proves a statement only from the discs of the spectrum, and they do not decide this one"
            )
        return None

    def _follows_from_discs(self, statement: Node, spectrum: Node, witness: Node) -> bool:
        """Python's checker only chooses here what to export. Coq then proves it for all members."""
        members = "hermitian" if statement["name"].value == "inertia" else "all"
        alone = _object(statement) | {"members": members}
        document = {"claims": [spectrum.value, alone], "witnesses": [witness.value, {}]}
        return bool(checker.check(_object(self.root) | document, limits=self.root.meter.limits))

    def _add(self, index: int, context: Context, claim: Node, witness: Node) -> None:
        kind, result = claim["type"].choice(*_CLAIM_KEYS), self.result
        unknown = _unknown_claim_keys(claim)
        if kind == "spectrum":
            unknown += [key for disc in claim["discs"].items() for key in _unknown_keys(disc, _DISC_KEYS)]
            pairs = [(claims.spectrum(claim, context.n), hints.spectrum(context, claim, witness))]
            self.spectrum = claim, witness
        elif kind == "pair":
            claim.require(context.n >= 2, "needs a matrix of size 2 or more")
            pairs = [(claims.pair(claim, context.n), hints.pair(context, witness))]
        else:
            pairs = [(term, hints.STATEMENT) for term in claims.statements(claim, context.n)]
            if claim["members"].value == "hermitian" and context.B is not None:
                unknown.append(f"that B is definite, which {claim.place} also says")
        result.covered[index] = kind
        result.not_covered += [f"{part}." for part in unknown]
        for term, hint in pairs:
            result.claims.append(f"(* Claim {index:d} of the certificate. *)\n  {term}")
            result.witnesses.append(hint)

"""The kinds of `matrix` section that the checker knows, and the claim types of each.

A claim's function takes the subject, the claim and its witness. It rejects through their nodes, or returns
sentences on what it has proved.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

from . import (
    finite,
    jordan,
    norms,
    pair,
    path,
    projector,
    reduced_claims,
    refinement,
    resolvent,
    singular,
    spectrum,
    statement,
    validation,
)
from .context import Context, RectangularContext
from .family import statement as family_statement
from .family import track
from .family.context import FamilyContext
from .matrix_polynomial import PolynomialContext
from .node import Node
from .sparse import counts, groups
from .sparse import pair as sparse_pair
from .sparse.context import SparseContext


class Subject(Protocol):
    """What a certificate is about. It is made from the `matrix` section and any further keys allowed."""

    n: int

    def require_covers(self, expected: Any, place: Node) -> None: ...

    def describe(self) -> list[str]: ...

    def digest(self) -> str: ...


class Kind(NamedTuple):
    subject: Callable[..., Subject]
    claims: Mapping[str, Callable[[Any, Node, Node], list[str]]]


_OF_ANY_SHAPE = {"singular_values": singular.verify, "norm": norms.verify}

SQUARE = Kind(
    Context,
    {
        "spectrum": spectrum.verify,
        "refinement": refinement.verify,
        "resolvent": resolvent.verify,
        **_OF_ANY_SHAPE,
        "pair": pair.verify,
        "path": path.verify,
        "statement": statement.verify,
        "left": projector.verify_left,
        "projector": projector.verify_projector,
        "validation": validation.verify,
        "jordan": jordan.verify,
    },
)
"""A section without the key `kind`: a square matrix, or a pencil."""

_OF_POLYNOMIALS: dict[str, Callable[[Any, Node, Node], list[str]]] = {
    "finite": finite.verify,
    "statement": reduced_claims.verify_statement,
    "jordan": reduced_claims.verify_jordan,
    "left": reduced_claims.verify_left,
}
_OF_PENCILS = {"projector": reduced_claims.verify_projector, "validation": reduced_claims.verify_validation}

_OF_SPARSE_MATRICES: dict[str, Callable[[Any, Node, Node], list[str]]] = {
    "hermitian": counts.verify_hermitian,
    "cut": counts.verify_cut,
    "range": counts.verify_range,
    "statement": counts.verify_statement,
    "groups": groups.verify,
    "pair": sparse_pair.verify,
}

KINDS: dict[str, Kind] = {
    "sparse": Kind(SparseContext, _OF_SPARSE_MATRICES),
    "rectangular": Kind(RectangularContext, _OF_ANY_SHAPE),
    "family": Kind(
        FamilyContext,
        {
            "statement": family_statement.verify,
            "member": family_statement.verify_member,
            "track": track.verify,
        },
    ),
    "polynomial": Kind(PolynomialContext, _OF_POLYNOMIALS),
    "pencil": Kind(PolynomialContext, {**_OF_POLYNOMIALS, **_OF_PENCILS}),
}


def kind_of(section: Node) -> Kind:
    return KINDS[section["kind"].choice(*KINDS)] if "kind" in section else SQUARE

"""The claim types that the checker knows.

Each function takes the context, the claim and its witness. It rejects through their nodes, or returns
sentences on what it has proved.
"""

from collections.abc import Callable

from . import pair, path, projector, spectrum, statement, validation
from .context import Context
from .node import Node

CLAIMS: dict[str, Callable[[Context, Node, Node], list[str]]] = {
    "spectrum": spectrum.verify,
    "pair": pair.verify,
    "path": path.verify,
    "statement": statement.verify,
    "left": projector.verify_left,
    "projector": projector.verify_projector,
    "validation": validation.verify,
}

"""The `split` count: a ball with a few wide entries, taken as a family in those entries (Lemma F7)."""

from ..context import Context
from ..matrix import PARTS, InputMatrix
from ..matrix_polynomial import spelt_number
from ..node import Node
from ..regions import Region
from .context import FamilyContext
from .cover import CountRange
from .cover import count_range as count_over_family

_Table = list[list[str]]


def count_range(
    context: Context, node: Node, region: Region, hermitian: bool, for_ball: CountRange
) -> tuple[int, int]:
    places = node.keys("entries", "cover")["entries"].items()
    node["entries"].require(1 <= len(places) <= 3, "must name 1 to 3 entries")
    tables = {name: _tables(matrix) for name, matrix in context.matrices.items()}
    terms: dict[str, list[object]] = {name: [] for name in tables}
    for axis, place in enumerate(places):
        place.keys("matrix", "row", "column", "part")
        name, part = place["matrix"].choice(*tables), place["part"].choice("re", "im")
        i, j = (place[key].integer(0, context.n - 1) for key in ("row", "column"))
        radii, slope = tables[name][f"{part}_radius"], [["0"] * context.n for _ in range(context.n)]
        slope[i][j], radii[i][j] = radii[i][j], "0"
        if hermitian:
            place.require(not context.matrices[name].norm, "cannot be split in a matrix with a norm (F7)")
            slope[j][i], radii[j][i] = "-" * (part == "im") + slope[i][j], "0"
        zero = [["0"] * context.n] * context.n
        powers = [int(k == axis) for k in range(len(places))]
        terms[name].append({"powers": powers, "matrix": _spelt({"re": zero, part: slope})})
    for name, matrix in context.matrices.items():
        norm = {"norm": spelt_number(matrix.norm)}
        terms[name].append({"powers": [0] * len(places), "matrix": _spelt(tables[name]) | norm})
    domain = {"shape": "box", "ranges": [{"low": "-1", "high": "1"}] * len(places)}
    family = FamilyContext(Node({"kind": "family", "domain": domain, **terms}, node.place, node.meter))
    return count_over_family(family, node["cover"], [], region, hermitian, for_ball)


def _tables(matrix: InputMatrix) -> dict[str, _Table]:
    matrix.charge_pass(256)
    return {part: [row.split(" ") for row in matrix.rows(part)] for part in PARTS}


def _spelt(tables: dict[str, _Table]) -> dict[str, object]:
    return {"n": len(tables["re"])} | {part: list(map(" ".join, table)) for part, table in tables.items()}

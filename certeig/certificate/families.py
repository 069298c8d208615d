"""The `matrix` section of a family (docs/certificate-families.md)."""

from ..certify.family import Family, Ranges
from .writing import VERSION, Json, input_matrix, number


def spelt_ranges(ranges: Ranges) -> list[Json]:
    return [{"low": number(low), "high": number(high)} for low, high in ranges]


def family_section(family: Family) -> Json:
    extent: Json = {
        "box": {"ranges": spelt_ranges(family.ranges)},
        "polygon": {"segments": len(family.roots())},
    }
    section: Json = {"kind": "family", "domain": {"shape": family.shape} | extent.get(family.shape, {})}
    for name, terms in family.named_terms.items():
        section[name] = [{"powers": list(powers), "matrix": input_matrix(M)} for powers, M in terms.items()]
    return section | ({"symbolic": True} if family.symbolic else {})


def family_document(family: Family, claims: list[Json], witnesses: list[Json]) -> Json:
    header = {"format": "certeig-certificate", "version": VERSION}
    return header | {"matrix": family_section(family), "claims": claims, "witnesses": witnesses}

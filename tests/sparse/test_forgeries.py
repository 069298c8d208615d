"""The solver's certificates, altered in the ways that a faulty solver would get them wrong."""

import pytest

import certeig
from tests.checker.proofs.writing import edited
from tests.sparse.problems import grid

GOOD = certeig.eigsh(grid(5), 4).certificate.to_dict()
"""Its claims are `hermitian`, a `cut`, and `groups` of 1, 2 and 1 eigenvalues."""


def reason(edits):
    assert certeig.check(GOOD)
    verdict = certeig.check(edited(GOOD, edits))
    assert not verdict
    return verdict.reason


@pytest.mark.parametrize("k", range(3))
@pytest.mark.parametrize("first", [0, 1])
def test_a_skipped_eigenvalue(k, first):
    edits = {f"claims.2.groups.{k}": ..., f"witnesses.2.groups.{k}": ..., "claims.2.first": first}
    assert "no eigenvalue is missed" in reason(edits)


def test_a_doubled_vector():
    row = GOOD["claims"][2]["groups"][1]["vectors"]["re"][0]
    assert "not proved independent" in reason({"claims.2.groups.1.vectors.re.1": row})


def test_a_doubled_pair():
    edits = {f"{part}.2.groups.2": GOOD[part][2]["groups"][0] for part in ("claims", "witnesses")}
    assert "not above the group before it" in reason(edits)


@pytest.mark.parametrize("column", range(25))
def test_a_factor_with_one_sign_changed(column):
    signs = [int(word) for word in GOOD["witnesses"][1]["signs"].split()]
    signs[column] *= -1
    edits = {"witnesses.1.signs": " ".join(map(str, signs))}
    assert "as the factor's signs say" in reason(edits)
    assert "L1 gives only" in reason(edits | {"claims.1.count": signs.count(-1)})

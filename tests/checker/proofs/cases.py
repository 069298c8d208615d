"""A case is two certificates that differ a little: the checker must accept one, and reject the other.

Only the verdict counts. A rejection for some other reason would hide a missing requirement, but then the
mutant that removes the requirement survives.
"""

import sys
from functools import cache

import pytest

from certeig.checker import check
from certeig.checker.dyadic import Dyadic

from .writing import TINY, edited, spelt

MARGIN = 2.0**-24
"""Above the 2⁻³⁰ of the checker's moduli and the error of our doubles, and below every term of a bound."""

DIRECTIONS = dict.fromkeys(["up", "sqrt_up", "hypot_up", "frobenius_up"], 1)
DIRECTIONS |= {name.replace("up", "down"): -1 for name in DIRECTIONS}


def twins(good, bad):
    return cache(lambda: (spelt(good), spelt(bad)))


def spoilt(good, edits):
    return twins(good, edited(good, edits))


def least(draft, path, bound):
    """The field may be just above a bound that was worked in doubles, and not just below."""
    return twins(*(edited(draft, {path: bound + side * MARGIN * abs(bound)}) for side in (1, -1)))


def greatest(draft, path, bound):
    return twins(*(edited(draft, {path: bound + side * MARGIN * abs(bound)}) for side in (-1, 1)))


def at_least(draft, path, bound):
    """The field may equal an exact bound, and not be less."""
    return twins(edited(draft, {path: bound}), edited(draft, {path: bound - TINY}))


def at_most(draft, path, bound):
    return twins(edited(draft, {path: bound}), edited(draft, {path: bound + TINY}))


def edge(make, holds, inside, outside):
    """`make` draws a certificate from a number. Bisection finds where the hypothesis `holds` gives out."""

    @cache
    def case():
        good, bad = inside, outside
        assert holds(make(good)) and not holds(make(bad))
        while abs(bad - good) > MARGIN * abs(good) / 8:
            middle = (good + bad) / 2
            good, bad = (middle, bad) if holds(make(middle)) else (good, middle)
        step = 8 * (bad - good)
        return spelt(make(good - step)), spelt(make(bad + step))

    return case


def assert_told_apart(case):
    good, bad = case()
    assert not check(bad)
    verdict = check(good)
    assert verdict, verdict.reason


def assert_roundings_are_safe(case, *modules):
    """Make each directed rounding in these modules very coarse in turn. The rejection must stand.

    One that points the wrong way errs by 2⁻⁶⁴, which its neighbours would hide. Coarse, it errs by 2⁻¹².
    """
    bad, names, calls, coarse = case()[1], {module.__name__ for module in modules}, {}, None

    def watched(rounding, direction):
        def rounded(*arguments):
            value, caller = rounding(*arguments), sys._getframe(1)
            call = caller.f_code, caller.f_lasti
            if caller.f_globals["__name__"] in names:
                calls[call] = caller.f_lineno
            return value + direction * abs(value) / 2**12 if call == coarse else value

        return rounded

    with pytest.MonkeyPatch.context() as patch:
        for holder in (Dyadic, *modules):
            for name in DIRECTIONS.keys() & vars(holder).keys():
                patch.setattr(holder, name, watched(getattr(holder, name), DIRECTIONS[name]))
        assert not check(bad) and calls
        for coarse, line in list(calls.items()):
            assert not check(bad), (coarse, line)


def _faults(value, path, open_lists):
    if isinstance(value, dict):
        yield path + "unknown", 0
        if "exponent" not in value and "n" not in value:
            for key, inner in value.items():
                yield from _faults(inner, f"{path}{key}.", open_lists)
    elif isinstance(value, list) and value:
        if path[:-1] not in open_lists:
            yield path[:-1], [*value, value[-1]]
        for k in {0, len(value) - 1}:
            yield from _faults(value[k], f"{path}{k}.", open_lists)
    elif path.split(".")[-2] in ("format", "type", "kind", "name", "members", "shape", "side", "rule"):
        yield path[:-1], "unknown"


def assert_read_strictly(draft, *open_lists):
    """In the last claim and witness, an unknown key or word, or an item too many, is never passed over."""
    good, last = spelt(draft), len(draft["claims"]) - 1
    assert check(good)
    for section in ("claims", "witnesses"):
        for path, value in _faults(good[section][last], f"{section}.{last}.", open_lists):
            assert not check(edited(good, {path: value})), path

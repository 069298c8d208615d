import sys
from dataclasses import dataclass
from fractions import Fraction

import pytest

from certeig.arith import balls, bounds

from .by_hand import fractions


@pytest.fixture(autouse=True)
def bound_precision(precision_is_left_alone):
    with balls.precision(bounds.BOUND_BITS):
        yield


@dataclass
class Comparison:
    """Asserts that bounds are on the safe side of the theorem's, and within a relative `excess` of them."""

    excess: Fraction

    def above(self, found, by_hand):
        for x, least in zip(fractions(found), fractions(by_hand), strict=True):
            assert least <= x <= least * (1 + self.excess), float(x / least) if least else x

    def below(self, found, by_hand):
        self.above(by_hand, found)


class Slack:
    """Stands in for the slack of `up` and `down`: coarse at one call in certify/, and fine at all others."""

    def __init__(self):
        self.calls, self.coarse = {}, None

    def _size(self):
        caller = sys._getframe(3)
        if caller.f_globals is not vars(bounds):
            self.calls[caller.f_code, caller.f_lasti] = None
        return 2.0**-8 if (caller.f_code, caller.f_lasti) == self.coarse else 2.0**-36

    def __radd__(self, one):
        return one + self._size()

    def __rsub__(self, one):
        return one - self._size()


@pytest.fixture
def roundings():
    """Loop over `roundings()` to run the code as it is, with almost no slack, and with each rounding coarse.

    The second run shows a term that is missing. The later ones show a rounding that points inward, which
    the slack of its neighbours would hide.
    """
    usual = bounds._SLACK

    def each():
        yield Comparison(Fraction(1, 32))
        bounds._SLACK = slack = Slack()
        yield Comparison(Fraction(1, 2**28))
        for call in list(slack.calls):
            slack.coarse = call
            yield Comparison(Fraction(1, 4))
        bounds._SLACK = usual

    yield each
    bounds._SLACK = usual


@pytest.fixture
def spy(monkeypatch):
    """`spy(owner, name)` lists the arguments of each call, which tells what precision the code chose."""

    def watch(owner, name):
        calls, function = [], getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *arguments: calls.append(arguments) or function(*arguments))
        return calls

    return watch

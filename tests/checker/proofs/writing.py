"""Drafts of certificates, which hold numbers and arrays, and their exact spelling as JSON."""

import random
from fractions import Fraction

import numpy as np

from certeig.checker.limits import Limits, Meter
from certeig.checker.node import Node

TINY = Fraction(1, 2**150)
PARTS = {"re": "real", "im": "imag"}
INTEGER_KEYS = {"version", "count", "powers", "grid", "b_grid", "sign", "scale", "disc", "discs", "power"}
INTEGER_KEYS |= {"n", "pivots", "index", "certified", "value", "positive", "negative", "zero"}
INTEGER_KEYS |= {"weight", "of", "part", "infinite", "rows", "columns", "blocks", "exponent", "first"}
INTEGER_KEYS |= {"kept", "sum_grid"}


class Integer(int):
    """A JSON integer under a key that elsewhere holds a number."""


class Ball:
    """An input matrix. A radius is an array, or one number for all entries."""

    def __init__(self, mid, re_radius=0, im_radius=0, norm=0):
        self.mid, self.norm = np.array(mid, dtype=object), norm
        self.re_radius, self.im_radius = (np.full(self.mid.shape, r, object) for r in (re_radius, im_radius))


def number(x):
    x = Fraction(x)
    twos = (x.denominator & -x.denominator).bit_length() - 1
    odd = x.denominator >> twos
    return f"{x.numerator:x}" + (f"/{odd:x}" if odd > 1 else "") + (f"p-{twos}" if twos else "")


def parts(array):
    rows = array.tolist()
    return {key: [[Fraction(getattr(x, part)) for x in row] for row in rows] for key, part in PARTS.items()}


def spelt(draft, key=None):
    if isinstance(draft, Ball):
        tables = parts(draft.mid) | {"re_radius": draft.re_radius, "im_radius": draft.im_radius}
        rows = {
            k: [" ".join(map(number, row)) for row in v] for k, v in tables.items() if np.any(v) or k == "re"
        }
        m, n = len(draft.mid), draft.mid.shape[-1]
        return (
            {"n": n}
            | rows
            | ({"rows": m} if m != n else {})
            | ({"norm": number(draft.norm)} if draft.norm else {})
        )
    if isinstance(draft, np.ndarray):
        tables = parts(draft)
        unit = max((x.denominator for table in tables.values() for row in table for x in row), default=1)
        rows = {k: [" ".join(number(x * unit) for x in row) for row in v] for k, v in tables.items()}
        return {"exponent": 1 - unit.bit_length()} | rows
    if isinstance(draft, dict):
        return {name: spelt(value, name) for name, value in draft.items()}
    if isinstance(draft, list):
        return [spelt(item, key) for item in draft]
    if isinstance(draft, Integer):
        return int(draft)
    is_number = isinstance(draft, float | Fraction) or (type(draft) is int and key not in INTEGER_KEYS)
    return number(draft) if is_number else draft


def raw(value):
    return Node(value, "test", Meter(Limits()))


def node(draft):
    return raw(spelt(draft))


def edited(draft, edits):
    """A copy with new values at paths such as "claims.0.mu". The value `...` deletes."""
    for path, value in edits.items():
        step, _, rest = path.partition(".")
        draft, step = draft.copy(), int(step) if step.isdigit() else step
        if rest:
            draft[step] = edited(draft[step], {rest: value})
        elif value is ...:
            del draft[step]
        else:
            draft[step] = value
    return draft


def point(z):
    return {"re": z.real, "im": z.imag}


def centre(fields):
    return complex(fields["re"], fields["im"])


def column(*entries):
    return np.array([[x] for x in entries])


def row(*entries):
    return np.array([entries])


def noise(seed, size, height, width=None):
    """A complex matrix with seeded parts between −size and size."""
    rng = random.Random(seed)
    draws = np.array([rng.randint(-255, 255) / 256 for _ in range(2 * height * (width or height))])
    return size * draws.view(complex).reshape(height, -1)


def document(claim, witness, A, B=None):
    matrix = {
        name: M if isinstance(M, Ball) else Ball(M) for name, M in (("A", A), ("B", B)) if M is not None
    }
    header = {"format": "certeig-certificate", "version": 1}
    return header | {"matrix": matrix, "claims": [claim], "witnesses": [witness]}


def followed(draft, claim, witness):
    return draft | {"claims": [*draft["claims"], claim], "witnesses": [*draft["witnesses"], witness]}

"""Exact arithmetic for working out a theorem's bound, and small inputs for certify/."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb

from certeig.arith import balls
from certeig.arith.bounds import scaled
from certeig.arith.dyadic import Dyadic
from certeig.arith.matrix import Entry, Matrix
from certeig.certify.columns import NO_COUPLING, Columns
from certeig.certify.operator import Operator, Subject
from certeig.certify.panels import Panel

TWO = Fraction(2)
UNIT = -19
"""Products to within 2^UNIT are exact on multiples of 2^−20, though their bounds still pay for rounding."""


@dataclass(frozen=True)
class Gaussian:
    """A complex rational. numpy multiplies matrices of them."""

    re: Fraction
    im: Fraction

    def __add__(self, other):
        return Gaussian(self.re + other.re, self.im + other.im)

    def __sub__(self, other):
        return Gaussian(self.re - other.re, self.im - other.im)

    def __mul__(self, other):
        return Gaussian(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __abs__(self):
        return root(self.square)

    @property
    def square(self):
        return self.re**2 + self.im**2


def exact(values):
    """An array of Gaussians, from a Dyadic, a Matrix or numbers."""
    if isinstance(values, Dyadic):
        return np.array([Gaussian(*parts) for parts in values.to_fractions()]).reshape(values.shape)
    if isinstance(values, Matrix):
        return np.array([[Gaussian(*values[i, j][:2]) for j in range(values.n)] for i in range(values.n)])
    convert = np.frompyfunc(lambda z: Gaussian(Fraction(z.real), Fraction(z.imag)), 1, 1)
    return convert(np.array(values, object, ndmin=1))


def root(x):
    """The square root, less at most 2^−100 of it."""
    scale = TWO ** (102 - (x.numerator.bit_length() - x.denominator.bit_length()) // 2)
    return math.isqrt(math.floor(x * scale**2)) / scale


def norm(values):
    """Frobenius's."""
    values = np.asarray(values)
    return root(sum(z.square for z in (values if values.dtype == object else exact(values)).flat))


def column_norms(values):
    return np.array([norm(column) for column in values.T])


def defect(Y, X):
    return norm(exact(np.eye(len(Y), X.shape[1])) - exact(Y) @ exact(X))


def fractions(values):
    """A flat array of the values, or of their lower ends if they are balls."""
    flat = np.ravel(np.array(values, object))
    return np.array([balls.lower(x) if isinstance(x, arb) else Fraction(x) for x in flat], object)


def dyadic(values, exponent=0):
    return Dyadic.exactly(np.atleast_2d(values) * 1.0, exponent)


def matrix(rows):
    """From numbers and entries."""
    entries = {
        (i, j): x if isinstance(x, Entry) else Entry(Fraction(x.real), Fraction(x.imag))
        for i, row in enumerate(rows)
        for j, x in enumerate(row)
    }
    return Matrix(len(rows), entries)


def ball(centre, radius, im_radius=0):
    return Entry(Fraction(centre.real), Fraction(centre.imag), Fraction(radius), Fraction(im_radius))


def rough_inverse(values):
    """On a grid so coarse that products with it are exact, and its defect matters."""
    return np.round(np.linalg.inv(values) * 64) / 64


def operator(C, radii=0, rounding=0, spread=0, scale=0, unit=UNIT, grid=-10, exponent=0):
    """With these error terms, and all lengths times 2^exponent."""
    subject, size = Subject(matrix(C.tolist()), None, grid), balls.exact_arb(1, exponent)
    C, radii = dyadic(C, exponent), dyadic(radii + np.zeros(C.shape), exponent)
    return Operator(subject, C, scale + exponent, unit + exponent, radii, rounding * size, spread * size)


def columns(X, Y, values, labels, coupling=None, paired=None, exponent=0):
    zeros = np.zeros(len(labels), int)
    coupling = NO_COUPLING if coupling is None else dyadic(coupling, exponent)
    paired = np.array(paired or zeros, bool)
    X, Y, values = dyadic(X), dyadic(Y), dyadic(values, exponent)
    return Columns(X, Y, values, coupling, np.array(labels), paired, zeros, zeros, False)


def panel(columns, exponent=0):
    """With made-up bounds that differ in each column, for a basis that is scaled by 2^exponent."""
    k = 1.0 + np.arange(len(columns.labels))
    bounds = 1 + k / 4, 3 - k / 8, k / 2**12, (k % 2) / 2**7
    bounds = map(scaled, bounds, (exponent, -exponent, exponent, exponent))
    return Panel.of(columns, *bounds, unit=UNIT, is_real=True)

"""The benchmark bicycle of Meijaard, Papadopoulos, Ruina and Schwab is stable from 4.3 to 6 m/s.

Its lean and steer obey (λ²M + λvC + gK₀ + v²K₂)q = 0 at the speed v.
"""

from fractions import Fraction
from typing import Any

import numpy as np

import certeig

decimals = np.vectorize(Fraction, otypes=[object])

G = Fraction("9.81")
M = decimals([["80.81722", "2.31941332208709"], ["2.31941332208709", "0.29784188199686"]])
C = decimals([["0", "33.86641391492494"], ["-0.85035641456978", "1.68540397397560"]])
K0 = decimals([["-80.95", "-2.59951685249872"], ["-2.59951685249872", "-0.80329488458618"]])
K2 = decimals([["0", "76.59734589573222"], ["0", "2.65431523794604"]])

ZERO, ONE = np.zeros((2, 2), int), np.eye(2, dtype=int)
A = [
    np.block([[ZERO, ONE], [-G * K0, ZERO]]),
    np.block([[ZERO, ZERO], [ZERO, -C]]),
    np.block([[ZERO, ZERO], [-K2, ZERO]]),
]
B = np.block([[ONE, ZERO], [ZERO, M]])


def bicycle(slowest: Any, fastest: Any) -> Any:
    """The pencil for (q, λq), as a family in the speed."""
    return certeig.family(A, (slowest, fastest), B=B)


if __name__ == "__main__":
    print(certeig.prove(bicycle("4.3", 6), "hurwitz_stable"))
    print(certeig.prove(bicycle("4.2", "6.1"), "hurwitz_stable"))

"""`qap` on QAPLIB instances that played no part in choosing its settings.

They are made by Taillard's generator, which is first checked against the published tai50a.
Name the sizes to run, or get all.
"""

import sys
from statistics import fmean

import numpy as np

import cavity
from benchmarks.common import DATA, print_table
from cavity.formats.qaplib import QAPLIB
from cavity.kernels.arrays import Doubles

BEST_KNOWN = {30: 1818146, 35: 2422002, 40: 3139370, 60: 7205962, 80: 13499184}
_MODULUS = 2**31 - 1


def taillard(size: int) -> tuple[Doubles, Doubles]:
    """Two symmetric matrices of whole numbers below 100, from Park and Miller's sequence."""
    draws = [123456789 * pow(16807, 1 + k, _MODULUS) % _MODULUS for k in range(size * (size - 1))]
    rows, columns = np.triu_indices(size, 1)
    upper = np.zeros((2, size, size))
    upper[:, rows, columns] = 100 * np.reshape(draws, (2, -1)) // _MODULUS
    return upper[0] + upper[0].T, upper[1] + upper[1].T


def row(size: int) -> list[object]:
    results = (cavity.quadratic_assignment(taillard(size), seed=seed) for seed in range(3))
    gaps = [result.summary["objective"] / BEST_KNOWN[size] - 1 for result in results]
    return [f"tai{size}a", f"{fmean(gaps):.2%}", f"{max(gaps):.2%}"]


if __name__ == "__main__":
    published = QAPLIB.load(DATA / "qap/tai50a.dat")
    assert np.array_equal(taillard(50), (published.flow, published.distance))
    sizes = list(map(int, sys.argv[1:])) or list(BEST_KNOWN)
    print_table(["Instance", "Mean excess", "Worst"], map(row, sizes))

"""The column pairs that vary together most across the paired sequences."""

import numpy as np

from cavity.analyses.pair.solver.problem import Codes
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles
from cavity.kernels.jit import kernel

FEWEST_PAIRS = 20
_LISTED = 15
_MOST_COUNTS = 3e9
_COUNTS_PER_ROUND = 1e7


def strongest_couplings(a: Codes, b: Codes, weight: Doubles, monitor: Monitor) -> list[list[float]]:
    """Columns counted from 1, and their mutual information in bits less its average product.

    That correction (Dunn, Wahl and Gloor 2008) removes most of what shared ancestry adds. Row n of
    `a` is paired with row n of `b`; of very long alignments only the weightiest rows are used.
    """
    if len(a) < FEWEST_PAIRS or monitor.should_stop():
        return []
    rows = np.argsort(-weight, kind="stable")[: max(200, int(_MOST_COUNTS / a[0].size / b[0].size))]
    ours, theirs = np.ascontiguousarray(a[rows].T), np.ascontiguousarray(b[rows].T)
    step = max(1, int(_COUNTS_PER_ROUND / (len(theirs) * (len(rows) + 2000))))
    bits, weight = np.zeros((len(ours), len(theirs))), weight[rows]

    def fill(first: int) -> None:
        if not monitor.should_stop():
            bits[first : first + step] = mutual_information(
                ours[first : first + step], theirs, weight
            )

    monitor.map(fill, range(0, len(ours), step))
    if bits.mean() < 1e-9 or monitor.should_stop():
        return []
    bits -= np.outer(bits.mean(axis=1), bits.mean(axis=0)) / bits.mean()
    best = zip(*np.unravel_index(np.argsort(-bits, axis=None)[:_LISTED], bits.shape), strict=True)
    return [[int(i) + 1, int(j) + 1, round(float(bits[i, j]), 4)] for i, j in best]


@kernel
def mutual_information(ours: Codes, theirs: Codes, weight: Doubles) -> Doubles:
    """Between every two columns, here given as rows. Sequences with a gap in either are skipped."""
    bits = np.zeros((len(ours), len(theirs)))
    joint, left, right = np.empty((21, 21)), np.empty(21), np.empty(21)
    everyone = max(weight.sum(), 1e-9)
    for i in range(len(ours)):
        for j in range(len(theirs)):
            joint[:], left[:], right[:], total = 0, 0, 0, 0.0
            for n in range(len(weight)):
                joint[ours[i, n], theirs[j, n]] += weight[n]
            for x in range(1, 21):
                for y in range(1, 21):
                    left[x] += joint[x, y]
                    right[y] += joint[x, y]
                    total += joint[x, y]
            for x in range(1, 21):
                for y in range(1, 21):
                    if joint[x, y] > 0:
                        ratio = joint[x, y] * total / (left[x] * right[y])
                        bits[i, j] += joint[x, y] * np.log2(ratio) / everyone
    return bits

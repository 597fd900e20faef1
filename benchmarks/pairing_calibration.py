"""Fit the coefficients of the pairing confidence, and test the fit on cases left out of it.

The cases are simulated families with random settings, and parts of the real sets with species,
pairs, columns or single proteins removed, or strains added. Some are decoys, in which nothing
interacts. Most are small, because small inputs vary the most from one to the next.
"""

import argparse

import numpy as np
from scipy.optimize import minimize

from benchmarks.common import print_table
from benchmarks.pairing_cases import genomes, inputs, sampled, with_strains
from cavity.analyses.pair.declaration import PairSettings
from cavity.analyses.pair.generators import Families, families
from cavity.analyses.pair.inference import Task, infer
from cavity.analyses.pair.metrics import calibration_error
from cavity.analyses.pair.roster import enrol
from cavity.analyses.pair.solver.confidence import Features, probability
from cavity.core.monitor import Monitor
from cavity.formats.kinds import PAIRS
from cavity.formats.sequences.kind import ALIGNMENT

KINASES = ("hkrr-5064", "hkrr-5064", "hkrr-crowded")
OTHERS = ("modC-modB", "etfA-etfB", "hkrr-gremlin")
"""The remaining sets are kept out of the fit, to test it."""


def between(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def simulated(size, rng):
    settings = Families(
        pairs=size,
        paralogs=between(rng, 1.5, min(25, size / 4)),
        columns=int(between(rng, 30, 200)),
        divergence=between(rng, 0.05, 10),
        contacts=rng.choice([0, 0.03, 0.1, 0.25]),
        seed=int(rng.integers(10**6, 10**9)),
    )
    return families(settings)


def part_of_real(size, rng):
    whole = genomes(str(rng.choice(KINASES if rng.random() < 0.4 else OTHERS)))
    kept = rng.choice([1, 1, 1, 0.5, 0.25])
    counts = {species: max(1, rng.binomial(len(own[0]), kept)) for species, own in whole.items()}
    thinned = {s: [rows[: counts[s]] for rows in own] for s, own in whole.items()}
    few = sum(len(ours) > 2 for ours, _ in thinned.values()) < 10
    return inputs((sampled if few or rng.random() < 0.75 else with_strains)(thinned, size, rng))


def case(number):
    """A task, and each first sequence's true partner."""
    rng = np.random.default_rng(number)
    real = number % 3 > 0
    size = int(between(rng, 150, 900) if number % 7 < 2 else between(rng, 15, 150))
    files = (part_of_real if real else simulated)(size, rng)
    a, b = (ALIGNMENT.load(files[slot]) for slot in "ab")
    partner = PAIRS.load(files["truth"]).locate(a.index, b.index)[0][:, 1]
    if real and rng.random() < 0.3:
        for side in (a, b):
            side.codes[:, rng.random(side.codes.shape[1]) < 0.6] = 0
    ours, theirs = enrol({"a": a, "b": b}, Monitor(threads=1)).species
    if number % 11 == 10:  # exchange the second family between species of one size
        order = np.lexsort((ours, np.bincount(ours)[ours]))
        for size in np.unique(np.bincount(ours)):
            rows = order[np.bincount(ours)[ours[order]] == size].reshape(-1, size)
            partner[rows] = partner[rng.permuted(np.roll(rows, 1, axis=0), axis=1)]
        theirs[partner] = ours
    if number % 44 == 10:  # and remove all structure from both
        for side in (a, b):
            side.codes[:] = rng.permuted(side.codes, axis=0)
    loss = rng.uniform(0.02, 0.3)
    for side in ([], [], [], [theirs], [ours, theirs], [ours, theirs])[rng.integers(6)]:
        side[rng.random(len(side)) < loss] = -1
    whole = np.flatnonzero((ours >= 0) & (theirs[partner] >= 0))
    known = whole[rng.random(len(whole)) < rng.choice([0, 0, 0, 0.1, 0.5])]
    known = np.column_stack([known, partner[known]]).astype(np.int32)
    return Task((a.codes, b.codes), (ours, theirs), known), partner


def observed(number, method):
    task, partner = case(number)
    k = (9, 6, 9, 3, 20)[number % 5] if method == "paper" else None
    params = PairSettings(method=method, effort=("balanced", "fast")[number // 2 % 2], neighbours=k)
    with Monitor(threads=1) as monitor:
        found = infer(task, params, monitor, lambda _: None)
    unknown = ~np.isin(found.pairs.row, task.known[:, 0])
    right = partner[found.pairs.row] == found.pairs.partner
    return Features(*(column[unknown] for column in found.features)), right[unknown]


def fitted(cases):
    """Maximum likelihood, with small cases counting for more than their pairs."""
    table = Features(*map(np.concatenate, zip(*(table for table, _ in cases), strict=True)))
    right = np.concatenate([right for _, right in cases])
    weight = np.concatenate([np.full(len(r), len(r) ** -0.5) for _, r in cases])
    split = table.choice.shape[1]

    def loss(both):
        p = probability(table, both[:split], both[split:]).clip(1e-6, 1 - 1e-6)
        return -np.average(np.log(np.where(right, p, 1 - p)), weights=weight) + 1e-5 * both @ both

    start = np.zeros(split + table.orphan.shape[1])
    both = minimize(loss, start, method="BFGS", tol=1e-5).x
    return both[:split], both[split:]


def report(cases):
    for name, values in zip("uv", fitted(cases), strict=True):
        print(name, "=", tuple(values.round(2).tolist()))
    folds = [fitted([c for n, c in enumerate(cases) if n % 2 != fold]) for fold in (0, 1)]
    groups = {"Simulated": [], "Parts of the real data": [], "Decoys": []}
    for number, (table, right) in enumerate(cases):
        sure = probability(table, *folds[number % 2])
        list(groups.values())[2 if number % 11 == 10 else int(number % 3 > 0)].append((sure, right))
    rows = []
    for name, members in groups.items():
        errors = [calibration_error(*member) for member in members]
        sure, right = map(np.concatenate, zip(*members, strict=True))
        high = right[sure >= 0.9]
        share = f"{high.mean():.1%} of {len(high):,}" if len(high) else "none"
        rows.append([name, len(members), f"{np.median(errors):.3f}", f"{max(errors):.3f}", share])
    print_table(["Cases left out", "Number", "Median error", "Worst", "Right at ≥ 0.9"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=["combined", "paper"], default="combined")
    parser.add_argument("--cases", type=int, default=528)
    options = parser.parse_args()
    report([observed(number, options.method) for number in range(options.cases)])


if __name__ == "__main__":
    main()

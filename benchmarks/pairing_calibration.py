"""Fit the coefficients of the pairing confidence, and test the fit on cases left out of it.

The cases are simulated families with random settings, and parts of the kinase–regulator data with
species, pairs, columns or single proteins removed. Some are decoys, in which nothing interacts.
"""

import argparse
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from benchmarks.common import DATA, print_table
from cavity.analyses.pair.declaration import PairSettings
from cavity.analyses.pair.generators import Families, families
from cavity.analyses.pair.inference import infer
from cavity.analyses.pair.metrics import calibration_error
from cavity.analyses.pair.roster import enrol
from cavity.analyses.pair.solver.confidence import Features, features, probability
from cavity.core.monitor import Monitor
from cavity.formats.kinds import PAIRS
from cavity.formats.sequences.kind import ALIGNMENT


def simulated(rng):
    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    settings = Families(
        pairs=int(between(60, 1500)),
        paralogs=between(1.5, 25),
        columns=int(between(30, 200)),
        divergence=between(0.05, 4),
        contacts=rng.choice([0, 0.03, 0.1, 0.25]),
        seed=int(rng.integers(10**6, 10**9)),
    )
    return families(settings)


def case(number):
    """A roster and each first sequence's true partner."""
    rng = np.random.default_rng(number)
    real = number % 2 == 1
    folder = DATA / "pairing" / rng.choice(["hkrr-5064", "hkrr-5064", "hkrr-crowded"])
    files = {"a": folder / "a.fasta", "b": folder / "b.fasta", "truth": folder / "truth.tsv"}
    files = files if real else simulated(rng)
    a, b = (ALIGNMENT.load(files[slot]) for slot in "ab")
    partner = PAIRS.load(files["truth"]).locate(a.index, b.index)[0][:, 1]
    if real and rng.random() < 0.3:
        for side in (a, b):
            side.codes[:, rng.random(side.codes.shape[1]) < 0.6] = 0
    roster = enrol({"a": a, "b": b})
    ours, theirs = roster.species
    if number % 11 == 10:  # exchange the second family between species of one size
        order = np.lexsort((ours, np.bincount(ours)[ours]))
        for size in np.unique(np.bincount(ours)):
            rows = order[np.bincount(ours)[ours[order]] == size].reshape(-1, size)
            partner[rows] = partner[rng.permuted(np.roll(rows, 1, axis=0), axis=1)]
        theirs[partner] = ours
    if number % 44 == 10:  # and remove all structure from both
        for side in (a, b):
            side.codes[:] = rng.permuted(side.codes, axis=0)
    if real:
        thinning = rng.choice([1, 1, 0.5, 0.2])
        share = np.exp(rng.uniform(np.log(100), np.log(1800))) / len(ours) / thinning
        gone = (rng.random(ours.max() + 1) > share)[ours] | (rng.random(len(ours)) > thinning)
        ours[gone] = theirs[partner[gone]] = -1
    loss = rng.uniform(0.02, 0.3)
    for side in ([], [], [], [theirs], [ours, theirs], [ours, theirs])[rng.integers(6)]:
        side[rng.random(len(side)) < loss] = -1
    whole = np.flatnonzero((ours >= 0) & (theirs[partner] >= 0))
    known = whole[rng.random(len(whole)) < rng.choice([0, 0, 0, 0.1, 0.5])]
    known = np.column_stack([known, partner[known]]).astype(np.int32)
    return replace(roster, known=known), partner


def observed(number, method):
    roster, partner = case(number)
    effort = ("balanced", "balanced", "fast")[number % 3]
    k = (9, 6, 9, 3, 20)[number % 5] if method == "paper" else None
    with Monitor(threads=1) as monitor:
        params = PairSettings(method=method, effort=effort, neighbours=k)
        found = infer(roster, params, monitor, lambda _: None)
    unknown = ~np.isin(found.pairs[:, 0], roster.known[:, 0])
    table = features(found.problem, found.evidence, found.mapping)
    right = partner[found.pairs[:, 0]] == found.pairs[:, 1]
    return Features(*(column[unknown] for column in table)), right[unknown]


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
    both = minimize(loss, start, method="BFGS", tol=1e-4).x
    return both[:split], both[split:]


def report(cases):
    for name, values in zip("uv", fitted(cases), strict=True):
        print(name, "=", tuple(values.round(2).tolist()))
    folds = [fitted([c for n, c in enumerate(cases) if n // 2 % 2 != fold]) for fold in (0, 1)]
    groups = {"Simulated": [], "Parts of the real data": [], "Decoys": []}
    for number, (table, right) in enumerate(cases):
        sure = probability(table, *folds[number // 2 % 2])
        list(groups.values())[2 if number % 11 == 10 else number % 2].append((sure, right))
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
    parser.add_argument("--cases", type=int, default=176)
    options = parser.parse_args()
    report([observed(number, options.method) for number in range(options.cases)])


if __name__ == "__main__":
    main()

"""Grade the clues, and draw up each node's panel of targets.

A pair's grade is how rare so good a pair is: among all pairs, and among those of its own node.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.align.solver.likelihood.evidence import Evidence
from cavity.analyses.align.solver.likelihood.hits import graded_hits
from cavity.analyses.align.solver.likelihood.nearest import nearest
from cavity.analyses.align.solver.likelihood.views import Origin, View
from cavity.bp.batches import spans
from cavity.bp.field import BINS, Field, Panel, Vectors, band_of, bin_of, squared_distance
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Bytes, Doubles, Floats, Ints
from cavity.kernels.jit import kernel
from cavity.kernels.simd import WIDTH

STEPS = 42
"""Grades below this are unequal pairs, in the best share 2^(−grade/2). As many follow for equal
ones, and then that of a missing value."""
MISSING = 2 * STEPS
_BANDS = 32
_FEWEST_KNOWN = 10
_EVERYONE = 200  # up to this many targets, all are on every panel


@dataclass(frozen=True, eq=False)
class Survey:
    field: Field
    """With first guesses for the ratios."""
    origins: tuple[Origin, ...]
    paces: Doubles
    distinct: float
    """The share of nodes whose nearest target by attributes stands out from the next ones."""


def surveyed(
    evidence: Evidence, views: list[View], rng: np.random.Generator, monitor: Monitor
) -> Survey:
    size, targets = evidence.source.size, evidence.target.size
    sides = [(_padded(view.ours), _padded(view.theirs)) for view in views]
    length = min(24 if size < 50_000 else 6, targets)
    lists = np.zeros((len(views), size, length), np.int32)
    for at, (ours, theirs) in enumerate(sides):
        lists[at] = nearest(ours, theirs, length, rng, monitor)
    limit = np.cumsum([0, *(ours.shape[1] for ours, _ in sides)], dtype=np.int32)
    our_side, their_side = (
        np.hstack([np.zeros((count, 0), np.float32), *(side[at] for side in sides)])
        for at, count in enumerate((size, targets))
    )
    grade = np.zeros((size, len(views), _BANDS), np.uint8)
    vectors = Vectors(our_side, their_side, limit, np.zeros((len(views), BINS), np.uint8), grade)
    common = np.zeros((len(views), _BANDS))
    draws = rng.permutation(targets).astype(np.int32)
    for at, view in enumerate(views):
        vectors.band[at], common[at] = _bands(vectors, at, lists[at], draws, view.categorical)

    hits, grades, bonus = graded_hits(evidence.similarity, evidence.doubted)
    samples = targets if targets <= _EVERYONE else length
    drawn = draws[(rng.integers(targets, size=(size, 1)) + np.arange(samples)) % targets]
    chosen = np.hstack([*lists, drawn, evidence.known[:, None]])
    keys = (np.arange(size)[:, None] * targets + chosen)[chosen >= 0]
    keys = np.sort(np.concatenate([keys, hits]))
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    start = np.searchsorted(keys, np.arange(size + 1) * targets).astype(np.int32)
    panel = Panel(
        start,
        (keys % targets).astype(np.int32),
        np.zeros(len(keys), np.float32),
        np.zeros(len(keys), np.float32),
        np.zeros((len(keys), len(views) + grades.shape[1]), np.uint8),
    )
    probes = int(np.clip(1e8 / size / (4 + limit[-1] / 8), min(16, targets), targets))
    monitor.map(
        lambda span: _grade(vectors, panel, lists, common, draws, probes, samples, *span),
        spans(np.arange(size + 1), probes * (4 + limit[-1] / 8)),
    )
    found = np.searchsorted(keys, hits)
    panel.others[found], panel.bonus[found], panel.grade[found, len(views) :] = 0, bonus, grades

    rarity = np.append(np.tile(np.arange(STEPS), 2) * math.log(2) / 2, 0)
    distinct = [
        _standing_out(*sides[at], lists[at]) if view.origin == "attributes" else 0.0
        for at, view in enumerate(views)
    ]
    # A view whose nearest targets stand out starts with more weight.
    leads = [view.lead + 2 * max(x - 0.15, 0) for view, x in zip(views, distinct, strict=True)]
    leads = list(
        np.minimum(leads, _shown_leads(panel, keys, evidence.known, targets, rarity)[: len(views)])
    )
    ratios = [lead * rarity for lead in leads] + [0 * rarity] * grades.shape[1]
    origins: list[Origin] = [view.origin for view in views]
    origins += ["similarity"] * grades.shape[1]
    if evidence.listed_only:
        ratios[-1] = np.where(np.arange(MISSING + 1) > 0, 0, -1e3)
    groups = [np.full(count, -1, np.int32) for count in (size, targets)]
    if same := evidence.same:
        groups = [np.nan_to_num(side, nan=-1).astype(np.int32) for side in (same.ours, same.theirs)]
    field = Field(
        vectors,
        panel,
        np.array(ratios, np.float32).reshape(-1, MISSING + 1),
        np.array(
            [(view.origin == "surroundings") * (1 - view.lasting) for view in views]
            + [0] * grades.shape[1],
            np.float32,
        ),
        evidence.known,
        *groups,
    )
    paces = np.array([view.pace for view in views] + [1.0] * grades.shape[1])
    return Survey(field, tuple(origins), paces, max(distinct, default=0.0))


def _shown_leads(
    panel: Panel, keys: NDArray[np.int64], known: Ints, targets: int, rarity: Doubles
) -> Doubles:
    """The most that each clue can be worth, going by the known pairs.

    With the odds u^-lead, a true pair's −ln u has the mean 1 / (1 − lead).
    """
    nodes = np.flatnonzero(known >= 0)
    grades = panel.grade[np.searchsorted(keys, nodes * targets + known[nodes])]
    count = (grades != MISSING).sum(axis=0)
    total = np.where(grades != MISSING, rarity[grades] + math.log(2) / 4, 0).sum(axis=0)
    most = (total + 1) / (count + 1) * (1 + 1 / np.sqrt(count + 1))
    return np.where(count >= _FEWEST_KNOWN, (1 - 1 / most).clip(0), np.inf)


def _standing_out(ours: Floats, theirs: Floats, lists: Ints) -> float:
    """By chance, the k-th gap between the logarithms of the nearest distances is about 1/k times
    the first."""
    nodes = np.flatnonzero(lists[:, :9].min(axis=1) >= 0)[:: 1 + len(lists) // 500]
    if not len(nodes) or lists.shape[1] < 3:
        return 0.5
    apart = np.linalg.norm(ours[nodes, None] - theirs[lists[nodes, :9]], axis=2)
    gaps = np.diff(np.log(apart + 1e-6), axis=1) * np.arange(1, apart.shape[1])
    return float(np.mean(gaps[:, 0] > 4 * gaps[:, 1:].mean(axis=1)))


def _padded(vectors: Floats) -> Floats:
    return np.ascontiguousarray(np.pad(vectors, ((0, 0), (0, -vectors.shape[1] % WIDTH))))


def _bands(
    vectors: Vectors, clue: int, lists: Ints, draws: Ints, categorical: bool
) -> tuple[Bytes, Doubles]:
    """Each bin's band, and the share of all pairs that are in a band or a nearer one."""
    counts = _binned(vectors, clue, lists, draws)[:-1]
    share = np.maximum(np.cumsum(counts) / max(counts.sum(), 1e-9), 1e-12)
    depth = np.log(share) / math.log(0.1 / len(draws))
    band = np.clip((_BANDS - 2) - depth * (_BANDS - 2), 1, _BANDS - 2).astype(np.uint8)
    band = np.full_like(band, _BANDS - 2) if categorical else band
    band[0] = 0
    common = np.cumsum(np.bincount(band, counts, _BANDS)) / max(counts.sum(), 1e-9)
    return np.append(band, _BANDS - 1).astype(np.uint8), np.maximum(common, 0.05 / len(draws))


@kernel
def _binned(vectors: Vectors, clue: int, lists: Ints, draws: Ints) -> Doubles:
    """How many pairs fall in each bin, among a sample of the nodes."""
    counts, low, high = np.zeros(BINS), vectors.limit[clue], vectors.limit[clue + 1]
    probes = min(len(draws), 256)
    for i in range(0, len(lists), 1 + len(lists) // 1024):
        farthest = 0
        for a in lists[i]:
            if a >= 0:
                farthest = bin_of(squared_distance(vectors.ours, vectors.theirs, i, a, low, high))
        for nth in range(lists.shape[1] + probes):
            listed = nth < lists.shape[1]
            a = lists[i, nth] if listed else draws[(i * probes + nth) % len(draws)]
            if a >= 0:
                at = bin_of(squared_distance(vectors.ours, vectors.theirs, i, a, low, high))
                if listed == (at < farthest):
                    counts[at] += 1 if listed else len(draws) / probes
    return counts


@kernel
def _grade(
    vectors: Vectors,
    panel: Panel,
    lists: Ints,
    common: Doubles,
    draws: Ints,
    probes: int,
    samples: int,
    low: int,
    high: int,
) -> None:
    """Grade the bands and the panels of the nodes `low:high`.

    An entry stands for as many targets as one over its chance of having been put on the panel.
    """
    targets, clues = len(draws), len(common)
    listed, probed = np.zeros(_BANDS), np.zeros(_BANDS)
    missed = np.zeros((clues, _BANDS))
    for i in range(low, high):
        for clue in range(clues):
            listed[:], probed[:], farthest = 0, 0, 0
            for a in lists[clue, i]:
                if a >= 0:
                    farthest = band_of(vectors, clue, i, a)
                    listed[farthest] += 1
            for nth in range(probes):
                probed[band_of(vectors, clue, i, draws[(i * 7919 + nth) % targets])] += 1
            found = sampled = 0.0
            for band in range(_BANDS - 1):
                found, sampled = found + listed[band], sampled + probed[band]
                count = found
                if band >= farthest:
                    count = max(found, sampled * targets / probes)
                    if probes < targets:
                        guess = (sampled + 2) / (probes + 2 / common[clue, band])
                        count = max(found, guess * targets)
                inside = count - found + listed[band]
                missed[clue, band] = 1 - listed[band] / inside if listed[band] else 1
                share = max(count, 1) / targets
                if band:
                    share = math.sqrt(share * common[clue, band])
                step = min(int(-2 * math.log2(share)), STEPS - 1)
                vectors.grade[i, clue, band] = step if band else STEPS + step
            vectors.grade[i, clue, _BANDS - 1], missed[clue, _BANDS - 1] = MISSING, 1
        for entry in range(panel.start[i], panel.start[i + 1]):
            absent = 1 - samples / targets
            for clue in range(clues):
                band = band_of(vectors, clue, i, panel.column[entry])
                panel.grade[entry, clue] = vectors.grade[i, clue, band]
                absent *= missed[clue, band]
            panel.others[entry] = absent / (1 - absent)

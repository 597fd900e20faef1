"""The evidence for each match, as columns of the table."""

from typing import Any

import numpy as np

from cavity.analyses.align.metrics import Overlap
from cavity.analyses.align.task import Task
from cavity.kernels.arrays import Doubles, Ints


def grounds(task: Task, mapping: Ints, flipped: bool) -> dict[str, list[Any]]:
    """A value for each source node. With `flipped`, the source is the table's second column."""
    size, edges = len(mapping), task.source.edges
    kept = Overlap(task.source, task.target).conserved(mapping)[0]
    ours = np.bincount(edges.ravel(), minlength=size)
    theirs = np.bincount(task.target.edges.ravel(), minlength=len(task.target.names))
    columns = {
        "conserved_edges": np.bincount(edges[kept].ravel(), minlength=size).tolist(),
        "possible_edges": np.minimum(ours, theirs[mapping]).tolist(),
    }
    if len(task.scores):
        columns |= _similarities(task, mapping, flipped)
    if task.attributes:
        agreement = _agreement(task, mapping).round(3).tolist()
        columns["attribute_agreement"] = [None if np.isnan(x) else x for x in agreement]
    return columns


def _similarities(task: Task, mapping: Ints, flipped: bool) -> dict[str, list[Any]]:
    """The rank is among the scores of the node in the table's first column; ties share the best."""
    owner = task.similar[:, int(flipped)]
    chosen = np.flatnonzero(mapping[task.similar[:, 0]] == task.similar[:, 1])
    bar = np.full(owner.max() + 1, np.inf)
    bar[owner[chosen]] = task.scores[chosen]
    ranks = 1 + np.bincount(owner[task.scores > bar[owner]], minlength=len(bar))[owner[chosen]]
    nodes = task.similar[chosen, 0].tolist()
    found = {"similarity": task.scores[chosen], "similarity_rank": ranks}
    given = {name: dict(zip(nodes, own.tolist(), strict=True)) for name, own in found.items()}
    return {name: list(map(own.get, range(len(mapping)))) for name, own in given.items()}


def _agreement(task: Task, mapping: Ints) -> Doubles:
    """1 for equal attributes, and 0 for no more alike than with a node picked at random."""
    apart, usual = np.zeros(len(mapping)), np.zeros(len(mapping))
    for one in task.attributes:
        ours, theirs = one.scaled()
        partner, others = theirs[mapping], theirs[~np.isnan(theirs)]
        if one.categorical:
            shares = np.bincount(others.astype(int), minlength=int(np.nanmax(ours)) + 1) / len(
                others
            )
            here, anywhere = ours != partner, 1 - shares[np.nan_to_num(ours).astype(int)]
        else:
            here, anywhere = (
                (ours - partner) ** 2 / 2,
                ((ours - others.mean()) ** 2 + others.var()) / 2,
            )
        both = ~np.isnan(ours + partner)
        apart += np.where(both, here, 0)
        usual += np.where(both, anywhere + 1e-12, 0)
    relative = np.divide(apart, usual, np.full(len(apart), np.nan), where=usual > 0)
    return np.asarray(1 - relative.clip(0, 1))

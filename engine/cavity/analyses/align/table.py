"""The table of matches, with each one's runner-ups and interchangeable nodes."""

from typing import Any

import numpy as np

from cavity.analyses.align.setup import Setup
from cavity.analyses.align.solver.confidence import Assessed
from cavity.analyses.align.solver.twins import twin_groups
from cavity.core.graph import Graph
from cavity.core.result import Table
from cavity.kernels.arrays import Ints, to_matrix, to_rows

COLUMNS = ["a", "b", "confidence", "runner_up", "interchangeable"]
_MOST_RUNNER_UPS = 3
_LEAST_SHARE = 0.02


def match_table(
    setup: Setup, assessed: Assessed, source: Graph, target: Graph, flipped: bool
) -> tuple[Table, dict[str, Any]]:
    """The surest matches first; and, for the page, all runner-ups and the groups of twins."""
    problem, mapping = setup.problem, setup.restored(assessed.mapping)
    confidence, equals = np.ones(len(mapping)), np.ones(len(mapping), np.int64)
    runner_ups: dict[str, list[tuple[str, float]]] = {}
    twins: list[list[list[str]]] = [[], []]
    if problem.source.size:
        columns = to_rows(to_matrix(problem.bonus, problem.target.size).T.tocsr())
        groups = twin_groups(problem.source, problem.bonus), twin_groups(problem.target, columns)
        ours, theirs = (np.bincount(group)[group] for group in groups)
        equals[setup.nodes] = np.maximum(ours, theirs[assessed.mapping])
        confidence[setup.nodes] = np.minimum(assessed.confidence, 1 / equals[setup.nodes])
        twins = [_named(groups[0], setup.nodes, source), _named(groups[1], setup.places, target)]

        options = assessed.options.tocoo()
        nodes, places = setup.nodes[options.row], setup.places[options.col]
        usable = (
            (options.data >= _LEAST_SHARE)
            & (places != mapping[nodes])
            & setup.allows(nodes, places)
        )
        order = np.flatnonzero(usable)[np.argsort(-options.data[usable], kind="stable")]
        for i, a, share in zip(
            *(x[order].tolist() for x in (nodes, places, options.data)), strict=True
        ):
            name, other = (source.names[i], target.names[a])[:: -1 if flipped else 1]
            if len(own := runner_ups.setdefault(name, [])) < _MOST_RUNNER_UPS:
                own.append((other, round(share, 3)))

    rows: list[list[Any]] = []
    for name, image, sure, count in zip(
        source.names, mapping.tolist(), confidence.round(3).tolist(), equals.tolist(), strict=True
    ):
        if image >= 0:
            x, y = (name, target.names[image])[:: -1 if flipped else 1]
            rows.append([x, y, sure, runner_ups[x][0][0] if x in runner_ups else "", count - 1])
    rows.sort(key=lambda row: (-row[2], row[0]))
    details = {"runner_ups": runner_ups, "twins": twins[:: -1 if flipped else 1]}
    return Table(list(COLUMNS), rows), details


def _named(group: Ints, index: Ints, graph: Graph) -> list[list[str]]:
    """The groups of two or more, largest first."""
    members: dict[int, list[str]] = {}
    for at in np.flatnonzero((np.bincount(group)[group] > 1) & (index >= 0)):
        members.setdefault(int(group[at]), []).append(graph.names[index[at]])
    return sorted((sorted(names) for names in members.values() if names[1:]), key=len, reverse=True)

"""Nodes that only a table of attributes lists: an edge list cannot name a node without edges.

A result stores their names, so that its page can add them to the networks again.
"""

from collections import ChainMap
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Concatenate, ParamSpec, TypeVar

from cavity.core.result import Inputs, Result
from cavity.formats.identifiers import match_names

_MOST = 0.25  # of a network's nodes; a table with more describes some wider population

_Rest = ParamSpec("_Rest")
_Shown = TypeVar("_Shown")


def lone_nodes(inputs: Inputs) -> list[list[str]]:
    """For each network. There are none if one table serves for both."""
    found: list[list[str]] = [[], []]
    tables = [inputs.get(f"attributes_{side}") for side in "ab"]
    if not (tables[0] and tables[1]) or set(tables[0].nodes) == set(tables[1].nodes):
        return found
    for own, side, table in zip(found, "ab", (tables[0], tables[1]), strict=True):
        if not table.nodes:
            continue
        nodes = match_names(table.nodes, inputs[side].index, table.name)[0]
        absent = [name for name, node in zip(table.nodes, nodes, strict=True) if node < 0]
        own += sorted(absent) if len(absent) <= _MOST * len(inputs[side].names) else []
    return found


def widened(inputs: Inputs, lone: Sequence[Sequence[str]]) -> Inputs:
    """With the lone nodes after the others."""
    graphs = {}
    for side, names in zip("ab", lone, strict=False):
        if names:
            graph = inputs[side]
            labels = graph.labels and (*graph.labels, *names)
            graphs[side] = replace(graph, names=(*graph.names, *names), labels=labels, objects=None)
    return ChainMap(graphs, inputs) if graphs else inputs  # type: ignore[arg-type]


def with_lone_nodes(
    show: Callable[Concatenate[Result, Inputs, _Rest], _Shown],
) -> Callable[Concatenate[Result, Inputs, _Rest], _Shown]:
    def shown(
        result: Result, inputs: Inputs, /, *rest: _Rest.args, **named: _Rest.kwargs
    ) -> _Shown:
        return show(result, widened(inputs, result.details.get("lone", ())), *rest, **named)

    return shown

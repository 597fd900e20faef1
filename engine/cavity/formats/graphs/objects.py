"""Graphs given as Python objects."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cavity.core.errors import InputError, SettingError
from cavity.core.graph import Graph
from cavity.core.text import quoted
from cavity.formats.frames import Frame, as_frame, is_missing, is_sparse, node_objects
from cavity.formats.graphs.direction import Rows, graph_of, is_two_sided
from cavity.formats.tables import headings


@dataclass
class _Found:
    nodes: Sequence[Hashable]
    ends: Any
    weights: Any
    kinds: Sequence[Any] | None = None
    directed: bool | None = None
    """What the object says of itself."""
    heading: str = ""
    notes: list[str] = field(default_factory=list)


def convert_graph(value: Any, directed: bool = False, layer: str | None = None) -> Graph:
    """Node names become text; `objects` keeps them as they were given."""
    if isinstance(value, Graph):
        if (directed and not value.directed) or (layer and not value.layers):
            raise InputError("This graph is already read. Give directed and layer to read_graph.")
        return value
    found = _found(value, layer)
    names = [str(node) for node in found.nodes]
    if len(set(names)) < len(names):
        raise InputError("Two nodes have the same name when written as text. Rename one.")
    ends, weights = np.array(found.ends, np.int32).reshape(-1, 2), _numbers(found.weights)
    layers, codes = [], None
    if layer is not None:
        if found.kinds is None or (len(ends) and all(map(is_missing, found.kinds))):
            raise SettingError(f"The edges have no column or attribute {quoted(layer)}.", "layer")
        kinds = ["" if is_missing(kind) else str(kind) for kind in found.kinds]
        distinct, places = np.unique(kinds, return_inverse=True)
        layers, codes = distinct.tolist(), places.astype(np.int32)
    mutual = found.directed is False
    rows = Rows(ends, weights, found.directed, mutual, found.heading, layers, codes)
    graph = graph_of(names, rows, directed or None, found.notes)
    return replace(graph, objects=tuple(found.nodes))


def _found(value: Any, layer: str | None) -> _Found:
    if is_sparse(value):
        return _from_matrix(value)
    if hasattr(value, "get_edgelist"):
        nodes = value.vs["name"] if "name" in value.vs.attributes() else range(value.vcount())
        found = _with_attributes(
            nodes, value.get_edgelist(), [e.attributes() for e in value.es], layer
        )
        return replace(found, directed=value.is_directed())
    if (frame := as_frame(value)) is not None:
        return _from_frame(frame, layer)
    if hasattr(value, "adj"):
        index = {node: at for at, node in enumerate(value)}
        rows = list(value.edges(data=True))
        ends = [(index[u], index[v]) for u, v, _ in rows]
        found = _with_attributes(list(index), ends, [row[2] for row in rows], layer)
        return replace(found, directed=value.is_directed())
    if isinstance(value, np.ndarray):
        return _from_array(np.asarray(value))
    if isinstance(value, Iterable) and not isinstance(value, Mapping | bytes):
        return _from_list(list(value), layer)
    raise InputError(
        f"Cannot use {type(value).__name__} as a graph. Give a path, a NetworkX or igraph graph, "
        "a matrix, a pandas or Polars frame, or a list of edges."
    )


def _numbers(weights: Any) -> Any:
    try:
        if not isinstance(weights, np.ndarray) or weights.dtype.kind == "O":
            weights = [1 if weight is None else weight for weight in weights]
        numbers = np.array(weights, np.float64)
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if not np.isfinite(numbers).all():
        raise InputError("Every edge weight must be a finite number.")
    return numbers


def _with_attributes(
    nodes: Sequence[Hashable], ends: Any, attributes: list[Mapping[str, Any]], layer: str | None
) -> _Found:
    weights = [own.get("weight") for own in attributes]
    return _Found(nodes, ends, weights, [own.get(layer) for own in attributes] if layer else None)


def _from_matrix(value: Any, nodes: Sequence[Hashable] | None = None) -> _Found:
    from scipy import sparse

    if value.ndim != 2 or value.shape[0] != value.shape[1]:
        raise InputError(f"An adjacency matrix must be square; this one is {value.shape}.")
    matrix = sparse.coo_array(value if is_sparse(value) else _numbers(value), copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    ends = np.column_stack(matrix.coords)
    return _Found(
        nodes or range(value.shape[0]), ends, matrix.data, None, is_two_sided(ends) or None
    )


def _from_array(array: Any) -> _Found:
    """A square one of numbers is a matrix; any other has an edge in each row."""
    if array.ndim == 2 and array.shape[0] == array.shape[1] and array.dtype.kind in "biuf":
        return _from_matrix(array)
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(
            f"An array of shape {array.shape} is no graph. Give a square adjacency matrix, or a "
            "row for each edge: two nodes and perhaps a weight."
        )
    weights = array[:, 2] if array.shape[1] == 3 else np.ones(len(array))
    return _Found(*_numbered(node_objects(array[:, 0]), node_objects(array[:, 1])), weights)


def _from_list(rows: list[Any], layer: str | None) -> _Found:
    for at, row in enumerate(rows):
        if isinstance(row, str | Mapping) or not hasattr(row, "__len__"):
            raise InputError(f"Edge {at} is {quoted(str(row))}, not a pair of nodes.")
    rows = [tuple(row) if isinstance(row, set | frozenset) else row for row in rows]
    square = rows and all(not isinstance(row, tuple) and len(row) == len(rows) for row in rows)
    if square and (len(rows) > 3 or not any(row[at] for at, row in enumerate(rows))):
        array = np.array(rows, object)
        if all(isinstance(cell, int | float | np.number | np.bool_) for cell in array.flat):
            return _from_matrix(array.astype(np.float64))
    for at, row in enumerate(rows):
        if len(row) not in (2, 3):
            raise InputError(
                f"Edge {at} has {len(row)} parts. Give two nodes and perhaps a weight."
            )
    thirds = [row[2] if len(row) == 3 else None for row in rows]
    attributes = [own if isinstance(own, Mapping) else {"weight": own} for own in thirds]
    nodes, ends = _numbered([row[0] for row in rows], [row[1] for row in rows])
    return _with_attributes(nodes, ends, attributes, layer)


def _from_frame(frame: Frame, layer: str | None) -> _Found:
    if (matrix := frame.matrix()) and matrix[2].shape[0] == matrix[2].shape[1]:
        rows, labels, numbers = matrix
        place = {str(label): at for at, label in enumerate(labels)}
        if rows is not None and {str(row) for row in rows} == place.keys():
            return _from_matrix(numbers[:, [place[str(row)] for row in rows]], rows)
        if rows is None and frame.unnamed:
            return _from_array(numbers)
        if rows is None and len(labels) > 3 and not headings.paired(frame.headings):
            return _from_matrix(numbers, labels)
    if len(frame.columns) < 2:
        raise InputError("A frame of edges needs two columns of nodes.")
    titles = frame.headings
    kinds = headings.find(titles, layer) if layer else None
    weight = headings.weight_heading(titles)
    others = [at for at in range(len(titles)) if at not in (kinds, weight)]
    paired = [] if frame.unnamed else headings.paired(titles) or headings.paired(titles, wider=True)
    first, second = next(iter(paired), others[:2] if others[1:] else (0, 1))
    rest = [at for at in range(len(titles)) if at not in (first, second, kinds)]
    if weight not in rest:
        lone = len(rest) == 1 and frame.numeric[rest[0]] and headings.may_be_weight(titles[rest[0]])
        lone = lone and not headings.is_identifier(titles[rest[0]])
        weight = rest[0] if lone else None
    notes = [f"Names: columns {quoted(titles[first])} and {quoted(titles[second])}."]
    if weight is not None:
        notes.append(f"Weights: column {quoted(titles[weight])}.")
    return _Found(
        *_numbered(node_objects(frame.columns[first]), node_objects(frame.columns[second])),
        np.ones(len(frame)) if weight is None else frame.columns[weight],
        None if kinds is None else frame.columns[kinds].tolist(),
        heading=titles[first],
        notes=notes,
    )


def _numbered(first: list[Any], second: list[Any]) -> tuple[list[Hashable], list[int]]:
    """The nodes in order of appearance, and the edges' ends as indices into them."""
    index: dict[Hashable, int] = {}
    cells = (cell for ends in zip(first, second, strict=True) for cell in ends)
    try:
        ends = [index.setdefault(cell, len(index)) for cell in cells]
    except TypeError:
        raise InputError("A node must be hashable, such as a number, text or a tuple.") from None
    for at in (at for node, at in index.items() if is_missing(node)):
        raise InputError(f"Edge {ends.index(at) // 2} lacks a node. Fill it in or drop the row.")
    return list(index), ends

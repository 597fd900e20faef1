"""The public functions."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from cavity.core.errors import InputError
from cavity.core.graph import Graph
from cavity.core.monitor import Progress
from cavity.core.result import Result
from cavity.formats.graphs.reading import GraphOptions, read_graph_source
from cavity.formats.source import Source
from cavity.registry import ANALYSES, KINDS


def align(
    a: Any,
    b: Any,
    *,
    similarity: Any = None,
    known: Any = None,
    truth: Any = None,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Match the nodes of two graphs one to one, conserving as much edge weight as possible.

    `a` and `b` are paths, NetworkX or igraph graphs, or SciPy sparse matrices, of any sizes.
    `similarity` is a path or a list of (name, name, score). `known` and `truth` are paths,
    dictionaries or lists of pairs; `truth` only scores the answer. `settings` are the
    flags of `cavity align` with underscores, such as `effort`, `time_limit`, `seed` and `threads`.
    `progress` is called after each round. Once `cancelled` returns true, the best map so far is
    returned; it may be called from any thread.

    >>> import networkx as nx
    >>> align(nx.path_graph(3), nx.cycle_graph(5)).summary["conserved_edges"]
    2
    """
    inputs = {"a": a, "b": b, "similarity": similarity, "known": known, "truth": truth}
    return _call("align", inputs, settings, progress, cancelled)


def pair(
    a: Any,
    b: Any,
    *,
    known: Any = None,
    truth: Any = None,
    species_table: Any = None,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Find, in each species, which member of one family interacts with which of the other.

    `a` and `b` are alignments: paths, dictionaries or lists of (header, sequence), or Biopython
    records. `known` pairs are kept and guide the rest; `truth` only scores the answer;
    `species_table` gives species where headers do not. Each is a path, a dictionary or a list of
    pairs. `settings` are the flags of `cavity pair` with underscores, such as `method`,
    `effort`, `seed` and `threads`. `progress` is called after each round. Once `cancelled`
    returns true, the pairing so far is returned; it may be called from any thread.

    >>> kinases = {"envZ|E_coli": "LMAGVSHDL", "phoR|B_subtilis": "FVANVSHEL"}
    >>> regulators = {"phoP|B_subtilis": "KILVVDDEE", "ompR|E_coli": "KILVVDDDM"}
    >>> pair(kinases, regulators).mapping["envZ|E_coli"]
    'ompR|E_coli'
    """
    inputs = {"a": a, "b": b, "known": known, "truth": truth, "species_table": species_table}
    return _call("pair", inputs, settings, progress, cancelled)


def clique(
    graph: Any,
    *,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Find the largest set of nodes that are all joined to each other, and try to prove it.

    `graph` is a path, a NetworkX or igraph graph, or a SciPy sparse matrix. `settings` are the
    flags of `cavity clique` with underscores: `size=K` stops at K nodes, and with `dense=True`
    gives the K nodes with the most edge weight among them. `progress` and `cancelled` are as
    for `align`.

    >>> import networkx as nx
    >>> result = clique(nx.lollipop_graph(4, 3))
    >>> result.table.column("node"), result.summary["proven"]
    (['0', '1', '2', '3'], True)
    """
    return _call("clique", {"graph": graph}, settings, progress, cancelled)


def find(
    pattern: Any,
    graph: Any,
    *,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Find a copy of a small pattern in a graph or, failing that, the nearest thing to one.

    Both are paths, NetworkX or igraph graphs, or SciPy sparse matrices; `pattern` may also be a
    name such as "cycle:5". `settings` are the flags of `cavity find` with underscores, such as
    `induced=True`. `progress` and `cancelled` are as for `align`.

    >>> import networkx as nx
    >>> summary = find("cycle:4", nx.petersen_graph()).summary
    >>> summary["found"], summary["proven"], len(summary["missing_edges"])
    (False, True, 1)
    """
    return _call("find", {"pattern": pattern, "graph": graph}, settings, progress, cancelled)


def count(
    pattern: Any,
    graph: Any,
    *,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Count the unlabelled copies of a pattern: exactly if that is cheap, otherwise by sampling.

    Arguments are as for `find`. `shuffles=100` adds a motif test against that many random graphs
    with the same degrees.

    >>> import networkx as nx
    >>> count("cycle:5", nx.petersen_graph()).summary["count"]
    12
    """
    return _call("count", {"pattern": pattern, "graph": graph}, settings, progress, cancelled)


def quadratic_assignment(
    instance: Any,
    *,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
    **settings: Any,
) -> Result:
    """Find a permutation π with a low Σ F[i, j] · D[π(i), π(j)], or with `maximise` a high one.

    `instance` is the path of a QAPLIB file, or the pair (F, D). The table numbers items and
    places from 1, as QAPLIB does. The other arguments are as for `align`.
    """
    return _call("qap", {"instance": instance}, settings, progress, cancelled)


def read_graph(path: str | os.PathLike[str], **options: Any) -> Graph:
    """Read a network file of any supported format, overriding what the reader would decide.

    `options` are the reading flags with underscores: `columns`, `header`, `weight`, `sheet`,
    `min_weight`, `ignore_weights`, `separator`, `decimal`, `encoding`, `layout` and `node_names`.
    Every analysis takes the result in place of a path. Its `names` are the nodes, `edges` an
    (n, 2) array of indices into them, `weights` their weights, and `notes` the decisions taken.
    A file or an option that cannot be used raises `InputError`.
    """
    checked = GraphOptions.checked(options)
    return read_graph_source(Source.from_path(path), checked)


def _call(
    name: str,
    inputs: Mapping[str, Any],
    settings: Mapping[str, Any],
    progress: Callable[[Progress], None] | None,
    cancelled: Callable[[], bool] | None,
) -> Result:
    """Run an analysis on paths, names or Python objects. Inputs of None are left out."""
    analysis = ANALYSES[name]
    params = analysis.params.checked(settings)
    loaded = {}
    for slot in analysis.slots:
        if (value := inputs.get(slot.name)) is not None:
            named = slot.named(value) if slot.named and isinstance(value, str) else None
            loaded[slot.name] = KINDS[slot.kind].load(named or value)
        elif slot.required:
            raise InputError(f"{name} needs the input {slot.name!r}.")
    return analysis.run(loaded, params, progress=progress, cancelled=cancelled)

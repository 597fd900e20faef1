"""The public functions. A test keeps their parameters in step with the declarations."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any, Literal, ParamSpec, Protocol, TypeAlias, TypeVar

from numpy.typing import ArrayLike

from cavity.analyses.common.loading import load_inputs
from cavity.analyses.common.page.notebook import Notebook
from cavity.core.errors import SettingError
from cavity.core.graph import Graph
from cavity.core.monitor import Progress
from cavity.core.result import Result
from cavity.formats.graphs.reading import GraphOptions, read_graph_source
from cavity.formats.source import Source
from cavity.registry import ANALYSES, KINDS


class _Igraph(Protocol):
    def get_edgelist(self) -> Any: ...


Path: TypeAlias = str | os.PathLike[str]
GraphLike: TypeAlias = Path | Graph | _Igraph | ArrayLike | Iterable[Any]
"""A path, a NetworkX or igraph graph, a dense or sparse matrix, a frame, or a list of edges."""
TableLike: TypeAlias = Path | Mapping[Any, Any] | ArrayLike | Iterable[Any]
"""A path, a dictionary, an array, a pandas or Polars frame, or a list of rows."""

_Parameters = ParamSpec("_Parameters")
_Returned = TypeVar("_Returned")


def _public(function: Callable[_Parameters, _Returned]) -> Callable[_Parameters, _Returned]:
    """Makes an unknown keyword an `InputError` that lists the known ones."""
    known = inspect.signature(function).parameters

    @wraps(function)
    def checked(*args: _Parameters.args, **kwargs: _Parameters.kwargs) -> _Returned:
        for name in kwargs.keys() - known.keys():
            reason = f"there is no such setting; choose from {', '.join(known)}"
            raise SettingError(f"Cannot use {name!r}: {reason}.", name)
        return function(*args, **kwargs)

    return checked


@_public
def align(
    a: GraphLike,
    b: GraphLike,
    *,
    similarity: TableLike | None = None,
    attributes_a: TableLike | None = None,
    attributes_b: TableLike | None = None,
    known: TableLike | None = None,
    truth: TableLike | None = None,
    sequences_a: TableLike | None = None,
    sequences_b: TableLike | None = None,
    annotations_a: TableLike | None = None,
    annotations_b: TableLike | None = None,
    names_a: TableLike | None = None,
    names_b: TableLike | None = None,
    ontology: Path | None = None,
    directed: bool = False,
    layer: str | None = None,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    objective: Literal["likelihood", "edges"] | None = None,
    same: str | None = None,
    similarity_weight: float | None = None,
    listed_only: bool = False,
    known_strength: float | None = None,
    shuffles: int = 0,
    method: Literal["cavity", "bp", "isorank"] = "cavity",
    beta: float | None = None,
    alpha: float | None = None,
    damping: float | None = None,
    sweeps: int | None = None,
    prior: float | None = None,
    formulation: Literal["availability", "pairwise"] = "availability",
    decimation: bool = False,
    chemical_potential: float | None = None,
    search: Literal["auto", "diamond", "mmseqs", "embedded"] = "auto",
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Match the nodes of two networks one to one.

    The networks may have any sizes. A `similarity` array has a row for each node of `a` and a
    column for each node of `b`, in their order.

    Parameters
    ----------
    a
        First network. An edge list, or a file from STRING, BioGRID, Cytoscape…
    b
        Second network. The network to compare it with; larger or smaller.
    similarity
        Scores between nodes of the two networks, such as BLAST hits.
    attributes_a, attributes_b
        Numbers or text for each node: a table, a dictionary, or an array in the nodes' order.
    known
        Matches that you are sure of.
    truth
        The right answer, if you have it. It only scores the result.
    sequences_a, sequences_b
        Protein FASTA, or a dictionary of sequences, from which similarities are computed.
    annotations_a, annotations_b
        GO or other terms. They judge and explain the alignment, and never steer it.
    names_a, names_b
        Gene names to show, such as STRING's protein.info.
    ontology
        The terms' OBO file, which gives their names and how they are related.
    directed
        Whether each edge leads from its first node to its second.
    layer
        The column or edge attribute that holds each edge's kind.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    objective
        likelihood finds the true partners; edges conserves the most edges. If left out it is
        likelihood, unless a setting is given that only edges has.
    same
        Match only nodes that are equal in this attribute, such as a cell type.
    similarity_weight
        How much similarity counts against conserved edges: 0 is edges alone, 1 similarity alone.
        If left out, its worth is learned.
    listed_only
        Match only pairs that the similarity table lists.
    known_strength
        Favour each known pair as much as this many edges. If left out, known pairs are fixed.
    shuffles
        Test against chance: align this many degree-preserving shuffles too. 19 can show p = 0.05.
    method
        cavity races and refines BP runs; bp is one plain run, as in the paper; isorank is a
        baseline.
    beta
        Inverse temperature β: how much each conserved edge counts.
    alpha
        Reinforcement α, just under 1: the nearer, the slower beliefs harden.
    damping
        The share of its old value that a request keeps.
    sweeps
        Sweeps over all nodes in each run.
    prior
        How strongly nodes prefer partners with similar surroundings.
    formulation
        How BP keeps the map one to one. Pairwise exclusion suits a small first network only.
    decimation
        Fix the surest nodes step by step, instead of reinforcing beliefs.
    chemical_potential
        The reward p for each distinct partner, which makes BP's one-to-one rule soft.
    search
        What compares sequences. auto takes DIAMOND or MMseqs2 if the machine has one, or else the
        embedded search.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.

    Examples
    --------
    >>> align([(0, 1), (1, 2)], [("x", "y"), ("y", "z")]).matches[1]
    'y'
    """
    return _call("align", locals())


@_public
def align_many(
    a: GraphLike,
    b: GraphLike,
    c: GraphLike,
    d: GraphLike | None = None,
    e: GraphLike | None = None,
    f: GraphLike | None = None,
    g: GraphLike | None = None,
    h: GraphLike | None = None,
    *,
    similarity: TableLike | None = None,
    truth: TableLike | None = None,
    directed: bool = False,
    layer: str | None = None,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Gather the nodes of three to eight networks into groups, with at most one node of each.

    The table has a row for each member: `group`, `network` (the argument's letter), `node` and
    `confidence`.

    Parameters
    ----------
    a, b, c, d, e, f, g, h
        The networks.
    similarity
        One table of scores for all pairs of networks, such as all-against-all BLAST hits.
    truth
        Each node and its group, if you have them. They only score the result.
    directed
        Whether each edge leads from its first node to its second.
    layer
        The column or edge attribute that holds each edge's kind.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.

    Examples
    --------
    >>> paths = [[(f"{x}1", f"{x}2"), (f"{x}2", f"{x}3")] for x in "xyz"]
    >>> align_many(*paths).table.column("node")[:3]
    ['x2', 'y2', 'z2']
    """
    return _call("align-many", locals())


@_public
def mirror(
    graph: GraphLike,
    sides: TableLike,
    *,
    attributes: TableLike | None = None,
    known: TableLike | None = None,
    truth: TableLike | None = None,
    directed: bool = False,
    layer: str | None = None,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    same: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Match the nodes on one side of a network with those on the other.

    The table's column `a` is from the side whose label sorts first.

    Parameters
    ----------
    graph
        Both sides, with the edges between them.
    sides
        Each node and one of two labels, such as left. A node without one lies on the midline.
    attributes
        Numbers or text for each node: a table, a dictionary, or an array in the nodes' order.
    known
        Matches that you are sure of.
    truth
        The right answer, if you have it. It only scores the result.
    directed
        Whether each edge leads from its first node to its second.
    layer
        The column or edge attribute that holds each edge's kind.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    same
        Match only nodes that are equal in this attribute, such as a cell type.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.

    Examples
    --------
    >>> edges = [("a", "b"), ("A", "B"), ("b", "c"), ("B", "C"), ("a", "C"), ("A", "c")]
    >>> sides = {node: "right" if node.isupper() else "left" for node in "abcABC"}
    >>> mirror(edges, sides, directed=True).matches["b"]
    'B'
    """
    return _call("mirror", locals())


@_public
def pair(
    a: TableLike,
    b: TableLike,
    c: TableLike | None = None,
    d: TableLike | None = None,
    e: TableLike | None = None,
    f: TableLike | None = None,
    g: TableLike | None = None,
    h: TableLike | None = None,
    *,
    known: TableLike | None = None,
    truth: TableLike | None = None,
    species_table: TableLike | None = None,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    method: Literal["combined", "paper"] = "combined",
    neighbours: int | None = None,
    hold_out: float = 0.25,
    queries: str | None = None,
    copies: str | None = None,
    uniprot: bool = False,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Find, in each species, which member of one family interacts with which of the other.

    An alignment is a path, a dictionary or list of (header, sequence), or Biopython records.

    Parameters
    ----------
    a
        First family. An alignment of one family, from many species.
    b
        Second family. An alignment of its partners' family.
    c
        Third family. An alignment of a further chain of the complex.
    d
        Fourth family. An alignment of a further chain of the complex.
    e
        Fifth family. An alignment of a further chain of the complex.
    f
        Sixth family. An alignment of a further chain of the complex.
    g
        Seventh family. An alignment of a further chain of the complex.
    h
        Eighth family. An alignment of a further chain of the complex.
    known
        Pairs you are sure of. They are kept, and guide the rest.
    truth
        The right answer, if you have it. It only scores the result.
    species_table
        A sequence's name and its species on each line, if the headers do not say; or UniProt's ID
        mapping, or an MMseqs2 mapping.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    method
        'combined' adds coevolution to the comparison of neighbours. 'paper' is the less accurate
        method of Bradde et al., as published.
    neighbours
        How many similar sequences each is linked to (k). Chosen from the data if left out, or 9 for
        the paper's method.
    hold_out
        With known pairs but no true pairs, the share of them to hide in an extra run that estimates
        the accuracy. 0 skips that run.
    queries
        The sequences that structure predictors should fold: a name from each family, with commas
        between. The first of each file if left out.
    copies
        The copies of each chain in the complex to fold, as in 2,1.
    uniprot
        Look up the species of bare accessions, such as ColabFold's, at UniProt. This sends the
        accessions there, and takes some minutes.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.

    Examples
    --------
    >>> kinases = {"envZ|E_coli": "LMAGVSHDL", "phoR|B_subtilis": "FVANVSHEL"}
    >>> regulators = {"phoP|B_subtilis": "KILVVDDEE", "ompR|E_coli": "KILVVDDDM"}
    >>> pair(kinases, regulators).mapping["envZ|E_coli"]
    'ompR|E_coli'
    """
    return _call("pair", locals())


@_public
def clique(
    graph: GraphLike,
    *,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    method: Literal["full", "bp"] = "full",
    fixing: Literal["reinforcement", "decimation"] = "reinforcement",
    size: int | None = None,
    all: bool = False,
    heaviest: bool = False,
    dense: bool = False,
    beta: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Find the largest set of nodes that are all joined to each other, and try to prove it.

    Parameters
    ----------
    graph
        Network. The network to search.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    method
        full: belief propagation, then local and exact search. bp: belief propagation alone, to
        study the method.
    fixing
        How beliefs become one answer: by feeding them back, or by fixing the surest node in turn.
    size
        Look for this many nodes; the most possible if left out. When listing all cliques, the
        fewest nodes.
    all
        List every maximal clique: one to which no node can be added.
    heaviest
        Find the clique with the most edge weight.
    dense
        Allow missing edges: find the group of the given size with the most edge weight inside.
    beta
        The inverse temperature of a dense search, for weights scaled to a root mean square of 1.
        Giving it allows missing edges; chosen from the network if left out.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.

    Examples
    --------
    >>> import networkx as nx
    >>> result = clique(nx.lollipop_graph(4, 3))
    >>> result.table.column("node"), result.summary["proven"]
    (['0', '1', '2', '3'], True)
    """
    return _call("clique", locals())


@_public
def find(
    pattern: GraphLike,
    graph: GraphLike,
    *,
    attributes_a: TableLike | None = None,
    attributes_b: TableLike | None = None,
    directed: bool = False,
    layer: str | None = None,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    method: Literal["full", "bp"] = "full",
    fixing: Literal["reinforcement", "decimation"] = "reinforcement",
    induced: bool = False,
    beta: float | None = None,
    same: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Find a copy of a small pattern in a graph or, failing that, the nearest thing to one.

    Parameters
    ----------
    pattern
        Pattern. A small network, or a name: clique:4, cycle:5, path:4, star:6, wheel:5 or, in a
        directed network, feed-forward-loop or bi-fan.
    graph
        Network. The network to search.
    attributes_a
        Nodes of the pattern, each with the label that its image must have.
    attributes_b
        Nodes of the network, each with its label.
    directed
        Whether each edge leads from its first node to its second.
    layer
        The column or edge attribute that holds each edge's kind.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    method
        full: belief propagation, then local and exact search. bp: belief propagation alone, to
        study the method.
    fixing
        How beliefs become one answer: by feeding them back, or by fixing the surest node in turn.
    induced
        Also require that nodes not joined in the pattern are not joined in the network.
    beta
        The inverse temperature of belief propagation. If left out it is infinite, and becomes
        finite once no exact copy can exist.
    same
        The attribute in which a node and its image must agree, if the tables have several.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.

    Examples
    --------
    >>> import networkx as nx
    >>> summary = find("cycle:4", nx.petersen_graph()).summary
    >>> summary["found"], summary["proven"], len(summary["missing_edges"])
    (False, True, 1)
    """
    return _call("find", locals())


@_public
def count(
    pattern: GraphLike,
    graph: GraphLike,
    *,
    attributes_a: TableLike | None = None,
    attributes_b: TableLike | None = None,
    directed: bool = False,
    layer: str | None = None,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    induced: bool = False,
    shuffles: int = 0,
    sample: bool = False,
    same: str | None = None,
    copies: int = 10_000,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Count the copies of a pattern: exactly if that is cheap, otherwise by sampling.

    Parameters
    ----------
    pattern
        Pattern. A small network, or a name: clique:4, cycle:5, path:4, star:6, wheel:5 or, in a
        directed network, feed-forward-loop or bi-fan.
    graph
        Network. The network to search.
    attributes_a
        Nodes of the pattern, each with the label that its image must have.
    attributes_b
        Nodes of the network, each with its label.
    directed
        Whether each edge leads from its first node to its second.
    layer
        The column or edge attribute that holds each edge's kind.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    induced
        Also require that nodes not joined in the pattern are not joined in the network.
    shuffles
        Motif test: compare with this many random networks of the same degrees. 100 is a good start.
    sample
        Estimate by sampling even if an exact count is cheap.
    same
        The attribute in which a node and its image must agree, if the tables have several.
    copies
        Keep up to this many copies for download.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.

    Examples
    --------
    >>> import networkx as nx
    >>> count("cycle:5", nx.petersen_graph()).summary["count"]
    12
    """
    return _call("count", locals())


@_public
def motifs(
    graph: GraphLike,
    *,
    directed: bool = False,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    size: int = 3,
    shuffles: int = 0,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Count every connected induced pattern of a size, and with `shuffles` test each for a motif.

    Parameters
    ----------
    graph
        Network. The network to search.
    directed
        Whether each edge leads from its first node to its second.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    size
        Nodes in each pattern: 3, 4 or 5.
    shuffles
        Motif test: compare with this many random networks of the same degrees. 100 is a good start.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.

    Examples
    --------
    >>> table = motifs([("x", "y"), ("y", "z"), ("x", "z")], directed=True).table
    >>> table.column("name")[0], table.column("count")[0]
    ('feed-forward loop', 1)
    """
    return _call("motifs", locals())


@_public
def quadratic_assignment(
    instance: TableLike,
    *,
    known: TableLike | None = None,
    effort: Literal["fast", "balanced", "thorough"] = "balanced",
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    maximise: bool = False,
    progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Result:
    """Find a permutation π with a low Σ F[i, j] · D[π(i), π(j)], or with `maximise` a high one.

    `instance` is the path of a QAPLIB file, or the pair (F, D). The table numbers items and places
    from 1, as QAPLIB does.

    Parameters
    ----------
    instance
        Flows and distances. Two matrices, in a QAPLIB file.
    known
        Items that must stay at given places, both numbered from 1.
    effort
        How hard to search. More effort takes longer.
    time_limit
        Stop after this many seconds and keep the best answer so far.
    seed
        The same seed and inputs give the same answer.
    threads
        Processor cores to use; all of them if left out.
    maximise
        Seek the highest objective instead of the lowest.
    progress
        Called with a report after each round.
    cancelled
        Asked often, from any thread. Once it is true, the best answer so far is returned.
    """
    return _call("qap", locals())


@_public
def read_graph(
    path: Path,
    *,
    header: bool | None = None,
    sheet: str | int | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    columns: str | Iterable[str | int] | None = None,
    weight: str | int | None = None,
    decimal: Literal["point", "comma"] | None = None,
    min_weight: float | None = None,
    ignore_weights: bool | None = None,
    layout: Literal["edges", "matrix", "sif", "neighbours", "lad", "metis"] | None = None,
    node_names: str | None = None,
    directed: bool | None = None,
    layer: str | int | None = None,
) -> Graph:
    """Read a network file of any supported format, overriding what the reader would decide.

    Every analysis takes the result in place of a path. Its `names` are the nodes, `edges` an (n, 2)
    array of indices into them, `weights` their weights, and `notes` the decisions taken. A file or
    an option that cannot be used raises `InputError`.

    Parameters
    ----------
    path
        The file.
    header
        Whether the first row holds headings: true or false.
    sheet
        A workbook's sheet, by name or number, or the variable of a .mat or .npz.
    separator
        What divides the columns: tab, comma, semicolon, space or bar.
    encoding
        The text encoding, such as utf-8 or cp1251.
    columns
        The two columns of names, by heading or number, such as 2,3.
    weight
        The column (heading or number) or edge attribute of weights or scores.
    decimal
        The decimal mark: point or comma.
    min_weight
        Leave out edges that weigh less, such as 400 or 700 for STRING.
    ignore_weights
        If true, every edge that is kept weighs 1.
    layout
        What the rows hold: edges, matrix, sif, neighbours, lad or metis.
    node_names
        The node attribute that holds names in GraphML, JSON and the like, or id.
    directed
        If true, each edge leads from its first node to its second.
    layer
        The column (heading or number) or edge attribute of each edge's kind.
    """
    options = {name: value for name, value in locals().items() if name != "path"}
    checked = GraphOptions.checked(options)
    return read_graph_source(Source.from_path(path), checked)


def _call(name: str, arguments: Mapping[str, Any]) -> Result:
    analysis = ANALYSES[name]
    params = analysis.params.checked({key: arguments[key] for key in analysis.params.model_fields})
    inputs = load_inputs(analysis, KINDS, arguments)
    progress, cancelled = arguments["progress"], arguments["cancelled"]
    result = analysis.run(inputs, params, progress=progress, cancelled=cancelled)
    result._presenter = Notebook.of(analysis, inputs)
    return result

"""Write a NetworkX graph in every format, with other people's writers wherever there is one."""

import csv
import io
import json
import tempfile
from pathlib import Path
from xml.sax.saxutils import quoteattr

import igraph
import networkx as nx
import numpy as np
import openpyxl
import xlwt
from scipy import sparse
from scipy.io import mmwrite, savemat


def _saved(write):
    def saved(graph):
        with tempfile.TemporaryDirectory() as folder:
            write(graph, str(path := Path(folder, "graph.mtx")))
            return path.read_bytes()

    return saved


def rows(graph):
    """A lone node is a self-loop."""
    return [*graph.edges(data="weight"), *((x, x, 1) for x in nx.isolates(graph))]


def delimited(table, separator="\t", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(table)
    return text.getvalue().encode()


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        for row in table:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls(table):
    book = xlwt.Workbook()
    sheet = book.add_sheet("edges")
    for i, row in enumerate(table):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _headed(graph):
    return [("source", "target", "weight"), *rows(graph)]


def _matrix(graph):
    body = zip(graph, nx.to_numpy_array(graph).tolist(), strict=True)
    return [["", *graph], *([name, *row] for name, row in body)]


def _igraph(form, attribute="name"):
    def write(graph, path):
        converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable=attribute)
        converted.write(path, format=form)

    return _saved(write)


def _leda(graph):
    at = {name: at for at, name in enumerate(graph, 1)}
    lines = ["LEDA.GRAPH", "string", "double", "-2", len(at), *(f"|{{{x}}}|" for x in at)]
    lines += [
        len(graph.edges),
        *(f"{at[x]} {at[y]} 0 |{{{w}}}|" for x, y, w in graph.edges(data="weight")),
    ]
    return "\n".join(map(str, lines)).encode()


def _sif(graph):
    return "\n".join("\t".join([x, "pp", *graph[x]] if graph[x] else [x]) for x in graph).encode()


def _biogrid(graph):
    at = {name: at for at, name in enumerate(graph)}
    sides = [f"{kind} Interactor {s}" for kind in ("BioGRID ID", "Official Symbol") for s in "AB"]
    table = [(k, at[x], at[y], x, y, "-") for k, (x, y, _) in enumerate(rows(graph))]
    return delimited([("#BioGRID Interaction ID", *sides, "Score"), *table])


def _mitab(graph):
    rest = "\t".join(['psi-mi:"MI:0018"(two hybrid)'] * 13)
    return "".join(f"db:{x}|alt:1\tdb:{y}\t{rest}\n" for x, y, _ in rows(graph)).encode()


def _dimacs(graph):
    lines = (f"e {x} {y} {w}\n" for x, y, w in graph.edges(data="weight"))
    return f"c made up\np edge {len(graph)} {len(graph.edges)}\n{''.join(lines)}".encode()


def _spaced(opening):
    return lambda graph: opening.encode() + delimited(rows(graph), " ")


def _both_ways(graph):
    table = [row for x, y, w in rows(graph) for row in ((x, y, w), (y, x, w))]
    return delimited([("protein1", "protein2", "combined_score"), *table], " ")


def in_memory(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def _by_position(graph):
    return nx.convert_node_labels_to_integers(graph, label_attribute="name")


def _xgmml(graph):
    graph = _by_position(graph)
    nodes = (f'<node id="{at}" label={quoteattr(x)}/>' for at, x in graph.nodes(data="name"))
    edges = (
        f'<edge source="{x}" target="{y}"><att name="weight" value="{w}" type="real"/></edge>'
        for x, y, w in graph.edges(data="weight")
    )
    return "\n".join(['<graph label="x" directed="0">', *nodes, *edges, "</graph>"]).encode()


def _cx(graph):
    graph = _by_position(graph)
    listed = list(enumerate(graph.edges(data="weight")))
    return json.dumps(
        [
            {"numberVerification": [{"longNumber": 2**48 - 1}]},
            {"edgeAttributes": [{"po": k, "n": "weight", "v": str(e[2])} for k, e in listed]},
            *({"nodes": [{"@id": at, "n": x}]} for at, x in graph.nodes(data="name")),
            {"edges": [{"@id": k, "s": x, "t": y} for k, (x, y, _) in listed]},
        ]
    ).encode()


def _cx2(graph):
    graph = _by_position(graph)
    declared = {"nodes": {"name": {"a": "n"}}, "edges": {"weight": {"a": "w", "v": 5}}}
    edges = [
        {"id": k, "s": x, "t": y, "v": {} if w == 5 else {"w": w}}
        for k, (x, y, w) in enumerate(graph.edges(data="weight"))
    ]
    nodes = [{"id": at, "v": {"n": x}} for at, x in graph.nodes(data="name")]
    aspects = {"attributeDeclarations": [declared], "nodes": nodes, "edges": edges}
    return json.dumps([{"CXVersion": "2.0"}, *({k: v} for k, v in aspects.items())]).encode()


def parquet(table):
    import pyarrow.parquet

    columns = dict(zip(table[0], map(list, zip(*table[1:], strict=True)), strict=True))
    return in_memory(lambda file: pyarrow.parquet.write_table(pyarrow.table(columns), file))


def _lad(graph):
    table = [[len(graph)], *([len(graph[x]), *graph[x]] for x in graph)]
    return delimited(table, " ")


def _metis(graph):
    lists = ([cell for y, own in graph[x].items() for cell in (y, own["weight"])] for x in graph)
    return delimited([[len(graph), len(graph.edges), "001"], *lists], " ")


def _binary_dimacs(graph):
    preamble = f"c made up\np edge {len(graph)} {len(graph.edges)}\n"
    lower = (np.packbits(row[: at + 1]) for at, row in enumerate(nx.to_numpy_array(graph) != 0))
    return f"{len(preamble)}\n{preamble}".encode() + b"".join(map(bytes, lower))


def _matlab(matrix, **options):
    return lambda g: in_memory(
        savemat, {"A": matrix(g), "ids": np.array(list(g), object)}, **options
    )


ANY_NAMES = {
    "gexf": _saved(nx.write_gexf),
    "xgmml": _xgmml,
    "cx": _cx,
    "cx2": _cx2,
    "adjacency json": lambda g: json.dumps(nx.adjacency_data(g)).encode(),
    "parquet": lambda g: parquet(_headed(g)),
    "npz": lambda g: in_memory(np.savez_compressed, adj=nx.to_numpy_array(g), names=list(g)),
    "mat": _matlab(nx.to_numpy_array),
    "mat sparse": _matlab(nx.to_scipy_sparse_array, do_compression=True),
    "tsv": lambda g: delimited(rows(g)),
    "csv": lambda g: delimited(_headed(g), ","),
    "quoted": lambda g: delimited(_headed(g), ";", quoting=csv.QUOTE_ALL),
    "matrix": lambda g: delimited(_matrix(g), ","),
    "xlsx": lambda g: xlsx({"edges": _headed(g)}),
    "xlsx matrix": lambda g: xlsx({"matrix": _matrix(g)}),
    "xls": lambda g: xls(_headed(g)),
    "leda": _leda,
    "graphml": _saved(nx.write_graphml),
    "igraph graphml": _igraph("graphml"),
    "gml": _saved(nx.write_gml),
    "igraph gml": _igraph("gml"),
    "pajek": _saved(nx.write_pajek),
    "igraph pajek": _igraph("pajek"),
    "node-link": lambda g: json.dumps(nx.node_link_data(g)).encode(),
    "cytoscape": lambda g: json.dumps(nx.cytoscape_data(g), indent=1).encode(),
}
FROM_ZERO = {
    "lad": _lad,
    "graph6": lambda g: nx.to_graph6_bytes(_by_position(g), header=False),
    "sparse6": lambda g: nx.to_sparse6_bytes(_by_position(g), header=False),
    "npy": lambda g: in_memory(np.save, nx.to_numpy_array(g)),
    "npz sparse": lambda g: in_memory(sparse.save_npz, nx.to_scipy_sparse_array(g)),
}
NUMBERED = {
    "metis": _metis,
    "binary dimacs": _binary_dimacs,
    "dimacs": _dimacs,
    "coordinate": _saved(lambda g, path: mmwrite(path, nx.to_scipy_sparse_array(g))),
    "array": _saved(lambda g, path: mmwrite(path, nx.to_numpy_array(g))),
    "bare matrix": lambda g: delimited(nx.to_numpy_array(g).tolist(), " "),
    "snap": _spaced("# Undirected graph\n# FromNodeId ToNodeId Weight\n"),
    "konect": _spaced("% sym signed\n"),
    "string": _both_ways,
    "dictionaries": lambda g: "".join(
        f"{x} {y} {{'weight': {w}}}\n" for x, y, w in rows(g)
    ).encode(),
}
WRITERS = ANY_NAMES | NUMBERED | FROM_ZERO | {"sif": _sif, "biogrid": _biogrid, "mitab": _mitab}
UNWEIGHTED = {"sif", "biogrid", "mitab", "lad", "graph6", "sparse6", "binary dimacs"}
_NAMES = ["NA", "007", "7", "1e5", "TNF-α", "heat shock", "a,b", "p;q", "R&D <x>", "5'-nt", "[old]"]


def sample(form, rng):
    """A random graph that the format can hold."""
    size = rng.randint(4, 12)
    graph = nx.gnm_random_graph(size, rng.randint(3, 2 * size), seed=rng.randrange(10**6))
    for _, _, data in graph.edges(data=True):
        data["weight"] = (
            1 if form in UNWEIGHTED else rng.choice([-3, 1, 5, 700]) / rng.choice([1, 8])
        )
    names = rng.sample(_NAMES + [f"YAL{at}W" for at in range(12)], size)
    if form in NUMBERED | FROM_ZERO:
        names = [str(at + (form in NUMBERED)) for at in range(size)]
    return nx.relabel_nodes(graph, dict(enumerate(names)))

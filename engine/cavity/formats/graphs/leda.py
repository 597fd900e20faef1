"""LEDA: two type names, a direction, the nodes' labels, then `U V REVERSAL |{LABEL}|` edges."""

import re
from itertools import islice

from cavity.formats.cells import is_number, tidy
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.numbered import Numbered
from cavity.formats.lines import lines
from cavity.formats.options import GraphOptions

OPENING = re.compile(rb"(?:\s*+#[^\n]*+)*+\s*+LEDA\.GRAPH")


def read_leda(name: str, text: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    graph = Numbered(name, options, notes)
    rows = lines(text, ("#",))
    missing = (text.rstrip().count(b"\n") + 2, "")
    line, content = next(islice(rows, 3, None), missing)
    graph.links.directed, graph.links.mutual = content == "-1" or None, content == "-2"
    if content in ("-1", "-2"):  # old files do not say
        line, content = next(rows, missing)
    graph.size = graph.count(line, content, "nodes")
    labels = {}
    for at, (line, content) in enumerate(islice(rows, graph.size)):
        if not (content.startswith("|{") and content.endswith("}|")):
            raise graph.fault(line, f"should be one of {graph.size} nodes, written |{{name}}|.")
        labels[at] = tidy(content[2:-2])
    if len(labels) < graph.size:
        raise graph.cut_short(graph.size, len(labels), "nodes")
    promised = graph.count(*next(rows, missing), "edges")
    for line, content in rows:
        numbers, _, label = content.partition("|{")
        label = label.removesuffix("}|").strip()
        ends = numbers.split(None, 2)[:2]
        graph.edge(line, [*ends, label] if len(ends) == 2 and is_number(label) else ends)
        if options.layer:
            graph.links.mark([tidy(label)])
    if (found := len(graph.links.values)) != promised:
        raise graph.cut_short(promised, found, "edges")
    values = graph.links.values
    if found and not values.any():  # an edge type's default value, not a weight
        graph.links.replace(graph.links.ends, values * float("nan"))
        notes.append("Every edge is labelled 0, which is not taken as a weight.")
    return graph.named(labels)

"""DIMACS: `c` comments, a line `p edge NODES EDGES`, then `e U V` for each edge."""

import re

from cavity.core.text import counted
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.numbered import Numbered
from cavity.formats.lines import lines
from cavity.formats.options import GraphOptions

OPENING = re.compile(
    rb"(?:\s*+[c#%][^\n]*+)*+\s*+p[ \t]+(?:edges?|col|clq|clique|graph|sp|max|min|asn|mat|tw|td|ds)"
    rb"[ \t]+\d+[ \t]+\d+"
)


def read_dimacs(name: str, text: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    graph = Numbered(name, options, notes)
    problem, promised, others, arcs = "", 0, 0, False
    for line, content in lines(text, ("c", "#", "%", "```")):
        kind, *cells = content.split(None, 6)
        if kind == "p" and not problem and len(cells) > 2:
            problem, graph.size = cells[0], graph.count(line, cells[1], "nodes")
            promised = graph.count(line, cells[2], "edges")
        elif kind in ("e", "a"):
            arcs |= kind == "a"
            graph.edge(line, cells[:2] + cells[4:] if problem == "min" else cells)  # the cost
        elif kind.isdigit():
            graph.edge(line, [kind, *cells])  # the PACE challenges leave out the `e`
        elif kind in ("n", "d", "v", "x"):
            others += 1
        else:
            raise graph.fault(line, "is not DIMACS: an edge reads `e 1 2`. Correct or remove it.")
    graph.links.directed, graph.links.mutual = arcs, not arcs
    found = len(graph.links.values)
    if found < promised != 2 * found:  # some files count each edge from both ends
        raise graph.cut_short(promised, found, "edges")
    if found != promised:
        notes.append(f"The p line counts {counted(promised, 'edge')}; {found:,} are listed.")
    if others:
        notes.append(f"Skipped {counted(others, 'line')} of node weights or geometry.")
    return graph.named()

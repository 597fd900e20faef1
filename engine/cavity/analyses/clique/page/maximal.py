"""The page of a list of maximal cliques."""

from cavity.analyses.common.solver.stages import advice
from cavity.core.result import Result
from cavity.core.text import counted
from cavity.views.models import Listing, Metric, Verdict, View
from cavity.views.plots import COLOURS, figure


def view(result: Result) -> View:
    s, d = result.summary, result.details
    least = f" of at least {d['wanted']:,} nodes" * (d["wanted"] > 1)
    cliques = counted(s["cliques"], "maximal clique") + least
    finding = f"The network has {cliques}" if s["complete"] else f"Found {cliques}"
    finding += f"; the largest has {counted(s['size'], 'node')}." if s["cliques"] else "."
    verdict = Verdict(level="good", text="The list is complete.")
    if not s["complete"]:
        verdict = Verdict(level="caution", text=f"The list is not complete. {advice()}")
    page = View(
        finding=finding,
        verdicts=[verdict],
        metrics=[
            Metric(label="Cliques", value=f"{s['cliques']:,}", help="They may overlap."),
            Metric(label="Largest", value=f"{s['size']:,}"),
            Metric(label="Nodes in them", value=f"{s['nodes']:,}"),
        ],
        methods=f"Maximal cliques{least}, to which no node can be added, were listed by the "
        "Bron–Kerbosch algorithm with pivoting, in degeneracy order.",
        empty_downloads=["beliefs.tsv"],
    )
    if sizes := [size for size, cliques in enumerate(d["sizes"]) if cliques]:
        counts = [d["sizes"][size] for size in sizes]
        bars = {"type": "bar", "x": sizes, "y": counts, "marker": {"color": COLOURS[0]}}
        drawn = figure("sizes", "Cliques by size", [bars], x="Nodes", y="Cliques")
        drawn.plot["layout"]["xaxis"]["dtick"] = 1 + (sizes[-1] - sizes[0]) // 15
        if max(counts) > 100 * min(counts):
            drawn.plot["layout"]["yaxis"] |= {"type": "log", "dtick": 1}
        page.figures.append(drawn)
        columns, title = ["Node", "Cliques"], "Nodes in most cliques"
        page.listings.append(Listing(id="shared", title=title, columns=columns, rows=d["shared"]))
    return page

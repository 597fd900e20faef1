"""The words and plots of the page: what all networks share, and what only some do."""

from collections.abc import Sequence

from cavity.analyses.many.networks import named
from cavity.core.monitor import Progress
from cavity.core.result import Result
from cavity.core.text import counted
from cavity.views.models import Figure, Listing, Metric, Selection, Verdict, View
from cavity.views.plots import COLOURS, figure, over_time

_MOST_BARS = 16


def progress_figures(trace: Sequence[Progress]) -> list[Figure]:
    data = [over_time(trace, "pairs", "Pairs")]
    return [figure("pairs", "Pairs of networks aligned", data, x="Seconds", y="Pairs")]


def view(result: Result, selection: Selection) -> View:
    s, details = result.summary, result.details
    slots = "".join(s["networks"])
    some = [sum(n for _, n in details[key]) for key in ("present", "joined")]
    some = [some[0] - s["groups_in_all"], some[1] - s["edges_in_all"]]
    share = s["confident"] / max(s["matched"], 1)
    likely = "Counting members of confidence 0.5 or more."
    metrics = [
        Metric(label="Groups in all networks", value=f"{s['groups_in_all']:,}", help=likely),
        Metric(label="Groups in only some", value=f"{some[0]:,}", help=likely),
        Metric(label="Edges in all networks", value=f"{s['edges_in_all']:,}", help=likely),
        Metric(label="Edges in only some", value=f"{some[1]:,}", help="In two or more."),
    ]
    if "accuracy" in s:
        help = f"Of the pairs within groups; {s['true_pairs']:,} are true."
        metrics.insert(0, Metric(label="Pairs right", value=f"{s['accuracy']:.1%}", help=help))
    sure = f"{s['confident']:,} of {s['matched']:,} members have a confidence of 0.9 or more."
    if share < 0.05 and not details["similar"]:
        sure += " Structure alone does not single out groups; add similarities."
    level = "good" if share >= 0.5 else "caution" if share >= 0.05 else "bad"
    return View(
        finding=f"All {len(slots)} networks share {counted(s['groups_in_all'], 'group')} of "
        f"partners, joined by {counted(s['edges_in_all'], 'edge')}. Only some of them share "
        f"{counted(some[0], 'further group')} and {counted(some[1], 'edge')}.",
        verdicts=[Verdict.model_validate({"level": level, "text": sure})],
        metrics=metrics,
        figures=[
            _bars("groups", "Which networks share a group", details["present"], slots, "Groups"),
            _bars("edges", "Which networks share an edge", details["joined"], slots, "Edges"),
        ],
        listings=[
            Listing(
                id="learned",
                title="Pairs of networks",
                caption="The share of each network's edges that survive in the other, as learned.",
                columns=[
                    "first",
                    "second",
                    "survive from first",
                    "from second",
                    "matches expected right",
                ],
                rows=[[x, y, *own] for x, y, own in details["learned"]],
            )
        ],
        methods="Each pair of networks was aligned by belief propagation (Bradde et al.) on a "
        "learned likelihood. Beliefs were averaged with those by way of each third network, and "
        "nodes were grouped, at most one a network, to have the most right pairs expected. "
        "Modules are Louvain communities of the edges that two or more networks share.",
    )


def _bars(id: str, title: str, tally: list[list[int]], slots: str, unit: str) -> Figure:
    shown = sorted(tally[:_MOST_BARS], key=lambda item: -item[0].bit_count())
    whole = [bits.bit_count() == len(slots) for bits, _ in shown]
    bars = {
        "type": "bar",
        "x": [named(bits, slots) for bits, _ in shown],
        "y": [count for _, count in shown],
        "marker": {"color": [COLOURS[0 if everywhere else 4] for everywhere in whole]},
    }
    caption = "Networks are lettered in the order given. Blue is all of them."
    drawn = figure(id, title, [bars], x="Networks", y=unit, caption=caption)
    return drawn.model_copy(update={"leading": True})

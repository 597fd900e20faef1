"""The page of a quadratic assignment."""

from collections.abc import Sequence

import numpy as np

from cavity.core.monitor import Progress
from cavity.core.result import Inputs, Result
from cavity.core.text import counted
from cavity.views.models import Edge, Figure, Metric, Network, Node, Selection, Verdict, View
from cavity.views.plots import figure, over_time

_MOST_PARTNERS = 8


def progress_figures(trace: Sequence[Progress]) -> list[Figure]:
    data = [over_time(trace, "objective", "Objective")]
    return [figure("objective", "Best objective so far", data, x="Seconds", y="Objective")]


def view(result: Result, selection: Selection) -> View:
    s, goal = result.summary, "highest" if result.details["maximise"] else "lowest"
    objective, random = f"{s['objective']:,.10g}", f"{s['random_objective']:,.6g}"
    if np.isclose(result.details["other"], s["objective"], rtol=1e-9, atol=0):
        twice = Verdict(level="good", text="Two independent searches reached this same value.")
    else:
        text = f"A second search ended at {result.details['other']:,.10g}: more effort may help."
        twice = Verdict(level="caution", text=text)
    how = (
        "a memetic search, in which assignments are crossed in pairs and improved by tabu search "
        "over swaps"
    )
    if "fixed" not in s:  # a result of release 0.1
        how = (
            "two tabu searches over swaps, started from belief propagation (up to 100 items), from "
            "Frank–Wolfe relaxation (up to 400) or at random"
        )
    elif s["fixed"]:
        how += f", with {counted(s['fixed'], 'item')} held in place"
    return View(
        finding=f"The {goal} objective found for {counted(s['size'], 'item')} is {objective}.",
        verdicts=[twice, Verdict(level="caution", text="It is not proven to be the optimum.")],
        metrics=[
            Metric(label="Objective", value=objective),
            Metric(label="At random", value=random, help="The mean over all assignments."),
        ],
        figures=progress_figures(result.trace),
        methods=f"The assignment π with the {goal} Σ F(i, j) · D(π(i), π(j)) was sought by {how}.",
    )


def network(result: Result, inputs: Inputs, selection: Selection) -> Network:
    place = result.mapping
    name = selection.row if selection.row in place else "1"
    item, flow = int(name) - 1, inputs["instance"].flow
    strength = np.abs(flow[item]) + np.abs(flow[:, item])
    strength[item] = 0
    others = [str(at + 1) for at in np.argsort(-strength)[:_MOST_PARTNERS] if strength[at]]
    return Network(
        caption=f"The items with the strongest flow to or from item {name}, and their places.",
        nodes=[Node.joining(x, (x, "→", place[x]), x) for x in (name, *others)],
        edges=[Edge(source=name, target=other) for other in others],
        focus=name,
    )

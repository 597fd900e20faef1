"""How far an alignment can be trusted, and how it was made."""

from collections.abc import Iterator
from typing import Any

from cavity.core.result import Result
from cavity.core.text import counted
from cavity.views.models import Metric, Verdict

_CONVERGED = 0.9


def verdicts(result: Result) -> Iterator[Verdict]:
    s, details = result.summary, result.details
    fixed = details["known"] if details["params"]["known_strength"] is None else 0
    confident, matched = s["confident"] - fixed, s["matched"] - fixed
    share = confident / matched if matched else 1
    besides = f", besides the {fixed:,} given as known" if fixed else ""
    yield Verdict(
        level="good" if share >= 0.5 else "caution" if share >= 0.05 else "bad",
        text=f"{confident:,} of {matched:,} matches have a confidence of 0.9 or more{besides}.",
    )
    agreement, perfect = s["agreement"], s["conserved_edges"] == s["source_edges"] > 0
    if perfect:
        yield Verdict(level="good", text="Every edge is conserved, so no map conserves more.")
    if agreement is not None and agreement >= _CONVERGED:
        text = (
            f"Converged: two independent runs agree on {agreement:.0%} of what they found, ties "
            "aside."
        )
        yield Verdict(level="good", text=text)
    elif agreement is not None and not (perfect and share >= 0.5):
        how = "Partly converged" if agreement >= 0.5 else "Not converged"
        text = f"{how}: two independent runs agree on only {agreement:.0%} of what they found."
        if share < 0.05:
            text += " Nothing singles out one map; add similarities, attributes or known pairs."
        else:
            text += " The confidences allow for that."
        yield Verdict(level="caution", text=text)
    elif details["change"] is not None and not perfect and (s["stopped"] or "learned" not in s):
        settled = "converged" if details["change"] < 0.01 else "had not converged"
        text = f"The messages {settled}, and no second search confirms this map."
        yield Verdict(level="caution", text=text)
    if "p_value" in s:
        chance = details["chance"]
        beats = s["score"] > max(chance) or s["p_value"] <= 0.05
        text = (
            f"{'Above' if beats else 'No better than'} chance: it scores {s['score']:,.6g} against "
            f"{s['chance_score']:,.6g} on {counted(len(chance), 'shuffled network')} with the same "
            f"degrees (p = {s['p_value']:.2g})."
        )
        yield Verdict(
            level="bad" if not beats else "good" if s["p_value"] <= 0.05 else "caution", text=text
        )
    elif "accuracy" not in s and "density" in details and "learned" not in s:
        yield Verdict(
            level="good" if share >= 0.5 else "caution",
            text=f"A random map would conserve {details['density']:.1%} of the edges. Any search "
            "beats that; for a strict test against chance, rerun with 19 shuffles.",
        )
    if "accuracy" in s:
        yield Verdict(
            level="good" if s["accuracy"] > 10 / details["targets"] else "caution",
            text=f"Guessing would find {1 / details['targets']:.2%} of the true pairs.",
        )


def learned(summary: dict[str, Any]) -> list[Metric]:
    """What the likelihood found out about the two networks."""
    if "learned" not in summary:
        return []
    survival, partners = (summary["learned"][key] for key in ("edge_survival", "partner_share"))
    bits = sorted(summary["learned"]["evidence_bits"].items(), key=lambda item: -item[1])
    total = sum(worth for _, worth in bits)
    each = ", ".join(f"{worth:.1f} bits from {name}" for name, worth in bits)
    unit = "side" if "sides" in summary else "network"
    return [
        Metric(
            label="Expected right",
            value=f"{summary['expected_right']:,.0f} of {summary['matched']:,}",
            help="The sum of the confidences.",
        ),
        Metric(
            label="Nodes with a partner",
            value=f"{partners['a']:.0%} and {partners['b']:.0%}",
            help=f"Estimated, for the first {unit} and the second.",
        ),
        Metric(
            label="Edges that survive",
            value=f"{survival['a']:.0%} and {survival['b']:.0%}",
            help=f"Estimated, of each {unit}'s edges between nodes that have partners.",
        ),
        Metric(
            label="Evidence",
            value=", ".join(f"{name} {worth / total:.0%}" for name, worth in bits)
            if total
            else "none",
            help=f"For an average match: {each}.",
        ),
    ]


def methods(result: Result) -> str:
    details = result.details
    if "learned" in result.summary:
        text = (
            "The networks were aligned one to one by belief propagation (Bradde et al.) on a "
            "likelihood whose terms were learned from the inputs: how edges survive, how many "
            "nodes have a partner, and what each kind of evidence is worth."
        )
        if details["known"]:
            text += f" Known pairs ({details['known']:,}) were fixed, and left out of the accuracy."
        return (
            f"{text} The map has the most right matches expected; confidence is a match's chance."
        )
    params = details["params"]
    how = {
        "cavity": (
            "belief propagation (Bradde et al.) with a structural prior. Two independent searches "
            "raced several settings and were refined by swaps and by local reruns"
        ),
        "bp": "one run of belief propagation (Bradde et al.), rounded by linear assignment",
        "isorank": "IsoRank, rounded by linear assignment",
    }[params["method"]]
    text = f"The networks were aligned one to one, to conserve edges, by {how}."
    if details["similar"]:
        weight = 0.5 if params["similarity_weight"] is None else params["similarity_weight"]
        text += f" {counted(details['similar'], 'similarity score')} had a weight of {weight:g}."
    if details["known"]:
        use = "fixed" if params["known_strength"] is None else "favoured"
        text += f" Known pairs ({details['known']:,}) were {use}, and left out of the accuracy."
    return f"{text} Confidence derives from how often sampled maps near the answer keep a match."

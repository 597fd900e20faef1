"""The reasons to trust a pairing, or not to."""

from collections.abc import Iterator
from typing import Any

from cavity.analyses.pair.chains import ORDINALS, SLOTS
from cavity.core.text import counted
from cavity.views.models import Verdict

_FEW_PAIRS = 100


def verdicts(s: dict[str, Any], details: dict[str, Any]) -> Iterator[Verdict]:
    for warning in details.get("warnings", ()):
        yield Verdict(level="bad", text=warning)
    predicted = s["pairs"] - s["known"]
    if not predicted:
        return
    if s.get("coevolution"):
        yield _coevolution(s["coevolution"], details["signals"])
    yield Verdict(
        level="good" if 2 * s["confident"] >= predicted else "caution",
        text=f"{s['confident']:,} of {counted(predicted, 'predicted pair')} reach a "
        "confidence of 0.9.",
    )
    if (agreement := s.get("agreement")) is not None:
        steady = agreement >= 0.5
        yield Verdict(
            level="good" if steady else "caution",
            text=f"{'Converged' if steady else 'Not converged'}: further runs from random starts "
            f"put {agreement:.0%} of their belief on these pairs.",
        )
    if estimate := s.get("held_out"):
        yield Verdict(
            level="good" if estimate["low"] > max(estimate["chance"], 0.5) else "caution",
            text=f"With {estimate['pairs']:,} known pairs hidden, {estimate['accuracy']:.0%} "
            f"of those were found again (95% interval {estimate['low']:.0%} to "
            f"{estimate['high']:.0%}; chance gives {estimate['chance']:.0%}).",
        )
    gain = s.get("accuracy", s["expected_accuracy"]) - s["chance"]
    if s["chance"] < 0.6 and gain < 0.25 * (1 - s["chance"]) - 0.03:
        yield Verdict(
            level="bad",
            text="The pairing is little better than chance. Sequences from more species may help.",
        )
    if s["pairs"] < _FEW_PAIRS and s["chance"] < 1:
        yield Verdict(
            level="caution",
            text=f"With under {_FEW_PAIRS} pairs there is little to learn from, and confidences "
            "are rough. Sequences from more species would help most.",
        )
    if details["ragged"]:
        yield Verdict(
            level="caution",
            text="Many species have unequal numbers of members, so some proteins probably have no "
            "partner here. The confidences allow for that.",
        )
    if details["twins"]:
        yield Verdict(
            level="caution",
            text="Identical sequences of one species cannot be told apart, which holds the "
            f"confidence of {counted(details['twins'], 'pair')} to 0.5 or less.",
        )
    if aside := details.get("set_aside"):
        yield Verdict(
            level="caution",
            text=f"The {aside:,} most crowded species took no part in the search, and were paired "
            "by what the others taught. More effort takes more of them in.",
        )


def _coevolution(answer: str, signals: dict[str, dict[str, Any]]) -> Verdict:
    """With more than two families, it speaks of the one that agrees least with the others."""
    slot, own = min(
        ((slot, own) for slot, own in signals.items() if own["answer"] == answer),
        key=lambda item: item[1]["agreement"],
    )
    question = "Do the families coevolve?"
    if len(signals) > 1 and answer != "yes":
        question = (
            f"Does the {ORDINALS[SLOTS.index(slot)].lower()} family coevolve with the others?"
        )
    figures = f"Their agreement is {own['agreement']:.2f}"
    figures += f" ({own['decoy']:.2f} with the species exchanged)"
    if answer == "no":
        return Verdict(
            level="bad",
            text=f"{question} No. {figures}, as for unrelated families. They may not interact, "
            "and the confidences assume that they do.",
        )
    if answer == "yes":
        text = f"{question} Yes. {figures}."
        if 10 * own["paralogs"] < own["pairs"]:
            text += " Most species have one pair, so a shared history alone could explain that."
        return Verdict(level="good", text=text)
    reason = f"{figures}, which settles nothing." if own["agreement"] else "It takes more species."
    return Verdict(level="caution", text=f"{question} Too little data to tell. {reason}")

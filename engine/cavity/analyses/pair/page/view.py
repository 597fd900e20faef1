"""The words and numbers of a pairing's page."""

from collections.abc import Iterator
from typing import Any

from cavity.analyses.pair.page import plots
from cavity.core.result import Result
from cavity.core.text import counted
from cavity.views.models import Choice, Listing, Metric, Selection, Verdict, View

_MOST_ROWS = 2000
_FEW_PAIRS = 100


def view(result: Result, selection: Selection) -> View:
    s, details = result.summary, result.details
    figures, choices = [], []
    if "chance" in s:
        figures.append(plots.beside_chance(s))
    if details["curves"]["threshold"]:
        figures.append(plots.by_confidence(details["curves"]))
    if paired := [row for row in details["species"] if row[3]]:
        options = sorted(row[0] for row in paired)
        chosen = next((row[3] for row in result.table.rows if row[0] == selection.row), None)
        species = selection.choices.get("species", chosen)
        if species not in options:
            species = min(paired, key=lambda row: abs(row[3] - 12))[0]
        figures.append(plots.heat_map(result, str(species), selection.row))
        choices.append(
            Choice(
                name="species",
                label="Species",
                figure="beliefs",
                options=options,
                selected=str(species),
            )
        )
    if details["couplings"]:
        figures.append(plots.coupled_columns(details["couplings"]))
    return View(
        finding=_finding(s),
        verdicts=list(_verdicts(s, details)),
        metrics=list(_metrics(s)),
        figures=figures + plots.progress_figures(result.trace),
        listings=list(_listings(s, details)),
        choices=choices,
        methods=_methods(s, details),
        about_downloads="ColabFold, Boltz and AlphaFold 3 fold the first sequence of each of your "
        "two files, with the pairs as evidence. To fold other proteins, put them first and rerun.",
    )


def _finding(s: dict[str, Any]) -> str:
    if s["pairs"] == s["known"]:
        return "Nothing was left to pair besides the known pairs."
    finding = f"Found {counted(s['pairs'] - s['known'], 'pair')} in {s['species']:,} species"
    if s["known"]:
        finding += f" besides the {s['known']:,} known"
    if "accuracy" in s:
        finding += f", including {s['accuracy']:.1%} of the true pairs"
    else:
        finding += f", of which about {s['expected_accuracy']:.0%} should be right"
    return f"{finding}; chance gives {s['chance']:.0%}."


def _verdicts(s: dict[str, Any], details: dict[str, Any]) -> Iterator[Verdict]:
    predicted = s["pairs"] - s["known"]
    if not predicted:
        return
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
    if s.get("accuracy", s["expected_accuracy"]) - s["chance"] < 0.25 * (1 - s["chance"]) - 0.03:
        yield Verdict(
            level="bad",
            text="The pairing is little better than chance. The families may not interact, or "
            "may need more species.",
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


def _metrics(s: dict[str, Any]) -> Iterator[Metric]:
    shares = (
        ("accuracy", "Accuracy", "Of the true pairs, leaving out the known ones."),
        ("expected_accuracy", "Expected accuracy", "The mean confidence of the predicted pairs."),
        ("chance", "Chance", "The accuracy of a random pairing within each species."),
    )
    for key, label, text in shares:
        if key in s:
            yield Metric(label=label, value=f"{s[key]:.1%}", help=text)
    yield Metric(
        label="Pairs", value=f"{s['pairs']:,}", help=f"Of which {s['known']:,} were known."
    )
    yield Metric(label="Species", value=f"{s['species']:,}", help="With at least one pair.")
    yield Metric(label="Unpaired", value=f"{s['unpaired']:,}", help="Sequences of either family.")


def _listings(s: dict[str, Any], details: dict[str, Any]) -> Iterator[Listing]:
    def cut(rows: list[Any]) -> str:
        return f" The first {_MOST_ROWS:,} of {len(rows):,}." if len(rows) > _MOST_ROWS else ""

    columns = ["Species", "First family", "Second family", "Predicted pairs", "Mean confidence"]
    yield Listing(
        id="species",
        title="Species",
        caption="Those with the most predicted pairs come first." + cut(details["species"]),
        columns=columns + ["Accuracy"] * ("accuracy" in s),
        rows=details["species"][:_MOST_ROWS],
    )
    if rows := details["unpaired"]:
        family = {"a": "First", "b": "Second"}
        yield Listing(
            id="unpaired",
            title="Unpaired sequences",
            caption="Sequences left without a partner, and why." + cut(rows),
            columns=["Family", "Name", "Species", "Reason"],
            rows=[[family[file], *rest] for file, *rest in rows[:_MOST_ROWS]],
        )


def _methods(s: dict[str, Any], details: dict[str, Any]) -> str:
    ours, theirs = details["sequences"]
    text = f"Two alignments of {ours:,} and {theirs:,} sequences were paired within species. "
    if s["method"] == "paper":
        text += (
            f"Each sequence was linked to its {s['neighbours']} nearest by Hamming distance d, "
            "with weight exp(−d²/d_k²), and the two graphs were aligned by reinforced belief "
            "propagation (β = 10, α = 0.99). "
        )
    else:
        text += (
            f"Each sequence was linked to its {s['neighbours']} most similar, with weights falling "
            "by rank. The two graphs were aligned by belief propagation, alternating with a "
            "coevolution score from the cross-covariance of the whitened alignments, in which "
            "each species was scored by a model that left it out. Beliefs were averaged over "
            "several runs. "
        )
    if s["known"]:
        text += f"The run held {counted(s['known'], 'known pair')} fixed. "
    return text + (
        "Pairs were read off by linear assignment. Confidences combine the beliefs with their "
        "agreement across further runs and a decoy, and were calibrated on simulated families "
        "and on bacterial kinase–regulator pairs."
    )

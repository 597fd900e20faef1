"""Whether a form's files fit each other, before a job is made of them."""

from typing import Literal

from cavity.analyses.common.declaration import Analysis
from cavity.core.errors import InputError
from cavity.core.graph import Graph
from cavity.core.result import Inputs
from cavity.views.models import Verdict


def fits(analysis: Analysis, inputs: Inputs) -> dict[str, Verdict]:
    """By slot, how a file's names meet those of the networks. Any slot may still be empty."""
    verdicts = {}
    for slot in (slot for slot in analysis.slots if not slot.main and slot.name in inputs):
        level: Literal["good", "caution", "bad"]
        try:
            found = _fit(slot.name, slot.kind, inputs)
        except InputError as error:
            found = "bad", str(error)
        if found:
            level, text = found
            verdicts[slot.name] = Verdict(level=level, text=text)
    return verdicts


def _fit(
    slot: str, kind: str, inputs: Inputs
) -> tuple[Literal["good", "caution", "bad"], str] | None:
    a, b = inputs.get("a"), inputs.get("b")
    if kind in ("pairs", "similarity") and isinstance(a, Graph) and isinstance(b, Graph):
        if "c" in inputs:
            return None
        pairs, *_, notes = inputs[slot].locate(a.index, b.index)
        return "good", " ".join(
            [f"Pairs that name a node of each network: {len(pairs):,}.", *notes]
        )
    return None

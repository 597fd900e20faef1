"""How each input was read, as a result records it."""

from collections.abc import Mapping
from typing import Any

from cavity.core.notes import Caution
from cavity.core.result import Inputs


def readings_of(
    labels: Mapping[str, str],
    inputs: Inputs,
    remarks: list[str],
    ignored: tuple[type[Caution], ...],
) -> dict[str, dict[str, Any]]:
    """For each filled slot its `label`, `notes` and `cautions`.

    `remarks` are the analysis's own notes. A caution among them counts for the input it names.
    """
    readings = {}
    for slot in (slot for slot in labels if slot in inputs):
        notes = list(getattr(inputs[slot], "notes", ()))
        notes += [note for note in remarks if _is_about(note, inputs[slot])]
        cautions = [x for x in notes if isinstance(x, Caution) and not isinstance(x, ignored)]
        readings[slot] = {
            "label": labels[slot],
            "notes": [str(note) for note in notes if note not in cautions],
            "cautions": list(dict.fromkeys(map(str, cautions))),
        }
    return readings


def general_cautions(inputs: Inputs, remarks: list[str]) -> list[str]:
    """Those among the remarks that are about no one input."""
    cautions = (note for note in remarks if isinstance(note, Caution))
    return [str(x) for x in cautions if not any(_is_about(x, read) for read in inputs.values())]


def _is_about(note: str, read: object) -> bool:
    if not isinstance(note, Caution):
        return False
    if note.owner is not None:
        return note.owner == id(read)
    return f" {getattr(read, 'name', None)} " in f" {note} "

"""Notes say how an input was read. A caution is a note about what could change the answer."""


class Caution(str):
    """Append one to a list of notes as you would any other sentence."""

    owner: int | None = None
    """The `id` of the input that it is about, if it arose when that was matched to another."""


class WeightCaution(Caution):
    """Of no concern to an analysis that ignores weights."""


class DirectionCaution(Caution):
    """Of no concern to an analysis that ignores direction."""


class Noted:
    """An input that carries notes."""

    notes: tuple[str, ...]

    @property
    def cautions(self) -> tuple[str, ...]:
        """Those of the notes that could change an answer."""
        return tuple(note for note in self.notes if isinstance(note, Caution))

    def owning(self, notes: list[str]) -> list[str]:
        """The same notes, with their cautions marked as being about this input."""
        for note in notes:
            if isinstance(note, Caution):
                note.owner = id(self)
        return notes

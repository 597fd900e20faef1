"""Notes say how an input was read. A caution is a note about what could change the answer."""


class Caution(str):
    """Append one to a list of notes as you would any other sentence."""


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

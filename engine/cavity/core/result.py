"""What every analysis returns. All of it is plain JSON, which is how a server stores it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from cavity.core.monitor import Progress

Inputs = Mapping[str, Any]
"""What was read for each filled slot. On a server, a file is parsed when first asked for."""

Cell = str | int | float | bool | None


@dataclass
class Table:
    columns: list[str]
    rows: list[list[Cell]]

    def column(self, name: str) -> list[Any]:
        at = self.columns.index(name)
        return [row[at] for row in self.rows]

    def above(self, confidence: float) -> "Table":
        """The rows of at least this confidence; all of them if the table has no such column."""
        if "confidence" not in self.columns:
            return self
        pairs = zip(self.rows, self.column("confidence"), strict=True)
        return Table(self.columns, [row for row, value in pairs if value >= confidence])


@dataclass
class Result:
    """`summary` is what `--json` prints, `table` what `-o` writes, `trace` the progress reports.

    `details` holds whatever else the pages and exports need; its contents are not public.
    """

    summary: dict[str, Any]
    table: Table
    details: dict[str, Any] = field(default_factory=dict, repr=False)
    trace: list[Progress] = field(default_factory=list, repr=False)

    @property
    def mapping(self) -> dict[str, str]:
        """Names in the first input to their partners, for analyses that match two inputs."""
        return dict(zip(self.table.column("a"), self.table.column("b"), strict=True))

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "table": vars(self.table)}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        return cls(**{**stored, "table": Table(**stored["table"])})

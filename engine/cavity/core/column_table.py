"""A long table, whose rows are made only if they are asked for."""

import gc
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cavity.core.result import Cell, Table


class ColumnTable(Table):
    """A list for each row takes six times the memory, and can take longer than the analysis."""

    def __init__(self, cells: dict[str, NDArray[np.object_]]) -> None:
        self.columns, self._cells = list(cells), cells

    @cached_property
    def rows(self) -> list[list[Cell]]:  # type: ignore[override]
        collecting = gc.isenabled()
        gc.disable()  # or it would look through the rows again and again as they are made
        try:
            rows: list[list[Cell]] = np.column_stack(list(self._cells.values())).tolist()
        finally:
            if collecting:
                gc.enable()
        return rows

    def column(self, name: str) -> list[Any]:
        if "rows" in vars(self) or name not in self._cells:  # the caller may have changed them
            return super().column(name)
        cells: list[Any] = self._cells[name].tolist()
        return cells

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and (self.columns, self.rows) == (other.columns, other.rows)

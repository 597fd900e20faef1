"""The parts of a page that show a whole result by module. They need the inputs, unlike a view."""

from typing import Protocol

from cavity.core.result import Table
from cavity.views.models import Overview, View


class Explorer(Protocol):
    """Made once for a result, so it may keep what it works out."""

    def table(self) -> Table:
        """The result's table, with the further columns that its page shows."""

    def overview(self) -> Overview: ...

    def module(self, id: str) -> View | None:
        """One module, opened; None if there is no such module."""

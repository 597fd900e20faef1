"""What the formats share that declare a number of nodes and then refer to them by number."""

from cavity.core.errors import InputError
from cavity.core.text import quoted
from cavity.formats import limits
from cavity.formats.cells import at_line, weight_at
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.options import GraphOptions


class Numbered:
    """Nodes get their names only at the end, so a false header costs no memory."""

    def __init__(self, name: str, options: GraphOptions, notes: list[str], first: int = 1) -> None:
        self.links = EdgeRows(name, notes)
        self.size, self.first = 0, first
        self._weighted = options.needs_weights

    def fault(self, line: int, text: str) -> InputError:
        return at_line(self.links.name, line, text)

    def count(self, line: int, text: str, what: str) -> int:
        """A declared number of `nodes` or `edges`."""
        if not (text.isascii() and text.isdigit()):
            raise self.fault(line, f"has {quoted(text)} as its number of {what}. Correct it.")
        count = int(text.lstrip("0")[:18] or 0)
        most = limits.MOST_NODES if what == "nodes" else limits.MOST_EDGES
        limits.within(self.links.name, count, most, what)
        return count

    def node(self, line: int, text: str, size: int | None = None) -> int:
        size = self.size if size is None else size
        if len(text) < 20 and text.isdecimal() and 0 <= (at := int(text) - self.first) < size:
            return at
        known = f"{self.first} to {self.first + size - 1}"
        raise self.fault(line, f"names node {quoted(text)}, but the nodes are {known}. Correct it.")

    def weight(self, line: int, text: str) -> float:
        return weight_at(self.links.name, line, text if self._weighted else "")

    def edge(self, line: int, cells: list[str]) -> None:
        """From two node numbers and perhaps a weight."""
        if len(cells) < 2:
            raise self.fault(line, "lacks a node: an edge needs two. Complete or remove it.")
        weight = self.weight(line, cells[2] if len(cells) > 2 else "")
        self.links.add(self.node(line, cells[0]), self.node(line, cells[1]), weight)

    def cut_short(self, promised: int, found: int, what: str) -> InputError:
        return InputError(
            f"{self.links.name} promises {promised} {what} but holds {found}. If it was cut "
            "short, download it again; otherwise correct the count."
        )

    def named(self, labels: dict[int, str] | None = None) -> EdgeRows:
        self.links.nodes(list(map(str, range(self.first, self.first + self.size))))
        if labels:
            self.links.relabel([labels.get(at, "") for at in range(self.size)])
        return self.links

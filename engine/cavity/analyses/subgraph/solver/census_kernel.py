"""Count the connected induced subgraphs of K nodes by their codes (see `classes`).

The enumeration is Wernicke's ESU: a subgraph grows from its lowest node, the root, by taking nodes
in turn from a frontier, to which each adds the neighbours that no earlier node has. A *unit* is one
way of taking the first K − 2 nodes. The last two are not enumerated pair by pair: only joined pairs
are visited, and the others follow from how many frontier nodes have each set of ties to the unit.

Units are numbered, and visited in a scrambled order, so that any range of turns is a random sample.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Ints
from cavity.kernels.jit import inlined, kernel

Counts = NDArray[np.int64]
Nodes = NDArray[np.uint32]
Bytes = NDArray[np.int8]
_ONE = np.uint64(1)


class Units(NamedTuple):
    size: int  # K
    bits: int  # in a digit of a code
    start: Nodes
    column: Nodes  # each row in order
    tie: Bytes  # by entry: the digit for its row's node and its column
    root: Nodes  # for K = 3 every node; else the lower end of each edge
    second: Nodes  # by `root`: how far along its frontier the other end is
    first_unit: Counts  # by `root`, and then the number of units
    of_code: NDArray[np.int16]
    turns: int  # a power of two, at least the number of units
    key: int  # picks their order


@inlined
def _unit_at(units: Units, turn: int) -> int:
    """A random permutation of the turns. Numbers past the last unit stand for none."""
    x, mask = np.uint64(turn), np.uint64(units.turns - 1)
    half = np.uint64(int(np.log2(units.turns)) // 2 + 1)
    for step in range(4):
        x = (x + np.uint64(units.key >> 7 * step)) * np.uint64(0x9E3779B97F4A7C15) & mask
        x ^= x >> half
    return np.int64(x)  # type: ignore[return-value]


@inlined
def _open(units: Units, unit: int, ties: Bytes, frontier: Nodes, taken: Nodes) -> tuple[int, ...]:
    """Take a unit's nodes. `ties` gets each node's digits, and one bit more if it is out of play.

    Returns the unit's code, and where the nodes still in play begin and end in `frontier`.
    """
    seed = np.searchsorted(units.first_unit, unit, side="right") - 1 if units.size == 5 else unit
    root, bits = units.root[seed], units.bits
    node, code, at, end = root, 0, 0, 0
    for depth in range(units.size - 2):
        if depth:
            skipped = np.int64(units.second[seed]) if depth == 1 else unit - units.first_unit[seed]
            at += 1 + int(skipped)
            if at > end:
                return 0, end, end
            node = frontier[at - 1]
            code |= (ties[node] & (1 << bits * depth) - 1) << bits * depth * (depth - 1) // 2
        taken[depth] = node
        entry, first = np.uint64(units.start[node + 1]), np.uint64(units.start[node])
        while entry > first and units.column[entry - _ONE] > root:
            entry -= _ONE
            other = units.column[entry]
            frontier[np.uint64(end)] = other
            end += ties[other] == 0
            ties[other] |= units.tie[entry] << bits * depth
    for node in frontier[:at]:
        ties[node] |= 1 << bits * (units.size - 2)
    return code, at, end


@kernel
def count(units: Units, first: int, last: int, counts: Counts) -> tuple[int, int]:
    """Add the subgraphs of a range of turns to `counts`. Returns the units met and the work."""
    size, bits, start, column, tie = units.size, units.bits, units.start, units.column, units.tie
    wide, low = bits * (size - 2), bits * (size - 2) * (size - 3) // 2
    out, nodes = 1 << wide, len(start) - 1
    ties, frontier = np.zeros(nodes, np.int8), np.empty(nodes + 1, np.uint32)
    taken, like, kinds = np.empty(3, np.uint32), np.zeros(out, np.int64), np.empty(out, np.int64)
    # A row for the code of K − 1 nodes; in it, the last node's ties to the unit and to the other.
    tally, used = np.empty((out << low, 2 * out << bits), np.int64), np.zeros(out << low, np.bool_)
    met = work = 0
    for turn in range(first, last):
        unit = _unit_at(units, turn)
        if unit >= units.first_unit[-1]:
            continue
        code, at, end = _open(units, unit, ties, frontier, taken)
        root, different = taken[0], 0
        for node in frontier[at:end]:
            own = ties[node]
            row, ties[node] = np.uint64(code | own << low), own | out
            if not used[row]:
                used[row], tally[row] = True, 0
            if not like[own]:
                kinds[different] = own
                different += 1
            like[own] += 1
            entry, stop = np.uint64(start[np.uint64(node) + _ONE]), np.uint64(start[node])
            work += 30 + 3 * int(np.int64(entry - stop))
            while entry > stop and column[entry - _ONE] > root:
                entry -= _ONE
                tally[row, np.uint64(ties[column[entry]] << bits | tie[entry])] += 1
        for k in range(different):  # as if no two were joined
            own, same = kinds[k], like[kinds[k]]
            tally[code | own << low, own << bits] += same * (same - 1) // 2
            for other in kinds[:k]:
                tally[code | own << low, other << bits] += same * like[other]
        for own in kinds[:different]:
            like[own] = 0
        for node in frontier[:end]:
            ties[node] = 0
        met, work = met + 1, work + 150 + 6 * end + different**2
    for code in range(len(used)):
        for own in range(out * used[code]):
            apart = code | own << low + wide
            for digit in range(1 << bits):
                found = tally[code, own << bits | digit]
                if found:
                    counts[units.of_code[apart | digit << low + 2 * wide]] += found
                    if own and digit:
                        counts[units.of_code[apart]] -= found
    return met, work


@kernel
def collect(units: Units, first: int, last: int, wanted: Counts, common: Bytes, found: Ints) -> int:
    """Write `wanted[c]` subgraphs of each class c to `found`: a code, then the nodes.

    A `common` class gives one subgraph a unit, so that they differ. Returns the rows filled.
    """
    size, bits, start, column, tie = units.size, units.bits, units.start, units.column, units.tie
    wide, low = bits * (size - 2), bits * (size - 2) * (size - 3) // 2
    out, nodes, of_code = 1 << wide, len(start) - 1, units.of_code
    ties, frontier = np.zeros(nodes, np.int8), np.empty(nodes + 1, np.uint32)
    taken, beside = np.empty(3, np.uint32), np.zeros(nodes, np.int8)
    last_turn, promising = np.full(len(wanted), -1), np.zeros(out << low, np.bool_)
    for code in range(len(of_code)):
        if of_code[code] >= 0 and wanted[of_code[code]]:
            promising[code & len(promising) - 1] = True
    filled = 0
    for turn in range(first, last):
        unit = _unit_at(units, turn)
        if filled == len(found) or unit >= units.first_unit[-1]:
            continue
        code, at, end = _open(units, unit, ties, frontier, taken)
        for place in range(at, end):
            node = frontier[place]
            row = code | ties[node] << low
            ties[node] |= out
            if not promising[row]:
                continue
            apart = False  # whether to look through the frontier too
            for own in range(1, out):
                kind = of_code[row | own << low + wide]
                apart |= wanted[kind] > 0 and last_turn[kind] < turn
            begin, degree = np.int64(start[node]), np.int64(start[node + 1]) - np.int64(start[node])
            for k in range(degree + apart * (end - place - 1)):
                other = column[begin + k] if k < degree else frontier[place + 1 + k - degree]
                if other <= taken[0] or ties[other] >= out or beside[other]:
                    continue
                beside[other] = tie[begin + k] if k < degree else 0
                whole = row | ties[other] << low + wide | beside[other] << low + 2 * wide
                kind = of_code[whole]
                if wanted[kind] and last_turn[kind] < turn:
                    wanted[kind] -= 1
                    last_turn[kind] = turn if common[kind] else -1
                    for depth in range(size - 2):
                        found[filled, 1 + depth] = taken[depth]
                    found[filled, 0], found[filled, -2], found[filled, -1] = whole, node, other
                    filled += 1
            for other in column[begin : begin + degree]:
                beside[other] = 0
        for node in frontier[:end]:
            ties[node] = 0
    return filled

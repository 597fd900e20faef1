"""The networks of a run, and the edges that their groups share."""

import numpy as np

from cavity.core.graph import Graph
from cavity.core.result import Inputs, Table
from cavity.kernels.arrays import Ints

SLOTS = "abcdefgh"
ORDINALS = ("First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth")


def networks_of(inputs: Inputs) -> dict[str, Graph]:
    return {slot: inputs[slot] for slot in SLOTS if slot in inputs}


def members_of(table: Table, networks: dict[str, Graph], confidence: float = 0) -> Ints:
    """Row g holds the nodes of group g + 1, or -1."""
    members = np.full((max(table.column("group"), default=0), len(networks)), -1, np.int32)
    column = {slot: at for at, slot in enumerate(networks)}
    for group, slot, node, sure in zip(*map(table.column, table.columns[:4]), strict=True):
        if sure >= confidence:
            members[group - 1, column[slot]] = networks[slot].index[node]
    return members


def shared_edges(members: Ints, networks: dict[str, Graph]) -> tuple[Ints, Ints]:
    """Each pair of groups that some network joins, and for it a bit for each that does."""
    keys, bits = [], []
    for at, graph in enumerate(networks.values()):
        group = np.full(len(graph.names) + 1, -1, np.int64)  # the last takes the −1 of no member
        group[members[:, at]] = np.arange(len(members))
        ends = np.sort(group[graph.simple.edges], axis=1)
        keys.append(ends[ends[:, 0] >= 0] @ [len(members), 1])
        bits.append(np.full(len(keys[-1]), 1 << at))
    distinct, which = np.unique(np.concatenate(keys), return_inverse=True)
    pairs = np.column_stack(np.divmod(distinct, max(len(members), 1))).astype(np.int32)
    return pairs, np.bincount(which, np.concatenate(bits), len(distinct)).astype(np.int32)


def named(bits: int, slots: str) -> str:
    return " ".join(slot for at, slot in enumerate(slots) if bits >> at & 1)

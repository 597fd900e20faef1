"""The inputs that steer or score an alignment."""

from cavity.analyses.common.declaration import Slot

SLOTS = (
    Slot(
        "a",
        "graph",
        "First network",
        "An edge list, or a file from STRING, BioGRID, Cytoscape…",
    ),
    Slot("b", "graph", "Second network", "The network to compare it with; larger or smaller."),
    Slot(
        "similarity",
        "similarity",
        "Node similarity",
        "Scores between nodes of the two networks, such as BLAST hits.",
        required=False,
    ),
    *(
        Slot(
            f"attributes_{side}",
            "attributes",
            f"Attributes of the {which} network",
            "A table with a header: a node, then its attributes, as numbers or text.",
            required=False,
        )
        for side, which in (("a", "first"), ("b", "second"))
    ),
    Slot("known", "pairs", "Known pairs", "Matches that you are sure of.", required=False),
    Slot(
        "truth",
        "pairs",
        "True pairs",
        "The right answer, if you have it. It only scores the result.",
        required=False,
    ),
)

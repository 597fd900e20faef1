"""The inputs, parameters and pages of `align`."""

from cavity.analyses.align import generators
from cavity.analyses.align.page import network, plots, view
from cavity.analyses.align.settings import AlignSettings
from cavity.analyses.align.slots import SLOTS
from cavity.analyses.common.declaration import Analysis, Generator, Preset
from cavity.formats.exports.export import Export
from cavity.views.network_files import to_cytoscape, to_graphml

ALIGN = Analysis(
    name="align",
    title="Align two networks",
    question="Which node of one network corresponds to which of the other?",
    slots=SLOTS,
    params=AlignSettings,
    entry="cavity.analyses.align.solve",
    progress_figures=plots.progress_figures,
    view=view.view,
    network=network.neighbourhood,
    generators=(
        Generator(
            "noisy_copy",
            "Two noisy copies of a simulated network",
            "One simulated protein network, measured twice with some interactions missed.",
            generators.NoisyCopy,
            generators.noisy_copy,
        ),
        Generator(
            "planted_pair",
            "Two random graphs that share most edges",
            "Random graphs with a planted alignment, as in the paper's second experiment.",
            generators.PlantedPair,
            generators.planted_pair,
        ),
    ),
    measures={
        "accuracy": "Node accuracy",
        "conserved_edges": "Conserved edges",
        "ec": "Share of edges conserved (EC)",
        "confident": "Matches of confidence 0.9 or more",
        "agreement": "Agreement of two searches",
    },
    basic=("effort", "shuffles"),
    exports=(
        Export(
            "aligned.graphml",
            "Aligned network (GraphML)",
            "application/graphml+xml",
            lambda *result: to_graphml(network.whole_network(*result)),
        ),
        Export(
            "aligned.cyjs",
            "Aligned network (Cytoscape)",
            "application/json",
            lambda *result: to_cytoscape(network.whole_network(*result)),
        ),
    ),
    presets=(
        Preset(
            "Aligning noisy random graphs",
            "The paper's second experiment: 80 nodes and 140 edges, of which more and more are "
            "random. Its method, with and without 10 favoured true pairs, beside the default.",
            "planted_pair",
            vary="random_edges",
            values=(0, 10, 20, 30, 40, 60),
            measures=("conserved_edges", "accuracy"),
            fixed={"known_strength": 1},
            series=({"method": "bp"}, {"method": "bp", "known_pairs": 10}, {"method": "cavity"}),
        ),
    ),
)

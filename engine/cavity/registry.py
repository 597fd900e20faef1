"""Every analysis and kind of input. A new one is added here and nowhere else."""

from cavity.analyses.align.declaration import ALIGN
from cavity.analyses.clique.declaration import CLIQUE
from cavity.analyses.common.declaration import Analysis
from cavity.analyses.pair.declaration import PAIR
from cavity.analyses.qap.declaration import QAP
from cavity.analyses.subgraph.declaration import COUNT, FIND
from cavity.formats.attributes import ATTRIBUTES
from cavity.formats.exports.export import Export
from cavity.formats.exports.tables import TABLE_EXPORTS
from cavity.formats.kind import Kind
from cavity.formats.kinds import GRAPH, PAIRS, SIMILARITY
from cavity.formats.qaplib import QAPLIB
from cavity.formats.sequences.kind import ALIGNMENT
from cavity.formats.source import Source

ANALYSES = {analysis.name: analysis for analysis in (ALIGN, PAIR, CLIQUE, FIND, COUNT, QAP)}
KINDS = {kind.name: kind for kind in (GRAPH, PAIRS, SIMILARITY, ATTRIBUTES, ALIGNMENT, QAPLIB)}


def kind_of(source: Source) -> Kind:
    """What a file of unstated kind holds."""
    return next((kind for kind in KINDS.values() if kind.recognises(source)), GRAPH)


def exports_of(analysis: Analysis) -> dict[str, Export]:
    return {export.filename: export for export in (*TABLE_EXPORTS, *analysis.exports)}

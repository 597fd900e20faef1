import json

import networkx as nx
import pytest

from cavity.core.result import Result
from cavity.formats.kinds import GRAPH
from cavity.registry import ANALYSES, exports_of
from cavity.views.models import Selection
from tests.cli_support import cavity, write


def example(name, **settings):
    generator = ANALYSES[name].generators[0]
    return generator.make(generator.settings(**settings))


def shown(name, files, cancelled=None, **settings):
    """The page of a result that has been through strict JSON, as on a server."""
    analysis, inputs = ANALYSES[name], {slot: GRAPH.load(file) for slot, file in files.items()}
    result = analysis.run(inputs, analysis.params(effort="fast", **settings), cancelled=cancelled)
    result = Result.from_json(json.loads(json.dumps(result.to_json(), allow_nan=False)))
    selection = Selection(row=str(result.table.rows[0][0]))
    network = analysis.network(result, inputs, selection)
    ends = {end for edge in network.edges for end in (edge.source, edge.target)}
    assert ends <= {node.id for node in network.nodes}
    assert all(export.write(result, inputs, 0) for export in exports_of(analysis).values())
    return analysis.view(result, selection), network


@pytest.mark.parametrize(
    ("name", "made", "settings", "finding"),
    [
        ("clique", {}, {}, "The largest clique has 9 nodes."),
        ("clique", {}, {"size": 5}, "Found a clique of 5 nodes."),
        ("clique", {}, {"size": 12}, "There is no clique of 12 nodes; the largest clique has 9"),
        ("clique", {}, {"size": 9, "dense": True}, "The densest group of 9 nodes has 36 of 36"),
        ("find", {}, {"induced": True}, "Found an induced copy"),
        ("find", {"missing": 1, "degree": 4}, {}, "There is no copy of the pattern; the nearest"),
        ("count", {}, {"shuffles": 19}, "The network has"),
        ("count", {}, {"sample": True}, "The network has about"),
    ],
)
def test_examples(name, made, settings, finding):
    view, network = shown(name, example(name, **made), **settings)
    assert view.finding.startswith(finding)
    assert "beliefs" in [figure.id for figure in view.figures]
    assert {node.role for node in network.nodes} == {"main", "context"}
    assert sum(edge.role == "first" for edge in network.edges) == made.get("missing", 0)


@pytest.mark.parametrize(
    ("name", "settings", "finding"),
    [
        ("clique", {}, "The largest clique found"),
        ("clique", {"fixing": "decimation"}, "The largest clique found"),
        ("clique", {"size": 20, "dense": True}, "The densest group of 20 nodes found"),
        ("find", {}, "No copy of the pattern was found"),
        ("count", {"shuffles": 5}, "No copy was found"),
    ],
)
def test_a_run_cancelled_at_once_claims_nothing(name, settings, finding):
    files = {"pattern": nx.complete_graph(15), "graph": nx.gnp_random_graph(300, 0.5, seed=0)}
    assert shown(name, files, lambda: True, **settings)[0].finding.startswith(finding)


@pytest.mark.parametrize("name", ["clique", "find", "count"])
def test_a_network_without_edges(name):
    view, _ = shown(name, {"pattern": nx.path_graph(3), "graph": nx.empty_graph(4)})
    assert view.verdicts[0].level == "good"


@pytest.mark.parametrize("name", ["clique", "count"])
def test_presets_run(name):
    analysis = ANALYSES[name]
    (preset,) = analysis.presets
    (generator,) = (g for g in analysis.generators if g.name == preset.generator)
    values = {**preset.fixed, **preset.series[0], preset.vary: preset.values[2]}
    own = {key: values.pop(key) for key in list(values) if key in generator.settings.model_fields}
    inputs = {slot: GRAPH.load(f) for slot, f in generator.make(generator.settings(**own)).items()}
    summary = analysis.run(inputs, analysis.params(**values)).summary
    assert all(summary[measure] > 0 for measure in preset.measures)


def test_commands(tmp_path):
    graph, out = write(tmp_path, example("clique", degree=2))["graph"], tmp_path / "out.tsv"
    assert json.loads(cavity("clique", graph, "-o", out, "--json").stdout)["size"] == 9
    header, *members = out.read_text().splitlines()
    assert json.loads(cavity("find", "clique:9", graph, "-o", out, "--json").stdout)["found"]
    assert header == "node"
    assert sorted(line.split("\t")[1] for line in out.read_text().splitlines()[1:]) == members
    assert json.loads(cavity("count", "clique:7", graph, "--json").stdout)["count"] == 36

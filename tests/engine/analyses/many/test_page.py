import json
from itertools import combinations

from cavity.analyses.many.declaration import MANY
from cavity.core.result import Result, Table
from cavity.formats.attributes import convert_attributes
from cavity.formats.graphs.objects import convert_graph
from cavity.registry import exports_of


def test_modules_say_which_networks_have_them():
    """All have a clique of 0 to 3. Only a and b join 4 to 6, and c has no 6."""
    shared, triangle = list(combinations(range(4), 2)), list(combinations(range(4, 7), 2))
    edges = {"a": shared + triangle, "b": shared + triangle, "c": [*shared, (4, 7), (5, 7)]}
    inputs = {
        slot: convert_graph([(f"{slot}{u}", f"{slot}{v}") for u, v in own])
        for slot, own in edges.items()
    }
    rows = [[n + 1, x, f"{x}{n}", 0.8] for n in range(7) for x in "abc" if (n, x) != (6, "c")]
    result = Result({}, Table(["group", "network", "node", "confidence"], rows), {})
    truth = {"a0": "p", "b0": "p", "a1": "q", "c1": "r", "a2": "s"}
    explorer = MANY.explorer(result, inputs | {"truth": convert_attributes(truth)})

    modules = [(m.title.partition(":")[0], m.size, m.muted) for m in explorer.overview().modules]
    assert modules == [("In all", 4, False), ("In a, b", 3, True)]
    counts = [metric.value for metric in explorer.module("2").metrics]
    assert counts == ["3 of 3 edges", "3 of 3 edges", "0 of 3 edges"]
    table = explorer.table()
    assert table.rows[-1][:5] == ["7", "a6", "b6", None, 0.8]
    assert table.column("truth")[:3] == ["right", "wrong", None]
    assert table.column("module") == [1, 1, 1, 1, 2, 2, 2]

    files = {name: export.write for name, export in exports_of(MANY).items()}
    last = files["modules.tsv"](result, inputs, 0).decode().splitlines()[-1]
    assert last.split("\t") == ["2", "7", "a6", "b6", "", "0.8", "a b"]
    aspects = json.loads(files["aligned.cx2"](result, inputs, 0))
    assert [len(part["nodes"]) for part in aspects if "nodes" in part] == [7]

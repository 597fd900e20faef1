import numpy as np
import pytest

import cavity
from cavity.analyses.mirror.generators import TwoSides, two_sides
from cavity.registry import ANALYSES, KINDS


def lines(source):
    return [line.split("\t") for line in source.data.decode().splitlines()]


FILES = two_sides(TwoSides(pairs=80))
EDGES = [(u, v, float(w)) for u, v, w in lines(FILES["graph"])[1:]]
SIDES, TRUTH = dict(lines(FILES["sides"])[1:]), dict(lines(FILES["truth"]))


def test_left_is_matched_with_right():
    result = cavity.mirror(**FILES, directed=True)
    assert result.summary["accuracy"] > 0.9
    assert result.summary["sides"] == ["left", "right"]
    assert {(SIDES[x], SIDES[y]) for x, y in result.mapping.items()} == {("left", "right")}
    assert len(set(result.mapping.values())) == 80
    sure = result.table.above(0.9).rows
    assert np.mean([TRUTH[x] == y for x, y, *_ in sure]) > 0.95


def test_edges_between_the_sides_suffice():
    crossing = two_sides(TwoSides(pairs=60, crossing=1, noise=0.1))
    summary = cavity.mirror(**crossing, directed=True).summary
    assert summary["accuracy"] > 0.9
    assert summary["source_edges"] == 0
    assert summary["mirrored_crossing"] > 0.7 * summary["crossing_edges"]


def test_an_unweighted_undirected_network_is_mirrored_too():
    files = two_sides(TwoSides(pairs=100, noise=0.03))
    edges = [row[:2] for row in lines(files["graph"])[1:]]
    assert cavity.mirror(edges, files["sides"], truth=files["truth"]).summary["accuracy"] > 0.9


def test_the_first_column_is_of_the_label_that_sorts_first_though_it_has_more_nodes():
    gone = [node for node, side in SIDES.items() if side == "left"][:10]
    edges = [edge for edge in EDGES if not {*edge[:2]} & {*gone}]
    sides = {node: {"left": "Z", "right": "A"}[side] for node, side in SIDES.items()}
    known = dict(list(TRUTH.items())[-3:])
    result = cavity.mirror(edges, sides, known=known, truth=TRUTH, directed=True)
    assert {sides[x] for x in result.mapping} == {"A"}
    assert len(result.mapping) == 70
    assert result.summary["accuracy"] > 0.85


def test_midline_nodes_get_no_row_and_same_holds():
    edges = EDGES + [("M", node, 3.0) for pair in list(TRUTH.items())[:20] for node in pair]
    kinds = {node: {"type": f"t{at % 5}"} for at, pair in enumerate(TRUTH.items()) for node in pair}
    sides = SIDES | {"M": "midline"}
    result = cavity.mirror(edges, sides, attributes=kinds, same="type", directed=True)
    assert all(kinds[x] == kinds[y] for x, y in result.mapping.items())
    assert len(result.mapping) == 80
    assert any("midline" in note for note in result.summary["notes"])


@pytest.mark.parametrize("labels", ["x", "xyz"])
def test_sides_need_two_labels(labels):
    sides = {node: labels[at % len(labels)] for at, node in enumerate(SIDES)}
    with pytest.raises(cavity.InputError, match="two labels"):
        cavity.mirror(EDGES, sides)


def test_its_page_and_downloads_show_the_sides():
    mirror = ANALYSES["mirror"]
    inputs = {s.name: KINDS[s.kind].load(FILES[s.name]) for s in mirror.slots if s.name in FILES}
    result = mirror.run(inputs, mirror.params())
    assert "right" in mirror.explorer(result, inputs).table().column("truth")
    first = result.table.rows[0][0].encode()
    assert all(first in export.write(result, inputs, 0) for export in mirror.exports[:3])

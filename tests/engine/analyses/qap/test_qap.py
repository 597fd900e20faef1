from itertools import permutations

import numpy as np
import pytest

import cavity
from cavity.analyses.qap.solver import tabu
from cavity.analyses.qap.solver.problem import Problem, cost
from cavity.formats.qaplib import QAPLIB
from cavity.formats.source import Source
from cavity.registry import kind_of


@pytest.mark.parametrize("seed", range(14))
def test_asymmetric_instances_reach_the_enumerated_optimum(seed):
    size, maximise = 1 + seed // 2, bool(seed % 2)
    flow, distance = np.random.default_rng(seed).normal(size=(2, size, size))
    costs = [(flow * distance[np.ix_(p, p)]).sum() for p in permutations(range(size))]
    result = cavity.quadratic_assignment((flow, distance), maximise=maximise, effort="fast")
    found = [int(result.mapping[str(item + 1)]) - 1 for item in range(size)]
    assert result.summary["objective"] == pytest.approx(
        (flow * distance[np.ix_(found, found)]).sum()
    )
    assert result.summary["objective"] == pytest.approx(max(costs) if maximise else min(costs))
    assert result.summary["random_objective"] == pytest.approx(np.mean(costs))


@pytest.mark.parametrize("held", range(1, 8))
def test_fixed_items_stay_and_the_rest_is_optimal(held):
    rng = np.random.default_rng(held)
    flow, distance = rng.integers(-5, 20, (2, 7, 7))
    items, places = rng.permutation(7)[:held], rng.permutation(7)[:held]
    maps = np.array(list(permutations(range(7))))
    costs = [cost(flow, distance, p) for p in maps[(maps[:, items] == places).all(axis=1)]]
    known = 1 + np.column_stack([items, places])
    result = cavity.quadratic_assignment((flow, distance), known=known, effort="fast")
    assert [int(result.mapping[str(item)]) for item in known[:, 0]] == known[:, 1].tolist()
    assert (result.summary["objective"], result.summary["fixed"]) == (min(costs), held)
    assert result.summary["random_objective"] == pytest.approx(np.mean(costs))


@pytest.mark.parametrize("text", ["1\t3\n2\t4\n", "item,place\n1,3\n2,4\n", "1 3\r\n2.0 4\r\n1 3"])
def test_fixed_items_from_a_file(text):
    matrices = np.random.default_rng(0).random((2, 5, 5))
    result = cavity.quadratic_assignment(matrices, known=Source("x", text.encode()), effort="fast")
    assert (result.mapping["1"], result.mapping["2"], result.summary["fixed"]) == ("3", "4", 2)


@pytest.mark.parametrize(
    ("known", "message"),
    [([(0, 1), (1, 2)], "numbered from 1 to 3"), ([(1, 2), (3, 2)], "Place 2 has two pairs")],
)
def test_bad_fixed_items(known, message):
    with pytest.raises(cavity.InputError, match=message):
        cavity.quadratic_assignment(np.ones((2, 3, 3)), known=known)


def test_small_costs_count_beside_huge_ones():
    flow, distance = np.random.default_rng(0).integers(1, 9, (2, 7, 7))
    flow[0, 1] = 10**11
    costs = [cost(flow, distance, list(p)) for p in permutations(range(7))]
    assert cavity.quadratic_assignment((flow, distance)).summary["objective"] == min(costs)


@pytest.mark.parametrize("symmetric", [False, True])
def test_a_walk_takes_the_best_swap_while_that_is_a_gain(symmetric):
    rng = np.random.default_rng(0)
    flow, distance = rng.integers(0, 9, (2, 21, 21)) * 1.0
    flow[5], flow[:, 5] = flow[4], flow[:, 4]  # twins, once the four cells they share agree
    flow[4:6, 4:6] = 1
    problem = Problem(flow + symmetric * flow.T, distance, np.zeros((0, 2), np.int32))
    assert problem.tables.item_kind[5] == 4
    start, walk = rng.permutation(21).astype(np.int32), tabu.new_walk(problem)
    before = start
    for steps in range(1, 7):
        tabu.begin(problem.tables, walk, start)
        tabu.advance(problem.tables, walk, steps, 10.0, np.uint64(1))
        swaps = np.tile(before, (21 * 21, 1))
        for swap, (r, s) in zip(swaps, np.ndindex(21, 21), strict=True):
            swap[[r, s]] = swap[[s, r]]
        assert problem.cost(walk.mapping) == min(map(problem.cost, swaps))
        before = walk.mapping.copy()


def test_a_planted_solution_is_found_on_any_number_of_threads():
    rng = np.random.default_rng(0)
    flow, noise = rng.integers(0, 100, (2, 30, 30))
    order = rng.permutation(30)
    matrices = (flow, 100 - flow[np.ix_(order, order)] + noise)
    one, three = (cavity.quadratic_assignment(matrices, effort="fast", threads=n) for n in (1, 3))
    assert one.table == three.table
    assert one.summary["objective"] <= cost(*matrices, np.argsort(order))


@pytest.mark.parametrize("first", ["4", " 4 578"])
def test_qaplib_rows_may_wrap(first):
    numbers = [" ".join(map(str, range(at, min(at + 5, 32)))) for at in range(0, 32, 5)]
    source = Source("x", "\r\n".join([first, "", *numbers]).encode())
    assert kind_of(source) is QAPLIB
    assert QAPLIB.load(source).distance[1].tolist() == [20, 21, 22, 23]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2\n1 2 3 4\n5 6 7", "but 7 do"),
        ("1\n2\nx", "Line 3"),
        ("999999999\n1", "limit"),
        ("", "x"),
    ],
)
def test_bad_qaplib_files(text, message):
    with pytest.raises(cavity.InputError, match=message):
        QAPLIB.load(Source("x", text.encode()))


def test_dominance_tells_a_tree_of_flows_from_even_ones_whichever_matrix_it_is():
    even, none = np.random.default_rng(0).random((25, 25)), np.zeros((0, 2), np.int32)
    tree = np.eye(25, k=1) + np.eye(25, k=-1)
    assert Problem(even, even, none).dominance() < 1
    for pair in ((tree, even), (even, -tree)):
        assert Problem(*pair, none).dominance() == pytest.approx(np.sqrt(625 / 48 - 1))

from itertools import permutations

import numpy as np
import pytest

import cavity
from cavity.analyses.qap.solver import tabu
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


def test_the_running_cost_stays_exact():
    rng = np.random.default_rng(0)
    flow, distance = rng.normal(size=(2, 15, 15))
    walk = tabu.start_walk(flow, distance, rng.permutation(15).astype(np.int32))
    tabu.advance(walk, 1, 500, np.uint64(1))
    assert walk.costs == pytest.approx(
        [tabu.cost(flow, distance, m) for m in (walk.mapping, walk.best)]
    )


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

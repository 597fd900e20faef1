from itertools import product

import numpy as np
import pytest
from scipy import sparse

from cavity.bp.links import build_links, estimated_links
from cavity.bp.sparse import SparseBP, rounded
from cavity.kernels.arrays import to_rows
from tests.engine.bp.plain import PlainBP
from tests.engine.graphs import random_matrix, rows


def allowed_rows(allowed, field):
    candidates = to_rows(sparse.csr_array(allowed))
    candidates.value[:] = field[allowed]
    return candidates


def start(a, b, allowed, field, row_slack, column_slack):
    candidates = allowed_rows(allowed, field)
    links = build_links(rows(a), rows(b), candidates)
    slacks = np.full(len(a), row_slack), np.full(len(b), column_slack)
    return SparseBP(candidates, links, *slacks, np.random.default_rng(1))


@pytest.mark.parametrize("seed", range(6))
def test_sweeps_match_plain_numpy(seed):
    rng = np.random.default_rng(seed)
    a, b = (random_matrix(rng, n, 0.4, (-1.0, 0.7, 1.2)) for n in (12, 17))
    allowed = rng.random((12, 17)) < (1 if seed == 0 else 0.4)
    allowed[:, [3, 11]] = True
    field = rng.normal(size=allowed.shape)
    bp, orders = start(a, b, allowed, field, 1e-300, 1.0), np.random.default_rng(1)
    plain = PlainBP(a, b, np.where(allowed, field, -np.inf), 1.0)
    plain.request = allowed / allowed.sum(axis=1, keepdims=True)
    for sweep in range(5):
        bp.sweep(0.7, 0.1 * sweep, 0.4)
        plain.sweep(orders.permutation(12), 0.7, 0.1 * sweep, 0.4)
        np.testing.assert_allclose(bp.state.belief, plain.belief[allowed], atol=1e-5)


def test_beliefs_are_exact_on_a_tree_with_slack():
    # Nodes 0 and 1 share an edge; 1, 2 and 3 compete for targets along a path; 4 has no candidate.
    options = [[0, 1], [2, 3], [3, 4], [4], []]
    a, b = np.zeros((5, 5)), np.zeros((5, 5))
    a[0, 1], b[0, 2], b[1, 3], b[0, 3] = 1, 0.8, -0.5, 1.5
    a, b = a + a.T, b + b.T
    allowed = np.array([[x in own for x in range(5)] for own in options])
    field = np.random.default_rng(0).normal(size=(5, 5))
    exact, total = np.zeros((5, 6)), 0
    for image in product(*([*own, -1] for own in options)):
        used = [(i, x) for i, x in enumerate(image) if x >= 0]
        if len({x for _, x in used}) == len(used):
            edge = b[image[:2]] if min(image[:2]) >= 0 else 0
            weight = np.exp(1.3 * edge + sum(field[m] for m in used))
            weight *= (0.3 * 0.6) ** (5 - len(used))
            exact[range(5), image] += weight
            total += weight
    bp = start(a, b, allowed, field, 0.3, 0.6)
    for _ in range(40):
        bp.sweep(1.3, 0, 0.2)
    np.testing.assert_allclose(bp.state.belief, (exact[:, :5] / total)[allowed], atol=1e-5)


@pytest.mark.parametrize("least", [0.0, 0.9])
def test_links_match_enumeration(least):
    rng = np.random.default_rng(2)
    a, b = (random_matrix(rng, n, 0.3, (0.5, 1.0, -2.0)) for n in (14, 11))
    allowed = rng.random((14, 11)) < 0.3
    candidates = allowed_rows(allowed, np.ones(allowed.shape))
    links = build_links(rows(a), rows(b), candidates, least)
    i, x = np.nonzero(allowed)
    weights = a[np.ix_(i, i)] * b[np.ix_(x, x)]
    weights[np.abs(weights) < least] = 0
    found = np.zeros_like(weights)
    ends = links.slot_candidate[links.link_from], links.slot_candidate[links.link_to]
    np.add.at(found, ends, links.product)
    np.testing.assert_array_equal(found, weights)
    assert estimated_links(rows(a), rows(b), candidates, least) == (weights != 0).sum() > 0


def test_hubs_and_extreme_weights_stay_finite():
    rng = np.random.default_rng(0)
    a = random_matrix(rng, 60, 0.9, (-40.0, 1.0, 60.0))
    allowed = np.equal.outer(np.arange(60) // 4, np.arange(60) // 4)
    bp = start(a, a, allowed, np.zeros((60, 60)), 1e-6, 1e-6)
    for _ in range(40):
        bp.sweep(10.0, 0.9, 0.0)
    assert all(np.isfinite(array).all() for array in bp.state)
    mapping = rounded(allowed_rows(allowed, a), bp.state.belief, 60)
    assert sorted(mapping) == list(range(60))

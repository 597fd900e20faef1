import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment

from cavity.bp import batches, pruned
from cavity.bp.assignment import best_assignment
from cavity.bp.dense import DenseBP
from cavity.bp.pruned_kernel import Prior
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import to_matrix, to_rows
from tests.engine.bp.plain import PlainBP
from tests.engine.graphs import exact_marginals, random_matrix, rows


def beliefs(bp, targets):
    belief = np.exp(bp.state.log_belief[:, :targets].astype(float))
    return belief / belief.sum(axis=1, keepdims=True)


@pytest.mark.parametrize("weights", [None, (0.5, 1.0, 1.5), (-1.0, 0.7, 1.2)])
@pytest.mark.parametrize(
    ("size", "targets", "density"), [(5, 7, 0.3), (16, 16, 0.3), (21, 35, 0.4)]
)
def test_dense_sweeps_match_plain_numpy(weights, size, targets, density):
    rng = np.random.default_rng(size)
    a, b = (random_matrix(rng, n, density, weights) for n in (size, targets))
    field = rng.normal(size=(size, targets))
    bp, orders = DenseBP(rows(a), rows(b), np.random.default_rng(1)), np.random.default_rng(1)
    bp.field[:] = field
    plain = PlainBP(a, b, field, 1.0 if size < targets else 1e-6)
    for sweep in range(4):
        bp.sweep(0.7, 0.1 * sweep, 0.4)
        plain.sweep(orders.permutation(size), 0.7, 0.1 * sweep, 0.4)
        np.testing.assert_allclose(beliefs(bp, targets), plain.belief, atol=2e-4)
    np.testing.assert_allclose(bp.state.top_belief, plain.belief.max(axis=1), atol=2e-4)


def test_the_soft_constraint_matches_plain_numpy():
    rng = np.random.default_rng(0)
    a, b = (random_matrix(rng, n, 0.3) for n in (12, 15))
    bp, orders = DenseBP(rows(a), rows(b), np.random.default_rng(1)), np.random.default_rng(1)
    bp.chemical_potential = 2.0
    plain = PlainBP(a, b, np.zeros((12, 15)), np.exp(-2.0), soft=True)
    for _ in range(3):
        bp.sweep(1.0, 0.1, 0.4)
        plain.sweep(orders.permutation(12), 1.0, 0.1, 0.4)
    np.testing.assert_allclose(beliefs(bp, 15), plain.belief, atol=2e-4)


@pytest.mark.parametrize("weights", [None, (-1.0, 0.7, 1.2)])
def test_pruned_sweeps_match_plain_numpy_when_nothing_is_pruned(monkeypatch, weights):
    monkeypatch.setattr(pruned, "FAINTEST", 0.0)
    rng = np.random.default_rng(2)
    a, b = (random_matrix(rng, n, 0.3, weights) for n in (11, 14))
    ours, theirs = (rng.random((n, 3), np.float32) for n in (11, 14))
    bonus = rng.normal(size=(11, 14)) * (rng.random((11, 14)) < 0.3)
    everyone = np.tile(np.arange(14, dtype=np.int32), (11, 1))
    prior = Prior(np.exp(ours), np.exp(theirs), np.ones(11), everyone, rows(bonus))
    bp = pruned.PrunedBP(rows(a), rows(b), prior, np.random.default_rng(1))
    plain = PlainBP(a, b, 0.8 * bonus - np.abs(ours[:, None] - theirs).sum(axis=2), 1.0)
    plain.request[:] = 0
    orders = np.random.default_rng(1)
    for sweep in range(4):
        bp.sweep(0.8, 0.1 * sweep, 0.4)
        plain.sweep(orders.permutation(11), 0.8, 0.1 * sweep, 0.4)
        found = to_matrix(bp.likeliest(14), 14).toarray()
        np.testing.assert_allclose(found, plain.belief, atol=2e-4)


def test_sweeps_in_batches_reach_the_same_fixed_point(monkeypatch):
    monkeypatch.setattr(pruned, "FAINTEST", 0.0)
    monkeypatch.setattr(batches, "_SHORTEST", 1.0)
    rng = np.random.default_rng(3)
    a, b = (rows(random_matrix(rng, n, 0.2, None)) for n in (13, 15))
    ours, theirs = (np.exp(rng.random((n, 3), np.float32)) for n in (13, 15))
    everyone = np.tile(np.arange(15, dtype=np.int32), (13, 1))
    prior = Prior(ours, theirs, np.ones(13), everyone, rows(np.zeros((13, 15))))
    found = []
    for spread in (None, Monitor(threads=3).map):
        bp = pruned.PrunedBP(a, b, prior, rng, spread)
        for _ in range(100):
            bp.sweep(0.5, 0.0, 0.4)
        found.append(to_matrix(bp.likeliest(15), 15).toarray())
    np.testing.assert_allclose(*found, atol=1e-4)


@pytest.mark.parametrize("density", [0.05, 0.5, 1.0])
def test_no_edge_lies_within_an_unjoined_batch(density):
    rng = np.random.default_rng(0)
    matrix = random_matrix(rng, 60, density, None)
    dealt = [np.concatenate(t) for t in batches.unjoined_batches(rows(matrix), np.ones(60), rng)]
    assert sorted(np.concatenate(dealt)) == list(range(60))
    assert not any(matrix[np.ix_(nodes, nodes)].any() for nodes in dealt)


def test_many_distinct_weights_are_rounded_finely():
    rng = np.random.default_rng(0)
    a, b = (random_matrix(rng, n, 0.5, rng.uniform(0.1, 1.5, 5000)) for n in (30, 40))
    bp = DenseBP(rows(a), rows(b), np.random.default_rng(1))
    plain = PlainBP(a, b, np.zeros((30, 40)), 1.0)
    bp.sweep(1.0, 0.0, 0.5)
    plain.sweep(np.random.default_rng(1).permutation(30), 1.0, 0.0, 0.5)
    np.testing.assert_allclose(beliefs(bp, 40), plain.belief, atol=0.01)


def test_beliefs_come_close_to_enumeration_on_a_tree():
    rng = np.random.default_rng(3)
    a = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], float)
    b, field = random_matrix(rng, 20, 0.3), rng.normal(size=(3, 20))
    bp = DenseBP(rows(a), rows(b), rng)
    bp.field[:] = field
    for _ in range(60):
        bp.sweep(1.5, 0.0, 0.5)
    exact, without_edges = (exact_marginals(a, b, beta, field) for beta in (1.5, 0))
    assert np.abs(beliefs(bp, 20) - exact).sum() < 0.35 * np.abs(without_edges - exact).sum()


def test_hubs_and_extreme_weights_stay_finite():
    rng = np.random.default_rng(0)
    a = random_matrix(rng, 120, 0.9, (-40.0, 1.0, 60.0))
    bp = DenseBP(rows(a), rows(a), rng)
    for _ in range(30):
        bp.sweep(10.0, 0.9, 0.0)
    assert all(np.isfinite(array).all() for array in bp.state)


@pytest.mark.parametrize("seed", range(60))
def test_assignment_matches_scipy(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 25, 2)
    gains = rng.integers(-2, 6, shape) if seed % 2 else rng.normal(1, 1, shape).astype(np.float32)
    gains = gains * (rng.random(shape) < rng.uniform(0.1, 1))
    chosen = best_assignment(to_rows(sparse.csr_array(gains)), int(shape[1]))
    used = np.flatnonzero(chosen >= 0)
    useful = np.maximum(gains, 0)
    assert len(set(chosen[used])) == len(used)
    assert gains[used, chosen[used]].sum() == pytest.approx(
        useful[linear_sum_assignment(useful, maximize=True)].sum(), abs=1e-4
    )

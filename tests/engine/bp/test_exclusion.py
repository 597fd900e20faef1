import math

import numpy as np
import pytest
from scipy import sparse

from cavity.bp.exclusion import ExclusionBP, memory_needed
from cavity.bp.symmetric import SymmetricBP
from tests.engine.graphs import all_maps, random_matrix, rows


def plain_sweep(q, belief, factor, field, order, gamma, damping):
    for i in order:
        belief[i] = np.exp(field[i]) * belief[i] ** gamma * q[:, i].prod(axis=0)
        belief[i] /= belief[i].sum()
        for j in set(range(len(q))) - {i}:
            cavity = belief[i] / q[j, i]
            fresh = factor(i, j) * (1 - np.eye(len(cavity))) @ cavity / cavity.sum()
            q[i, j] = damping * q[i, j] + (1 - damping) * fresh


@pytest.mark.parametrize(
    ("beta", "ours", "theirs"),
    [(0.7, None, None), (0.7, (-1, 0.5, 1.2), (-1, 0.7, 1.5)), (math.inf, (-1.0, 1.0), None)],
)
@pytest.mark.parametrize(("size", "targets"), [(3, 7), (12, 21)])
def test_sweeps_match_plain_numpy(beta, ours, theirs, size, targets):
    rng = np.random.default_rng(size)
    a, b = random_matrix(rng, size, 0.8, ours), random_matrix(rng, targets, 0.5, theirs)
    field = rng.normal(size=(size, targets))

    def factor(i, j):
        if math.isfinite(beta):
            return np.exp(beta * a[i, j] * b)
        return {1: b, 0: np.ones_like(b), -1: 1 - b}[a[i, j]]

    bp, orders = ExclusionBP(rows(a), rows(b), np.random.default_rng(1)), np.random.default_rng(1)
    bp.field[:] = field
    q, belief = np.ones((size, size, targets)), np.ones((size, targets))
    for sweep in range(4):
        bp.sweep(beta, 0.1 * sweep, 0.4)
        plain_sweep(q, belief, factor, field, orders.permutation(size), 0.1 * sweep, 0.4)
        np.testing.assert_allclose(bp.beliefs(), belief, atol=3e-4)
    assert (bp.likeliest(1).column == belief.argmax(axis=1)).all()
    assert sum(array.nbytes for array in bp.state) <= memory_needed(rows(a), rows(b))


def settled(a, b, beta):
    bp = ExclusionBP(rows(a), rows(b), np.random.default_rng(0))
    for _ in range(80):
        bp.sweep(beta, 0.0, 0.3)
    return bp


def test_the_partition_function_of_one_edge_is_exact():
    a, b = 1 - np.eye(2), random_matrix(np.random.default_rng(0), 9, 0.5, (0.5, 1.0, -1.0))
    exact = np.log(np.exp(1.3 * all_maps(a, b)[1]).sum())
    assert settled(a, b, 1.3).log_partition() == pytest.approx(exact, abs=1e-4)


def test_the_symmetric_form_is_the_pairwise_form_of_a_clique():
    b = random_matrix(np.random.default_rng(0), 60, 0.4)
    full, one = settled(1 - np.eye(4), b, math.inf), SymmetricBP(sparse.csr_array(b), 4)
    assert one.converge(200, lambda: False)
    assert one.entropy() == pytest.approx(full.log_partition() - math.log(24), abs=1e-3)
    np.testing.assert_allclose(one.membership(), full.beliefs().sum(axis=0), atol=1e-3)


@pytest.mark.parametrize("beta", [10.0, math.inf])
@pytest.mark.parametrize("density", [0, 0.1, 0.9])
def test_contradictions_and_extreme_weights_stay_finite(beta, density):
    rng = np.random.default_rng(0)
    a, b = (random_matrix(rng, 30, d, (-40.0, 1.0, 60.0)) for d in (0.9, density))
    bp = ExclusionBP(rows(a), rows(b), rng)
    for _ in range(30):
        bp.sweep(beta, 0.9, 0.0)
    assert all(np.isfinite(array).all() for array in bp.state)

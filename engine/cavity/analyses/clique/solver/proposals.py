"""Cliques read from BP's beliefs, with no search."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from cavity.analyses.clique.solver.local import complement, is_dense
from cavity.analyses.common.solver.budget import Budget
from cavity.bp.exclusion import ExclusionBP
from cavity.bp.fixing import Fixing, maps
from cavity.bp.symmetric import SymmetricBP
from cavity.kernels.arrays import Doubles, Ints, Rows, to_matrix, to_rows
from cavity.kernels.jit import kernel

_NOISE = 0.3


def symmetric_proposal(
    graph: Rows, size: int, fixing: Fixing, sweeps: int, rng: np.random.Generator, budget: Budget
) -> Ints:
    """A clique from the symmetric form at β = ∞, aiming at `size` nodes."""
    if fixing == "decimation":
        return _decimated(to_matrix(graph), size, max(sweeps // 8, 3), rng, budget)
    best = np.zeros(0, np.int32)
    for belief in reinforced(SymmetricBP(to_matrix(graph), size), sweeps, rng, budget):
        best = max(best, _rounded(graph, belief), key=len)
    return best


def reinforced(
    bp: SymmetricBP, sweeps: int, rng: np.random.Generator, budget: Budget
) -> Iterator[Doubles]:
    """The log-beliefs after each sweep, as the reinforcement rises to 0.98."""
    bp.field += _NOISE * rng.random(len(bp.field))
    for sweep in range(sweeps):
        bp.sweep(1 - 0.02 ** (sweep / sweeps))
        budget.spent += bp.work
        yield bp.log_belief
        if budget.monitor.should_stop():
            return


def surest(bp: SymmetricBP, sweeps: int, rng: np.random.Generator, budget: Budget) -> int:
    """The node that a step of decimation fixes."""
    bp.field += _NOISE * rng.random(len(bp.field))
    bp.converge(sweeps, budget.monitor.should_stop)
    budget.spent += (sweeps + 5) * bp.work
    return int(np.argmax(bp.log_belief))


def _decimated(
    matrix: sparse.csr_array, size: int, sweeps: int, rng: np.random.Generator, budget: Budget
) -> Ints:
    """Fix the surest node, and look for a clique one smaller among its neighbours."""
    nodes = np.arange(matrix.shape[0])
    clique: list[int] = []
    while len(nodes) and not budget.monitor.should_stop():
        node = surest(SymmetricBP(matrix, max(size - len(clique), 2)), sweeps, rng, budget)
        clique.append(nodes[node])
        around = matrix.indices[matrix.indptr[node] : matrix.indptr[node + 1]]
        nodes, matrix = nodes[around], matrix[around][:, around]
    return np.array(clique, np.int32)


def pairwise_proposal(
    graph: Rows, size: int, fixing: Fixing, sweeps: int, rng: np.random.Generator, budget: Budget
) -> Ints:
    """A clique of `size` nodes from the full pairwise form at β = ∞, or no nodes."""
    pattern, target = 1 - np.eye(size), graph
    if is_dense(graph):  # avoiding the few missing edges is the same problem, and quicker
        pattern, target = -pattern, complement(graph)
    bp = ExclusionBP(to_rows(sparse.csr_array(pattern)), target, rng)
    matrix = to_matrix(graph)
    for nodes in maps(bp, math.inf, fixing, sweeps, rng, budget.over):
        budget.spent += bp.work + 200_000
        if matrix[nodes][:, nodes].nnz == size * (size - 1):
            return nodes
    return np.zeros(0, np.int32)


@kernel
def _rounded(graph: Rows, belief: Doubles) -> Ints:
    """Take the likeliest node that is joined to all taken so far, while there is one."""
    links = np.zeros(len(belief), np.int32)
    clique = np.empty(len(belief), np.int32)
    size, node = 0, np.argmax(belief)
    while node >= 0:
        clique[size] = node
        size += 1
        around, node = graph.column[graph.start[node] : graph.start[node + 1]], np.int64(-1)
        for other in around:
            links[other] += 1
            if links[other] == size and (node < 0 or belief[other] > belief[node]):
                node = np.int64(other)
    return clique[:size].copy()

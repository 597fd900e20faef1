"""Start from BP and from Frank–Wolfe, and improve by tabu search."""

import numpy as np
from scipy import sparse
from scipy.optimize import quadratic_assignment

from cavity.analyses.qap.solver import tabu
from cavity.bp.assignment import rounded
from cavity.bp.dense import DenseBP
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Ints, to_rows
from cavity.kernels.rng import kernel_seed

_ROUNDS = {"fast": 6, "balanced": 30, "thorough": 240}
_SWAPS_WEIGHED_PER_ROUND = 1.5e7
_LARGEST_FOR_BP = 100
_LARGEST_FOR_FRANK_WOLFE = 400  # which cannot be interrupted


def search(
    flow: Doubles,
    distance: Doubles,
    sign: int,
    effort: str,
    rng: np.random.Generator,
    monitor: Monitor,
) -> tuple[Ints, Ints]:
    """The maps of lowest cost from two independent starts, the better first.

    Progress is reported as `sign` times the cost.
    """
    size = len(flow)
    steps = int(np.clip(_SWAPS_WEIGHED_PER_ROUND / size**2, 20, 200 * size))
    rngs = rng.spawn(2)

    def begin(by_bp: bool, rng: np.random.Generator) -> Ints:
        if by_bp and 2 < size <= _LARGEST_FOR_BP:
            return _bp_start(flow, distance, rng, monitor)
        order = rng.permutation(size).astype(np.int32)
        if size > _LARGEST_FOR_FRANK_WOLFE:
            return order
        options = {"rng": rng, "P0": "randomized" if by_bp else "barycenter"}
        found = quadratic_assignment(flow, distance[np.ix_(order, order)], options=options)
        return np.asarray(order[found.col_ind])

    def improve(start: Ints, turn: int, rng: np.random.Generator) -> Ints:
        """Each round sets out from the best so far, shaken by a few random moves."""
        start, moved = start.copy(), rng.choice(size, rng.integers(size // 3 + 1), replace=False)
        if turn and steps > size:
            start[moved] = start[rng.permutation(moved)]
        walk = tabu.start_walk(flow, distance, start)
        tabu.advance(walk, 1, steps, kernel_seed(rng))
        return walk.best

    def cost(mapping: Ints) -> float:
        return tabu.cost(flow, distance, mapping)

    bests = monitor.map(begin, [True, False], rngs)
    rounds = _ROUNDS[effort]
    for turn in range(rounds):
        if monitor.should_stop():
            break
        found = monitor.map(improve, bests, [turn, turn], rngs)
        bests = [min(pair, key=cost) for pair in zip(found, bests, strict=True)]
        monitor.report("Tabu search", (turn + 1) / rounds, objective=sign * min(map(cost, bests)))

    best, other = sorted(bests, key=cost)
    return best, other


def _bp_start(flow: Doubles, distance: Doubles, rng: np.random.Generator, monitor: Monitor) -> Ints:
    """BP on the symmetric parts, centred, with the diagonals as a field."""
    size, graphs, scale = len(flow), [], 2.0
    between = ~np.eye(size, dtype=bool)
    for matrix in (-flow, distance):
        symmetric = (matrix + matrix.T) / 2
        centred = (symmetric - symmetric[between].mean()) * between
        spread = centred[between].std() or 1.0
        graphs.append(to_rows(sparse.csr_array(centred / spread)))
        scale *= spread
    bonus = np.clip(-np.outer(np.diag(flow), np.diag(distance)) / scale, -1e6, 1e6)
    bp = DenseBP(graphs[0], graphs[1], rng)
    for sweep, beta in enumerate(np.linspace(1, 4, 20) / np.sqrt(size)):
        bp.field[:] = beta * bonus
        bp.sweep(beta, 1 - 0.98**sweep, 0.5, monitor.should_stop)
    return rounded(bp.likeliest(16), size)

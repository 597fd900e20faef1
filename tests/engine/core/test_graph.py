import numpy as np
import pytest

from cavity.core.graph import build_graph


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("spread", [1, 2**28])  # too wide to share a word with the row
def test_repeats_keep_their_strongest_weight(directed, spread):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        ends = rng.integers(6, size=(rng.integers(60), 2)) * spread
        weights = rng.integers(-3, 4, len(ends))
        expected = {}
        for (i, j), weight in zip(ends.tolist(), weights.tolist(), strict=True):
            if i != j:
                expected.setdefault((i, j) if directed or i < j else (j, i), []).append(weight)
        graph = build_graph((), ends[:, 0], ends[:, 1], weights, directed=directed)
        assert list(zip(map(tuple, graph.edges.tolist()), graph.weights, strict=True)) == [
            (edge, max(own, key=lambda w: (abs(w), w))) for edge, own in sorted(expected.items())
        ]

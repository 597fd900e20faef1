"""Small random problems, and their exact answers."""

from itertools import permutations

import numpy as np
from scipy import sparse

from cavity.kernels.arrays import to_rows


def random_matrix(rng, size, density, weights=None):
    values = np.ones((size, size)) if weights is None else rng.choice(weights, (size, size))
    upper = np.triu(values * (rng.random((size, size)) < density), 1)
    return upper + upper.T


def rows(matrix):
    return to_rows(sparse.csr_array(matrix))


def score(a, b, mapping):
    return (a * b[np.ix_(mapping, mapping)]).sum() / 2


def all_maps(a, b):
    maps = np.array(list(permutations(range(len(b)), len(a))))
    return maps, (a * b[maps[:, :, None], maps[:, None, :]]).sum(axis=(1, 2)) / 2


def exact_marginals(a, b, beta, field):
    maps, scores = all_maps(a, b)
    weight = np.exp(beta * scores + field[np.arange(len(a)), maps].sum(axis=1))
    return np.array([np.bincount(images, weight, len(b)) for images in maps.T]) / weight.sum()

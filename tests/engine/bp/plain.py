"""Availability BP in plain NumPy and doubles, to check the kernels against."""

import numpy as np


class PlainBP:
    def __init__(self, a, b, field, slack, soft=False):
        self.soft = soft
        self.a, self.b, self.field, self.slack = a, b, field, slack
        self.q = {(i, j): np.ones(len(b)) for i, j in zip(*np.nonzero(a), strict=True)}
        self.request = np.full(field.shape, 1 / len(b))
        self.belief = np.full(field.shape, 1 / len(b))

    def sweep(self, order, beta, gamma, damping):
        for i in order:
            others = np.delete(self.request, i, axis=0)
            available = 1 / (self.slack + others.sum(axis=0))
            if self.soft:
                available = 1 / (1 - (1 - self.slack) * (1 - others / (1 + others)).prod(axis=0))
            belief = np.exp(self.field[i]) * self.belief[i] ** gamma * available
            for k in np.flatnonzero(self.a[i]):
                belief = belief * self.q[k, i]
            self.belief[i] = belief = belief / belief.sum()
            fresh = belief / available / (1 - belief)
            self.request[i] = damping * self.request[i] + (1 - damping) * fresh
            for j in np.flatnonzero(self.a[i]):
                cavity = belief / self.q[j, i]
                self.q[i, j] = 1 + np.expm1(beta * self.a[i, j] * self.b) @ cavity / cavity.sum()

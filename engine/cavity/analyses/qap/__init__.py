"""The general quadratic assignment problem: dense matrices, asymmetric ones included."""

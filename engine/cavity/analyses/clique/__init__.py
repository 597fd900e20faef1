"""Cliques: the largest, one of a given size, or the densest group of that size."""

"""Simulated files that the manual's snippets name. Each module has a function `files`."""

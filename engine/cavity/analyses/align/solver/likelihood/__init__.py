"""Alignment as inference: BP on a likelihood whose terms are learned while it runs."""

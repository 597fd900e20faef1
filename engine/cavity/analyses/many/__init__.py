"""Align three or more networks at once."""

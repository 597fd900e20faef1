"""The release, which every job records."""

__version__ = "0.1.0"

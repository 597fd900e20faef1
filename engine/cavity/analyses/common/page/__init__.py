"""A stored result as words, figures and downloads."""

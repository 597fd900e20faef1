"""Pairing paralogs: which member of one family binds which of the other, in each species."""

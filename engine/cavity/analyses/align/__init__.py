"""Network alignment: the one-to-one map between two graphs that conserves the most edges."""

"""A folder for each analysis: `declaration.py`, then `solver/` and `page/`."""

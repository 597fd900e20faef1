"""The page and downloads of `align-many`."""

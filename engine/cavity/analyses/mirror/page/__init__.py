"""What the page of `mirror` adds to that of an alignment."""

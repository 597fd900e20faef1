"""Match the left side of one network with its right."""

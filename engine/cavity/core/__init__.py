"""What every layer shares: graphs, results, settings, errors and the monitor of a run."""

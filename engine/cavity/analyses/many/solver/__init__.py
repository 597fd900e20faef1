"""From beliefs about pairs of networks to consistent groups."""

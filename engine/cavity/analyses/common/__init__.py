"""What the analyses share, in the same three parts as each of them."""

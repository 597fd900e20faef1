"""Small patterns in a large graph: finding one copy, and counting all of them."""

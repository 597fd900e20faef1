"""The stages of a search: their keys in a summary, and their names on a page."""

BP, LOCAL, EXACT = "bp", "local_search", "exact_search"
STAGES = {BP: "Belief propagation", LOCAL: "Local search", EXACT: "Exact search"}


def advice(method: str = "full") -> str:
    """What to try when a search ends unsure."""
    if method == "bp":
        return "The full method may settle it."
    return "More effort or a longer time limit may settle it."

"""Small helpers for the sentences shown to users."""


def counted(number: int, noun: str) -> str:
    """'1 edge', '8,323 edges'."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def words(name: str) -> str:
    """'runner_up' as 'Runner up'."""
    return name.replace("_", " ").capitalize()


def shortened(value: str, most: int) -> str:
    return value if len(value) <= most else value[:most] + "…"


def abbreviated(names: list[str], most: int) -> list[str]:
    """Long names cut to `most` characters, at the place that leaves the most of them distinct."""

    def cut(name: str, start: int) -> str:
        start = max(0, min(start, len(name) - most))
        return "…" * (start > 0) + shortened(name[start:], most)

    longest = max(map(len, names), default=0)
    starts = (0, longest, *range(1, min(longest, 200)))
    return max(([cut(name, at) for name in names] for at in starts), key=lambda x: len(set(x)))


def quoted(value: str, most: int = 40) -> str:
    """A user's text inside a message: cut short, with control characters made visible."""
    return repr(shortened(value, most))


def listed(names: list[str], most: int = 8) -> str:
    """'a, b and 3 more'."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if names[most:] else "")

"""Short ways to name text and rows in a message."""

from collections.abc import Iterable

from assistant.support.text import one_line


def quoted(text: str, most: int = 60) -> str:
    line = one_line(text[: 4 * most])
    return f"'{line}'" if len(line) <= most else f"'{line[: most - 1]}…'"


def some(items: Iterable[str], most: int = 8) -> str:
    listed = list(items)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def rows_named(numbers: Iterable[int]) -> str:
    distinct = sorted(set(numbers))
    return f"{'row' if len(distinct) == 1 else 'rows'} {some(map(str, distinct))}"

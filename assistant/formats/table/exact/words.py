"""How an exact chart reads a symptom's or a cause's cell that is not in quotes."""

from assistant.formats.table.builders.symptoms import tidy
from assistant.formats.table.lists import Item, bare, items


def symptom_in(text: str) -> str:
    return tidy(bare(text))


def causes_in(text: str) -> list[Item]:
    return [Item(tidy(item.text), item.mark) for item in items(text) if tidy(item.text)]

"""The events that a test detects, in one cell: `BATTERY = 90%, FUSE, "Relay, stuck" = 0.5`."""

import re
from collections.abc import Iterator, Mapping

from assistant.formats.table import amounts, values
from assistant.formats.table.grid import Cell
from assistant.formats.table.mentions import quoted

# A comma parts two entries, unless it is the decimal comma of a chance.
_ENTRY = re.compile(r'(?:"(?:[^"]|"")*+"|[=:：＝(（] ?\d{1,3},\d+|[^,;、，；|\n])+')
_WITH_CHANCE = re.compile(r'(.*)(?:[=:：＝]([^"]*)|[(（]([^"(（]*)[)）])', re.DOTALL)


def detections_in(cell: Cell, known: Mapping[str, str]) -> dict[str, float]:
    """An event with no chance always shows. Raises ValueError."""
    whole = values.text(cell)
    found: dict[str, float] = {}
    for entry in [whole] if values.name_key(whole) in known else _ENTRY.findall(whole):
        for name, chance in _chances(entry.strip(), known):
            if found.setdefault(name, chance) != chance:
                raise ValueError(f"{quoted(name)} is listed twice, with different chances")
    return found


def _chances(entry: str, known: Mapping[str, str]) -> Iterator[tuple[str, float]]:
    is_name = values.name_key(entry) in known or entry.endswith('"')
    parts = None if is_name else _WITH_CHANCE.fullmatch(entry[-2000:])
    if parts is None:
        yield from ((name, 1.0) for name in _names(entry, known, spaces=True))
        return
    names = _names(parts[1].strip(), known, spaces=False)
    if len(names) != 1:
        raise ValueError(f"{quoted(entry)} is not one event and its chance, such as A = 90%")
    try:
        yield names[0], amounts.chance((parts[2] or parts[3] or "").strip(), "")
    except ValueError as error:
        raise ValueError(f"for {quoted(names[0])}, {error}") from None


def _names(text: str, known: Mapping[str, str], *, spaces: bool) -> list[str]:
    if re.fullmatch(r'"(?:[^"]|"")++"', text):
        name = text[1:-1].replace('""', '"')
        return [known.get(values.name_key(name), name)]
    return values.names(text, known, spaces=spaces)

"""A list of assets: a row for each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from assistant.formats.table.plant.figures import Figures
from assistant.formats.table.plant.tables import PlantTable, text_in
from assistant.formats.table.plant.vocabulary import RETIRED
from assistant.support.text import name_key, quoted


class ListedAsset(NamedTuple):
    """What is empty or None is not said."""

    place: str
    asset: str
    model: str
    location: str
    description: str
    tree: str
    hours: float | None
    retired: bool | None
    other_names: tuple[str, ...]


def assets_in_table(found: PlantTable) -> Iterator[ListedAsset]:
    """Beside a column of tags, one of names describes them."""
    name, others = found.column("asset"), found.columns("asset")[1:]
    model, location, tree, hours, status = map(
        found.column, ("model", "location", "tree", "hours", "status")
    )
    worded = (column for column in others if not found.table.is_numbering(column))
    description = found.column("description") or next(worded, None)
    more_names, figures = found.columns("names"), Figures(found, [hours])
    first_rows: dict[str, int] = {}
    for row in found.rows():
        if not (asset := text_in(row, name)):
            found.flaw(row, "it names no asset", "the row is left out")
        elif (first := first_rows.setdefault(name_key(asset), row.number)) != row.number:
            found.flaw(row, f"{quoted(asset)} is in row {first} too", "the row is left out")
        else:
            names = (
                n.strip() for c in more_names for n in re.split("[;,|；，、]", text_in(row, c))
            )
            state = text_in(row, status)
            yield ListedAsset(
                found.table.place(row),
                asset,
                model=text_in(row, model),
                location=text_in(row, location),
                description=text_in(row, description),
                tree=text_in(row, tree),
                hours=figures.running_hours(row, hours),
                retired=bool(RETIRED.fullmatch(state)) if state else None,
                other_names=tuple(filter(None, names)),
            )
    found.mention(
        {
            "the asset": [name],
            "its model": [model],
            "its location": [location],
            "its description": [description],
            "its tree": [tree],
            "its running hours": [hours],
            "its other names": more_names,
            "its status": [status],
        }
    )

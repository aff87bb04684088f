"""A tree as a table that can be filled in and read back."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from assistant.formats import losses
from assistant.formats.cells import MAX_CELL_CHARACTERS, guarded, workbook_cell
from assistant.formats.draft import Written
from assistant.formats.table.grid import BLANKS
from assistant.formats.table.lists import codes_in
from assistant.formats.table.values import NOTHING, name_key
from assistant.model.text import one_line
from assistant.model.tree import Tree

Cells = dict[str, str | float]

# The first columns are always there, ready to be filled in. The rest appear when they are used.
_ALWAYS = ("id", "label", "type", "inputs", "probability", "check_time", "instructions")
_ORDER = (
    *_ALWAYS[:5],
    "rate",
    "likelihood_grade",
    "fuzzy",
    "vague",
    *_ALWAYS[5:],
    "codes",
    "access",
    "warning",
    "tools",
    "reference",
    "repair",
    "part",
    "estimated",
)
_WIDE = ("label", "inputs", "instructions", "warning", "repair", "vague")


def _mended(name: str) -> str:
    return name_key(one_line(name).strip(BLANKS))[:1000] or "_"


def _quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def _listed(names: list[str]) -> list[str]:
    """Ids in one cell, or in several where a spreadsheet's cell would be too short."""
    cells = [""]
    for name in names:
        plain = not re.search(r'[\s,;、，；|"]', name) and name.lower() not in NOTHING
        item = name if plain else _quoted(name)
        if len(cells[-1]) + len(item) + 3 > MAX_CELL_CHARACTERS:
            cells.append("")
        cells[-1] += f", {item}" if cells[-1] else item
    return cells


def _cells(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str | float]]:
    for key, value in table.items():
        if key == "tools":
            tags = {tag: None for tool in value if isinstance(tool, dict) for tag in tool}
            joined = {
                tag: ", ".join(t if isinstance(t, str) else t.get(tag, "") for t in value)
                for tag in tags
            }
            value = joined or ", ".join(value)
        heading = (
            key if key.endswith("_time") else prefix + key.replace("grade", "likelihood_grade")
        )
        if key == "chart":
            yield heading, "yes"
        elif key == "codes":
            yield (
                heading,
                ", ".join(
                    code
                    if codes_in(code) == [code] and '"' not in code and code.lower() not in NOTHING
                    else _quoted(code)
                    for code in value
                ),
            )
        elif key == "vague":
            points = (
                value["outer"][0],
                *value["inner"],
                value["outer"][2],
                value["truth"],
                value["possibility"],
            )
            yield heading, "; ".join(map(repr, points))
        elif key == "fuzzy":
            yield heading, "; ".join(map(repr, value))
        elif isinstance(value, dict):
            yield from ((f"{heading} ({tag})", text) for tag, text in value.items())
        elif isinstance(value, list):
            yield from (
                (f"{heading} {n}" if n > 1 else heading, cell)
                for n, cell in enumerate(_listed(value), 1)
            )
        else:
            yield heading, value


def _table(tree: Tree) -> tuple[list[list[str | float]], list[str]]:
    """The header and the rows, and what was lost on the way."""
    document, names = tree.document(), losses.valid_names(tree, _mended)
    gates, events, access = (document.pop(key, {}) for key in ("gates", "events", "access"))
    panels, taken = {}, set(names.values())
    for panel in access:
        panels[panel] = _mended(panel)
        while panels[panel] in taken:
            panels[panel] += " access"
        taken.add(panels[panel])
    rows: list[Cells] = []
    for name in dict.fromkeys((*tree.used_gates, *filter(names.__contains__, events))):
        node = gates.get(name) or events[name]
        if "inputs" in node:
            node["inputs"] = [names[child] for child in node["inputs"]]
        if "access" in node:
            node["access"] = [panels[panel] for panel in node["access"]]
        if "min" in node:
            node["type"] = f"{node.pop('min')} of {len(node['inputs'])}"
        if "house" in node:
            node |= {"type": "house", "probability": float(node.pop("house"))}
        rows.append({"id": names[name], **dict(_cells(node))})
    for name, panel in access.items():
        panel["check_time"] = panel.pop("time")
        rows.append({"id": panels[name], "type": "access", **dict(_cells(panel))})
    rows[0] |= _cells(
        {key: value for key, value in document.items() if key not in ("format", "top")}, "tree "
    )
    used = dict.fromkeys(heading for row in rows for heading in row)
    stems = {heading.split()[0] for heading in used}
    place = {stem: index for index, stem in enumerate(_ORDER)}
    header = sorted(
        [*used, *(h for h in _ALWAYS if h not in stems)],
        key=lambda h: place.get(h.split()[0], len(place)),
    )
    notes = [*losses.unused(tree), *losses.renamings(names | panels)]
    return [list(header), *([row.get(heading, "") for heading in header] for row in rows)], notes


def _write_text(tree: Tree, separator: str) -> Written:
    rows, notes = _table(tree)
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [guarded(c) if isinstance(c, str) else c for c in row] for row in rows
    )
    # Without the byte-order mark, Excel reads the file in the local code page.
    return Written(text.getvalue().encode("utf-8-sig"), notes)


def write_csv(tree: Tree) -> Written:
    return _write_text(tree, ",")


def write_tsv(tree: Tree) -> Written:
    return _write_text(tree, "\t")


def write_workbook(tree: Tree) -> Written:
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    rows, notes = _table(tree)
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("Fault tree")
    sheet.freeze_panes = "B2"
    for place, heading in enumerate(rows[0], 1):
        sheet.column_dimensions[get_column_letter(place)].width = (
            40 if str(heading).startswith(_WIDE) else 16
        )
    for row in rows:
        sheet.append([workbook_cell(sheet, cell) for cell in row])
    if any(
        isinstance(cell, str) and len(cell) > MAX_CELL_CHARACTERS for row in rows for cell in row
    ):
        notes.append(f"texts were cut to the {MAX_CELL_CHARACTERS:,} characters that a cell holds")
    workbook.save(data := io.BytesIO())
    return Written(data.getvalue(), notes)

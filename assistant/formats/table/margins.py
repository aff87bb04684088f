"""What stands round a table's values: the text over its header, comments, and cells that spill."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from assistant.formats.table import values
from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import column_for
from assistant.formats.table.roles import Role
from assistant.formats.table.table import Table
from assistant.model.duration import exact_duration
from assistant.support.errors import Problem
from assistant.support.text import quoted

_TOTAL = re.compile(
    r"(?i)(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|average|合计|总计|小计)[:：]?"
)
_PAGE = re.compile(
    r"(?i)(?:page|seite|página) ?\d+(?: ?(?:of|von|sur|de|/) ?\d+)?|- ?\d+ ?-|第 ?\d+ ?页.{0,10}"
)
_SIGNATURE = re.compile(
    r"(?i)(?:(?:prepared|compiled|written|checked|reviewed|approved|issued) by"
    r"|(?:erstellt|geprüft|freigegeben) von|(?:rédigé|vérifié|approuvé) par"
    r"|(?:elaborado|revisado|aprobado) por) ?(?:[:：]|$)"
    r"|(?:erstellt|geprüft|freigegeben|(?:编制|制表|校对|审核|批准)人?) ?[:：]"
)
_SPLIT_NUMBER = re.compile(r"\n\d+\n\d+([eE][+-]?\d+)?%?\n")


def about_tree(table: Table, used: Collection[Row], problems: list[Problem]) -> dict[str, Any]:
    """A title and a mission time, from over the header. Other text there is mentioned."""
    about: dict[str, Any] = {}
    for row in table.above:
        words = plain(row.filled[0])
        heading, *rest = re.split("[:：=]", words, maxsplit=1)
        column, given = column_for(0, heading), [*filter(None, rest), *row.filled[1:]]
        if column.role is Role.TREE_MISSION_TIME and given:
            unit = column.qualifier or plain(given[1] if len(given) > 1 else "")
            try:
                hours = values.hours(given[0], unit, table.decimal_commas)
                about["mission_time"] = exact_duration(hours)
            except ValueError as error:
                problems.append(Problem(table.place(row), str(error)))
        elif words.startswith(("#", "```")):
            continue
        elif len(row.filled) == 1 and words and "label" not in about:
            about["label"] = words
        elif row not in used:
            table.remark(row, f"{quoted(row.text)} stands over the header, and is not read")
    if table.sheet.title:
        about.setdefault("label", table.sheet.title)
    return about


def whole_title(table: Table, own: str) -> str:
    """A title like "Troubleshooting" says little, so the document's own goes before it."""
    if table.rows and table.rows[0].page:  # What looks like a title in print may be anything.
        return table.sheet.main_title
    return ": ".join(dict.fromkeys(filter(None, (table.sheet.main_title, own))))


def data_rows(table: Table, used: Collection[Row], problems: list[Problem]) -> Iterator[Row]:
    """The rows without comments and without the footnotes that were `used`."""
    header, separator = table.header_row, table.sheet.separator
    for row in table.rows:
        if len(row.filled) == 1 and (plain(row.filled[0]).startswith(("# ", "```")) or row in used):
            continue
        if header and separator and _spills(table, row, len(header.cells)):
            hint = f"put quotes round a cell that holds '{separator}'"
            problems.append(Problem(table.place(row), f"it has more cells than the header; {hint}"))
        yield row


def is_footer(text: str) -> bool:
    """Whether a row that begins so may be taken for one."""
    return bool(_TOTAL.fullmatch(text) or _SIGNATURE.match(text))


def drop_footers(table: Table) -> None:
    """Where a blank means "as above", sums, signatures or a page number would pass for a cause."""
    kept = []
    for row in table.rows:
        first, *rest = map(plain, row.filled)
        if _TOTAL.fullmatch(first) and rest and not any(map(str.isalpha, "".join(rest))):
            table.remark(row, "a row of totals is not read")
        elif _SIGNATURE.match(first) or (_PAGE.fullmatch(first) and not rest):
            table.remark(row, f"{quoted(row.text)} is a footer, and is not read")
        else:
            kept.append(row)
    table.rows = kept


def _spills(table: Table, row: Row, width: int) -> bool:
    """A cell past the header is a sign of a separator inside a text or a number, such as 0,05."""
    if len(row.cells) <= width:
        return False
    cells = "\n".join(map(plain, [*row.cells, ""]))
    if table.sheet.separator == "," and _SPLIT_NUMBER.search(cells):
        return not table.columns[width].is_known
    return any(row[column.index] != "" and not column.is_known for column in table.columns[width:])

"""Plain tables as an XLSX file, written as their rows arrive.

A large export has over ten million cells, and both openpyxl and XlsxWriter take several times as
long to write one as the logbook takes to give it. This writes the little that such tables need of
SpreadsheetML (ECMA-376): text, numbers, booleans and dates, under a frozen row of headings.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from html import escape
from itertools import chain
from pathlib import Path
from typing import Self
from zipfile import ZIP_DEFLATED, ZipFile

from assistant.support.spreadsheets import MAX_CELL_CHARACTERS
from assistant.support.text import printable

Value = str | bool | int | float | date | None

# A table goes on in a further sheet at Excel's limit, or before its part would need ZIP64.
_SHEET_ROWS = 1_048_576
_SHEET_BYTES = 2_000_000_000
_DAY_ZERO = datetime(1899, 12, 30)
_DAY = timedelta(days=1)
# Excel reads `_x0041_` in a cell as the letter A, unless its first sign is escaped the same way.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")

_HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"

# The places of these formats in `cellXfs`. Text that looks like a formula stays text when edited.
_AS_DAY, _AS_MOMENT, _AS_TEXT = 1, 2, 3
_STYLES = f"""<styleSheet xmlns="{_MAIN}">
<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/>
<numFmt numFmtId="165" formatCode="yyyy-mm-dd h:mm:ss"/></numFmts>
<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="4"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="165" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0" quotePrefix="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""


class StreamedWorkbook:
    def __init__(self, path: Path) -> None:
        self._zip = ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3)
        self._titles: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._zip:
            for name, xml in _other_parts(self._titles).items():
                self._zip.writestr(name, _HEAD + xml)

    def add_table(
        self,
        title: str,
        headings: Sequence[str],
        widths: Sequence[int],
        rows: Iterator[Sequence[Value]],
    ) -> None:
        self._add_sheet(title, widths, chain([headings], rows))
        for number, first_left in enumerate(rows, 2):
            self._add_sheet(f"{title} {number}", widths, chain([headings, first_left], rows))

    def _add_sheet(
        self, title: str, widths: Sequence[int], rows: Iterable[Sequence[Value]]
    ) -> None:
        """It takes as many of the rows as fit."""
        self._titles.append(title)
        letters = [_letters(place) for place in range(len(widths))]
        with self._zip.open(f"xl/worksheets/sheet{len(self._titles)}.xml", "w") as part:
            size = part.write(_sheet_head(widths).encode())
            for number, row in enumerate(rows, 1):
                size += part.write(_row(str(number), letters, row).encode())
                if number == _SHEET_ROWS or size > _SHEET_BYTES:
                    break
            part.write(b"</sheetData></worksheet>")


def _letters(place: int) -> str:
    rounds, letter = divmod(place, 26)
    return (_letters(rounds - 1) if rounds else "") + chr(ord("A") + letter)


def _sheet_head(widths: Sequence[int]) -> str:
    columns = "".join(
        f'<col min="{place}" max="{place}" width="{width}" customWidth="1"/>'
        for place, width in enumerate(widths, 1)
    )
    return (
        f'{_HEAD}<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{columns}</cols><sheetData>"
    )


def _row(number: str, letters: Sequence[str], values: Sequence[Value]) -> str:
    cells = [
        f'<c r="{letter}{number}"{_content(value)}</c>'
        for letter, value in zip(letters, values, strict=True)
        if value is not None and value != ""
    ]
    return f'<row r="{number}">{"".join(cells)}</row>'


@lru_cache(maxsize=4096, typed=True)
def _content(value: str | bool | int | float | date) -> str:
    """A cell from its attributes on. Most values come again within a few rows."""
    if isinstance(value, str):
        text = printable(value)[:MAX_CELL_CHARACTERS]
        style = f' s="{_AS_TEXT}"' if text.startswith(("=", "#", "+", "-", "@")) else ""
        text = escape(_LIKE_AN_ESCAPE.sub("_x005F_", text), quote=False)
        return f'{style} t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    if isinstance(value, datetime):
        return f' s="{_AS_MOMENT}"><v>{(value - _DAY_ZERO) / _DAY}</v>'
    if isinstance(value, date):
        return f' s="{_AS_DAY}"><v>{(value - _DAY_ZERO.date()).days}</v>'
    return f"><v>{value}</v>"


def _other_parts(titles: Sequence[str]) -> dict[str, str]:
    parts = {f"worksheets/sheet{n}.xml": "worksheet" for n in range(1, len(titles) + 1)}
    parts["styles.xml"] = "styles"
    types = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_CONTENT}.{kind}+xml"/>'
        for name, kind in {"workbook.xml": "sheet.main", **parts}.items()
    )
    sheets = "".join(
        f'<sheet name="{escape(title)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>'
        ),
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/workbook.xml": (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATION}">'
            f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>"
        ),
        "xl/styles.xml": _STYLES,
    }


def _relationships(kinds: dict[str, str]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATION}/{kind}" Target="{target}"/>'
        for number, (target, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'

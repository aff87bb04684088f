"""The cells of a workbook in Excel's old format."""

import io
from datetime import date
from itertools import pairwise

import xlrd
from xlrd.book import Book
from xlrd.sheet import Cell as StoredCell
from xlrd.sheet import Sheet as StoredSheet

from assistant.formats.source import Source
from assistant.formats.table.containers import shown
from assistant.formats.table.containers.filling import Filling, Merge
from assistant.formats.table.containers.prose import STRUCK_WORDS, Prose
from assistant.formats.table.grid import Cell, Extent, Row, Sheet, Unusable


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=source.data,
        formatting_info=True,
        ragged_rows=True,
        logfile=io.StringIO(),
        encoding_override=source.options.encoding,
    )
    if any(sheet.cell_note_map for sheet in book.sheets()):
        source.warn("", shown.COMMENTS_UNREAD)
    return [
        Sheet(
            sheet.name,
            _rows(book, sheet, Filling(source, extent, f"sheet '{sheet.name}'")),
            hidden=bool(sheet.visibility),
        )
        for sheet in book.sheets()
    ]


def _rows(book: Book, sheet: StoredSheet, filling: Filling) -> list[Row]:
    merges: dict[int, list[Merge]] = {}
    for top, below, left, beyond in sheet.merged_cells:
        merges.setdefault(top, []).append(Merge(left, beyond - left, below - top))
    for index in range(sheet.nrows):
        stored = sheet.row(index)
        runs = (sheet.rich_text_runlist_map.get((index, n), []) for n in range(len(stored)))
        texts = [_prose(book, cell, own) for cell, own in zip(stored, runs, strict=True)]
        if any(prose.loses_words for prose in texts):
            filling.remark(index + 1, STRUCK_WORDS)
        filling.add(
            index + 1,
            [_value(book, cell, prose) for cell, prose in zip(stored, texts, strict=True)],
            [column for column, prose in enumerate(texts) if prose.struck],
            merges.get(index, ()),
            hidden=index in sheet.rowinfo_map and bool(sheet.rowinfo_map[index].hidden),
        )
    return filling.finished()


def _prose(book: Book, cell: StoredCell, runs: list[tuple[int, int]]) -> Prose:
    """A run is where it starts, and its font."""
    prose, text = Prose(), str(cell.value)
    runs = [(0, book.xf_list[cell.xf_index or 0].font_index), *runs, (len(text), 0)]
    for (start, number), (end, _) in pairwise(runs):
        font = book.font_list[number]
        is_raised = font.escapement == 1
        prose.add(
            text[start:end], struck=bool(font.struck_out), is_raised=is_raised, font=font.name
        )
    return prose


def _value(book: Book, cell: StoredCell, prose: Prose) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unusable(f"its formula gives {xlrd.error_text_from_code[int(cell.value)]}")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if isinstance(cell.value, str):
        return prose.as_typed
    key = book.xf_list[cell.xf_index or 0].format_key
    number_format = (key in book.format_map and book.format_map[key].format_str) or ""
    if cell.ctype == xlrd.XL_CELL_DATE or key in shown.LOCAL_DATE_FORMATS:
        day_zero = date(1904, 1, 1) if book.datemode else date(1899, 12, 30)
        return shown.serial_cell(cell.value, day_zero, number_format)
    return shown.number_cell(cell.value, number_format)

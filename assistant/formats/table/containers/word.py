"""The tables of a Word document."""

import io
from collections.abc import Iterable, Iterator

from docx import Document
from docx.oxml.ns import qn
from docx.oxml.table import CT_Row, CT_Tbl, CT_Tc
from docx.oxml.text.paragraph import CT_P
from docx.oxml.text.run import CT_R
from docx.text.paragraph import Paragraph
from docx.text.run import Run
from lxml.etree import _Element as Element

from assistant.formats.source import Source
from assistant.formats.table.containers.archive import checked_parts
from assistant.formats.table.containers.filling import Filling, Merge
from assistant.formats.table.containers.prose import OUTSIDE_TABLES, CellText
from assistant.formats.table.grid import Cell, Extent, Row, Sheet

_TITLE_STYLES = ("heading", "title", "caption")


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    if checked_parts(source).get("word/document.xml", b"").count(b"</w:tr>") > extent.rows:
        raise source.error("", extent.too_many_rows)
    document = Document(io.BytesIO(source.data))
    styles = {style.style_id: (style.name or "").lower() for style in document.styles}
    lists = {style for style, name in styles.items() if name.startswith(("list n", "list b"))}
    found: list[Sheet] = []
    title, main_title, has_prose = "", "", False
    blocks = list(_blocks(document.element.body))
    for block, following in zip(blocks, [*blocks[1:], None], strict=False):
        if isinstance(block, CT_Tbl):
            name = f"table {len(found) + 1}"
            rows = _rows(block, lists, Filling(source, extent, name))
            found.append(Sheet(name, rows, title, in_document=True, main_title=main_title))
        elif isinstance(block, CT_P) and (text := Paragraph(block, document).text.strip()):
            style = styles.get(block.style, "")
            runs = (run for run in Paragraph(block, document).runs if run.text.strip())
            if style.startswith(_TITLE_STYLES):
                title = text
                main_title = main_title or text * (style in ("title", "heading 1"))
            elif isinstance(following, CT_Tbl) and all(run.bold for run in runs):
                title = text.rstrip(":：")
            else:
                has_prose = True
    if has_prose:
        source.notes.append(OUTSIDE_TABLES)
    return found


def _blocks(element: Element) -> Iterator[Element]:
    """Paragraphs and tables. A table that only frames others gives what is in its cells."""
    for block in _children(element):
        if isinstance(block, CT_Tbl) and _is_frame(block):
            for cell in (cell for row in _children(block) for cell in _children(row)):
                yield from _blocks(cell)
        else:
            yield block


def _is_frame(table: Element) -> bool:
    if table.find(f".//{qn('w:tbl')}") is None:
        return False
    return sum(len(row.findall(qn("w:tc"))) > 1 for row in _children(table)) < 3


def _children(element: Element) -> Iterator[Element]:
    """A content control may wrap a table, a row or a cell."""
    for child in element:
        if child.tag in (qn("w:sdt"), qn("w:sdtContent"), qn("w:customXml")):
            yield from _children(child)
        else:
            yield child


def _rows(table: CT_Tbl, lists: set[str], filling: Filling) -> list[Row]:
    """python-docx's own `cells` climbs to the top of a merge for each row, which is quadratic."""
    above: dict[int, CellText] = {}
    for number, row in enumerate((r for r in _children(table) if isinstance(r, CT_Row)), 1):
        cells: list[Cell] = [""] * min(row.grid_before, filling.extent.columns)
        struck, merges = [], []
        for cell in (child for child in _children(row) if isinstance(child, CT_Tc)):
            column = len(cells)
            width = max(min(cell.grid_span, filling.extent.columns - column), 1)
            if cell.vMerge != "continue" or column not in above:
                above[column] = _prose(cell, lists)
            cells += [above[column].cell(filling, number)] + [""] * (width - 1)
            if above[column].struck:
                struck.append(column)
            if width > 1:
                merges.append(Merge(column, width, 1))
        filling.add(number, cells, struck, merges)
    return filling.finished()


def _prose(cell: CT_Tc, lists: set[str]) -> CellText:
    """Tracked changes count as accepted. Word keeps a list's numbers apart from its text."""
    prose = CellText()
    stored: Iterable[object] = cell.iter(qn("w:p"))
    for paragraph in (p for p in stored if isinstance(p, CT_P)):
        runs = [
            run
            for run in paragraph.iter(qn("w:r"))
            if isinstance(run, CT_R) and next(run.iterancestors(qn("w:moveFrom")), None) is None
        ]
        numbered = paragraph.pPr is not None and paragraph.pPr.numPr is not None
        marker = "• " if numbered or paragraph.style in lists else ""
        for run in runs:
            if text := run.text:
                font = Run(run, None).font  # type: ignore[arg-type]
                text = prose.raised(text) if font.superscript else text
                prose.add(marker + text, struck=bool(font.strike or font.double_strike))
                marker = ""
        prose.add("\n")
    return prose

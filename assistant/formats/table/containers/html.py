"""The tables of a web page."""

import re
from collections.abc import Iterator

from lxml import etree

from assistant.formats.source import Source
from assistant.formats.table.containers.filling import Filling, Merge
from assistant.formats.table.containers.prose import OUTSIDE_TABLES, CellText
from assistant.formats.table.grid import Cell, Extent, Row, Sheet

Element = etree._Element

MOST_TAGS = 700_000
_CHARSET = re.compile(rb"(?is).{0,4000}?<meta[^>]{0,200}?charset\s*=\s*[\"']?([\w-]{1,30})")
_HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")
_BLOCKS = {"br", "p", "div", "li", "ul", "ol", "tr", "dt", "dd", "pre", "hr", *_HEADINGS}
_STRUCK = ("s", "del", "strike")


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    return tables_in(source, source.text(_CHARSET), extent)


def tables_in(source: Source, page: str, extent: Extent) -> list[Sheet]:
    root = _parsed(source, page)
    if root is None:
        return []
    found: list[Sheet] = []
    title = ""
    main_title = next(map(_title_in, root.iter("h1")), "")
    for element in root.iter("table", "p", *_HEADINGS):
        if element.tag != "table":
            title = _title_in(element) if _is_heading(element) else title
        elif not _lays_out_the_page(element):
            name = f"table {len(found) + 1}"
            caption = next((_prose(part).text for part in element.iterchildren("caption")), "")
            rows = _rows(element, Filling(source, extent, name))
            first = next(element.iter("td", "th"), None)
            headed = first is not None and first.tag == "th" and bool(rows) and rows[0].number == 1
            found.append(Sheet(name, rows, caption or title, in_document=True, headed=headed))
            found[-1].main_title = main_title
    etree.strip_elements(root, "table", "head", *_HEADINGS, with_tail=False)
    if any(text.strip() for text in root.itertext()):
        source.notes.append(OUTSIDE_TABLES)
    return found


def _is_heading(element: Element) -> bool:
    """A paragraph all in bold, right over a table, is one too."""
    if element.tag != "p":
        return True
    following = element.getnext()
    if following is None or following.tag != "table":
        return False
    bold = " ".join(_title_in(part) for part in element.iterchildren("b", "strong"))
    return bool(bold) and bold == _title_in(element)


def _title_in(element: Element) -> str:
    return _prose(element).text.strip("¶#§:： ")


def _parsed(source: Source, page: str) -> Element | None:
    if page.count("<") > MOST_TAGS:
        raise source.error("", f"the page has more than {MOST_TAGS:,} tags, which is the limit")
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root: Element | None = etree.fromstring(page.encode() or b" ", parser)
    # The parser mends what it can. Past its limit of depth it stops, and keeps what it has.
    for error in parser.error_log.filter_from_fatals():
        if "depth" in error.message:
            cause = "its tags are nested more than 255 deep, which is the limit"
            raise source.error(f"line {error.line}", cause)
    if root is not None:
        etree.strip_elements(root, "script", "style", "template", "svg", with_tail=False)
    return root


def _lays_out_the_page(table: Element) -> bool:
    """A table that holds another is a frame, unless it has several full rows of its own."""
    if table.find(".//table") is None:
        return False
    return sum(len(row) > 1 for row in _own_rows(table)) < 3


def _own_rows(table: Element) -> Iterator[Element]:
    return (row for row in table.iter("tr") if next(row.iterancestors("table")) is table)


def _rows(table: Element, filling: Filling) -> list[Row]:
    for number, row in enumerate(_own_rows(table), 1):
        cells: list[Cell] = []
        struck, merges = [], []
        for element in row.iterchildren("td", "th"):
            column = filling.next_free(number, len(cells))
            # A rowspan of 0 reaches the end of the table.
            height = _span(element, "rowspan") or filling.extent.rows
            width = _span(element, "colspan") or 1
            prose = _prose(element, struck=_is_struck(row))
            cells += [""] * (column - len(cells)) + [prose.cell(filling, number)]
            cells += [""] * min(width - 1, filling.extent.columns - len(cells))
            if prose.struck:
                struck.append(column)
            if (width, height) != (1, 1):
                merges.append(Merge(column, min(width, filling.extent.columns), height))
        filling.add(number, cells, struck, merges)
    return filling.finished()


def _span(cell: Element, name: str) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", cell.get(name, ""))
    return int(digits[1]) if digits else 1


def _is_struck(element: Element) -> bool:
    return element.tag in _STRUCK or "line-through" in element.get("style", "")


def _prose(element: Element, *, struck: bool = False) -> CellText:
    prose = CellText()
    _gather(element, prose, struck=struck)
    return prose


def _gather(element: Element, prose: CellText, *, struck: bool, marker: str = "") -> None:
    """A line ends where a browser would end it, and an item of a list gets its marker."""
    struck = struck or _is_struck(element)
    edge = "\n" if element.tag in _BLOCKS else " " if element.tag in ("td", "th") else ""
    inside_item = element.tag == "p" and element.getprevious() is None
    prose.add("" if inside_item else edge)
    prose.add(marker, struck=struck)
    text = _flowed(element.text or element.get("alt"))
    prose.add(prose.raised(text) if element.tag == "sup" else text, struck=struck)
    for place, child in enumerate(element, 1):
        bullet = f"{place}. " if element.tag == "ol" else "• "
        _gather(child, prose, struck=struck, marker=bullet if child.tag == "li" else "")
        prose.add(_flowed(child.tail), struck=struck)
    prose.add(edge)


def _flowed(text: str | None) -> str:
    return (text or "").replace("\n", " ")

"""Which way a column's grades run. A is likeliest and 10 is, unless the file's key says not."""

import re
from collections.abc import Iterator
from itertools import pairwise

from assistant.formats.table.grid import Cell, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.table import Table
from assistant.support.text import unaccented

_WORDS = {
    1: "remote, very low, very rare, improbable, very unlikely, 极低, 很低, 极少, sehr gering, "
    "unwahrscheinlich, tres faible, muy baja, remota, almost never, never, extremely unlikely",
    3: "low, l, rare, unlikely, seldom, uncommon, 低, 较低, 很少, gering, niedrig, selten, "
    "faible, baja, rarely",
    5: "medium, m, med, moderate, occasional, possible, sometimes, 中, 中等, 偶尔, 有时, mittel, "
    "gelegentlich, moyenne, moyen, occasionnel, media, moderada, ocasional, now and then",
    7: "high, h, likely, probable, common, often, 高, 较高, 常见, hoch, elevee, forte, alta",
    9: "very high, frequent, very likely, very common, 很高, 极高, 经常, 频繁, sehr hoch, haufig, "
    "tres elevee, muy alta, frecuente, all the time, always, very often, almost certain, certain",
}
RATING_OF = {word: rating for rating, words in _WORDS.items() for word in words.split(", ")}

_LETTERS = "ABCDE"
_MARK = r"[A-E]|10|[1-9]"
_PAIR = re.compile(rf"(?<!\w)({_MARK}) ?[=:(–-] ?([^\W\d][^,;()=\n]{{2,30}}?)(?=[,;()\n]|$| \w ?=)")
_OF_ANOTHER_SCALE = re.compile(r"(?i)sever|detect|conseq|impact|risk|严重|探测")
_MOST_ROWS = 200


class GradeKey:
    """It turns a grade that runs the other way into the usual one."""

    def __init__(self, table: Table, column: Column) -> None:
        self._turned: dict[str, str] = {}
        texts = {text.upper() for text in table.sample(column)}
        is_lettered = bool(texts & set(_LETTERS))
        marks = [*_LETTERS] if is_lettered else [str(number) for number in range(1, 11)]
        if not texts.intersection(marks):
            return
        key = {mark: words for mark, words in _pairs(table, column) if mark in marks}
        for sheet in table.others:
            sheet.is_key |= sum(plain(row.filled[0]) in key for row in sheet.rows[:_MOST_ROWS]) > 2
        rated = [(m, rating) for m in marks if (rating := _rating(key.get(m, "")))]
        slope = sum(
            (after > before) - (after < before) for (_, before), (_, after) in pairwise(rated)
        )
        if slope and (slope > 0) == is_lettered:
            used = (
                marks
                if is_lettered
                else marks[: max(map(marks.index, [*key, *texts & {*marks}])) + 1]
            )
            self._turned = dict(zip(used, reversed(used), strict=True))
            likeliest = rated[-1 if is_lettered else 0][0]
            table.note(f"{likeliest} is taken as the likeliest in {column.name}, as the key says")
        elif is_lettered and not column.loose:
            why = "as the key says" if slope else "and E as the least likely; no key says otherwise"
            table.note(f"A is taken as the likeliest in {column.name}, {why}")

    def usual(self, cell: Cell) -> Cell:
        return self._turned.get(plain(cell).upper(), cell) if self._turned else cell


def _rating(words: str) -> int:
    phrase = re.split(r"[:(,;.–-]", unaccented(words))[0].strip()
    return RATING_OF.get(phrase, 0) if phrase[1:] or not phrase.isascii() else 0


def _pairs(table: Table, column: Column) -> Iterator[tuple[str, str]]:
    """Each mark that the file explains, with its words: `A = rare`, or two cells side by side."""
    yield from _PAIR.findall(column.heading)
    own = {id(row) for row in table.rows if len(row.filled) > 2}
    for sheet in table.others:
        yield from (
            pair for each in (*sheet.before, *sheet.after) for pair in _explained(each.text)
        )
        others = dict.fromkeys(range(9), bool(_OF_ANOTHER_SCALE.search(sheet.title or sheet.name)))
        rows = [row for row in sheet.rows if id(row) not in own and row is not table.header_row]
        for row in rows[:_MOST_ROWS]:
            cells = list(map(plain, row.cells))
            yield from _explained(row.text)
            if any(re.fullmatch(_MARK, text) for text in cells):
                for index, (mark, words) in enumerate(pairwise(cells)):
                    if not (others.get(index) or others.get(index + 1)):
                        yield mark, words
            else:
                others |= {n: bool(_OF_ANOTHER_SCALE.search(t)) for n, t in enumerate(cells) if t}


def _explained(text: str) -> list[tuple[str, str]]:
    return [] if _OF_ANOTHER_SCALE.search(text) else _PAIR.findall(text[:500])

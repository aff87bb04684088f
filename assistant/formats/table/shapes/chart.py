"""A manual's troubleshooting chart: symptoms, their causes, and a check and a remedy for each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from assistant.formats.table.columns import mention_ignored, surest, unknown
from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import Item, bare, codes_in, items, marked_items, paired
from assistant.formats.table.margins import about_tree, data_rows, drop_totals, whole_title
from assistant.formats.table.mentions import quoted
from assistant.formats.table.shapes.above import Above
from assistant.formats.table.shapes.advice import Advice
from assistant.formats.table.shapes.symptoms import Chart, Entry, identity, tidy
from assistant.formats.table.table import Table

_SYMPTOMS = ("symptom", "fault", "effect", "mode", "description", "name", "label")
_LEADING_CODE = re.compile(
    r"([A-Z]{1,3}-?\d{1,5}[A-Z]?) ?[:：–—-] ?(?=\D)|.+[(\[]([A-Z]{1,3}-?\d{1,5})[)\]]$"
)


@dataclass(frozen=True)
class _Layout:
    """With no `symptom` column, titles are symptoms. `stand_in` causes are checks or remedies."""

    symptom: Column | None
    causes: list[Column]
    codes: list[Column]
    items: list[Column]
    more: list[Column]
    stand_in: bool

    @property
    def columns(self) -> list[Column]:
        return [*filter(None, [self.symptom]), *self.causes, *self.codes, *self.items, *self.more]


def fits(table: Table) -> bool:
    layout = _layout(table)
    return layout is not None and layout.symptom is not None and not layout.stand_in


def may_fit(table: Table) -> bool:
    """A chart may lack symptoms or causes, unless a heading that is not known may be theirs."""
    if _layout(table) is None:
        return False
    return not unknown(table) or any(column.given for column in table.columns)


def _layout(table: Table) -> _Layout | None:
    codes = [column for column in table.having("codes", "code") if table.is_filled(column)]
    codes = codes or [c for c in table.having("id") if c.sure and not _is_numbering(table, c)]
    places = [c for c in table.having("item") if table.sample(c) and not _is_numbering(table, c)]
    causes = table.having("cause", "causes")
    causes = [c for c in causes if c.doubt == min(other.doubt for other in causes)]
    symptom = table.best(*_SYMPTOMS)
    more = [c for c in table.having(*_SYMPTOMS) if c != symptom and table.is_filled(c)]
    if not causes and symptom and symptom.role in ("symptom", "fault") and more:
        causes = [more.pop(0)]
        if causes[0].role == "symptom" or causes[0].qualifier != symptom.qualifier:
            more, causes = [*causes, *more], []
    # On a chart's later page, every symptom may be blank for "as above".
    symptom = symptom or next(iter(codes or table.having("symptom", "fault") or places), None)
    places = [column for column in places if column != symptom]
    if causes:
        if symptom is None and not table.having("repair", "instructions", "probability"):
            return None
        return _Layout(symptom, causes, codes, places, more, stand_in=False)
    is_coded = bool(table.having("codes", "code"))
    if symptom is None or not (symptom.role in ("symptom", "fault") or is_coded):
        return None
    steps = surest(table, ["instructions"])[:1] or surest(table, ["repair"])[:1]
    return _Layout(symptom, steps, codes, places, more, stand_in=True) if steps else None


def _is_numbering(table: Table, column: Column) -> bool:
    return all(re.fullmatch(r"[\d.]+|[a-z]\.?", cell) for cell in table.sample(column))


def read(tables: Sequence[Table], chart: Chart) -> bool:
    """Returns whether the chart names causes. If not, its checks or remedies stand for them."""
    above, named = Above(chart.problems), True
    for table in tables:
        if layout := _layout(table):
            drop_totals(table)
            above.enter(table)
            _Reader(table, layout, chart, above).read(titled=len(tables) == 1)
            named &= not layout.stand_in
    return named


class _Reader:
    def __init__(self, table: Table, layout: _Layout, chart: Chart, above: Above) -> None:
        self._table, self._layout, self._chart, self._above = table, layout, chart, above
        self._advice = Advice(table, layout.columns, above)
        numbering = [c for c in table.having("number", "id", "item") if _is_numbering(table, c)]
        mention_ignored(table, [*layout.columns, *self._advice.used, *numbering])
        self._title = ""
        self._symptom: Entry | None = None
        self._causes: list[tuple[Item, Entry]] = []
        self._codes_of_causes = self._codes_follow_causes()

    def read(self, *, titled: bool) -> None:
        table, chart = self._table, self._chart
        footnotes = self._advice.figures.units.rows
        about = about_tree(table, footnotes, chart.problems)
        self._title = about.pop("label", "")
        of_one_part = not titled and (self._layout.symptom is None or not table.above)
        if label := whole_title(table, "" if of_one_part else self._title):
            about["label"] = label
        chart.about = about | chart.about
        for row in data_rows(table, footnotes, chart.problems):
            self._row(row)

    def _codes_follow_causes(self) -> bool:
        """Whether a symptom's rows have a code each, so that a code tells of a cause."""
        layout = self._layout
        if not layout.codes or layout.symptom in (None, *layout.codes):
            return False
        codes: dict[str, list[str]] = {}
        symptom = ""
        for row in self._table.rows:
            symptom = (
                plain(row[layout.symptom.index])
                if layout.symptom and row[layout.symptom.index]
                else symptom
            )
            if code := plain(row[layout.codes[0].index]):
                codes.setdefault(symptom, []).append(code)
        every = [code for listed in codes.values() for code in listed]
        return len(set(every)) == len(every) > len(codes) and not layout.stand_in

    def _row(self, row: Row) -> None:
        table, layout, above = self._table, self._layout, self._above
        if layout.symptom is None and self._is_title(row):
            self._title = row.text
            return
        symptom = self._symptom_in(row)
        listed = [item for column in layout.causes for item in self._listed(row, column)]
        struck_cause = listed and all(map(above.is_struck, layout.causes[:1]))
        if above.is_struck(layout.symptom) or struck_cause:
            table.remark(row, "struck through, and left out")
            self._causes = []
        elif symptom is None:
            table.remark(row, "no symptom stands by it or above it, so it is left out")
        elif listed:
            self._causes = [(item, self._cause(row, item)) for item in listed]
            self._advise(row, symptom)
        elif self._advice.is_in(row):
            self._without_cause(row, symptom)
        elif row[layout.symptom.index if layout.symptom else 0] == "":
            table.remark(row, f"{quoted(row.text)} gives no cause, and is left out")
        self._symptom = symptom

    def _is_title(self, row: Row) -> bool:
        """A row with one cell, across a table whose other rows have more."""
        alone = len(row.filled) == 1 and row[self._layout.causes[0].index] != ""
        return alone and (bool(row.merged) or row.text.endswith((":", "：")) or not self._title)

    def _symptom_in(self, row: Row) -> Entry | None:
        layout, above = self._layout, self._above
        before = above.last(layout.symptom)
        own = above.own(row, layout.symptom)
        if own and identity(bare(own)) != identity(bare(before)):
            others = [*layout.codes, *layout.more, *self._items(of_symptom=False)]
            above.forget(*(column for column in others if column != layout.symptom))
        codes = [code for column in layout.codes for code in codes_in(above.own(row, column))]
        words = above.last(layout.symptom) if layout.symptom else self._title
        if layout.symptom is None and not words:
            words = self._table.source.path.stem
        if not own and codes and not self._codes_of_causes and not words:
            words = ", ".join(codes)
        if not words:
            return None
        listed = marked_items(words)
        text = tidy("; ".join(tidy(item.text) for item in listed) if listed else bare(words))
        symptom = self._chart.symptom(self._placed(row, text, True), self._table.place(row))
        if found := _LEADING_CODE.match(text):
            symptom.codes[found[1] or found[2]] = None
        if not self._codes_of_causes:
            symptom.codes |= dict.fromkeys(codes)
        for column in layout.more:
            if not self._is_beside_cause(column):
                symptom.say("instructions", above.own(row, column))
        return symptom

    def _is_beside_cause(self, column: Column) -> bool:
        return column.index > self._layout.causes[0].index

    def _items(self, *, of_symptom: bool) -> list[Column]:
        """A column of equipment left of the symptom belongs to it; any other, to the cause."""
        edge = self._layout.symptom.index if self._layout.symptom else -1
        return [column for column in self._layout.items if (column.index < edge) == of_symptom]

    def _placed(self, row: Row, text: str, of_symptom: bool) -> str:
        places = (tidy(self._above.filled(row, c)) for c in self._items(of_symptom=of_symptom))
        return ": ".join([*(p for p in places if p and identity(p) not in identity(text)), text])

    def _listed(self, row: Row, column: Column) -> list[Item]:
        text = self._above.own(row, column)
        return [item for item in items(text) if tidy(item.text)] if text else []

    def _cause(self, row: Row, item: Item) -> Entry:
        text = self._placed(row, tidy(item.text), False)
        cause = self._chart.cause(text, self._table.place(row))
        if self._layout.stand_in and self._layout.causes[0].role == "repair":
            cause.say("repair", item.text)
        return cause

    def _without_cause(self, row: Row, symptom: Entry) -> None:
        """More checks or remedies for the cause above; or a new symptom with nothing but those."""
        if self._causes and symptom is self._symptom:
            self._advise(row, symptom)
        elif self._causes and row[self._layout.causes[0].index] == "":
            self._table.remark(row, "the cause is blank, and was read as above")
            self._advise(row, symptom)
        else:
            self._table.remark(row, "no cause is given, so the symptom stands for it")
            self._causes = [(Item(symptom.text), self._cause(row, Item(symptom.text)))]
            self._advise(row, symptom)

    def _advise(self, row: Row, symptom: Entry) -> None:
        listed, causes = zip(*self._causes, strict=True)
        for cause in causes:
            self._chart.link(symptom, cause)
            if self._codes_of_causes:
                own = (self._above.own(row, column) for column in self._layout.codes)
                cause.codes |= dict.fromkeys(code for text in own for code in codes_in(text))
        for column in filter(self._is_beside_cause, self._layout.more):
            texts = paired(list(listed), self._above.own(row, column))
            for cause, text in zip(causes, texts, strict=True):
                cause.say("instructions", text, symptom.text)
        for index, key, text in self._advice.texts(row, listed):
            causes[index].say(key, text, symptom.text)
        for index, given in self._advice.numbers(row, listed):
            self._chart.figure(causes[index], given, self._table.place(row))

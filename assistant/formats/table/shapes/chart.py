"""A manual's troubleshooting chart: symptoms, their causes, and a check and a remedy for each."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

from assistant.formats.endings import PAGES
from assistant.formats.source import Source
from assistant.formats.table.builders.cause_columns import CauseColumns
from assistant.formats.table.builders.symptoms import Chart, ChartNode, refers_upwards, tidy
from assistant.formats.table.builders.tests import TestColumns, tests_for_symptoms
from assistant.formats.table.grid import Row, Sheet, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import (
    Item,
    bare,
    between_commas,
    clauses,
    code_within,
    codes_in,
    is_ditto,
    items,
    marked_items,
    paired,
)
from assistant.formats.table.margins import data_rows, drop_footers
from assistant.formats.table.names import names_in
from assistant.formats.table.printed import Asides, join_wrapped_rows
from assistant.formats.table.roles import Role
from assistant.formats.table.shape_interface import Fit, Shape, Understood, in_tables
from assistant.formats.table.survey import table_under
from assistant.formats.table.table import STRUCK, Table, mention_ignored, surest, unknown
from assistant.formats.table.values import are_marks, is_nothing
from assistant.formats.table.wording import is_warning
from assistant.support.text import counted, quoted, some, wording_key

_SYMPTOMS = (
    Role.SYMPTOM,
    Role.FAULT,
    Role.EFFECT,
    Role.MODE,
    Role.DESCRIPTION,
    Role.NAME,
    Role.LABEL,
)

_MEANINGS = (Role.FAULT, *_SYMPTOMS[4:])  # Those that may say what a code means.
_MERE_COUNT = re.compile(
    r"(?i)^(?:sheet|page|part|table|tabelle|blatt|seite|feuille|feuil|hoja|工作表|表) ?[\d.-]+\W*"
    r"|\s*\((?:\d+|\d+ of \d+)\)$|\W*\bcont(?:inued|'?d)?\W*$"
)


@dataclass(frozen=True)
class _Layout:
    symptom: Column | None  # With none, titles are the symptoms.
    detail: Column | None  # It narrows the symptom, as "Humming" does "Motor does not run".
    causes: list[Column]
    codes: list[Column]
    items: list[Column]  # Of equipment.
    more: list[Column]  # Further words about the symptom or the cause.
    stand_in: bool  # There are no causes, so checks or remedies stand for them.

    @property
    def columns(self) -> list[Column]:
        symptoms = filter(None, [self.symptom, self.detail])
        return [*symptoms, *self.causes, *self.codes, *self.items, *self.more]


def _fit(table: Table) -> Fit:
    """Only weakly, where it lacks symptoms or causes, or columns of marks do its symptoms' work."""
    if not (layout := _layout(table)):
        return Fit.NONE
    only_explains = layout.symptom in layout.codes and layout.causes[0].role is Role.DESCRIPTION
    if layout.symptom is None or only_explains or layout.stand_in:
        # A heading that is not known may be that of what it lacks.
        is_open = unknown(table) and not any(column.given for column in table.columns)
        return Fit.NONE if is_open else Fit.WEAK
    is_worded = layout.symptom.role in (Role.FAULT, Role.MODE)
    worded = [layout.symptom, *layout.causes] if is_worded else []
    return Fit.WEAK if tests_for_symptoms(table, worded) else Fit.GOOD


def _layout(table: Table) -> _Layout | None:
    codes = [column for column in table.having(Role.CODES, Role.CODE) if table.is_filled(column)]
    codes = codes or [c for c in table.having(Role.ID) if c.sure and not table.is_numbering(c)]
    places = [c for c in table.having(Role.ITEM) if table.sample(c) and not table.is_numbering(c)]
    named = table.having(Role.CAUSE, Role.CAUSES)
    causes = [c for c in named if c.doubt == min(other.doubt for other in named)]
    symptom = table.best(*_SYMPTOMS)
    if not codes and symptom and symptom.role in _MEANINGS:
        codes = [column for column in table.having(Role.NUMBER) if _are_codes(table, column)]
    more = [c for c in table.having(*_SYMPTOMS) if c != symptom and table.is_filled(c)]
    more += [column for column in named if column.loose and column not in causes]
    if not causes and symptom and symptom.role in (Role.SYMPTOM, Role.FAULT) and more:
        # Of "Description" and "Meaning", the one nearer to the remedy says why.
        alike = [n for n, column in enumerate(more) if column.role is more[0].role]
        causes = [more.pop(alike[-1] if more[0].role is Role.DESCRIPTION else 0)]
        if causes[0].role is Role.SYMPTOM or causes[0].qualifier != symptom.qualifier:
            more, causes = [*causes, *more], []
    # On a chart's later page, every symptom may be blank for "as above".
    symptom = symptom or next(iter(codes or table.having(Role.SYMPTOM, Role.FAULT) or places), None)
    places = [column for column in places if column != symptom]
    if symptom and are_marks(table.sample(symptom)):
        return None
    detail = _detail_of(table, symptom) if symptom else None
    more = [column for column in more if column != detail]
    if causes:
        if symptom is None and not table.having(Role.REPAIR, Role.INSTRUCTIONS, Role.PROBABILITY):
            return None
        return _Layout(symptom, detail, causes, codes, places, more, stand_in=False)
    is_coded = bool(table.having(Role.CODES, Role.CODE))
    if symptom is None or not (symptom.role in (Role.SYMPTOM, Role.FAULT) or is_coded):
        return None
    steps = surest(table, [Role.INSTRUCTIONS])[:1] or surest(table, [Role.REPAIR])[:1]
    if not steps and symptom.role is Role.DESCRIPTION and table.having(Role.CODES) and codes:
        # A list of codes says what each means, which is all that is known of its cause.
        return _Layout(codes[0], None, [symptom], codes, places, more, stand_in=False)
    return _Layout(symptom, detail, steps, codes, places, more, stand_in=True) if steps else None


def _are_codes(table: Table, column: Column) -> bool:
    """Numbers that only count the rows go up by one, or stay the same."""
    texts = table.sample(column)
    if not all(re.fullmatch(r"\d+(?: ?[/,] ?\d+)*", text) for text in texts):
        return False
    numbers = [int(number) for text in texts for number in re.findall(r"\d{1,9}", text)]
    return any(after - before not in (0, 1) and after != 1 for before, after in pairwise(numbers))


def _detail_of(table: Table, symptom: Column) -> Column | None:
    """The next column, if the symptom's heading spans it or a person named both as symptoms."""
    if symptom.index + 1 >= len(table.columns):
        return None
    column, header = table.columns[symptom.index + 1], table.header_row
    under_it = header and header.merged.get(column.index) == symptom.index and not column.heading
    named = column.given and symptom.given and column.role == symptom.role
    return column if (under_it or named) and not table.is_numbering(column) else None


def _aliases_of_symptoms(table: Table, layout: _Layout) -> list[Column]:
    """Where its heading does not say whose they are, a column's place or its cells do."""
    found = list(table.having(Role.SYMPTOM_ALIASES))
    for column in filter(table.is_filled, table.having(Role.ALIASES)):
        is_before = all(column.index < cause.index for cause in layout.causes)
        is_theirs = layout.symptom and (is_before or _is_once_each(table, layout.symptom, column))
        found += [column] if is_theirs else []
        whose, other = ("symptom", "Cause") if is_theirs else ("cause", "Symptom")
        if not is_before:
            table.note(
                f"{quoted(column.heading)} is taken as other words for each {whose}; "
                f"if it is not, head it '{other} also called'"
            )
    return found


def _is_once_each(table: Table, symptoms: Column, column: Column) -> bool:
    """Whether it is filled only in each symptom's first row, or says the same in its others."""
    firsts: dict[str, str] = {}
    symptom = ""
    for row in table.rows:
        symptom, text = wording_key(plain(row[symptoms.index])) or symptom, plain(row[column.index])
        differs = firsts.setdefault(symptom, wording_key(text)) != wording_key(text)
        if differs and text and not (is_nothing(text) or is_ditto(text)):
            return False
    return True


def _codes_follow_causes(table: Table, layout: _Layout) -> bool:
    """Whether a symptom's rows have a code each, so that a code tells of a cause."""
    if not layout.codes or layout.symptom is None or layout.stand_in:
        return False
    if layout.codes[0].index <= layout.symptom.index:
        return False
    codes: dict[str, list[str]] = {}
    symptom = ""
    for row in table.rows:
        symptom = plain(row[layout.symptom.index]) or symptom
        if code := plain(row[layout.codes[0].index]):
            codes.setdefault(symptom, []).append(code)
    every = [code for listed in codes.values() for code in listed]
    return len(set(every)) == len(every) > 1.5 * len(codes)


def _lists_with_commas(table: Table, column: Column) -> bool:
    """One cause may well have a comma, so it takes a plural heading, and most of the cells."""
    texts = table.sample(column)
    is_plural = re.search(
        r"(?i)(?:causes|reasons|causas|ursachen|oorzaken|причины)\W*$", column.heading
    )
    return bool(is_plural) and sum(bool(between_commas(t)) for t in texts) >= max(
        2, 0.6 * len(texts)
    )


def _read(tables: list[Table], others: list[Table]) -> Understood:
    chart = Chart(tables[0].source)
    tests = {table: TestColumns.beside(table, chart) for table in tables}
    layouts = {table: layout for table in tables if (layout := _layout(table))}
    for table in layouts:
        drop_footers(table)
        join_wrapped_rows(table)
    equipment = _equipment_of(layouts)
    for table, layout in layouts.items():
        chart.above.enter(table)
        reader = _Reader(table, layout, chart, equipment.get(table, ""), tests[table])
        reader.read(titled=len(tables) == 1)
    raw = chart.finished()
    symptoms, causes = chart.size
    names_causes = not any(own.stand_in or t.sheet.lists_steps for t, own in layouts.items())
    size = counted(causes, "cause") if names_causes else f"{counted(causes, 'thing')} to try"
    if any(table.sheet.is_made for table in tables) and tables[0].source.ending in PAGES:
        tables[0].note("the symptoms are taken from headings, and the causes from under them")
    how = f"a symptom chart{in_tables(tables)}: {counted(symptoms, 'symptom')} and {size}"
    return Understood(raw, tables, how + chart.tests_named)


def _key(within: str, text: str) -> str:
    return f"{wording_key(within)}\n{wording_key(text)}"


def _placed(text: str, places: list[str]) -> str:
    return ": ".join([*(p for p in places if p and wording_key(p) not in wording_key(text)), text])


class _Reader:
    def __init__(
        self, table: Table, layout: _Layout, chart: Chart, equipment: str, tests: TestColumns
    ) -> None:
        self._table, self._layout, self._chart, self._above = table, layout, chart, chart.above
        self._equipment, self._tests = equipment, tests
        self._aliases = _aliases_of_symptoms(table, layout)
        self._cause_columns = CauseColumns(table, [*layout.columns, *self._aliases], chart.above)
        self._asides = Asides(table, layout.symptom)
        numbering = [
            c for c in table.having(Role.NUMBER, Role.ID, Role.ITEM) if table.is_numbering(c)
        ]
        self._formerly = table.having(Role.SYMPTOM_FORMERLY)
        used = [*layout.columns, *self._cause_columns.used, *self._formerly, *self._aliases]
        mention_ignored(table, [*used, *numbering, *tests.columns])
        self._title, self._within = "", ""
        texts = list(map(bare, table.sample(layout.causes[0])))
        self._are_capitalised = 4 * sum(text[:1].islower() for text in texts) < len(texts)
        self._following = {id(row): after for row, after in pairwise(table.rows) if layout.codes}
        self._has_title_rows = any(len(row.filled) == 1 for row in table.rows[:1])
        self._symptom: ChartNode | None = None
        self._causes: list[tuple[Item, ChartNode]] = []
        self._codes_of_causes = _codes_follow_causes(table, layout)
        self._parted_by_commas = [c for c in layout.causes if _lists_with_commas(table, c)]

    def read(self, *, titled: bool) -> None:
        table, chart = self._table, self._chart
        footnotes = self._cause_columns.figures.units.rows
        names_a_part = self._layout.symptom is None or not table.above or self._equipment
        self._title = chart.take_preamble(table, footnotes, titled=titled or not names_a_part)
        self._title = table.columns[0].heading if table.columns[0].is_title else self._title
        for row in data_rows(table, footnotes, chart.problems):
            self._row(row)

    def _row(self, row: Row) -> None:
        table, layout, above = self._table, self._layout, self._above
        if layout.symptom is None and self._is_title(row):
            self._title = row.text
            return
        symptom = self._symptom_in(row)
        listed = [item for column in layout.causes for item in self._listed(row, column)]
        warnings = [*self._asides.warnings(row), *(i.text for i in listed if is_warning(i.text))]
        listed = [item for item in listed if not is_warning(item.text)]
        if symptom:
            for warning in warnings:
                symptom.say("warning", warning)
        struck_cause = listed and all(map(above.is_struck, layout.causes[:1]))
        if above.is_struck(layout.symptom) or struck_cause:
            table.remark(row, STRUCK)
            self._causes = []
        elif symptom is None:
            table.remark(row, "no symptom stands by it or above it, so it is left out")
        elif listed:
            self._mention_fragments(row, listed)
            limits = dict(self._cause_columns.limits(row, listed))
            self._causes = [
                (item, self._cause(row, item, symptom, limits.get(place)))
                for place, item in enumerate(listed)
            ]
            self._describe(row, symptom)
        elif symptom is not self._symptom and symptom.codes and not self._has_cause(row, symptom):
            self._causes = []  # A code that is only explained must still be found.
            self._without_cause(row, symptom)
        elif self._cause_columns.is_in(row):
            self._without_cause(row, symptom)
        elif not warnings and row[layout.symptom.index if layout.symptom else 0] == "":
            table.remark(row, f"{quoted(row.text)} gives no cause, and is left out")
        self._symptom = symptom

    def _mention_fragments(self, row: Row, listed: list[Item]) -> None:
        """A page has no cells, only their looks, so one may have been parted in the wrong place."""
        for text in (item.text for item in listed if row.page):
            is_odd = text[:1].islower() and self._are_capitalised
            if is_odd or text.count("(") != text.count(")"):
                self._table.remark(row, f"{quoted(text, 40)} may be only a part of a cause")

    def _has_cause(self, row: Row, symptom: ChartNode) -> bool:
        """In an earlier row, or in the next, which then has no symptom of its own."""
        following = self._following.get(id(row))
        own = [*filter(None, [self._layout.symptom]), *self._layout.codes]
        goes_on = following and all(following[c.index] in ("", row[c.index]) for c in own)
        return bool(symptom.causes or goes_on)

    def _is_title(self, row: Row) -> bool:
        """A row with one cell, across a table whose other rows have more."""
        alone = len(row.filled) == 1 and row[self._layout.causes[0].index] != ""
        return alone and (
            bool(row.merged) or row.text.endswith((":", "：")) or self._has_title_rows
        )

    def _symptom_in(self, row: Row) -> ChartNode | None:
        layout, above = self._layout, self._above
        before = above.last(layout.symptom)
        own = above.own(row, layout.symptom)
        if own and wording_key(bare(own)) != wording_key(bare(before)):
            others = [*layout.codes, *layout.more, *self._items(of_symptom=False)]
            above.forget(layout.detail, *(column for column in others if column != layout.symptom))
        codes = [code for column in layout.codes for code in codes_in(above.own(row, column))]
        words = above.last(layout.symptom) if layout.symptom else self._title
        if layout.symptom is None and not words:
            words = self._table.source.path.stem
        if not own and codes and not self._codes_of_causes and not words:
            words = ", ".join(codes)
        if not tidy(bare(words)):
            return None
        words, notes = self._asides.unmarked(words)
        listed = marked_items(words)
        text = tidy("; ".join(tidy(item.text) for item in listed) if listed else bare(words))
        if detail := tidy(bare(above.filled(row, layout.detail))):
            text = f"{text}: {detail}"
        section = tidy(self._asides.section(row))
        places = [self._equipment, section, *self._places(row, of_symptom=True)]
        self._within = ": ".join(filter(None, places))
        symptom = self._chart.symptom(_placed(text, places), self._table.place(row))
        symptom.within = self._within
        if layout.symptom is None:
            symptom.say("instructions", self._table.sheet.intro)
        for note in notes:
            symptom.say("warning", note)
        symptom.codes |= dict.fromkeys(code_within(text))
        for column in self._formerly:
            given = {"formerly": names_in(above.own(row, column), commas=False)}
            self._chart.figure(symptom, given, self._table.place(row))
        for text in (above.own(row, column) for column in self._aliases):
            symptom.aliases |= dict.fromkeys(
                () if is_nothing(text) else names_in(text, commas=True)
            )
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

    def _places(self, row: Row, *, of_symptom: bool) -> list[str]:
        return [tidy(self._above.filled(row, c)) for c in self._items(of_symptom=of_symptom)]

    def _listed(self, row: Row, column: Column) -> list[Item]:
        text = self._above.own(row, column)
        listed = [item for item in items(text) if tidy(item.text)]
        if len(listed) > 1 and not marked_items(text):
            self._table.note("each line of a cell is taken as a cause, unless it plainly runs on")
        elif column in self._parted_by_commas and (parts := between_commas(text)):
            self._table.note("commas are taken to part one cause from the next")
            listed = parts
        elif len(listed) == 1 and self._are_clauses_causes(row, listed[0].text):
            listed = clauses(listed[0].text)
        titles = {item for item in listed[:-1] if item.text.endswith((":", "："))}
        if titles:
            self._table.remark(row, "an item that only heads others is not read", column)
            listed = [item for item in listed if item not in titles]
        if re.fullmatch(r"\d[\d,;、 -]*", text):
            said = "the causes are only numbers; if they stand for a list, write its words here"
            self._table.remark(row, said, column)
        return listed

    def _are_clauses_causes(self, row: Row, text: str) -> bool:
        """Semicolons part causes where they also part as many checks or remedies."""
        count = len(clauses(text))
        worded = (c for c in self._cause_columns.columns if isinstance(row[c.index], str))
        texts = (self._above.own(row, column) for column in worded)
        return count > 1 and any(count in (len(clauses(t)), len(marked_items(t))) for t in texts)

    def _cause(self, row: Row, item: Item, symptom: ChartNode, limits: object = None) -> ChartNode:
        words, notes = self._asides.unmarked(item.text)
        text = _placed(tidy(words), self._places(row, of_symptom=False))
        # A bare part, such as "cable", is another one under each symptom.
        within = symptom.text if self._parted_by_commas or refers_upwards(text) else self._within
        held = self._chart.causes.get(_key(within, text))
        if limits and held and held.figures.get("reading", limits) != limits:
            within = symptom.text  # With other limits, it is another pressure or voltage.
        cause = self._chart.cause(text, self._table.place(row), _key(within, text))
        cause.within = within
        for note in notes:
            cause.say("warning", note)
        if self._layout.stand_in and self._layout.causes[0].role is Role.REPAIR:
            cause.say("repair", item.text)
        return cause

    def _without_cause(self, row: Row, symptom: ChartNode) -> None:
        """More checks or remedies for the cause above; or a new symptom with nothing but those."""
        is_another = symptom is not self._symptom
        if not self._causes or (is_another and row[self._layout.causes[0].index] != ""):
            self._table.remark(row, "no cause is given, so the symptom stands for it")
            self._causes = [(Item(symptom.text), self._cause(row, Item(symptom.text), symptom))]
        elif is_another:
            self._table.remark(row, "the cause is blank, and was read as above")
        self._describe(row, symptom)

    def _describe(self, row: Row, symptom: ChartNode) -> None:
        listed, causes = zip(*self._causes, strict=True)
        self._tests.take(row, causes)
        for cause in causes:
            self._chart.link(symptom, cause, row)
            if self._codes_of_causes:
                own = (self._above.own(row, column) for column in self._layout.codes)
                cause.codes |= dict.fromkeys(code for text in own for code in codes_in(text))
        for column in filter(self._is_beside_cause, self._layout.more):
            texts = paired(list(listed), self._above.own(row, column))
            for cause, text in zip(causes, texts, strict=True):
                cause.say("instructions", text, symptom.text)
        for index, key, text in self._cause_columns.texts(row, listed):
            words, notes = self._asides.unmarked(text)
            causes[index].say(key, "\n".join([words, *notes]), symptom.text)
        for index, given in self._cause_columns.numbers(row, listed):
            self._chart.figure(causes[index], given, self._table.place(row))


def _equipment_of(layouts: Mapping[Table, _Layout]) -> dict[Table, str]:
    """Each table's name, if they are of different equipment; and else nothing.

    A chart that goes on has no reason to give a symptom's cause again under another name. Tables
    that share only a symptom may be either, so they are joined with a warning.
    """
    names = _table_names([table for table, layout in layouts.items() if layout.symptom])
    if len(set(map(wording_key, names.values()))) < 2:
        return {}
    first_with: dict[tuple[str, str], str] = {}
    first_under: dict[str, str] = {}
    shared: dict[Table, dict[str, None]] = {}
    symptom = ""
    for table, name in names.items():
        own = wording_key(name)
        for words, cause in _symptoms_and_causes(table, layouts[table]):
            symptom = words or symptom
            if first_with.setdefault((wording_key(symptom), wording_key(cause)), own) != own:
                listed = some(map(quoted, dict.fromkeys(names.values())))
                table.note(f"the tables are taken to be of different equipment: {listed}")
                return names
            if words and first_under.setdefault(wording_key(words), own) != own:
                shared.setdefault(table, {})[words] = None
    for table, symptoms in shared.items():
        listed = some(map(quoted, symptoms), 3)
        said = f"symptoms that an earlier table has too are taken as the same: {listed}"
        table.warn(f"{said}; if it is of other equipment, choose one with --sheet", said)
    return {}


def _table_names(tables: list[Table]) -> dict[Table, str]:
    """A table with no name of its own, or with one like "Sheet2", goes on from the one before."""
    names, name = {}, ""
    tables_on = Counter(table.sheet for table in tables)
    for table in tables:
        sheet = table.sheet
        tab = "" if sheet.in_document or sheet.separator else sheet.name
        above = [row.text for row in table.above if len(row.filled) == 1]
        titles = [sheet.title, tab, *above] if tables_on[sheet] == 1 else [*above[-1:], sheet.title]
        telling = (tidy(_MERE_COUNT.sub("", bare(title[:200]))) for title in titles)
        if name := next(filter(None, telling), name):
            names[table] = name
    return names


def _symptoms_and_causes(table: Table, layout: _Layout) -> Iterator[tuple[str, str]]:
    """Each cause with its symptom, where the table has given one. None if rows name equipment."""
    if layout.symptom is None or layout.items:
        return
    symptom = ""
    for row in table.rows:
        symptom = tidy(bare(plain(row[layout.symptom.index]))) or symptom
        for cause in items(plain(row[layout.causes[0].index])):
            yield symptom, tidy(cause.text)


def _declared(source: Source, sheet: Sheet) -> Table | None:
    return table_under(source, sheet, sheet.rows[0]) if sheet.is_made else None


SHAPE = Shape(_fit, _read, declared=_declared)

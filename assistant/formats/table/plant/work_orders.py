"""A table of work orders, as a maintenance system or a person has made it."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Literal, NamedTuple

from assistant.formats.table.days import (
    DateOrder,
    UnclearOrderError,
    moment_in,
    order_of,
    read_cell,
    readings,
)
from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.plant import vocabulary
from assistant.formats.table.plant.figures import Figures, hours_in_unit
from assistant.formats.table.plant.tables import PlantTable, text_in
from assistant.model.moments import NO_DATE, in_local_time, time_of_day
from assistant.model.numbers import parse_quantity
from assistant.support import progress
from assistant.support.errors import Problem, TreeError
from assistant.support.language import tr
from assistant.support.text import name_key, quoted, some

State = Literal["breakdown", "planned", "cancelled", "unfinished"]

_LONGEST_TEXT = 5000
_COUNTED = (
    re.compile(r"(?P<count>\d+(?:\.\d+)?) ?[x×*] (?P<part>.+)"),
    re.compile(r"(?P<part>.+?) (?:[x×*] ?|\()(?P<count>\d+(?:\.\d+)?)\)?"),
)


class WorkOrder(NamedTuple):
    """`causes` are the ways in which it states its cause: each column, and two together."""

    row: int
    number: str
    asset: str
    state: State
    failed_at: datetime | None
    complaint: str
    causes: tuple[str, ...]
    work: str
    technician: str
    work_hours: float | None
    downtime_hours: float | None
    # In place of that, where the export gives only the days on which it went down or came back.
    reckoned_hours: float | None
    cost: float | None
    parts: tuple[tuple[str, float], ...]
    model: str
    location: str


@dataclass(frozen=True)
class Settings:
    """What an export may leave open. `planned` are further kinds of job that are no breakdown."""

    now: datetime
    date_order: DateOrder | None = None
    planned: Collection[str] = ()


class UnclearDatesError(TreeError):
    """A person has to say whether the day or the month comes first."""

    def __init__(self, file: str, place: str, error: UnclearOrderError) -> None:
        said = f"{error}, and the other dates do not settle it"
        options = " or ".join(f"--dates {order}" for order in readings(error.example))
        super().__init__(file, [Problem(place, f"{said}; give {options}", said)])
        self.example = error.example


def work_orders_in(found: PlantTable, settings: Settings) -> list[WorkOrder]:
    reader = _Reader(found, settings)
    orders = _one_for_each_job(found, reader.orders())
    reader.mention()
    return orders


class _Reader:
    def __init__(self, found: PlantTable, settings: Settings) -> None:
        self._found, self._settings, self._table = found, settings, found.table
        self._planned = set(map(name_key, settings.planned))
        self._kinds: dict[State, Counter[str]] = {"breakdown": Counter(), "planned": Counter()}
        self._strange_statuses: Counter[str] = Counter()
        self._one = {role: found.column(role) for role in vocabulary.JOBS}
        self._one["id"] = next((c for c in found.columns("id") if not self._counts_rows(c)), None)
        self._dates = [column for column in found.columns("date") if self._holds_dates(column)]
        self._dates = self._dates or found.columns("date", up_to=2)[:1]
        self._clock = next(filter(self._holds_times, found.columns("time_of_day")), None)
        self._problems, self._causes = found.columns("problem")[:3], found.columns("cause")[:2]
        self._actions = found.columns("action")[:2]
        self._settle_causes()
        self._costs = found.columns("cost")[:1] or found.columns("other_cost")
        timed = self._one["hours"], self._one["downtime"]
        self._figures = Figures(found, [*timed, *self._costs])
        self._order = settings.date_order or self._date_order()

    def _counts_rows(self, column: Column) -> bool:
        """Such numbers start again in each export."""
        cells = self._table.sample(column)
        counts = ([str(n) for n in range(first, first + len(cells))] for first in (0, 1))
        return column not in self._found.columns("id", up_to=0) and cells in counts

    def _holds_dates(self, column: Column) -> bool:
        cells = self._table.sample(column)
        return not cells or 2 * sum(read_cell(cell) != NO_DATE for cell in cells) >= len(cells)

    def _holds_times(self, column: Column) -> bool:
        """Under "Time", a duration looks the same. That is seldom as long as the morning."""
        times = list(map(time_of_day, self._table.sample(column)))
        return all(times) and any(each and each.hour >= 6 for each in times)

    def _settle_causes(self) -> None:
        """Beside a description, "Fault" is what was found. With a quantity, a part is a spare."""
        faults = [
            c for c in self._found.columns("problem", up_to=2) if c not in self._sure_problems
        ]
        if faults and self._sure_problems and not (self._causes or self._one["mode"]):
            self._causes = faults[:1]
            self._problems = [column for column in self._problems if column not in self._causes]
        if self._one["quantity"] and not (self._one["parts"] or self._one["mode"]):
            self._one["parts"], self._one["item"] = self._one["item"], None

    @property
    def _sure_problems(self) -> list[Column]:
        return self._found.columns("problem", up_to=1)

    def _date_order(self) -> DateOrder:
        columns = [*self._dates, *filter(None, [self._one["restored"]])]
        try:
            return order_of({row[c.index]: None for c in columns for row in self._table.rows})
        except UnclearOrderError as error:
            place = self._table.sheet.place(columns[0].name)
            raise UnclearDatesError(str(self._table.source.path), place, error) from None

    def orders(self) -> Iterator[WorkOrder]:
        for done, row in enumerate(self._found.rows()):
            if done % 1000 == 0:
                progress.report(tr("Reading the work orders"), done / len(self._table.rows))
            try:
                yield self._order_in(row)
            except _BadRowError as error:
                self._found.flaw(row, str(error), "the row is left out", error.column)

    def _order_in(self, row: Row) -> WorkOrder:
        one, figures = self._one, self._figures
        complaint, work = (
            _joined(text_in(row, c) for c in own) for own in (self._problems, self._actions)
        )
        number, asset, causes = (
            text_in(row, one["id"]),
            text_in(row, one["asset"]),
            self._causes_in(row),
        )
        if not (complaint or work or causes or asset):
            raise _BadRowError("it names no asset, problem, cause or action")
        state = self._state(row, complaint)
        failed_at = self._failed_at(row) if state in ("breakdown", "planned") else None
        stated, reckoned = self._downtime(row, failed_at)
        costs = [cost for column in self._costs if (cost := figures.cost(row, column)) is not None]
        return WorkOrder(
            row=row.number,
            number=number,
            asset=asset,
            state=state,
            failed_at=failed_at,
            complaint=complaint,
            causes=causes,
            work=work,
            technician=text_in(row, one["technician"]),
            work_hours=figures.hours(row, one["hours"]),
            downtime_hours=stated,
            reckoned_hours=reckoned,
            cost=sum(costs) if costs else None,
            parts=self._parts(row),
            model=text_in(row, one["model"]),
            location=text_in(row, one["location"]),
        )

    def _causes_in(self, row: Row) -> tuple[str, ...]:
        item, mode = text_in(row, self._one["item"]), text_in(row, self._one["mode"])
        stated = [text for column in self._causes if (text := text_in(row, column))]
        how = mode or next(iter(stated), "")
        both = f"{item}: {how}" if item and how else item or mode
        return tuple(dict.fromkeys(text[:_LONGEST_TEXT] for text in (both, *stated) if text))

    def _state(self, row: Row, complaint: str) -> State:
        kind, status = text_in(row, self._one["type"]), text_in(row, self._one["status"])
        if (meant := vocabulary.status_meant(status)) in ("cancelled", "unfinished"):
            return "cancelled" if meant == "cancelled" else "unfinished"
        if status and not meant:
            self._strange_statuses[status] += 1
        if not kind:
            return "planned" if vocabulary.PLANNED_BY_ITS_WORDS.match(complaint) else "breakdown"
        is_planned = name_key(kind) in self._planned or vocabulary.is_planned(kind)
        state: State = "planned" if is_planned else "breakdown"
        self._kinds[state][kind] += 1
        return state

    def _failed_at(self, row: Row) -> datetime | None:
        """From the surest column that has anything."""
        column = next((each for each in self._dates if text_in(row, each)), None)
        if column is None:
            return None
        text = quoted(plain(row[column.index]))
        if (moment := moment_in(row[column.index], self._order)) is None:
            raise _BadRowError(f"{text} is not a date", column)
        if column is self._dates[0] and (clock := time_of_day(text_in(row, self._clock))):
            moment = datetime.combine(moment, clock)
        now = self._settings.now
        if (moment := in_local_time(moment, now)) > now + timedelta(days=1):
            raise _BadRowError(f"{text} has not come yet", column)
        return moment

    def _downtime(self, row: Row, failed_at: datetime | None) -> tuple[float | None, float | None]:
        """As it is known, and else as it is reckoned."""
        hours, column = self._figures.hours(row, self._one["downtime"]), self._one["restored"]
        if hours is not None or not (column and failed_at and text_in(row, column)):
            return hours, None
        back = moment_in(row[column.index], self._order)
        if back and back.date() >= failed_at.date():
            hours = (in_local_time(back, self._settings.now) - failed_at) / timedelta(hours=1)
            if time() in (back.time(), failed_at.time()):
                return None, 24.0 * (back.date() - failed_at.date()).days or None
            if hours >= 0:
                return hours, None
        cause = f"{quoted(text_in(row, column))} is no moment after the failure"
        self._found.flaw(row, cause, "the row is read without it", column)
        return None, None

    def _parts(self, row: Row) -> tuple[tuple[str, float], ...]:
        if not (text := text_in(row, self._one["parts"])):
            return ()
        parts = [_counted(each.strip()) for each in re.split("[;；、]|, ", text[:_LONGEST_TEXT])]
        quantity = self._figures.quantity(row, self._one["quantity"]) if not parts[1:] else None
        return tuple((part, quantity or count) for part, count in parts if part)

    def mention(self) -> None:
        one = self._one
        self._found.mention(
            {
                "the number": [one["id"]],
                "the asset": [one["asset"]],
                "the date": [*self._dates, self._clock],
                "the complaint": self._problems,
                "the cause": [one["item"], one["mode"], *self._causes],
                "the work": self._actions,
                "the kind of job": [one["type"]],
                "the status": [one["status"]],
                "the technician": [one["technician"]],
                "the working time": [one["hours"]],
                "the downtime": [one["downtime"], one["restored"]],
                "the unit": [*self._figures.units.values()],
                "the cost": self._costs,
                "the parts": [one["parts"], one["parts"] and one["quantity"]],
                "the model": [one["model"]],
                "the location": [one["location"]],
            }
        )
        for column in filter(None, (one["hours"], one["downtime"])):
            if hours_in_unit(column.heading) is None and column not in self._figures.units:
                self._table.note(f"a bare number under {quoted(column.heading, 40)} is hours")
        for state, kinds in self._kinds.items():
            if kinds:
                self._table.note(f"taken as {state}: {_counted_words(kinds)}")
        if strange := self._strange_statuses:
            self._table.warn(f"these statuses are taken as finished: {_counted_words(strange)}")


def _counted_words(counts: Counter[str]) -> str:
    return some(f"{quoted(word, 30)} ({count:,})" for word, count in counts.most_common())


class _BadRowError(Exception):
    def __init__(self, cause: str, column: Column | None = None) -> None:
        super().__init__(cause)
        self.column = column


def _joined(texts: Iterable[str]) -> str:
    whole = ""
    for text in texts:
        if text not in whole:
            whole = text if whole in text else f"{whole.rstrip('.')}. {text}"
    return whole[:_LONGEST_TEXT]


def _counted(text: str) -> tuple[str, float]:
    """`2 x BELT-12`, `BELT-12 x2`, or just the part."""
    found = next(filter(None, (each.fullmatch(text[:200]) for each in _COUNTED)), None)
    is_counted = found and 0 < float(found["count"]) < 1000
    return (found["part"], parse_quantity(found["count"])) if found and is_counted else (text, 1)


def _one_for_each_job(found: PlantTable, orders: Iterable[WorkOrder]) -> list[WorkOrder]:
    """A job may have a row for each part or worker. But a number may also be used again."""
    jobs: list[list[WorkOrder]] = []
    latest: dict[tuple[str, str], list[WorkOrder]] = {}
    for order in orders:
        rows = latest.get((order.number, order.asset))
        if rows and _may_be_one(rows[0], order):
            rows.append(order)
            continue
        jobs.append([order])
        if any(map(str.isdigit, order.number)):
            latest[order.number, order.asset] = jobs[-1]
    several = [rows[0].number for rows in jobs if rows[1:]]
    if several:
        found.table.warn(
            f"these work orders have several rows, and are one job each: {some(several)}. Hours "
            "and costs are added up, unless each row repeats the same figure"
        )
    return [_as_one(rows) if rows[1:] else rows[0] for rows in jobs]


def _may_be_one(one: WorkOrder, other: WorkOrder) -> bool:
    days = {each.failed_at.date() for each in (one, other) if each.failed_at}
    return len(days) < 2 or len({one.complaint, other.complaint} - {""}) < 2


def _as_one(rows: Sequence[WorkOrder]) -> WorkOrder:
    def added(figures: Iterable[float | None]) -> float | None:
        known = [each for each in figures if each is not None]
        return (sum(known) if len(set(known)) > 1 else known[0]) if known else None

    rows = list({order._replace(row=0): order for order in rows}.values())
    by_whom = defaultdict(list)
    for each in rows:
        by_whom[name_key(each.technician)].append(each.work_hours)
    downtimes = [each.downtime_hours for each in rows if each.downtime_hours is not None]
    return rows[0]._replace(
        failed_at=min((each.failed_at for each in rows if each.failed_at), default=None),
        complaint=_joined(each.complaint for each in rows),
        causes=tuple(dict.fromkeys(cause for each in rows for cause in each.causes)),
        work=_joined(each.work for each in rows),
        work_hours=sum(own) if (own := [*filter(None, map(added, by_whom.values()))]) else None,
        downtime_hours=max(downtimes, default=None),
        cost=added(each.cost for each in rows),
        parts=tuple(dict.fromkeys(part for each in rows for part in each.parts)),
    )

"""Sessions, checks, repairs and parts as files for a spreadsheet or a maintenance system."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.logbook.tables import TABLES, columns, records
from assistant.reports.jobs_sheet import jobs_sheet
from assistant.session.fields import Part
from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.support.spreadsheets import Worksheet, guarded, write_workbook
from assistant.support.writing import ending_of, replacing, require_another_file

FOR_PEOPLE = "jobs"
_WIDE_COLUMNS = ("complaint", "work", "label", "cause_labels", "note", "notes", "parts")


def export(logbook: Logbook, path: Path, chosen: Filter, table: str | None = None) -> list[Path]:
    """Returns the files written. A CSV file holds one table, so the others go beside it."""
    ending = ending_of(path, (".csv", ".xlsx", ".json"))
    require_another_file(path, logbook.path)
    tables = [table] if table else list(TABLES)
    if table == FOR_PEOPLE and ending == ".json":
        raise NextcheckError(tr("The sheet for people can be written as .xlsx or .csv."))
    if ending == ".xlsx" and not table:
        tables.append(FOR_PEOPLE)
    if ending != ".csv":
        write = _write_json if ending == ".json" else _write_workbook
        with replacing(path) as temporary:
            write(logbook, temporary, chosen, tables)
        return [path]
    paths = [path, *(path.with_stem(f"{path.stem}-{name}") for name in tables[1:])]
    for name, target in zip(tables[1:], paths[1:], strict=True):
        _require_earlier_export(target, columns(logbook, name))
    with ExitStack() as stack:
        for name, target in zip(tables, paths, strict=True):
            _write_csv(logbook, stack.enter_context(replacing(target)), chosen, name)
    return paths


def _require_earlier_export(path: Path, names: list[str]) -> None:
    """The user did not name this file, so it is replaced only if an export made it."""
    with suppress(OSError), path.open(encoding="utf-8-sig", errors="replace") as file:
        if not file.read(100).startswith(",".join(names[:3])):
            raise NextcheckError(
                tr(
                    "Cannot write {path}: another kind of file has that name. Choose another name.",
                    path=path,
                )
            )


def _write_json(logbook: Logbook, path: Path, chosen: Filter, tables: Sequence[str]) -> None:
    with path.open("w", encoding="utf-8") as file:
        for place, table in enumerate(tables):
            file.write(f'{", " if place else "{"}"{table}": [')
            for count, record in enumerate(records(logbook, table, chosen)):
                file.write(f"{',' if count else ''}\n{json.dumps(record, ensure_ascii=False)}")
            file.write("]")
        file.write("}\n")


def _write_csv(logbook: Logbook, path: Path, chosen: Filter, table: str) -> None:
    # Without the byte-order mark, Excel reads the file in the local code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        sheet = _sheet(logbook, table, chosen)
        writer.writerow(sheet.headings)
        for row in sheet.rows:
            writer.writerow([guarded(cell) if isinstance(cell, str) else cell for cell in row])


def _write_workbook(logbook: Logbook, path: Path, chosen: Filter, tables: Sequence[str]) -> None:
    sheets = (_sheet(logbook, table, chosen) for table in tables)
    write_workbook(path, [replace(s, rows=_with_dates(s.headings, s.rows)) for s in sheets])


def _sheet(logbook: Logbook, table: str, chosen: Filter) -> Worksheet:
    if table == FOR_PEOPLE:
        return jobs_sheet(logbook, chosen)
    names = columns(logbook, table)
    widths = [40 if name in _WIDE_COLUMNS else 19 for name in names]
    return Worksheet(table, names, widths, _flat_rows(logbook, table, chosen))


def _with_dates(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> Iterator[list[Any]]:
    """Dates as dates, so that a spreadsheet can group by them. It knows no zones: these are UTC."""
    moments = [place for place, name in enumerate(names) if name == "at" or name.endswith("_at")]
    days = [place for place, name in enumerate(names) if name == "day"]
    for row in map(list, rows):
        for place in filter(row.__getitem__, moments):
            row[place] = datetime.fromisoformat(row[place]).replace(tzinfo=None, microsecond=0)
        for place in filter(row.__getitem__, days):
            row[place] = date.fromisoformat(row[place])
        yield row


def _flat_rows(logbook: Logbook, table: str, chosen: Filter) -> Iterator[list[Any]]:
    for record in records(logbook, table, chosen):
        yield [_flat(name, value) for name, value in record.items()]


def _flat(column: str, value: Any) -> Any:
    """Lists as a person would write them in one cell."""
    if column == "waited_for":
        return "; ".join(what if h is None else f"{what}: {h:.2f} h" for what, h in value.items())
    if isinstance(value, dict):
        return "; ".join(f"{quantity:.10g} × {number}" for number, quantity in value.items())
    if not isinstance(value, list):
        return value
    if column == "causes":
        return "; ".join(map(" + ".join, value))
    if column == "parts":
        return "; ".join(str(Part.of(**part)) for part in value)
    return (" + " if column in ("cause", "fixed_by") else "; ").join(value)

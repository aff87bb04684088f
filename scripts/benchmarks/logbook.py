"""The logbook at 10,000 and 100,000 sessions, or at the sizes given."""

import sys
import tempfile
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from sqlite_utils import Database

from assistant.insights.overview import overview
from assistant.insights.simulated import simulated_sessions
from assistant.library.library import BUNDLED, load, tree_files
from assistant.logbook import history
from assistant.logbook.connection import connected
from assistant.logbook.history import Filter
from assistant.logbook.schema import migrations
from assistant.logbook.store import Logbook
from assistant.session import rules
from assistant.session.entries import Stamp
from assistant.session.fields import Timing
from assistant.support import clock
from assistant.workflow.controller import Controller
from assistant.workflow.intents import Record
from scripts.benchmarks.measuring import NEXTCHECK, header, row, seconds, succeeded

_TEMPLATES = 1000


def filled(path: Path, size: int) -> Logbook:
    """A thousand simulated sessions, and copies of them with new ids, dates and assets."""
    logbook, trees = Logbook(path), [load(file) for file in tree_files(BUNDLED)]
    for seed, tree in enumerate(trees):
        logbook.add(
            list(simulated_sessions(tree, tree, _TEMPLATES // len(trees), seed, unexplained=0.05))
        )
    changed = {
        "session": "new",
        "asset": "asset || '-' || (n % 20)",
        "asset_key": "asset_key || '-' || (n % 20)",
        "named_asset": "named_asset || '-' || (n % 20)",
        "failed_second": "failed_second - n * 86400",
        "day": "date(day, -n || ' days')",
        "details": "iif(kind = 'start', json_set(details, '$.asset', "
        "json_extract(details, '$.asset') || '-' || (n % 20)), details)",
    }
    for column in ("started_at", "updated_at", "at", "failed_at", "logged_at"):
        changed[column] = f"strftime('%Y-%m-%dT%H:%M:%f', {column}, -n || ' days') || '000+00:00'"
    with logbook.writing() as db:
        db.execute(
            "create temp table copies as with recursive counter(n) as (select 1 union all "
            "select n + 1 from counter where n < ?) "
            "select session as old, lower(hex(randomblob(16))) as new, n from counter, sessions",
            [size // _TEMPLATES - 1],
        )
        for table in ("entries", "sessions", "steps", "faults"):
            columns = ", ".join(changed.get(c.name, c.name) for c in db.table(table).columns)
            db.execute(
                f"insert into {table} select {columns} from copies join {table} on session = old"
            )
    return logbook


def in_format_1(source: Path, path: Path) -> Path:
    with connected(path, "write") as db:
        migrations.apply(db, stop_before="m002_faults_and_timers")
    with closing(Database(path)) as db:
        db.attach("source", source)
        with db.atomic():
            for table in ("trees", "entries", "sessions", "steps"):
                columns = ", ".join(column.name for column in db.table(table).columns)
                db.execute(f"insert into main.{table} select {columns} from source.{table}")
    return path


def measured(folder: Path, size: int) -> dict[str, str]:
    logbook = filled(folder / "large.db", size)
    logbook.save(None, rules.start(load("arresting-hook"), Stamp(None, clock.now())))

    def record() -> None:
        controller = Controller.open(logbook, "last")
        controller.do(Record(controller.session.next_check or "", "ok", time=Timing(0.5, "typed")))

    def page(chosen: Filter) -> None:
        history.sessions(logbook, chosen, 100)
        history.count(logbook, chosen)

    halfway = (clock.now() - timedelta(days=182)).date().isoformat()
    calls = {
        "First page of history, with the count": lambda: page(Filter()),
        "A recorded result": record,
        "Search that finds nothing": lambda: page(Filter(search="无此")),
        "Overview": lambda: overview(logbook, Filter()),
        "Overview of half of the days": lambda: overview(logbook, Filter(since=halfway)),
        "Overview of one tree in five": lambda: overview(logbook, Filter(tree="dc-power")),
    }
    figures = {name: f"{seconds(call, 5) * 1000:.0f} ms" for name, call in calls.items()}
    older = in_format_1(logbook.path, folder / "older.db")
    commands = {"The upgrade from format 1": ["--db", older, "history"]}
    for ending in ("csv", "json", "xlsx"):
        commands[f"`export` as {ending.upper()}"] = [
            "--db",
            logbook.path,
            "export",
            "-o",
            folder / f"out.{ending}",
        ]
    for name, arguments in commands.items():
        run = succeeded([*NEXTCHECK, *arguments])
        figures[name] = f"{run.seconds:.1f} s, {run.megabytes:.0f} MB"
    with logbook.writing() as db:
        db.execute("update faults set repaired = 0 where session < '0d'")
    figures["Overview, with 5% of faults left unrepaired"] = (
        f"{seconds(calls['Overview'], 5) * 1000:.0f} ms"
    )
    return figures | {"File size": f"{logbook.path.stat().st_size / 1e6:.0f} MB"}


if __name__ == "__main__":
    sizes = [int(size) for size in sys.argv[1:]] or [10_000, 100_000]
    results = []
    for size in sizes:
        with tempfile.TemporaryDirectory() as name:
            results.append(measured(Path(name), size))
    header("", *(f"{size:,} sessions" for size in sizes))
    for name in results[0]:
        row(name, *(result[name] for result in results))

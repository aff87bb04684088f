"""`sync` at 10,000 and 100,000 sessions, or at the sizes given; and 50 laptops at once."""

import gzip
import hashlib
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from typing import NamedTuple
from unittest.mock import patch

from assistant.insights.simulated import simulated_sessions
from assistant.library.library import load
from assistant.library.syncing import sync
from assistant.logbook.exchange import postgres, sending
from assistant.logbook.exchange.address import parse
from assistant.logbook.exchange.target import FORMAT, mark
from assistant.logbook.record import compact
from assistant.logbook.store import Logbook
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import AddNote, Record
from scripts import postgres_server
from scripts.benchmarks.logbook import filled
from scripts.benchmarks.measuring import NEXTCHECK, Run, header, row, seconds, succeeded
from scripts.postgres_server import Server

_LAPTOPS, _SESSIONS_EACH, _REPEATS = 50, 20, 7


class Team(NamedTuple):
    """`pad` adds so many empty parcels, as many syncs would have added full ones."""

    target: str
    pad: Callable[[int], None]
    stored_bytes: Callable[[], int]


def _names(count: int) -> list[str]:
    return [f"20200101-{number:012}-{number:012x}" for number in range(count)]


@contextmanager
def in_folder(server: Server) -> Iterator[Team]:
    empty = {"nextcheck_parcel": FORMAT, "entries": [], "trees": {}, "publications": []}
    packed = gzip.compress(compact(empty).encode())

    def pad(count: int) -> None:
        for number, name in enumerate(_names(count)):
            subfolder = Path(folder, f"laptop-{number % _LAPTOPS:012x}")
            subfolder.mkdir(exist_ok=True)
            (subfolder / f"{name}.json.gz").write_bytes(packed)

    def stored_bytes() -> int:
        return sum(file.stat().st_size for file in Path(folder).glob("*/*"))

    with tempfile.TemporaryDirectory() as folder:
        yield Team(folder, pad, stored_bytes)


@contextmanager
def on_server(server: Server) -> Iterator[Team]:
    def pad(count: int) -> None:
        server.sql(
            database,
            "insert into nextcheck.parcels (name, mark, format, entries, trees) "
            "select *, 1, 0, '{}' from unnest(%s::text[], %s::bigint[])",
            _names(count),
            list(map(mark, _names(count))),
        )

    def stored_bytes() -> int:
        return int(server.sql(database, "select pg_database_size(current_database())")[0][0])

    database = server.new_database()
    with tempfile.TemporaryDirectory() as folder:
        sync(Logbook(Path(folder, "owner.db")), parse(server.url(database, "owner")))
    server.grant(database)
    yield Team(server.url(database), pad, stored_bytes)
    server.sql("postgres", f"drop database {database} with (force)")


KINDS = {"PostgreSQL": on_server, "Folder": in_folder}


def _command(path: Path, *arguments: object) -> Run:
    return succeeded([*NEXTCHECK, "--db", path, *arguments])


def _whole(run: Run) -> str:
    return f"{run.seconds:.0f} s, {run.megabytes:.0f} MB"


def _add_session(path: Path) -> Controller:
    controller = Controller(Logbook(path), new_session(load("arresting-hook"), "Ana"))
    controller.do(Record("X8", "faulty"))
    return controller


def _small_syncs(sender: Path, receiver: Path, target: str) -> list[str]:
    """Whole commands, less the start-up of `sync --help` in the same round. Medians."""
    rounds = []
    for _ in range(_REPEATS):
        start_up = _command(sender, "sync", "--help").seconds
        _add_session(sender)
        order = sender, receiver, receiver
        rounds.append([_command(path, "sync", target).seconds - start_up for path in order])
    return [f"{median(times):.2f} s" for times in zip(*rounds, strict=True)]


def measured(source: Path, size: int, team: Team) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        sender, receiver = Path(shutil.copy(source, folder)), Path(folder, "new.db")
        figures = {
            "First upload": _whole(_command(sender, "sync", team.target)),
            "First download": _whole(_command(receiver, "sync", team.target)),
        }
        small = "Sending one session", "Receiving one session", "Nothing new"
        figures.update(zip(small, _small_syncs(sender, receiver, team.target), strict=True))
        team.pad(size)
        for path in (sender, receiver):
            _command(path, "sync", team.target)
        padded = (f"{name}, with a parcel for each session" for name in small)
        figures.update(zip(padded, _small_syncs(sender, receiver, team.target), strict=True))
        return figures


def sent_singly(source: Path, team: Team) -> list[str]:
    """A first download of sessions that came one by one; and one beside a session at work."""
    with tempfile.TemporaryDirectory() as folder:
        sender = Logbook(shutil.copy(source, folder))
        with patch.multiple(sending, _FIRST_SESSIONS=1, _MOST_SESSIONS=1):
            sync(sender, parse(team.target))
        stored = f"{team.stored_bytes() / 1e6:.0f} MB"
        download = _command(Path(folder, "new.db"), "sync", team.target)
        controller, times = _add_session(busy := Path(folder, "busy.db")), []
        command = [*NEXTCHECK, "--db", str(busy), "sync", team.target, "--in-background"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as job:
            while job.poll() is None:
                times.append(seconds(partial(controller.do, AddNote("hm"))) * 1000)
                time.sleep(0.2)
        slow = quantiles(times, n=20)[-1]
        notes = f"{median(times):.0f} / {slow:.0f} / {max(times):.0f} ms"
        return [stored, _whole(download), notes]


def million_tallied(server: Server) -> str:
    """What every sync asks of a server that has a million parcels."""
    with on_server(server) as team, closing(postgres.Server(team.target, "")) as target:
        team.pad(1_000_000)
        target.open()
        return f"{seconds(target.tallies, 5):.2f} s"


def _record_of(path: Path) -> tuple[int, str]:
    with Logbook(path).querying() as db:
        tables = ("entries", "sessions", "steps")
        rows = [sorted(map(repr, db.execute(f"select * from {table}"))) for table in tables]
    return len(rows[1]), hashlib.sha256(repr(rows).encode()).hexdigest()


def crowd(team: Team) -> list[str]:
    """Every laptop syncs at the same moment, twice. The first time, some send after others end."""
    tree, times = load("dc-power"), []
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.db") for number in range(_LAPTOPS)]
        for seed, path in enumerate(paths):
            Logbook(path).add(list(simulated_sessions(tree, tree, _SESSIONS_EACH, seed)))
            as_real(Logbook(path))
        for _ in range(2):
            began, quiet = time.perf_counter(), subprocess.DEVNULL
            commands = ([*NEXTCHECK, "--db", str(path), "sync", team.target] for path in paths)
            jobs = [subprocess.Popen(command, stdout=quiet, stderr=quiet) for command in commands]
            failed = sum(job.wait() != 0 for job in jobs)
            times.append(f"{time.perf_counter() - began:.0f} s, {failed} failed")
        records = set(map(_record_of, paths))
    agree = [sessions for sessions, _ in records] == [_LAPTOPS * _SESSIONS_EACH]
    return [*times, "yes" if agree else "NO"]


def as_real(logbook: Logbook) -> Logbook:
    """Simulated sessions would stay on their laptop."""
    with logbook.writing() as db:
        db.execute("drop trigger entries_are_not_changed")
        db.execute(
            "update entries set details = json_remove(details, '$.simulated') where kind = 'start'"
        )
        db.execute("update sessions set simulated = 0")
    return logbook


def main(sizes: list[int], server: Server, folder: Path) -> None:
    sources = {size: as_real(filled(folder / f"{size}.db", size)).path for size in sizes}
    columns = {}
    for size, source in sources.items():
        for kind, team_at in KINDS.items():
            # Beside each download, since the machine's speed may drift.
            merged = {
                "`merge` into a new logbook": _whole(_command(folder / "m.db", "merge", source))
            }
            (folder / "m.db").unlink()
            with team_at(server) as team:
                columns[f"{kind}, {size:,}"] = merged | measured(source, size, team)
    header("", *columns)
    for name in next(iter(columns.values())):
        row(name, *(figures[name] for figures in columns.values()))
    header(f"{sizes[0]:,} sessions, sent singly", "Stored", "First download", "A note meanwhile")
    for kind, team_at in KINDS.items():
        with team_at(server) as team:
            row(kind, *sent_singly(sources[sizes[0]], team))
    header(f"{_LAPTOPS} laptops", "First round", "Second round", "All agree")
    for kind, team_at in KINDS.items():
        with team_at(server) as team:
            row(kind, *crowd(team))
    header("PostgreSQL", "Time")
    row("The checksums of a million parcels", million_tallied(server))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, postgres_server.running(durable=True) as started:
        main([int(size) for size in sys.argv[1:]] or [10_000, 100_000], started, Path(name))

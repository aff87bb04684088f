"""The two kinds of target with the same few handles, and a connection that can be made to fail."""

import gzip
import json
import shutil
import socket
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from assistant.library.syncing import sync
from assistant.logbook.connection import kept_open
from assistant.logbook.exchange.address import parse
from assistant.logbook.store import Logbook
from assistant.workflow import intents
from assistant.workflow.controller import Controller, new_session
from tests.support.sessions import contents, sql
from tests.support.trees import tree_of

TREE = tree_of({"T": "or A B G", "G": "and C D"}, dict.fromkeys("ABCD", 0.1))


def job(laptop, asset="7", *, simulated=False):
    """A whole job, of four entries. Returns its id."""
    session = new_session(TREE, "Ana", asset=asset, simulated=simulated)
    controller = Controller(Logbook(laptop), session)
    with kept_open(controller.logbook.path):
        for intent in intents.Record("A", "faulty"), intents.Repair("A"), intents.Verify("fixed"):
            controller.do(intent)
    return session.id


def add_note(laptop, session, text="hm"):
    Controller.open(Logbook(laptop), session).do(intents.AddNote(text))


def everything(laptop):
    about_trees = ("publications", "decisions")
    return contents(laptop) | {
        each: sorted(sql(laptop, f"select * from {each}")) for each in about_trees
    }


def sessions_of(laptop):
    return {session for (session,) in sql(laptop, "select session from sessions")}


class Team:
    def sync(self, *laptops):
        return [sync(Logbook(laptop), parse(self.target)) for laptop in laptops][-1]

    def agree(self, *laptops):
        """After two rounds of syncs. Returns what they hold."""
        self.sync(*laptops, *laptops)
        first, *others = map(everything, laptops)
        assert all(other == first for other in others)
        return first


class FolderTeam(Team):
    def __init__(self, path):
        self.path, self.target = path, str(path)
        path.mkdir()

    def files(self):
        return sorted(self.path.glob("*/*.json.gz"), key=lambda file: file.name)

    def entry_ids(self):
        parcels = (json.loads(gzip.decompress(file.read_bytes())) for file in self.files())
        return [row[0] for parcel in parcels for row in parcel["entries"]]

    def backup(self):
        copy = tempfile.mkdtemp(dir=self.path.parent)
        return shutil.copytree(self.path, copy, dirs_exist_ok=True)

    def restore(self, backup):
        shutil.rmtree(self.path)
        shutil.copytree(backup, self.path)

    def _edit(self, file, change):
        parcel = json.loads(gzip.decompress(file.read_bytes()))
        change(parcel)
        file.write_bytes(gzip.compress(json.dumps(parcel).encode()))

    def damage_entry(self, entry):
        def change(parcel):
            for row in parcel["entries"]:
                row[-1] = "{" if row[0] == entry else row[-1]

        for file in self.files():
            self._edit(file, change)

    def alter_trees(self, old, new):
        def change(parcel):
            parcel["trees"] = {h: text.replace(old, new) for h, text in parcel["trees"].items()}

        for file in self.files():
            self._edit(file, change)

    def make_first_parcel_newer(self):
        self._edit(self.files()[0], lambda parcel: parcel.update(nextcheck_parcel=2))
        return self.files()[0].name.removesuffix(".json.gz")

    def delete_first_parcel(self):
        self.files()[0].unlink()


class ServerTeam(Team):
    """Set up by its owner. Every sync is by the manual's role, which can only read and add."""

    def __init__(self, postgres):
        self.postgres, self.backups = postgres, []
        if not hasattr(postgres, "ready"):
            [(version,)] = postgres.sql("postgres", "show server_version_num")
            # From 15 on, a copy goes through the log unless told otherwise, which is slower.
            postgres.quickly = "strategy file_copy" if int(version) >= 150_000 else ""
            postgres.ready = postgres.new_database()
            with tempfile.TemporaryDirectory() as folder:
                sync(Logbook(Path(folder, "a.db")), parse(postgres.url(postgres.ready, "owner")))
            postgres.grant(postgres.ready)
        self.database = postgres.new_database(f"template {postgres.ready} {postgres.quickly}")
        self.target = postgres.url(self.database)

    def sql(self, query, *values, role="owner"):
        return self.postgres.sql(self.database, query, *values, role=role)

    def entry_ids(self):
        return [entry for (entry,) in self.sql("select id from nextcheck.entries")]

    def backup(self):
        copy = f"template {self.database} {self.postgres.quickly}"
        self.backups.append(self.postgres.new_database(copy))
        return self.backups[-1]

    def restore(self, backup):
        self.postgres.sql("postgres", f"drop database {self.database} with (force)")
        copy = f"template {backup} {self.postgres.quickly}"
        self.postgres.sql("postgres", f"create database {self.database} {copy}")

    def damage_entry(self, entry):
        self.sql("update nextcheck.entries set details = '{' where id = %s", entry)

    def alter_trees(self, old, new):
        self.sql("update nextcheck.trees set document = replace(document, %s, %s)", old, new)

    def make_first_parcel_newer(self):
        return self.sql("update nextcheck.parcels set format = 2 where number = 1 returning name")[
            0
        ][0]

    def delete_first_parcel(self):
        self.sql("delete from nextcheck.parcels where number = 1")


class Wire:
    """A proxy on loopback. After `budget` bytes, counting both ways, it hangs up or goes silent."""

    def __init__(self, port):
        self.budget, self.goes_silent, self.carried = float("inf"), False, 0
        self._behind, self._listener = port, socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.port = self._listener.getsockname()[1]
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._hang_up(*self._sockets)
        for each in self._sockets:
            each.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = (
                    self._listener.accept()[0],
                    socket.create_connection(("127.0.0.1", self._behind)),
                )
                self._sockets += ends
                for source, sink in (ends, ends[::-1]):
                    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._carry, args=(source, sink), daemon=True).start()

    def _carry(self, source, sink):
        with suppress(OSError):
            while data := source.recv(65536):
                room = int(max(min(len(data), self.budget - self.carried), 0))
                self.carried += room
                sink.sendall(data[:room])
                if room < len(data):
                    if self.goes_silent:
                        return
                    break
        self._hang_up(source, sink)

    def _hang_up(self, *sockets):
        for each in sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

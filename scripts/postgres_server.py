"""A throwaway PostgreSQL server on loopback, for the tests and the benchmark."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg

PASSWORDS = {"admin": "admin-s3cret", "owner": "owner-s3cret", "laptop": "laptop-s3cret"}

_MANUAL = Path(__file__).parents[1] / "docs" / "reference" / "postgresql.md"
# Packages often keep the server's programs off the PATH.
_HOMES = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "opt/homebrew/opt/postgresql*/bin",
    "Program Files/PostgreSQL/*/bin",
)
# For many small databases that last a moment: making or dropping one walks all the buffers.
_SMALL = "shared_buffers = 8MB\nautovacuum = off\nwal_level = minimal\nmax_wal_senders = 0\n"


def programs() -> Path | None:
    """The folder that holds `initdb`, if PostgreSQL is installed."""
    root = Path(Path.cwd().anchor)
    folders = [str(path) for home in _HOMES for path in sorted(root.glob(home), reverse=True)]
    found = shutil.which("initdb", path=os.pathsep.join([os.environ.get("PATH", ""), *folders]))
    return Path(found).resolve().parent if found else None


def documented_sql(heading: str) -> list[str]:
    """The SQL under a heading of the manual, so that what is tested is what is documented."""
    section = _MANUAL.read_text(encoding="utf-8").split(f"# {heading}\n")[1].split("\n#")[0]
    return re.findall(r"```sql\n(.*?)```", section, re.DOTALL)


@dataclass
class Server:
    programs: Path
    folder: Path
    port: int
    databases: int = 0

    def url(self, database: str, role: str = "laptop", port: int | None = None) -> str:
        return f"postgresql://{role}:{PASSWORDS[role]}@127.0.0.1:{port or self.port}/{database}"

    def sql(self, database: str, query: str, *values: object, role: str = "admin") -> list[Any]:
        with psycopg.connect(self.url(database, role), autocommit=True) as connection:
            cursor = connection.execute(query.encode(), values or None)
            return cursor.fetchall() if cursor.description else []

    def new_database(self, options: str = "") -> str:
        self.databases += 1
        name = f"team_{self.databases}"
        self.sql("postgres", f"create database {name} owner owner {options}")
        return name

    def grant(self, database: str) -> None:
        [grants] = documented_sql("A role that can only read and add")
        self.sql(database, grants, role="owner")

    def install(self, file: Path) -> None:
        """Into the data folder, for the server alone to read."""
        copy = Path(shutil.copy(file, self.folder / "data"))
        copy.chmod(0o600)
        if account := _account():
            shutil.chown(copy, account)

    def start(self) -> None:
        self.run("pg_ctl", "-w", "-D", "data", "-l", "log", "start")

    def kill(self) -> None:
        """As in a crash: the next start has to recover from the log."""
        self.run("pg_ctl", "-w", "-D", "data", "-m", "immediate", "stop")

    def run(self, program: str, *arguments: str) -> None:
        # The server would inherit a pipe, and hold it open.
        with tempfile.TemporaryFile() as output:
            done = subprocess.run(
                [shutil.which(program, path=self.programs) or program, *arguments],
                cwd=self.folder,
                user=_account(),
                stdout=output,
                stderr=output,
                check=False,
            )
            if done.returncode:
                output.seek(0)
                raise RuntimeError(f"{program} failed: {output.read().decode(errors='replace')}")


def _account() -> str | None:
    """The server refuses to run as root."""
    return "nobody" if sys.platform != "win32" and os.geteuid() == 0 else None


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def running(*, durable: bool) -> Iterator[Server]:
    """Unless it is `durable`, it does not wait for the disk. It still survives being killed."""
    if (found := programs()) is None:
        raise SystemExit("PostgreSQL's server is not installed.")
    with tempfile.TemporaryDirectory(prefix="nextcheck-postgres-") as name:
        server = Server(found, Path(name), free_port())
        (server.folder / "password").write_text(PASSWORDS["admin"])
        if account := _account():
            shutil.chown(name, account)
            shutil.chown(server.folder / "password", account)
        login = "-U", "admin", "--pwfile=password", "--auth=scram-sha-256"
        server.run("initdb", "-D", "data", "--no-sync", "--no-locale", "-E", "UTF8", *login)
        with (server.folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {server.port}\n")
            settings.write(f"unix_socket_directories = ''\nfsync = {durable}\n")
            if not durable:
                settings.write(_SMALL)
        server.start()
        try:
            for role in ("owner", "laptop"):
                server.sql("postgres", f"create role {role} login password '{PASSWORDS[role]}'")
            yield server
        finally:
            server.kill()

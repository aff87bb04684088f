"""Making a database ready for a team, and keeping its tables up to date."""

from typing import Any

import psycopg

from assistant.logbook.exchange import patience, postgres_schema
from assistant.logbook.exchange.target import TargetError
from assistant.logbook.schema import APPLICATION_ID
from assistant.support.language import tr

Connection = psycopg.Connection[tuple[Any, ...]]


def bring_up_to_date(connection: Connection, shown: str) -> bool:
    """Returns whether the database had been empty. Only its owner can do anything."""
    applied, needs = _state(connection)
    if needs > len(postgres_schema.MIGRATIONS):
        raise TargetError(shown, tr("a newer version of nextcheck has changed it; upgrade to sync"))
    if applied >= len(postgres_schema.MIGRATIONS):
        return False
    encoding = connection.info.parameter_status("server_encoding")
    if encoding not in ("UTF8", "SQL_ASCII"):
        cause = tr(
            "its encoding, {encoding}, cannot hold every language; create it with ENCODING 'UTF8'",
            encoding=encoding,
        )
        raise TargetError(shown, cause)
    try:
        return _migrate(connection) == 0
    except psycopg.errors.InsufficientPrivilege:
        cause = tr("its owner has to sync first, with this version, which sets up its tables")
        raise TargetError(shown, cause) from None


def _state(connection: Connection) -> tuple[int, int]:
    """How many migrations it has had, and how many a laptop must know."""
    # Not `to_regclass`, whose cache may be older than the lock that was just waited for.
    table = "select from pg_tables where schemaname = 'nextcheck' and tablename = 'migrations'"
    if connection.execute(table).fetchone() is None:
        return 0, 0
    query = "select count(*), coalesce(max(needs), 0) from nextcheck.migrations"
    [(applied, needs)] = connection.execute(query)
    return applied, needs


def _migrate(connection: Connection) -> int:
    """In one transaction. Returns how many it had had, once it was this laptop's turn."""
    with connection.transaction():
        # A laptop that vanishes now must not keep the lock.
        connection.execute("set local idle_in_transaction_session_timeout = '4s'")
        connection.execute("select pg_advisory_xact_lock(%s)", [APPLICATION_ID])
        applied, _ = _state(connection)
        if not applied:
            _begin(connection)
        connection.execute("set local search_path = nextcheck")
        for number, migration in enumerate(postgres_schema.MIGRATIONS[applied:], applied + 1):
            connection.execute(migration.statements.encode())
            connection.execute(
                "insert into migrations (number, name, needs) values (%s, %s, %s)",
                [number, migration.name, migration.needs],
            )
            patience.sign_of_life()
    return applied


def _begin(connection: Connection) -> None:
    """An administrator may have made the schema for an owner who is not allowed to."""
    schema = "select from pg_namespace where nspname = 'nextcheck'"
    if connection.execute(schema).fetchone() is None:
        connection.execute("create schema nextcheck")
    connection.execute(postgres_schema.BEGINNING.encode())

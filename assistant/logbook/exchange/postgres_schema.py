"""The server's tables and views, as numbered migrations, and bringing a database up to date.

A migration that has been released never changes.

Laptops only ever add rows. Every row belongs to a parcel, so the owner can remove a damaged one by
deleting that. A migration that older versions cannot work beside says so in `needs`.
"""

from typing import Any, NamedTuple

import psycopg

from assistant.logbook.exchange import patience
from assistant.logbook.exchange.target import TargetError
from assistant.logbook.schema import APPLICATION_ID
from assistant.support.language import tr

Connection = psycopg.Connection[tuple[Any, ...]]


class Migration(NamedTuple):
    """`needs` is how many migrations a laptop's version must know, to sync after this one."""

    name: str
    needs: int
    statements: str


BEGINNING = """
    create table nextcheck.migrations (
        number integer primary key,
        name text not null,
        needs integer not null,
        applied_at timestamptz not null default now()
    );
"""

# Rows keep the very text that a laptop wrote, so that every laptop ends with the same.
_RECORD = """
    create table parcels (
        number bigint generated always as identity primary key,
        name text not null unique,
        mark bigint not null,
        format integer not null,
        entries integer not null,
        trees text[] not null,
        received_at timestamptz not null default now(),
        sent_by text not null default current_user
    );

    create table trees (
        hash text primary key,
        document text not null,
        parcel bigint not null references parcels on delete cascade
    );

    create table entries (
        id text collate "C" not null,
        session text collate "C" not null,
        seq bigint not null,
        parent text,
        kind text not null,
        at text not null,
        utc_offset_minutes integer not null,
        author text not null,
        details text not null,
        parcel bigint not null references parcels on delete cascade,
        primary key (session, id)
    );
    create index on entries (parcel);

    create table publications (
        id text primary key,
        name text not null,
        number bigint not null,
        parents text not null,
        tree_hash text not null,
        at text not null,
        utc_offset_minutes integer not null,
        author text not null,
        details text not null,
        parcel bigint not null references parcels on delete cascade
    );
"""

# A role that may not update cannot keep one row for a session. So each parcel adds a summary of its
# sessions, and the views show the one that covers the most entries.
_SUMMARIES = """
    create table session_summaries (
        session text collate "C" not null,
        parcel bigint not null references parcels on delete cascade,
        entries integer not null,
        format integer not null,
        tree text, tree_hash text, asset text, asset_key text, technician text, technicians jsonb,
        work_order text, started_at timestamptz, day date, updated_at timestamptz, status text,
        outcome text, cause jsonb, causes jsonb, fixed_by jsonb, swapped jsonb, cause_labels text,
        other_cause text, unrepaired jsonb, parts jsonb, checks integer, first_time_fix boolean,
        elapsed_hours float8, clock_hours float8, diagnose_hours float8, repair_hours float8,
        flagged boolean, notes text, needs_newer_version boolean,
        primary key (session, parcel)
    );
    create index on session_summaries (started_at);
    create index on session_summaries (asset_key);

    create table step_summaries (
        session text collate "C" not null,
        parcel bigint not null references parcels on delete cascade,
        step integer not null,
        kind text, at timestamptz, technician text, event text, label text, result text,
        state text, known boolean, recommended text, hours float8, time_source text,
        planned_hours float8, access_hours float8, parts jsonb, work_order text, note text,
        reading float8, reading_unit text, on_suspicion boolean,
        primary key (session, parcel, step)
    );

    create table fault_summaries (
        session text collate "C" not null,
        parcel bigint not null references parcels on delete cascade,
        event text, asset_key text, tree text, tree_hash text, at timestamptz, day date,
        in_cause boolean, repaired boolean
    );
    create index on fault_summaries (session, parcel);

    create view sessions as
        select * from session_summaries as this where not exists (
            select from session_summaries as other where other.session = this.session
            and (other.entries, other.format, other.parcel)
                > (this.entries, this.format, this.parcel)
        );

    create view steps as
        select step_summaries.* from step_summaries join sessions using (session, parcel);

    create view faults as
        select fault_summaries.* from fault_summaries join sessions using (session, parcel);

    create view checks as
        select session, tree, asset, step, at, steps.technician, event as "check", label, result,
            state, known, recommended, hours, time_source, planned_hours, note, reading,
            reading_unit
        from step_summaries as steps join sessions using (session, parcel) where kind = 'result';

    create view repairs as
        select session, tree, asset, step, at, steps.technician, event, label, result as action,
            state, steps.parts, hours, time_source, steps.work_order, note, on_suspicion
        from step_summaries as steps join sessions using (session, parcel) where kind = 'repair';

    create view parts_used as
        select session, tree, asset, at, event, number, quantity, serial_off, serial_on
        from repairs, jsonb_to_recordset(parts)
            as part (number text, quantity numeric, serial_off text, serial_on text)
        where state = 'standing';

    create view causes as
        select session, tree, asset, day, outcome, each.cause
        from sessions, jsonb_array_elements(causes) as each (cause);
"""

# Whoever may read or add publications may do the same with decisions.
_DECISIONS = """
    create table decisions (
        id text primary key,
        kind text not null,
        at text not null,
        utc_offset_minutes integer not null,
        author text not null,
        details text not null,
        parcel bigint not null references parcels on delete cascade
    );

    do $$ declare given record; begin
        for given in select privilege_type, grantee from pg_class, aclexplode(relacl)
            where oid = 'publications'::regclass and privilege_type in ('SELECT', 'INSERT')
        loop
            execute format('grant %s on decisions to %s', given.privilege_type,
                case given.grantee when 0 then 'public' else given.grantee::regrole::text end);
        end loop;
    end $$;
"""

# A summary that is not `counted` is of a job that was withdrawn, or is the double of another.
_ANY_JOB = """
    alter table session_summaries
        add complaint text, add symptoms jsonb, add work text, add stated_cause text,
        add imported boolean, add failed_at timestamptz, add downtime_hours float8,
        add downtime_is_estimate boolean, add cost float8, add waited_for jsonb,
        add counted boolean;

    create or replace view sessions as
        select * from session_summaries as this where counted is not false and not exists (
            select from session_summaries as other where other.session = this.session
            and (other.entries, other.format, other.parcel)
                > (this.entries, this.format, this.parcel)
        );

    create or replace view parts_used as
        select session, tree, asset, at, event, number, quantity, serial_off, serial_on, part.cost
        from step_summaries as steps join sessions using (session, parcel),
            jsonb_to_recordset(steps.parts)
            as part (number text, quantity numeric, serial_off text, serial_on text, cost numeric)
        where kind in ('repair', 'parts') and state = 'standing';
"""

MIGRATIONS = [
    Migration("the record", 1, _RECORD),
    Migration("summaries and views", 1, _SUMMARIES),
    Migration("decisions", 1, _DECISIONS),
    Migration("any job", 1, _ANY_JOB),
]


def bring_up_to_date(connection: Connection, shown: str) -> bool:
    """Returns whether the database had been empty. Only its owner can do anything."""
    applied, needs = _state(connection)
    if needs > len(MIGRATIONS):
        raise TargetError(shown, tr("a newer version of nextcheck has changed it; upgrade to sync"))
    if applied >= len(MIGRATIONS):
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
        for number, migration in enumerate(MIGRATIONS[applied:], applied + 1):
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
    connection.execute(BEGINNING.encode())

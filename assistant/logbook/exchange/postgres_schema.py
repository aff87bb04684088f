"""The server's tables and views, as numbered migrations. One that has been released never changes.

Laptops only ever add rows. Every row belongs to a parcel, so the owner can remove a damaged one by
deleting that. A migration that older versions cannot work beside says so in `needs`.
"""

from typing import NamedTuple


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

MIGRATIONS = [
    Migration("the record", 1, _RECORD),
    Migration("summaries and views", 1, _SUMMARIES),
]

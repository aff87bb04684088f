"""The tables and views, as numbered migrations. One that has been released is never changed.

`trees`, `entries`, `publications` and `decisions` are the record. `sessions`, `assets` and their
like are derived from it, again after every upgrade, so a migration only has to make room.
"""

import sqlite3
import zlib
from contextlib import closing
from functools import cache

from sqlite_utils import Database, Migrations

APPLICATION_ID = 0x4E58_434B  # "NXCK"
VERSION = 8

migrations = Migrations("nextcheck")


def create(db: Database) -> None:
    """Make an empty database what the migrations would make it, in a fraction of their time."""
    for statement in _outcome_of_migrations():
        db.conn.execute(statement)


@cache
def _outcome_of_migrations() -> list[str]:
    """As statements. Each `alter table` parses the whole schema again, and these need none."""
    with closing(sqlite3.connect(":memory:")) as connection:
        migrations.apply(Database(connection, execute_plugins=False))
        schema = "select sql from sqlite_master where sql is not null order by rowid"
        return [
            f"pragma application_id = {APPLICATION_ID}",
            f"pragma user_version = {VERSION}",
            *(statement for (statement,) in connection.execute(schema)),
            *(line for line in connection.iterdump() if line.startswith("INSERT")),
        ]


def _run(db: Database, script: str) -> None:
    """Within a transaction, `executescript` looks for a statement's end after every character."""
    db.conn.create_function("crc32", 1, lambda text: zlib.crc32(text.encode()))
    statement = ""
    for piece in script.split(";"):
        statement += piece + ";"
        if sqlite3.complete_statement(statement):
            db.execute(statement)
            statement = ""
    assert not statement, "the script ends within a statement"


_SCRIPTS = {
    "m001_logbook": f"""
        pragma application_id = {APPLICATION_ID};
        pragma user_version = 1;

        create table trees (hash text primary key, document text not null);

        create table entries (
            id text not null,
            session text not null,
            seq integer not null,
            parent text,
            kind text not null,
            at text not null,
            utc_offset_minutes integer not null,
            author text not null,
            details text not null,
            primary key (session, id)
        );
        create trigger entries_are_not_changed before update on entries
            begin select raise(abort, 'entries are append-only'); end;
        create trigger entries_are_not_deleted before delete on entries
            begin select raise(abort, 'entries are append-only'); end;

        create table sessions (
            session text primary key,
            tree text not null,
            tree_hash text not null references trees (hash),
            asset text not null collate nocase,
            technician text not null,
            technicians text not null,
            work_order text not null,
            started_at text not null,
            day text not null,
            updated_at text not null,
            status text not null,
            outcome text,
            cause text,
            causes text not null,
            cause_labels text not null,
            other_cause text,
            unrepaired text not null,
            parts text not null,
            checks integer not null,
            first_time_fix integer,
            elapsed_hours real not null,
            clock_hours real not null,
            diagnose_hours real,
            repair_hours real,
            flagged integer not null,
            simulated integer not null,
            notes text not null,
            search text not null
        );
        create index sessions_by_start on sessions (started_at, session);
        create index sessions_by_asset on sessions (asset, started_at);
        create index sessions_by_tree on sessions (tree, started_at);
        create index sessions_by_outcome on sessions (outcome, started_at);

        create table steps (
            session text not null references sessions (session),
            step integer not null,
            kind text not null,
            at text not null,
            technician text not null,
            event text not null,
            label text not null,
            result text not null,
            state text not null,
            known integer not null,
            recommended text,
            hours real not null,
            time_source text,
            planned_hours real,
            access_hours real not null,
            parts text not null,
            work_order text not null,
            note text not null,
            primary key (session, step)
        ) without rowid;

        create table this_laptop (key text primary key, value text not null);

        create view checks as
            select session, tree, asset, step, at, steps.technician, event as "check", label,
                result, state, known, recommended, hours, time_source, planned_hours, note
            from steps join sessions using (session) where kind = 'result';

        create view repairs as
            select session, tree, asset, step, at, steps.technician, event, label, result as action,
                state, steps.parts, hours, time_source, steps.work_order, note
            from steps join sessions using (session) where kind = 'repair';

        create view parts_used as
            select session, tree, asset, at, event,
                json_extract(value, '$.number') as number,
                json_extract(value, '$.quantity') as quantity,
                json_extract(value, '$.serial_off') as serial_off,
                json_extract(value, '$.serial_on') as serial_on
            from repairs, json_each(repairs.parts) where state = 'standing';

        create view causes as
            select session, tree, asset, day, outcome, value as cause
            from sessions, json_each(sessions.causes);
    """,
    "m002_faults_and_timers": """
        pragma user_version = 2;

        alter table sessions add column fixed_by text not null default '[]';
        alter table sessions add column needs_newer_version integer not null default 0;
        alter table sessions add column utc_offset_minutes integer not null default 0;
        alter table sessions add column asset_key text not null default '';

        drop index sessions_by_asset;
        create index sessions_by_asset on sessions (asset_key, updated_at, started_at);

        create table faults (
            session text not null references sessions (session),
            event text not null,
            asset_key text not null,
            tree text not null,
            tree_hash text not null,
            at text not null,
            day text not null,
            in_cause integer not null,
            repaired integer not null,
            primary key (session, event)
        ) without rowid;
        create index faults_by_asset on faults (asset_key, tree, event, at);
        create index faults_unrepaired on faults (asset_key, at) where not repaired;

        create table timers (
            session text primary key,
            set_by text not null,
            seen_at text not null,
            hours real not null
        );

        -- Each of the overview's figures is one pass over one of these, never over the wide table.
        create index sessions_by_state
            on sessions (outcome, first_time_fix, simulated, needs_newer_version);
        create index sessions_by_day on sessions (day, diagnose_hours, repair_hours);
        create index sessions_by_causes on sessions (tree, tree_hash, causes, day);
        create index faults_in_causes on faults (asset_key, tree, event, day, tree_hash, in_cause)
            where in_cause;
        create index sessions_by_parts on sessions (parts);
        create index sessions_by_other_cause on sessions (tree, tree_hash, other_cause)
            where other_cause is not null;
    """,
    "m003_readings_and_swaps": """
        pragma user_version = 3;

        alter table sessions add column swapped text not null default '[]';
        alter table steps add column reading real;
        alter table steps add column reading_unit text;
        alter table steps add column on_suspicion integer not null default 0;

        drop view checks;
        create view checks as
            select session, tree, asset, step, at, steps.technician, event as "check", label,
                result, state, known, recommended, hours, time_source, planned_hours, note,
                reading, reading_unit
            from steps join sessions using (session) where kind = 'result';

        drop view repairs;
        create view repairs as
            select session, tree, asset, step, at, steps.technician, event, label, result as action,
                state, steps.parts, hours, time_source, steps.work_order, note, steps.on_suspicion
            from steps join sessions using (session) where kind = 'repair';
    """,
    "m004_team": """
        pragma user_version = 4;

        create table publications (
            id text primary key,
            name text not null,
            number integer not null,
            parents text not null,
            tree_hash text not null references trees (hash),
            at text not null,
            utc_offset_minutes integer not null,
            author text not null,
            details text not null
        );
        create trigger publications_are_not_changed before update on publications
            begin select raise(abort, 'publications are append-only'); end;
        create trigger publications_are_not_deleted before delete on publications
            begin select raise(abort, 'publications are append-only'); end;

        create table learnings (
            name text not null,
            tree_hash text not null,
            learning text not null,
            primary key (name, tree_hash)
        );

        create index sessions_simulated on sessions (session) where simulated;

        -- These know an entry by its rowid. A migration that renumbers those must empty them.
        create table received (first integer primary key, last integer not null);
        create table targets (
            target integer primary key,
            address text not null unique,
            queued_through integer not null default 0,
            synced_at text
        );
        create table outbox (
            target integer not null references targets on delete cascade,
            entry integer not null,
            primary key (target, entry)
        ) without rowid;
        create table sent_publications (
            target integer not null references targets on delete cascade,
            publication text not null,
            primary key (target, publication)
        ) without rowid;
        create table parcels (
            target integer not null references targets on delete cascade,
            shelf text not null,
            name text not null,
            whole integer not null,
            entries text not null,
            publications text not null,
            primary key (target, shelf, name)
        );
        create index parcels_in_part on parcels (target, shelf) where not whole;
        create table shelves (
            target integer not null references targets on delete cascade,
            shelf text not null,
            parcels integer not null,
            marks integer not null,
            primary key (target, shelf)
        ) without rowid;
    """,
    "m005_credit_and_what_is_left": """
        pragma user_version = 5;
        alter table sessions add column credited text not null default '[]';
        alter table sessions add column confirmed_causes text not null default '[]';
        alter table sessions add column ended_at text;
        alter table sessions add column opened text not null default '[]';
        alter table sessions add column left_behind integer not null default 0;
        alter table faults add column confirmed integer not null default 0;

        drop index sessions_by_causes;
        create index sessions_by_causes
            on sessions (tree, tree_hash, credited, confirmed_causes, day);
        drop index faults_in_causes;
        create index faults_in_causes
            on faults (asset_key, tree, event, day, tree_hash, in_cause, confirmed) where in_cause;
        create index sessions_by_end on sessions (asset_key, ended_at, started_at);
        create index sessions_left_behind on sessions (asset_key, left_behind) where left_behind;
    """,
    "m006_trees_that_change": """
        pragma user_version = 6;

        create table decisions (
            id text primary key,
            kind text not null,
            at text not null,
            utc_offset_minutes integer not null,
            author text not null,
            details text not null
        );
        create trigger decisions_are_not_changed before update on decisions
            begin select raise(abort, 'decisions are append-only'); end;
        create trigger decisions_are_not_deleted before delete on decisions
            begin select raise(abort, 'decisions are append-only'); end;

        create table mentions (
            session text not null references sessions (session),
            entry text not null,
            kind text not null,
            tree text not null,
            tree_hash text not null,
            target text not null,
            text text not null,
            symptoms text not null,
            asset_key text not null,
            at text not null,
            day text not null,
            author text not null,
            simulated integer not null,
            in_vain integer not null,
            primary key (session, entry)
        ) without rowid;
        create index mentions_by_tree on mentions (tree);
        create index mentions_by_asset on mentions (asset_key);
        create index sessions_by_version on sessions (tree, tree_hash, started_at);
        drop index sessions_by_other_cause;
        drop index faults_in_causes;
        create index faults_in_causes
            on faults (asset_key, tree, tree_hash, event, day, confirmed, in_cause) where in_cause;

        create table tree_files (
            path text primary key,
            name text not null,
            tree_hash text not null,
            publication text not null,
            stamp text not null
        );
        create table drafts (
            name text not null,
            step integer not null,
            undone integer not null,
            checksum integer not null,
            said text not null,
            state blob not null,
            primary key (name, step)
        );

        -- Earlier formats passed over decisions and pictures, so their parcels are fetched again.
        update shelves set (parcels, marks) = (
            select shelves.parcels - count(*), shelves.marks - ifnull(sum(crc32(name)), 0)
            from parcels as had
            where (target, shelf, whole, entries) = (shelves.target, shelves.shelf, 1, '[]')
        );
        update parcels set whole = 0 where entries = '[]';
    """,
    "m007_assets_and_any_job": """
        pragma user_version = 7;

        create table assets (
            asset_key text primary key,
            asset text not null,
            model text not null,
            location text not null,
            description text not null,
            tree text not null,
            hours real,
            retired integer not null,
            chart text not null
        );
        create table asset_names (
            name_key text primary key,
            asset_key text not null,
            name text not null
        ) without rowid;
        create index asset_names_by_asset on asset_names (asset_key);
        create index decisions_by_kind on decisions (kind, at);

        create table job_keys (
            session text primary key,
            job_key text not null,
            number text not null,
            fingerprint text not null,
            digest text not null,
            day text not null,
            logged_at text not null,
            imported integer not null,
            withdrawn integer not null
        ) without rowid;
        create index job_keys_by_key on job_keys (job_key);
        create index job_keys_by_number on job_keys (number);
        create index job_keys_by_fingerprint on job_keys (fingerprint);

        alter table sessions add column complaint text not null default '';
        alter table sessions add column symptoms text not null default '[]';
        alter table sessions add column work text not null default '';
        alter table sessions add column stated_cause text not null default '';
        alter table sessions add column imported integer not null default 0;
        alter table sessions add column failed_at text;
        alter table sessions add column downtime_hours real;
        alter table sessions add column downtime_is_estimate integer not null default 0;
        alter table sessions add column cost real;
        alter table sessions add column waited_for text not null default '{}';
        alter table sessions add column part_costs text not null default '{}';
        alter table sessions add column others_hours text not null default '{}';
        alter table sessions add column is_failure integer not null default 1;
        alter table sessions add column failed_second integer;
        alter table sessions add column logged_at text not null default '';
        alter table sessions add column named_asset text not null default '';
        alter table sessions add column wording text;
        alter table sessions add column is_unmatched integer not null default 0;
        alter table mentions add column complaint text not null default '';

        -- Each has the day, so that the overview of a period needs no other table either.
        drop index sessions_by_state;
        create index sessions_by_state on sessions (
            technician, outcome, first_time_fix, simulated, needs_newer_version, imported, day,
            elapsed_hours
        );
        drop index sessions_by_day;
        create index sessions_by_day on sessions (
            day, diagnose_hours, repair_hours, is_failure, downtime_hours, downtime_is_estimate,
            cost
        );
        drop index sessions_by_causes;
        create index sessions_by_causes on sessions (
            tree, tree_hash, credited, confirmed_causes, day, imported, downtime_hours,
            downtime_is_estimate, cost
        ) where credited != '[]';
        drop index sessions_by_parts;
        create index sessions_by_parts on sessions (parts, part_costs, day) where parts != '{}';
        create index sessions_by_failure on sessions (
            asset_key, is_failure, day, failed_second, downtime_hours, downtime_is_estimate, cost
        );
        create index sessions_that_waited on sessions (waited_for, day) where waited_for != '{}';
        create index sessions_shared on sessions (technician, others_hours, day)
            where others_hours != '{}';
        create index sessions_to_match on sessions (wording, is_unmatched, day)
            where wording is not null;
        drop index sessions_by_version;
        create index sessions_by_version on sessions (tree, tree_hash, logged_at);
        drop index sessions_by_asset;
        create index sessions_by_asset on sessions (asset_key, updated_at, started_at, tree, asset);

        drop view parts_used;
        create view parts_used as
            select session, tree, asset, at, event,
                json_extract(value, '$.number') as number,
                json_extract(value, '$.quantity') as quantity,
                json_extract(value, '$.serial_off') as serial_off,
                json_extract(value, '$.serial_on') as serial_on,
                json_extract(value, '$.cost') as cost
            from steps join sessions using (session), json_each(steps.parts)
            where kind in ('repair', 'parts') and state = 'standing';
    """,
    "m008_like_jobs": """
        pragma user_version = 8;

        create table complaints (
            number integer primary key,
            session text not null unique,
            tree text not null,
            tree_hash text not null,
            asset_key text not null,
            minute integer not null,
            simulated integer not null,
            words text not null,
            opening text not null,
            work text not null,
            causes text not null,
            symptoms text not null,
            has_cause integer not null
        );
        create index complaints_by_tree on complaints (simulated, tree, has_cause, minute);
        create index complaints_by_asset on complaints (simulated, asset_key, has_cause, minute);
        create table complaint_keys (
            key text not null,
            number integer not null,
            primary key (key, number)
        ) without rowid;
    """,
}


def _register(name: str) -> None:
    migrations(name=name)(lambda db: _run(db, _SCRIPTS[name]))


for _name in _SCRIPTS:
    _register(_name)

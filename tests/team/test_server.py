"""PostgreSQL: setting up, roles, passwords, the order of commits, and the views."""

import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from assistant.library.syncing import sync
from assistant.logbook.derived import INNER_COLUMNS
from assistant.logbook.exchange import postgres as postgres_target
from assistant.logbook.exchange import postgres_schema
from assistant.logbook.exchange.address import parse
from assistant.logbook.exchange.merge import merge
from assistant.logbook.exchange.postgres_schema import Migration
from assistant.logbook.record import compact, utc_text
from assistant.logbook.store import Logbook
from assistant.support.passwords import is_split
from scripts.postgres_server import PASSWORDS, documented_sql
from tests.support.sessions import sql
from tests.support.team import add_note, job, sessions_of

SECRET = PASSWORDS["laptop"]


def test_only_the_owner_sets_a_database_up_and_only_once(cli, postgres):
    database = postgres.new_database()
    assert "its owner has to sync first" in cli.refusal("sync", postgres.url(database))
    owners = parse(postgres.url(database, "owner"))
    with ThreadPoolExecutor() as pool:
        done = list(pool.map(lambda name: sync(Logbook(name), owners), ["a.db", "b.db", "c.db"]))
    assert sum(each.set_up for each in done) == 1
    assert "has to grant select and insert" in cli.refusal("sync", postgres.url(database))
    postgres.grant(database)
    assert "Nothing new" in cli("sync", postgres.url(database)).out


def test_the_manuals_role_can_change_and_delete_nothing(server):
    job("a.db")
    server.sync("a.db")
    tables = server.sql(
        "select table_name, min(column_name::text) from information_schema.columns "
        "where table_schema = 'nextcheck' and table_name in (select tablename from pg_tables) "
        "group by 1"
    )
    assert len(tables) == 9
    with psycopg.connect(server.target, autocommit=True) as laptop:
        for table, column in tables:
            for verb in ("delete from {0}", "truncate {0}", "update {0} set {1} = {1}"):
                with pytest.raises(psycopg.errors.InsufficientPrivilege):
                    laptop.execute(verb.format(f"nextcheck.{table}", column))


def test_a_later_migration_is_the_owners_to_apply_and_may_shut_older_versions_out(
    cli, server, monkeypatch
):
    owners, known = server.postgres.url(server.database, "owner"), postgres_schema.MIGRATIONS
    later = [*known, Migration("photos", 1, "create table photos (id text)")]
    monkeypatch.setattr(postgres_schema, "MIGRATIONS", later)
    assert "its owner has to sync first" in cli.refusal("sync", server.target)
    cli("sync", owners)
    assert server.sql("select count(*) from nextcheck.photos", role="laptop") == [(0,)]
    monkeypatch.setattr(postgres_schema, "MIGRATIONS", known)
    cli("sync", server.target)
    server.sql("update nextcheck.migrations set needs = number")
    assert "upgrade to sync" in cli.refusal("sync", server.target)


def test_a_database_that_cannot_hold_chinese_is_refused(cli, postgres):
    database = postgres.new_database("encoding 'LATIN1' template template0")
    assert "LATIN1" in cli.refusal("sync", postgres.url(database, "owner"))


@pytest.mark.parametrize("size", [1000, 2])
def test_a_parcel_that_commits_after_a_later_one_is_not_missed(server, monkeypatch, size):
    monkeypatch.setattr(postgres_target, "GROUP_SIZE", size)
    first = job("slow.db")
    server.sync("slow.db")
    late, early, add = job("slow.db"), job("quick.db"), postgres_target.Server.add

    def add_but_commit_last(target, *arguments):
        monkeypatch.setattr(postgres_target.Server, "add", add)
        with target._open.transaction():
            added = add(target, *arguments)
            server.sync("quick.db", "reader.db")
            assert sessions_of("reader.db") == {first, early}
        return added

    monkeypatch.setattr(postgres_target.Server, "add", add_but_commit_last)
    server.sync("slow.db", "reader.db")
    order = server.sql("select session from nextcheck.entries where seq = 0 order by parcel")
    assert order == [(first,), (late,), (early,)]
    assert sessions_of("reader.db") == {first, early, late}


def as_sqlite_has_it(value):
    if isinstance(value, datetime):
        return utc_text(value)
    if isinstance(value, list | dict):
        return json.dumps(value, sort_keys=True)
    return {date: date.isoformat, Decimal: int, bool: int}.get(type(value), lambda v: v)(value)


def assert_same_views(server, laptop):
    for view in ("sessions", "steps", "faults", "checks", "repairs", "parts_used", "causes"):
        names = [name for (name,) in sql(laptop, "select name from pragma_table_info(?)", view)]
        columns = ", ".join(
            f'"{name}"' for name in names if name not in (*INNER_COLUMNS, "simulated")
        )
        ours = [
            [json.loads(v) if str(v).startswith(("[", "{")) else v for v in row]
            for row in sql(laptop, f"select {columns} from {view}")
        ]
        theirs = server.sql(f"select {columns} from nextcheck.{view}", role="laptop")
        both = [
            sorted(compact(list(map(as_sqlite_has_it, r))) for r in rows) for rows in (ours, theirs)
        ]
        assert both[0] == both[1] != [], view


def test_the_views_say_what_a_logbook_says_and_the_manuals_queries_run(cli, server):
    for _ in range(2):
        cli.run("start arresting-hook --asset 7", "record last X8 faulty --time 30min", db="a.db")
        server.sync("a.db")
        cli.run("repair last X8 --part P1,qty=2", "verify last fixed", db="a.db")
        server.sync("a.db")
    assert_same_views(server, "a.db")
    months, repeats, parts = (server.sql(q, role="laptop") for q in documented_sql("Dashboards"))
    assert [row[1:] for row in months] == [(2, 1, 0.5)]
    assert [row[:4] for row in repeats] == [("7", "arresting-hook", "X8", 2)]
    assert parts == [("P1", 4)]


def test_the_views_cover_both_branches_of_a_session_even_if_they_met_by_a_merge(
    server, monkeypatch
):
    session, add = job("a.db"), postgres_target.Server.add
    server.sync("a.db", "b.db")
    add_note("a.db", session, "from a")
    add_note("b.db", session, "from b")

    def add_after_the_other(*arguments):
        monkeypatch.setattr(postgres_target.Server, "add", add)
        server.sync("b.db")
        return add(*arguments)

    monkeypatch.setattr(postgres_target.Server, "add", add_after_the_other)
    server.sync("a.db")
    assert server.sql("select flagged from nextcheck.sessions") == [(False,)]
    merge(Logbook("a.db"), Path("b.db"))
    assert server.sync("a.db").sent.entries == 0
    query = "select flagged, notes from nextcheck.sessions"
    assert server.sql(query) == [(True, "from a\nfrom b")]


def test_a_label_that_postgresql_cannot_hold_blocks_nothing(cli, server):
    Path("odd.toml").write_text('top = "A"\n[events.A]\nlabel = "a\\u0000b"\nprobability = 0.1\n')
    cli.run("start odd.toml", "record last A faulty", db="a.db")
    assert len(server.agree("a.db", "b.db")["entries"]) == 2
    assert server.sql("select label from nextcheck.checks") == [("ab",)]


def test_libpqs_ways_to_give_a_password_work(cli, server, monkeypatch):
    bare = server.target.replace(f":{SECRET}", "")
    assert "it needs a password" in cli.refusal("sync", bare)
    cli("sync", f"{bare}?password={SECRET}")
    Path("passwords").write_text(f"127.0.0.1:*:*:laptop:{SECRET}\n")
    Path("passwords").chmod(0o600)
    Path("services").write_text(
        f"[shop]\nhost=127.0.0.1\nport={server.postgres.port}\ndbname={server.database}\n"
        f"user=laptop\npassword={SECRET}\n"
    )
    ways = [
        ("PGPASSWORD", SECRET, ()),
        ("PGPASSFILE", "passwords", ()),
        ("PGSERVICEFILE", "services", ("postgresql://?service=shop",)),
    ]
    for variable, value, target in ways:
        with monkeypatch.context() as patched:
            patched.setenv(variable, value)
            assert "Nothing new" in cli("sync", *target).out


def test_a_password_is_never_shown_or_stored(cli, server):
    job("logbook.db")
    bare = server.target.replace(f":{SECRET}", "")
    said = [
        cli("sync", server.target),
        cli("sync", f"{bare}?sslmode=prefer&pass%77ord={SECRET}", "--json"),
        cli("publish", "dc-power", "--to", server.target),
        cli("sync", "--forget", server.target),
        cli("sync", server.target + "x", status=1),
        cli("publish", "dc-power", server.target, status=1),
        cli("merge", server.target, status=1),
        cli("sync", "shared", server.target, status=2),
        cli(server.target, status=2),
    ]
    assert "The password is not kept" in said[0].err
    assert not [each for each in said if "s3cret" in each.out + each.err]
    stored = [path.read_bytes() for path in Path().rglob("*") if path.is_file()]
    assert stored
    assert not any(b"s3cret" in data for data in stored)


@pytest.mark.parametrize(
    "mistyped",
    [
        "postgresql://laptop:wrong-s3cret@{host}/{database}",
        "postgresql://laptop:a@s3cret@{host}/{database}",
        "postgresql://laptop:s3cret/a@{host}/{database}",
        "postgresql://laptop:s3cret/a?b=c@{host}/{database}",
        "postgresql://laptop:s3cret%zz@{host}/{database}",
        "postgresql://laptop:s3cret",
        "postgresql://{host}?password=s3cret@a",
        "postgresql://laptop@{host}/{database}?password=a&s3cret",
        "postgresql://laptop@{host}/{database}?password=a&s3cret=b",
        "postgresql://laptop:s3cret@{host}/{database}?sslmode=sometimes",
        "postgresql://laptop:s3cret@{host}/{database}?connect_timeout=soon",
        "postgresql+psycopg://laptop:s3cret@{host}/{database}",
        "postgres:/laptop:s3cret@{host}/{database}",
        "postgresql//laptop:s3cret@{host}/{database}",
        "postgrsql//laptop:s3cret@{host}/{database}",
        "mysql://laptop:s3cret@{host}/{database}",
        "laptop:s3cret@{host}/{database}",
        "host=127.0.0.1 password=s3cret",
    ],
)
def test_nor_is_it_shown_when_the_target_is_mistyped(cli, postgres, mistyped):
    target = mistyped.format(host=f"127.0.0.1:{postgres.port}", database="postgres")
    assert "s3cret" not in cli.refusal("sync", target)


@pytest.mark.parametrize(
    "typed",
    [
        "sync postgresql://laptop:my s3cret@127.0.0.1/team",
        "sync postgresql://laptop:my very --s3cret@127.0.0.1/team",
        "publish dc-power --to postgresql://laptop:my s3cret@127.0.0.1/team",
        "sync host=127.0.0.1 password=s3cret",
    ],
)
def test_nor_when_the_shell_has_split_it(cli, typed):
    assert "s3cret" not in cli(*typed.split(), status=2).err


@pytest.mark.parametrize("host", ["h:5432", "h:5432/d", "[::1]:5432/d", "u:p@h/d"])
def test_a_port_before_a_version_is_no_split_password(host):
    assert not is_split(["publish", "--to", f"postgresql://{host}", "pump@2"])


def test_a_space_in_a_quoted_password_reaches_libpq():
    assert conninfo_to_dict(parse("postgresql://u:my own@h/d").given)["password"] == "my own"


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_sslmode_is_obeyed(cli, server):
    postgres = server.postgres
    assert "SSL" in cli.refusal("sync", f"{server.target}?sslmode=require")
    request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=127.0.0.1"
    for name in ("server", "stranger"):
        made = ["openssl", *request.split(), "-keyout", f"{name}.key", "-out", f"{name}.crt"]
        subprocess.run(made, check=True, capture_output=True)
    for name in ("server.key", "server.crt"):
        postgres.install(Path(name))
    try:
        postgres.sql("postgres", "alter system set ssl = on")
        postgres.kill()
        postgres.start()
        checked = f"{server.target}?sslmode=verify-full&sslrootcert="
        assert "Nothing new" in cli("sync", checked + "server.crt").out
        assert "certificate" in cli.refusal("sync", checked + "stranger.crt")
    finally:
        postgres.sql("postgres", "alter system reset ssl")
        postgres.sql("postgres", "select pg_reload_conf()")


def test_psycopg_is_imported_only_for_a_server(folder):
    probe = (
        "import sys, atexit; from assistant.cli import main; import assistant.tui.app;"
        "atexit.register(lambda: print('psycopg' in sys.modules)); main()"
    )
    command = [sys.executable, "-c", probe, "sync", folder.target]
    assert subprocess.run(command, check=True, capture_output=True).stdout.split()[-1] == b"False"

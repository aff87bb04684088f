"""The real app, with real syncs behind it."""

import asyncio
import socket
import time
from types import SimpleNamespace

import pytest
from textual.widgets import Input

import assistant
from assistant.logbook.store import Logbook
from assistant.tui.widgets.rows import Rows
from assistant.workflow.background_sync import BackgroundSync, SyncState
from tests.support.processes import NEXTCHECK, Program
from tests.support.sessions import sql
from tests.support.team import job
from tests.support.ui import running, ui_test


@pytest.fixture
def quick_syncs(monkeypatch):
    """Each is still the command in a process of its own, but does no importing."""
    Program("").outcome()  # The first needs the standard streams, which the app takes over.

    def start(syncing, errors):
        program = Program(NEXTCHECK, "sync", "--in-background")

        def wait():
            status, _, err = program.outcome()
            errors.write(err.encode())
            return status

        return SimpleNamespace(wait=wait)

    monkeypatch.setattr(BackgroundSync, "_start", start)


@ui_test
async def test_without_a_target_there_is_no_trace_of_one():
    async with running() as user:
        assert "sync" not in user.text.lower()
        await user.press("ctrl+r")
        await user.sees("no team yet")


@ui_test
async def test_a_colleagues_session_and_tree_appear_and_ours_go_back(cli, folder, monkeypatch):
    monkeypatch.setenv("NEXTCHECK_SYNC", folder.target)
    theirs = cli.run("start arresting-hook --asset Tail-552", "pause last", db="b.db")["session"]
    cli("publish", "dc-power", "--as", "ours", "--technician", "Bo", "--db", "b.db")
    async with running() as user:
        await user.sees("Tail-552", "ours", "Synced", "nothing waits")
        trees = user.app.screen.query_one("#trees", Rows)
        assert (trees.has_focus, trees.cursor) == (True, 1)  # Still on the arresting hook.
        await user.press("up")
        await user.sees("Published: version 1, Bo")
        syncing, before = user.app.syncing, user.app.syncing.state.done
        await user.press("shift+tab", "enter", "enter", "f", "escape")
        async with asyncio.timeout(60):
            while syncing.state.done == before or syncing.state.running:
                await user.pilot.pause(0.05)
        await user.sees("nothing waits")
    folder.sync("b.db")
    assert cli.json("status", theirs, "--db", "b.db")["cause"] == ["X8"]


@ui_test
async def test_a_silent_target_holds_up_no_key_and_is_reported_quietly(
    hook, monkeypatch, quick_syncs
):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        port = silent.getsockname()[1]
        monkeypatch.setenv("NEXTCHECK_SYNC", f"postgresql://ana:s3cret@127.0.0.1:{port}/team")
        async with running(hook) as user:
            silent.settimeout(60)
            await user.pilot.pause(0.05)
            with silent.accept()[0]:
                await user.press("o", "escape")
                await user.sees("Not synced yet", "syncing…")
                assert user.app.syncing.state.done == 0
                silent.close()
            await user.sees("3 entries wait", "last try failed")
            await user.press("ctrl+r")
            await user.sees("Cannot sync with")
            assert "s3cret" not in user.text


@ui_test
async def test_a_warning_that_is_given_once_can_still_be_read(cli, folder, quick_syncs):
    job("logbook.db")
    cli("sync", folder.target)
    folder.delete_first_parcel()
    async with running() as user:
        await user.sees("^r shows a warning")
        await user.press("ctrl+r")
        while user.app.syncing.state.done < 2:
            await user.pilot.pause(0.05)
        await user.pilot.pause(0.3)
        await user.sees("as after a restore")


@ui_test
async def test_quitting_from_a_session_leaves_a_sync_to_finish(hook, folder, monkeypatch):
    monkeypatch.setenv("NEXTCHECK_SYNC", folder.target)
    monkeypatch.setattr(BackgroundSync, "_work", lambda _: None)  # As if one were still going.
    async with running(hook) as user:
        await user.press("o")
    for _ in range(1200):
        if sql("logbook.db", "select 1 from targets where synced_at is not null"):
            break
        time.sleep(0.05)
    assert len(folder.entry_ids()) == 3  # The start, the result, and the pause on leaving.


@ui_test
async def test_the_cursor_stays_on_its_session_when_a_colleagues_arrives(cli, folder, monkeypatch):
    monkeypatch.setattr(BackgroundSync, "request", lambda _: None)
    cli.run("start arresting-hook --asset Mine")
    cli.run("start dc-power --asset Theirs", db="b.db")
    async with running() as user:
        folder.sync("b.db", "logbook.db")
        user.app.syncing._show(SyncState(done=1))
        await user.sees("Theirs", "›Mine")


@ui_test
async def test_closing_a_session_syncs_but_the_demo_never_does(hook, monkeypatch):
    requests = []
    monkeypatch.setattr(BackgroundSync, "request", lambda _: requests.append(1))
    async with running(hook) as user:
        await user.press("o")
        assert len(requests) == 1
        await user.press("D", "enter")
        assert Logbook().session("last").outcome
        assert len(requests) == 2
        user.app.simulated = True
        await user.press("escape")
        assert len(requests) == 2


@ui_test
async def test_learning_and_publishing_are_two_keys(cli, folder, hook, quick_syncs):
    cli.run("log-repair arresting-hook X8")
    cli("sync", folder.target)
    async with running() as user:
        await user.sees("Synced")
        await user.press("l", "P", "y")
        await user.sees("Published arresting-hook@1")
    assert assistant.load("arresting-hook").probability("X8") > hook.probability("X8")
    assert cli.json("learn", "arresting-hook")["starts_afresh"]


@ui_test
async def test_a_colleagues_session_takes_neither_the_focus_nor_our_name(cli, folder, monkeypatch):
    monkeypatch.setattr(BackgroundSync, "request", lambda _: None)
    monkeypatch.setattr("getpass.getuser", lambda: "ben")
    cli.run("start dc-power --asset Theirs --technician Ana", db="b.db")
    async with running() as user:
        await user.press("h")
        folder.sync("b.db", "logbook.db")
        await user.press("escape")
        await user.sees("Theirs")
        assert user.app.focused.id == "trees"
        await user.press("shift+tab", "enter")
        await user.sees("Your name")
        assert user.app.screen.query_one(Input).value == "ben"

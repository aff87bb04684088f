"""Redirected output, locale names, and the console's closing."""

import io
import json
import locale
import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from assistant.cli import main
from assistant.cli.streams import is_terminal
from assistant.support.language import language
from assistant.support.text import localised
from assistant.tui.hangup import console_event
from assistant.workflow.controller import login_name
from tests.support.ui import running, ui_test

CTRL_C, CTRL_BREAK, CLOSE = 0, 1, 2


def printed(monkeypatch, *arguments, terminal=False):
    """The bytes on standard output and standard error, if Python opened both in a code page."""
    streams = [io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in range(2)]
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        for name, stream in zip(("stdout", "stderr"), streams, strict=True):
            stream.isatty = lambda: terminal
            patch.setattr(sys, name, stream)
        patch.setattr(sys, "argv", ["nextcheck", *arguments])
        main()
    return [stream.buffer.getvalue() for stream in streams]


def test_redirected_output_is_utf8(monkeypatch):
    said = printed(monkeypatch, "start", "dc-power", "--lang", "zh")[0].decode()
    assert ("≈" in said, "检查" in said, "?" in said) == (True, True, False)
    assert "泵" in printed(monkeypatch, "泵")[1].decode()


def test_a_terminal_keeps_its_own_encoding(monkeypatch):
    assert b"'?\xe9'" in printed(monkeypatch, "泵é", terminal=True)[1]


def test_json_survives_any_code_page_that_powershell_reads_it_in(windows, monkeypatch):
    document = printed(monkeypatch, "start", "arresting-hook", "--asset", "泵≈", "--json")[0]
    assert json.loads(document.decode("cp437"))["asset"] == "泵≈"


def test_an_old_console_is_sent_no_escape_codes(windows, monkeypatch):
    from rich.console import Console

    old = Console(legacy_windows=True, force_terminal=True, color_system="windows")
    drawn = []
    monkeypatch.setattr(old, "print", drawn.append)
    monkeypatch.setattr(old, "capture", lambda: pytest.fail("Rich must colour it as it prints"))
    monkeypatch.setattr("assistant.cli.output.console", lambda: old)
    printed(monkeypatch, "find", "hook")
    assert drawn[0].row_count


def test_nul_is_nobody_to_ask(windows):
    with open(os.devnull, encoding="utf-8") as nul:
        nul.isatty = lambda: True
        assert not is_terminal(nul)


@pytest.mark.parametrize(
    ("name", "tag"),
    [
        ("Japanese_Japan", "ja"),
        ("German_Switzerland.1252", "de"),
        ("Chinese (Simplified)_China", "zh-cn"),
        ("Chinese (Traditional)_Hong Kong S.A.R..950", "zh-hk"),
        ("Portuguese_Brazil", "pt-br"),
        ("Serbian (Latin)_Serbia", "sr"),
        ("Norwegian-Nynorsk_Norway", "nn"),
        ("Malayalam_India", "ml"),
        ("English_United States", "en-us"),
        ("ja_JP", "ja-jp"),
        (None, "en"),
    ],
)
def test_the_locale_names_of_windows(monkeypatch, name, tag):
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(locale, "getlocale", lambda: (name, "932"))
    assert language() == tag
    assert localised({"xx": "other", "en": "English", tag: "ours"}) == "ours"


def test_a_locale_that_python_cannot_parse(monkeypatch):
    for variable in ("LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(variable, raising=False)
    for name in ("setlocale", "_setlocale"):
        monkeypatch.setattr(locale, name, lambda *_: "nb-NO")
    assert language() == "nb-no"


def test_an_account_with_no_name(monkeypatch):
    for variable in ("LOGNAME", "USER", "LNAME", "USERNAME"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setitem(sys.modules, "pwd", None)
    assert login_name() == "unknown"


@ui_test
async def test_closing_the_console_writes_the_pause_with_no_help_from_the_loop(hook, logbook):
    left = []
    async with running(hook) as user:

        def send(event):
            handlers = lambda: left.append(event), user.pilot.app._stop_timers
            with ThreadPoolExecutor() as windows:
                return windows.submit(console_event, *handlers, event).result()

        assert (send(CTRL_C), send(CTRL_BREAK), left) == (False, True, [CTRL_BREAK])
        assert not logbook.session("last").paused
        assert send(CLOSE) is False
        assert logbook.session("last").paused

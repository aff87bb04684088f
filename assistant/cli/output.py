"""Data to standard output; warnings and progress to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import click

from assistant.cli.options import setting
from assistant.cli.streams import is_terminal, keeps_unicode
from assistant.support import progress
from assistant.support.language import tr
from assistant.support.text import one_line, printable
from assistant.views.columns import Column

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress

_PIPE_WIDTH = 200
_BAR_AFTER_SECONDS = 0.7


def wants_json() -> bool:
    return bool(setting("json"))


def print_json(document: object) -> None:
    click.echo(json.dumps(_strict(document), ensure_ascii=not keeps_unicode(), allow_nan=False))


def _strict(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and abs(value) == float("inf"):
        return str(value)
    return value


def warn(message: str) -> None:
    click.echo(printable(tr("Warning: {message}", message=message)), err=True)


def note(message: str) -> None:
    click.echo(printable(tr("Note: {message}", message=message)), err=True)


def console() -> "Console":
    """Rich, told to take every string as plain text. JSON output never pays for importing it."""
    from rich.console import Console

    # Rich takes whatever is no console on Windows for an old one.
    width, legacy = (None, None) if is_terminal(sys.stdout) else (_PIPE_WIDTH, False)
    return Console(markup=False, emoji=False, highlight=False, width=width, legacy_windows=legacy)


def say(text: str = "", style: str = "") -> None:
    console().print(printable(text), style=style, soft_wrap=not is_terminal(sys.stdout))


def heading(text: str) -> None:
    say()
    say(text, "bold")


def print_table(columns: Sequence[Column], rows: Iterable[Sequence[str]]) -> None:
    from rich.table import Table

    has_headings = any(column.heading for column in columns)
    table = Table(box=None, pad_edge=False, header_style="dim", show_header=has_headings)
    for column in columns:
        table.add_column(
            column.heading,
            justify="right" if column.kind == "figure" else "left",
            no_wrap=not column.wraps,
            overflow="fold",
        )
    for row in rows:
        table.add_row(*map(one_line, row))
    terminal = console()
    if terminal.legacy_windows:  # It would show the captured text's escape codes, not obey them.
        terminal.print(table)
        return
    with terminal.capture() as captured:
        terminal.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()), color=True)


@contextmanager
def progress_bar() -> Iterator[None]:
    """Show a bar on a terminal once the work has gone on long enough to be noticed."""
    if not is_terminal(sys.stderr) or progress.is_watched():
        yield
        return
    began = time.monotonic()
    bars: list[Progress] = []

    def show(stage: str, fraction: float) -> None:
        if not bars and time.monotonic() - began > _BAR_AFTER_SECONDS:
            bars.append(stack.enter_context(_bar()))
        for bar in bars:
            bar.update(bar.task_ids[0], description=stage, completed=fraction)

    with ExitStack() as stack, progress.watched(show):
        yield


def _bar() -> "Progress":
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("", total=1)
    return bar

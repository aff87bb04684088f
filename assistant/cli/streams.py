"""The standard streams: which are terminals, and what they are written in."""

import io
import os
import sys
from typing import TextIO

from assistant.support import system


def is_terminal(stream: TextIO) -> bool:
    """Windows calls NUL a terminal too, but Python opens only a console as other than a file."""
    if system.WINDOWS and not os.environ.get("PYTHONLEGACYWINDOWSSTDIO"):
        raw = getattr(getattr(stream, "buffer", None), "raw", None)
        return stream.isatty() and not isinstance(raw, io.FileIO)
    return stream.isatty()


def prepare_output() -> None:
    """A file or a pipe gets UTF-8, where Python would use a code page that lacks most characters.

    A terminal keeps its own encoding. Standard input is only ever read from a terminal.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if is_terminal(stream) else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace")


def keeps_unicode() -> bool:
    """Whether any character reaches the reader of standard output as it is.

    PowerShell decodes what it captures in the console's code page, whatever was written.
    """
    if system.WINDOWS and not is_terminal(sys.stdout):
        return False
    return (sys.stdout.encoding or "").lower().startswith("utf")


def can_ask() -> bool:
    return is_terminal(sys.stdin) and is_terminal(sys.stderr)

"""Which kind of computer this is, and how its shell wants a command written.

Ask as `system.WINDOWS`, at the time of need, so that a test can pretend to be on another.
"""

import re
import shlex
import sys

WINDOWS = sys.platform == "win32"
MACOS = sys.platform == "darwin"


def for_shell(*arguments: str) -> str:
    """Part of a command for a person to paste."""
    return " ".join(map(_in_double_quotes if WINDOWS else shlex.quote, arguments))


def _in_double_quotes(argument: str) -> str:
    """cmd.exe takes a single quote for part of the text."""
    if re.fullmatch(r"[\w+=:./\\-]+", argument):
        return argument
    # Backslashes are plain unless they come before a quote, which the closing one is too.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", argument).replace('"', '""')
    return f'"{escaped}"'


def typed_path(text: str) -> str:
    """A file dragged into a terminal arrives in quotes."""
    return text.strip().strip("'\"")

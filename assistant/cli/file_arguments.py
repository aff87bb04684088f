"""Arguments that name files.

Windows shells leave `~` and wildcards to the program. click would expand them in every argument,
notes and readings included, so it is told not to, and only these are expanded.
"""

import glob
import os
import re
from pathlib import Path
from typing import Any

import click

from assistant.support import system


def _in_full(text: str) -> str:
    """With the home folder and variables filled in, unless a file has this very name."""
    if not system.WINDOWS or os.path.lexists(text):
        return text
    # Not `expandvars`, which would take the `$` of \\server\c$\logs or a `%%` for its own.
    text = re.sub(r"%(\w+)%", lambda name: os.environ.get(name[1], name[0]), text)
    return os.path.expanduser(text) if re.match(r"~([/\\]|$)", text) else text


def _matches(text: str) -> list[str]:
    """A pattern that matches nothing stays, to be reported as a file that is not there."""
    text = _in_full(text)
    if not system.WINDOWS or os.path.lexists(text):
        return [text]
    # Brackets are no wildcard there: a second download is called chart[1].csv.
    found = glob.glob(text.replace("[", "[[]"), recursive=True)
    # Office keeps a hidden ~$ file beside each one that it has open.
    return sorted(name for name in found if not Path(name).name.startswith("~$")) or [text]


def several_files(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> tuple[str, ...]:
    """The callback of a parameter that takes any number of files."""
    return tuple(name for text in given for name in _matches(text))


def one_file(text: Any) -> str:
    """The type of a parameter that takes one file, which may be there already."""
    first, *others = _matches(str(text))
    if others:
        raise click.BadParameter(f"'{text}' matches {len(others) + 1} files, and one is needed.")
    return first


def input_path(text: Any) -> Path:
    return Path(one_file(text))


def output_path(text: Any) -> Path:
    """No wildcard ever chooses a file to be written over."""
    return Path(_in_full(str(text)))

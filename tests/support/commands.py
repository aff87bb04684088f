"""Command lines as tests write them."""

import os
import shlex
from pathlib import Path


def words_of(line):
    """As a POSIX shell splits it, but the path of this clone may hold spaces and backslashes."""
    root = str(Path(__file__).parents[2]) + os.sep
    return shlex.split(line.replace(root, shlex.quote(root)).replace(os.sep, "/"))

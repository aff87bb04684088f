"""Where nextcheck keeps a user's files."""

import os
from pathlib import Path

import platformdirs

from assistant.support import system

LOGBOOK = "logbook.db"


def data_folder() -> Path:
    """Holds the logbook, and the user's own trees under `trees`."""
    return data_folders()[0]


def logbook_path(chosen: str | Path | None = None) -> Path:
    named = chosen or os.environ.get("NEXTCHECK_DB") or data_folder() / LOGBOOK
    return Path(os.path.expanduser(named))


def data_folders() -> list[Path]:
    """The one in use, and then any other that may hold the user's files.

    On macOS, later versions of platformdirs obey XDG_DATA_HOME and earlier ones do not, so a
    logbook may have been begun in either place. A new one goes where no variable can hide it.
    """
    if not system.MACOS:
        return [platformdirs.user_data_path("nextcheck", appauthor=False)]
    usual = Path(os.path.expanduser("~/Library/Application Support/nextcheck"))
    base = os.path.expanduser(os.environ.get("XDG_DATA_HOME", "").strip())
    chosen = Path(base, "nextcheck")
    if not base or os.path.realpath(chosen) == os.path.realpath(usual):
        return [usual]
    return [chosen, usual] if os.path.isfile(chosen / LOGBOOK) else [usual, chosen]


def cache_folder() -> Path:
    """Holds compiled trees. It may be deleted at any time."""
    chosen = os.environ.get("NEXTCHECK_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("nextcheck", appauthor=False)

"""Where nextcheck keeps a user's files."""

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """Holds the logbook, and the user's own trees under `trees`."""
    return platformdirs.user_data_path("nextcheck", appauthor=False)


def cache_folder() -> Path:
    """Holds compiled trees. It may be deleted at any time."""
    chosen = os.environ.get("NEXTCHECK_CACHE")
    return Path(chosen) if chosen else platformdirs.user_cache_path("nextcheck", appauthor=False)

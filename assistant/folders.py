"""Where nextcheck keeps a user's files."""

from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """Holds the logbook, and the user's own trees under `trees`."""
    return platformdirs.user_data_path("nextcheck", appauthor=False)

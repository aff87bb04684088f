"""What people have chosen, kept on this computer from one run to the next.

None of it is a record, so a file that cannot be read or written only means the defaults.
"""

import json
from contextlib import suppress
from pathlib import Path

from assistant.support.errors import NextcheckError
from assistant.support.folders import data_folder
from assistant.support.writing import write_text


def kept(key: str) -> str | None:
    return _read().get(key)


def keep(key: str, value: str) -> None:
    with suppress(OSError, NextcheckError):
        _file().parent.mkdir(parents=True, exist_ok=True)
        write_text(_file(), json.dumps({**_read(), key: value}, ensure_ascii=False, indent=2))


def _file() -> Path:
    return data_folder() / "preferences.json"


def _read() -> dict[str, str]:
    try:
        stored = json.loads(_file().read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    pairs = stored.items() if isinstance(stored, dict) else ()
    return {key: value for key, value in pairs if isinstance(value, str)}

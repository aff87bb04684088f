"""What people have chosen, kept on this computer from one run to the next.

None of it is a record, so a file that cannot be read or written only means the defaults.
"""

import json
from contextlib import suppress
from pathlib import Path

from assistant.diagnosis import strategies
from assistant.model.tree import Tree
from assistant.support.errors import NextcheckError
from assistant.support.folders import data_folder
from assistant.support.text import name_key
from assistant.support.vocabulary import STRATEGIES
from assistant.support.writing import write_text


def theme() -> str | None:
    return _read().get("theme")


def keep_theme(name: str) -> None:
    _keep("theme", name)


def strategy_for(tree: Tree, technician: str) -> str:
    """For a person at a screen: what they last chose on this tree, or else the quickest."""
    chosen = _read().get(_strategy_key(tree, technician), "")
    return chosen if chosen in STRATEGIES else strategies.quickest_for(tree)


def keep_strategy(tree: Tree, technician: str, strategy: str) -> None:
    _keep(_strategy_key(tree, technician), strategy)


def _strategy_key(tree: Tree, technician: str) -> str:
    return f"strategy/{tree.name}/{name_key(technician)}"


def _file() -> Path:
    return data_folder() / "preferences.json"


def _read() -> dict[str, str]:
    try:
        stored = json.loads(_file().read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    pairs = stored.items() if isinstance(stored, dict) else ()
    return {key: value for key, value in pairs if isinstance(value, str)}


def _keep(key: str, value: str) -> None:
    with suppress(OSError, NextcheckError):
        _file().parent.mkdir(parents=True, exist_ok=True)
        write_text(_file(), json.dumps({**_read(), key: value}, ensure_ascii=False, indent=2))

"""Files that were sent to be imported, held until their sender has agreed to the preview."""

import secrets
import threading
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

from assistant.logbook.tree_names import usable_name
from assistant.support.errors import RefusedError
from assistant.support.language import tr

_MOST_HELD = 4


class Uploads:
    def __init__(self) -> None:
        self._held: dict[str, tuple[TemporaryDirectory[str], Path]] = {}
        self._guard = threading.Lock()

    def keep(self, name: str, data: bytes) -> str:
        """Returns the token by which to ask for it."""
        given, token = PureWindowsPath(name), secrets.token_hex(12)
        folder = TemporaryDirectory(prefix="nextcheck-", ignore_cleanup_errors=True)
        ending = "".join(filter(str.isalnum, given.suffix[:10]))
        path = Path(folder.name, f"{usable_name(given.stem)}.{ending or 'csv'}")
        path.write_bytes(data)
        with self._guard:
            self._held[token] = folder, path
            if len(self._held) > _MOST_HELD:
                self._held.pop(next(iter(self._held)))[0].cleanup()
        return token

    def path(self, token: str) -> Path:
        if (held := self._held.get(token)) is None:
            raise RefusedError(tr("That file is no longer held. Choose it again."))
        return held[1]

    def __del__(self) -> None:
        for folder, _ in self._held.values():
            folder.cleanup()

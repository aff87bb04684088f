"""Who may come in: whoever has opened the address with the token, since it was last revoked."""

import hashlib
import hmac
import os
import secrets
from pathlib import Path
from typing import NamedTuple

from assistant.support.folders import data_folder
from assistant.support.writing import cannot_write, replacing

_SECRET_BYTES = 32


class Pass(NamedTuple):
    """A browser sends a cookie to every port of a host, so each logbook's has its own name."""

    token: str
    cookie_name: str
    cookie: str


class Key:
    """One logbook's secret. It is not kept in the logbook or beside it, since those get copied."""

    def __init__(self, logbook: Path, purpose: str = "") -> None:
        """Each `purpose` has a secret of its own."""
        of_logbook = hashlib.sha256(os.fsencode(os.path.realpath(logbook))).hexdigest()[:12]
        self._name = f"{of_logbook}-{purpose}" if purpose else of_logbook
        self.cookie_name = f"nextcheck-{self._name}"
        self.file = data_folder() / "keys" / self._name

    def current(self) -> Pass | None:
        """It is read each time, so that revoking it shuts a server that is running too."""
        try:
            secret = self.file.read_bytes()
        except OSError:
            return None
        return self._pass(secret) if len(secret) == _SECRET_BYTES else None

    def renew(self) -> Pass:
        secret = secrets.token_bytes(_SECRET_BYTES)
        try:
            self.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(self.file, error.strerror) from None
        with replacing(self.file) as temporary:
            temporary.chmod(0o600)
            temporary.write_bytes(secret)
        return self._pass(secret)

    def _pass(self, secret: bytes) -> Pass:
        token, cookie = (hmac.digest(secret, use, "sha256").hex() for use in (b"token", b"cookie"))
        return Pass(token[:32], self.cookie_name, cookie)


def matches(given: str, wanted: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), wanted.encode())

"""Where a team's target is: a PostgreSQL URL or a folder, as typed, and without its secrets."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from assistant.logbook.exchange import ledger
from assistant.logbook.exchange.target import SyncTarget
from assistant.logbook.store import Logbook
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import storable

# As libpq divides it: the user and password end at an @ that comes before any slash.
_URL = re.compile(
    r"(?i:postgres(?:ql)?)://(?:(?P<user>[^:@/?]*)(?::(?P<password>[^@/]*))?@)?"
    r"(?P<hosts>[^@/?]*)(?P<database>/[^@?]*)?(?:\?(?P<query>.*))?",
    re.DOTALL,
)
_HOST = re.compile(r"(\[[^\]]*\]|[^:\[\]]*)(:\d*)?")
_SETTING = re.compile(r"[\w%]+=[^=]*")
_SECRET = re.compile(r"password|secret|^scram_")
# What is surely meant for a server, and so may hold a password.
_NO_FOLDER = re.compile(r"(?i)[\w+:]{2,}://|postgres(ql)?:|.*\b(password|dbname|host) *=|..+:.*@")


@dataclass(frozen=True)
class Address:
    """`kept` is what the logbook may hold, and `shown` what a message says. Only `given` has a
    password.
    """

    given: str = field(repr=False)
    kept: str
    shown: str
    is_server: bool

    @property
    def has_password(self) -> bool:
        return self.is_server and self.given != self.kept

    def target(self, logbook: Path) -> SyncTarget:
        if self.is_server:
            from assistant.logbook.exchange.postgres import Server

            return Server(self.given, self.shown)
        from assistant.logbook.exchange.folder import Folder

        return Folder(Path(self.given), logbook)


def target_of(logbook: Logbook, given: str | None = None) -> Address | None:
    """The one given, or else the variable's, or else the last that was given and worked."""
    text = _usual(logbook) if given is None else given
    return None if text is None else parse(text)


def has_target(logbook: Logbook) -> bool:
    return _usual(logbook) is not None


def overriding_target() -> str:
    return os.environ.get("NEXTCHECK_SYNC", "").strip()


def _usual(logbook: Logbook) -> str | None:
    return overriding_target() or ledger.remembered(logbook)


def required_target(logbook: Logbook, given: str | None) -> Address:
    if address := target_of(logbook, given):
        return address
    raise RefusedError(
        tr(
            "This logbook has no team yet. Run `nextcheck sync TARGET` once, with a shared folder "
            "or a PostgreSQL URL; or set NEXTCHECK_SYNC."
        )
    )


def parse(text: str) -> Address:
    text = text.strip()
    if (url := _URL.fullmatch(text)) and _is_unambiguous(url):
        return _server(url)
    if not text or (_NO_FOLDER.match(text) and not os.path.isdir(text)):
        # It is not repeated, since there is no telling which part of it is the password.
        raise RefusedError(
            tr(
                "The target must be a folder, or a URL like postgresql://user@host:5432/database. "
                "In a URL's password, write @ as %40, / as %2F, & as %26 and % as %25."
            )
        )
    folder = os.path.abspath(os.path.expanduser(text))
    return Address(folder, storable(folder), storable(folder), is_server=False)


def _is_unambiguous(url: re.Match[str]) -> bool:
    """A sign that was not escaped would put a piece of the password into some other part."""
    hosts_fit = all(_HOST.fullmatch(host) for host in url["hosts"].split(","))
    return hosts_fit and all(_SETTING.fullmatch(each) for each in _settings(url))


def _settings(url: re.Match[str]) -> list[str]:
    return [each for each in (url["query"] or "").split("&") if each]


def _server(url: re.Match[str]) -> Address:
    def written(login: str | None, settings: list[str]) -> str:
        before, after = f"{login}@" if login else "", f"?{'&'.join(settings)}" if settings else ""
        whole = f"postgresql://{before}{url['hosts']}{url['database'] or ''}{after}"
        return whole.replace(" ", "%20")

    user, settings = url["user"], _settings(url)
    login = f"{user}:{url['password']}" if url["password"] else user
    public = [each for each in settings if not _SECRET.search(unquote(each.partition("=")[0]))]
    return Address(written(login, settings), written(user, public), written(user, []), True)

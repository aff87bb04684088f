"""The addresses of pages. None of them names a file."""

import re
from dataclasses import asdict
from urllib.parse import quote, urlencode

from assistant.logbook.history import Filter


def link(path: str, /, **query: object) -> str:
    """Values that are empty are left out, and a list gives its name once for each."""
    given = {name: value for name, value in query.items() if value}
    return f"{path}?{urlencode(given, doseq=True)}" if given else path


def session_link(session: str, page: str = "", /, **query: object) -> str:
    return link(f"/sessions/{quote(session, safe='')}/{page}".rstrip("/"), **query)


def tree_link(name: str, /, **query: object) -> str:
    return link(f"/trees/{quote(name, safe='', errors='replace')}", **query)


def sessions_link(chosen: Filter) -> str:
    """To the one session that it names, or else to the list."""
    return (
        session_link(chosen.session, "open")
        if chosen.session
        else link("/history", **asdict(chosen))
    )


def local(address: str) -> str:
    """An address that came in a request, unless it could lead to another site."""
    return address if re.fullmatch(r"/(?![/\\])[!-~]*", address) else "/"

"""What a browser remembers for its owner: their name, language and colours."""

from typing import Literal
from urllib.parse import quote, unquote

from starlette.requests import HTTPConnection
from starlette.responses import Response

from assistant.support.language import language, languages
from assistant.support.text import one_line

Preference = Literal["technician", "language", "theme"]

LONGEST_NAME = 100
_LONGEST_LIFE_SECONDS = 400 * 24 * 3600  # No browser keeps one for longer.
_LANGUAGES = frozenset(languages())


def keep(response: Response, name: str, value: str, *, secure: bool = False) -> None:
    """`Strict` would leave a phone signed out when it comes from its camera's app."""
    response.set_cookie(
        name,
        quote(value, safe=""),
        _LONGEST_LIFE_SECONDS,
        secure=secure,
        httponly=True,
        samesite="lax",
    )


def prefer(response: Response, what: Preference, value: str) -> Response:
    keep(response, f"nextcheck-{what}", one_line(value)[:LONGEST_NAME])
    return response


def preferred(request: HTTPConnection, what: Preference) -> str:
    return one_line(unquote(request.cookies.get(f"nextcheck-{what}", "")))[:LONGEST_NAME]


def language_for(request: HTTPConnection, given: str | None) -> str:
    """The person's choice; else the one `given` to the server; else the browser's."""
    if (chosen := preferred(request, "language")) in _LANGUAGES:
        return chosen
    if not given:
        for wish in request.headers.get("accept-language", "").lower().split(","):
            tag = wish.partition(";")[0].strip()
            if known := _LANGUAGES.intersection([tag, tag.partition("-")[0]]):
                return max(known, key=len)
    return language()

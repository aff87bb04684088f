"""What a browser remembers for its owner: their name, language and colours."""

import re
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
_WISH = re.compile(r"([a-z]{2,8}(?:-[a-z0-9]{1,8}){0,3})(?: *; *q=([01](?:\.[0-9]*)?))?")
_MOST_WISHES = 12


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


def languages_for(request: HTTPConnection, given: str | None) -> list[str]:
    """The person's choice; else the one `given` to the server; else the browser's, in its order.

    A tree may have text in a language that the program's own words lack.
    """
    if (chosen := preferred(request, "language")) in _LANGUAGES:
        return [chosen]
    wishes = request.headers.get("accept-language", "").lower().split(",")[:_MOST_WISHES]
    found = filter(None, (_WISH.fullmatch(wish.strip()) for wish in ([] if given else wishes)))
    weights = [(each[1], float(each[2] or 1)) for each in found]
    tags = [tag for tag, weight in sorted(weights, key=lambda pair: -pair[1]) if weight]
    return [*tags, language()]


def language_for(request: HTTPConnection, given: str | None) -> str:
    return languages_for(request, given)[0]

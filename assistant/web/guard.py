"""What every request passes before any page sees it, and the headers on every response."""

import hashlib
from base64 import b64encode
from html import escape

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from assistant.support import clock
from assistant.support.language import in_language, language_of_words, tr
from assistant.views.phrases import sentences
from assistant.web import cookies
from assistant.web.access import Pass, matches
from assistant.web.links import link, local
from assistant.web.site import Site
from assistant.web.visit import milliseconds

# Somebody who is refused gets no file, not even the style sheet.
_REFUSAL_STYLE = (
    "html{color-scheme:light dark;font:1.15rem/1.5 system-ui,sans-serif}"
    "body{max-width:32em;margin:2em auto;padding:0 1em}h1{font-size:1.4em}"
)
_STYLE_HASH = b64encode(hashlib.sha256(_REFUSAL_STYLE.encode()).digest()).decode()
_HEADERS = {
    "Content-Security-Policy": (
        f"default-src 'none'; script-src 'self'; style-src 'self' 'sha256-{_STYLE_HASH}'; "
        "img-src 'self' blob:; connect-src 'self'; manifest-src 'self'; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    # With `no-referrer`, a browser would give our own forms the origin `null`.
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    # Back then shows the session as it is, not as it was.
    "Cache-Control": "no-store",
}

# For the script. The first also tells our answers from those of a proxy.
_CLOCK, _SIGNED_OUT = "Nextcheck-Clock", "Nextcheck-Signed-Out"


class Guard:
    def __init__(self, app: ASGIApp, site: Site) -> None:
        self._app, self._site, self._key = app, site, site.key

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                headers[_CLOCK] = str(milliseconds(clock.now()))
            await send(message)

        request = HTTPConnection(scope)
        with in_language(*cookies.languages_for(request, self._site.language)):
            app = self._answer_at_the_door(request) or self._app
            await app(scope, receive, send_with_headers)

    def _answer_at_the_door(self, request: HTTPConnection) -> Response | None:
        host, (arrived_at, _) = request.headers.get("host", ""), request.scope["server"]
        if not self._site.reach.is_ours(host, arrived_at):
            advice = tr("Use the address that nextcheck serve printed. Behind a proxy, give --url.")
            return _refusal(400, tr("This server does not go by that name"), advice)
        if self._comes_from_elsewhere(request, host):
            advice = tr("It came from another site's page, so nothing was read or recorded.")
            return _refusal(403, tr("This request is refused"), advice)
        if valid := self._key.current():
            has_token = matches(request.query_params.get("token", ""), valid.token)
            is_in = matches(request.cookies.get(valid.cookie_name, ""), valid.cookie)
            if (has_token or is_in) and "token" in request.query_params and _only_reads(request):
                return self._signed_in(request, valid)
            if is_in:
                return None
        advice = tr(
            "Scan the QR code that nextcheck serve shows on its computer, or open the address "
            "above that code. Then come back here."
        )
        if self._site.is_trial:
            advice = tr(
                "Open the address that nextcheck edit printed. A phone's token does not edit."
            )
        title = tr("This browser is not signed in")
        if self._key.cookie_name in request.cookies:
            title = tr("This browser has been signed out by the server")
            advice = sentences(advice, tr("Any entries that wait on it are kept, and sent then."))
        response = _refusal(403, title, advice)
        response.headers[_SIGNED_OUT] = "yes"
        return response

    def _comes_from_elsewhere(self, request: HTTPConnection, host: str) -> bool:
        if (origin := request.headers.get("origin")) is not None:
            return origin.lower() not in (f"http://{host.lower()}", self._site.reach.origin)
        is_foreign = request.headers.get("sec-fetch-site") in ("cross-site", "same-site")
        return is_foreign and not _only_reads(request)

    def _signed_in(self, request: HTTPConnection, valid: Pass) -> Response:
        rest = {name: value for name, value in request.query_params.items() if name != "token"}
        path = local(request.scope["raw_path"].decode("latin-1"))
        response = RedirectResponse(link(path, **rest), 303)
        secure = self._site.reach.origin.startswith("https:")
        cookies.keep(response, valid.cookie_name, valid.cookie, secure=secure)
        return response


def _only_reads(request: HTTPConnection) -> bool:
    return request.scope["method"] in ("GET", "HEAD")


def _refusal(status: int, title: str, advice: str) -> Response:
    return HTMLResponse(
        f'<!DOCTYPE html><html lang="{language_of_words()}"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>nextcheck</title><style>{_REFUSAL_STYLE}</style>"
        f"<main><h1>{escape(title)}</h1><p>{escape(advice)}</p></main></html>",
        status,
    )

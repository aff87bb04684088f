"""One request, read whole and within its limits, as a page is given it."""

import asyncio
import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from typing import NamedTuple

from starlette.datastructures import ImmutableMultiDict, QueryParams
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Message

from assistant.support import clock
from assistant.support.errors import RefusedError, TooLargeError
from assistant.support.language import tr
from assistant.web import cookies
from assistant.web.links import link
from assistant.web.listening import host_of, is_loopback
from assistant.web.site import Site
from assistant.workflow.controller import login_name

MOST_FORM_BYTES = 100_000
# How long to wait for the first fields of a form that says that it is too large.
_SALVAGE_SECONDS = 1.0


class Upload(NamedTuple):
    name: str
    data: bytes


class Late(NamedTuple):
    """Of a form that was filled in out of reach: when, and what its sender had seen."""

    at: datetime
    seen: list[str]


class FormTooLargeError(TooLargeError):
    """`fields` are those that came before the limit."""

    def __init__(self, message: str, fields: Sequence[tuple[str, str]]) -> None:
        super().__init__(message)
        self.fields = fields


@dataclass(frozen=True)
class Visit:
    """`here` is its path and query. `name` is the one that this browser's owner gave."""

    site: Site
    here: str
    host: str
    path: Mapping[str, str]
    query: QueryParams
    name: str
    theme: str
    chosen_language: str
    form: ImmutableMultiDict[str, str] = field(default_factory=ImmutableMultiDict)
    upload: Upload | None = None
    # Why the file that came with the form was not read.
    unread: TooLargeError | None = None
    late: Late | None = None
    # Whether its sender has stopped waiting for an answer, and so will send it again as late.
    is_given_up: bool = False
    # Whether the script asks, which keeps what is typed by itself.
    by_script: bool = False
    takes_gzip: bool = False

    @property
    def is_local(self) -> bool:
        return is_loopback(host_of(f"//{self.host}")) and not self.site.reach.proxied

    @property
    def usual_name(self) -> str:
        """For a browser whose owner has given none. A phone's is not whoever is logged in here."""
        return self.site.technician or (login_name() if self.is_local else "")

    @property
    def technician(self) -> str:
        """Empty, if nobody knows."""
        return self.form.get("technician", self.name).strip() or self.usual_name

    def required_technician(self) -> str:
        if not self.technician:
            raise RefusedError(tr("Give your name first, so that the log says who did what."))
        return self.technician

    def typed(self, name: str) -> str:
        return self.form.get(name, "")

    def with_typed(self, **more: str) -> "Visit":
        kept = [(name, value) for name, value in self.form.multi_items() if name not in more]
        return replace(self, form=ImmutableMultiDict([*kept, *more.items()]))

    def asked(self, name: str) -> str:
        return self.query.get(name, "")

    def with_query(self, **changes: object) -> str:
        """This page's address, with some of its query changed."""
        query = {name: self.query.getlist(name) for name in self.query} | changes
        return link(self.here.partition("?")[0], **query)

    @property
    def request_name(self) -> str:
        """The same for a form that is sent again, and another for one that was changed first."""
        if not self.typed("once"):
            raise RefusedError(tr("This form is not whole. Load its page again."))
        digest = hashlib.sha256(ascii([self.here, sorted(self.form.multi_items())]).encode())
        digest.update(self.upload.data if self.upload else b"")
        return digest.hexdigest()


def visit_of(request: Request, site: Site) -> Visit:
    """Without what was posted."""
    path, query = (request.scope[part].decode("latin-1") for part in ("raw_path", "query_string"))
    return Visit(
        site=site,
        here=f"{path}?{query}" if query else path,
        host=request.headers["host"],
        path=request.path_params,
        query=request.query_params,
        name=cookies.preferred(request, "technician"),
        theme=cookies.preferred(request, "theme"),
        chosen_language=cookies.preferred(request, "language"),
        late=_late(request),
        is_given_up=_moment_in(request, "nextcheck-until") < clock.now(),
        by_script="nextcheck-script" in request.headers,
        takes_gzip="gzip" in request.headers.get("accept-encoding", ""),
    )


def milliseconds(moment: datetime) -> int:
    """As a script tells the time."""
    return round(moment.timestamp() * 1000)


def _late(request: Request) -> Late | None:
    if request.method != "POST" or "nextcheck-done" not in request.headers:
        return None
    at = min(_moment_in(request, "nextcheck-done"), clock.now())
    return Late(at, request.headers.get("nextcheck-seen", "").split(","))


def _moment_in(request: Request, header: str) -> datetime:
    """One that is missing, or cannot be read, is still to come."""
    with suppress(KeyError, ValueError, OverflowError, OSError):
        return datetime.fromtimestamp(int(request.headers[header]) / 1000).astimezone()
    return datetime.max.replace(tzinfo=UTC)


async def posted(
    request: Request, file_bytes: int
) -> tuple[ImmutableMultiDict[str, str], Upload | None]:
    """The fields, and the file if one was chosen. That may have `file_bytes`."""
    fields, upload, body = [], None, _Body(request, MOST_FORM_BYTES + file_bytes)
    try:
        async with Request(request.scope, body.receive).form(
            max_files=int(file_bytes > 0), max_part_size=MOST_FORM_BYTES
        ) as form:
            for name, value in form.multi_items():
                if isinstance(value, str):
                    fields.append((name, value.replace("\r\n", "\n")))
                elif value.filename or value.size:
                    upload = Upload(value.filename or "", await value.read())
    except (HTTPException, ValueError):
        if not body.is_cut_short:
            raise RefusedError(
                tr("This form cannot be read, or a field is too long. Nothing was recorded.")
            ) from None
    if not body.is_cut_short:
        return ImmutableMultiDict(fields), upload
    cause = tr("the form holds too much text")
    if file_bytes:
        cause = tr("the file is larger than {size} MB", size=file_bytes // 1_000_000)
    said = tr("Nothing was recorded, because {cause}. Send less.", cause=cause)
    raise FormTooLargeError(said, fields if file_bytes else ())


class _Body:
    """It ends at its limit. A body need not say how long it is, so its bytes are counted too."""

    def __init__(self, request: Request, room: int) -> None:
        self._request = request
        self.is_cut_short = int(request.headers.get("content-length", 0)) > room
        self._room = MOST_FORM_BYTES if self.is_cut_short else room
        patience = asyncio.get_running_loop().time() + _SALVAGE_SECONDS
        self._deadline = patience if self.is_cut_short else None

    async def receive(self) -> Message:
        body = b""
        with suppress(TimeoutError):
            async with asyncio.timeout_at(self._deadline):
                message = await self._request.receive()
            if len(body := message.get("body", b"")) <= self._room:
                self._room -= len(body)
                return message
        self.is_cut_short = True
        return {"type": "http.request", "body": body[: self._room], "more_body": False}

"""An entry: one thing that somebody did or said in a session. Entries are never changed."""

import getpass
import re
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict

from assistant.errors import RefusedError

Kind = Literal[
    "start",
    "result",
    "repair",
    "verify",
    "close",
    "reopen",
    "note",
    "undo",
    "correct",
    "recheck",
    "strategy",
    "review",
    "pause",
    "resume",
]
TimeSource = Literal["measured", "typed", "assumed"]

# These only start and stop the timer. They never conflict with anybody else's entries.
TIMER_KINDS = ("pause", "resume")


def storable(text: str) -> str:
    """Text that SQLite can hold: a terminal in the wrong encoding can hand over stray bytes."""
    return text.encode(errors="replace").decode().replace("\0", "").strip()


Typed = Annotated[str, BeforeValidator(lambda v: storable(v) if isinstance(v, str) else v)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True)

    number: Typed
    quantity: int = 1
    serial_off: Typed = ""
    serial_on: Typed = ""

    def __str__(self) -> str:
        serials = (("off", self.serial_off), ("on", self.serial_on))
        extras = "".join(f", {side} {serial}" for side, serial in serials if serial)
        return f"{self.quantity} × {self.number}{extras}"


class Details(BaseModel):
    """What an entry says. Each kind uses a few of the fields; docs/logbook.md lists which."""

    model_config = ConfigDict(frozen=True)

    tree: Typed = ""
    tree_hash: str = ""
    asset: Typed = ""
    strategy: str = ""
    simulated: bool = False
    work_order: Typed = ""
    check: str = ""
    result: str = ""
    known: bool = False
    ranking: tuple[str, ...] = ()
    hours: float = 0.0
    time_source: TimeSource | None = None
    action: str = ""
    parts: tuple[Part, ...] = ()
    outcome: str = ""
    target: str = ""
    forks: int = 0
    note: Typed = ""


@dataclass(frozen=True)
class Entry:
    """`seq` counts up within a session whatever the clock does. `parent` is the entry that its
    author saw last, so two entries with one parent were written unaware of each other.
    """

    id: str
    session: str
    seq: int
    parent: str | None
    kind: Kind
    at: datetime
    author: str
    details: Details


def local_now() -> datetime:
    return datetime.now().astimezone()


@dataclass(frozen=True)
class Stamp:
    """Who writes, and when. With no author, the session stays with its present technician."""

    author: str | None = None
    at: datetime = field(default_factory=local_now)


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


_PART_FIELD = re.compile(r"[,;，；]\s*(qty|quantity|off|on)\s*[=＝]", re.IGNORECASE)


def parse_part(text: str) -> Part:
    """Read `NUMBER`, or `NUMBER,qty=2,off=SERIAL,on=SERIAL` with any of the three."""
    number, *rest = _PART_FIELD.split(text)
    fields = dict(zip(map(str.lower, rest[::2]), rest[1::2], strict=True))
    quantity = fields.get("qty", fields.get("quantity", "1"))
    return make_part(number, quantity, fields.get("off", ""), fields.get("on", ""))


def make_part(number: str, quantity: str, serial_off: str, serial_on: str) -> Part:
    if not number.strip():
        raise RefusedError("A part needs a part number.")
    count = quantity.strip() or "1"
    if not (count.isdecimal() and len(count) < 10 and int(count)):
        raise RefusedError(f"A part's quantity is a whole number, 1 or more, not '{quantity}'.")
    return Part(number=number, quantity=int(count), serial_off=serial_off, serial_on=serial_on)

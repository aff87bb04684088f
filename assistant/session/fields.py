"""The values that entries are made of: people's text, times, parts and files."""

import math
import re
from base64 import b64decode, b64encode
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from assistant.model.duration import parse_duration
from assistant.model.numbers import parse_money, parse_quantity
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import storable

TimeSource = Literal["measured", "typed", "assumed"]
StoredText = Annotated[str, BeforeValidator(lambda v: storable(v) if isinstance(v, str) else v)]


class Stored(BaseModel):
    """JSON in the logbook. Fields that a newer version added are kept, in `model_extra`."""

    model_config = ConfigDict(frozen=True, extra="allow", allow_inf_nan=False, defer_build=True)


@dataclass(frozen=True)
class Timing:
    hours: float
    source: TimeSource


NO_TIME = Timing(0.0, "assumed")


def typed_time(text: str) -> Timing:
    try:
        hours = parse_duration(text)
    except ValueError as error:
        raise RefusedError(tr("The time cannot be used: {cause}.", cause=error)) from None
    if hours < 0:
        raise RefusedError(tr("The time cannot be used: '{text}' is negative.", text=text))
    return Timing(hours, "typed")


class Reading(Stored):
    """A measured value, in the unit of its check's limits."""

    value: float
    unit: StoredText = ""


class Photo(Stored):
    """It lies within its entry, so that it goes wherever that does: even by an older version."""

    width: int
    height: int
    jpeg: str = Field(repr=False)

    @classmethod
    def of(cls, data: bytes, width: int, height: int) -> "Photo":
        return cls(width=width, height=height, jpeg=b64encode(data).decode())

    @property
    def data(self) -> bytes:
        return _decoded(self.jpeg)


class Attachment(Stored):
    """A document, just as it was given. Like a photo, it lies within its entry."""

    name: StoredText
    content: str = Field(repr=False)

    @classmethod
    def of(cls, data: bytes, name: str) -> "Attachment":
        return cls(name=name, content=b64encode(data).decode())

    @property
    def data(self) -> bytes:
        return _decoded(self.content)


def _decoded(text: str) -> bytes:
    """Empty, if what is stored is not base64."""
    try:
        return b64decode(text, validate=True)
    except ValueError:
        return b""


class Objection(Stored):
    """What is wrong or unclear in the text of a step, for whoever keeps the tree."""

    step: str
    text: StoredText


class Part(Stored):
    """Earlier releases take a `quantity` that is not whole for damage. So that is rounded up, and
    the `exact_quantity` stands beside it. `cost` is that of each unit.
    """

    number: StoredText
    quantity: int = 1
    serial_off: StoredText = ""
    serial_on: StoredText = ""
    exact_quantity: float | None = None
    cost: float | None = None

    @classmethod
    def of(cls, number: str, quantity: float = 1, **more: Any) -> "Part":
        whole = math.ceil(quantity)
        exact = None if whole == quantity else quantity
        return cls(number=number, quantity=whole, exact_quantity=exact, **more)

    @property
    def amount(self) -> float:
        return self.quantity if self.exact_quantity is None else self.exact_quantity

    def as_json(self) -> dict[str, Any]:
        left_out = {"exact_quantity", *(["cost"] if self.cost is None else ())}
        return self.model_dump(exclude=left_out) | {"quantity": self.amount}

    def __str__(self) -> str:
        serials = (("off", self.serial_off), ("on", self.serial_on))
        extras = "".join(f", {side} {serial}" for side, serial in serials if serial)
        price = "" if self.cost is None else f", {self.cost:.10g} each"
        return f"{self.amount:.10g} × {self.number}{extras}{price}"


_PART_FIELD = re.compile(r"[,;，；]\s*(qty|quantity|off|on|cost)\s*[=＝]", re.IGNORECASE)


def parse_part(text: str) -> Part:
    """Read `NUMBER`, or `NUMBER,qty=2,cost=12,off=SERIAL,on=SERIAL` with any of the four."""
    pieces = _PART_FIELD.split(text)
    fields = dict(zip(map(str.lower, pieces[1::2]), pieces[2::2], strict=True))
    if not pieces[0].strip():
        raise RefusedError(tr("A part needs a part number."))
    return Part.of(
        pieces[0],
        typed_quantity(fields.get("qty", fields.get("quantity", ""))),
        cost=typed_cost(fields.get("cost", "")),
        serial_off=fields.get("off", ""),
        serial_on=fields.get("on", ""),
    )


def typed_quantity(text: str) -> float:
    try:
        return parse_quantity(text) if text.strip() else 1
    except ValueError as error:
        raise RefusedError(tr("The quantity cannot be used: {cause}.", cause=error)) from None


def typed_cost(text: str) -> float | None:
    try:
        cost = parse_money(text) if text.strip() else None
    except ValueError as error:
        raise RefusedError(tr("The cost cannot be used: {cause}.", cause=error)) from None
    if cost and cost < 0:
        raise RefusedError(tr("The cost cannot be used: '{text}' is negative.", text=text))
    return cost

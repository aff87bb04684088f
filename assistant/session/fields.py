"""The values that entries are made of: people's text, times and parts."""

import re
from base64 import b64decode, b64encode
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from assistant.model.duration import parse_duration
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
        """Empty, if what is stored is not base64."""
        try:
            return b64decode(self.jpeg, validate=True)
        except ValueError:
            return b""


class Objection(Stored):
    """What is wrong or unclear in the text of a step, for whoever keeps the tree."""

    step: str
    text: StoredText


class Part(Stored):
    number: StoredText
    quantity: int = 1
    serial_off: StoredText = ""
    serial_on: StoredText = ""

    def __str__(self) -> str:
        serials = (("off", self.serial_off), ("on", self.serial_on))
        extras = "".join(f", {side} {serial}" for side, serial in serials if serial)
        return f"{self.quantity} × {self.number}{extras}"


_PART_FIELD = re.compile(r"[,;，；]\s*(qty|quantity|off|on)\s*[=＝]", re.IGNORECASE)


def parse_part(text: str) -> Part:
    """Read `NUMBER`, or `NUMBER,qty=2,off=SERIAL,on=SERIAL` with any of the three."""
    pieces = _PART_FIELD.split(text)
    fields = dict(zip(map(str.lower, pieces[1::2]), pieces[2::2], strict=True))
    return make_part(
        pieces[0],
        quantity=fields.get("qty", fields.get("quantity", "")),
        serial_off=fields.get("off", ""),
        serial_on=fields.get("on", ""),
    )


def make_part(number: str, *, quantity: str, serial_off: str, serial_on: str) -> Part:
    if not number.strip():
        raise RefusedError(tr("A part needs a part number."))
    count = quantity.strip() or "1"
    if not (count.isdecimal() and len(count) < 10 and int(count)):
        raise RefusedError(
            tr(
                "A part's quantity is a whole number, 1 or more, not '{quantity}'.",
                quantity=quantity,
            )
        )
    return Part(number=number, quantity=int(count), serial_off=serial_off, serial_on=serial_on)

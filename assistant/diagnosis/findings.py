"""One thing seen or done, as every kind of inference takes it."""

from dataclasses import dataclass
from typing import Literal

from assistant.support.vocabulary import Result, Verdict


@dataclass(frozen=True)
class Finding:
    """A `known` result took no work here, so it opened no access. A `doubted` one has been taken
    back by a person: it says nothing of the equipment, but it does show where they have looked.

    `put-off` skips a repair, and `take-up` returns to those that were put off. `look-again` asks
    for a check or a repair to come next. A repair may have fitted a `new_part`.
    """

    kind: Result | Verdict | Literal["repair", "put-off", "take-up", "look-again"]
    check: str = ""
    known: bool = False
    doubted: bool = False
    new_part: bool = False

    @property
    def is_result(self) -> bool:
        return self.kind in ("ok", "faulty")

    @property
    def faulty(self) -> bool:
        return self.kind == "faulty"


Findings = tuple[Finding, ...]
# It holds the place of a finding that is not used, so that the others keep their positions.
NOTHING = Finding("skip")

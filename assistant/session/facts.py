"""What is known of a job besides its steps: the complaint, when it failed, what it cost.

Any entry may state some of these facts. Of two on one fact, the later stands.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pydantic import AwareDatetime, Field, PositiveFloat

from assistant.session.fields import Part, Stored, StoredText

if TYPE_CHECKING:
    from assistant.model.weights import Weights


class Origin(Stored):
    """The row of an export that an entry came from."""

    import_id: str
    # The same for the same job in any export, even where that gives it no number.
    fingerprint: str = ""
    # It changes with anything in the row.
    digest: str = ""


class Tally(Stored):
    """Of some past jobs, how many had each cause: the grounds that are shown for a weight."""

    # They are those that said the `words`; or else those on the `asset`; or else all.
    words: StoredText = ""
    asset: StoredText = ""
    # Whether some said the same in other words; or all said nothing more.
    is_loose: bool = False
    is_verbatim: bool = False
    # How many more said so, and have no cause yet.
    unmatched: int = 0
    total: int
    # Each is the events of a cause, and how many jobs had just those.
    counts: tuple[tuple[tuple[str, ...], int], ...]
    # How the ids of the latest begin.
    sessions: tuple[str, ...] = ()
    # Whether the logbook had more jobs than were looked at.
    is_sample: bool = False


class Weighting(Stored):
    """What the complaint and the past jobs made of the causes, as `model/weights` takes it.

    It is kept, so that the advice is the same on any laptop and on any later day.
    """

    causes: dict[str, PositiveFloat] = Field(default_factory=dict)
    others: PositiveFloat = 1.0
    unlisted: PositiveFloat = 1.0
    are_counted: bool = False
    tallies: tuple[Tally, ...] = ()
    # For a cause or a gate, the words of the complaint that its own texts have.
    named: dict[str, StoredText] = Field(default_factory=dict)

    @property
    def weights(self) -> "Weights | None":
        from assistant.model.weights import Weights

        if not self.causes:
            return None
        return Weights(tuple(self.causes.items()), self.others, self.unlisted, self.are_counted)


class JobFacts(Stored):
    """None leaves a fact as it was."""

    # These two take the place of what the job was started with.
    asset: StoredText | None = None
    work_order: StoredText | None = None
    complaint: StoredText | None = None
    weighting: Weighting | None = None
    failed_at: AwareDatetime | None = None
    # Where nobody has said when it failed: as reckoned back from when the job was logged.
    reckoned_at: AwareDatetime | None = None
    downtime_hours: float | None = None
    # Where nobody has said how long it was down: as reckoned from two dates.
    reckoned_hours: float | None = None
    # The job was over when this entry was written, and all before it.
    afterwards: bool | None = None
    # What was done, by whom and in how long, where no steps say so.
    work: StoredText | None = None
    technician: StoredText | None = None
    work_hours: float | None = None
    # As an export words it.
    stated_cause: StoredText | None = None
    # Besides those that steps found: ids of the tree, or words. Empty says that there is none.
    causes: tuple[StoredText, ...] | None = None
    # The causes are those that a person gave to all jobs with its words, and change with theirs.
    by_wording: bool | None = None
    # Besides those of its repairs.
    parts: tuple[Part, ...] | None = None
    # Besides that of its parts.
    cost: float | None = None
    origin: Origin | None = None
    # These add to the `causes` and the `parts`, so that two people's additions are both kept.
    added_cause: StoredText | None = None
    added_parts: tuple[Part, ...] | None = None
    # Each wait counts, so these two never replace earlier ones.
    waited_for: StoredText | None = None
    waited_hours: float | None = None


def combined(stated: Sequence[JobFacts]) -> JobFacts:
    if len(stated) == 1 and not (stated[0].added_cause or stated[0].added_parts):
        return stated[0]
    said: dict[str, Any] = {}
    for facts in stated:
        said |= {name: value for name, value in facts if value is not None}
        if facts.added_cause:
            causes = dict.fromkeys((*said.get("causes", ()), facts.added_cause))
            said |= {"causes": tuple(causes), "by_wording": False}
    if added := [part for facts in stated for part in facts.added_parts or ()]:
        said["parts"] = (*said.get("parts", ()), *added)
    return JobFacts.model_construct(**said)

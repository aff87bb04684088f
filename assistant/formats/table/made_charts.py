"""A chart's table, made for a file that has its symptoms and causes in some other form."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from assistant.formats.excerpts import Spot
from assistant.formats.table.grid import Row, Sheet


@dataclass
class MadeCause:
    words: str
    checks: list[str] = field(default_factory=list)
    remedies: list[str] = field(default_factory=list)
    part: str = ""
    probability: str = ""
    spot: Spot | None = None
    is_a_step: bool = False  # The file names no cause, so a thing to try stands for one.


@dataclass
class MadeSymptom:
    words: str
    place: str
    codes: list[str] = field(default_factory=list)
    about: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    causes: list[MadeCause] = field(default_factory=list)


def chart_of(name: str, symptoms: Sequence[MadeSymptom]) -> Sheet:
    headings = ["Fault code", "Symptom", "Description", "Cause", "Instructions", "Remedy"]
    headings += "Part", "Probability"
    rows = [Row(1, [*headings])]
    for symptom in symptoms:
        shared = ", ".join(symptom.codes), symptom.words, "\n".join(symptom.about)
        for cause in symptom.causes or [MadeCause("")]:
            texts = "\n".join(cause.checks), "\n".join(cause.remedies)
            row = Row(len(rows) + 1, [*shared, cause.words, *texts, cause.part, cause.probability])
            row.place, row.spots, row.warnings = symptom.place, (cause.spot,), (*symptom.warnings,)
            rows.append(row)
    rows[0].place, rows[0].spots = rows[1].place, rows[1].spots
    are_steps = all(cause.is_a_step for symptom in symptoms for cause in symptom.causes)
    return Sheet(name, rows, in_document=True, headed=True, is_made=True, lists_steps=are_steps)

"""What an import has done, or would do."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from assistant.formats.table.plant.tables import Kind
from assistant.formats.table.plant.work_orders import WorkOrder
from assistant.support.errors import Problem


class Example(NamedTuple):
    """A row as it was understood, with the labels of the causes that it was matched to."""

    order: WorkOrder
    causes: list[str]


@dataclass
class Report:
    """`added`, `updated` and `unchanged` are of jobs, unless the file holds only assets."""

    file: str
    kind: Kind
    # Empty, if nothing was saved.
    import_id: str = ""
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    # The jobs that a technician had logged here, under their work order.
    logged: int = 0
    # What became of the file's other breakdowns.
    matched: int = 0
    unmatched: int = 0
    no_fault_found: int = 0
    planned: int = 0
    # These two are left out.
    cancelled: int = 0
    unfinished: int = 0
    # Of the cancelled, those that an earlier export had brought in.
    withdrawn: int = 0
    undated: int = 0
    new_assets: list[str] = field(default_factory=list)
    # By tree, or with none, how many jobs each asset has.
    trees: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    examples: list[Example] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

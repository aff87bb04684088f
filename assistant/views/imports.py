"""An import in words: what it did or would do, and the groups of jobs that it left to match."""

from typing import Any

from assistant.imports.importing import PastImport
from assistant.imports.matching import Group
from assistant.imports.report import Example, Report
from assistant.model.duration import format_duration
from assistant.support.language import tr, tr_n
from assistant.support.text import one_line
from assistant.views.jobs import day_or_moment
from assistant.views.notices import file_note, warning_lines
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.phrases import (
    aside,
    by_whom,
    commas,
    dotted,
    headed,
    jobs,
    listed,
    moment,
    money,
)

_MOST_ASSETS = 7


def _changes(kind: str, added: int, updated: int, *, is_preview: bool = False) -> str:
    things = jobs(added) if kind == "jobs" else tr_n("{n} asset", "{n} assets", added)
    said = (
        tr("{added} would be added", added=things)
        if is_preview
        else tr("{added} added", added=things)
    )
    return commas([said, tr("{count} updated", count=f"{updated:,}") if updated else ""])


def headline(report: Report, *, is_preview: bool) -> str:
    changes = _changes(report.kind, report.added, report.updated, is_preview=is_preview)
    same = tr("{count} there already", count=f"{report.unchanged:,}") if report.unchanged else ""
    return commas([changes, same])


def report_lines(report: Report) -> list[Paragraph]:
    def count(number: int) -> str:
        return f"{number:,}" if number else ""

    left_out = (
        report.cancelled and tr("{count} cancelled", count=count(report.cancelled)),
        report.unfinished and tr("{count} not finished", count=count(report.unfinished)),
    )
    trees = (
        Paragraph(
            headed(tr("Tree"), name) if name else tr("No tree"),
            aside(jobs(assets.total()), listed(map(one_line, filter(None, assets)), _MOST_ASSETS)),
        )
        for name, assets in sorted(report.trees.items(), key=lambda item: -item[1].total())
    )
    return with_text(
        Paragraph(tr("Matched to a cause"), count(report.matched), "good"),
        Paragraph(tr("Left to match"), count(report.unmatched), "warning"),
        Paragraph(tr("No fault found"), count(report.no_fault_found)),
        Paragraph(tr("Planned work"), count(report.planned)),
        Paragraph(tr("Logged here under their work order"), count(report.logged)),
        Paragraph(tr("With no date"), count(report.undated)),
        Paragraph(tr("Left out"), commas(each for each in left_out if each)),
        Paragraph(tr("Withdrawn, as they are now cancelled"), count(report.withdrawn)),
        *trees,
        Paragraph(tr("New assets"), listed(map(one_line, report.new_assets), _MOST_ASSETS)),
    )


def preview_lines(report: Report) -> list[Paragraph]:
    """With all that there is to say about the file, for a screen."""
    notes = (Paragraph("", file_note(note), "quiet") for note in report.notes)
    examples = map(example_line, report.examples)
    return [*report_lines(report), *warning_lines(report.warnings), *examples, *notes]


def example_line(example: Example) -> Paragraph:
    order = example.order
    down = order.downtime_hours
    text = dotted(
        order.asset,
        day_or_moment(order.failed_at) if order.failed_at else "",
        order.complaint,
        *order.causes[:1],
        order.work,
        "" if down is None else headed(tr("Downtime"), format_duration(down)),
        "" if order.cost is None else headed(tr("Cost"), money(order.cost)),
    )
    cause = f" → {' + '.join(example.causes)}" if example.causes else ""
    return Paragraph(order.number or tr("Row {number}", number=order.row), text + cause, "quiet")


def report_json(report: Report) -> dict[str, Any]:
    return {
        "kind": report.kind,
        "import": report.import_id or None,
        **{name: value for name, value in vars(report).items() if isinstance(value, int)},
        "new_assets": report.new_assets,
        "warnings": list(map(str, report.warnings)),
    }


def past_import_text(past: PastImport) -> str:
    record = past.record
    return dotted(
        one_line(record.file),
        _changes(record.holds, record.added, record.updated),
        by_whom(past.author, moment(past.at)),
        tr("taken back") if past.is_taken_back else "",
    )


def to_take_back(past: PastImport) -> str:
    return headed(tr("Take back"), past_import_text(past))


def past_import_json(past: PastImport) -> dict[str, Any]:
    record = past.record
    return {
        "import": record.import_id,
        "file": record.file,
        "kind": record.holds,
        "added": record.added,
        "updated": record.updated,
        "at": past.at.isoformat(timespec="seconds"),
        "author": past.author,
        "taken_back": past.is_taken_back,
    }


def group_lines(group: Group) -> list[Paragraph]:
    complaint = "" if group.complaint == group.words else group.complaint
    return with_text(
        Paragraph(tr("It says"), one_line(group.words)),
        Paragraph(tr("Complaint"), one_line(complaint), "quiet"),
        Paragraph(tr("Tree"), one_line(group.tree) or tr("none"), "quiet"),
    )


def answered(group: Group, cause: str) -> str:
    return headed(jobs(group.jobs), cause or tr("no cause"))


def left_to_match(groups: int) -> str:
    if not groups:
        return tr("No imported job is left to match.")
    return tr_n("{n} group is left to match.", "{n} groups are left to match.", groups)

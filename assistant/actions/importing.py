"""The forms of an import: its file, its dates, and the cause of each group of its jobs."""

from collections.abc import Iterable

from assistant.actions.forms import Answer, Field, Form, question
from assistant.formats.table.days import DateOrder, readings
from assistant.imports.matching import Group, Review
from assistant.imports.report import Report
from assistant.support.errors import one_of
from assistant.support.language import marked, tr
from assistant.views.imports import group_lines, headline, preview_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import aside, dotted, jobs

# The answers that are no cause. A cause's words never begin with a space.
ANOTHER, NEW, NONE, LATER, BACK = " another", " new", " none", " later", " back"
_ORDERS: dict[DateOrder, str] = {
    "dmy": marked("Day first"),
    "mdy": marked("Month first"),
    "ymd": marked("Year first"),
}


def import_form(trees: Iterable[str]) -> Form:
    choices = {"": tr("None")} | {name: name for name in trees}
    fields = [
        Field("file", tr("File"), hint=tr("a list of assets, or work orders"), kind="document"),
        Field("tree", tr("Tree"), kind="list", choices=choices),
    ]
    advice = tr(
        "Import the assets first. The tree here serves only jobs whose asset has none. Nothing is "
        "saved until you have seen what would be."
    )
    return Form(tr("Import"), fields, [Paragraph("", advice, "quiet")], tr("Preview"))


def dates_form(example: str) -> Form:
    answers = [
        Answer(order[0], order, aside(tr(_ORDERS[order]), f"{moment:%Y-%m-%d}"))
        for order, moment in readings(example).items()
    ]
    asked = tr("Which day is '{example}'? No date in the file settles it.", example=example)
    return Form(tr("Dates"), [question("dates", answers)], [Paragraph("", asked)])


def date_order(answer: str) -> DateOrder | None:
    return one_of("order of dates", answer, tuple(_ORDERS)) if answer else None


def preview_form(report: Report) -> Form:
    title = headline(report, is_preview=True)
    return Form(title, lines=preview_lines(report), submit=tr("Import it"))


def take_back_form(described: str) -> Form:
    said = tr(
        "Its jobs leave the history, with anything that has been added to them since. "
        "Whatever else it changed is as it was before."
    )
    lines = [Paragraph("", described), Paragraph("", said, "warning")]
    return Form(tr("Take this import back?"), (), lines, tr("Yes, take it back"), tr("No, keep it"))


def group_form(review: Review, group: Group, left: int, *, can_go_back: bool = False) -> Form:
    """`left` is how many groups there are, with this one."""
    answers = [
        Answer(str(key), cause, cause, "good")
        for key, cause in enumerate(review.likeliest(group), 1)
    ]
    if review.causes_for(group):
        answers.append(Answer("c", ANOTHER, tr("Choose another cause")))
    answers += [
        Answer("n", NEW, tr("A new cause: {words}", words=group.as_a_cause)),
        Answer("x", NONE, tr("None: it names no cause")),
        Answer("s", LATER, tr("Skip it for now")),
    ]
    if can_go_back:
        answers.append(Answer("u", BACK, tr("Change the last answer")))
    title = dotted(
        tr("What was the cause of {jobs}?", jobs=jobs(group.jobs)),
        tr("{count} to go", count=f"{left:,}"),
    )
    return Form(title, [question("cause", answers)], group_lines(group))

"""The questions that come before a version is published on a screen."""

from assistant.actions.forms import Answer, Form, question
from assistant.library.versions.merging import Conflict
from assistant.library.versions.proposing import Proposal
from assistant.search.correspondence import Pair
from assistant.support.language import tr, tr_n
from assistant.views.changes import dispute, in_brief
from assistant.views.library import in_use_text, merge_note, picture_warnings, proposed_changes
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.phrases import headed, sentences
from assistant.views.suggestions import unclear_question

_MOST_SHOWN = 300


def conflict_form(proposal: Proposal, conflict: Conflict) -> Form:
    about, sides = dispute(conflict, in_use_text(proposal))
    lines = [Paragraph("", about, "warning"), *(Paragraph(*side) for side in sides.values())]
    answers = [Answer(str(n), side, headed(*sides[side])) for n, side in enumerate(sides, 1)]
    return Form(tr("Which is right?"), [question(conflict.key, answers, about)], lines)


def publishing_form(proposal: Proposal, *, has_team: bool) -> Form:
    """It can only be read if there is nothing to publish."""
    if not proposal.is_new:
        said = tr("This is published already, as {version}.", version=in_use_text(proposal))
        return Form(tr("Nothing to publish"), lines=[Paragraph("", said)])
    changed, causes = proposed_changes(proposal), len(proposal.tree.basic_events)
    heading = tr_n(
        "{n} change from {version}:",
        "{n} changes from {version}:",
        len(changed),
        version=in_use_text(proposal),
    )
    if proposal.before is None:
        heading = tr_n(
            "This is its first version, with {n} cause.",
            "This is its first version, with {n} causes.",
            causes,
        )
        if changed:
            heading = sentences(heading, tr_n("{n} change:", "{n} changes:", len(changed)))
    reach = tr("New jobs on this laptop will use it. Earlier versions are kept.")
    if has_team:
        reach = tr("New jobs on every laptop will use it. Earlier versions are kept.")
    lines = with_text(
        Paragraph("", merge_note(proposal), "warning"),
        *(Paragraph("", line, "warning") for line in picture_warnings(proposal)),
        Paragraph("", heading),
        *(Paragraph("", f"• {line}") for line in in_brief(changed, _MOST_SHOWN)),
        Paragraph("", reach, "quiet"),
    )
    return Form(
        tr("Publish {name}?", name=proposal.name),
        (),
        lines,
        tr("Yes, publish it"),
        tr("No, not yet"),
    )


def wording_form(pair: Pair) -> Form:
    answers = [
        Answer("y", "same", tr("The same: it keeps that history")),
        Answer("n", "different", tr("Different: it starts afresh")),
    ]
    lines = [Paragraph("", unclear_question(pair))]
    return Form(
        tr("The tree has changed"),
        [question("verdict", answers)],
        lines,
        decline=tr("Later: I cannot say"),
    )

"""The words for what the field proposes, and for what has become of a tree's names."""

from collections.abc import Iterator, Sequence
from typing import Any

from assistant.library.identity import Renamings
from assistant.library.suggestions import Suggestion, bearing_on
from assistant.search.correspondence import Pair
from assistant.session.session import Session
from assistant.support.language import tr, tr_n
from assistant.support.text import one_line
from assistant.views import phrases
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import aside, by_whom, commas, listed
from assistant.views.tree_values import in_quotes

_MOST_FINDS = 3
_MOST_MENTIONS = 8


def jobs(suggestion: Suggestion) -> str:
    in_vain = tr("{count} not cured by it", count=suggestion.in_vain) if suggestion.in_vain else ""
    return commas([phrases.jobs(len(suggestion.sessions)), in_vain])


def found_before_lines(session: Session, finds: Sequence[Suggestion]) -> list[Paragraph]:
    if not (bearing := bearing_on(session, finds)):
        return []
    heading = (
        tr("Found before, not in the chart")
        if session.tree.chart
        else tr("Found before, not in the tree")
    )
    heading = tr("Found before") if session.has_no_tree else heading
    causes = listed((aside(each.label, jobs(each)) for each in bearing), _MOST_FINDS)
    return [Paragraph(heading, causes, "warning")]


def kind_words(suggestion: Suggestion) -> str:
    return tr("New cause") if suggestion.kind == "cause" else tr("Wrong text")


def mention_lines(suggestion: Suggestion) -> list[Paragraph]:
    """Who said what, the latest first."""
    latest = suggestion.mentions[::-1][:_MOST_MENTIONS]
    in_vain = tr("it still failed after that was repaired")
    return [
        Paragraph(
            by_whom(each.author, each.day), aside(one_line(each.text), in_vain * each.in_vain)
        )
        for each in latest
    ]


def suggestion_json(suggestion: Suggestion) -> dict[str, Any]:
    is_cause = suggestion.kind == "cause"
    return {
        "id": suggestion.id,
        "tree": suggestion.tree,
        "kind": suggestion.kind,
        "label": suggestion.label,
        "sessions": suggestion.sessions,
        "not_cured": suggestion.in_vain,
        "symptoms": list(suggestion.places) if is_cause else [],
        "step": None if is_cause else suggestion.places[0],
    }


def recognised_line(pairs: Sequence[Pair]) -> str:
    old, new = map(in_quotes, pairs[0])
    if not pairs[1:]:
        return tr("{old} is now {new}, and keeps its history.", old=old, new=new)
    return tr_n(
        "{old} is now {new}, and {n} more is reworded. They keep their history.",
        "{old} is now {new}, and {n} more are reworded. They keep their history.",
        len(pairs) - 1,
        old=old,
        new=new,
    )


def unclear_question(pair: Pair) -> str:
    return tr(
        "Is {new} the same as {old}, which is gone?",
        old=in_quotes(pair.old),
        new=in_quotes(pair.new),
    )


def former_name_line(name: str) -> str:
    return tr("This tree was called {name}, and keeps its history.", name=in_quotes(name))


def twin_line(name: str) -> str:
    return tr(
        "This tree is like {name}, which is still there, so their histories are kept apart.",
        name=in_quotes(name),
    )


def renaming_lines(found: Renamings) -> Iterator[Paragraph]:
    """What has been recognised."""
    if found.former_name:
        yield Paragraph("", former_name_line(found.former_name), "quiet")
    if found.twin:
        yield Paragraph("", twin_line(found.twin), "quiet")
    if found.recognised:
        yield Paragraph("", recognised_line(found.recognised), "quiet")

"""The form by which a suggestion is taken into a draft."""

from dataclasses import replace

from assistant.actions.editing.changes import Change, Done, Place, words_in
from assistant.actions.editing.keys import TableForm
from assistant.actions.forms import Field, FieldError, Form, Typed, blamed_on
from assistant.library.drafts import Draft
from assistant.library.suggestions import Suggestion, take_in
from assistant.model import edits
from assistant.model.graph import walk
from assistant.search.rewording import likeness
from assistant.support.errors import NotFoundError, RefusedError
from assistant.support.language import tr
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.phrases import headed, listed
from assistant.views.suggestions import jobs, kind_words, mention_lines
from assistant.views.tree_values import in_quotes

_MOST_TO_JOIN = 12


def accept(draft: Draft, suggestion: Suggestion) -> Change:
    document = draft.document
    heirs = edits.heirs_in(document)
    places = [heirs.get(each, each) for each in suggestion.places]
    places = [each for each in places if edits.section_of(document, each)]
    is_cause = suggestion.kind == "cause"
    lines = with_text(
        Paragraph(
            tr("Symptom") if is_cause else tr("Step"),
            listed(edits.label_of(document, each) for each in places),
        ),
        *mention_lines(suggestion),
    )
    fields = _cause_fields(draft, suggestion, places) if is_cause else _text_fields(draft, places)

    def made(typed: Typed) -> Done:
        after = draft.editable()
        if is_cause:
            with blamed_on("label"):
                words = typed.get("same") or words_in(typed.get("label", suggestion.label))
                name = take_in(after.document, suggestion, words, typed.get("under", ""))
        elif places:
            name, section = places[0], edits.section_of(document, places[0]) or ""
            TableForm(after, section, after.document[section][name]).fill(typed)
            if not typed:
                raise FieldError(
                    fields[0].name, RefusedError(tr("Correct the text, or reject the suggestion."))
                )
        else:
            raise NotFoundError("check", suggestion.places[0], ())
        after = replace(after, accepted=[*draft.accepted, suggestion.answered(accepted=True)])
        under = next(iter(edits.gates_over(after.document, name)), "")
        place = Place(edits.section_of(after.document, name) or "", name, under)
        return Done(after, tr("Accepted {name}", name=in_quotes(suggestion.label)), place)

    title = headed(f"{kind_words(suggestion)} · {jobs(suggestion)}", suggestion.label)
    return Change(Form(title, fields, lines, tr("Accept")), made)


def _cause_fields(draft: Draft, suggestion: Suggestion, symptoms: list[str]) -> list[Field]:
    """Of the causes to join it to, those with like words come first, and then its neighbours."""
    document, inputs = draft.document, edits.inputs_of(draft.document)
    beside = set(walk(inputs, symptoms))
    labels = {
        name: edits.words_for(name, table) for name, table in document.get("events", {}).items()
    }
    ranks = {
        name: (likeness(suggestion.label, words), name in beside) for name, words in labels.items()
    }
    nearest = sorted(
        (name for name in ranks if any(ranks[name])), key=ranks.__getitem__, reverse=True
    )
    same = {"": tr("A new cause")} | {
        n: tr("The same as {name}", name=in_quotes(labels[n])) for n in nearest[:_MOST_TO_JOIN]
    }
    fields = [
        Field("label", tr("Wording"), suggestion.label),
        Field("same", tr("It is"), kind="list", choices=same),
    ]
    if not symptoms and edits.only_symptom(document) == document["top"] and document.get("chart"):
        under = {
            name: edits.label_of(document, name)
            for name in inputs[document["top"]]
            if name in inputs
        }
        fields.append(Field("under", tr("Symptom"), kind="list", choices={"": tr("None"), **under}))
    return fields


def _text_fields(draft: Draft, steps: list[str]) -> list[Field]:
    if not steps:
        return []
    section = edits.section_of(draft.document, steps[0]) or ""
    fields = TableForm(draft, section, draft.document[section][steps[0]]).fields()
    wanted = ("instructions", "repair", "warning", "reading")
    return [each._replace(group="") for each in fields if each.name in wanted]

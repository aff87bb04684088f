"""A tree's page, which begins a session."""

from urllib.parse import quote, unquote

from starlette.responses import Response

from assistant.assets.waiting import AssetRecord, asset_record
from assistant.model.tree import Tree
from assistant.search.symptoms import symptom_meant
from assistant.session.session import Session
from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.support.text import localised, one_line
from assistant.views import assets
from assistant.views.asking import configuration_states
from assistant.views.notices import warning_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import aside, commas, headed
from assistant.web import cookies
from assistant.web.failures import status_of
from assistant.web.forms import Button, Field, Folded, Form, carried_from, name_field
from assistant.web.links import session_link
from assistant.web.rendering import page, redirect
from assistant.web.visit import Visit
from assistant.workflow import preferences
from assistant.workflow.controller import new_session
from assistant.workflow.offers import configuration_choices, start_symptoms

_MOST_WARNINGS = 10


def tree_page(visit: Visit, error: NextcheckError | None = None) -> Response:
    tree = visit.site.shelf.tree(visit.path["tree"])
    fields = [
        Field(
            "asset",
            tr("Asset"),
            visit.asked("asset"),
            tr("tail or serial number (optional)"),
            "name",
        ),
        name_field(visit),
        *_symptom_fields(tree, visit.asked("symptom")),
        Folded(tr("Work order"), [Field("work_order", tr("Work order"), hint=tr("optional"))]),
    ]
    about = [Paragraph("", localised(tree.description), "quiet")]
    return page(
        visit,
        "start.html",
        status=status_of(error) if error else 200,
        form=Form(tree.title, [Button(tr("Start"))], fields),
        problem=error.plain if error else "",
        about=about + warning_lines(tree.warnings[:_MOST_WARNINGS]),
        waiting=[],
    )


def _symptom_fields(tree: Tree, found: str) -> list[Field | Folded]:
    """`found` is the one that a search led to. A form would alter the spaces in a bare id."""

    def ticks(names: list[str]) -> Field:
        choices = {quote(n): aside(tree.label_of(n), commas(tree.node(n).codes)) for n in names}
        return Field(
            "symptom", tr("Which symptoms do you see?"), quote(found), "", "ticks", choices
        )

    first = [found] if found in tree.checks else []
    others = [name for name in start_symptoms(tree) if name != found]
    words = Field("complaint", tr("Symptom or fault code"), hint=tr("optional"))
    fields: list[Field | Folded] = [words]
    if first:
        more = [ticks(others), words] if others else [words]
        fields = [ticks(first), Folded(tr("More symptoms"), more)]
    elif others:
        listed = ticks(others)
        fields.append(listed if tree.symptoms else Folded(tr("Choose from a list"), [listed]))
    return fields + [
        Field(_state_of(event), tree.label_of(event), kind="choice", choices=configuration_states())
        for event in configuration_choices(tree)
        if event != found
    ]


def _state_of(event: str) -> str:
    return f"state-{quote(event)}"


def start(visit: Visit) -> Response:
    desk, tree = visit.site.desk, visit.site.shelf.tree(visit.path["tree"])
    try:
        record = asset_record(visit.site.logbook, visit.typed("asset"))
        must_ask = (record.waiting or assets.must_be_read(record)) and not visit.typed("anew")
        # After a double tap, the session that waits is the one that this very form started.
        if must_ask and not desk.started_by(visit.request_name):
            return _before_starting(visit, record)
        session = desk.start(visit.request_name, lambda: _new(visit, tree))
    except NextcheckError as error:
        return tree_page(visit, error)
    response = redirect(session_link(session.id))
    return cookies.prefer(response, "technician", visit.typed("technician"))


def _new(visit: Visit, tree: Tree) -> Session:
    states = {event: visit.typed(_state_of(event)) for event in configuration_choices(tree)}
    symptoms = list(map(unquote, visit.form.getlist("symptom")))
    if complaint := visit.typed("complaint").strip():
        symptoms.append(symptom_meant(tree, complaint))
    return new_session(
        tree,
        visit.required_technician(),
        asset=visit.typed("asset"),
        work_order=visit.typed("work_order"),
        strategy=preferences.strategy_for(tree, visit.technician),
        ok=[event for event, state in states.items() if state == "ok"],
        faulty=[*symptoms, *(event for event, state in states.items() if state == "faulty")],
        request=visit.request_name,
    )


def _before_starting(visit: Visit, record: AssetRecord) -> Response:
    asset = one_line(visit.typed("asset"))
    anew = Button(
        tr("Start a new session"), "anew", "yes", "plain" if record.waiting else "primary"
    )
    form = Form(
        headed(tr("Before you start"), asset),
        [anew],
        lines=assets.in_full(record),
        carried=carried_from(visit),
    )
    waiting = [(each.row.session, assets.waiting_text(each)) for each in record.waiting]
    response = page(visit, "start.html", form=form, problem="", about=[], waiting=waiting)
    return cookies.prefer(response, "technician", visit.typed("technician"))

"""A tree's page, which begins a session."""

from starlette.responses import Response

from assistant.actions.checking import SYMPTOMS_SEEN
from assistant.actions.forms import Field, ticked
from assistant.actions.parameters import ASSET, WORK_ORDER, blank
from assistant.actions.starting import configuration_fields, likely_symptoms, started
from assistant.assets.waiting import AssetRecord, asset_record
from assistant.library.identity import on_first_sight
from assistant.model.tree import Tree
from assistant.search.symptoms import symptom_meant
from assistant.session.session import Session
from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.support.text import localised, one_line
from assistant.views import assets
from assistant.views.notices import warning_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import aside, commas, headed
from assistant.views.suggestions import renaming_lines
from assistant.web import cookies
from assistant.web.forms import Button, Folded, PageForm, carried_from, name_field, quoted, typed_in
from assistant.web.links import session_link
from assistant.web.rendering import page, redirect, status_of
from assistant.web.visit import Visit

_MOST_WARNINGS = 10


def tree_page(visit: Visit, error: NextcheckError | None = None) -> Response:
    tree = visit.site.library.named(visit.path["tree"])
    fields = [
        blank(ASSET, visit.asked("asset")),
        name_field(visit),
        *_symptom_fields(tree, visit.asked("symptom")),
        Folded(tr("Work order"), [blank(WORK_ORDER)]),
    ]
    renamings = on_first_sight(visit.site.logbook, visit.site.library, tree)
    about = [Paragraph("", localised(tree.description), "quiet")]
    return page(
        visit,
        "start.html",
        status=status_of(error) if error else 200,
        form=PageForm(tree.title, [Button(tr("Start"))], fields),
        problem=error.plain if error else "",
        about=[*about, *renaming_lines(renamings), *warning_lines(tree.warnings[:_MOST_WARNINGS])],
        waiting=[],
    )


def _symptom_fields(tree: Tree, found: str) -> list[Field | Folded]:
    """`found` is the one that a search led to."""

    def ticks(names: list[str]) -> Field:
        choices = {n: aside(tree.label_of(n), commas(tree.node(n).codes)) for n in names}
        return quoted(Field("symptom", tr(SYMPTOMS_SEEN), found, kind="ticks", choices=choices))

    first = [found] if found in tree.checks else []
    others = [name for name in likely_symptoms(tree) if name != found]
    words = Field("complaint", tr("Symptom or fault code"), hint=tr("optional"))
    fields: list[Field | Folded] = [words]
    if first:
        more = [ticks(others), words] if others else [words]
        fields = [ticks(first), Folded(tr("More symptoms"), more)]
    elif others:
        listed = ticks(others)
        fields.append(listed if tree.symptoms else Folded(tr("Choose from a list"), [listed]))
    return [*fields, *configuration_fields(tree, found)]


def start(visit: Visit) -> Response:
    sessions, tree = visit.site.sessions, visit.site.library.named(visit.path["tree"])
    try:
        record = asset_record(visit.site.logbook, visit.typed("asset"), tree=tree)
        must_ask = (record.waiting or assets.must_be_read(record)) and not visit.typed("anew")
        # After a double tap, the session that waits is the one that this very form started.
        if must_ask and not sessions.started_by(visit.request_name):
            return _before_starting(visit, record)
        session = sessions.start(visit.request_name, lambda: _new(visit, tree))
    except NextcheckError as error:
        return tree_page(visit, error)
    response = redirect(session_link(session.id))
    return cookies.prefer(response, "technician", visit.typed("technician"))


def _new(visit: Visit, tree: Tree) -> Session:
    typed = typed_in(visit)
    symptoms = ticked(typed, "symptom")
    if complaint := visit.typed("complaint").strip():
        symptoms.append(symptom_meant(tree, complaint))
    return started(tree, visit.required_technician(), typed, symptoms, request=visit.request_name)


def _before_starting(visit: Visit, record: AssetRecord) -> Response:
    asset = one_line(visit.typed("asset"))
    anew = Button(
        tr("Start a new session"), "anew", "yes", "plain" if record.waiting else "primary"
    )
    form = PageForm(
        headed(tr("Before you start"), asset),
        [anew],
        lines=assets.in_full(record),
        carried=carried_from(visit),
    )
    waiting = [(each.row.session, assets.waiting_text(each)) for each in record.waiting]
    response = page(visit, "start.html", form=form, problem="", about=[], waiting=waiting)
    return cookies.prefer(response, "technician", visit.typed("technician"))

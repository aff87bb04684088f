"""The page that begins a session: a tree's, or that of an asset with its own tree or none."""

from starlette.responses import Response

from assistant.actions.assets import misfit_form, near_form
from assistant.actions.checking import SYMPTOMS, SYMPTOMS_SEEN
from assistant.actions.forms import Field, ticked
from assistant.actions.parameters import ASSET, COMPLAINT, FAILED_AT, WORK_ORDER, blank
from assistant.actions.starting import (
    configuration_fields,
    is_started_again,
    is_untouched,
    likely_symptoms,
    open_without_asset,
    started,
)
from assistant.assets.finding import assets_in, meant_by
from assistant.assets.waiting import AssetRecord, asset_record
from assistant.library.asset_trees import tree_for
from assistant.library.identity import on_first_sight
from assistant.library.looking_up import clear_symptom, hits_in
from assistant.logbook.history import Summary
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.support.text import localised, one_line
from assistant.views import assets
from assistant.views.notices import warning_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import aside, commas, dotted, headed
from assistant.views.suggestions import renaming_lines
from assistant.web import cookies
from assistant.web.forms import (
    Button,
    Folded,
    PageForm,
    carried_from,
    name_field,
    question_page,
    quoted,
    typed_in,
)
from assistant.web.links import link, session_link
from assistant.web.rendering import page, redirect, status_of
from assistant.web.visit import Visit

_MOST_WARNINGS = 10


def _tree_of(visit: Visit) -> Tree:
    site = visit.site
    if "tree" in visit.path:
        return site.library.named(visit.path["tree"])
    return tree_for(site.logbook, site.library, meant_by(site.logbook, visit.asked("asset")).asset)


def tree_page(visit: Visit, error: NextcheckError | None = None) -> Response:
    tree, site = _tree_of(visit), visit.site
    title, about = tree.title, [Paragraph("", localised(tree.description), "quiet")]
    if "tree" in visit.path:
        words = Field("complaint", tr("Complaint or code"), visit.asked("words"), tr("optional"))
        first, lines = [blank(ASSET, visit.asked("asset")), name_field(visit)], []
    else:
        naming, words = (
            meant_by(site.logbook, visit.asked("asset")),
            blank(COMPLAINT, visit.asked("words")),
        )
        title = dotted(one_line(naming.name), tr("No tree") if tree.is_empty else title)
        first, lines = [name_field(visit)], assets.warnings_before(naming.asset, tree)
    fields = [
        *first,
        *_symptom_fields(tree, visit.asked("symptom"), words),
        Folded(tr("Work order"), [blank(WORK_ORDER), blank(FAILED_AT)]),
    ]
    own = [] if visit.asked("asset") else open_without_asset(site.logbook, tree, visit.technician)
    if not tree.is_empty:
        about += renaming_lines(on_first_sight(site.logbook, site.library, tree))
    return page(
        visit,
        "start.html",
        status=status_of(error) if error else 200,
        form=PageForm(title, [Button(tr("Start"))], fields, lines),
        problem=error.plain if error else "",
        about=[*about, *warning_lines(tree.warnings[:_MOST_WARNINGS])],
        waiting=assets.to_resume(own),
    )


def _symptom_fields(tree: Tree, found: str, words: Field) -> list[Field | Folded]:
    """`found` is the one that a search led to, and `words` the box for the complaint."""

    def ticks(names: list[str]) -> Field:
        choices = {n: aside(tree.label_of(n), commas(tree.node(n).codes)) for n in names}
        return quoted(Field("symptom", tr(SYMPTOMS_SEEN), found, kind="ticks", choices=choices))

    first = [found] if found in tree.checks else []
    others = [name for name in likely_symptoms(tree) if name != found]
    fields: list[Field | Folded] = [words]
    if first:
        fields += [
            ticks(first),
            *([Folded(tr("More symptoms"), [ticks(others)])] if others else ()),
        ]
    elif others:
        listed = ticks(others)
        fields.append(listed if tree.symptoms else Folded(tr("Choose from a list"), [listed]))
    return [*fields, *configuration_fields(tree, found)]


def _asset_and_complaint(visit: Visit) -> tuple[str, str]:
    """On a tree's page, the complaint may name the asset, as it may on the home page."""
    asset = visit.typed("asset") if "tree" in visit.path else visit.asked("asset")
    complaint = visit.typed("complaint").strip()
    if asset.strip() or not complaint:
        return asset, complaint
    named, rest = assets_in(visit.site.logbook).named_in(complaint)
    return (named.name, rest) if named else (asset, complaint)


def start(visit: Visit) -> Response:
    sessions, book = visit.site.sessions, visit.site.logbook
    typed, complaint = _asset_and_complaint(visit)
    tree, naming = _tree_of(visit), meant_by(book, typed)
    try:
        if not (session := sessions.started_by(visit.request_name)):
            if naming.is_in_doubt and not visit.typed("meant"):
                return question_page(visit, near_form(naming))
            naming = meant_by(book, visit.typed("meant") or naming.name).as_typed()
            if doubt := misfit_form(book, naming.asset, tree):
                if not visit.typed("tree_meant"):
                    return question_page(visit, doubt)
                if visit.typed("tree_meant") == "own":
                    return redirect(
                        link("/start", asset=naming.name, words=visit.typed("complaint"))
                    )
            record = asset_record(book, naming.name, tree=tree if tree.name else None)
            if not (naming.name or visit.typed("anew")):
                record = AssetRecord(waiting=_untouched(visit, tree))
                if record.waiting and (same := _same_as_before(visit, record, tree, complaint)):
                    return _begun(visit, same)
            must_ask = (record.waiting or assets.must_be_read(record)) and not visit.typed("anew")
            # After a double tap, the session that waits is the one that this very form started.
            if must_ask and not sessions.started_by(visit.request_name):
                return _before_starting(visit, naming.name, record)
            session = sessions.start(
                visit.request_name, lambda: _new(visit, tree, naming.name, complaint)
            )
    except NextcheckError as error:
        return tree_page(visit, error)
    return _begun(visit, session)


def _untouched(visit: Visit, tree: Tree) -> list[Summary]:
    own = open_without_asset(visit.site.logbook, tree, visit.technician)
    opened = ((each, visit.site.sessions.open(each.row.session, None).session) for each in own)
    return [each for each, session in opened if is_untouched(session)]


def _same_as_before(
    visit: Visit, record: AssetRecord, tree: Tree, complaint: str
) -> Session | None:
    earlier = visit.site.sessions.open(record.waiting[0].row.session, None).session
    return earlier if is_started_again(earlier, _new(visit, tree, "", complaint)) else None


def _begun(visit: Visit, session: Session) -> Response:
    must_choose = session.awaits_symptoms and session.complaint
    response = redirect(session_link(session.id, SYMPTOMS.name if must_choose else ""))
    return cookies.prefer(response, "technician", visit.typed("technician"))


def _new(visit: Visit, tree: Tree, asset: str, complaint: str) -> Session:
    book, technician = visit.site.logbook, visit.required_technician()
    typed = {**typed_in(visit), "asset": asset, "complaint": complaint}
    symptoms = ticked(typed, "symptom")
    if complaint and not symptoms and not visit.asked("symptom"):
        symptoms = list(filter(None, [clear_symptom(hits_in(book, tree, complaint))]))
    return started(book, tree, technician, typed, symptoms, request=visit.request_name)


def _before_starting(visit: Visit, asset: str, record: AssetRecord) -> Response:
    anew = Button(
        tr("Start a new session"), "anew", "yes", "plain" if record.waiting else "primary"
    )
    form = PageForm(
        headed(tr("Before you start"), one_line(asset)),
        [anew],
        lines=assets.in_full(record),
        carried=carried_from(visit),
    )
    waiting = assets.to_resume(record.waiting)
    response = page(visit, "start.html", form=form, problem="", about=[], waiting=waiting)
    return cookies.prefer(response, "technician", visit.typed("technician"))

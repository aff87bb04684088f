"""The register: finding an asset, its own page, and adding or changing one."""

from starlette.responses import Response

from assistant.actions.assets import asset_form, facts_from, join_form, near_form
from assistant.assets.changes import change
from assistant.assets.finding import Naming, assets_in, meant_by
from assistant.assets.waiting import asset_record
from assistant.reports.asset_report import read_asset_report
from assistant.support.errors import NextcheckError, RefusedError
from assistant.support.language import tr
from assistant.views.assets import about, to_add
from assistant.web.forms import acknowledgements, form_page, on_a_page, question_page, typed_in
from assistant.web.links import link
from assistant.web.paging import Paged
from assistant.web.rendering import page, redirect
from assistant.web.visit import Visit

_ROWS = 30
# What an asset may be chosen for, and the name under which that page takes it.
_PURPOSES = {"log-job": ("/log-job", "asset"), "start": ("/", "asset"), "": ("/asset", "name")}


def _link_for(purpose: str, asset: str) -> str:
    path, name = _PURPOSES.get(purpose, _PURPOSES[""])
    return link(path, **{name: asset})


def assets_page(visit: Visit) -> Response:
    known, words, purpose = (
        assets_in(visit.site.logbook),
        visit.asked("q").strip(),
        visit.asked("for"),
    )
    found = [each for group in known.matching(words) for each in group]
    if is_of_retired := bool(visit.asked("retired")):
        found = [each for each in known.all if each.retired]
    paged = Paged.of(visit, len(found), _ROWS)
    shown = (found[place] for place in paged.places)
    is_new = bool(words) and not known.named(words)
    return page(
        visit,
        "assets.html",
        title=tr("Which asset?") if purpose else tr("Retired") if is_of_retired else tr("Assets"),
        rows=[(_link_for(purpose, each.name), each.name, about(each)) for each in shown],
        paged=paged,
        purpose=purpose,
        add=(to_add(words) if is_new else tr("Add an asset"), adding_link(words * is_new, purpose)),
        has_retired=not is_of_retired and any(each.retired for each in known.all),
    )


def adding_link(name: str, purpose: str) -> str:
    return link("/asset/edit", **{"add": name or " ", "for": purpose})


def asset_page(visit: Visit) -> Response:
    if not (asset := meant_by(visit.site.logbook, visit.asked("name")).name):
        raise RefusedError(tr("Name an asset."))
    record = asset_record(visit.site.logbook, asset)
    return page(
        visit,
        "asset.html",
        asset=asset,
        document=read_asset_report(visit.site.logbook, asset, record),
        acknowledgements=acknowledgements(record, link("/asset", name=asset)),
    )


def _being_edited(visit: Visit) -> Naming:
    if visit.asked("add"):
        return Naming(visit.asked("add"), None)
    return meant_by(visit.site.logbook, visit.asked("name")).as_typed()


def edit_page(visit: Visit, error: NextcheckError | None = None) -> Response:
    form = asset_form(visit.site.logbook, visit.site.library, naming := _being_edited(visit))
    back = link("/asset", name=naming.name) if naming.asset else "/assets"
    return form_page(visit, on_a_page(form, visit), error, back)


def save(visit: Visit) -> Response:
    book, asset = visit.site.logbook, _being_edited(visit).asset
    try:
        facts = facts_from(asset, typed_in(visit))
        if asset is None and (naming := meant_by(book, facts.asset)).is_in_doubt:
            if not visit.typed("meant"):
                return question_page(visit, near_form(naming))
            if chosen := meant_by(book, visit.typed("meant")).as_typed().asset:
                return redirect(_link_for(visit.asked("for"), chosen.name))
        if (joining := join_form(book, asset, facts)) and not visit.typed("sure"):
            return question_page(visit, joining, back=visit.here)
        changed = change(book, facts, visit.technician)
    except NextcheckError as error:
        return edit_page(visit, error)
    visit.site.syncing.request()
    return redirect(_link_for(visit.asked("for"), changed.name))

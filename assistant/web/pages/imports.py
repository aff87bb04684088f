"""Importing a file, matching its jobs to causes a group at a time, and taking an import back."""

from starlette.responses import Response

from assistant.actions import importing as forms
from assistant.actions.forms import Field
from assistant.formats.table.plant.work_orders import UnclearDatesError
from assistant.imports.importing import Request, import_file, past_imports, take_back
from assistant.imports.matching import Group, Review
from assistant.support.errors import NextcheckError, RefusedError, TreeError
from assistant.support.language import tr
from assistant.views import imports as words
from assistant.views.paragraph import Paragraph
from assistant.web.forms import Button, PageForm, form_page, on_a_page, question_page
from assistant.web.links import link
from assistant.web.rendering import redirect
from assistant.web.visit import Visit


def import_page(visit: Visit, error: NextcheckError | None = None) -> Response:
    form = on_a_page(forms.import_form(visit.site.library.listed()), visit)
    standing = [each for each in past_imports(visit.site.logbook) if not each.is_taken_back]
    links = [(tr("Match imported jobs to their causes"), "/match")] if standing else []
    links += (
        (words.to_take_back(each), link("/import/take-back", id=each.record.import_id))
        for each in standing
    )
    return form_page(visit, form._replace(links=links), error, "/assets")


def send(visit: Visit) -> Response:
    """The file comes once, and is held while its preview is read and its questions answered."""
    site, upload = visit.site, visit.upload
    try:
        if not (
            held := site.to_import.keep(upload.name, upload.data) if upload else visit.typed("held")
        ):
            raise RefusedError(tr("Choose a file."))
        tree = site.library.named(visit.typed("tree")) if visit.typed("tree") else None
        order = forms.date_order(visit.typed("dates"))
        request = Request(
            site.to_import.path(held), tree, date_order=order, preview=not visit.typed("sure")
        )
        visit = visit.with_typed(held=held)
        report = import_file(site.logbook, site.library, request, visit.technician)
    except UnclearDatesError as error:
        return question_page(visit, forms.dates_form(error.example), back="/import")
    except TreeError as error:
        return import_page(visit, TreeError(request.path.name, error.problems))
    except NextcheckError as error:
        return import_page(visit, error)
    if request.preview:
        return question_page(visit, forms.preview_form(report), back="/import")
    site.syncing.request()
    links = [(tr("Match imported jobs to their causes"), "/match")] if report.unmatched else []
    links += (tr("Assets"), "/assets"), (tr("Overview"), "/overview")
    title = words.headline(report, is_preview=False)
    return form_page(visit, PageForm(title, [], lines=words.report_lines(report), links=links))


def take_back_page(visit: Visit) -> Response:
    found = (
        each
        for each in past_imports(visit.site.logbook)
        if each.record.import_id == visit.asked("id")
    )
    form = forms.take_back_form("".join(map(words.past_import_text, found)))
    return form_page(visit, on_a_page(form, visit), back="/import")


def taken_back(visit: Visit) -> Response:
    take_back(visit.site.logbook, visit.asked("id"), visit.technician)
    visit.site.syncing.request()
    return redirect("/import")


def _review(visit: Visit) -> Review:
    return Review(visit.site.logbook, visit.site.library, visit.technician)


def match_page(visit: Visit, error: NextcheckError | None = None) -> Response:
    """`skip` is how many groups have been passed over. `last` is the one that was just answered."""
    review, skipped = _review(visit), _skipped(visit)
    groups = review.groups()
    group = (
        review.group(again)
        if (again := visit.asked("again"))
        else next(iter(groups[skipped:]), None)
    )
    last = visit.asked("last")
    links = (
        [(tr("Change the last answer"), link("/match", skip=skipped, again=last))] if last else []
    )
    said = (
        [Paragraph("", words.answered(done := review.group(last), done.cause), "good")]
        if last
        else []
    )
    if group is None:
        links.append((tr("Overview"), "/overview"))
        return form_page(
            visit, PageForm(words.left_to_match(len(groups)), [], lines=said, links=links)
        )
    form = _group_form(visit, review, group, len(groups) - skipped + bool(again))
    links.insert(0, (tr("Skip it for now"), link("/match", skip=skipped + (not again))))
    return form_page(visit, form._replace(lines=[*said, *form.lines], links=links), error)


def _skipped(visit: Visit) -> int:
    skip = visit.asked("skip")
    return int(skip) if skip.isascii() and skip.isdigit() and len(skip) < 9 else 0


def _group_form(visit: Visit, review: Review, group: Group, left: int) -> PageForm:
    """One box serves for another cause and for a new one."""
    form = on_a_page(forms.group_form(review, group, left), visit)
    taps = [
        each for each in form.buttons if each.value not in (forms.ANOTHER, forms.NEW, forms.LATER)
    ]
    box = Field(
        "words",
        tr("The cause, in your words"),
        group.as_a_cause,
        suggested=review.causes_for(group),
    )
    buttons = [Button(tr("Use these words"), "cause", forms.NEW, "plain"), *taps]
    return form._replace(fields=[box], buttons=buttons, carried=[("group", group.id)])


def answer(visit: Visit) -> Response:
    review, cause = _review(visit), visit.typed("cause")
    try:
        if cause == forms.NEW and not (cause := visit.typed("words").strip()):
            raise RefusedError(tr("Say what the cause was."))
        review.answer(group := review.group(visit.typed("group")), cause * (cause != forms.NONE))
    except NextcheckError as error:
        return match_page(visit, error)
    return redirect(link("/match", skip=_skipped(visit), last=group.id))

"""What a person may choose for their own browser."""

from starlette.responses import Response

from assistant.actions.forms import Field
from assistant.support.language import in_language, languages, tr, tr_in
from assistant.views.paragraph import Paragraph
from assistant.web import cookies
from assistant.web.forms import Button, PageForm, form_page, name_field
from assistant.web.rendering import page, redirect
from assistant.web.visit import Visit


def settings_page(visit: Visit) -> Response:
    usual = {"": tr("Automatic")}
    spoken = usual | {tag: _own_name(tag) for tag in languages()}
    themes = usual | {"light": tr_in("colours", "Light"), "dark": tr_in("colours", "Dark")}
    fields = [
        name_field(visit),
        Field("language", tr("Language"), visit.chosen_language, "", "choice", spoken),
        Field("theme", tr("Colours"), visit.theme, "", "choice", themes),
    ]
    return page(visit, "settings.html", form=PageForm(tr("Settings"), [Button(tr("Save"))], fields))


def _own_name(tag: str) -> str:
    with in_language(tag):
        name = tr_in("this catalogue's own language", "English")
    return tag if name == "English" and tag != "en" else name


def save(visit: Visit) -> Response:
    response = redirect("/")
    for what in ("technician", "language", "theme"):
        cookies.prefer(response, what, visit.typed(what))
    return response


def sign_out_page(visit: Visit) -> Response:
    said = tr(
        "This clears the steps, handovers and drafts that this browser holds. To sign in again, "
        "scan the QR code."
    )
    form = PageForm(
        tr("Sign out?"), [Button(tr("Sign out"), look="bad")], lines=[Paragraph("", said)]
    )
    return form_page(visit, form, back="/settings")


def sign_out(visit: Visit) -> Response:
    """A browser obeys `Clear-Site-Data` only over HTTPS, so the script clears its own too.

    The page that follows is the one that says how to sign in.
    """
    response = redirect("/")
    response.headers["Clear-Site-Data"] = '"cache", "storage"'
    for name in (visit.site.key.cookie_name, "nextcheck-technician"):
        response.delete_cookie(name)
    return response

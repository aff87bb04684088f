"""What a person may choose for their own browser."""

from starlette.responses import Response

from assistant.actions.forms import Field
from assistant.support.language import in_language, languages, tr, tr_in
from assistant.web import cookies
from assistant.web.forms import Button, PageForm, name_field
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

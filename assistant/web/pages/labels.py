"""A sheet of QR labels for assets. A label holds this server's address and a name, and no token."""

import segno
from markupsafe import Markup
from starlette.responses import Response

from assistant.assets.finding import assets_in
from assistant.support.language import tr
from assistant.support.text import name_key, one_line
from assistant.web.links import link
from assistant.web.listening import host_of, is_loopback
from assistant.web.rendering import page
from assistant.web.visit import Visit

MOST_LABELS = 120
# A longer name would make a code too fine for a phone to read off a small label.
LONGEST_NAME = 80


def labels_page(visit: Visit) -> Response:
    """With no `assets`, one for each line, it is of those most recently worked on."""
    typed = visit.asked("assets").splitlines()
    latest = () if typed else assets_in(visit.site.logbook).in_service[:MOST_LABELS]
    given = map(one_line, typed or (asset.name for asset in latest))
    names = list({name_key(name): name for name in given if name}.values())
    origin, problems = _origin(visit), []
    if is_loopback(host_of(origin)):
        problems.append(
            tr(
                "These labels lead to {address}, which no phone can open. Start nextcheck serve "
                "with --host 0.0.0.0 before you print them.",
                address=origin,
            )
        )
    problems += (
        tr("'{name}' is too long for a label.", name=name)
        for name in names
        if len(name) > LONGEST_NAME
    )
    fitting = [name for name in names if len(name) <= LONGEST_NAME]
    if fitting[MOST_LABELS:]:
        problems.append(tr("Only the first {count} are shown.", count=MOST_LABELS))
    labels = [(name, _code(origin + link("/scan", asset=name))) for name in fitting[:MOST_LABELS]]
    return page(visit, "labels.html", names=names, labels=labels, problems=problems, origin=origin)


def _origin(visit: Visit) -> str:
    """The one that this browser uses, since its cookie holds for no other; unless phones cannot."""
    reach = visit.site.reach
    return reach.origin if reach.proxied or visit.is_local else f"http://{visit.host}"


def _code(address: str) -> Markup:
    """A quarter of it may be lost to dirt and scratches."""
    code = segno.make(address, error="Q", micro=False)
    return Markup(code.svg_inline(omitsize=True, light="#fff", svgclass=None, lineclass=None))

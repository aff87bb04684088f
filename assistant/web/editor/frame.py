"""What every page of one draft begins with."""

import os
from pathlib import Path
from urllib.parse import quote

from starlette.responses import Response

from assistant.actions.editing.changes import Place
from assistant.formats.endings import READERS, TABLE_READER
from assistant.library import identity
from assistant.library.suggestions import Suggestion
from assistant.search.correspondence import Pair
from assistant.support.caching import cached_property
from assistant.web.editor.site import site_of
from assistant.web.links import link
from assistant.web.rendering import page
from assistant.web.visit import Visit


def draft_link(name: str, to: str = "", /, **query: object) -> str:
    return link(f"/edit/{quote(name, safe='', errors='replace')}/{to}".rstrip("/"), **query)


class Frame:
    def __init__(self, visit: Visit) -> None:
        self.visit, self.drafts = visit, site_of(visit).drafts
        self.draft = self.drafts.open(visit.path["tree"])
        self.author = visit.technician

    @property
    def state(self) -> str:
        """It tells this state of the draft from any other."""
        steps = self.draft.steps
        return f"{steps.number}-{steps.checksum}" if steps else ""

    @property
    def has_source(self) -> bool:
        """Whether it was read from a table or a manual that is still at hand."""
        file = Path(self.draft.file)
        is_table = READERS.get(file.suffix.lower()) == TABLE_READER and os.path.isfile(file)
        return is_table or self.draft.name in site_of(self.visit).files

    @cached_property
    def suggestions(self) -> list[Suggestion]:
        return self.drafts.waiting_for(self.draft)

    @cached_property
    def unclear(self) -> list[Pair]:
        tree = self.draft.began_as
        return identity.unclear_in(self.drafts.logbook, tree) if tree else []

    def link(self, place: Place | None = None, to: str = "", /, **query: object) -> str:
        return draft_link(self.draft.name, to, **(place._asdict() if place else {}), **query)

    def page(self, template: str, /, status: int = 200, **values: object) -> Response:
        return page(self.visit, template, status=status, frame=self, **values)

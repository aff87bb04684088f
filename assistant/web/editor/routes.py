"""Which of the editor's pages answers which address. A trial uses the pages of any session."""

from assistant.model.sizes import MAX_PDF_BYTES
from assistant.support.photos import MOST_PHOTO_BYTES
from assistant.web.app import PAGES, Page
from assistant.web.editor import draft_page, home, publishing, saving, source, whole_draft

EDITOR_PAGES = [
    Page("/", home.home),
    Page("/begin", home.begin, "form"),
    Page("/upload", home.upload, "form with a file", MAX_PDF_BYTES),
    Page("/bundled", home.switch_bundled, "form"),
    Page("/edit/{tree}", draft_page.draft_page),
    Page("/edit/{tree}", saving.send, "form with a file", MOST_PHOTO_BYTES),
    Page("/edit/{tree}/check", saving.check, "form"),
    Page("/edit/{tree}/picture", draft_page.picture, "file"),
    Page("/edit/{tree}/source", source.source_page),
    Page("/edit/{tree}/page", source.page_picture, "file"),
    Page("/edit/{tree}/step", whole_draft.step, "form"),
    Page("/edit/{tree}/try", whole_draft.try_it),
    Page("/edit/{tree}/changes", whole_draft.changes_page),
    Page("/edit/{tree}/download", whole_draft.download, "file"),
    Page("/edit/{tree}/discard", whole_draft.discard, "form"),
    Page("/edit/{tree}/suggestions", whole_draft.suggestions_page),
    Page("/edit/{tree}/suggestions", whole_draft.settle_wording, "form"),
    Page("/edit/{tree}/publish", publishing.publish_page),
    Page("/edit/{tree}/publish", publishing.publish, "form"),
    *(each for each in PAGES if each.path.startswith(("/sessions/", "/static/", "/settings"))),
]

"""Opening a PDF within the limits, and drawing its pages. pdfium serves one thread at a time."""

import io
import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import pypdfium2 as pdfium
from pypdfium2 import raw

from assistant.formats.source import Source
from assistant.formats.table.containers.pdf import glyphs, rules
from assistant.formats.table.containers.pdf.page import Page
from assistant.model.sizes import MAX_PAGES, MAX_PDF_BYTES

if TYPE_CHECKING:
    from PIL.Image import Image

_MOST_CHARACTERS = 100_000  # On one page.
_MAY_COPY = 1 << 4
_FAULTS = {
    raw.FPDF_ERR_PASSWORD: "protected by a password; print it to a PDF that has none",
    raw.FPDF_ERR_SECURITY: "encrypted in a way that cannot be opened; print it to a plain PDF",
}

_pdfium = threading.RLock()


class PdfFile:
    def __init__(self, source: Source) -> None:
        self._source = source
        data: Path | bytes = source.path
        if not os.path.isfile(source.path) or not (size := os.path.getsize(source.path)):
            data = source.data
        elif size > MAX_PDF_BYTES:
            raise source.error(
                "", f"the file is over {MAX_PDF_BYTES // 10**6} MB, which is the limit"
            )
        with _pdfium:
            try:
                self._document = pdfium.PdfDocument(data)
            except pdfium.PdfiumError as error:
                fault = _FAULTS.get(error.err_code, "damaged, or not a PDF; get another copy of it")
                if error.err_code == raw.FPDF_ERR_FILE:
                    fault = "not readable"
                raise source.error("", f"the file is {fault}") from None
            self.count = len(self._document)
            self.forbids_copying = not raw.FPDF_GetDocPermissions(self._document) & _MAY_COPY
        if self.count > MAX_PAGES:
            self.close()
            raise source.error(
                "", f"the file has more than {MAX_PAGES:,} pages, which is the limit"
            )

    def close(self) -> None:
        with _pdfium:
            self._document.close()

    @contextmanager
    def _opened(self, number: int) -> Iterator[tuple[pdfium.PdfPage, pdfium.PdfTextPage]]:
        with _pdfium:
            try:
                with (
                    closing(self._document[number - 1]) as page,
                    closing(page.get_textpage()) as text,
                ):
                    if text.count_chars() > _MOST_CHARACTERS:
                        cause = (
                            f"it has more than {_MOST_CHARACTERS:,} characters, which is the limit"
                        )
                        raise self._source.error(f"page {number}", cause)
                    yield page, text
            except pdfium.PdfiumError:
                cause = "it is damaged; get another copy of the file, or choose other pages"
                raise self._source.error(f"page {number}", cause) from None

    def text(self, number: int) -> str:
        """In the order in which it is stored. It costs a tenth of what `page` does."""
        with self._opened(number) as (_, text):
            return str(text.get_text_range(errors="replace"))

    def page(self, number: int) -> Page:
        with self._opened(number) as (page, text):
            view = glyphs.view_of(page, text)
            found = Page(number, view.width, view.height, glyphs.words_of(text, view))
            rules.add_drawings(found, page, view)
        return found

    def image(self, number: int, longest_side: int, *, grey: bool = False) -> "Image":
        """Turned so that its text is upright."""
        with self._opened(number) as (page, text):
            turn = (glyphs.view_of(page, text).turn - page.get_rotation()) % 360
            scale = longest_side / max(*page.get_size(), 1)
            with closing(page.render(scale, turn, grayscale=grey)) as bitmap:
                image: Image = bitmap.to_pil().copy()
        return image


def page_as_jpeg(path: Path, number: int, longest_side: int) -> bytes:
    with closing(PdfFile(Source(path))) as file:
        file.image(number, longest_side).convert("RGB").save(
            data := io.BytesIO(), "JPEG", quality=70
        )
    return data.getvalue()

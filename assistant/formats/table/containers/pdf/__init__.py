"""The troubleshooting pages of a PDF, as sheets.

1. `file`, with `glyphs` and `rules`, gives a page's words and rules. `scans` does so for a picture.
2. `finding` picks the pages to look at, and `walk` goes on from there.
3. `frames` and `unruled` find a page's tables, `rows` their cells, and `tables` joins pages.
4. `margins`, `reading_order`, `paragraphs` and `chapters` make passages of its other text.
"""

from collections import Counter
from contextlib import closing

from assistant.formats.source import Source
from assistant.formats.table import wording
from assistant.formats.table.containers.pdf.file import PdfFile
from assistant.formats.table.containers.pdf.languages import in_one_language
from assistant.formats.table.containers.pdf.lines import lines_of
from assistant.formats.table.containers.pdf.page import Page
from assistant.formats.table.containers.pdf.rows import PICTURE
from assistant.formats.table.containers.pdf.walk import Walk, whole_page
from assistant.formats.table.grid import Extent, Passage, Sheet, pages_named, plain
from assistant.formats.table.sections import sheets_in
from assistant.support import progress
from assistant.support.errors import NoTreeError, Problem, TreeError
from assistant.support.language import marked

_MOST_SCANS = 100
_FEW_PAGES = 3
_LEAST_TEXT = 40  # Characters. A scan may bear a page number or a stamp.
_LEAST_UNREAD = 25  # Words.
_INSTALL = "install tesseract (on Debian, `apt install tesseract-ocr`), and it will be read"


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    with closing(PdfFile(source)) as file:
        found = _Manual(source, file).sheets()
    if sum(len(sheet.rows) for sheet in found) > extent.rows:
        raise source.error("", extent.too_many_rows)
    for sheet in found:
        sheet.main_title = source.path.stem
        sheet.title = "" if wording.is_troubleshooting(sheet.title) else sheet.title
    return found


class _Manual:
    def __init__(self, source: Source, file: PdfFile) -> None:
        self._source, self._file, self._chosen = source, file, source.options.pages
        if beyond := [number for number in self._chosen if number > file.count]:
            raise source.error(f"page {min(beyond)}", f"the file's last page is {file.count}")
        numbers = sorted(self._chosen) or range(1, file.count + 1)
        self._texts: dict[int, str] = {}
        for done, number in enumerate(numbers):
            progress.report_marked(marked("Searching the manual"), done / len(numbers))
            self._texts[number] = file.text(number)
        self._recognised: dict[int, Page] = {}
        self._scans: set[int] = set()

    def sheets(self) -> list[Sheet]:
        source = self._source
        blank = [number for number, text in self._texts.items() if not _has_text(text)]
        warned = len(source.warnings)
        walk, found = self._walked(chosen=bool(self._chosen))
        if not found and len(self._texts) <= _FEW_PAGES and len(blank) < len(self._texts):
            del source.warnings[warned:]
            walk, found = self._walked(chosen=True)
        is_wanted = self._chosen or not found
        scans = [n for n in blank if n in walk.pictures or (is_wanted and self._is_picture(n))]
        if _FEW_PAGES < len(scans) < len(self._texts) / 2 and not self._chosen:
            # Among pages of text, so many are more likely drawings, and each would take seconds.
            others = set(scans).difference(walk.pictures)
            scans = [n for n in scans if n not in others]
            said = "these are pictures, and are searched only if they are chosen"
            if others:
                source.warn(pages_named(others), said)
        if scans and self._recognise(scans, is_needed=not found):
            del source.warnings[warned:]
            walk, found = self._walked(chosen=bool(self._chosen))
        unread = self._mention_unread(walk, found, set(scans) - self._recognised.keys())
        if not found:
            raise self._refusal()
        found = in_one_language(source, found)
        found[-1].after += map(whole_page, unread)
        self._mention_scans(found)
        self._mention_pictures(found)
        if self._file.forbids_copying:
            source.notes.append("the file is marked against copying; see that you may use its text")
        return found

    def _walked(self, *, chosen: bool) -> tuple[Walk, list[Sheet]]:
        walk = Walk(self._texts, self._text, self._page, chosen=chosen).run()
        return walk, sheets_in(self._source, walk.parts)

    def _text(self, number: int) -> str:
        if number in self._texts or not 0 < number <= self._file.count:
            return self._texts.get(number, "")
        return self._file.text(number)

    def _page(self, number: int) -> Page:
        page = self._recognised.get(number) or self._file.page(number)
        if page.pictured > 0.85 and page.words and not (page.is_scanned or page.across):
            from assistant.formats.table.containers.pdf import scans

            scans.add_rules(page, self._file)
        if page.is_scanned:
            self._scans.add(number)
        return page

    def _is_picture(self, number: int) -> bool:
        """Letters that are drawn as shapes, or that have no known codes, are as good as one."""
        page = self._file.page(number)
        return page.pictured > 0.2 or len(page.words) > 20 or len(page.figures) > 200

    def _recognise(self, numbers: list[int], *, is_needed: bool) -> bool:
        from assistant.formats.table.containers.pdf import scans

        plain = f"it is a scan of more than {_MOST_SCANS} pages, which is the limit; choose pages"
        problem = Problem("", f"{plain} with --pages", plain)
        if not scans.can_recognise():
            problem = Problem(pages_named(numbers), f"it is a scan, with no text; {_INSTALL}")
        elif len(numbers) <= _MOST_SCANS:
            try:
                self._recognised = scans.recognised(self._file, numbers)
            except OSError as error:
                problem = Problem(
                    pages_named(numbers), f"it is a scan, and tesseract failed: {error}"
                )
        for number, page in self._recognised.items():
            runs = (run for line in lines_of(page.words) for run in line.runs(page.down))
            self._texts[number] = "\n".join(run.text for run in runs)
        if not self._recognised:
            if is_needed and 2 * len(numbers) > len(self._texts):
                raise TreeError(str(self._source.path), [problem])
            self._source.warnings.append(problem)
        return bool(self._recognised)

    def _mention_unread(self, walk: Walk, found: list[Sheet], mentioned: set[int]) -> set[int]:
        """Of a page that gave no row, it is enough to name it. Returns those that are named."""
        passages = [(p.spot.page, p) for p in walk.parts if isinstance(p, Passage) and p.spot]
        words: Counter[int] = Counter()
        carried = "\n".join({text for sheet in found for r in sheet.rows for text in r.warnings})
        for number, passage in passages:
            if passage.is_expected and passage.text not in carried:
                words[number] += len(passage.text) // (6 if passage.text.isascii() else 3)
        read = {row.page for sheet in found for row in sheet.rows}
        read |= {number for number, passage in passages if passage.is_refused}
        likely = {number for number, count in words.items() if count >= _LEAST_UNREAD}
        likely |= {*walk.likely, *walk.pictures, *self._chosen}
        unread = likely - read - {*walk.flow_charts} - mentioned
        for number, passage in passages:
            is_lost = passage.is_expected and passage.text not in carried
            passage.is_refused |= is_lost and number in unread
        if walk.flow_charts:
            said = "it is a drawn flow chart, which is not read"
            self._source.warn(pages_named(walk.flow_charts), said)
        if walk.sideways:
            said = "the text that runs across the rest of the page is not read"
            self._source.warn(pages_named(walk.sideways), said)
        if unread:
            said = "no table or list of symptoms and causes was understood there"
            looks = "" if self._chosen else "it looks like troubleshooting, but "
            self._source.warn(pages_named(unread), looks + said)
        return {*unread, *walk.flow_charts, *mentioned}

    def _mention_scans(self, found: list[Sheet]) -> None:
        if read := self._scans & {row.page for sheet in found for row in sheet.rows}:
            how = "by tesseract (OCR)" if read & self._recognised.keys() else "by OCR before"
            said = (
                f"it is a scan whose text was recognised {how}, so words and figures may be wrong"
            )
            self._source.warn(pages_named(read), said)

    def _mention_pictures(self, found: list[Sheet]) -> None:
        rows = (row for sheet in found for row in sheet.rows)
        if pages := {row.page for row in rows if plain(row[0]).startswith(PICTURE)}:
            said = "a symptom there is only a picture, so it is named by its place; give it words"
            self._source.warn(pages_named(pages), said)

    def _refusal(self) -> NoTreeError:
        said = f"no troubleshooting chart was found on {pages_named(self._texts)}"
        is_explained = self._chosen or self._source.warnings
        hint = "" if is_explained else "; if there is one, name its pages with --pages"
        return NoTreeError(
            str(self._source.path), [Problem("", said + hint, said), *self._source.warnings]
        )


def _has_text(text: str) -> bool:
    """Fonts that give no codes for their letters leave only signs."""
    start = "".join(text[:600].split())
    letters = sum(sign.isalnum() or sign == "." for sign in start)
    return len(start) >= _LEAST_TEXT and 3 * letters > len(start)

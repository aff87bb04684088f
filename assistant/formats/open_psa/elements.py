"""XML as elements that know their line, with includes followed and nothing else fetched."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.parsers import expat

from assistant.formats.source import Source
from assistant.model import sizes
from assistant.support.errors import Problem

ROOTS = ("opsa-mef", "open-psa")
# XFTA writes <true/> and <false/>.
CONSTANTS = ("constant", "bool", "true", "false")

_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}?encoding\s*=\s*[\"'](?!(?i:utf))([\w.-]+)")
_MOST_ELEMENTS = 300_000
_MOST_FILES = 200
_WHOLE_FILE = ("", "xpointer(/opsa-mef/*)", "xpointer(/open-psa/*)", "element(/1)")
NODES = {"define-gate", "define-basic-event", "define-house-event"}


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""

    @property
    def place(self) -> str:
        return f"{self.file}, line {self.line}" if self.file else f"line {self.line}"

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    @property
    def content(self) -> list["Element"]:
        return [child for child in self.children if child.tag not in ("label", "attributes")]

    def child(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)

    @property
    def label(self) -> str:
        label = self.child("label")
        return " ".join(label.text.split()) if label else ""

    @property
    def title(self) -> str:
        return f"<{self.tag}>" + f" '{self.get('name')}'" * bool(self.get("name"))

    def count(self, attribute: str) -> int:
        text = self.get(attribute)
        if not (text.isascii() and text.isdigit() and len(text) < 10):
            raise ElementError(self, f"<{self.tag}> needs a whole number as {attribute}")
        return int(text)


class ElementError(Exception):
    def __init__(self, element: Element, message: str) -> None:
        super().__init__(message)
        self.problem = Problem(element.place, message)


def boolean(element: Element) -> bool:
    value = element.tag if element.tag in ("true", "false") else element.get("value").lower()
    if value not in ("true", "false", "1", "0"):
        raise ElementError(element, f"'{element.get('value')}' is neither true nor false")
    return value in ("true", "1")


class Parser:
    """The limits hold for all of a model's files together."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._files: set[str] = set()
        self._elements = self._nodes = self._characters = 0

    def roots(self) -> list[Element]:
        roots = []
        for path in (self._source.path, *self._source.options.more_files):
            if os.path.realpath(path) not in self._files:
                roots.append(self._parse(path, Path(os.path.realpath(path)).parent))
        return roots

    def _parse(self, path: Path, folder: Path) -> Element:
        first = self._source
        source = Source(path, first.options, first.warnings, first.notes) if self._files else first
        text = source.text(_DECLARED_ENCODING)
        name = path.name if self._files else ""
        self._files.add(os.path.realpath(path))
        self._characters += len(text)
        if self._characters > sizes.MAX_FILE_BYTES or len(self._files) > _MOST_FILES:
            raise source.error(
                "",
                f"the model's files pass the limit of {sizes.MAX_FILE_BYTES // 10**6} MB, or "
                f"of {_MOST_FILES} files",
            )
        # Line numbers stay right, and a blank line before the declaration does no harm.
        text = re.sub(r"\A(\s*)<\?xml[^>]*>", lambda found: "\n" * found[0].count("\n"), text)
        document, includes = self._elements_of(source, text, name)
        for parent in dict.fromkeys(includes):
            written, parent.children = parent.children, []
            for child in written:
                is_include = child.tag == "include"
                parent.children += self._included(source, child, folder) if is_include else [child]
        if not document.children:
            raise source.error("", "the file holds nothing")
        return document.children[0]

    def _elements_of(self, source: Source, text: str, name: str) -> tuple[Element, list[Element]]:
        """The document, and the elements in it that hold an include."""
        parser = expat.ParserCreate()
        parser.buffer_text = True
        stack, includes = [Element("", {}, name, 0)], []

        def start(tag: str, attributes: dict[str, str]) -> None:
            element = Element(tag.rpartition(":")[2], attributes, name, parser.CurrentLineNumber)
            self._elements += 1
            self._nodes += element.tag in NODES
            if self._nodes > sizes.MAX_NODES:
                raise source.error("", sizes.TOO_MANY_NODES)
            if self._elements > _MOST_ELEMENTS:
                raise source.error(
                    "",
                    f"the model has more than {_MOST_ELEMENTS:,} XML elements, which is the limit",
                )
            if len(stack) > sizes.MAX_DEPTH + 10:
                raise source.error(f"line {element.line}", sizes.TOO_DEEP)
            if element.tag == "include":
                includes.append(stack[-1])
            stack[-1].children.append(element)
            stack.append(element)

        def characters(data: str) -> None:
            if stack[-1].tag == "label":
                stack[-1].text += data

        def refuse_declaration(*_: object) -> None:
            cause = "XML entity and attribute declarations are not accepted; write their values out"
            raise source.error(f"line {parser.CurrentLineNumber}", cause)

        parser.StartElementHandler, parser.CharacterDataHandler = start, characters
        parser.EndElementHandler = lambda _: stack.pop()
        parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse_declaration
        parser.SkippedEntityHandler = refuse_declaration
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            raise source.error(
                f"line {error.lineno}", f"not valid XML: {expat.ErrorString(error.code)}"
            ) from None
        except UnicodeError:
            raise source.error("", "not valid XML: it holds characters that XML cannot") from None
        return stack[0], includes

    def _included(self, source: Source, include: Element, folder: Path) -> list[Element]:
        target, place = include.get("file") or include.get("href"), f"line {include.line}"
        written = target.replace("\\", "/")
        # On Windows, merely resolving `//host/share` would call that host.
        is_remote = "://" in written or written.startswith("//")
        path = Path() if is_remote else Path(os.path.realpath(source.path.parent / written))
        if is_remote or not path.is_relative_to(folder):
            raise source.error(
                place,
                f"the include '{target}' is outside the tree's own folder; name it on the "
                "command line",
            )
        if include.get("parse") == "text" or include.get("xpointer") not in _WHOLE_FILE:
            raise source.error(
                place, "an include of text, or of a part of a file, is not supported"
            )
        if not os.path.isfile(path):
            raise source.error(place, f"the include '{target}' is not a file")
        if str(path) in self._files:
            raise source.error(place, f"'{target}' is included twice, or includes itself")
        root = self._parse(path, folder)
        return root.children if root.tag in ROOTS else [root]

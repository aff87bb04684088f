"""A file's text as statements, each a list of tokens that know their line."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from assistant.formats.source import Source
from assistant.model import limits

_TOKEN = re.compile(
    r"""\s*+(?: (?P<comment> //[^\n]*+ | \#[^\n]*+ | /\*.*?\*/ ) | ["“](?P<quoted> [^"”\n]*+ )["”]
    | (?P<sign> [;=] ) | (?P<bare> (?: [^\s";=/“] | /(?![/*]) )++ ) | (?P<stray> . ) | \Z )""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    kind: str
    text: str
    line: int

    @property
    def word(self) -> str:
        return self.text.lower() if self.kind == "bare" else ""


def statements(source: Source) -> Iterator[list[Token]]:
    text = source.text()
    tokens: list[Token] = []
    line, counted, seen = 1, 0, 0
    for match in _TOKEN.finditer(text):
        if (kind := match.lastgroup) in (None, "comment"):
            continue
        line += text.count("\n", counted, match.start(kind))
        counted, seen = match.start(kind), seen + 1
        if kind == "stray":
            raise source.error(f"line {line}", "a quotation mark or a comment is not closed")
        if seen > limits.MAX_INPUTS + 8 * limits.MAX_NODES:
            raise source.error("", limits.TOO_MANY_INPUTS)
        if (kind, match[kind]) != ("sign", ";"):
            tokens.append(Token(kind, match[kind], line))
        elif tokens:
            yield tokens
            tokens = []
    if tokens:
        raise source.error(
            f"line {tokens[0].line}", "the last statement has no ';'; is the file cut short?"
        )

"""Galileo (.dft), static gates only."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from assistant.errors import Problem, RefusedError
from assistant.formats import losses
from assistant.formats.draft import Draft, Written
from assistant.formats.source import Source
from assistant.model import limits
from assistant.model.duration import exact_duration
from assistant.model.numbers import parse_number
from assistant.model.structure import KeyPath
from assistant.model.text import one_line
from assistant.model.tree import Tree

_TOKEN = re.compile(
    r"""\s*+(?: (?P<comment> //[^\n]*+ | \#[^\n]*+ | /\*.*?\*/ ) | ["“](?P<quoted> [^"”\n]*+ )["”]
    | (?P<sign> [;=] ) | (?P<bare> (?: [^\s";=/“] | /(?![/*]) )++ ) | (?P<stray> . ) | \Z )""",
    re.VERBOSE | re.DOTALL,
)
_VOTE = re.compile(r"vot(\d{1,9})|(\d{1,9})of(\d{1,9})")
_DYNAMIC = re.compile(r"(pand|por|sand|[whc]sp|spare|seq|mutex|[fpr]dep|\d*insp)(?![a-z]).*")
# Attributes that change the answer, with the value at which they do not.
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "repair": 0, "phases": 1, "interval": 0}


class Token(NamedTuple):
    kind: str
    text: str
    line: int

    @property
    def word(self) -> str:
        return self.text.lower() if self.kind == "bare" else ""


class _NoMissionTimeError(Exception):
    pass


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.lines: dict[str, int] = {}
        self.top_line = 0
        self.draft = Draft({"gates": {}, "events": {}}, self._locate)

    def _locate(self, path: KeyPath) -> str:
        if len(path) > 1:
            return f"line {self.lines[path[1]]}, '{path[1]}'"
        return f"line {self.top_line}" if path == ("top",) and self.top_line else ""

    def statement(self, tokens: list[Token]) -> None:
        """Raises ValueError with the cause."""
        first, *rest = tokens
        data = self.draft.data
        if first.word == "toplevel":
            if len(rest) != 1 or self.top_line:
                raise ValueError(
                    f"toplevel is given already on line {self.top_line}"
                    if self.top_line
                    else "toplevel takes one name, and then a ';'"
                )
            data["top"], self.top_line = rest[0].text, first.line
            return
        if first.word == "param" or first.kind == "sign":
            raise ValueError(
                f"'{first.text}' is not supported here; a statement starts with a name"
            )
        if first.text in self.lines:
            raise ValueError(
                f"'{first.text}' is defined twice, on line {self.lines[first.text]} and line "
                f"{first.line}"
            )
        # It counts as defined whatever is wrong with it, so that one mistake gives one message.
        self.lines[first.text], data["events"][first.text] = first.line, {}
        if rest and _DYNAMIC.fullmatch(rest[0].word):
            raise ValueError(
                f"'{first.text}' is a {rest[0].text} gate: a dynamic gate, which has no cut "
                "sets of this kind"
            )
        if not rest or (len(rest) > 1 and rest[1].kind == "sign"):
            data["events"][first.text] = self._event(rest)
        else:
            data["gates"][first.text] = _gate(rest[0], rest[1:])
            del data["events"][first.text]

    def _event(self, tokens: list[Token]) -> dict[str, float]:
        values: dict[str, float] = {}
        for at in range(0, len(tokens), 3):
            if [token.kind == "sign" for token in tokens[at : at + 3]] != [False, True, False]:
                raise ValueError(f"expected name=value at '{tokens[at].text}'; is a ';' missing?")
            key = tokens[at].text.lower()
            if key in values:
                raise ValueError(f"{key} is given twice")
            values[key] = _number(tokens[at + 2].text)
            # Dormancy matters only under a spare gate, and those are refused.
            if key not in ("prob", "lambda", "dorm") and _NEUTRAL.get(key) != values[key]:
                raise ValueError(
                    f"{key}={tokens[at + 2].text} is not supported, and would change the answer"
                )
        if not values.get("lambda"):
            return (
                {"probability": values.get("prob", 0.0)}
                if values.keys() & {"prob", "lambda"}
                else {}
            )
        if "prob" in values:
            raise ValueError("prob and lambda together are not supported; give one of them")
        if self.source.options.mission_hours is None and "mission_time" not in self.draft.data:
            self.draft.data["mission_time"] = "1 h"  # So that this is said once, not for each rate.
            raise _NoMissionTimeError
        return {"rate": values["lambda"]}


def _number(text: str) -> float:
    above, slash, below = text.partition("/")
    try:
        return parse_number(above) / (parse_number(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"'{text}' is a malformed number") from None


def _gate(kind: Token, inputs: list[Token]) -> dict[str, Any]:
    if any(
        token.kind == "sign" or (token.line > kind.line and token.word in ("and", "or"))
        for token in inputs
    ):
        raise ValueError("the gate runs on into the next statement; is a ';' missing?")
    gate = {"type": kind.word, "inputs": [token.text for token in inputs]}
    if vote := _VOTE.fullmatch(kind.word):
        if vote[3] and int(vote[3]) != len(inputs):
            raise ValueError(f"a {kind.text} gate has {len(inputs)} inputs here")
        return gate | {"type": "atleast", "min": int(vote[1] or vote[2])}
    if kind.word not in ("and", "or"):
        raise ValueError(f"'{kind.text}' is not a supported gate; those are and, or, 2of3 and vot2")
    return gate


def _statements(source: Source, text: str) -> Iterator[list[Token]]:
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


def read(source: Source) -> Draft:
    reader = _Reader(source)
    for count, tokens in enumerate(_statements(source, source.text())):
        if count > limits.MAX_NODES:
            raise source.error("", limits.TOO_MANY_NODES)
        try:
            reader.statement(tokens)
        except _NoMissionTimeError:
            message = (
                "lambda is a rate, and the format has no unit of time. Give {}; rates are taken "
                "as per hour"
            )
            wordings = message.format("--mission-time"), message.format("a mission time")
            reader.draft.problems.append(Problem(f"line {tokens[0].line}", *wordings))
        except ValueError as error:
            reader.draft.problems.append(Problem(f"line {tokens[0].line}", str(error)))
    if not reader.top_line and source.options.top is None:
        raise source.error(
            "", 'no top is named; add a line such as: toplevel "System";', reader.draft.problems
        )
    return reader.draft


def write(tree: Tree) -> Written:
    negating = [name for name in tree.used_gates if tree.gates[name].type in ("not", "xor")]
    if negating:
        raise RefusedError(
            f"Galileo has no negation, which the gate '{negating[0]}' needs. Choose another format."
        )
    names = losses.valid_names(
        tree, lambda name: re.sub(r'[\s";=“”]|//|/\*', "_", one_line(name)) or "_"
    )
    lines = [f'toplevel "{names[tree.top]}";']
    for name in losses.top_first(tree):
        if gate := tree.gates.get(name):
            kind = f"{gate.min}of{len(gate.inputs)}" if gate.type == "atleast" else gate.type
            body = " ".join([kind, *(f'"{names[child]}"' for child in gate.inputs)])
        else:
            body = "" if name in tree.unquantified else f"prob={tree.probability(name)!r}"
        comment = f" // {tree.label_of(name)}" if tree.node(name).label else ""
        lines.append(f'"{names[name]}" {body}'.rstrip() + f";{comment}")
    events = [tree.events[name] for name in tree.under_top if name in tree.events]
    notes = [*losses.dropped(tree, ()), *losses.renamings(names)]
    if any(event.rate is not None for event in events):
        notes.append(
            f"rates became probabilities over {exact_duration(tree.mission_time or 0)}, as "
            "the format has no unit of time"
        )
    if any(event.house is not None for event in events):
        notes.append("house events became events of probability 0 or 1")
    return Written("\n".join([*lines, ""]).encode(), notes)

"""From statements to the data of a tree."""

import re
from typing import Any

from assistant.formats.draft import Draft
from assistant.formats.galileo.events import event_of
from assistant.formats.galileo.tokens import Token, statements
from assistant.formats.source import Source
from assistant.model import limits
from assistant.model.structure import KeyPath
from assistant.support.errors import Problem

_VOTE = re.compile(r"vot(\d{1,9})|(\d{1,9})of(\d{1,9})")
_DYNAMIC = re.compile(
    r"(pand|por|sand|[whc]sp|spare|seq|mutex|[fpr]dep|\d*insp|\d*rep|ru|observer|delay|phasedor)"
    r"(?![a-z]).*"
)
_PLAIN = ("and", "or", "not", "xor")


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._gates: dict[str, dict[str, Any]] = {}
        self._events: dict[str, dict[str, Any]] = {}
        self._draft = Draft({"gates": self._gates, "events": self._events}, self._locate)
        self._lines: dict[str, int] = {}
        self._top_line = 0
        self._copies: dict[str, int] = {}
        # For each gate written as 2of3, that word and its second number.
        self._sizes: dict[str, tuple[str, int]] = {}
        self._warned: dict[str, list[int]] = {}

    def read(self) -> Draft:
        source = self._source
        for count, tokens in enumerate(statements(source)):
            if count > limits.MAX_NODES:
                raise source.error("", limits.TOO_MANY_NODES)
            try:
                self._statement(tokens)
            except ValueError as error:
                self._draft.problems.append(Problem(f"line {tokens[0].line}", str(error)))
        if not self._top_line and source.options.top is None:
            said = 'no top is named; add a line such as: toplevel "System";'
            raise source.error("", said, self._draft.problems)
        self._replicate()
        source.notes[:] = dict.fromkeys(source.notes)
        for said, (line, *others) in self._warned.items():
            more = f" and {len(others)} more" * bool(others)
            source.warnings.append(Problem(f"line {line}{more}", said))
        return self._draft

    def _locate(self, path: KeyPath) -> str:
        if len(path) > 1:
            return f"line {self._lines[path[1]]}, '{path[1]}'"
        return f"line {self._top_line}" if path == ("top",) and self._top_line else ""

    def _statement(self, tokens: list[Token]) -> None:
        """Raises ValueError with the cause."""
        first, *rest = tokens
        name = first.text
        if first.word == "toplevel":
            if self._top_line:
                raise ValueError(f"toplevel is given already on line {self._top_line}")
            if len(rest) != 1:
                raise ValueError("toplevel takes one name, and then a ';'")
            self._draft.data["top"], self._top_line = rest[0].text, first.line
            return
        if first.word == "param":
            raise ValueError("'param' is not supported; write the parameter's value in its place")
        if first.kind == "sign":
            raise ValueError(f"'{name}' is not supported here; a statement starts with a name")
        if name in self._lines:
            raise ValueError(
                f"'{name}' is defined twice, on line {self._lines[name]} and line {first.line}"
            )
        # It counts as defined whatever is wrong with it, so that one mistake gives one message.
        self._lines[name], self._events[name] = first.line, {}
        if rest and _DYNAMIC.fullmatch(rest[0].word):
            article = "an" if rest[0].word.startswith(("o", "i")) else "a"
            raise ValueError(
                f"'{name}' is {article} {rest[0].text} gate: a dynamic gate, which has no cut "
                "sets of this kind"
            )
        if not rest or (len(rest) > 1 and rest[1].kind == "sign"):
            self._event(name, rest)
        else:
            self._gates[name] = self._gate(name, rest)
            del self._events[name]

    def _event(self, name: str, attributes: list[Token]) -> None:
        event, hours = event_of(attributes), self._source.options.mission_hours
        self._source.notes += event.notes
        for said in event.warnings:
            self._warned.setdefault(said, []).append(self._lines[name])
        if event.copies > 1:
            self._copies[name] = event.copies
        if not (event.law or "rate" in event.data):
            self._events[name] = event.data
        elif hours is not None:
            self._events[name] = {"probability": event.law(hours)} if event.law else event.data
            self._draft.timed = True
        elif not self._draft.timed:
            self._draft.timed = True  # So that this is said once, not for each event.
            has_lambda = any(token.word == "lambda" for token in attributes)
            cause = "lambda is a rate" if has_lambda else "the event has a lifetime"
            said = (
                cause + ", and the format has no unit of time. Give {}; rates are taken as per hour"
            )
            wordings = said.format("--mission-time"), said.format("a mission time")
            self._draft.problems.append(Problem(f"line {self._lines[name]}", *wordings))

    def _gate(self, name: str, tokens: list[Token]) -> dict[str, Any]:
        # A vote may be written with spaces: 2 of 3.
        spaced = "".join(token.word for token in tokens[:3])
        length = 3 if len(tokens) > 3 and tokens[1].word == "of" and _VOTE.fullmatch(spaced) else 1
        kind, inputs = spaced if length > 1 else tokens[0].word, tokens[length:]
        vote = _VOTE.fullmatch(kind)
        if not vote and kind not in _PLAIN:
            raise ValueError(
                f"'{tokens[0].text}' is not a supported gate; those are and, or, 2of3, vot2, not "
                "and xor"
            )
        if any(
            token.kind == "sign" or (token.line > tokens[0].line and token.word in ("and", "or"))
            for token in inputs
        ):
            raise ValueError("the gate runs on into the next statement; is a ';' missing?")
        if kind == "xor" and len(inputs) > 2:
            raise ValueError("an xor of more than two may mean just one, or an odd number; nest it")
        gate = {"type": kind, "inputs": [token.text for token in inputs]}
        if vote and vote[3]:
            self._sizes[name] = kind, int(vote[3])
        return gate | {"type": "atleast", "min": int(vote[1] or vote[2])} if vote else gate

    def _replicate(self) -> None:
        """An event with repl=3 stands for three like it, in each gate that names it."""
        inputs = (child for gate in self._gates.values() for child in gate["inputs"])
        if sum(self._copies.values()) > limits.MAX_NODES:
            raise self._source.error("", limits.TOO_MANY_NODES)
        if sum(self._copies.get(child, 1) for child in inputs) > limits.MAX_INPUTS:
            raise self._source.error("", limits.TOO_MANY_INPUTS)
        copies = {name: self._copied(name, count) for name, count in self._copies.items()}
        for name, gate in self._gates.items():
            written = len(gate["inputs"])
            gate["inputs"] = [new for old in gate["inputs"] for new in copies.get(old, [old])]
            kind, size = self._sizes.get(name, ("", written))
            if size not in (written, len(gate["inputs"])):
                said = f"a {kind} gate has {len(gate['inputs'])} inputs here"
                self._draft.problems.append(Problem(f"line {self._lines[name]}", said))

    def _copied(self, name: str, count: int) -> list[str]:
        if name == (self._source.options.top or self._draft.data["top"]):
            raise self._source.error(f"line {self._lines[name]}", "the top cannot have repl")
        event, names = self._events.pop(name), []
        for number in range(1, count + 1):
            copy = f"{name} ({number})"
            while copy in self._lines:
                copy += "'"
            self._events[copy], self._lines[copy] = dict(event), self._lines[name]
            names.append(copy)
        return names


def read(source: Source) -> Draft:
    return _Reader(source).read()

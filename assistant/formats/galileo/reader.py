"""From a file's text to statements, and from those to the data of a tree."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from assistant.formats.raw_tree import RawTree
from assistant.formats.source import Source
from assistant.model import lifetimes, sizes
from assistant.model.numbers import parse_number
from assistant.model.structure import KeyPath
from assistant.support.errors import Problem

_TOKEN = re.compile(
    r"""\s*+(?: (?P<comment> //[^\n]*+ | \#[^\n]*+ | /\*.*?\*/ ) | ["“](?P<quoted> [^"”\n]*+ )["”]
    | (?P<sign> [;=] ) | (?P<bare> (?: [^\s";=/“] | /(?![/*]) )++ ) | (?P<stray> . ) | \Z )""",
    re.VERBOSE | re.DOTALL,
)

# Dormancy matters only under a spare gate, and an interval to an inspection. Both are refused.
_PASSED_OVER = ("dorm", "interval")
# The values at which these attributes say nothing.
_NEUTRAL = {"cov": 1, "res": 0, "repl": 1, "repair": 0, "phases": 1}
_KNOWN = ("prob", "lambda", "rate", "scale", "shape", "mean", "stddev", *_NEUTRAL, *_PASSED_OVER)
_FROM_0_TO_1 = ("prob", "cov", "res")
_COUNTS = {"phases": lifetimes.MOST_PHASES, "repl": sizes.MAX_NODES}

_VOTE = re.compile(r"vot(\d{1,9})|(\d{1,9})of(\d{1,9})")
_DYNAMIC = re.compile(
    r"(pand|por|sand|[whc]sp|spare|seq|mutex|[fpr]dep|\d*insp|\d*rep|ru|observer|delay|phasedor)"
    r"(?![a-z]).*"
)
_PLAIN = ("and", "or", "not", "xor")


class _Token(NamedTuple):
    kind: str
    text: str
    line: int

    @property
    def word(self) -> str:
        return self.text.lower() if self.kind == "bare" else ""


def _statements(source: Source) -> Iterator[list[_Token]]:
    text = source.text()
    tokens: list[_Token] = []
    line, counted, seen = 1, 0, 0
    for match in _TOKEN.finditer(text):
        if (kind := match.lastgroup) in (None, "comment"):
            continue
        line += text.count("\n", counted, match.start(kind))
        counted, seen = match.start(kind), seen + 1
        if kind == "stray":
            raise source.error(f"line {line}", "a quotation mark or a comment is not closed")
        if seen > sizes.MAX_INPUTS + 8 * sizes.MAX_NODES:
            raise source.error("", sizes.TOO_MANY_INPUTS)
        if (kind, match[kind]) != ("sign", ";"):
            tokens.append(_Token(kind, match[kind], line))
        elif tokens:
            yield tokens
            tokens = []
    if tokens:
        raise source.error(
            f"line {tokens[0].line}", "the last statement has no ';'; is the file cut short?"
        )


@dataclass
class _Event:
    """It has plain `data`, or a `law` that gives its probability at a time."""

    data: dict[str, float] = field(default_factory=dict)
    law: Callable[[float], float] | None = None
    copies: int = 1
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _event_of(tokens: list[_Token]) -> _Event:
    """From its attributes, as Galileo, DFTCalc and Storm write them. Raises ValueError."""
    values = _attributes(tokens)
    event = _Event(copies=int(values.pop("repl", 1)))
    if values.get("cov") == 0:
        event.warnings.append("cov=0 is taken as not filled in: only the gates lead to the top")
        del values["cov"]
    if "cov" in values:
        raise ValueError(
            f"cov={values['cov']:g} is not supported, and would change the answer: a failure that "
            "is not covered bypasses the gates"
        )
    given = values.keys()
    if values.get("lambda") and given <= {"lambda", "prob", "res", "repair", "phases"}:
        _exponential(event, values)
    elif given <= {"lambda", "prob"} or ("lambda" in given and given <= {"lambda", *_NEUTRAL}):
        # Exporters write lambda=0 beside a probability, and for what never fails.
        event.data = {"probability": values.get("prob", 0.0)} if given else {}
    elif given in ({"rate", "shape"}, {"scale", "shape"}):
        _weibull(event, values)
    elif given == {"mean", "stddev"}:
        event.law = lambda time: lifetimes.lognormal(values["mean"], values["stddev"], time)
        event.notes.append("mean and stddev are those of the lifetime's logarithm, as in Storm")
    else:
        raise ValueError(
            f"no distribution has just {' and '.join(given)}; give prob, lambda (with phases or "
            "repair), rate and shape, or mean and stddev"
        )
    return event


def _exponential(event: _Event, values: dict[str, float]) -> None:
    rate, repair, phases = values["lambda"], values.get("repair", 0), int(values.get("phases", 1))
    share = values.get("prob", 1)
    if "res" in values:
        if values.keys() & {"phases", "prob"}:
            raise ValueError("res together with phases or prob is not supported")
        rate *= 1 - values["res"]
        event.warnings.append(
            "res is the share of failures that are undone at once, as in DFTCalc; Storm ignores it"
        )
    if "prob" in values:
        event.warnings.append(
            "with lambda, prob is the chance that the event can fail at all, as in DFTCalc"
        )
    if repair:
        event.notes.append("with repair, a probability is the unavailability at the mission time")
    if phases > 1:
        event.law = lambda time: share * lifetimes.erlang(phases, rate, repair, time)
    elif repair or share < 1:
        event.law = lambda time: share * lifetimes.repairable(0, rate, repair, time)
    else:
        event.data = {"rate": rate}


def _weibull(event: _Event, values: dict[str, float]) -> None:
    scale = values["rate" if "rate" in values else "scale"]
    event.law = lambda time: lifetimes.weibull(scale, values["shape"], 0, time)
    if "rate" in values:
        said = "a Weibull event's rate is its scale in hours, as in Storm"
        if scale < 1:
            event.warnings.append(f"{said}; for failures per hour, write the inverse")
        else:
            event.notes.append(said)


def _attributes(tokens: list[_Token]) -> dict[str, float]:
    """Only those that bear on the answer."""
    values: dict[str, float] = {}
    for at in range(0, len(tokens), 3):
        if [token.kind == "sign" for token in tokens[at : at + 3]] != [False, True, False]:
            raise ValueError(f"expected name=value at '{tokens[at].text}'; is a ';' missing?")
        key, text = tokens[at].text.lower(), tokens[at + 2].text
        if key in values:
            raise ValueError(f"{key} is given twice")
        if key not in _KNOWN:
            raise ValueError(
                f"{tokens[at].text}={text} is not supported, and could change the answer"
            )
        values[key] = value = _number(text)
        if key in _FROM_0_TO_1 and not 0 <= value <= 1:
            raise ValueError(f"{key}={text} is outside 0 to 1")
        if key in _COUNTS and not (value.is_integer() and 1 <= value <= _COUNTS[key]):
            raise ValueError(f"{key}={text} is not a whole number from 1 to {_COUNTS[key]:,}")
        if value < 0 and key not in ("mean", *_PASSED_OVER):
            raise ValueError(f"{key}={text} is negative")
    return {k: v for k, v in values.items() if k not in _PASSED_OVER and v != _NEUTRAL.get(k)}


def _number(text: str) -> float:
    above, slash, below = text.partition("/")
    try:
        value = parse_number(above) / (parse_number(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f"'{text}' is a malformed number")
    return value


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._gates: dict[str, dict[str, Any]] = {}
        self._events: dict[str, dict[str, Any]] = {}
        self._raw_tree = RawTree({"gates": self._gates, "events": self._events}, self._locate)
        self._lines: dict[str, int] = {}
        self._top_line = 0
        self._copies: dict[str, int] = {}
        # For each gate written as 2of3, that word and its second number.
        self._sizes: dict[str, tuple[str, int]] = {}
        self._warned: dict[str, list[int]] = {}

    def read(self) -> RawTree:
        source = self._source
        for count, tokens in enumerate(_statements(source)):
            if count > sizes.MAX_NODES:
                raise source.error("", sizes.TOO_MANY_NODES)
            try:
                self._statement(tokens)
            except ValueError as error:
                self._raw_tree.problems.append(Problem(f"line {tokens[0].line}", str(error)))
        if not self._top_line and source.options.top is None:
            said = 'no top is named; add a line such as: toplevel "System";'
            raise source.error("", said, self._raw_tree.problems)
        self._replicate()
        source.notes[:] = dict.fromkeys(source.notes)
        for said, (line, *others) in self._warned.items():
            more = f" and {len(others)} more" * bool(others)
            source.warn(f"line {line}{more}", said)
        return self._raw_tree

    def _locate(self, path: KeyPath) -> str:
        if len(path) > 1:
            return f"line {self._lines[path[1]]}, '{path[1]}'"
        return f"line {self._top_line}" if path == ("top",) and self._top_line else ""

    def _statement(self, tokens: list[_Token]) -> None:
        """Raises ValueError with the cause."""
        first, *rest = tokens
        name = first.text
        if first.word == "toplevel":
            if self._top_line:
                raise ValueError(f"toplevel is given already on line {self._top_line}")
            if len(rest) != 1:
                raise ValueError("toplevel takes one name, and then a ';'")
            self._raw_tree.data["top"], self._top_line = rest[0].text, first.line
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

    def _event(self, name: str, attributes: list[_Token]) -> None:
        event, hours = _event_of(attributes), self._source.options.mission_hours
        self._source.notes += event.notes
        for said in event.warnings:
            self._warned.setdefault(said, []).append(self._lines[name])
        if event.copies > 1:
            self._copies[name] = event.copies
        if not (event.law or "rate" in event.data):
            self._events[name] = event.data
        elif hours is not None:
            self._events[name] = {"probability": event.law(hours)} if event.law else event.data
            self._raw_tree.timed = True
        elif not self._raw_tree.timed:
            self._raw_tree.timed = True  # So that this is said once, not for each event.
            has_lambda = any(token.word == "lambda" for token in attributes)
            cause = "lambda is a rate" if has_lambda else "the event has a lifetime"
            said = (
                cause + ", and the format has no unit of time. Give {}; rates are taken as per hour"
            )
            wordings = said.format("--mission-time"), said.format("a mission time")
            self._raw_tree.problems.append(Problem(f"line {self._lines[name]}", *wordings))

    def _gate(self, name: str, tokens: list[_Token]) -> dict[str, Any]:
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
        if sum(self._copies.values()) > sizes.MAX_NODES:
            raise self._source.error("", sizes.TOO_MANY_NODES)
        if sum(self._copies.get(child, 1) for child in inputs) > sizes.MAX_INPUTS:
            raise self._source.error("", sizes.TOO_MANY_INPUTS)
        copies = {name: self._copied(name, count) for name, count in self._copies.items()}
        for name, gate in self._gates.items():
            written = len(gate["inputs"])
            gate["inputs"] = [new for old in gate["inputs"] for new in copies.get(old, [old])]
            kind, size = self._sizes.get(name, ("", written))
            if size not in (written, len(gate["inputs"])):
                said = f"a {kind} gate has {len(gate['inputs'])} inputs here"
                self._raw_tree.problems.append(Problem(f"line {self._lines[name]}", said))

    def _copied(self, name: str, count: int) -> list[str]:
        if name == (self._source.options.top or self._raw_tree.data["top"]):
            raise self._source.error(f"line {self._lines[name]}", "the top cannot have repl")
        event, names = self._events.pop(name), []
        for number in range(1, count + 1):
            copy = f"{name} ({number})"
            while copy in self._lines:
                copy += "'"
            self._events[copy], self._lines[copy] = dict(event), self._lines[name]
            names.append(copy)
        return names


def read(source: Source) -> RawTree:
    return _Reader(source).read()

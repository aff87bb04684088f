"""Symptoms and their causes, gathered into the data of a tree: any cause gives its symptom."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import Any

from assistant.formats.raw_tree import RawTree
from assistant.formats.source import Source
from assistant.formats.table.builders.cause_columns import Above, drop_costs_without_a_rate
from assistant.formats.table.grid import Row, pages_named
from assistant.formats.table.margins import about_tree, whole_title
from assistant.formats.table.table import Table
from assistant.model import sizes
from assistant.model.duration import parse_duration
from assistant.model.pictures import page_picture
from assistant.model.structure import KeyPath
from assistant.model.tables import LIKELIHOOD_KEYS
from assistant.model.tree import TreeFile
from assistant.support.errors import Problem
from assistant.support.text import counted, one_line, quoted, some, wording_key

# A cause that points at another symptom, such as `See "Noisy"` or `Same as E1`.
_SEE = re.compile(
    r"(?i)(?:(?:see(?: also)?|refer to|same as|as for|siehe|voir|ver|véase)\b|参见|见|同)[: ]*"
    r"[\"'“„«]? ?(.+?) ?[\"'”“»]?(?: above| below)?"
)
_UPWARDS = re.compile(
    r"(?i)(?:see|refer to) (?:above|previous)|siehe oben|voir (?:ci-dessus|plus haut)"
    r"|(?:ver|véase) arriba|vedi sopra|zie (?:hier)?boven|см\.? выше|见上"
)
_KIND = re.compile(
    r"(?i)^(?:(?:fault|error|alarm|code|symptom|fehler|défaut|código)\b|故障|代码|[ :])+"
)
# These characters also begin ordinary words, as in 同步带磨损.
_DOUBTFUL = ("见", "同")

_A_YEAR = "8760 h"


@dataclass(eq=False)
class ChartNode:
    """A symptom, a cause or a test."""

    text: str
    place: str
    within: str = ""  # The piece of equipment that a symptom, and so each of its causes, is of.
    name: str = ""  # Its id, where the file gives one.
    is_verbatim: bool = False  # Its words are no reference, whatever they look like.
    codes: dict[str, None] = field(default_factory=dict)
    formerly: list[str] = field(default_factory=list)
    aliases: dict[str, None] = field(default_factory=dict)
    # For each key, its texts and the symptoms that they stood by.
    texts: dict[str, dict[str, dict[str, None]]] = field(default_factory=dict)
    figures: dict[str, Any] = field(default_factory=dict)
    estimated: dict[str, None] = field(default_factory=dict)
    causes: dict["ChartNode", None] = field(default_factory=dict)
    detects: dict["ChartNode", float] = field(default_factory=dict)
    pages: dict[int, None] = field(default_factory=dict)  # Of a PDF.

    def say(self, key: str, text: str, symptom: str = "") -> None:
        if text:
            self.texts.setdefault(key, {}).setdefault(text, {})[symptom] = None

    def data(self) -> dict[str, Any]:
        table = {key: _joined(texts) for key, texts in self.texts.items()}
        lists = {"codes": list(self.codes), "estimated": list(self.estimated)}
        lists |= {"formerly": self.formerly, "aliases": list(self.aliases)}
        return {"label": self.text, **table, **self.figures} | {k: v for k, v in lists.items() if v}


def tidy(text: str) -> str:
    """A cell's words as a label."""
    line = one_line(text).strip(" ,;:，；：。")
    return line.removesuffix(".") if not line.endswith(("..", "etc.")) else line


class Chart:
    """`about` is what is known of the whole tree, such as its label."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.symptoms: dict[str, ChartNode] = {}
        self.causes: dict[str, ChartNode] = {}
        self.tests: dict[str, ChartNode] = {}
        self.about: dict[str, Any] = {}
        self.problems: list[Problem] = []
        self.above = Above(self.problems)
        self._links = 0
        self._origins: list[tuple[Row, ChartNode, ChartNode]] = []
        self._heirs: dict[str, ChartNode] = {}

    def take_preamble(
        self, table: Table, footnotes: Collection[Row], *, titled: bool = True
    ) -> str:
        """Keep what stands over a header. Returns its title, which names the tree if `titled`."""
        about = about_tree(table, footnotes, self.problems)
        title: str = about.pop("label", "")
        if label := whole_title(table, title if titled else ""):
            about["label"] = label
        self.about = about | self.about
        return title

    def symptom(self, text: str, place: str) -> ChartNode:
        return self._target(self.symptoms, wording_key(text), text, place)

    def cause(self, text: str, place: str, key: str) -> ChartNode:
        """`key` tells causes apart where their words do not."""
        return self._target(self.causes, key, text, place)

    def test(self, text: str, place: str) -> ChartNode:
        return self._target(self.tests, text, text, place)

    def _target(self, targets: dict[str, ChartNode], key: str, text: str, place: str) -> ChartNode:
        if key not in targets:
            if len(self.symptoms) + len(self.causes) >= sizes.MAX_NODES:
                raise self._source.error("", sizes.TOO_MANY_NODES)
            targets[key] = ChartNode(text, place)
        return targets[key]

    def link(self, symptom: ChartNode, cause: ChartNode, row: Row | None = None) -> None:
        """`row` is the one that says so."""
        if row:
            self._origins.append((row, symptom, cause))
            for node in (symptom, cause) if row.page else ():
                node.pages[row.page] = None
        if cause not in symptom.causes:
            self._count_link()
            symptom.causes[cause] = None

    def _count_link(self) -> None:
        self._links += 1
        if self._links > sizes.MAX_INPUTS:
            raise self._source.error("", sizes.TOO_MANY_INPUTS)

    def figure(self, cause: ChartNode, given: dict[str, Any], place: str) -> None:
        """A cause under several symptoms may have a figure under each. The largest is kept."""
        for key, value in given.items():
            if key in TreeFile.model_fields and key != "estimated":
                self.about.setdefault(key, value)
            elif key == "formerly":
                self._inherit(cause, value, place)
            elif key == "aliases":
                cause.aliases |= dict.fromkeys(value)
            elif key != "estimated":
                held = cause.figures.setdefault(key, value)
                if held != value and key == "reading":
                    said = f"{quoted(cause.text)} has other limits above, and those are used"
                    self._source.warn(place, said)
                elif held != value and key == "picture":
                    said = f"{quoted(cause.text)} has another picture above, and that is used"
                    self._source.warn(place, said)
                elif held != value:
                    size = parse_duration if key.endswith("_time") else None
                    cause.figures[key] = max(held, value, key=size) if size else max(held, value)
                    what = key.replace("_", " ")
                    said = f"{quoted(cause.text)} has another {what} above; the larger is used"
                    self._source.warn(place, said)
                if key in given.get("estimated", ()):
                    cause.estimated[key] = None

    def _inherit(self, node: ChartNode, former_ids: list[str], place: str) -> None:
        """A row is often copied to make another, and one history cannot go to both."""
        for former in former_ids:
            if former not in self._heirs:
                self._heirs[former] = node
                node.formerly.append(former)
            elif (heir := self._heirs[former]) is not node:
                said = f"{quoted(heir.text)} above was formerly {quoted(former)}"
                self._source.warn(place, f"{said}, so {quoted(node.text)} was not")

    @property
    def size(self) -> tuple[int, int]:
        """How many symptoms have a cause, and how many causes there are."""
        return sum(bool(symptom.causes) for symptom in self.symptoms.values()), len(self.causes)

    @property
    def tests_named(self) -> str:
        """For the note on how the file was read."""
        names = [quoted(test.text, 40) for test in self.tests.values()]
        return f"; {counted(len(names), 'test')}: {some(names)}" if names else ""

    def finished(self) -> RawTree:
        self._follow_references()
        self._tell_namesakes_apart()
        for symptom in self.symptoms.values():
            if not symptom.causes:
                said = f"{quoted(symptom.text)} has no cause, and is left out"
                self._source.warn(symptom.place, said)
        symptoms = [symptom for symptom in self.symptoms.values() if symptom.causes]
        if not symptoms:
            raise self._source.error("", "no row gives a symptom and a cause", self.problems)
        self.about["chart"] = True
        return self._raw_tree(symptoms)

    def finished_as_matrix(self) -> RawTree:
        """With no symptoms: the causes stand right under the top."""
        if not self.causes:
            raise self._source.error("", "no row gives a fault", self.problems)
        return self._raw_tree([])

    def _raw_tree(self, symptoms: list[ChartNode]) -> RawTree:
        self._fill_likelihoods()
        self._drop_idle_tests()
        self._refer_to_pages()
        ids = _ids(symptoms, list(self.causes.values()), list(self.tests.values()))
        tests = {
            ids[test]: {**test.data(), "detects": {ids[c]: d for c, d in test.detects.items()}}
            for test in self.tests.values()
        }
        places = {name: target.place for target, name in ids.items()}

        def locate(path: KeyPath) -> str:
            return places.get(path[1], "") if len(path) > 1 else ""

        data = {**self.about, **self._logic(symptoms, ids), "tests": tests}
        raw = RawTree(data, locate, self.problems)
        for row, symptom, cause in self._origins:
            if symptom in ids:
                raw.origins.setdefault(id(row), []).append((ids[symptom], ids.get(cause, "")))
        drop_costs_without_a_rate(raw, self._source)
        return raw

    def _logic(self, symptoms: list[ChartNode], ids: dict[ChartNode, str]) -> dict[str, Any]:
        """The top, the gates and the events."""
        top = usual_top(ids.values())
        label = self.about.get("label") or self._source.path.stem
        under_top = [ids[each] for each in symptoms or self.causes.values()]
        gates = {top: {"label": label, "type": "or", "inputs": under_top}}
        for symptom in symptoms:
            inputs = [ids[cause] for cause in symptom.causes]
            gates[ids[symptom]] = {**symptom.data(), "type": "or", "inputs": inputs}
        events = {ids[cause]: cause.data() for cause in self.causes.values()}
        return {"top": top, "gates": gates, "events": events}

    def _refer_to_pages(self) -> None:
        """With several files, a page's number would not say whose it is."""
        for cause in self.causes.values() if not self._source.options.more_files else ():
            if cause.pages:
                cause.say("reference", pages_named(cause.pages))
                picture = page_picture(self._source.path.name, next(iter(cause.pages)))
                cause.figures.setdefault("picture", picture)

    def _drop_idle_tests(self) -> None:
        causes = set(self.causes.values())
        for key, test in list(self.tests.items()):
            test.detects = {cause: d for cause, d in test.detects.items() if cause in causes}
            if not test.detects:
                del self.tests[key]
                said = f"the test {quoted(test.text)} detects nothing, and is left out"
                self._source.warn(test.place, said)

    def _follow_references(self) -> None:
        """A cause such as `See "Noisy"` stands for all the causes of that symptom."""
        targets = self._take_references()
        listed = {symptom: list(symptom.causes) for symptom in self.symptoms.values()}
        for symptom, causes in listed.items():
            if targets.keys().isdisjoint(causes):
                continue
            symptom.causes, seen, waiting = {}, {symptom}, causes[::-1]
            while waiting:
                cause = waiting.pop()
                if cause not in targets:
                    self.link(symptom, cause)
                elif targets[cause] not in seen:
                    self._count_link()
                    seen.add(targets[cause])
                    waiting += reversed(listed[targets[cause]])

    def _take_references(self) -> dict[ChartNode, ChartNode]:
        """The symptom that each points at, by its words or its code. They are no longer causes."""
        symptoms = self.symptoms.values()
        named = {(each.within, wording_key(code)): each for each in symptoms for code in each.codes}
        for each in symptoms:
            named[each.within, wording_key(each.text.removeprefix(f"{each.within}: "))] = each

        def target_of(text: str, within: str) -> ChartNode | None:
            keys = map(wording_key, _pointed_at(tidy(text)))
            found = (named.get((within, key)) or self.symptoms.get(key) for key in keys)
            return next(filter(None, found), None)

        targets = {}
        for above, symptom in pairwise(symptoms):
            for cause in symptom.causes:
                if refers_upwards(cause.text) and not cause.is_verbatim:
                    targets[cause] = above
                    for text in (text for texts in cause.texts.values() for text in texts):
                        symptom.say("instructions", "" if refers_upwards(text) else text)
        for key, cause in list(self.causes.items()):
            if cause in targets:
                del self.causes[key]
            if cause.is_verbatim or cause in targets:
                continue
            target = target_of(cause.text, cause.within)
            own = (text for texts in cause.texts.values() for text in texts)
            if target and all(target_of(text, cause.within) is target for text in own):
                targets[self.causes.pop(key)] = target
            elif target or _is_reference(cause.text):
                why = "has advice of its own" if target else "names no symptom of this chart"
                said = f"{quoted(cause.text)} {why}, so it is kept as a cause"
                self._source.warn(cause.place, said)
        return targets

    def _tell_namesakes_apart(self) -> None:
        """The pump's worn bearing is not the motor's."""
        named = Counter(wording_key(cause.text) for cause in self.causes.values())
        for cause in self.causes.values():
            if cause.within and named[wording_key(cause.text)] > 1:
                cause.text = f"{cause.within}: {cause.text}"

    def _rated(self) -> Collection[ChartNode]:
        """The causes that are meant to have a likelihood, if any has."""
        return self.causes.values()

    def _fill_likelihoods(self) -> None:
        """Where most causes have a figure, one that has none is taken to be a middling cause."""
        causes = self._rated()
        missing = [cause for cause in causes if cause.figures.keys().isdisjoint(LIKELIHOOD_KEYS)]
        for key in ("probability", "rate"):
            known = [cause.figures[key] for cause in causes if key in cause.figures]
            if known and missing:
                middling = median(known)
                for cause in missing:
                    cause.figures[key], cause.estimated[key] = middling, None
                names = some((quoted(cause.text, 30) for cause in missing), 3)
                said = f"the median likelihood is assumed for {counted(len(missing), 'cause')}"
                self._source.warn("", f"{said} with none: {names}")
                break
        timed = "mission_time" in self.about or self._source.options.mission_hours
        if not timed and any("rate" in cause.figures for cause in causes):
            marks = [*self.about.get("estimated", ()), "mission_time"]
            self.about |= {"mission_time": _A_YEAR, "estimated": marks}
            self._source.notes.append("the rates are taken over a year")


def usual_top(ids: Collection[str]) -> str:
    return "TOP" if "TOP" not in ids else "TOP (any symptom)"


def _ids(
    symptoms: list[ChartNode], causes: list[ChartNode], tests: list[ChartNode]
) -> dict[ChartNode, str]:
    """Each target's words are its id. A cause or a test may have the words of a symptom."""
    ids: dict[ChartNode, str] = {}
    taken = {target.name for target in (*symptoms, *causes) if target.name}
    for target in (*symptoms, *causes, *tests):
        kind = "test" if target.detects else "cause"
        names = (target.text, f"{target.text} ({kind})", f"{target.text} ({len(ids)})")
        ids[target] = target.name or next(name for name in names if name not in taken)
        taken.add(ids[target])
    return ids


def _joined(texts: dict[str, dict[str, None]]) -> str:
    """Where a cause's text differs from symptom to symptom, each says which it is for."""
    distinct = {wording_key(text): text for text in reversed(texts)}
    kept = [text for text in texts if distinct[wording_key(text)] == text]
    if len({symptom for text in kept for symptom in texts[text]}) < 2 or len(kept) < 2:
        return "\n".join(kept)
    return "\n".join(f"{some(texts[text], 3)}: {text}" for text in kept)


def _pointed_at(text: str) -> list[str]:
    """What a reference may be naming: its words, and those without "fault code" or the like."""
    found = _SEE.fullmatch(text[:300])
    return [found[1], _KIND.sub("", found[1])] if found else []


def may_refer(text: str, known: Collection[str]) -> bool:
    """Whether a cause would be taken for a reference. `known` has the symptoms' `wording_key`s."""
    return _is_reference(text) or any(wording_key(words) in known for words in _pointed_at(text))


def refers_upwards(text: str) -> bool:
    return bool(_UPWARDS.fullmatch(tidy(text[:40])))


def _is_reference(text: str) -> bool:
    return refers_upwards(text) or (bool(_pointed_at(text)) and not text.startswith(_DOUBTFUL))

"""Which of a tree's causes a work order names.

A wrong match gives one cause the history of another, and a missed one only costs a person a key.
So whatever is hedged, denied, or about two things is left to the person.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from assistant.model.tree import Tree
from assistant.search.repair_words import LONGEST, Clause, as_one_clause, clauses_of
from assistant.search.words import code_key, codes_of
from assistant.support.text import letters_key, one_line, translations

_BETWEEN_CAUSES = re.compile(r"[;；,，、|+:：]| [-–—/&] ")
# What puts each state right, for a cause whose tree does not say.
_CURES = {
    "blocked": {"clean", "replace"},
    "low": {"fill", "adjust"},
    "loose": {"adjust"},
    "misaligned": {"adjust"},
    "slipping": {"adjust", "replace"},
    "high": set(),
    "tripped": set(),
}
_USUAL_CURES = {"replace", "repair"}
# These are ways to be broken. The others can be so in a part that is sound.
_BREAKAGES = {"faulty", "blown", "split", "open", "shorted", "worn", "weak", "damaged", "flat"}
_SHORTEST_ABBREVIATION = 4
# A cause that is given only in such words contradicts nothing.
_ONLY_A_CLASS = (
    "mechanical electrical hydraulic pneumatic component part age fatigue unknown other none"
)


class ExactNames:
    """By an id, a code, a label or an alias, and nothing more."""

    def __init__(self, tree: Tree) -> None:
        events = {name: tree.events[name] for name in tree.basic_events}
        ids = [(name, name) for name in events]
        codes = [(code, name) for name, event in events.items() for code in event.codes]
        labels = [(text, name) for name, e in events.items() for text in translations(e.label)]
        aliases = [(text, name) for name, event in events.items() for text in event.aliases]
        # From the most exact. The first that knows a text decides.
        self._lookups = [
            _lookup(ids, one_line),
            _lookup(codes, one_line),
            _lookup([*ids, *codes, *labels], letters_key),
            _lookup(codes, code_key),
            _lookup(aliases, letters_key),
        ]

    def events_in(self, text: str) -> tuple[str, ...]:
        """One event; or several, where every part of the text names one; or none."""
        if whole := self._event(text):
            return (whole,)
        parts = [self._event(part) for part in _BETWEEN_CAUSES.split(text[:1000]) if part.strip()]
        return tuple(sorted(set(parts))) if all(parts) else ()

    def _event(self, text: str) -> str:
        """Nothing, if the text is that of several events."""
        found = next(filter(None, (lookup(text) for lookup in self._lookups)), set[str]())
        return next(iter(found)) if len(found) == 1 else ""


def _lookup(
    names: Iterable[tuple[str, str]], key: Callable[[str], str]
) -> Callable[[str], set[str] | None]:
    events: dict[str, set[str]] = {}
    for text, event in names:
        events.setdefault(key(text), set()).add(event)
    events.pop("", None)
    return lambda text: events.get(key(text))


@dataclass(frozen=True)
class _Wording:
    """A cause's label, or else what its remedy calls the part: "drain" for "Condensate drain"."""

    event: str
    label: Clause
    name: Sequence[str]
    cures: set[str]
    is_short: bool = False


@dataclass
class _Statement:
    """What a text says of one thing, in its own clause and in those after it that name none."""

    name: Sequence[str]
    tags: set[str] = field(default_factory=set)
    states: set[str] = field(default_factory=set)
    deeds: set[str] = field(default_factory=set)
    others: set[str] = field(default_factory=set)

    @property
    def has_a_subject(self) -> bool:
        """In "F3 blown", the tag is one."""
        return bool(self.name or (self.tags and self.states))

    @property
    def blames(self) -> bool:
        """What was only looked at and found sound is not blamed."""
        return bool(self.deeds or (self.states and "sound" not in self.others))


class CauseFinder:
    def __init__(self, tree: Tree) -> None:
        self._tree, self._exact = tree, ExactNames(tree)
        self._wordings: dict[tuple[str, ...], list[_Wording]] = defaultdict(list)
        self._holders: dict[str, set[str]] = defaultdict(set)
        for event in tree.basic_events:
            for wording in _wordings(tree, event):
                self._wordings[_index(wording.name)].append(wording)
                for word in wording.label.name:
                    self._holders[word].add(event)
        self._symptoms: dict[str, list[str]] = defaultdict(list)
        for symptom in tree.symptoms:
            for event in tree.inputs[symptom]:
                self._symptoms[event].append(symptom)
        self._named_in = lru_cache(maxsize=10_000)(self._named_in_text)
        self._exactly = lru_cache(maxsize=10_000)(self._exact.events_in)

    def causes_in(self, stated: Sequence[str], work: str, complaint: str) -> tuple[str, ...]:
        """`stated` are the texts that are given as the cause. A complaint is only an operator's
        guess, and counts only where there is nothing else.
        """
        if exact := next(filter(None, map(self._exactly, stated)), None):
            return exact
        text = ". ".join(filter(None, (*stated[:1], work))) or complaint
        if len(text) > LONGEST or not (found := self._named_in(text)):
            return ()
        event, needs_support = found
        if stated and self._is_another_cause(stated[0], event):
            return ()
        return (event,) if not needs_support or self._fits_complaint(event, complaint) else ()

    def _is_another_cause(self, stated: str, event: str) -> bool:
        """Such as "Operator error", though a filter was changed too."""
        words = set(as_one_clause(stated).name).difference(as_one_clause(_ONLY_A_CLASS).name)
        own = as_one_clause(" ".join(translations(self._tree.events[event].label) or [event]))
        return bool(words) and set(_index([*words])).isdisjoint(_index(own.name))

    def _named_in_text(self, text: str) -> tuple[str, bool] | None:
        """The one cause that is blamed, and whether that needs the complaint to bear it out."""
        found: dict[str, bool] = {}
        for statement in _statements(clauses_of(text)):
            fitting = list(self._fitting(statement))
            events = {each.event for each in fitting}
            if len(events) == 1:
                is_weak = all(each.is_short for each in fitting) and not statement.states
                event = events.pop()
                found[event] = is_weak and found.get(event, True)
            elif "doubt" in statement.others or self._may_be_blamed(statement):
                return None
        return next(iter(found.items())) if len(found) == 1 else None

    def _may_be_blamed(self, statement: _Statement) -> bool:
        """In "changed oil filter and air filter", the second needs no verb of its own."""
        is_a_part = _index(statement.name) in self._wordings
        is_cleared = "sound" in statement.others or "look" in statement.others
        return statement.has_a_subject and (statement.blames or (is_a_part and not is_cleared))

    def likeliest(self, text: str, complaint: str) -> list[str]:
        """The causes that it may mean, for a person to choose from."""
        said, scores = as_one_clause(text), dict[str, float]()
        words = set(_index(said.name))
        for wording in (each for own in self._wordings.values() for each in own):
            shared = len(words.intersection(_index(wording.name)))
            # A coupling element is no separator element, though "belts" may be the drive belts.
            if shared > 1 or (shared and not said.name[1:]) or shared == len(wording.name):
                score = 2 * shared / len(wording.name) - wording.is_short
                score += bool(said.states & wording.label.states) + bool(said.deeds & wording.cures)
                score += self._fits_complaint(wording.event, complaint)
                scores[wording.event] = max(score, scores.get(wording.event, 0))
        least = max(scores.values(), default=0) - 1
        return sorted((e for e in scores if scores[e] >= least), key=lambda event: -scores[event])

    def _fitting(self, statement: _Statement) -> Iterator[_Wording]:
        for wording in self._wordings.get(_index(statement.name), ()):
            is_unique = not wording.is_short or len(self._holders[wording.name[-1]]) == 1
            is_named = is_unique or wording.cures == {"fill"}
            if is_named and _is_same(statement.name, wording.name) and _agrees(statement, wording):
                yield wording

    def _fits_complaint(self, event: str, complaint: str) -> bool:
        """Whether it has the code of one of the cause's symptoms, or most of its words."""
        said, codes = as_one_clause(complaint), codes_of(complaint[:LONGEST])
        for symptom in map(self._tree.gates.__getitem__, self._symptoms[event]):
            if not codes.isdisjoint(map(code_key, symptom.codes)):
                return True
            for label in map(as_one_clause, translations(symptom.label)):
                words = {*label.name, *label.states}
                if 2 * len(words.intersection((*said.name, *said.states))) > len(words):
                    return True
        return False


def _wordings(tree: Tree, event: str) -> Iterator[_Wording]:
    remedies = [c for text in translations(tree.events[event].repair) for c in clauses_of(text)[:1]]
    stated = {deed for remedy in remedies for deed in remedy.deeds}
    for label in map(as_one_clause, tree.names_for(event)):
        implied = (_CURES.get(state, _USUAL_CURES) for state in label.states or [""])
        cures = stated or set[str]().union(*implied)
        if label.name:
            yield _Wording(event, label, label.name, cures)
        for remedy in remedies:
            if remedy.name and set(remedy.name) < set(label.name):
                yield _Wording(event, label, remedy.name, cures, is_short=True)


def _statements(clauses: Iterable[Clause]) -> list[_Statement]:
    statements: list[_Statement] = []
    for clause in clauses:
        if not statements or (clause.name and statements[-1].has_a_subject):
            statements.append(_Statement(clause.name))
        last = statements[-1]
        last.name = last.name or clause.name
        last.tags |= clause.tags
        last.states |= clause.states
        last.deeds |= clause.deeds
        last.others |= clause.others
    return statements


def _index(name: Sequence[str]) -> tuple[str, ...]:
    return tuple(word[:_SHORTEST_ABBREVIATION] for word in name)


def _is_same(said: Sequence[str], name: Sequence[str]) -> bool:
    """Word for word, since a cooler's fan is not the cooler. "Temp" will do for "temperature"."""
    return all(full.startswith(word) for word, full in zip(said, name, strict=True))


def _agrees(statement: _Statement, wording: _Wording) -> bool:
    label = wording.label
    if ("doubt" in statement.others) != ("doubt" in label.others):
        return False
    if statement.tags and label.tags and statement.tags.isdisjoint(label.tags):
        return False
    if "sound" in statement.others and not statement.deeds:
        return False
    if statement.states:
        is_vague = "faulty" in statement.states | label.states
        are_breakages = is_vague and _BREAKAGES.issuperset(statement.states | label.states)
        return statement.states == label.states or are_breakages
    if statement.deeds:
        return not statement.deeds.isdisjoint(wording.cures)
    return not (label.states or wording.is_short or "look" in statement.others)

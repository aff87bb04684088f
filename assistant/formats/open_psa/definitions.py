"""What a model's files define, gathered from their containers before any of it is evaluated.

A name is public, or private and reached by a path of containers.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from assistant.formats.open_psa.elements import NODES, ROOTS, Element, ElementError, Parser
from assistant.formats.source import Source
from assistant.support.errors import Problem

_MEMBERS = ("basic-event", "event")

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENT_TREES = "event trees do not change a fault tree's results"
_PHASES = "the tree is taken with its house events as defined, over the whole mission time"
_NOT_READ = {
    "define-event-tree": _EVENT_TREES,
    "define-initiating-event": _EVENT_TREES,
    "define-initiating-event-group": _EVENT_TREES,
    "define-consequence": _EVENT_TREES,
    "define-consequence-group": _EVENT_TREES,
    "define-rule": _EVENT_TREES,
    "define-alignment": _PHASES,
    "define-mission": _PHASES,
    "define-extern-library": "no outside code is run",
    "define-extern-function": "no outside code is run",
}
_OTHER_FILES = {
    "scram": "It is SCRAM's settings; name the files that it lists",
    "xfta": "It is a script for XFTA; name the files that it loads",
    "report": "It is a report of results",
}
_MOST_CONTAINERS = 100


@dataclass(frozen=True)
class Scope:
    path: str = ""
    private: bool = False

    def hides(self, element: Element) -> bool:
        """Whether an element in this scope is private."""
        role = element.get("role")
        if role not in ("", "private", "public"):
            raise ElementError(element, f"the role '{role}' is neither public nor private")
        return role == "private" if role else self.private

    def within(self, element: Element) -> "Scope":
        return Scope(f"{self.path}{element.get('name')}.", self.hides(element))


@dataclass(eq=False)
class Definition:
    """A private element's id is its full path.

    A member of a common-cause group may have a `twin`: a definition as a basic event too.
    """

    id: str
    kind: str
    element: Element
    scope: Scope
    twin: Element | None = None

    @property
    def is_member(self) -> bool:
        return self.element.tag in _MEMBERS


class Names:
    def __init__(self) -> None:
        self.by_id: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}

    def define(self, element: Element, scope: Scope) -> Definition:
        """Gives the earlier definition if this one only repeats it."""
        name = element.get("name")
        if not name:
            raise ElementError(element, f"<{element.tag}> has no name")
        path = scope.path + name
        kind = "basic-event" if element.tag in _MEMBERS else element.tag.removeprefix("define-")
        new = Definition(path if scope.hides(element) else name, kind, element, scope)
        kept = self.by_id.get(new.id) or self._by_path.get(path) or new
        if kept is not new and not _joined(kept, new):
            raise ElementError(
                element, f"'{name}' is defined twice: here and at {kept.element.place}"
            )
        self.by_id[kept.id] = self._by_path[path] = kept
        return kept

    def find(self, name: str, scope: Scope) -> Definition | None:
        """By its path from this container, its public name, or its path from one further out."""
        path = scope.path
        found = self._by_path.get(path + name) or self.by_id.get(name) or self._by_path.get(name)
        while not found and "." in path[:-1]:
            path = path[: path.rindex(".", 0, -1) + 1]
            found = self._by_path.get(path + name)
        return found


def _joined(kept: Definition, new: Definition) -> bool:
    """Whether the two can be one: a member and its basic event, or the same words twice."""
    if kept.is_member or new.is_member:
        member, other = (kept, new) if kept.is_member else (new, kept)
        if other.element.tag != "define-basic-event" or kept.twin:
            return False
        kept.element, kept.twin = member.element, other.element
        return True
    words = _words(new.element)
    # A name inside it could mean something else in another container.
    refers = any("name" in attributes for _, attributes, *_ in words[1:])
    return words == _words(kept.element) and (kept.scope == new.scope or not refers)


def _words(element: Element) -> list[tuple[str, dict[str, str], str, int]]:
    elements = [element]
    for inner in elements:
        elements += inner.children
    return [(e.tag, e.attributes, e.text.strip(), len(e.children)) for e in elements]


class Group(NamedTuple):
    element: Element
    scope: Scope
    members: list[Definition]


class Definitions:
    def __init__(self, source: Source) -> None:
        self.names, self.parameters = Names(), Names()
        self.groups: list[Group] = []
        self.substitutions: list[tuple[Element, Scope]] = []
        self.titles: list[str] = []
        self.problems: list[Problem] = []
        self._warned: dict[str, dict[Element, None]] = {}
        for root in Parser(source).roots():
            if root.tag not in ROOTS:
                said = f"this is not an Open-PSA model: it starts with <{root.tag}>"
                hint = f". {_OTHER_FILES[root.tag]}" if root.tag in _OTHER_FILES else ""
                raise source.error(root.place, said + hint)
            self._collect(root, Scope(), 0)

    def warn(self, element: Element, message: str) -> None:
        self._warned.setdefault(message, {})[element] = None

    def warnings(self) -> Iterator[Problem]:
        """Each is said once, at the first of its places."""
        for message, (first, *others) in self._warned.items():
            yield Problem(first.place + f" and {len(others)} more" * bool(others), message)

    def _collect(self, container: Element, scope: Scope, depth: int) -> None:
        for element in container.content:
            try:
                self._take(element, scope, depth)
            except ElementError as error:  # Carry on, so that one report has them all.
                self.problems.append(error.problem)

    def _take(self, element: Element, scope: Scope, depth: int) -> None:
        if element.tag in (*NODES, "define-parameter"):
            kept = (self.names if element.tag in NODES else self.parameters).define(element, scope)
            if element not in (kept.element, kept.twin):
                self.warn(element, "a definition is repeated word for word; one is read")
        elif element.tag == "define-CCF-group":
            self._group(element, scope)
        elif element.tag == "define-substitution":
            self.substitutions.append((element, scope))
        elif element.tag in _CONTAINERS:
            self._container(element, scope, depth)
        elif element.tag in _NOT_READ:
            self.warn(element, f"<{element.tag}> is not read: {_NOT_READ[element.tag]}")
        else:
            said = f"{element.title} is not supported, and could change the answer"
            raise ElementError(element, said)

    def _container(self, element: Element, scope: Scope, depth: int) -> None:
        if depth > _MOST_CONTAINERS:
            raise ElementError(
                element,
                f"components are nested more than {_MOST_CONTAINERS} deep, which is the limit",
            )
        if element.tag == "define-fault-tree":
            self.titles.append(element.label)
        inner = scope if element.tag == "model-data" else scope.within(element)
        self._collect(element, inner, depth + 1)

    def _group(self, group: Element, scope: Scope) -> None:
        listed = group.child("members")
        inner, members = Scope(scope.path, scope.hides(group)), []
        for element in listed.children if listed else ():
            if element.tag not in _MEMBERS:
                raise ElementError(element, "only a basic event can be a member of a group")
            members.append(self.names.define(element, inner))
        self.groups.append(Group(group, scope, members))

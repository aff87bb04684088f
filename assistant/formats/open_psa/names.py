"""The format's name spaces: public names, and private ones reached by a path of containers."""

from dataclasses import dataclass

from assistant.formats.open_psa.elements import Element, ElementError

_MEMBERS = ("basic-event", "event")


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

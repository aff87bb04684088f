"""The format's name spaces: public names, and private ones reached by a path of containers."""

from dataclasses import dataclass

from assistant.formats.open_psa.elements import Element, ElementError


@dataclass(frozen=True)
class Scope:
    path: str = ""
    private: bool = False

    def within(self, element: Element) -> "Scope":
        role = element.get("role")
        if role not in ("", "private", "public"):
            raise ElementError(element, f"the role '{role}' is neither public nor private")
        return Scope(
            f"{self.path}{element.get('name')}.", role == "private" if role else self.private
        )


@dataclass(frozen=True, eq=False)
class Definition:
    """A private element's id is its full path."""

    id: str
    element: Element
    scope: Scope


class Names:
    def __init__(self) -> None:
        self.by_id: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}

    def define(self, element: Element, scope: Scope) -> Definition:
        name = element.get("name")
        if not name:
            raise ElementError(element, f"<{element.tag}> has no name")
        path = scope.path + name
        definition = Definition(path if scope.within(element).private else name, element, scope)
        if earlier := self.by_id.get(definition.id) or self._by_path.get(path):
            raise ElementError(
                element, f"'{name}' is defined twice: here and at {earlier.element.place}"
            )
        self.by_id[definition.id] = self._by_path[path] = definition
        return definition

    def find(self, name: str, scope: Scope) -> Definition | None:
        """By its path from this container, by its public name, or by its full path."""
        return (
            self._by_path.get(scope.path + name) or self.by_id.get(name) or self._by_path.get(name)
        )

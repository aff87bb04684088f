"""A long list, a page at a time."""

from dataclasses import dataclass

from assistant.web.visit import Visit


@dataclass(frozen=True)
class Paged:
    """`places` are those of the items on this page. A link is empty if there is no such page."""

    number: int
    pages: int
    places: range
    earlier: str
    later: str

    @classmethod
    def of(cls, visit: Visit, count: int, size: int, first: int = 0) -> "Paged":
        """Unless a page is asked for, it is the one with the item at `first`.

        One past the end is the last, since a list can shrink under an address.
        """
        asked = visit.asked("page")
        number = int(asked[:9]) if asked.isdecimal() else 1 + first // size
        pages = (count + size - 1) // size
        number = max(min(number, pages), 1)

        def to(other: int) -> str:
            return visit.with_query(page=other) if 1 <= other <= pages else ""

        places = range(count)[(number - 1) * size : number * size]
        return cls(number, pages, places, to(number - 1), to(number + 1))

    def beside(self, other: "Paged") -> range:
        """Its `places`, where an `other` list on the same page may go on for longer."""
        return self.places if self.number >= other.number else range(0)

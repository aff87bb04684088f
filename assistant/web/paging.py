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
        """Unless a page is asked for, it is the one with the item at `first`."""
        asked = visit.asked("page")
        number = max(int(asked), 1) if asked.isdecimal() and len(asked) < 8 else 1 + first // size
        pages = (count + size - 1) // size

        def to(other: int) -> str:
            return visit.with_query(page=other) if 1 <= other <= pages else ""

        places = range(count)[(number - 1) * size : number * size]
        return cls(number, pages, places, to(min(number - 1, pages)), to(number + 1))

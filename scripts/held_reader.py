"""Held steps as a phone fetches them, read with no script, for the tests and the benchmark."""

import gzip
import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scripts.plain_browser import PlainBrowser, Sending


class Link(NamedTuple):
    action: str
    step: str
    given: dict[str, str]
    entries: int
    is_detour: bool
    to: "Step"


@dataclass(eq=False)
class Step:
    place: str
    card: str
    forms: dict[str, str]
    rest: dict[str, Any]
    links: list[Link] = field(default_factory=list)


class Fetched(NamedTuple):
    """The first of the `steps` is that of the page. The `sizes` are of the slices, as sent."""

    steps: list[Step]
    sizes: list[int]
    # Those from which too many jobs would leave the held steps.
    thin: list[Step]


def job_on(browser: PlainBrowser) -> dict[str, Any]:
    """What the page on show tells its script."""
    job: dict[str, Any] = json.loads(browser.page.root.xpath("string(//body/@data-job)"))
    return job


def fetch_held(browser: PlainBrowser, address: str = "") -> Fetched:
    """By default, those of the page on show."""
    fetched, more = Fetched([], [], []), address or job_on(browser)["held"]
    lines: list[str] = []
    pages: list[str] = []
    while more:
        answer = browser.ask(Sending("GET", more), **{"Accept-Encoding": "gzip"})
        assert answer.status == 200, answer.text
        fetched.sizes.append(len(answer.body))
        piece = json.loads(gzip.decompress(answer.body))
        lines += piece["lines"]
        pages += ("\n".join(lines[line] for line in page) for page in piece["pages"])
        for place, page, line in piece["steps"]:
            rest = json.loads(lines[line])
            forms = {key: pages[number] for key, number in rest["forms"].items()}
            fetched.steps.append(Step(place, pages[page], forms, rest))
        for start, end, line in piece["links"]:
            fetched.steps[start].links.append(
                Link._make([*json.loads(lines[line]), fetched.steps[end]])
            )
        fetched.thin.extend(fetched.steps[number] for number in piece.get("thin", ()))
        more = piece.get("more")
    return fetched

"""Held steps as the script takes them. Each line of a page is sent once, however many have it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from assistant.actions.action import Action
from assistant.actions.checking import SKIP, SYMPTOMS
from assistant.actions.following import SHORTCUT
from assistant.actions.holding.bands import Bands, bands_for
from assistant.actions.holding.exploring import HeldStep
from assistant.actions.holding.moves import Move
from assistant.actions.parameters import TIME
from assistant.actions.repairing import REPAIR
from assistant.actions.situation import Situation
from assistant.diagnosis.next_step import NextStep
from assistant.insights.past_jobs.in_session import fixes_in, words_to_go_by
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.views.like_jobs import shows_fixes
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import named
from assistant.web.forms import as_sent, on_a_page
from assistant.web.in_session import InSession, step_text
from assistant.web.pages.card import card_values
from assistant.web.rendering import fragment
from assistant.web.visit import Visit

if TYPE_CHECKING:
    from assistant.insights.past_jobs.fixes import Fix

_WITH_A_FORM = (SKIP, REPAIR, SYMPTOMS, SHORTCUT)


class Packer:
    """Lines, pages and steps are numbered from its first slice on.

    A page is the numbers of its lines. A step is its place, its page, and a line of JSON with the
    rest. A link is the steps that it joins, and a line of JSON that says which answer it is.
    """

    def __init__(self, visit: Visit) -> None:
        self._visit = visit
        self._fixes: dict[str, list[Fix]] = {}
        self._lines: dict[str, int] = {}
        self._pages: dict[tuple[int, ...], int] = {}
        self._forms: dict[str, int] = {}
        self._bands: dict[str, dict[str, Bands]] = {}
        self._slice = _empty()
        # About how many bytes the next slice has.
        self.size = 0

    def slice(self) -> dict[str, list[Any]]:
        """All that was added since the last."""
        taken, self._slice, self.size = self._slice, _empty(), 0
        return taken

    def add(self, step: HeldStep) -> None:
        if at := step.at:
            page = InSession(self._visit, at.session)
            values = card_values(page, at, self._fixes_for(at.session))
            rest = {
                "bands": self._bands_for(at),
                "advised": sum(not move.is_detour for move in step.moves),
                "moves": len(step.moves),
                "isOpen": at.is_open,
            }
            self.add_step(
                step.reached.place, page, values, self._forms_for(page, at, step.moves), rest
            )
        if step.start and (move := step.by):
            given = {name: as_sent(name, value) for name, value in move.given.items()}
            by = [move.action.name, _about(move), given, step.entries, move.is_detour]
            self._add("links", [step.start.number, step.reached.number, self._json(by)])

    def add_step(
        self,
        place: str,
        page: InSession,
        card: Mapping[str, object],
        forms: Mapping[str, int],
        rest: Mapping[str, object],
    ) -> None:
        """The `forms` are pages, by their action and the step that they are about."""
        shown = self._page("card.html", at=page, once="", **card)
        self._add("steps", [place, shown, self._json({"forms": forms, **rest})])

    def form(self, page: InSession, action: Action, at: Situation, step: str = "") -> int:
        """It cannot say where the timer will stand."""
        form, untimed = action.form(at), tr("empty for the timer's time")
        fields = [f._replace(hint=untimed) if f.name == TIME.name else f for f in form.fields]
        if (key := repr([step, form := form._replace(fields=fields)])) not in self._forms:
            self._forms[key] = self._page(
                "offline/form.html",
                form=on_a_page(form, self._visit),
                address=page.link(action.name, step=step),
                back=page.link(),
            )
        return self._forms[key]

    def _forms_for(self, page: InSession, at: Situation, moves: Sequence[Move]) -> dict[str, int]:
        wanted = {f"{m.action.name} {_about(m)}": m for m in moves if m.action in _WITH_A_FORM}
        forms = {
            key: self.form(page, move.action, at.about(move.subject), _about(move))
            for key, move in wanted.items()
        }
        repairs = [move.subject for move in moves if move.action is REPAIR and move.subject]
        if repairs and REPAIR.must_pick(at):
            is_one = len(repairs) == 1
            only = forms[f"{REPAIR.name} {step_text(repairs[0])}"]
            forms[f"{REPAIR.name} "] = only if is_one else self._choice(page, at, repairs)
        return forms

    def _choice(self, page: InSession, at: Situation, repairs: Sequence[NextStep]) -> int:
        assert REPAIR.pick
        pick = REPAIR.pick(at)
        rows = [
            (
                named(at.tree, each.target),
                pick.remark(at.tree, each.target),
                page.link(REPAIR.name, step=step_text(each)),
            )
            for each in repairs
        ]
        return self._page("offline/choose.html", title=pick.title, rows=rows, back=page.link())

    def _fixes_for(self, session: Session) -> list["Fix"]:
        if not shows_fixes(session):
            return []
        if (words := words_to_go_by(session)) not in self._fixes:
            self._fixes[words] = fixes_in(self._visit.site.logbook, session)
        return self._fixes[words]

    def _bands_for(self, at: Situation) -> dict[str, Bands]:
        if at.limits and at.target() not in self._bands:
            self._bands[at.target()] = bands_for(at)
        return self._bands[at.target()] if at.limits else {}

    def _page(self, template: str, **values: object) -> int:
        text = fragment(self._visit, template, **values)
        lines = tuple(self._line(line) for line in text.strip().split("\n"))
        if lines not in self._pages:
            self._pages[lines] = len(self._pages)
            self._add("pages", lines)
        return self._pages[lines]

    def _add(self, part: str, value: object) -> None:
        self._slice[part].append(value)
        self.size += len(compact(value).encode())

    def _json(self, value: object) -> int:
        return self._line(compact(value))

    def _line(self, text: str) -> int:
        if text not in self._lines:
            self._lines[text] = len(self._lines)
            self._add("lines", text)
        return self._lines[text]


def compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def without_files(lines: Sequence[Paragraph]) -> list[Paragraph]:
    """No photo or document is held. A line's text says that there is one."""
    return [replace(line, photo=None, document=None) for line in lines]


def _empty() -> dict[str, list[Any]]:
    return {"lines": [], "pages": [], "steps": [], "links": []}


def _about(move: Move) -> str:
    return step_text(move.subject) if move.subject else ""

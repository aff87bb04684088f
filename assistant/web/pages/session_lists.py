"""A session's lists: the ranking, the cut sets, the diagram, and those to choose from."""

from typing import NamedTuple

from starlette.responses import Response

from assistant.actions.checking import any_check
from assistant.actions.offers import ACTIONS
from assistant.diagnosis.next_step import NextStep, second_look
from assistant.diagnosis.states import node_states
from assistant.reports.drawing import phone_section
from assistant.search.picking import Sieve, findable
from assistant.support.errors import one_of
from assistant.views.advice import ranking
from assistant.views.outline import NODE_LOOKS, Outline, state_words
from assistant.views.phrases import gate_kind, named
from assistant.web.in_session import InSession, subject_query
from assistant.web.paging import Paged
from assistant.web.rendering import redirect
from assistant.web.visit import Visit

_ROWS = 50
_OUTLINE_ROWS = 200
_SHEETS = 6
_DEEPEST_INDENT = 8


def ranking_page(visit: Visit) -> Response:
    at = InSession(visit)
    at.require_work()
    diagnosis = at.session.diagnosis
    steps, paged = diagnosis.steps, Paged.of(visit, len(diagnosis.steps), _ROWS)
    with_verb, shares = (
        ranking.shows_verbs(diagnosis, steps),
        ranking.importance_shares(diagnosis, steps),
    )
    rows = [
        (
            ranking.ranked(diagnosis, steps[place], with_verb=with_verb),
            shares[place] if shares else None,
            at.taking(steps[place]),
        )
        for place in paged.places
    ]
    heading = ranking.ranking_heading(diagnosis)
    return at.page("ranking.html", "ranking", heading=heading, rows=rows, paged=paged)


def cut_sets_page(visit: Visit) -> Response:
    at = InSession(visit)
    diagnosis = at.session.diagnosis
    rows = [ranking.cut_set_words(diagnosis, each) for each in diagnosis.cut_sets]
    return at.page(
        "cut_sets.html",
        "cut-sets",
        heading=ranking.cut_sets_heading(diagnosis),
        rows=rows,
        is_cut_short=diagnosis.cut_set_count > len(rows),
        empty=ranking.no_cut_sets(diagnosis),
    )


class OutlineRow(NamedTuple):
    depth: int
    mark: str
    tone: str
    state: str
    label: str
    kind: str
    address: str


def diagram_page(visit: Visit) -> Response:
    """The drawing, and the same tree as an outline, in which a check can be tapped."""
    at = InSession(visit)
    tree, states = at.session.tree, node_states(at.session.diagnosis)
    way = at.session.diagnosis.way
    section, outline = phone_section(tree, states, way), Outline(tree, with_steps=True)
    sheets = Paged.of(visit, len(section.sheets), _SHEETS)
    rows = Paged.of(visit, len(outline.rows), _OUTLINE_ROWS)

    def node(row: int) -> OutlineRow:
        name = outline.rows[row].name
        kind = gate_kind(tree.gates[name]) if name in tree.gates and not tree.procedures else ""
        can_be_taken = at.is_open and at.session.diagnosis.can_be_taken(name) and name != tree.top
        address = at.taking(second_look(tree, name)) if can_be_taken else ""
        depth = outline.depth(row, _DEEPEST_INDENT)
        mark, tone = NODE_LOOKS[states[name]]
        return OutlineRow(
            depth,
            mark,
            tone,
            state_words(states[name]),
            outline.words(row, named(tree, name)),
            kind,
            address,
        )

    return at.page(
        "diagram.html",
        "diagram",
        title=section.title,
        notes=section.notes,
        sheets=[section.sheets[place] for place in sheets.beside(rows)],
        nodes=list(map(node, rows.beside(sheets))),
        paged=max(sheets, rows, key=lambda each: each.pages),
    )


def pick_page(visit: Visit) -> Response:
    """The list from which to choose what an action is about; or a check to take in hand."""
    at = InSession(visit)
    if at.missed:
        return at.to_the_news()
    at.require_work()
    picks = {name: each.pick for name, each in ACTIONS.items() if each.pick} | {"check": any_check}
    purpose = one_of("action", visit.path["purpose"], list(picks))
    tree, pick = at.session.tree, picks[purpose](at.situation)

    def address(name: str) -> str:
        if purpose == "check" and isinstance(step := pick.subject(name), NextStep):
            return at.taking(step)
        return at.form_link(purpose, **subject_query(pick.subject(name)))

    if pick.is_settled:
        return redirect(address(*pick.remarks))
    names = Sieve(findable(tree, pick.remarks)).matching(visit.asked("q"))
    paged = Paged.of(visit, len(names), _ROWS)
    rows = [
        (named(tree, name), pick.remark(tree, name), address(name))
        for name in (names[place] for place in paged.places)
    ]
    return at.page("choose.html", title=pick.title, rows=rows, paged=paged)

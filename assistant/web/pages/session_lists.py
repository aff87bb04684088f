"""A session's lists: the ranking, the cut sets, the diagram, and those to choose from."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from starlette.responses import Response

from assistant.diagnosis.next_step import NextStep, second_look
from assistant.diagnosis.states import node_states
from assistant.reports.drawing import diagram_section
from assistant.reports.sheets import PHONE_COLUMNS
from assistant.search.picking import Sieve, findable
from assistant.support.errors import one_of
from assistant.support.language import tr
from assistant.views.advice import ranking
from assistant.views.asking import item_kind
from assistant.views.outline import NODE_LOOKS, Outline, state_words
from assistant.views.phrases import gate_kind, named, word
from assistant.web.in_session import InSession, step_text
from assistant.web.paging import Paged
from assistant.web.rendering import redirect
from assistant.web.visit import Visit
from assistant.workflow.offers import known_choices, recheck_choices, repair_choices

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
            at.link(take=step_text(steps[place])),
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


class Node(NamedTuple):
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
    section, outline = diagram_section(tree, states, PHONE_COLUMNS), Outline(tree)
    sheets = Paged.of(visit, len(section.sheets), _SHEETS)
    rows = Paged.of(visit, len(outline.rows), _OUTLINE_ROWS)

    def node(row: int) -> Node:
        name = outline.rows[row].name
        kind = gate_kind(tree.gates[name]) if name in tree.gates else ""
        can_be_taken = at.offers.work and name in tree.checks and name != tree.top
        address = at.link(take=step_text(second_look(tree, name))) if can_be_taken else ""
        depth = outline.depth(row, _DEEPEST_INDENT)
        mark, tone = NODE_LOOKS[states[name]]
        return Node(depth, mark, tone, state_words(states[name]), named(tree, name), kind, address)

    return at.page(
        "diagram.html",
        "diagram",
        notes=section.notes,
        sheets=[section.sheets[place] for place in sheets.places],
        nodes=list(map(node, rows.places)),
        paged=max(sheets, rows, key=lambda each: each.pages),
    )


class Choice(NamedTuple):
    """`remarks` has the items, in order."""

    title: str
    remarks: Mapping[str, str]
    address: Callable[[str], str]


def choice_page(visit: Visit) -> Response:
    at = InSession(visit)
    if at.missed:
        return at.to_the_news()
    at.require_work()
    tree, purpose = at.session.tree, one_of("action", visit.path["purpose"], list(_CHOICES))
    choice = _CHOICES[purpose](at)
    if purpose == "repair" and len(choice.remarks) == 1:
        return redirect(choice.address(*choice.remarks))
    names = Sieve(findable(tree, choice.remarks)).matching(visit.asked("q"))
    paged = Paged.of(visit, len(names), _ROWS)
    rows = [
        (named(tree, name), choice.remarks[name] or item_kind(tree, name), choice.address(name))
        for name in (names[place] for place in paged.places)
    ]
    return at.page("choose.html", title=choice.title, rows=rows, paged=paged)


def _any_check(at: InSession) -> Choice:
    tree = at.session.tree
    return Choice(
        tr("Find a check"),
        dict.fromkeys(tree.checks | tree.contents, ""),
        lambda name: at.link(take=step_text(second_look(tree, name))),
    )


def _known(at: InSession) -> Choice:
    return Choice(
        tr("What do you know already?"),
        dict.fromkeys(known_choices(at.session.tree), ""),
        lambda name: at.form_link("known", step=step_text(NextStep("check", name))),
    )


def _repaired(at: InSession) -> Choice:
    found = at.session.diagnosis.to_repair
    return Choice(
        tr("What was repaired?"),
        {name: word("faulty") if name in found else "" for name in repair_choices(at.session)},
        lambda name: at.form_link("repair", step=step_text(NextStep("repair", name))),
    )


def _doubted(at: InSession) -> Choice:
    steps = recheck_choices(at.session)
    return Choice(
        tr("What is in doubt?"),
        {name: word(step.result) for name, step in steps.items()},
        lambda name: at.form_link("recheck", entry=steps[name].entry.id),
    )


_CHOICES = {"check": _any_check, "known": _known, "repair": _repaired, "recheck": _doubted}

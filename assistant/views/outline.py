"""A tree as an indented outline. A shared gate is spelt out once, where it first appears."""

from collections import Counter
from dataclasses import dataclass

from assistant.model.tree import Tree
from assistant.support.language import marked, tr
from assistant.views.paragraph import Tone
from assistant.views.phrases import answer_word, headed, word

# For each state of a node, its mark and its tone.
NODE_LOOKS: dict[str, tuple[str, Tone]] = {
    "ok": ("✓", "good"),
    "faulty": ("✗", "bad"),
    "skip": ("»", "warning"),
    "repair": ("+", "good"),
    "implied": ("!", "bad"),
    "cleared": ("–", "quiet"),
    "open": ("○", "plain"),
    "taken": ("●", "good"),
    "here": ("▶", "warning"),
    "in-vain": ("≠", "quiet"),
}
_WORDS = {
    "implied": marked("Implied by the faults found"),
    "cleared": marked("Cleared of suspicion"),
    "open": marked("Still in question"),
    "taken": marked("On the way taken"),
    "here": marked("Where the way stands"),
    "in-vain": marked("Did not help"),
}


def state_words(state: str) -> str:
    return tr(_WORDS[state]) if state in _WORDS else word(state)


@dataclass(frozen=True)
class OutlineRow:
    name: str
    parent: int | None
    last: bool
    # In a procedure, the answer that leads to it.
    answer: str = ""


class Outline:
    """`with_steps`, a procedure stands under its symptom in place of its ends."""

    def __init__(self, tree: Tree, *, with_steps: bool = False) -> None:
        self._tree = tree
        uses = Counter(name for gate in tree.used_gates for name in tree.inputs[gate])
        self.shared = {name for name, count in uses.items() if count > 1}
        self.rows: list[OutlineRow] = []
        self.first_row: dict[str, int] = {}
        pending = [OutlineRow(tree.top, None, True)]
        while pending:
            branch, row = pending.pop(), len(self.rows)
            self.rows.append(branch)
            if self.first_row.setdefault(branch.name, row) == row:
                under = [("", name) for name in tree.inputs.get(branch.name, ())]
                if with_steps and branch.name in tree.leads:
                    under = self._in_a_procedure(branch.name)
                numbered = enumerate(reversed(under))
                pending += (OutlineRow(name, row, not n, answer) for n, (answer, name) in numbered)

    def _in_a_procedure(self, name: str) -> list[tuple[str, str]]:
        tree = self._tree
        if name in tree.steps:
            step = tree.steps[name]
            return [(answer if step.answers else "", to) for answer, to in step.exits.items()]
        others = (each for each in tree.inputs[name] if each not in tree.bare_ends)
        return [("", each) for each in (*tree.leads[name], *others)]

    def words(self, row: int, words: str) -> str:
        """Those of a row, after the answer that leads to it."""
        return headed(answer_word(answer) if (answer := self.rows[row].answer) else "", words)

    def depth(self, row: int, deepest: int) -> int:
        """How many gates stand over a row, up to `deepest`."""
        depth, parent = 0, self.rows[row].parent
        while parent is not None and depth < deepest:
            depth, parent = depth + 1, self.rows[parent].parent
        return depth

    def guides(self, row: int, deepest: int) -> str:
        """The lines to the left of a row, for at most its `deepest` nearest ancestors."""
        branch = self.rows[row]
        pieces: list[str] = []
        while branch.parent is not None:
            if len(pieces) == deepest:
                return "…" + "".join(reversed(pieces))
            corner, passing = ("└ ", "  ") if branch.last else ("├ ", "│ ")
            pieces.append(passing if pieces else corner)
            branch = self.rows[branch.parent]
        return "".join(reversed(pieces))


def diagram_title(tree: Tree) -> str:
    return tr("Flow chart") if tree.procedures else tr("Fault tree")

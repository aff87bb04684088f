"""A tree's own words for its causes: labels, aliases and instructions, and the gates over them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from assistant.engine.compiled import compiled
from assistant.insights.past_jobs.shares import Wording
from assistant.logbook.complaints import as_compared
from assistant.model.tree import Tree
from assistant.search.query import Query, Vocabulary
from assistant.search.words import telling_words_of, words_of
from assistant.support.text import translations

# What a cause's instructions count for, beside its name.
_INSTRUCTIONS = 0.4
_LONGEST = 300

# With all its words, where the wording has only those that tell it from others.
_Text = tuple[Wording, set[str]]


def wordings_of(tree: Tree, complaint: str, unlisted: Sequence[int]) -> list[Wording]:
    """Each with how plainly the complaint says it. `unlisted` stands under every gate."""
    found = [*_of_causes(tree), *_of_gates(tree, unlisted)]
    title = {
        word
        for text in translations(tree.label or tree.node(tree.top).label)
        for word in words_of(text)
    }
    query = Query(complaint, Vocabulary(title.union(*(words for _, words in found))))
    if all(term.is_said_in(title) for term in query.terms):
        return []  # It says no more than the tree's title does.
    # "Fan not running" is a cause's own phrase, and then no other way to say "will not start".
    phrase = [term for term in query.terms if term.only_with]

    def has_the_phrase(words: set[str]) -> bool:
        return all(term.is_said_in(words) for term in phrase)

    is_taken = any(has_the_phrase(words) for _, words in found)

    def said(wording: Wording, words: set[str]) -> float:
        if is_taken and not (query.forms.isdisjoint(words) or has_the_phrase(words)):
            words = words.difference(*(term.only_with for term in phrase))
        if query.forms.isdisjoint(words) or not query.matched(words):
            return 0.0
        telling = set(wording.words.split()) & words
        if not any(term.is_surely_in(telling) for term in query.terms):
            return 0.0
        if wording.is_own:
            return float(query.covered(words) ** 0.5)
        return 1.0 if query.has_trouble_of(words) or query.is_about(words) else query.covered(words)

    def misleads(wording: Wording, words: set[str]) -> bool:
        if query.forms.isdisjoint(words):
            return False
        return query.contradicts(words) or (wording.is_own and query.only_shares_a_state(words))

    return [each._replace(said=said(each, own)) for each, own in found if not misleads(each, own)]


def _of_causes(tree: Tree) -> Iterator[_Text]:
    """Without the words of a gate over them: "too hot" says nothing for a temperature sensor."""
    of_gates = defaultdict(set)
    for gate in tree.used_gates:
        if gate != tree.top and (tree.gates[gate].label or tree.chart):
            said = {word for text in tree.names_for(gate) for word in words_of(text)}
            for name in tree.inputs[gate]:
                of_gates[name].update(said)
    for event, number in compiled(tree).index.items():
        node, taken = tree.events[event], of_gates[event]
        for words in map(as_compared, node.aliases):
            yield Wording(event, words, [number], 1.0, True), set(words.split())
        for texts, strength in ((node.label or event, 1.0), (node.instructions, _INSTRUCTIONS)):
            for text in translations(texts):
                if own := [word for word in telling_words_of(text[:_LONGEST]) if word not in taken]:
                    whole = set(words_of(text[:_LONGEST])) - taken
                    yield Wording(event, " ".join(own), [number], strength, True), whole


def _of_gates(tree: Tree, unlisted: Sequence[int]) -> Iterator[_Text]:
    model = compiled(tree)
    for gate in tree.used_gates:
        node = tree.gates[gate]
        if gate != tree.top and (node.label or node.aliases or tree.chart):
            causes = [*model.indices(model.events_under(gate)), *unlisted]
            for words in map(as_compared, (*tree.names_for(gate), *node.codes)):
                yield Wording(gate, words, causes, 1.0, False), set(words.split())

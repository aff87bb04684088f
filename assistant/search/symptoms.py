"""Which of one tree's symptoms someone means, by an id, a code or some words."""

from collections.abc import Iterable, Sequence

from assistant.model.edits import Document
from assistant.model.structure import section
from assistant.model.tree import Tree
from assistant.search.query import Query, Vocabulary
from assistant.search.rewording import Likeness, likeness
from assistant.search.words import code_key, codes_of, words_of
from assistant.support.errors import NextcheckError
from assistant.support.language import tr, tr_n
from assistant.support.text import name_key, one_line, translations

_LISTED = 20


def symptom_meant(tree: Tree, text: str) -> str:
    """The id. Raises NextcheckError, with the candidates, if none fits or several fit equally."""
    if text in tree.checks:
        return text
    found = _named(tree, text) or _described(tree, text)
    if len(found) == 1:
        return found[0]
    typed = one_line(text[:200])
    if found:
        said = tr_n(
            "'{typed}' fits {n} symptom equally. Give more words, or one of these:",
            "'{typed}' fits {n} symptoms equally. Give more words, or one of these:",
            len(found),
            typed=typed,
        )
    else:
        found = list(tree.symptoms or tree.used_gates)
        said = tr("No symptom of {tree} fits '{typed}'. It has these:", tree=tree.name, typed=typed)
    rest = [tr("and {count} more", count=f"{len(found) - _LISTED:,}")] * (len(found) > _LISTED)
    lines = (_described_as(tree, name) for name in found[:_LISTED])
    raise NextcheckError("\n  ".join([said, *lines, *rest]))


def plainly_meant(chart: Document, complaint: str) -> str:
    """The one symptom whose code it has, or that it only puts in other words; else nothing."""
    gates, codes = section(chart, "gates"), codes_of(complaint[:1000])
    under_top = gates.get(chart["top"], {}).get("inputs", ()) if chart.get("chart") else ()
    found = [
        name
        for name in dict.fromkeys(under_top)
        if name in gates
        if any(
            code_key(code) in codes and not code.isdigit() for code in gates[name].get("codes", ())
        )
        or any(
            likeness(complaint, label) >= Likeness.PLAIN
            for text in (gates[name].get("label") or name, *gates[name].get("aliases", ()))
            for label in translations(text)
        )
    ]
    return found[0] if len(found) == 1 else ""


class Chooser:
    """Some of a tree's gates and events, to be narrowed as someone types."""

    def __init__(self, tree: Tree, names: Iterable[str]) -> None:
        self._words = {name: _words(tree, name) for name in names}
        self._codes = {name: set(map(code_key, tree.node(name).codes)) for name in self._words}
        self._vocabulary = Vocabulary(set[str]().union(*self._words.values()))

    def matching(self, text: str) -> list[str]:
        """The best first; all of them, for no text."""
        return self._ranked(Query(text, self._vocabulary)) if text.strip() else list(self._words)

    def _ranked(self, query: Query) -> list[str]:
        ranks = {
            name: (has_code, query.fit(words), query.covered(words))
            for name, words in self._words.items()
            if (has_code := not query.codes.isdisjoint(self._codes[name])) or query.matched(words)
        }
        return sorted(ranks, key=ranks.__getitem__, reverse=True)

    def nearest(self, text: str) -> str | None:
        """The best match, if it has at least half of the words."""
        query = Query(text, self._vocabulary)
        best = next(iter(self._ranked(query)), None)
        return best if best and query.share(self._words[best]) >= 0.5 else None


def _words(tree: Tree, name: str) -> set[str]:
    return {word for text in tree.names_for(name) for word in words_of(text)}


def _named(tree: Tree, text: str) -> list[str]:
    """Those whose id, code or whole label this is. A symptom comes before a cause."""
    spelt = name_key(text)

    def has_code(name: str) -> bool:
        return spelt in map(name_key, tree.node(name).codes)

    def has_name(name: str) -> bool:
        return spelt in map(name_key, (name, *tree.names_for(name)))

    def has_similar_code(name: str) -> bool:
        return code_key(text) in map(code_key, tree.node(name).codes)

    for test in (has_code, has_name, has_similar_code):
        if found := list(filter(test, tree.checks)):
            return _gates_if_any(tree, found)
    return []


def _described(tree: Tree, text: str) -> list[str]:
    """A gate needs half of the words. An event, which would be taken for a cause, needs all."""
    words = {name: _words(tree, name) for name in tree.checks}
    if tree.symptoms:
        del words[tree.top]
    title = set(words_of("\n".join(translations(tree.label or tree.name))))
    query = Query(text, Vocabulary(title.union(*words.values())))
    coded = [n for n in words if query.codes.intersection(map(code_key, tree.node(n).codes))]
    fitting = coded or [
        name
        for name, own in words.items()
        if query.matched(own) and not query.contradicts(own)
        if query.share(own | title) >= (0.5 if name in tree.gates else 1)
    ]
    if tree.symptoms:
        fitting = _gates_if_any(tree, fitting)
    best = max((query.fit(words[name]) for name in fitting), default=0)
    tied = _gates_if_any(tree, [name for name in fitting if query.fit(words[name]) == best])
    return [name for name in tied if query.covered(words[name]) == 1] or tied


def _gates_if_any(tree: Tree, names: Sequence[str]) -> list[str]:
    return [name for name in names if name in tree.gates] or list(names)


def _described_as(tree: Tree, name: str) -> str:
    label = tree.label_of(name)
    known_by = dict.fromkeys(map(one_line, (name, *tree.node(name).codes)))
    others = ", ".join(each for each in known_by if each != label)
    return f"{label} ({others})" if others else label

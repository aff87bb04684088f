"""What a repair form offers before anything is typed."""

import re

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.model.tree import Tree
from assistant.support.text import translations
from assistant.support.vocabulary import RepairKind

_VERBS: dict[RepairKind, str] = {
    "replace": "replace|renew|swap|exchange|change|fit|install|更换|换|安装",
    "clean": "clean|wash|rinse|flush|clear|drain|blow out|unblock|descale|清洁|清洗|冲洗|清理|疏通",
    "adjust": "adjust|set|reset|close|open|release|tighten|align|realign|reposition|calibrate|"
    "correct|top up|refill|fill|lubricate|grease|bleed|"
    "调整|调节|复位|合上|打开|松开|紧固|校准|加注",
    "repair": "repair|mend|rework|resolder|overhaul|straighten|seal|charge|修理|修复|检修|充电",
    "other": "call|contact|consult|联系",
}
_FIRST_VERB = re.compile(
    "|".join(f"(?P<{kind}>(?<![a-z])(?:{verbs})(?![a-z]))" for kind, verbs in _VERBS.items())
)


def stated_kind(tree: Tree, name: str) -> RepairKind | None:
    """By the first verb of the tree's own advice, if that is one that is known."""
    if name in tree.units:
        return "replace"
    for text in translations(tree.events[name].repair):
        if found := _FIRST_VERB.search(text.lower()):
            return next(kind for kind in _VERBS if found[kind])
    return None


def kind_in(work: str) -> RepairKind | None:
    """By what somebody says that they did."""
    from assistant.search.repair_words import clauses_of

    deeds = {deed for clause in clauses_of(work) for deed in clause.deeds}
    kinds = {"adjust" if deed == "fill" else deed for deed in deeds}
    return next((kind for kind in _VERBS if kind in kinds), None)


def likely_kind_for(tree: Tree, name: str) -> RepairKind:
    """Without a verb, only a spare means a replacement."""
    return stated_kind(tree, name) or ("replace" if tree.repairable(name).part else "repair")


def is_swap(tree: Tree, name: str) -> bool:
    """Whether to repair it on suspicion is to fit a new part.

    With nothing to go by, a fault tree's event is taken for a part, and a chart's cause is not.
    """
    says_nothing = not (tree.repairable(name).repair or tree.chart)
    return says_nothing or likely_kind_for(tree, name) == "replace"


def likely_kind_in(diagnosis: Diagnosis, name: str) -> RepairKind:
    """In a session. Only a plan of the whole job swaps a part on suspicion."""
    if diagnosis.may_advise_unchecked(name) and is_swap(diagnosis.tree, name):
        return "replace"
    return likely_kind_for(diagnosis.tree, name)


def unsaid_kind(tree: Tree, name: str, *, has_parts: bool, is_listed: bool = True) -> RepairKind:
    """For a command that names none. On a chart, the remedy says what is done."""
    if not (is_listed or has_parts):
        return "repair"
    follows_remedy = tree.chart and name in tree.contents and not has_parts
    return (stated_kind(tree, name) if follows_remedy else None) or "replace"

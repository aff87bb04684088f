"""What a repair form offers before anything is typed."""

import re

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.model.text import translations
from assistant.model.tree import Tree
from assistant.vocabulary import RepairAction

_VERBS: dict[RepairAction, str] = {
    "replace": "replace|renew|swap|exchange|change|fit|install|更换|换|安装",
    "clean": "clean|wash|rinse|flush|clear|drain|清洁|清洗|冲洗|清理|疏通",
    "adjust": "adjust|set|reset|close|open|release|tighten|align|realign|reposition|calibrate|"
    "调整|调节|复位|合上|打开|松开|紧固|校准",
    "repair": "repair|mend|rework|resolder|overhaul|straighten|seal|charge|修理|修复|检修|充电",
}
_FIRST_VERB = re.compile(
    "|".join(f"(?P<{action}>(?<![a-z])(?:{verbs})(?![a-z]))" for action, verbs in _VERBS.items())
)


def likely_action(tree: Tree, name: str, *, on_suspicion: bool = False) -> RepairAction:
    """By the first verb of the tree's own advice. Without one, only a spare means a replacement."""
    if on_suspicion or name in tree.units:
        return "replace"
    item = tree.repairable(name)
    for text in translations(item.repair):
        if found := _FIRST_VERB.search(text.lower()):
            return next(action for action in _VERBS if found[action])
    return "replace" if item.part else "repair"


def likely_action_in(diagnosis: Diagnosis, name: str) -> RepairAction:
    """In a session. Only a plan of the whole job swaps a part on suspicion."""
    is_swap = diagnosis.plans_job and diagnosis.is_suspicion(name)
    return likely_action(diagnosis.tree, name, on_suspicion=is_swap)

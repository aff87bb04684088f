"""What each heading of an exact chart stands for: whose key it holds, and in which language."""

import re
from typing import NamedTuple

from assistant.formats.table.headings import Column, Meaning, may_head_pictures, meaning_of
from assistant.formats.table.roles import TEXT_ROLES, Role
from assistant.model.numbers import normalised
from assistant.model.tables import Event, Gate, keys_of
from assistant.model.tree import TreeFile
from assistant.support.text import quoted

MARK = "Format: nextcheck chart"
NO_SYMPTOM = "(no symptom)"
SYMPTOM, CAUSE, TOP, TREE = "symptom", "cause", "top", "tree"
# Beside a tree's keys: a thing's id, its place in the file, and whether its words are a label.
ID, ORDER, HAS_LABEL = "id", "order", "has_label"
TEXT_KEYS = {role.key for role in TEXT_ROLES}
LANGUAGE = r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})*"

# In the order of their columns.
_HEADINGS = {
    "label": "Label",
    "instructions": "How to check",
    "repair": "Remedy",
    "check_time": "Check time (min)",
    "probability": "Likelihood",
    "rate": "Failure rate (1/h)",
    "fuzzy": "Fuzzy",
    "vague": "Vague",
    "part": "Part",
    "part_cost": "Part cost",
    "repair_time": "Repair time (min)",
    "reading": "Normal range",
    "warning": "Warning",
    "tools": "Tools",
    "reference": "Reference",
    "picture": "Picture",
    "codes": "Code",
    "checkable": "Checkable",
    "miss": "Miss rate",
    "false_alarm": "False alarm rate",
    "repair_success": "Repair success",
    "not_while": "Not while",
    "unlisted": "Unlisted",
    "estimated": "Estimated",
    "aliases": "Also called",
    "formerly": "Formerly",
    ID: "Id",
    ORDER: "Order",
    HAS_LABEL: "Has label",
}
_OF_GATES = {*keys_of(Gate), ID, ORDER, HAS_LABEL} & _HEADINGS.keys()
_KEYS = {
    CAUSE: {*keys_of(Event), ID, ORDER, HAS_LABEL} & {*_HEADINGS, "grade"},
    SYMPTOM: _OF_GATES,
    TOP: _OF_GATES - {HAS_LABEL},
    TREE: {role.key for role in Role if role.is_of_tree} & set(keys_of(TreeFile)),
}
_KEY_OF = {Role.LIMITS: "reading", Role.CODE: "codes", Role.MTBF: "rate"}
_OWNED = re.compile(rf"(?is)({SYMPTOM}|{CAUSE}|{TOP}) (.+)")
_IN_LANGUAGE = re.compile(rf"(?s)(.+) \(({LANGUAGE})\)")


class Field(NamedTuple):
    owner: str
    key: str
    language: str = ""


# These come first, and are always there.
COMMON = {
    Field(SYMPTOM, "label"): "Symptom",
    Field(SYMPTOM, "codes"): "Fault code",
    Field(CAUSE, "label"): "Possible cause",
    **{
        Field(CAUSE, key): _HEADINGS[key]
        for key in ("instructions", "repair", "check_time", "probability", "part")
    },
}
_SPECIAL = COMMON | {Field(SYMPTOM, "instructions"): "Symptom check", Field(TREE, "label"): "Title"}
_PLACES = [*COMMON, *(Field(owner, key) for owner in (CAUSE, SYMPTOM) for key in _HEADINGS)]
_OWNER_OF = {
    **dict.fromkeys((Role.SYMPTOM, Role.FAULT), SYMPTOM),
    **dict.fromkeys((Role.CAUSE, Role.CAUSES), CAUSE),
}
_WHOSE_ALIASES = {Role.SYMPTOM_ALIASES: SYMPTOM, Role.CAUSE_ALIASES: CAUSE}


def key_named(words: str) -> str:
    """A key by its own name or by its heading, as in a list of estimates. Raises ValueError."""
    role = meaning_of(words).role
    for key in (normalised(words).strip(".").replace(" ", "_"), _KEY_OF.get(role, role.key)):
        if any(key in keys_of(model) for model in (Event, Gate, TreeFile)):
            return key
    raise ValueError(f"{quoted(words)} names no column, so the cell is left out")


def name_of(key: str) -> str:
    return "likelihood" if key == "probability" else key.replace("_", " ")


def place_of(field: Field) -> tuple[bool, int]:
    """The columns that a person has no need to touch come last."""
    return field.key in (ID, ORDER, HAS_LABEL), _PLACES.index(field._replace(language=""))


def heading_of(field: Field) -> str:
    owner, key, language = field
    words = _HEADINGS.get(key) or key.replace("_", " ").capitalize()
    if owner in (SYMPTOM, TOP) or (owner == CAUSE and key in ("codes", "aliases", ID, ORDER)):
        words = f"{owner} {words}".capitalize()
    words = _SPECIAL.get(Field(owner, key), words)
    return f"{words} ({language})" if language else words


def understood(column: Column, *, over_header: bool = False) -> tuple[Field, Column] | None:
    """What a column holds, and the column with the role that its owner would give it."""
    if column.given:
        return _by_role(column, "", over_header)
    found = _IN_LANGUAGE.fullmatch(column.heading[:200])
    meant = found and _by_words(column, found[1], over_header)
    if found and meant and meant[0].key in TEXT_KEYS:
        return meant[0]._replace(language=found[2]), meant[1]
    return _by_words(column, column.heading[:200], over_header)


def _by_words(column: Column, words: str, over_header: bool) -> tuple[Field, Column] | None:
    owned = _OWNED.fullmatch(words)
    for owner, rest in [*([(owned[1].lower(), owned[2])] if owned else ()), ("", words)]:
        if over_header and not owner and meaning_of(f"tree {rest}").role.is_of_tree:
            rest = f"tree {rest}"
        meaning = Meaning(Role.PICTURE, sure=True) if may_head_pictures(rest) else meaning_of(rest)
        own = Column(column.index, column.heading, *meaning)
        key = rest.lower().replace(" ", "_")
        if key in (ORDER, HAS_LABEL):
            return _held(Field(owner or CAUSE, key), own.taken_as(Role.UNUSED), over_header)
        if (own.sure or not owned) and (meant := _by_role(own, owner, over_header)):
            return meant
    return None


def _by_role(column: Column, owner: str, over_header: bool) -> tuple[Field, Column] | None:
    role = column.role
    key = _KEY_OF.get(role, role.key)
    if role in _WHOSE_ALIASES:
        field = Field(_WHOSE_ALIASES[role], "aliases")
    elif owner:
        field = Field(owner, key)
    elif role in _OWNER_OF:
        field = Field(_OWNER_OF[role], "label")
    elif over_header or role.is_of_tree:
        field = Field(TREE, key)
    elif role in (Role.LABEL, Role.ID):
        return None  # It could be anybody's.
    else:
        field = Field(SYMPTOM if key in ("codes", "aliases", "unlisted") else CAUSE, key)
    return _held(field, column, over_header)


def _held(field: Field, column: Column, over_header: bool) -> tuple[Field, Column] | None:
    owners = (TREE, TOP) if over_header else (TREE, SYMPTOM, CAUSE)
    return (field, column) if field.owner in owners and field.key in _KEYS[field.owner] else None

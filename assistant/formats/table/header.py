"""A header's columns, where it takes more than one row: groups above, or units below."""

import re
from collections.abc import Sequence
from dataclasses import replace

from assistant.formats.table.grid import Row, letters, plain
from assistant.formats.table.headings import CLOCKS, Column, column_for, given_column, role_named
from assistant.formats.table.roles import FIGURE_ROLES, TEXT_ROLES, Role
from assistant.formats.table.values import is_kind, is_nothing
from assistant.model.duration import SECONDS_IN
from assistant.model.numbers import normalised
from assistant.support.text import folded, one_line

_UNIT = re.compile(r"(?:per |1?/|每|[x×] ?10|10\^|1e-).{1,20}|%|‰|fit|ppm|fpmh|\d+ ?- ?\d+")
_BRACKETED = re.compile(r"[(\[【](.{1,30})[)\]】]$")
_ENDS_IN_UNIT = re.compile(r"[(\[【](.{1,30})[)\]】]$|(\bper .{1,25}|/ ?\w{1,6}|%)$", re.IGNORECASE)


def headings_in(row: Row) -> list[str]:
    return [plain(cell) for cell in row.cells]


def columns_of(
    headings: Sequence[str], width: int, given: Sequence[tuple[str, str]]
) -> list[Column]:
    """`given` pairs a role with a heading, or with a column's letter."""
    padded = [*headings, *[""] * (width - len(headings))]
    columns = [column_for(index, heading) for index, heading in enumerate(padded)]
    spelt = [normalised(heading[:200]) for heading in padded]
    for index, heading in enumerate(spelt):
        # By itself, "(en)" passes for a German plural.
        is_english = heading.endswith(" (en)") and heading.removesuffix(" (en)") in spelt
        if is_english and columns[index].role in TEXT_ROLES:
            columns[index] = replace(columns[index], qualifier="en")
    for role, wanted in given:
        for index in indices_named(padded, wanted):
            columns[index] = given_column(index, padded[index], *role_named(role))
    return columns


def are_plainly_headings(columns: Sequence[Column]) -> bool:
    """Data may hold a word like "event" too, so most must be known, and at least two."""
    return sum(column.sure for column in columns) >= max(2, 0.7 * len(columns))


def indices_named(headings: Sequence[str], wanted: str) -> list[int]:
    key, spelt = _key(wanted), [_key(heading) for heading in headings]
    whole = [index for index, heading in enumerate(spelt) if heading == key]
    bare = [i for i, heading in enumerate(spelt) if _BRACKETED.sub("", heading).strip() == key]
    lettered = [index for index in range(len(spelt)) if letters(index) == wanted]
    return (whole or bare or (lettered if sum(map(bool, spelt)) > 1 else []))[:1]


def _key(heading: str) -> str:
    return one_line(folded(heading[:400])).rstrip(":")


def unit_in(text: str) -> str:
    """The unit that is all a cell holds, without its brackets; or nothing."""
    words = normalised(text[:60])
    bracketed = _BRACKETED.fullmatch(words)
    words = (bracketed[1] if bracketed else words).removeprefix("in ")
    known = words.rstrip(".") in (*SECONDS_IN, *CLOCKS) or _UNIT.fullmatch(words)
    return words if known or bracketed else ""


def continues_header(headings: Sequence[str], row: Row) -> bool:
    """Whether a row holds the lower halves of headings, or their units, rather than data."""
    pairs = [
        (plain(row[i]), headings[i] if i < len(headings) else "") for i in range(len(row.cells))
    ]
    own = [(text, over) for text, over in pairs if text != over and not is_nothing(text)]
    first = next(index for index, heading in enumerate(headings) if heading)
    key = plain(row[first])
    if not (key == headings[first] or is_nothing(key) or column_for(0, key).role is Role.UNIT):
        return False
    if any(isinstance(cell, float) for cell in row.cells):
        return False
    if any(column_for(0, over).role is Role.TYPE and is_kind(text) for text, over in own):
        return False
    fitting = sum(
        bool(unit_in(text)) or column_for(0, text).sure or column_for(0, f"{text} {over}").sure
        for text, over in own
    )
    return 2 * fitting >= len(own) or key == headings[first]


def joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """One heading for each column. An upper cell also heads the blank ones to its right."""
    width = max(len(upper), len(lower))
    headings, group = [], ""
    for index in range(width):
        over, under = (row[index] if index < len(row) else "" for row in (upper, lower))
        group = over or group
        if is_nothing(under) or under == over or (not index and _key(under) in ("unit", "units")):
            headings.append(over)
        else:
            headings.append(_heading_under(group, under))
    return headings


def _heading_under(group: str, heading: str) -> str:
    alone, over = column_for(0, heading), column_for(0, group)
    if (unit := unit_in(heading)) and (over.role in FIGURE_ROLES or not alone.sure):
        return f"{_BRACKETED.sub('', group).strip()} ({unit})"
    if (
        alone.role in FIGURE_ROLES
        and not alone.qualifier
        and (found := _ENDS_IN_UNIT.search(group))
    ):
        return f"{heading} ({found[1] or found[2]})"
    for both in (f"{group} {heading}", f"{heading} {group}"):
        whole = column_for(0, both)
        differs = (whole.role, whole.loose) != (alone.role, alone.loose)
        adds = differs or (whole.qualifier and not alone.qualifier)
        if whole.sure and (adds or not alone.sure):
            return both
    both = f"{group} {heading}"
    is_other = column_for(0, both).role in (Role.UNUSED, Role.REPAIR_TIME)
    is_of_repairs = is_other and (
        alone.role is Role.RATE or (alone.role is Role.CHECK_TIME and alone.loose)
    )
    return both if is_of_repairs or not alone.is_known else heading


def under_groups(groups: Row, headings: list[str]) -> list[str] | None:
    """The headings, if the row above sorts them into groups; None if it is something else."""
    upper = headings_in(groups)
    if column_for(0, plain(groups.filled[0]).split(":")[0]).role is Role.TREE_MISSION_TIME:
        return None
    if len(groups.filled) < 2 and upper[0]:
        return None  # A title.
    combined = joined(upper, headings)
    before = [column_for(0, heading) for heading in headings]
    after = [column_for(0, heading) for heading in combined]
    kept = [
        new if new.sure or old.role in FIGURE_ROLES or (new.is_known and not old.is_known) else old
        for old, new in zip(before, after, strict=False)
    ]
    changed = any(
        (old.role, old.loose, old.qualifier) != (new.role, new.loose, new.qualifier)
        for old, new in zip(before, kept, strict=True)
    )
    return [column.heading for column in kept] if changed or groups.merged else None

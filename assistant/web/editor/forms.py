"""A change's form on a page, and telling which of its fields a person has changed."""

import json
from collections import defaultdict
from dataclasses import replace
from urllib.parse import unquote
from zlib import crc32

from starlette.datastructures import ImmutableMultiDict

from assistant.actions.forms import TICK_SEPARATOR, Field, Form, Typed
from assistant.support.language import tr
from assistant.support.text import printable
from assistant.views.phrases import dotted
from assistant.web.forms import Button, Folded, PageForm, quoted
from assistant.web.visit import Visit

# These hold ids, whose spaces a browser would alter unless they were quoted.
_OF_IDS = ("list", "ticks")


def on_a_page(form: Form, visit: Visit, *more: Button) -> PageForm:
    """It carries what it showed, so that a page which is out of date overwrites nothing else."""
    everyday: list[Field | Folded] = []
    groups: dict[str, list[Field]] = defaultdict(list)
    for field in form.fields:
        drawn = quoted(field) if field.kind in _OF_IDS else field
        (groups[field.group] if field.group else everyday).append(drawn)
    folded = [Folded(dotted(title, _given(fields)), fields) for title, fields in groups.items()]
    shown = visit.typed("shown") or json.dumps(
        {each.name: _mark(each.value) for each in form.fields}
    )
    return PageForm(
        form.title,
        [Button(form.submit), *more],
        [*everyday, *folded],
        form.lines,
        [("shown", shown)],
    )


def _given(fields: list[Field]) -> str:
    count = sum(bool(each.value) for each in fields if each.kind not in ("choice", "list"))
    return tr("{count} given", count=count) if count else ""


def _mark(text: str) -> int:
    return crc32(
        ascii([printable(each).strip() for each in sorted(text.split(TICK_SEPARATOR))]).encode()
    )


def _shown(visit: Visit) -> dict[str, int]:
    try:
        return dict(json.loads(visit.typed("shown")))
    except (ValueError, TypeError):
        return {}


def overtaken(form: Form, visit: Visit) -> list[Field]:
    """The fields that were changed on this page, and since it was shown also somewhere else."""
    shown, typed = _shown(visit), changed_in(form, visit)
    changed = (each for each in form.fields if each.name in typed and each.name in shown)
    return [
        each
        for each in changed
        if _mark(each.value) not in (shown[each.name], _mark(typed[each.name]))
    ]


def seen_again(visit: Visit, field: Field) -> Visit:
    return with_value(visit, "shown", json.dumps(_shown(visit) | {field.name: _mark(field.value)}))


def with_value(visit: Visit, name: str, value: str) -> Visit:
    others = [pair for pair in visit.form.multi_items() if pair[0] != name]
    return replace(visit, form=ImmutableMultiDict([*others, (name, value)]))


def changed_in(form: Form, visit: Visit) -> Typed:
    shown, typed = _shown(visit) or {each.name: _mark(each.value) for each in form.fields}, {}
    for field in form.fields:
        sent = visit.form.getlist(field.name)
        if sent or (field.kind in ("ticks", "picture") and field.name in shown):
            text = TICK_SEPARATOR.join(map(unquote, sent) if field.kind in _OF_IDS else sent)
            if _mark(text) != shown.get(field.name):
                typed[field.name] = text
    return typed

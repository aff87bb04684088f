"""A tree as a model that other tools accept, SCRAM among them."""

import re
from collections.abc import Iterator
from html import escape

from assistant.formats import losses
from assistant.formats.open_psa.expressions import MISSION_PARAMETER
from assistant.formats.open_psa.reader import ID_ATTRIBUTE
from assistant.formats.raw_tree import Written
from assistant.model.tables import Gate
from assistant.model.tree import Tree
from assistant.support.text import localised, one_line

_LETTERS = "A-Za-z_\u4e00-\u9fa5"


def _identifier(name: str) -> str:
    if re.fullmatch(rf"[{_LETTERS}][{_LETTERS}0-9]*(-[{_LETTERS}0-9]+)*", name):
        return name
    mended = re.sub(rf"[^{_LETTERS}0-9]+", "_", name)
    return mended if re.match(rf"[{_LETTERS}]", mended) else f"_{mended}"


def write(tree: Tree) -> Written:
    names = losses.valid_names(tree, _identifier)
    order = losses.top_first(tree)
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', "<opsa-mef>"]
    lines.append(f'  <define-fault-tree name="{_identifier(tree.name)}">')
    lines += (f"    {line}" for line in _label(localised(tree.label)))
    for name in filter(tree.gates.__contains__, order):
        lines += _definition(tree, name, names)
    lines += ["  </define-fault-tree>", "  <model-data>"]
    events = {name: event for name, event in tree.events.items() if name in names}
    for name in events:
        lines += _definition(tree, name, names)
    if any(event.rate is not None for event in events.values()):
        lines.append(
            f'    <define-parameter name="{MISSION_PARAMETER}" unit="hours"><float '
            f'value="{tree.mission_time!r}"/></define-parameter>'
        )
    lines += ["  </model-data>", "</opsa-mef>", ""]
    return Written(
        "\n".join(lines).encode(), [*losses.dropped(tree, ["label"]), *losses.renamings(names)]
    )


def _kind(tree: Tree, name: str) -> str:
    if name in tree.gates:
        return "gate"
    return "basic-event" if tree.events[name].house is None else "house-event"


def _label(text: str) -> list[str]:
    return [f"<label>{escape(one_line(text), quote=False)}</label>"] * bool(one_line(text))


def _definition(tree: Tree, name: str, names: dict[str, str]) -> list[str]:
    kind = _kind(tree, name)
    body = _formula(tree, tree.gates[name], names) if kind == "gate" else _value(tree, name)
    inside = _label(localised(tree.node(name).label))
    if names[name] != name and name == one_line(name):
        inside.append(
            f'<attributes><attribute name="{ID_ATTRIBUTE}" value="{escape(name)}"/></attributes>'
        )
    return [
        f'    <define-{kind} name="{names[name]}">',
        *(f"      {line}" for line in (*inside, *body)),
        f"    </define-{kind}>",
    ]


def _formula(tree: Tree, gate: Gate, names: dict[str, str]) -> Iterator[str]:
    """SCRAM wants two distinct arguments or more, just two for xor, and 1 < min < n."""
    inputs = [f'<{_kind(tree, name)} name="{names[name]}"/>' for name in dict.fromkeys(gate.inputs)]
    tag: str = gate.type
    if tag == "atleast" and gate.min in (1, len(inputs)):
        tag = "or" if gate.min == 1 else "and"
    if len(inputs) == 1 and tag != "not":
        yield inputs[0]
        return
    while tag == "xor" and len(inputs) > 2:
        inputs = [*inputs[2:], f"<xor>{inputs[0]}{inputs[1]}</xor>"]
    yield f'<atleast min="{gate.min}">' if tag == "atleast" else f"<{tag}>"
    yield from (f"  {line}" for line in inputs)
    yield f"</{tag}>"


def _value(tree: Tree, name: str) -> list[str]:
    event = tree.events[name]
    if event.house is not None:
        return [f'<constant value="{str(event.house).lower()}"/>']
    if event.rate is not None:
        return [
            f'<exponential><float value="{event.rate!r}"/><parameter '
            f'name="{MISSION_PARAMETER}"/></exponential>'
        ]
    return [f'<float value="{tree.probability(name)!r}"/>'] * bool(event.likelihood_key)

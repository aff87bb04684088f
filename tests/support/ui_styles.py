"""Sparing Textual the work on style sheets that it has done before, in this app or an earlier one.

Each stand-in gives what Textual's own method would.
"""

from contextlib import contextmanager
from unittest.mock import patch

from textual.css.stylesheet import Stylesheet
from textual.dom import DOMNode

_parse_rules, _replace_rules = Stylesheet._parse_rules, Stylesheet.replace_rules
_apply = Stylesheet.apply
# What `apply` leaves on a node, besides its styles.
_MARKS = "_has_hover_style", "_has_focus_within", "_has_order_style", "_has_odd_or_even"
# The pseudo-classes that the rules use: those of a widget, and those that are the same for a whole
# app. To ask each widget for all that Textual has would cost as much as matching does.
_OF_A_WIDGET = "hover", "focus", "can-focus", "disabled"
_ALLOWED_FOR = {*_OF_A_WIDGET, "blur", "enabled", "dark", "light", "inline", "ansi", "nocolor"}
_parsed, _numbers, _matched = {}, {}, {}


def _parse_once(sheet, *args, **kwargs):
    key = args, *kwargs.items(), *sheet._variables.items()
    if key not in _parsed:
        _parsed[key] = _parse_rules(sheet, *args, **kwargs)
        assert all(rule.pseudo_classes <= _ALLOWED_FOR for rule in _parsed[key]), "see _OF_A_WIDGET"
    return _parsed[key]


def _number(value):
    """The same for equal values, and quicker to look up."""
    return _numbers.setdefault(value, len(_numbers))


def _place(sheet, node, known):
    """A number for all that decides a node's style: the rules, and what a selector can see of the
    node and of those above it. `known` has the places that were found in this pass.
    """
    if node not in known:
        if isinstance(node._parent, DOMNode):
            above = _place(sheet, node._parent, known)
            states = tuple(map(node.has_pseudo_class, _OF_A_WIDGET))
        else:
            above = tuple(map(id, sheet.rules))  # `_parsed` keeps them alive.
            states = frozenset(node.get_pseudo_classes())
        known[node] = _number((above, type(node), node.id, node.classes, states))
    return known[node]


def _match_once(sheet, node, *, animate=False, cache=None):
    if type(node) is DOMNode:  # A part of a widget, which is styled straight after the widget.
        cache = {node._parent: node._parent._last_place}
    place = node._last_place = _place(sheet, node, {} if cache is None else cache)
    if place in _matched:
        rules, marks = _matched[place]
        vars(node).update(marks)
        if rules:
            _replace_if_changed(sheet, node, rules)
        sheet._process_component_classes(node)
    else:
        node._matching_rules = None
        _apply(sheet, node)
        _matched[place] = node._matching_rules, {name: getattr(node, name) for name in _MARKS}


def _replace_if_changed(_, node, rules, animate=False):
    """A change of a screen's class styles all of its widgets again, and most come out the same."""
    node._matching_rules = rules
    if vars(node).get("_last_rules") == rules:
        node.notify_style_update()
    else:
        _replace_rules(node, rules)
        node._last_rules = rules


@contextmanager
def remembered():
    with patch.multiple(
        Stylesheet, _parse_rules=_parse_once, apply=_match_once, replace_rules=_replace_if_changed
    ):
        yield

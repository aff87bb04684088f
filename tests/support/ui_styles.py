"""Sparing Textual the work on style sheets that it has done before, in this app or an earlier one.

Each stand-in gives what Textual's own method would.
"""

from contextlib import contextmanager
from unittest.mock import patch

from textual.css.stylesheet import Stylesheet

_parse_rules, _replace_rules = Stylesheet._parse_rules, Stylesheet.replace_rules
_parsed = {}


def _parse_once(sheet, *args, **kwargs):
    key = args, *kwargs.items(), *sheet._variables.items()
    if key not in _parsed:
        _parsed[key] = _parse_rules(sheet, *args, **kwargs)
    return _parsed[key]


def _replace_if_changed(_, node, rules, animate=False):
    """A change of a screen's class styles all of its widgets again, and most come out the same."""
    if vars(node).get("_last_rules") == rules:
        node.notify_style_update()
    else:
        _replace_rules(node, rules)
        node._last_rules = rules


@contextmanager
def remembered():
    with patch.multiple(Stylesheet, _parse_rules=_parse_once, replace_rules=_replace_if_changed):
        yield

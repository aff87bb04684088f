"""The session screen's keys, and the words that explain them."""

from dataclasses import replace

from textual.binding import Binding, BindingType

from assistant.actions.action import Action, Key
from assistant.actions.checking import MEASURE
from assistant.actions.offers import ACTIONS
from assistant.support.language import marked
from assistant.tui.base_screen import BACK, HELP, QUIT, bound
from assistant.views.paragraph import Paragraph

# Each opens the form for a reading, and all but the first begin the value.
READING_KEYS = "=-0123456789"


def pressing(action: Action, key: str) -> str:
    """The screen's own action for one of its keys, in Textual's terms."""
    return f"act({action.name!r}, {key!r})"


def shown_key(action: Action, key: str) -> str:
    return "0-9" if action is MEASURE else key


def _bindings(action: Action, key: Key) -> list[Binding]:
    binding = bound(key.key, pressing(action, key.key), key.explanation, key.footer)
    if action is not MEASURE:
        return [binding]
    digits = (Binding(each, pressing(action, each), show=False) for each in READING_KEYS[1:])
    return [replace(binding, key="equals_sign", key_display=shown_key(action, key.key)), *digits]


# The keys that answer the card are on its buttons. The footer takes the rest in this order.
KEYS: list[BindingType] = [
    *(
        each
        for action in ACTIONS.values()
        for key in action.keys
        for each in _bindings(action, key)
    ),
    bound("H", "like_jobs", marked("List the past jobs that speak for the step in hand")),
    bound("B", "fixes", marked("List what fixed like jobs before"), marked("Fixed before")),
    bound("t", "tree", marked("Show the fault tree, and pick a check from it"), marked("Tree")),
    bound("A", "asset", marked("Show this asset's sessions, faults and parts"), marked("Asset")),
    bound("slash", "find", marked("Find any check by its label or id"), marked("Find")),
    bound("i", "file_notes", marked("Show how the tree's file was read")),
    bound("w", "report", marked("Write the report of a closed session")),
    BACK,
    HELP,
    QUIT,
]

GLOSSARY = [
    Paragraph(
        marked("Check in hand"),
        marked(
            "The one in the top panel. Moving through the ranking or the tree picks another; "
            "Esc returns to the advised one."
        ),
    ),
    Paragraph(
        marked("OK and Faulty"),
        marked("A label names a fault. OK rules that fault out, and Faulty says that it is found."),
    ),
    Paragraph(
        marked("Importance ranking"),
        marked(
            "The checks, with the best chance of finding the cause for each hour of work first. "
            "Looking ahead also counts tests of a whole branch, and panels that are open already."
        ),
    ),
    Paragraph(
        marked("Cut sets"),
        marked(
            "Faults that together explain the failure. Once one is found, the second-level "
            "cut sets are what else it would take."
        ),
    ),
    Paragraph(
        marked("Likely"),
        marked(
            "The chance of finding that fault, given all that is known. Several faults can "
            "be present at once, so the chances add up to more than 100%."
        ),
    ),
    Paragraph(
        marked("Swap on suspicion"),
        marked(
            "Replacing a part that no check has found faulty, because that is quicker than "
            "checking it. It is never logged as a confirmed cause."
        ),
    ),
    Paragraph(
        marked("Not listed"),
        marked(
            "The chance that the cause is none of those in the chart or the tree. It grows as "
            "they are ruled out."
        ),
    ),
    Paragraph(
        marked("Doubt"),
        marked(
            "An earlier result or a new part that may be wrong. The first has the best chance for "
            "its time."
        ),
    ),
    Paragraph(
        marked("Marks"),
        marked(
            "✓ ruled out, ✗ found, » skipped, + repaired, ! implied by the faults found, – cleared "
            "of suspicion, ○ open, ⇉ shared, ↑ shown above, ≈ estimated."
        ),
    ),
]

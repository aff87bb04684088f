"""The session screen's keys, and the words that explain them."""

from textual.binding import Binding, BindingType

from assistant.tui.base_screen import COMMON_KEYS
from assistant.views.paragraph import Paragraph

# A `suggested` action is the same key again, shown in the footer while it is the natural one.
KEYS: list[BindingType] = [
    Binding(
        "equals_sign",
        "measure('')",
        "Reading",
        key_display="0-9",
        show=False,
        tooltip="Type the value that was measured",
    ),
    *(Binding(key, f"measure({key!r})", show=False) for key in "0123456789"),
    Binding("minus", "measure('-')", show=False),
    Binding("b", "look_again", "Back to the doubt", tooltip="Go back to the first doubt"),
    Binding("o", "record('ok')", "OK", tooltip="The check in hand is OK"),
    Binding("f", "record('faulty')", "Faulty", tooltip="The check in hand found the fault"),
    Binding("s", "skip", "Skip", tooltip="Skip the step in hand for now, with a reason"),
    Binding(
        "v", "suggested_verify", "Verify", tooltip="Say whether the equipment works after a repair"
    ),
    Binding("v", "verify", show=False),
    Binding("r", "suggested_repair", "Repair", tooltip="Log a repair"),
    Binding("r", "repair", show=False),
    Binding(
        "d",
        "suggested_recheck",
        "Double-check",
        tooltip="Double-check a result that is in doubt",
    ),
    Binding("d", "recheck", show=False),
    Binding(
        "c", "suggested_close", "Close", tooltip="Close, defer, escalate or abandon the session"
    ),
    Binding("c", "close", show=False),
    Binding("w", "report", "Report", tooltip="Write the report of a closed session"),
    Binding("R", "reopen", "Reopen", tooltip="Reopen a closed session"),
    Binding("u", "undo", "Undo", tooltip="Undo the last entry"),
    Binding("n", "note", "Note", tooltip="Add a note"),
    Binding("p", "pause", "Pause", tooltip="Pause or resume the timer"),
    Binding("t", "tree", "Tree", tooltip="Show the fault tree, and pick a check from it"),
    Binding("slash", "find", "Find", show=False, tooltip="Find any check by its label or id"),
    Binding(
        "a",
        "already_known",
        "Known",
        show=False,
        tooltip="Mark a symptom, or anything else already known",
    ),
    Binding("y", "symptoms", "Symptoms", show=False, tooltip="Add more of a chart's symptoms"),
    Binding("i", "reading", show=False, tooltip="Show how the tree's file was read"),
    Binding(
        "e",
        "edit",
        "Edit",
        show=False,
        tooltip="Edit the step chosen under Done: result, time or note",
    ),
    Binding("T", "set_timer", "Set timer", show=False, tooltip="Set the timer by hand"),
    Binding(
        "l",
        "switch_strategy",
        "Look ahead",
        show=False,
        tooltip="Switch looking ahead on or off",
    ),
    Binding(
        "L", "plan_job", show=False, tooltip="Switch planning the whole job (fastest-fix) on or off"
    ),
    Binding("m", "reviewed", "Reviewed", tooltip="Mark a flagged session as reviewed"),
    *COMMON_KEYS,
]
# The actions that need an open session, and nothing more.
WORK_ACTIONS = frozenset(
    [
        "repair",
        "recheck",
        "close",
        "already_known",
        "set_timer",
        "find",
        "switch_strategy",
        "plan_job",
        "pause",
    ]
)

GLOSSARY = [
    Paragraph(
        "Check in hand",
        "The one in the top panel. Moving through the ranking or the tree picks another; "
        "Esc returns to the recommended one.",
    ),
    Paragraph("OK and Faulty", "A label names a fault. Faulty means that the fault is there."),
    Paragraph(
        "Cut set",
        "Faults that together explain the failure. Once one is found, the second-level "
        "cut sets are what would complete it.",
    ),
    Paragraph(
        "Likely",
        "The chance of finding that fault, given all that is known. Several faults can "
        "be present at once, so the chances add up to more than 100%.",
    ),
    Paragraph(
        "Importance",
        "The probability of the cut sets that a check bears on, for each hour that it takes.",
    ),
    Paragraph(
        "Swap on suspicion",
        "Replacing a part that no check has found faulty, because that is quicker than testing it. "
        "It is never logged as a confirmed cause.",
    ),
    Paragraph(
        "Doubt",
        "An earlier result or a new part that may be wrong. The first has the best chance for "
        "its time.",
    ),
    Paragraph(
        "Marks",
        "✓ OK, ✗ faulty, » skipped, + repaired, ! implied by the faults found, – cleared "
        "of suspicion, ○ open, ⇉ shared, ↑ shown above, ≈ estimated.",
    ),
]

"""The session screen's keys, and the words that explain them."""

from textual.binding import Binding, BindingType

from assistant.support.language import marked
from assistant.tui.base_screen import BACK, HELP, QUIT, bound
from assistant.views.paragraph import Paragraph

# The keys that answer the card are on its buttons. The footer takes the rest in this order.
KEYS: list[BindingType] = [
    bound("o", "record('ok')", marked("Record OK, which rules the fault out")),
    bound("f", "record('faulty')", marked("Record Faulty, which says that it is found")),
    bound("s", "skip", marked("Skip the step in hand for now, with a reason")),
    Binding(
        "equals_sign",
        "measure('')",
        key_display="0-9",
        show=False,
        tooltip=marked("Type the value that was measured"),
    ),
    *(Binding(key, f"measure({key!r})", show=False) for key in "0123456789"),
    Binding("minus", "measure('-')", show=False),
    bound("r", "repair", marked("Log a repair")),
    bound("v", "verify", marked("Say whether the equipment works after a repair")),
    bound("m", "reviewed", marked("Mark a flagged session as reviewed"), marked("Reviewed")),
    bound("n", "note", marked("Add a note"), marked("Note")),
    bound("h", "handover", marked("Read every note, and what is open"), marked("Handover")),
    bound("K", "acknowledge", marked("Say that what an earlier job left is dealt with")),
    bound("u", "undo", marked("Undo the last entry"), marked("Undo")),
    bound("U", "redo", marked("Redo what was undone"), marked("Redo")),
    bound("c", "close", marked("Close the session without a verified repair"), marked("Close")),
    bound("D", "close('deferred')", marked("Defer the job, to be resumed later"), marked("Defer")),
    bound("E", "close('escalated')", marked("Escalate to someone else"), marked("Escalate")),
    bound("C", "close('other-cause')", marked("Close with a cause that is not in the tree")),
    bound("p", "pause", marked("Pause or resume the timer"), marked("Pause")),
    bound("t", "tree", marked("Show the fault tree, and pick a check from it"), marked("Tree")),
    bound("A", "asset", marked("Show this asset's sessions, faults and parts"), marked("Asset")),
    bound("slash", "find", marked("Find any check by its label or id"), marked("Find")),
    bound("b", "look_again", marked("Go back to the first doubt")),
    bound("d", "recheck", marked("Double-check a result that is in doubt")),
    bound("a", "already_known", marked("Mark a symptom, or anything else already known")),
    bound("y", "symptoms", marked("Add more of a chart's symptoms")),
    bound(
        "e", "edit", marked("Edit the step chosen under Done: result, reading, part, time or note")
    ),
    bound("T", "set_timer", marked("Set the timer by hand")),
    bound("l", "switch_strategy", marked("Switch looking ahead on or off")),
    bound("L", "plan_job", marked("Switch planning the whole job on or off")),
    bound("i", "reading", marked("Show how the tree's file was read")),
    bound("w", "report", marked("Write the report of a closed session")),
    bound("R", "reopen", marked("Resume a deferred session, or reopen a closed one")),
    BACK,
    HELP,
    QUIT,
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
        marked("Check in hand"),
        marked(
            "The one in the top panel. Moving through the ranking or the tree picks another; "
            "Esc returns to the recommended one."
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
            "testing it. It is never logged as a confirmed cause."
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

"""What the script may have to say.

Each page carries them all, since the connection may be lost before anything else is fetched.
"""

from assistant.support.language import tr
from assistant.views.phrases import headed


def script_words() -> dict[str, str]:
    """The script fills in what is left between braces."""
    return {
        "away": tr("No connection."),
        "signedOut": tr("This phone has been signed out. Scan the QR code to sign in again."),
        "oneWaits": tr("Not saved yet: 1 entry waits to be sent."),
        "manyWait": tr("Not saved yet: {count} entries wait to be sent.", count="{count}"),
        "refused": tr("One was refused, and needs your decision."),
        "sending": tr("Sending…"),
        "keepOpen": tr("Keep this page open."),
        "heldAll": tr("The likely steps are held to the end."),
        "heldSome": tr("Steps held after this one: at least {count}.", count="{count}"),
        "heldNone": tr("The held steps may end after this one."),
        "notHeld": tr("That page needs a connection."),
        "notSent": tr("No answer came, so this may not be saved. Send it again with a connection."),
        "notKept": tr("This phone could not keep that, so nothing was recorded. Free some space."),
        "tooLarge": tr("The server's proxy refused this. Its file may be too large."),
        "keptOff": tr("The page had just changed, so that tap did nothing. Look, and tap again."),
        "stale": tr("Not recorded. Look at what is new, then decide again."),
        "allSent": tr("All that waited on this phone is saved now."),
        "started": tr("Started"),
        "waits": tr("Waits"),
        "saved": tr("Saved"),
        "photo": tr("[photo]"),
        "paused": tr("The timer is paused."),
        "withdrew": tr("Withdrew"),
        "sureUndo": tr("Undo this?"),
        "sureDiscard": tr("Discard this for good?"),
        "sureSignOut": tr(
            "Entries that are not saved yet: {count}. Signing out loses them.", count="{count}"
        ),
        "unrecorded": tr("Not recorded"),
        "chooseAnswer": tr("This phone cannot judge that reading. Check it, and tap your answer."),
        "otherAnswer": tr(
            "Not recorded: that reading means “{answer}”. Check it, or tap that.", answer="{answer}"
        ),
        "typedBack": tr("What you had typed here is back."),
        "clear": tr("Clear it"),
        "age": tr("As it was {ago}. Others may have worked on it since.", ago="{ago}"),
        "jobs": tr("Jobs"),
        "handover": tr("Handover"),
        "takenAlong": tr("Taken along"),
        "taking": tr("Fetching its steps…"),
        "partlyTaken": tr("The connection was lost before all of its steps had come."),
        "leave": tr("Taken along. Tap to leave it"),
        "joined": headed("{heading}", "{text}"),
    }

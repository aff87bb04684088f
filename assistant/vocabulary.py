"""The fixed words of the commands and the logbook. `--help` needs them, so this imports nothing."""

RESULTS = ("ok", "faulty", "skip")
VERDICTS = ("fixed", "still-failing")
ACTIONS = ("replace", "repair", "adjust", "clean", "other")
ENDINGS = ("deferred", "no-fault-found", "other-cause", "escalated", "abandoned")
OUTCOMES = ("fixed", *ENDINGS)
STRATEGIES = ("importance", "lookahead", "cut-set-probability", "event-probability")
MEASURES = (
    "probability",
    "structural",
    "birnbaum",
    "criticality",
    "fussell_vesely",
    "posterior",
    "raw",
    "rrw",
    "troubleshooting",
)

# What a person may say that a table's column holds.
COLUMN_ROLES = {
    "symptom": "what is seen to be wrong",
    "cause": "what may be behind it",
    "check": "how to check",
    "remedy": "how to put it right",
    "codes": "fault codes",
    "item": "an FMEA's system or component",
    "mode": "an FMEA's failure mode",
    "effect": "an FMEA's effect",
    "controls": "an FMEA's current controls",
    "occurrence": "a rating from 1 to 10",
    "probability": "the chance of the fault",
    "rate": "failures per hour",
    "check_time": "how long the check takes",
    "warning": "a safety warning",
    "tools": "the tools needed",
    "part": "the spare part",
    "reference": "where to read more",
    "id": "a gate's or an event's id",
    "label": "its name in words",
    "type": "its logic: or, and",
    "inputs": "the ids under it",
    "parent": "the id over it",
    "level": "its depth in an outline",
    "ignore": "nothing to be read",
}

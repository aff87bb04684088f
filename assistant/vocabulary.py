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

"""The fixed words of the commands and the logbook. `--help` needs them, so this imports nothing."""

RESULTS = ("ok", "faulty", "skip")
VERDICTS = ("fixed", "still-failing")
ACTIONS = ("replace", "repair", "adjust", "clean", "other")
ENDINGS = ("deferred", "no-fault-found", "other-cause", "escalated", "abandoned")
OUTCOMES = ("fixed", *ENDINGS)

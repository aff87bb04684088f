"""The fixed words of the commands and the logbook. `--help` needs them, so this stays light."""

from typing import Literal, get_args

Result = Literal["ok", "faulty", "skip"]
Verdict = Literal["fixed", "still-failing"]
RepairAction = Literal["replace", "repair", "adjust", "clean", "other"]
Ending = Literal["deferred", "no-fault-found", "other-cause", "escalated", "abandoned"]
Outcome = Literal["fixed"] | Ending

RESULTS: tuple[Result, ...] = get_args(Result)
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
ACTIONS: tuple[RepairAction, ...] = get_args(RepairAction)
ENDINGS: tuple[Ending, ...] = get_args(Ending)
OUTCOMES: tuple[Outcome, ...] = ("fixed", *ENDINGS)
FASTEST_FIX = "fastest-fix"
# These believe every result, and advise checks until a cause is confirmed.
CHECKING_STRATEGIES = ("importance", "lookahead", "cut-set-probability", "event-probability")
STRATEGIES = (*CHECKING_STRATEGIES, FASTEST_FIX)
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
    "repair_time": "how long the repair takes",
    "detects": "a test: which faults it shows",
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

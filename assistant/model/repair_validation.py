"""Checks of what a tree says about repairs. Like those of its structure, they read the raw data."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from assistant.model.structure import Finding, KeyPath, names_in, section
from assistant.model.tree import Document


def repair_findings(data: Mapping[str, Any]) -> Iterator[Finding]:
    events, units = section(data, "events"), section(data, "units")
    for kind, key in (("units", "contains"), ("tests", "detects")):
        for name, table in section(data, kind).items():
            for event in names_in(table, key):
                if "house" in events.get(event, {}):
                    yield (kind, name, key), f"'{event}' is a house event, not a fault"
    for name, unit in units.items():
        if unit.get("contains") in ([], ()):
            yield ("units", name, "contains"), "a unit must contain at least one event"
    if "labour_rate" not in data:
        yield from _costs_without_a_rate(data)
    yield from _beyond_repair(data)


def _costs_without_a_rate(data: Mapping[str, Any]) -> Iterator[Finding]:
    """Once is enough, since one line mends them all."""
    for kind in ("events", "units"):
        for name, table in section(data, kind).items():
            if table.get("part_cost"):
                advice = "a part's cost needs the tree's labour_rate, the cost of an hour's work"
                yield (kind, name, "part_cost"), advice
                return


def _beyond_repair(data: Mapping[str, Any]) -> Iterator[Finding]:
    """Find the events for which every repair has no chance of working."""
    repairs: dict[str, list[tuple[KeyPath, Mapping[str, Any]]]] = defaultdict(list)
    for name, unit in section(data, "units").items():
        for event in names_in(unit, "contains"):
            repairs[event].append((("units", name), unit))
    default = data.get("default_repair_success")
    for name, own in section(data, "events").items():
        if "repair_time" in own or not repairs[name]:
            repairs[name].insert(0, (("events", name), own))
        hopeless = all(table.get("repair_success", default) == 0 for _, table in repairs[name])
        if hopeless and "house" not in own:
            path, table = repairs[name][0]
            is_stated = "repair_success" in table
            key = (*path, "repair_success") if is_stated else ("default_repair_success",)
            yield key, f"nothing can repair '{name}': its chance of success must be above 0"


def doubtful_findings(document: Document) -> Iterator[Finding]:
    """What is allowed, but is probably not what was meant."""
    for kind, checks in (("gates", document.gates), ("events", document.events)):
        for name, check in checks.items():
            miss = (document.default_miss or 0) if check.miss is None else check.miss
            if check.false_alarm and check.false_alarm + miss >= 1:
                said = "the check says Faulty at least as often without the fault as with it"
                yield (kind, name, "false_alarm"), said
            if document.top in check.not_while:
                said = f"'{document.top}' is the failure itself, so the check waits for a repair"
                yield (kind, name, "not_while"), said
    for name, event in document.events.items():
        if not event.checkable and (event.check_time or event.limits):
            said = f"'{name}' cannot be checked, so its check_time or reading is not used"
            yield ("events", name, "checkable"), said

"""S1000D's fault reporting modules, from issue 4.0 on: faults, and the units behind them."""

from collections import defaultdict
from collections.abc import Iterator

from assistant.formats.source import Source
from assistant.formats.table import wording
from assistant.formats.table.containers.markup import Element, root_of, text_of
from assistant.formats.table.grid import Extent, Passage, Sheet
from assistant.formats.table.made_charts import MadeCause, MadeSymptom, chart_of
from assistant.support.errors import NoTreeError, Problem
from assistant.support.text import counted

_FAULTS = ("isolatedFault", "detectedFault", "observedFault", "correlatedFault")
_ITEMS = ("lruItem", "sruItem", "locateAndRepairLruItem", "locateAndRepairSruItem")
_LINES = ("simplePara", "para", "warningAndCautionPara", "notePara", "listItem", "descr")
_WORDED = (*_LINES, "name", "testName", "faultContext", "faultCond", "diagnosticReason")
_CODE = (
    "{modelIdentCode}-{systemDiffCode}-{systemCode}-{subSystemCode}{subSubSystemCode}-{assyCode}-"
    "{disassyCode}{disassyCodeVariant}-{infoCode}{infoCodeVariant}-{itemLocationCode}"
)


def sheets(source: Source, extent: Extent) -> list[Sheet]:
    root = root_of(source)
    for deleted in root.xpath("//*[@changeType='delete']"):
        deleted.clear(keep_tail=True)
    if not (faults := [fault for fault in root.iter(*_FAULTS) if len(fault)]):
        is_procedure = root.find(".//faultIsolation") is not None
        cause = "this S1000D module reports no faults, in the form of issue 4.0 or later"
        raise NoTreeError(
            str(source.path), [Problem("", wording.YES_NO_STEPS if is_procedure else cause)]
        )
    if elsewhere := root.xpath("//warningRef | //cautionRef"):
        said = f"{counted(len(elsewhere), 'warning')} that another module holds cannot be shown"
        source.warn(_place(elsewhere[0]), said)
    warnings = [
        f"{str(each.tag).upper()}: {text_of(each, _LINES)}"
        for each in root.iter("warning", "caution")
    ]
    sheet = chart_of("the faults", [_symptom(fault, warnings) for fault in faults])
    sheet.main_title = text_of(root.find("identAndStatusSection/dmAddress//techName"))
    sheet.before = [
        Passage(text, place=_place(fault), is_expected=True)
        for fault in faults
        for each in fault.iter(*_WORDED)
        if (text := text_of(each))
    ]
    return [sheet]


def _place(element: Element) -> str:
    return f"line {element.sourceline}"


def _texts(element: Element, path: str) -> list[str]:
    return list(filter(None, (text_of(each, _LINES) for each in element.xpath(path))))


def _symptom(fault: Element, warnings: list[str]) -> MadeSymptom:
    codes = [str(code) for code in fault.xpath("@faultCode | .//fault/@faultCode")]
    words = _texts(fault, "faultDescr/descr") or _texts(fault, ".//faultDescr/descr") or codes
    symptom = MadeSymptom("; ".join(words), _place(fault), codes, warnings=warnings)
    symptom.about = _texts(fault, ".//faultContext | .//faultCond | .//diagnosticReason | remarks")
    symptom.about += (f"Detected by: {n}" for n in _texts(fault, "detectionInfo//name"))
    symptom.causes = [cause for item in fault.iter(*_ITEMS) for cause in _causes(item)]
    if not symptom.causes and (procedures := _references(fault, ".")):
        symptom.causes = [MadeCause(f"Follow {each}", is_a_step=True) for each in procedures]
    return symptom


def _causes(item: Element) -> Iterator[MadeCause]:
    checks = _texts(item, "faultIsolationTest//testName | remarks")
    for limits in item.iterfind("faultIsolationTest/testParameters"):
        span = " to ".join(filter(None, (limits.get("from"), limits.get("to"))))
        checks.append(f"{span} {limits.get('unitOfMeasure', '')}")
    checks += (f"See {each}" for each in _references(item, "faultIsolationTest"))
    remedies = [f"See {each}" for each in _references(item, "repair")]
    chance = item.get("faultProbability", "")
    for unit in item.iterchildren("lru", "sru"):
        part = ", ".join(_texts(unit, ".//partNumber"))
        words = text_of(unit.find("name")) or text_of(unit.find("shortName")) or part
        yield MadeCause(words, checks, remedies, part, chance and f"{chance}%")


def _references(element: Element, path: str) -> list[str]:
    """Each other module that it points to, by its title if that is given, and its code."""
    found = []
    for reference in element.xpath(f"{path}//dmRef"):
        code = reference.find(".//dmCode")
        parts = defaultdict(str, {} if code is None else code.attrib)
        title = ", ".join(_texts(reference, ".//techName | .//infoName"))
        found.append(f"{title} DMC-{_CODE.format_map(parts)}".strip())
    return found

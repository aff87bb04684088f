"""What a column holds, going by its heading: in English or Chinese, with a unit or a language."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from assistant.model.duration import SECONDS_IN
from assistant.model.numbers import normalised

# A heading with two meanings has the first that is still free. An id column is the one whose
# values the inputs name.
_WORDS = {
    "id": (
        "id, identifier, code, key, tag, ref, symbol, node, nodeid, eventid, eventcode, gateid, "
        "编号, 代号, 代码, 符号, 编码, 标识, 事件编号, 事件代号, 事件代码, 事件符号, 节点, 节点编号"
    ),
    "id?": "no, number, nr, #, item, eventno, eventnumber, 序号",
    "label": "label, title, eventlabel, 标签, 故障名称, 事件名称, 节点名称",
    "label|id": "name, event, eventname, nodename, 名称, 事件",
    "label?": (
        "description, eventdescription, desc, text, fault, failure, failuremode, "
        "描述, 事件描述, 故障描述, "
        "说明, 故障, 故障模式"
    ),
    "type": (
        "type, kind, gate, gatetype, logic, logicgate, operator, nodetype, eventtype, "
        "类型, 逻辑门, "
        "门, 门类型, 逻辑, 逻辑关系, 逻辑门类型, 事件类型, 节点类型"
    ),
    "min": "min, k, minimum, atleast, threshold, votes, 最少, 阈值",
    "inputs": (
        "inputs, input, children, child, causes, inputevents, inputids, childids, childevents, "
        "输入, 输入事件, 子事件, 子节点, 下级, 下级事件"
    ),
    "parent": (
        "parent, parents, parentid, parentgate, parentevent, parentnode, "
        "父节点, 父事件, 父级, 上级, 上级事件, "
        "上级编号, 上级节点, 父节点编号, 父编号"
    ),
    "probability": (
        "probability, prob, proboffailure, failureprob, p, q, failureprobability, "
        "probabilityoffailure, likelihood, "
        "unavailability, 概率, 故障概率, 发生概率, 失效概率"
    ),
    "rate": "rate, failurerate, lambda, λ, failurerateλ, 故障率, 失效率, 故障率λ, 失效率λ",
    "mtbf": "mtbf, mttf, 平均故障间隔时间, 平均无故障时间",
    "grade": "likelihoodgrade, probabilitygrade, 可能性等级, 概率等级",
    "grade?": "grade, 等级",
    "unit": "unit, units, 单位",
    "fuzzy": "fuzzy, 模糊概率",
    "vague": "vague",
    "check_time": (
        "checktime, timetocheck, checkingtime, checkduration, inspectiontime, testtime, 检查时间, "
        "检测时间, 排查时间, 检查用时, 检查耗时, 排故时间"
    ),
    "check_time?": "time, esttime, estimatedtime, duration, 时间, 耗时, 用时",
    "access": "access, 检修口盖, 口盖",
    "instructions": (
        "instructions, instruction, howtocheck, procedure, checkmethod, "
        "检查方法, 检查说明, 检查步骤"
    ),
    "warning": "warning, warnings, caution, 警告, 注意事项",
    "tools": "tools, tool, 工具",
    "reference": "reference, references, manual, 参考, 参考资料",
    "repair": "repair, remedy, correctiveaction, 修理, 维修措施, 排除方法, 处理措施, 维修方法",
    "part": "part, partnumber, partno, 零件, 件号, 零件号, 备件",
    "estimated": "estimated, 估计值",
    "tree.mission_time": "missiontime, 任务时间",
    "tree.default_check_time": "defaultchecktime",
    **{
        f"tree.{key}": f"tree{key}"
        for key in ("label", "description", "source", "strategy", "estimated")
    },
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split(", ")}
_QUALIFIED = re.compile(
    r"(.+?) ?(?:[(\[【] ?(.*?) ?[)\]】]"  # time (min)
    r"|(?:/|, | in |(?= per )| (?=%)) ?(.+)"  # time/h, time in minutes, rate per year
    r"|[ _.-]([a-z]{1,7}|\d+)|(%|\d+))"  # time_min, label zh, input 2
)

TEXT_ROLES = (
    "label",
    "instructions",
    "warning",
    "tools",
    "reference",
    "repair",
    "part",
    "tree.label",
    "tree.description",
    "tree.source",
)
UNIT_ROLES = (
    "probability",
    "rate",
    "mtbf",
    "check_time",
    "tree.mission_time",
    "tree.default_check_time",
)
_CLOCKS = ("h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss", "m:ss", "mm:ss")
_LANGUAGE = re.compile(r"[a-z]{2}(?:[-_][a-z]{2,4})?")
_LANGUAGES = {"english": "en", "chinese": "zh", "cn": "zh", "英文": "en", "中文": "zh"}


@dataclass(frozen=True)
class Column:
    """`meaning` is a key of the word list. `qualifier` is a unit or a language."""

    index: int
    heading: str
    meaning: str
    qualifier: str = ""

    @property
    def role(self) -> str:
        return self.meaning.split("|")[0].rstrip("?")

    @property
    def name(self) -> str:
        return f"column {letters(self.index)} ({' '.join(self.heading.split())[:40]})"


def letters(index: int) -> str:
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _meaning(words: str) -> str:
    return _MEANINGS.get(re.sub(r"[\s_.:*-]", "", words), "")


def column_for(index: int, heading: str) -> Column:
    """A heading that is not recognised has an empty meaning."""
    words = normalised(heading[:200])
    if meaning := _meaning(words):
        return Column(index, heading, meaning)
    found = _QUALIFIED.fullmatch(words)
    if not found or not (meaning := _meaning(found[1])):
        return Column(index, heading, "")
    qualifier = next((part for part in found.groups()[1:] if part), "").strip()
    column = Column(index, heading, meaning, _LANGUAGES.get(qualifier, qualifier))
    if column.role == "check_time" and qualifier.rstrip(".") not in (*SECONDS_IN, *_CLOCKS):
        return Column(index, heading, "")  # "Time (to repair)" is some other time.
    bracketed = found[2] is not None or found[3] is not None
    if column.role in UNIT_ROLES and (
        bracketed or qualifier in (*SECONDS_IN, "%", "fit", "pct", "percent")
    ):
        return column
    if column.role in TEXT_ROLES and _LANGUAGE.fullmatch(column.qualifier):
        return column
    if bracketed or (column.role == "inputs" and qualifier.isdigit()):
        return Column(index, heading, meaning, qualifier if qualifier.isdigit() else "")
    return Column(index, heading, "")


def header_score(row: Sequence[object]) -> int:
    """How many headings a row has; 0 unless they are enough to describe a tree."""
    meanings = [column_for(0, cell).meaning for cell in row[:100] if isinstance(cell, str) and cell]
    names_nodes = any("id" in meaning for meaning in meanings)
    return sum(map(bool, meanings)) if names_nodes and {"inputs", "parent"} & set(meanings) else 0

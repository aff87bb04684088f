"""What the headings of exports mean, and the words for a job's kind and state.

A heading is compared in small letters, without accents, signs or a unit in brackets.
"""

import re
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

from assistant.support.text import unaccented

# For each role, its headings: those that leave the least doubt first.
Vocabulary = Mapping[str, Sequence[str]]

_NO = r"(?:no|nr|num|number|nummer|numero|id|code|ref|tag)"
_THING = r"(?:asset|equipment|equip|machine|vehicle|unit|plant|fleet|aircraft|device)"
_OPENED = (
    r"(?:raised|reported|report|created|creation|requested|request|opened|open|logged|entered)"
)
_FAILED = r"(?:failure|failed|fail|breakdown|fault|down|event|incident|occurrence|malfunction)"
_ENDED = r"(?:closed|close|completed|complete|completion|finished|finish|end|done|resolved|repair)"
_HOURS = r"(?:h|hr|hrs|hours?|min|mins|minutes|days?|time)"
_DESCRIBED = r"(?: (?:description|desc|details?|text|reported|summary))?"
_COST = r"costs?(?: (?:usd|eur|gbp))?"


def _dated(words: str) -> str:
    return rf"(?:date (?:time )?(?:of )?){words}|{words} ?(?:date(?: ?time)?|on|at)"


_ASSET = (
    rf"{_THING} ?{_NO}|tag(?: {_NO})?|tail(?: {_NO})?|reg(?:istration)?|(?:设备|资产)编?[号码]",
    rf"{_THING}(?: name)?|anlage|maschine|gerat|equipo|activo|equipement|(?:设备|资产)(?:名称)?",
)
_MODEL = (
    rf"(?:{_THING} )?model(?: (?:{_NO}|name))?|make (?:and )?model|modell?[eo]?|(?:设备|规格)?型号",
)
_LOCATION = (
    rf"(?:{_THING} )?location(?: name)?|standort|ubicacion|emplacement|位置|安装位置|地点",
    r"area|room|building|site|department|dept|functional loc(?:ation)?|车间|部门|区域",
)
_STATUS = (r"(?:(?:\w+ ){0,2})status|state|statut|etat|estado|\w{0,4}状态",)

JOBS: Vocabulary = {
    "id": (
        rf"(?:w ?o|work ?order|order|job|ticket|auftrags?|orden|ot|notification) ?{_NO}?"
        r"|(?:维修|工)单编?号?",
        rf"{_NO}|ident|id \w+|record(?: {_NO})?|reference|编号|单号",
    ),
    "asset": (*_ASSET, rf"serial(?: {_NO})?", r"functional loc(?:ation)?"),
    "date": (
        rf"{_dated(_FAILED)}|down (?:since|from)|(?:down ?time|malfunction|malfunct) start"
        r"|故障(?:日期|时间)",
        rf"{_dated(_OPENED)}|{_OPENED}|(?:报修|创建)(?:日期|时间)",
        rf"(?:work |job |wo )?date(?: ?time)?|datum|fecha|日期|when|{_dated('start(?:ed)?')}"
        r"|(?:actual|act|basic|bsc|bas) ?start(?: ?date)?|start(?:ed)?|timestamp",
        rf"{_dated(_ENDED)}|{_ENDED}|(?:actual|act) ?finish|(?:完成|维修)日期",
    ),
    "time_of_day": (
        rf"(?:(?:{_FAILED}|{_OPENED}|start) )?time|time {_OPENED}|uhrzeit|start of malfunctn",
    ),
    "restored": (
        r"(?:back (?:in service|up)|returned to service|restored)(?: (?:at|on|date|time))?|up at"
        r"|(?:down ?time|malfunction|malfunct) end|恢复时间",
    ),
    "problem": (
        r"(?:reported |customer |operator )?"
        r"(?:problem|complaint|symptom|issue|defect|discrepancy)s?"
        rf"{_DESCRIBED}|(?:fault|failure|breakdown) (?:description|desc|details?|reported)"
        r"|(?:description of|reported) (?:the )?(?:problem|fault)|storung|probleme|problema"
        r"|故障(?:现象|描述)|问题(?:描述)?",
        r"(?:(?:work order|wo|job|work|long) )?(?:description|desc|title)"
        r"|(?:original ?)?short ?text"
        r"|summary|subject|request|work requested|beschreibung|kurztext|descripcion|描述",
        r"fault|failure|fehler|panne|falla|averia|故障",
        r"(?:fault|error|alarm|problem) code|alarm|故障代码",
    ),
    "cause": (
        rf"(?:root |failure |fault |actual )?cause(?: (?:{_NO}|found|of failure))?{_DESCRIBED}"
        r"|(?:fault|failure) found|findings?|diagnosis|reason|ursache|causa|(?:故障)?原因",
        r"failure code|(?:fault|failure) (?:type|class|category)",
    ),
    "item": (
        r"(?:failed |faulty |object |maintainable )?(?:part|component|item|assembly)(?: name)?"
        r"|bauteil|(?:故障)?部[件位]",
    ),
    "mode": (r"fm|(?:failure |fault )?mode|damage(?: code)?|(?:故障|失效)模式",),
    "action": (
        rf"(?:corrective |repair )?actions?(?: (?:taken|done|performed))?{_DESCRIBED}"
        r"|(?:work|repairs?) (?:done|performed|completed|carried out|notes)|resolution|solution"
        r"|remedy(?: code)?|fix|correction|repairs?(?: (?:description|details))?|what was done|work"
        r"|massnahme|losung|accion|intervention|(?:处理|维修)(?:措施|方法|内容|结果)|措施",
        r"(?:completion|closing|closeout|close out|technician|tech|resolution) (?:notes|comments)",
        r"notes?|comments?|remarks?|bemerkung(?:en)?|备注",
    ),
    "type": (
        r"(?:(?:work ?order|wo|work|job|order|maintenance|maint|pm) ?)?type|auftragsart|art|tipo"
        r"|(?:工单|维修)?类[型别]",
        r"(?:work |job |maintenance )?(?:category|class)",
    ),
    "status": _STATUS,
    "technician": (
        r"technicians?|tech|mechanic|fitter|engineer"
        r"|(?:completed|done|performed|repaired) by(?: user)?"
        r"|techniker|technicien|tecnico|维修人员?",
        r"assigned to|assignee|lead|worker|closed by|by|who",
    ),
    "hours": (
        rf"(?:actual |act ?)?(?:labou?r|lab|work|man|repair|wrench) ?{_HOURS}|actual {_HOURS}"
        rf"|{_HOURS} (?:worked|spent|taken)|arbeitszeit|(?:维修)?工时",
        r"hours|hrs|minutes|labou?r|duration|stunden",
    ),
    "downtime": (
        rf"(?:total |equipment |machine )?(?:down ?time|outage|stoppage)(?: (?:{_HOURS}|duration))?"
        rf"|{_HOURS} (?:down|lost)|(?:down|lost) {_HOURS}|breakdown dur(?:ation)?"
        r"|(?:ausfall|stillstands?)(?:zeit|dauer)|stillstand|temps d arret|停机(?:时间|时长)",
    ),
    "cost": (
        rf"(?:actual |act ?)?total ?(?:actual |act )?{_COST}"
        rf"|(?:actual |repair |job )?{_COST}|(?:gesamt)?kosten|cout|costo|coste"
        r"|(?:总|维修)?(?:费用|成本)",
    ),
    "other_cost": (
        r"(?:actual |act ?)?"
        r"(?:parts?|materials?|mat|spares|labou?r|lab|contractor|service|other|additional)"
        rf" ?{_COST}|(?:material|lohn)kosten|(?:备件|材料|人工)费用?",
    ),
    "parts": (
        rf"(?:parts?|spares?|materials?) (?:used|replaced|fitted)|parts|spares"
        rf"|(?:spare )?part {_NO}|ersatzteile?|备件",
    ),
    "quantity": (r"qty|quantity|menge|数量",),
    "model": _MODEL,
    "location": _LOCATION,
}

ASSETS: Vocabulary = {
    "asset": (*_ASSET, rf"{_NO}|编号", "name|名称"),
    "model": (*_MODEL, rf"(?:{_THING} )?(?:type|class|category)|typ|类型"),
    "location": _LOCATION,
    "description": (rf"(?:{_THING} )?desc(?:ription)?|bezeichnung|descripcion|描述",),
    "tree": (r"(?:fault |troubleshooting )?(?:tree|guide|chart)|故障树|指南",),
    "hours": (
        r"(?:running |run |operating |engine |meter )?(?:hours|hrs)|hour meter|run ?time"
        r"|betriebsstunden|运行(?:小时|时间)数?",
    ),
    "names": (
        r"(?:other|former|old|alternative|alt) (?:names?|tags?|ids?)|alias(?:es)?|aka"
        r"|also (?:called|known as)|别名",
        rf"serial(?: {_NO})?|s n|barcode|seriennummer|序列号|出厂编号",
    ),
    "status": _STATUS,
}

# Only a chart or an FMEA has these.
_OF_A_TREE = (
    r"(?:possible|probable|likely|potential) (?:\w+ )?(?:cause|failure|effect)s?(?: .*)?"
    r"|likelihood|probability|occurrence|rpn|detection|(?:failure )?effects?|check time|可能的?原因"
    r"|inputs?|gates?(?: type)?|logic|(?:failure )?rate"
)

# A status is what the first of these that is found in it says. The short words are SAP's and
# Maximo's.
_STATUSES: Mapping[str, re.Pattern[str]] = {
    "cancelled": re.compile(
        r"(?i)^can$|\b(?:cancell?ed|void(?:ed)?|rejected|duplicate|deleted|in error|dlfl|ncmp"
        r"|storniert|annulée?|(?:cancel|anul)ad[ao])\b|取消|作废"
    ),
    "unfinished": re.compile(
        r"(?i)^(?:new|requested|draft|w?appr|approved|assigned|scheduled|released)$"
        r"|\b(?:(?:re)?open(?:ed)?|pending|on hold|backlog|outstanding|wip|in[ _-]?progress|inprg"
        r"|wmatl|wsch|wpcond|a?waiting|wait|incomplete|unfinished|not|nicht|offen|in bearbeitung"
        r"|en cours|ouvert|abiert[ao])\b|^(?!.*\b(?:teco|clsd|cnf)\b).*\b(?:crtd|rel)\b"
        r"|^待|中$|未完成"
    ),
    "finished": re.compile(
        r"(?i)\b(?:close|comp|done|finish|fixed|resolved|repaired|teco|clsd|cnf|erledigt"
        r"|abgeschlossen|termin|cerrad|cl[oô]tur)|完成|完工|关闭"
    ),
}
_BREAKDOWN = re.compile(r"(?i)breakdown|emergency|\b(?:un|non|not)[ -]?(?:planned|scheduled)")
_PLANNED = re.compile(
    r"(?i)(?<![a-z])(?:p?pm(?!\d)|pdm|prevent\w*|pr[éä]vent\w*|planned|scheduled"
    r"|routine|inspe[ck]tion|calibration|lubrication|predictive|statutory|wartung)(?![a-z])"
    r"|^(?:service|cal|meter reading)$|保养|预防|(?<!非)计划|点检|巡检"
)
# Where no column says what kind of job it is.
PLANNED_BY_ITS_WORDS = re.compile(
    r"(?i)(?:p?pm\b|(?:\d+ ?(?:h|hrs?|hours?|km)|annual|monthly|weekly|quarterly|routine|scheduled)"
    r" (?:pm|service|inspection|maintenance)\b)"
)
SUM = re.compile(r"(?i)^(?:grand |sub-? ?)?totals?\b[:：]|\b(?:sub-?)?totals?$|^\*+$|[合总小]计")
RETIRED = re.compile(
    r"(?i)retired|scrapped|disposed|decommissioned|sold|inactive|stillgelegt|已?报废|停用"
)

_BRACKETED = re.compile(r"[(\[（].*?[)\]）]")
_WITHIN_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


@lru_cache(maxsize=2000)
def _spelt(heading: str) -> str:
    words = _WITHIN_CAMEL_CASE.sub(" ", _BRACKETED.sub(" ", heading[:100])).replace("#", " no ")
    return " ".join(re.findall(r"[^\W_]+", unaccented(words)))


_compiled = cache(re.compile)


def meaning_of(heading: str, vocabulary: Vocabulary) -> tuple[str, int] | None:
    """Its role, and the place of the heading among that role's."""
    words = _spelt(heading)
    found = (
        (place, role)
        for role, patterns in vocabulary.items()
        for place, pattern in enumerate(patterns if words else ())
        if _compiled(pattern).fullmatch(words)
    )
    best = min(found, key=lambda each: each[0], default=None)
    return best and (best[1], best[0])


@lru_cache(maxsize=256)
def status_meant(status: str) -> str:
    """`cancelled`, `unfinished` or `finished`; or nothing, if it is not understood."""
    return next((name for name, words in _STATUSES.items() if words.search(status[:100])), "")


@lru_cache(maxsize=256)
def is_planned(kind: str) -> bool:
    return bool(_PLANNED.search(kind) and not _BREAKDOWN.search(kind))


def is_of_a_tree(heading: str) -> bool:
    return bool(_compiled(_OF_A_TREE).fullmatch(_spelt(heading)))

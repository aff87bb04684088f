"""What the words of a work order say of a part: what was wrong with it, and what was done."""

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache

from assistant.search.words import stem_of
from assistant.support.text import unaccented

# Words that say the same of a part. "Faulty" says only that something was wrong with it.
_STATES = {
    "faulty": "faulty failed failure fail fault bad defective dead broken unserviceable gone "
    "故障 损坏 失效 坏",
    "blocked": "blocked blockage clogged plugged choked fouled dirty restricted 堵塞 脏堵 堵 脏",
    "leaking": "leak leaking leaks leaky leakage weeping 泄漏 漏",
    "worn": "worn wear 磨损",
    "loose": "loose slack 松动 松",
    "stuck": "stuck sticking seized jammed 卡死 卡滞 卡住",
    "blown": "blown burnt burned 熔断 烧毁 烧坏",
    "split": "split cracked ruptured burst torn sheared snapped 破裂 断裂",
    "low": "low 过低 不足 低",
    "high": "high 过高 高",
    "slipping": "slipping slip 打滑",
    "tripped": "tripped 跳闸",
    "flat": "flat discharged",
    "corroded": "corroded rusted 腐蚀",
    "weak": "weak",
    "open": "open",
    "shorted": "shorted 短路",
    "misaligned": "misaligned",
    "damaged": "damaged",
}
_DEEDS = {
    "replace": "replace replaced replacing replacement repl renew renewed change changed swap "
    "swapped chgd rpld rplcd exchange exchanged fit fitted install installed new 更换 换",
    "clean": "clean cleaned cleaning clear cleared wash washed flush flushed unblock unblocked "
    "blowout descale descaled 清洗 清洁 清理 疏通",
    "fill": "topup refill refilled fill filled add added 加注 补充 添加",
    "adjust": "adjust adjusted tighten tightened retightened tension tensioned retensioned align "
    "aligned realigned calibrate calibrated recalibrated 调整 紧固 校准",
    "repair": "repair repaired fix fixed overhaul overhauled rebuilt mended 修复 修理 检修",
}
_OTHERS = {
    "idle": "the a an is are was were been had has have it its very too badly found removed "
    "stripped out up again unit assy assembly x both all completely solid with one "
    "的 了 已 发现 并",
    "sound": "ok okay good fine normal serviceable 正常",
    "doubt": "not no non never nothing still suspect suspected possible possibly probably maybe "
    "may might likely need needs needed require required requires recommend recommended ordered "
    "awaiting should will if unless or but temporary bypassed swapping tried try "
    "nicht kein keine pas sin 未 不 无 没 疑似 可能 待 仍 需",
    "look": "check checked inspect inspected test tested measured 检查 测试",
}
_PHRASES = {
    r"\b(?:blew|blown|blow|blowed) (?:it )?(?:out|through)\b": "blowout",
    r"\btop(?:ped)?[ -]?(?:up|off)\b": "topup",
    r"\br ?[&/] ?r\b": "replaced",
    r"\b(?:clean|clear|new)\b(?! +\w)": "ok",
    r"\bu/s\b": "unserviceable",
    r"\bwear (?:and|&) tear\b": " ",
    r"\bo/c\b": "open",
    r"\bo/haul": "overhaul",
    r"\bbrgs?\b": "bearing",
    r"\be[ -]?stop\b": "emergency stop",
    r"\b(?:with|w/) ?(?:dust|dirt|debris|fluff|scale|sludge|air(?: ?line)?)\b": " ",
    r"n['’]t\b|\bto be\b|\?|？": " not ",
    # As on a checklist.
    r"\bn/a\b|\[ *\]|\( ?x? ?\)|\b[n0]\W*$": " not ",
    r"\b\d+(?:[.,]\d+)? ?(?:l|ltrs?|litres?|liters?|ml|kg|qts?|gal|pcs|x)\b|\bx ?\d+\b": " ",
}
_CLAUSE_END = re.compile(
    r"[,;:!()\n，。；：！、]|\.(?!\d)|\s[-–—/+]\s|&|\b(?:and|then|so|due to|because|caused by)\b"
)
_WORD = r"[\u3040-\u9fff]|[^\W_\u3040-\u9fff]+"
_NO_FAULT = re.compile(
    r"(?i)\b(?:nff|cnd|ntf|no (?:fault|problem|defect|trouble)s? (?:was |were )?found"
    r"|nothing (?:wrong|found)|(?:could ?not|couldn't|cannot|can't|unable to) "
    r"(?:duplicate|reproduce|replicate))\b|kein fehler|未发现(?:故障|异常)"
)
LONGEST = 1000
STATE_WORDS = frozenset(" ".join(_STATES.values()).split())
DEED_WORDS = frozenset(" ".join(_DEEDS.values()).split())


@dataclass
class Clause:
    """`name` is what is left when the known words are taken out. `tags` are such as F3 or Y1."""

    name: list[str] = field(default_factory=list)
    tags: set[str] = field(default_factory=set)
    states: set[str] = field(default_factory=set)
    deeds: set[str] = field(default_factory=set)
    others: set[str] = field(default_factory=set)


@cache
def _lexicon() -> tuple[dict[str, tuple[str, str]], re.Pattern[str]]:
    groups = {"states": _STATES, "deeds": _DEEDS, "others": _OTHERS}
    known = {
        word: (group, sense)
        for group, senses in groups.items()
        for sense, words in senses.items()
        for word in words.split()
    }
    unspaced = sorted((word for word in known if not word.isascii()), key=len, reverse=True)
    return known, re.compile("|".join([*unspaced, _WORD]))


@lru_cache(maxsize=4096)
def _clause(text: str) -> Clause:
    known, words = _lexicon()
    clause = Clause()
    for word in words.findall(text):
        if word in known:
            group, sense = known[word]
            getattr(clause, group).add(sense)
        elif any(map(str.isdigit, word)):
            clause.tags.add(word)
        else:
            clause.name.append(stem_of(word))
    return clause


_ANY_PHRASE = re.compile("|".join(f"({phrase})" for phrase in _PHRASES))


def _plain(text: str) -> str:
    meanings = list(_PHRASES.values())
    return _ANY_PHRASE.sub(lambda found: meanings[(found.lastindex or 1) - 1], unaccented(text))


def clauses_of(text: str) -> list[Clause]:
    """They are shared, and must not be changed."""
    pieces = _CLAUSE_END.split(_plain(text[:LONGEST]))
    return [_clause(piece.strip()) for piece in pieces if piece.strip()]


def as_one_clause(text: str) -> Clause:
    return _clause(_plain(text[:LONGEST]))


def says_no_fault(text: str) -> bool:
    """Unless something was done all the same, or it goes on to say what was wrong."""
    found = _NO_FAULT.search(text[:LONGEST])
    return bool(found and not (as_one_clause(text).deeds or _blames(text[found.end() :])))


def _blames(text: str) -> bool:
    return any(
        each.name and each.states and "doubt" not in each.others for each in clauses_of(text)
    )

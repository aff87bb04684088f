"""A chart that a manual repeats in several languages is read in one."""

import re
from collections import Counter
from collections.abc import Iterable

from assistant.formats.source import Source
from assistant.formats.table.grid import Sheet, pages_named
from assistant.support.language import language

# Words that are common in charts, and in few other languages. A library that knew more would
# take 130 MB to load.
_WORDS = {
    "en": "the not and does too with check replace or of cause",
    "de": "nicht und der ist zu oder das mit prüfen ursache kein keine wird",
    "fr": "pas le les est et ou du des trop une vérifier ne",
    "es": "el los las y está demasiado del compruebe solución",
    "it": "il non è di che della troppo controllare gli",
    "nl": "niet het een van of controleer oorzaak wordt geen",
    "pt": "não os do da em ou muito verifique solução",
    "sv": "inte och är för att kontrollera orsak",
    "da": "ikke og er til af årsag",
    "pl": "nie się jest lub jeśli przyczyna sprawdź",
    "cs": "není nebo příčina zkontrolujte",
    "fi": "ei ole tai tarkista syy",
}
_SCRIPTS = {"ja": "[぀-ヿ]", "ko": "[가-힣]", "zh": "[一-鿿]", "ru": "[а-я]{2,}", "el": "[α-ω]{3,}"}
_NAMES = {
    "en": "English", "de": "German", "fr": "French", "es": "Spanish", "it": "Italian",
    "nl": "Dutch", "pt": "Portuguese", "sv": "Swedish", "da": "Danish or Norwegian", "pl": "Polish",
    "cs": "Czech", "fi": "Finnish", "ja": "Japanese", "ko": "Korean", "zh": "Chinese",
    "ru": "Russian", "el": "Greek",
}  # fmt: skip
_LEAST_SIGNS = 2


def _language_of(sheet: Sheet) -> str:
    """Nothing, unless one clearly leads."""
    rows = sheet.rows[sheet.is_made :]
    text = " ".join(dict.fromkeys([sheet.title, *(row.text for row in rows)])).lower()
    for tag, script in _SCRIPTS.items():
        if len(re.findall(script, text)) > len(text) / 30:
            return tag
    words = Counter(re.findall(r"\w+", text))
    scores = Counter({tag: sum(words[w] for w in own.split()) for tag, own in _WORDS.items()})
    (tag, most), (_, second) = scores.most_common(2)
    return tag if most >= max(_LEAST_SIGNS, 1.3 * second) else ""


def in_one_language(source: Source, sheets: list[Sheet]) -> list[Sheet]:
    """The person's, or else English, or else the first. One with far more rows is no repeat."""
    tags = {sheet: _language_of(sheet) for sheet in sheets} if sheets[1:] else {}
    sizes: Counter[str] = Counter()
    for sheet, tag in tags.items():
        sizes[tag] += len(sheet.rows) * bool(tag)
    if len(sizes := +sizes) < 2:
        return sheets
    whole = [tag for tag in sizes if 3 * sizes[tag] > max(sizes.values())]
    wanted = next(tag for tag in (language().split("-")[0], "en", *whole) if tag in whole)
    others = (
        f"{_NAMES[tag]} on {pages_named(_pages(s for s in sheets if tags[s] == tag))}"
        for tag in sizes
        if tag != wanted
    )
    said = f"the chart is read in {_NAMES[wanted]}, and passed over in {', in '.join(others)}"
    source.notes.append(said)
    return [sheet for sheet in sheets if tags[sheet] in (wanted, "")]


def _pages(sheets: Iterable[Sheet]) -> set[int]:
    return {row.page for sheet in sheets for row in sheet.rows if row.page}

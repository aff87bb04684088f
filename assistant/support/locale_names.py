"""A locale's name as a language tag. Windows spells its names out: `Japanese_Japan.932`."""

import re
from functools import cache

# By the first word of the name. Windows itself gives a tag where a name is not plain ASCII.
_LANGUAGES = """
    afrikaans:af albanian:sq amharic:am arabic:ar armenian:hy assamese:as azerbaijani:az azeri:az
    bangla:bn basque:eu belarusian:be bengali:bn bosnian:bs bulgarian:bg burmese:my catalan:ca
    chinese:zh croatian:hr czech:cs danish:da dari:prs dutch:nl english:en estonian:et faroese:fo
    filipino:fil finnish:fi french:fr galician:gl georgian:ka german:de greek:el gujarati:gu
    hausa:ha hebrew:he hindi:hi hungarian:hu icelandic:is igbo:ig indonesian:id irish:ga
    isixhosa:xh isizulu:zu italian:it japanese:ja kannada:kn kazakh:kk khmer:km kinyarwanda:rw
    kiswahili:sw korean:ko kyrgyz:ky lao:lo latvian:lv lithuanian:lt luxembourgish:lb
    macedonian:mk malay:ms malayalam:ml maltese:mt maori:mi marathi:mr mongolian:mn nepali:ne
    norwegian:nb odia:or pashto:ps persian:fa polish:pl portuguese:pt punjabi:pa romanian:ro
    russian:ru serbian:sr sindhi:sd sinhala:si slovak:sk slovenian:sl somali:so spanish:es
    swahili:sw swedish:sv tajik:tg tamil:ta tatar:tt telugu:te thai:th tibetan:bo turkish:tr
    turkmen:tk ukrainian:uk urdu:ur uyghur:ug uzbek:uz vietnamese:vi welsh:cy xhosa:xh
    yoruba:yo zulu:zu
"""
# Where one language is written in more than one way, so that a tree may have text for each.
_REGIONS = {
    "zh": {"china": "cn", "taiwan": "tw", "hong kong": "hk", "maca": "mo", "singapore": "sg"},
    "pt": {"brazil": "br", "portugal": "pt"},
    "en": {"united states": "us", "united kingdom": "gb"},
    "es": {"spain": "es", "mexico": "mx"},
    "fr": {"france": "fr", "canada": "ca"},
}


@cache
def tag_of(name: str) -> str:
    """In lower case: `ja-jp` for `ja_JP.UTF-8`, and `pt-br` for `Portuguese_Brazil.1252`."""
    name = re.split("[.@]", name.lower())[0]
    if name in ("c", "posix"):
        return "en"
    language, _, place = name.partition("_")
    if "nynorsk" in language:
        return "nn"
    codes = dict(pair.split(":") for pair in _LANGUAGES.split())
    code = codes.get(re.split("[ (-]", language)[0])
    if code is None:
        return name.replace("_", "-")
    regions = (tag for start, tag in _REGIONS.get(code, {}).items() if place.startswith(start))
    return "-".join([code, *regions])

"""Causes that point at another symptom, such as `See "Noisy"` or `Same as E1`."""

import re

_SEE = re.compile(
    r"(?i)(?:(?:see(?: also)?|refer to|same as|as for|siehe|voir|ver|véase)\b|参见|见|同)[: ]*"
    r"[\"'“„«]? ?(.+?) ?[\"'”“»]?(?: above| below)?"
)
_KIND = re.compile(
    r"(?i)^(?:(?:fault|error|alarm|code|symptom|fehler|défaut|código)\b|故障|代码|[ :])+"
)
# These characters also begin ordinary words, as in 同步带磨损.
_DOUBTFUL = ("见", "同")


def pointed_at(text: str) -> list[str]:
    """What a reference may be naming: its words, and those without "fault code" or the like."""
    found = _SEE.fullmatch(text[:300])
    return [found[1], _KIND.sub("", found[1])] if found else []


def is_reference(text: str) -> bool:
    return bool(pointed_at(text)) and not text.startswith(_DOUBTFUL)

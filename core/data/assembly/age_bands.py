"""Bands of age that lie within others, such as 0-4 beside 0-14."""

import re
from functools import lru_cache

from core.data.names import fold

_YEARS = re.compile(r"(aged?|years?|yrs?|y|ans?|anos?|anni|jahre|old|de|to|a)?")
_BAND = re.compile(
    r"(?:(<|under|moins de|menores de) ?|(>=|≥) ?)?(\d\d?)(?: ?(?:(\+)|(?:[-–]|to|a) ?(\d\d?\d?)))?"
)


@lru_cache(maxsize=1024)
def _band(label: str) -> tuple[int, int] | None:
    """The first and last year of age. None for any other label, and for months or days."""
    text = fold(label)
    if not (found := _BAND.search(text)) or not any(found.group(1, 2, 4, 5)):
        return None
    if not all(map(_YEARS.fullmatch, (text[: found.start()] + " " + text[found.end() :]).split())):
        return None
    age = int(found[3])
    return (0, age - 1) if found[1] else (age, int(found[5] or 999))


def lies_within(label: str, other: str) -> bool:
    band, wider = _band(label), _band(other)
    return bool(band and wider and band != wider and wider[0] <= band[0] <= band[1] <= wider[1])

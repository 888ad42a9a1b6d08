"""Numbers and dates as people type them, with a point or a comma for decimals."""

import re
import unicodedata
from datetime import date

from core.text.i18n import in_force
from core.text.languages import MONTHS
from core.text.words import YEARS

_SPACES = re.compile("[ \u00a0\u202f'’]")
_GROUPED = r"[1-9]\d{0,2}(?:%s\d{3})+"


def typed_number(text: str, whole: bool = False) -> float | None:
    """The number in a text, or None where it is none or could be read in two ways.

    A lone comma or point is the decimal mark, so 2,6 is 2.6. In 1,234 or 1.234 it parts thousands where the
    number must be `whole`. Elsewhere the language's own decimal mark is decimal, and the other mark is too
    doubtful to take.
    """
    text = _SPACES.sub("", text).replace("−", "-")
    sign, digits = (-1, text[1:]) if text.startswith("-") else (1, text.removeprefix("+"))
    for group, mark in (",.", ".,"):
        grouped = re.fullmatch(f"({_GROUPED % re.escape(group)})({re.escape(mark)}\\d*)?", digits, re.ASCII)
        if grouped and (whole or grouped[2] or digits.count(group) > 1):
            return sign * float(digits.replace(group, "").replace(mark, "."))
        if grouped and group != in_force().decimal:
            return None
    plain = digits.replace(",", ".")
    return (
        sign * float(plain)
        if re.fullmatch(r"(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?", plain, re.ASCII)
        else None
    )


def typed_date(text: str) -> date | None:
    """The date in 2020-03-22, 22/03/2020 or 22 March 2020, with its month in English or the language in force."""
    folded = _folded(text)
    numbers = [int(digits) for digits in re.findall(r"[0-9]{1,9}", folded)]
    names = [_folded(name) for name in (*in_force().months, *MONTHS)]
    for word in re.findall(r"[^\W\d]{3,}", folded):
        months = {at % 12 + 1 for at, name in enumerate(names) if name.startswith(word)}
        if len(months) != 1:
            return None
        numbers.insert(1, months.pop())
    if len(numbers) != 3:
        return None
    year, month, day = numbers if numbers[0] in YEARS else numbers[::-1]
    try:
        return date(year, month, day) if year in YEARS else None
    except ValueError:
        return None


def _folded(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c))

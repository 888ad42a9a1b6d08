"""Months that are named in a language which the reader's own lists lack, looked up in Unicode's CLDR."""

import pickle
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from babel import localedata

from core.data.names import fold
from core.text.words import MONTHS

_NUMBERED = 0


def in_english(labels: Sequence[str]) -> list[str]:
    """The labels with their months in English. They are unchanged unless one reading covers most of them."""
    return list(_in_english(tuple(labels)))


@lru_cache(maxsize=4)
def _in_english(labels: tuple[str, ...]) -> tuple[str, ...]:
    wordings = {label: _wording(label) for label in labels}
    wanted = set(wordings.values()) - {""}
    if len(wanted) == 1 and any(months.get(*wanted) == _NUMBERED for months in _languages()):
        return tuple("/".join(re.findall(r"\d+", label)) or label for label in labels)  # "Tháng 1/2017"
    readings = [
        {word: months[word] for word in wanted & months.keys() if months[word]} for months in _languages()
    ]
    most = max(map(len, readings))
    best = [reading for reading in readings if len(reading) == most]
    if 2 * most <= len(wanted) or any(reading != best[0] for reading in best):
        return labels

    def translated(label: str) -> str:
        month = best[0].get(wordings[label])
        return " ".join([MONTHS[month - 1], *re.findall(r"\d+", label)]) if month else label

    return tuple(map(translated, labels))


def _wording(label: str) -> str:
    """A label without its numbers and punctuation."""
    return " ".join(re.sub(r"[\d.,/'’-]+", " ", fold(label)).split())


def _languages() -> Iterator[dict[str, int]]:
    """The month of each name in each language. A word that goes with any month's number has `_NUMBERED`."""
    for code in localedata.locale_identifiers():
        if "_" not in code:
            # Babel's own loader would keep every language in memory, or else cache it without what it inherits.
            with open(localedata.resolve_locale_filename(code), "rb") as file:
                contexts = pickle.load(file).get("months", {})
            forms = (context.get(width) for context in contexts.values() for width in ("wide", "abbreviated"))
            yield {
                _wording(name): _NUMBERED if re.search(r"\d", name) else month
                for names in forms
                if isinstance(names, dict)
                for month, name in names.items()
            }

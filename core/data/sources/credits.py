"""Credits are stored in English, and put into the language in force when they are shown."""

import contextlib
import re
from datetime import date

from core.text import words
from core.text.i18n import english, later, shown, tr

_NAMES = (
    later("World Health Organization"),
    later("European Centre for Disease Prevention and Control"),
    later("US Centers for Disease Control and Prevention"),
    later("Simulated for Epipeak: not real data"),
)
_DOWNLOADED = re.compile(r"(.*), downloaded on (\d\d?) (\w+) (\d{4})")


def downloaded(credit: str, when: date) -> str:
    """The credit to store for a download."""
    return str.__str__(english(_dated(credit, when)))


def credit_text(credit: str) -> str:
    if found := _DOWNLOADED.fullmatch(credit):
        with contextlib.suppress(ValueError):
            when = date(int(found[4]), words.MONTHS.index(found[3]) + 1, int(found[2]))
            return _dated(credit_text(found[1]), when)
    known = next((name for name in _NAMES if credit.startswith(name)), None)
    return shown(known) + credit.removeprefix(known) if known else credit


def _dated(credit: str, when: date) -> str:
    return tr("{credit}, downloaded on {day}", credit=credit, day=words.day(when))

"""A language: its gettext catalogues, read straight from their .po files, and its symbols from Babel.

English needs neither, and never imports Babel.
"""

import io
import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import resources
from core.folders import app_folder

PLACE = re.compile(r"\{(\w+)(?::([^{}]*))?\}")
FORMS = ("the", "of", "to", "in")  # that a translation may ask of a figure, as in {when:of}
FEMININE = ("grammar", "feminine nouns")  # the entry that lists the words for which {name:a/b} gives b
PSEUDO = "pseudo"  # for tests: English with no plain letter left in any text of the catalogues
MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip

Key = tuple[str, str]  # a message's context, and its English

_CODE = re.compile(r"[a-z]{2,3}(_[A-Za-z0-9]{2,4}){0,2}")
_ACCENTED = str.maketrans(
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "áƀçďéƒĝĥíĵķĺɱñóƥɋŕšţúʋŵẋýžÁƁÇĎÉƑĜĤÍĴĶĹṀÑÓƤɊŔŠŢÚƲŴẊÝŽ",
)
_log = logging.getLogger(__name__)


class Entry(NamedTuple):
    """A translation's forms, and its file's rule for the one that suits a count."""

    forms: tuple[str, ...]
    form_of: Callable[[int], int] = lambda count: int(count != 1)


@dataclass(frozen=True, eq=False)
class Language:
    code: str = "en"
    entries: dict[Key, Entry] = field(default_factory=dict)
    decimal: str = "."
    group: str = ","
    percent: str = "%"
    months: tuple[str, ...] = MONTHS
    short_months: tuple[str, ...] = tuple(month[:3] for month in MONTHS)

    def text(self, message: str, context: str = "") -> str:
        entry = self.entries.get((context, message))
        return entry.forms[0] if entry else message

    def plural(self, one: str, many: str, count: float) -> str:
        entry = self.entries.get(("plural", one))
        if not entry:
            return one if count == 1 else many
        return entry.forms[min(entry.form_of(round(abs(count))), len(entry.forms) - 1)]

    def is_feminine(self, text: str) -> bool:
        """By its first word, so that "4 semanas" and "defunciones en Lima" both are."""
        entry, first = self.entries.get(FEMININE), re.search(r"[^\W\d_]+", text.lower())
        return bool(entry and first and first[0] in entry.forms[0].split())

    def digits(self, number: str) -> str:
        """A number that was written the English way, with this language's marks."""
        if self is ENGLISH:
            return number
        return number.translate({ord("."): self.decimal, ord(","): self.group, ord("%"): self.percent})


ENGLISH = Language()


def _folders() -> list[Path]:
    """The user's own entries come last, and so win."""
    return [resources.path("locale"), app_folder("locale")]


def language_codes() -> list[str]:
    """English, and every language that has a catalogue."""
    found = {file.parent.name for folder in _folders() for file in folder.glob("*/*.po")}
    return ["en", *sorted(code for code in found - {"en"} if _CODE.fullmatch(code))]


def language_name(code: str) -> str:
    """A language's name in that language."""
    known = {"en": "English", "es": "Español", "fr": "Français", "pt": "Português"}
    if code in known:
        return known[code]
    locale = _locale(code)
    name = locale.get_display_name() if locale else code
    return name[:1].upper() + name[1:]


def nearest_language(wanted: Sequence[str]) -> str:
    """The first of a system's languages, such as pt-BR, that has a catalogue. Otherwise English."""
    codes = {code.lower(): code for code in language_codes()}
    for name in wanted:
        name = name.lower().replace("-", "_").partition(".")[0]
        for candidate in (name, name.partition("_")[0]):
            if candidate in codes:
                return codes[candidate]
    return "en"


def placeholder_fault(messages: Sequence[str], translation: str) -> str:
    """Why a translation cannot stand for a message, or for its singular and plural. Empty if it can."""
    wanted = {name for message in messages for name, _ in PLACE.findall(message)}
    places = PLACE.findall(translation)
    agreeing = {name for name, spec in places if "/" in spec}
    places = [(name, spec) for name, spec in places if "/" not in spec]
    found = {name for name, _ in places}
    optional = {"count"} if len(messages) > 1 else set()
    if found - optional != wanted - optional or not agreeing <= wanted:
        return f"it has the places {sorted(found | agreeing)}, and needs {sorted(wanted)}"
    known = {"", "lower", *FORMS, *(spec for message in messages for _, spec in PLACE.findall(message))}
    if any(spec not in known for _, spec in places):
        return "it asks for a form that does not exist"
    return "it has a stray brace" if wanted and re.search("[{}]", PLACE.sub("", translation)) else ""


def read_catalogue(file: Path) -> Any:
    """A .po file as Babel's `Catalog`. Windows editors may add a byte-order mark."""
    from babel.messages.pofile import read_po

    return read_po(io.StringIO(file.read_text("utf-8-sig")), abort_invalid=True)


@cache
def load_language(code: str) -> Language:
    """Never fails: what is missing or faulty falls back to the bundled entry, and then to English."""
    if code == PSEUDO:
        return _pseudo()
    if code == "en" or not _CODE.fullmatch(code):
        return ENGLISH
    entries: dict[Key, Entry] = {}
    for name in dict.fromkeys([code.partition("_")[0], code]):
        for folder in _folders():
            for file in sorted((folder / name).glob("*.po"), reverse=True):
                entries |= _entries(file)
    locale = _locale(code)
    if locale is None:
        return Language(code, entries)
    from babel import numbers

    wide, short = (locale.months["format"][width] for width in ("wide", "abbreviated"))
    return Language(
        code,
        entries,
        numbers.get_decimal_symbol(locale),
        numbers.get_group_symbol(locale).replace("\u202f", "\xa0"),  # which more fonts have
        "\xa0%" if re.search(r"\s%", locale.percent_formats[None].pattern) else "%",
        tuple(wide[month] for month in range(1, 13)),
        tuple(short[month] for month in range(1, 13)),
    )


def _locale(code: str) -> Any:
    from babel import Locale, UnknownLocaleError

    for name in (code, code.partition("_")[0]):
        try:
            return Locale.parse(name)
        except (UnknownLocaleError, ValueError):
            continue
    return None


def territory_names(code: str) -> list[str]:
    """The names of countries and continents in a language. Empty where Babel has none for it."""
    locale = _locale(code)
    return list(locale.territories.values()) if locale else []


def _forms(text: Any) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text)


def _key(message: Any) -> Key:
    return "plural" if message.pluralizable else message.context or "", _forms(message.id)[0]


def _entries(file: Path) -> dict[Key, Entry]:
    from gettext import c2py

    try:
        catalogue = read_catalogue(file)
        form_of = c2py(catalogue.plural_expr)
        form_of(0), form_of(1)
    except Exception as error:  # Babel raises many kinds on a damaged file
        _log.warning("%s was left out: %s", file, error)
        return {}
    entries = {}
    for message in catalogue:
        forms = _forms(message.string or "")
        if not message.id or message.fuzzy or not all(forms):
            continue
        if fault := max(placeholder_fault(_forms(message.id), form) for form in forms):
            _log.warning("%s, line %s, was left out: %s", file, message.lineno, fault)
        else:
            entries[_key(message)] = Entry(forms, form_of)
    return entries


def _pseudo() -> Language:
    def accented(text: str) -> str:
        parts = re.split(r"(\{[^{}]*\}|<[^<>]*>)", text)
        return "".join(part if odd % 2 else part.translate(_ACCENTED) for odd, part in enumerate(parts))

    entries = {
        _key(message): Entry(tuple(map(accented, _forms(message.id))))
        for file in resources.path("locale", "fr").glob("*.po")
        for message in read_catalogue(file)
    }
    months = tuple(map(accented, MONTHS))
    return Language(PSEUDO, entries, months=months, short_months=tuple(month[:3] for month in months))

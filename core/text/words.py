"""Numbers and dates in plain words, the same in the window, the report and the terminal."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from core.text import languages
from core.text.i18n import in_force, later, plain_number, retold, said, shown, tr, trc

MONTHS = languages.MONTHS  # in English: `month_name` gives the language in force
YEARS = range(1800, 2201)  # in which a typed date may lie

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MEASURES = {
    "cases": later("cases"),
    "deaths": later("deaths"),
    "admissions": later("admissions"),
    "recovered": later("recoveries"),
    "active": later("active cases"),
    "hospitalized": later("people in hospital"),
    "icu": later("people in intensive care"),
    "suspected": later("suspected cases"),
    "probable": later("probable cases"),
    "tested": later("tests"),
    "confirmed": later("confirmed cases"),
    "icu admissions": later("admissions to intensive care"),
    "reports received": later("reports received"),
    "reports expected": later("reports expected"),
    # Names that the reader makes up, where a file has none or only a code.
    **{
        str.__str__(name): name
        for name in (
            later("rate"),
            later("share"),
            later("Influenza admissions"),
            later("COVID-19 admissions"),
            later("RSV admissions"),
            later("Influenza detections"),
            later("Influenza A detections"),
            later("Influenza B detections"),
            later("RSV detections"),
            later("Specimens tested"),
        )
    },
}
_REGIONS = {"All areas": later("All areas"), "(no region)": later("(no region)")}


@retold("measure-name")
def measure_name(measure: str) -> str:
    """A measure as a plural noun. One that the user's file named keeps that name."""
    return shown(_MEASURES.get(measure, measure))


def is_translated(measure: str) -> bool:
    """Whether the catalogues have a noun for a label."""
    return measure in _MEASURES


def region_name(region: str) -> str:
    """Only the names that the reader gives to rows with no region are translated."""
    return shown(_REGIONS.get(region, region))


@retold("capital")
def capital(text: str) -> str:
    """The text with its first letter in upper case and the rest untouched."""
    text = shown(text)
    return text[:1].upper() + text[1:]


@retold("sentences")
def sentences(*whole: str) -> str:
    """Whole sentences as one paragraph. Empty ones are left out."""
    return " ".join(shown(sentence) for sentence in whole if sentence)


def labelled(name: str, text: str) -> str:
    return tr("{name}: {text}", name=name, text=text)


def quoted(text: str) -> str:
    return tr("“{text}”", text=text)


def named(name: str) -> str:
    """A name from the user's file, in quotation marks."""
    return tr("'{name}'", name=name)


def between(low: str, high: str) -> str:
    """A range of two figures that are already in words."""
    return tr("{low} to {high}", low=low, high=high)


@retold("bracketed")
def bracketed(text: str, detail: str) -> str:
    return f"{shown(text)} ({shown(detail)})" if detail else shown(text)


@retold("formatted")
def formatted(value: float, spec: str) -> str:
    """A number in one of Python's formats, such as `.1f`, with the marks of the language in force."""
    return in_force().digits(plain_number(value, spec))


def percent(share: float, decimals: int = 0) -> str:
    return formatted(share, f".{decimals}%")


def typed_percent(share: float, digits: int = 3) -> str:
    """To so many significant digits, with no trailing zero."""
    return tr("{number:g}%", number=float(f"{100 * share:.{digits}g}"))


def count(value: float) -> str:
    """A whole number with thousands separators."""
    return formatted(round(value), ",")


def about(value: float, digits: int = 2) -> str:
    """A count rounded to the digits that an estimate deserves: 25,773 gives 26,000."""
    if abs(value) < 10**digits:
        return count(value)
    return count(round(value, digits - 1 - math.floor(math.log10(abs(value)))))


def number(value: float, digits: int = 4) -> str:
    """A parameter's value: whole if it is large, otherwise to a few significant digits."""
    return count(value) if abs(value) >= 10 ** (digits - 1) else decimal(value, digits)


@retold("decimal")
def decimal(value: float, digits: int = 2) -> str:
    """A rate or share to so many significant digits, never as 8e-07: 0.024, 3.9, 1,200 or 8 × 10⁻⁷."""
    if abs(value) >= 10**digits:
        return about(value, digits)
    if 0 < abs(value) < 1e-5:
        figure, power = f"{value:.{min(digits, 3) - 1}e}".split("e")
        return f"{formatted(float(figure), 'g')} × 10{str(int(power)).translate(_RAISED)}"
    plain = np.format_float_positional(value + 0.0, digits, unique=False, fractional=False, trim="-")
    return in_force().digits(plain)


@retold("month-name")
def month_name(month: int, short: bool = False) -> str:
    """From January as 1."""
    return said((in_force().short_months if short else in_force().months)[month - 1], kind="month")


@retold("day")
def day(when: date | np.datetime64, year: bool = True) -> str:
    """A date such as 22 March 2020."""
    plain = when if isinstance(when, date) else when.astype("datetime64[D]").item()
    return day_of(plain.day, month_name(plain.month), plain.year if year else None)


def day_of(number: int, month: str, year: int | None) -> str:
    """A date from its parts, which may be those of any calendar."""
    in_month = trc("first day of a month", "1") if number == 1 else number
    if year:
        text = trc("date", "{day} {month} {year}", day=in_month, month=month, year=year)
    else:
        text = trc("date", "{day} {month}", day=in_month, month=month)
    return said(text, kind="day")


def abridged(names: Sequence[str], most: int, kept: int | None = None) -> str:
    """Names as `listed` gives them. Of more than `most`, the first `kept` (by default `most`) and "3 more"."""
    if len(names) <= most:
        return listed(names)
    kept = kept or most
    return listed([*names[:kept], tr("{count} more", count=len(names) - kept)])


@retold("listed")
def listed(items: Sequence[str], last: str = "and") -> str:
    """Items as they stand in a sentence: a, b and c. `last` is "and" or "or", in every language."""
    items = [shown(item) for item in items]
    if len(items) < 2:
        return "".join(items)
    if last == "or":
        return tr("{others} or {last}", others=", ".join(items[:-1]), last=items[-1])
    return tr("{others} and {last}", others=", ".join(items[:-1]), last=items[-1])

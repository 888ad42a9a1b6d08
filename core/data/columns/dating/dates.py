"""A column of dates, weeks or months, as the last day of each."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date

import numpy as np

from core.data.calendars import PAGUME, CalendarName, calendar_of_year
from core.data.choices import Guesses, ImportChoices, Question
from core.data.columns.dating.date_order import in_order
from core.data.columns.dating.date_parts import (
    WEEK_WORDS,
    Parts,
    bare_period,
    date_of,
    full_year,
    has_own_system,
    number_parts,
    parts,
)
from core.data.names import fold
from core.data.period import Unit
from core.data.series import Dates
from core.errors import UserError
from core.text.i18n import tr

_PAGUME = ("month", PAGUME)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d?:?\d\d(?!-)")


def read_dates(
    texts: Sequence[str], header: str, choices: ImportChoices, guesses: Guesses, title: str = ""
) -> Dates:
    """The date in each text, or NaT. A week or a month is dated by its last day.

    The table's `title` may give the year and the system of weeks.
    """
    days = [text[:10] if _ISO.match(text) and len(text) < 36 else text for text in texts]
    hints = re.findall(r"[a-z]+", fold(header))
    weekly = bool(choices.week_system) or any(w in WEEK_WORDS or "week" in w or "woche" in w for w in hints)
    found = {text: p for text in dict.fromkeys(days) if (p := parts(text) or number_parts(text, weekly))}
    if not any(p.year or p.kind != "week" for p in found.values()):
        found = {text: p for text in days if (p := found.get(text) or bare_period(text))}
    found = _without_long_periods(_short_years(found))
    calendar = guesses.calendar = _calendar(list(found.values()), choices)
    if calendar:
        guesses.values["calendar"] = calendar
    found = {text: p._replace(calendar=calendar) for text, p in found.items()}
    last_month = PAGUME if calendar == "ethiopian" else 12
    if weekly or any(p.kind == "month" and p.first > last_month for p in found.values()):
        found = {
            text: p._replace(kind="week") if p.kind == "month" and not re.search(r"[^\W\d_]", text) else p
            for text, p in found.items()
        }
    guesses.period = _stated_period(list(found.values()))
    if any(p.kind == "open" for p in found.values()):
        found, guesses.values["date_order"] = in_order(found, choices.date_order)
    if 2 * sum(not p.year for p in found.values()) > len(found):
        found = _with_years(found, choices, guesses, title)
    system = ""
    if weeks := {text: p for text, p in found.items() if p.kind == "week" and not has_own_system(p)}:
        system = guesses.values["week_system"] = choices.week_system or _week_system(
            weeks, fold(header), fold(title)
        )
    ends = {text: date_of(p, system) for text, p in found.items()} | _stray_weeks(weeks, system, guesses)
    guesses.pooled.update(
        end
        for text, p in found.items()
        if (end := ends[text]) and ((p.year, p.first) in guesses.moved_weeks or (p.kind, p.first) == _PAGUME)
    )
    dated = {text: np.datetime64(end or "NaT", "D") for text, end in ends.items()}
    return np.array([dated.get(text, np.datetime64("NaT", "D")) for text in days], dtype="datetime64[D]")


def _without_long_periods(found: dict[str, Parts]) -> dict[str, Parts]:
    """Quarters and the like are refused, unless they are only subtotals among the months."""
    long = [text for text, p in found.items() if p.kind == "long"]
    if len(found) > 2 and all(re.fullmatch(r"\d{4}S[12]", text) for text in found):  # DHIS2's half-years
        long = list(found)
    if 2 * len(long) > len(found):
        raise too_long(long[0])
    return {text: p for text, p in found.items() if p.kind != "long"}


def too_long(period: str) -> UserError:
    return UserError(
        tr(
            "'{period}' is a quarter or another run of months, and its count cannot be shared out between them. "
            "Export the data by month or by week.",
            period=period,
        )
    )


def _calendar(found: list[Parts], choices: ImportChoices) -> CalendarName:
    """By the months' names or the years. Those of Ethiopia do not show, so there the choice decides."""
    named = Counter(p.calendar or calendar_of_year(p.year) for p in found)
    shown = named.most_common(1)[0][0] if found else ""
    if choices.calendar in ("", "gregorian"):
        return "" if choices.calendar else shown
    dated = any(p.year for p in found)  # a file may have Gregorian dates beside its own
    return shown or (choices.calendar if choices.calendar == "ethiopian" or not dated else "")


def _stray_weeks(weeks: dict[str, Parts], system: str, guesses: Guesses) -> dict[str, date]:
    """The last days of weeks 52 and 53 that are in the wrong year, or in a year that has no such week.

    Files give the first days of January the new year with the old week's number, and the last days of December a
    week 53 where the system has none.
    """
    late = {p.year for p in weeks.values() if 40 <= p.first < 52}
    early = {p.year for p in weeks.values() if p.first <= 2}
    last_year, ends = max((p.year for p in weeks.values()), default=0), {}
    for text, p in weeks.items():
        if p.first not in (52, 53):
            continue
        end = date_of(p._replace(year=p.year - 1), system)
        if end and p.year == last_year and p.year in early - late and p.year - 1 in late:
            guesses.moved_weeks.add((p.year - 1, p.first))
        elif not date_of(p, system) and (end := date_of(p._replace(year=p.year + 1, first=1), system)):
            guesses.moved_weeks.add((p.year + 1, 1))
        else:
            continue
        ends[text] = end
        guesses.pooled.add(end)
    return ends


def _short_years(found: dict[str, Parts]) -> dict[str, Parts]:
    """A spreadsheet writes January 2024 as Jan-24. Days would not keep one number from month to month."""
    if len(found) < 3 or not all(
        re.fullmatch(r"\D+\d\d" if p.calendar else r"[^\W\d]+\.?[-/'’]\d\d", text) and p.kind == "day"
        for text, p in found.items()
    ):
        return found
    if 2 * len({p.second for p in found.values()}) > len(found) + 1 or len(
        {p.first for p in found.values()}
    ) < min(len(found), 12):
        return found
    return {text: Parts("month", _long_year(p), p.first, calendar=p.calendar) for text, p in found.items()}


def _long_year(p: Parts) -> int:
    if p.calendar == "persian":
        return p.second + (1400 if p.second < 50 else 1300)
    return p.second + (2500 if p.calendar == "thai" else 2000) if p.calendar else full_year(p.second)


def _stated_period(found: list[Parts]) -> Unit | None:
    kinds = {p.kind if p.system != "Bi" else "" for p in found}
    return "week" if kinds == {"week"} else "month" if kinds == {"month"} else None


def _with_years(
    found: dict[str, Parts], choices: ImportChoices, guesses: Guesses, title: str
) -> dict[str, Parts]:
    """Dates without a year follow each other by the shortest step, which carries them over New Year."""
    texts = [text for text, p in found.items() if not p.year]
    stated = set(re.findall(r"(?<![\d/.-])(?:19|20)\d\d(?![\d/-])", title))
    first = choices.year or (int(stated.pop()) if len(stated) == 1 else None)
    if first is None:
        text = tr("Dates such as '{text}' have no year. In which year is the earliest one?", text=texts[0])
        in_name = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", guesses.name)
        raise Question(text, "year", example=int(in_name[0]) if in_name else date.today().year)
    guesses.values["year"] = first
    places = [
        p.first * 7 if p.kind == "week" else p.first * 30.5 + p.second for p in map(found.__getitem__, texts)
    ]
    turns = np.append(0, np.cumsum(-np.round(np.diff(places) / 366))).astype(int)
    years = (turns - turns.min() + first).tolist()
    return found | {text: found[text]._replace(year=year) for text, year in zip(texts, years, strict=True)}


def _week_system(weeks: dict[str, Parts], header: str, title: str) -> str:
    """From a week 53 that only one system has, then from the header, the labels or the title."""
    long = [p for p in weeks.values() if p.first == 53]
    fits = [system for system in ("iso", "mmwr") if all(date_of(p, system) for p in long)]
    if "mmwr" in header or "cdc" in header:
        return "mmwr"
    if re.search(r"(?<![a-z])(iso|kw)|kalenderwoche", header):
        return "iso"
    if len(fits) == 1:
        return fits[0]
    if stated := max(p.system for p in weeks.values()):
        return stated
    if re.search(r"mmwr|semanas?[ _]epi", f"{header} {title}"):  # as PAHO and its members count them
        return "mmwr"
    if re.search(r"meldewoche|kalenderwoche|dhis2|\biso\b", f"{header} {title}"):
        return "iso"
    raise Question(
        tr("Are weeks such as '{text}' ISO weeks or MMWR weeks?", text=next(iter(weeks))),
        "week_system",
        [(tr("ISO: Monday to Sunday"), "iso"), (tr("MMWR, or epidemiological: Sunday to Saturday"), "mmwr")],
    )

"""One date, week or month as people and exports write it, taken apart."""

import re
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from core.data.calendars import CalendarName, calendar_of_year, gregorian, is_year, months_named
from core.data.names import fold

_MONTH_NAMES = (
    "january enero janvier gennaio januar janner janeiro januari",
    "february febrero fevrier febbraio februar fevereiro februari",
    "march marzo mars marz maerz mrz marco maart mrt",
    "april abril avril aprile",
    "may mayo mai maggio maio mei",
    "june junio juin giugno juni junho",
    "july julio juillet luglio juli julho",
    "august agosto aout augustus",
    "september septiembre setiembre septembre settembre setembro",
    "october octubre octobre ottobre oktober outubro",
    "november noviembre novembre novembro",
    "december diciembre decembre dicembre dezember dezembro",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
}
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday lunes martes miercoles jueves viernes sabado "
    "domingo lundi mardi mercredi jeudi vendredi samedi dimanche lunedi martedi mercoledi giovedi venerdi "
    "sabato domenica montag dienstag mittwoch donnerstag freitag samstag sonntag segunda terca quarta "
    "quinta sexta feira"
)
_FILLERS = {name[:length] for name in _WEEKDAYS.split() for length in range(2, len(name) + 1)}
_JOINERS = "de del of the st nd rd th er o le il den am a at um x ending 年 月 日 년 월 일"
_FILLERS.update(fold(_JOINERS).split())
WEEK_WORDS = dict.fromkeys(["w", "wk", "week", "s", "sem", "semana", "semaine", "settimana", "woche"], "")
WEEK_WORDS |= {
    "kw": "iso",
    "iso": "iso",
    "mmwr": "mmwr",
    "ew": "",
    "se": "",
    "epi": "",
    "epiweek": "",
    "epidemiologica": "",
}
_TIME = re.compile(
    r"(t|,? )(\d{1,2}[:h]\d\d(:\d\d)?([.,]\d+)?|(?<=\dt)\d{6})( ?[ap]\.? ?m\.?)?"
    r"( ?(z|utc|gmt|uhr|[a-z]{1,3}t)\b)?( ?[-+]\d\d(:?\d\d)?)?"
)
_RANGE = re.compile(
    r"(.*\d.*?)(?: ?[–—] ?| - | (?:to|a|al|au|ate|bis) |(?<=-\d\d)[/_](?=\d{4}-)|(?<=[/.]\d{4})-)(.{6,30}?)\)?"
)
# Quarters and other runs of months: by DHIS2's ids, or by name and number.
_LONG_PERIOD = re.compile(
    r"\d{4} ?-?(nov)?[qt][1-4]|[qt][1-4][ /-]*\d{4}|\d{6}b|\d{4}(april|nov)s[12]"
    r"|(?=.*\d{4})[\w °º./-]{0,12}\b(quarter|trimestre|quartal|semestre|semester|bimestre)\b[\w ./-]{0,12}"
)
_DHIS2_WEEK = re.compile(r"(\d{4})(Tue|Wed|Thu|Fri|Sat|Sun|Bi)?W(\d\d?)")
# The day on which each system's weeks start, from Monday as 0. Those of three letters are DHIS2's.
_FIRST_WEEKDAY = {"iso": 0, "Bi": 0, "Tue": 1, "Wed": 2, "Thu": 3, "Fri": 4, "Sat": 5, "Sun": 6, "mmwr": 6}
_SERIAL_ZERO = date(1899, 12, 30)


class Parts(NamedTuple):
    """A date taken apart. `open` has three numbers in an unknown order; a year of 0 is not stated."""

    kind: str  # day, open, week, month, or long for several months
    year: int
    first: int
    second: int = 0
    system: str = ""
    ranged: bool = False  # the end of a range, and so a last day already
    calendar: CalendarName = ""  # where its month's name shows one


@lru_cache(maxsize=20_000)
def parts(text: str) -> Parts | None:
    """The parts of a date in words or with separators. A plain number is not one."""
    if not 3 <= len(text) <= 60 or re.fullmatch(r"[-+]?(\d*[.,]?\d*|\d{1,3}([., ]\d{3})+([.,]\d+)?)", text):
        return None
    if re.search(r'[;|"<>=%]', text):
        return None
    if week := _DHIS2_WEEK.fullmatch(text):
        return Parts("week", int(week[1]), int(week[3]), 0, week[2] or "iso")
    if numbered := re.fullmatch(r"(\d{4})-?M(\d\d?)", text):
        return Parts("month", int(numbered[1]), int(numbered[2]))
    if _LONG_PERIOD.fullmatch(fold(text)):
        return Parts("long", 1, 0)
    span = _RANGE.fullmatch(text) if len(text) > 12 else None
    if span and (end := parts(span[2])) and end.kind in ("day", "open") and end.year:
        start = span[1].strip("( ")
        if start.isdecimal() or parts(start) or re.search(r"\d{4}-\d\d-\d\d$", start):
            return end._replace(ranged=True)
    foreign, untimed = months_named(_TIME.sub(" ", fold(text)))
    found = _from_tokens(text, untimed, [named.month for named in foreign])
    if found and foreign and (calendar := foreign[0].calendar):
        in_era = not found.year or calendar_of_year(found.year) == (
            "" if calendar == "ethiopian" else calendar
        )
        return found._replace(calendar=calendar) if in_era else found if calendar == "thai" else None
    return found


def _from_tokens(text: str, untimed: str, months: list[int]) -> Parts | None:
    """`untimed` is the folded text without its time of day, and without the `months` of other calendars."""
    tokens = re.findall(r"\d+|[^\W\d_]+", untimed)
    digits = [token for token in tokens if token.isdecimal()]
    letters = [token for token in tokens if not token.isdecimal()]
    months = [*(MONTHS[word] for word in letters if word in MONTHS), *months]
    if len(months) == 2 and digits and all(len(token) == 4 for token in digits) and len(letters) <= 3:
        return Parts("long", 1, 0)  # "October - December 2024"
    if not digits or any(w not in MONTHS and w not in _FILLERS and w not in WEEK_WORDS for w in letters):
        return None
    if ("," in untimed and not (letters or months)) or (
        letters[:1] == ["iso"] and WEEK_WORDS.keys().isdisjoint(letters[1:])
    ):
        return None
    month = months[-1] if months else 0
    years = [int(token) for token in digits if len(token) == 4]
    small = [int(token) for token in digits if len(token) <= 2]
    if len(digits) == 1 and len(digits[0]) == 8 and ":" in text:
        return Parts("day", int(digits[0][:4]), int(digits[0][4:6]), int(digits[0][6:]))
    if len(years) > 1 or len(years) + len(small) != len(digits) or not all(map(is_year, years)):
        return None
    year = years[0] if years else 0
    if month:
        if len(small) == 2 and not year:
            return Parts("day", full_year(small[1]), month, small[0])
        if len(small) == 1:
            return Parts("day", year, month, small[0])
        return None if small else Parts("month", year, month)
    if (weekly := [word for word in letters if word in WEEK_WORDS]) and len(small) == 1:
        standard = "iso" if re.fullmatch(r"\d{4}-?W\d\d", text, re.IGNORECASE) else ""
        return Parts("week", year, small[0], 0, max(WEEK_WORDS[word] for word in weekly) or standard)
    if standard_day := re.fullmatch(r"(\d{4})-?W(\d\d)-?([1-7])", text):
        try:
            return Parts("day", *date.fromisocalendar(*map(int, standard_day.groups())).timetuple()[:3])
        except ValueError:
            return None
    if year and len(small) == 2:
        return Parts("day" if len(digits[0]) == 4 else "open", year, small[0], small[1])
    if year and len(small) == 1 and not letters and small[0] and re.search("[-/._]", text):
        return Parts("month", year, small[0])
    if len(small) == 3 and not year:
        return Parts("open", full_year(small[2]), small[0], small[1], "short")
    if len(small) == 2 and not year and re.search(r"\d/\d|\d\.\d+\.", text):  # 0-4 is an age group
        return Parts("open", 0, small[0], small[1])
    return None


def full_year(year: int) -> int:
    return year + (2000 if year < 70 else 1900)


def number_parts(text: str, weeks: bool = False) -> Parts | None:
    """The date that a plain number stands for: 20200315, 202003, a spreadsheet's serial number, or a Unix time."""
    if not re.fullmatch(r"\d{1,13}([.,]\d+)?", text):
        return None
    value = int(re.split("[.,]", text)[0])
    if weeks and (1 <= value <= 53 or (value > 99_999 and is_year(value // 100))):
        return Parts("week", value // 100, value % 100)
    if (
        (195000 < value < 210000 or calendar_of_year(value // 100))
        and 1 <= value % 100 <= 53
        and text.isdecimal()
    ):
        return Parts("month", value // 100, value % 100)  # or a week, if its column has any above 12
    if 19000000 < value < 22000000 or calendar_of_year(value // 10000):
        return Parts("day", value // 10000, value // 100 % 100, value % 100)
    if 20_000 < value < 70_000:
        return Parts("day", *(_SERIAL_ZERO + timedelta(value)).timetuple()[:3])
    for per_day in (86_400, 86_400_000):
        if 10_000 < value / per_day < 40_000:
            return Parts("day", *(date(1970, 1, 1) + timedelta(value // per_day)).timetuple()[:3])
    return None


def bare_period(text: str) -> Parts | None:
    """A month's name with no year, or a week as short as W1."""
    if re.fullmatch(r"[WS][1-9]", text):
        return Parts("week", 0, int(text[1]))
    if month := MONTHS.get(fold(text).rstrip(".")):
        return Parts("month", 0, month)
    foreign, rest = months_named(fold(text))
    alone = len(foreign) == 1 and not rest.strip()
    return Parts("month", 0, foreign[0].month, calendar=foreign[0].calendar) if alone else None


def has_own_system(p: Parts) -> bool:
    """Whether a week's label names its first weekday."""
    return p.system not in ("", "iso", "mmwr")


def week_end(year: int, week: int, system: str, calendar: CalendarName = "") -> date | None:
    """The last day of a numbered week, or None if the year has no such week. Week 1 holds the year's fourth day."""
    anchor, last = (
        (gregorian(calendar, year, 1, 4), gregorian(calendar, year, 12))
        if calendar
        else (date(year, 1, 4), date(year, 12, 31))
    )
    if not (anchor and last and week):
        return None
    length = 14 if system == "Bi" else 7
    start = anchor - timedelta((anchor.weekday() - _FIRST_WEEKDAY[system]) % 7 - length * (week - 1))
    return start + timedelta(length - 1) if start + timedelta(3) <= last else None


def date_of(p: Parts, system: str = "") -> date | None:
    """The day, or the last day of the week or month. None if there is no such date."""
    try:
        if p.kind == "week":
            return week_end(p.year, p.first, p.system if has_own_system(p) else system or "mmwr", p.calendar)
        if p.kind == "long":
            return None
        if p.calendar:
            return gregorian(p.calendar, p.year, p.first, None if p.kind == "month" else p.second)
        if p.kind == "month":
            return (date(p.year, p.first, 1) + timedelta(31)).replace(day=1) - timedelta(1)
        return date(p.year, p.first, p.second)
    except ValueError:
        return None

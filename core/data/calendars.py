"""The calendars that health systems keep besides the Gregorian one: Ethiopian, Nepali, Persian and Thai.

Dates are always held as Gregorian days. A calendar only says where its months begin, and what they are called.
Every year has twelve months: Ethiopia's five or six days of Pagume go with Nehase, as in its health reports.
"""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.data.names import fold
from core.text import words

CalendarName = Literal["", "ethiopian", "nepali", "persian", "thai"]  # nothing is the Gregorian calendar
Dates = NDArray[np.datetime64]
Ints = NDArray[np.int64]

PAGUME = 13
_THAI_OFFSET = 543  # the Buddhist era has the Gregorian months
_PADDING_YEARS = 300  # on each side of a library's range, so that an axis can be zoomed far out

# Month by month. The first spelling is the one that is shown. Afghanistan has its own names for the Persian months.
_MONTH_NAMES: dict[CalendarName, tuple[str, ...]] = {
    "ethiopian": (
        "Meskerem Maskaram መስከረም",
        "Tikimt Tikemet Tekemt Tikemt Tikimit Teqemt ጥቅምት",
        "Hidar Hedar ህዳር ኅዳር ሕዳር",
        "Tahsas Tahesas Tahisas ታህሳስ ታኅሣሥ ታሕሳስ",
        "Tir Ter ጥር",
        "Yekatit Yakatit የካቲት",
        "Megabit Magabit መጋቢት",
        "Miazia Miyazia Miyazya Miaziya Miazya ሚያዝያ ሚያዚያ",
        "Ginbot Genbot ግንቦት",
        "Sene Senie ሰኔ",
        "Hamle Hamlie ሐምሌ ሀምሌ",
        "Nehase Nehasse Nehasie ነሐሴ ነሀሴ",
        "Pagume Pagumen Pagumiene Puagme ጳጉሜ ጳጉሜን",
    ),
    "nepali": (
        "Baisakh Baishakh Baishak बैशाख वैशाख",
        "Jestha Jeth Jeshtha Jyestha जेठ जेष्ठ",
        "Ashadh Asar Ashad Asadh Ashar असार आषाढ",
        "Shrawan Saun Srawan Shravan Sawan साउन श्रावण",
        "Bhadra Bhadau भदौ भाद्र",
        "Ashwin Asoj Aswin Ashoj असोज आश्विन",
        "Kartik Kattik कार्तिक कात्तिक",
        "Mangsir Mansir Mangshir Marga मंसिर मङ्सिर",
        "Poush Paush Push पुस पुष पौष",
        "Magh माघ",
        "Falgun Fagun Phalgun फागुन फाल्गुन",
        "Chaitra Chait चैत चैत्र",
    ),
    "persian": (
        "Farvardin Hamal فروردین حمل",
        "Ordibehesht Sawr Saur Thawr اردیبهشت ثور",
        "Khordad Jawza Jauza خرداد جوزا",
        "Tir Saratan تیر سرطان",
        "Mordad Asad Assad مرداد اسد",
        "Shahrivar Sonbola Sunbula شهریور سنبله",
        "Mehr Mizan مهر میزان",
        "Aban Aqrab آبان عقرب",
        "Azar Qaws Qaus آذر قوس",
        "Dey Jadi Jaddi دی جدی",
        "Bahman Dalw Dalwa Dalvae بهمن دلو",
        "Esfand Hut Hoot اسفند حوت",
    ),
    "thai": (
        "มกราคม ม.ค.",
        "กุมภาพันธ์ ก.พ.",
        "มีนาคม มี.ค.",
        "เมษายน เม.ย.",
        "พฤษภาคม พ.ค.",
        "มิถุนายน มิ.ย.",
        "กรกฎาคม ก.ค.",
        "สิงหาคม ส.ค.",
        "กันยายน ก.ย.",
        "ตุลาคม ต.ค.",
        "พฤศจิกายน พ.ย.",
        "ธันวาคม ธ.ค.",
    ),
}
# The years that show a calendar by themselves. Ethiopia's look like Gregorian ones of a few years ago.
_TELLING_YEARS: dict[CalendarName, range] = {
    "persian": range(1350, 1421),
    "nepali": range(2050, 2100),
    "thai": range(2500, 2620),
}


class NamedMonth(NamedTuple):
    calendar: CalendarName
    month: int


@cache
def _spellings() -> tuple[re.Pattern[str], dict[str, list[NamedMonth]]]:
    months: dict[str, list[NamedMonth]] = {}
    for calendar, names in _MONTH_NAMES.items():
        for month, spellings in enumerate(names, 1):
            for name in fold(spellings).split():
                months.setdefault(name, []).append(NamedMonth(calendar, month))
    longest_first = "|".join(map(re.escape, sorted(months, key=len, reverse=True)))
    return re.compile(rf"(?<![^\W\d])({longest_first})(?![^\W\d])"), months


def months_named(folded: str) -> tuple[list[NamedMonth], str]:
    """The months of other calendars that a folded text names, and the text without them."""
    pattern, months = _spellings()
    persian_years = re.search(r"(?<!\d)1[34]\d\d(?!\d)", folded) is not None  # Tir is Ethiopian too
    found = [months[name][-1 if persian_years else 0] for name in pattern.findall(folded)]
    return found, pattern.sub(" ", folded) if found else folded


def calendar_of_year(year: int) -> CalendarName:
    """The calendar in which a year is of our time, unless that is the Gregorian or the Ethiopian one."""
    return next((name for name, years in _TELLING_YEARS.items() if year in years), "")


def is_year(number: int) -> bool:
    """Whether a number can be a year in any of the calendars."""
    return 1800 < number < 2200 or bool(calendar_of_year(number))


def month_name(calendar: CalendarName, month: int, short: bool = False) -> str:
    if calendar in ("", "thai"):
        return words.month_name(month, short)
    return _MONTH_NAMES[calendar][month - 1].split()[0]


def _first_days(calendar: CalendarName) -> tuple[range, Callable[[int, int], date]]:
    """The years that a calendar's library is asked about, and its first day of a year's month."""
    if calendar == "ethiopian":
        import ethiocalendar

        return range(1900, 2100), lambda year, month: ethiocalendar.date(year, month, 1).togregorian()
    if calendar == "nepali":
        import nepali_datetime

        return range(1975, 2101), lambda year, month: nepali_datetime.date(year, month, 1).to_datetime_date()
    from persiantools.jdatetime import JalaliDate

    return range(1300, 1500), lambda year, month: JalaliDate(year, month, 1).to_gregorian()


@cache
def _table(calendar: CalendarName) -> tuple[int, Ints]:
    """The index of a first month, and the first day of each month from it on, in days since 1970."""
    years, first_day = _first_days(calendar)
    days = np.array([first_day(year, month) for year in years for month in range(1, 13)], "datetime64[D]")
    known = days.astype(np.int64)
    beyond = np.rint(np.arange(1, 12 * _PADDING_YEARS + 1) * 365.25 / 12).astype(np.int64)
    return 12 * (years[0] - _PADDING_YEARS), np.concatenate(
        [known[0] - beyond[::-1], known, known[-1] + beyond]
    )


def month_indices(calendar: CalendarName, dates: Dates) -> Ints:
    """The month that holds each date, as twelve times its year plus the months before it in that year."""
    if calendar in ("", "thai"):
        return dates.astype("datetime64[M]").astype(np.int64) + 12 * (1970 + _THAI_OFFSET * bool(calendar))
    first, starts = _table(calendar)
    return np.searchsorted(starts, dates.astype("datetime64[D]").astype(np.int64), "right") - 1 + first


def month_starts(calendar: CalendarName, indices: Ints) -> Dates:
    """The first day of each month, given as `month_indices` gives it."""
    if calendar in ("", "thai"):
        since_1970 = np.asarray(indices) - 12 * (1970 + _THAI_OFFSET * bool(calendar))
        return since_1970.astype("datetime64[M]").astype("datetime64[D]")
    first, starts = _table(calendar)
    return starts[np.clip(indices - first, 0, len(starts) - 1)].astype("datetime64[D]")


def gregorian(calendar: CalendarName, year: int, month: int, day: int | None = None) -> date | None:
    """A calendar's day, or its month's last. None where there is no such date."""
    if calendar == "ethiopian" and month == PAGUME:
        month, day = 12, day and day + 30
    if not 1 <= month <= 12 or not is_year(year):
        return None
    start, after = month_starts(calendar, 12 * year + month - 1 + np.arange(2)).tolist()
    if day is None:
        return after - timedelta(1)
    return start + timedelta(day - 1) if 1 <= day <= (after - start).days else None


def day_name(calendar: CalendarName, when: date, year: bool = True) -> str:
    """A day in one of the other calendars, such as 30 Hamle 2016."""
    index = month_indices(calendar, np.array([when], "datetime64[D]"))
    month, day = int(index[0]) % 12 + 1, (when - month_starts(calendar, index)[0].item()).days + 1
    if calendar == "ethiopian" and day > 30:
        month, day = PAGUME, day - 30
    return words.day_of(day, month_name(calendar, month), int(index[0]) // 12 if year else None)

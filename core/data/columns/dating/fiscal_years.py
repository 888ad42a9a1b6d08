"""Years that do not start with their calendar's first month, such as 2076/77 in Nepal or Ethiopia's EFY."""

import re

import numpy as np

from core.data.calendars import calendar_of_year
from core.data.columns.dating.date_parts import bare_period
from core.data.formats.cells import Codes, Column
from core.data.names import fold
from core.data.reading.context import Context
from core.errors import UserError
from core.text.i18n import tr

_HEADER = re.compile(r"\b(e?fy|fiscal|financial|exercice)\b")
_SPAN = re.compile(r"\D*(\d{4}) ?[-/–] ?(\d\d|\d{4})")
_HAMLE, _SHRAWAN = 11, 4


def first_of_span(label: str) -> int:
    """The first year of a label such as 2023/24. Otherwise 0."""
    found = _SPAN.fullmatch(label)
    return int(found[1]) if found and (int(found[1]) + 1) % 100 == int(found[2]) % 100 else 0


def calendar_years(context: Context, year: Column, month: Column) -> Column:
    """The column of years, with the calendar year of each row's month where they are fiscal ones."""
    firsts = np.array([first_of_span(label) for label in year.labels])[year.codes]
    if not (firsts.any() or _HEADER.search(fold(year.name))):
        return year
    named = [bare_period(label) for label in month.labels]
    numbers = [
        p.first if p else int(t) if t.isdecimal() else 0 for p, t in zip(named, month.labels, strict=True)
    ]
    months = np.array(numbers)[month.codes]
    ethiopian = context.choices.calendar == "ethiopian" or any(p and p.calendar == "ethiopian" for p in named)
    if firsts.any():
        nepali = calendar_of_year(int(firsts.max())) == "nepali"
        start = _SHRAWAN if nepali else _HAMLE if ethiopian else _first_month(firsts, months)
    else:
        ending = np.array([int(y[0]) if (y := re.search(r"\d{4}", t)) else 0 for t in year.labels])[
            year.codes
        ]
        if not ethiopian and _first_month(ending, months) == 1:
            return year
        firsts, start = ending - 1, _HAMLE if ethiopian else 0  # others are named after either of their years
    if start < 2:
        raise UserError(
            tr(
                "The years under '{name}' run over New Year, and it is not clear in which calendar year each month "
                "lies. Add a column with that year.",
                name=year.name,
            )
        )
    years = [str(one) if one > 1 else "" for one in (firsts + (months < start)).tolist()]
    return Column(year.name, np.array(years, dtype=object))


def _first_month(years: Codes, months: Codes) -> int:
    """The month with which the rows of each year start, where they are in order. Otherwise 0."""
    years, months = years[(years > 0) & (months > 0)], months[(years > 0) & (months > 0)]
    turns = np.flatnonzero((np.diff(years) == 1) & (np.diff(months) % 12 == 1)) + 1
    starts = set(months[turns].tolist() or months[:1].tolist() * (len(set(years.tolist())) == 1))
    return starts.pop() if len(starts) == 1 else 0

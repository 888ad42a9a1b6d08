"""Dates that are spread over columns: a year, and a week or a month with perhaps its day."""

import re
from datetime import timedelta

import numpy as np
import pandas as pd

from core.data.calendars import is_year
from core.data.columns.dating.date_parts import bare_period, full_year, parts, week_end
from core.data.columns.dating.month_words import in_english
from core.data.formats.cells import Codes, Column
from core.data.reading.context import Context

_RUN_OF_WEEKS = re.compile(r"\D*(\d\d?) ?(?:[-–/&]|to|a|à|y|et) ?\D?(\d\d?)")
_ONE_NUMBER = re.compile(r"\D*(\d\d?)(?:\.0)?\D*")
_LATE_WEEK = 49  # with week 1 on its other side, this shows that a row stands at New Year


def _week(label: str) -> int:
    """The number in a label of any language, or the last of a run such as 51-52. Otherwise 0."""
    found = _RUN_OF_WEEKS.fullmatch(label) or _ONE_NUMBER.fullmatch(label)
    return int(found.groups()[-1]) if found else 0


def _weeks_before(label: str) -> int:
    """How many weeks a run holds besides its last."""
    found = _RUN_OF_WEEKS.fullmatch(label)
    return (int(found[2]) - int(found[1])) % 52 if found else 0


def holds_week_numbers(column: Column) -> bool:
    return 2 * sum(0 < _week(text) <= 53 for text in column.sample) > len(column.sample)


def _year(label: str) -> int:
    found = re.fullmatch(r"\D*(\d{4}|\d\d)(?:\.0)?\D*", label)
    year = 0 if not found else int(found[1]) if len(found[1]) == 4 else full_year(int(found[1]))
    return year if is_year(year) else 0


def _years(column: Column) -> Codes:
    """A year that is written only on the first of its rows stands for the rest of them."""
    years = np.array([_year(label) for label in column.labels])[column.codes]
    written = np.flatnonzero(years)
    if len(written) and len(np.unique(years[written])) == len(written) and "" in column.labels:
        above = years[np.maximum.accumulate(np.where(years > 0, np.arange(len(years)), 0))]
        return np.where(column.codes == column.labels.index(""), above, years)
    return years


def numbered_weeks(context: Context, year: Column, week: Column) -> Column:
    """Each row's week as a text such as "2024 week 5". A row that lacks either number keeps its week's own text."""
    years, weeks = _years(year), np.array([_week(label) for label in week.labels])[week.codes]
    settled = _across_new_year(years, weeks)
    if (moved := settled != years).any():
        context.guesses.moved_weeks.update(zip(settled[moved].tolist(), weeks[moved].tolist(), strict=True))
    codes, pairs = pd.factorize(settled * len(week.labels) + week.codes)
    texts = []
    for own_year, code in (divmod(pair, len(week.labels)) for pair in pairs.tolist()):
        label = week.labels[code]
        texts.append(
            f"{own_year} week {_week(label)}" if own_year and _week(label) else label and f"({label})"
        )
    return Column(week.name, np.array(texts, dtype=object)[codes])


def weeks_within_runs(week: Column, ends: np.ndarray) -> set[np.datetime64]:
    """The weeks that have no row because a later one's covers them. `ends` dates each row."""
    earlier = np.array([_weeks_before(label) for label in week.labels])[week.codes]
    runs = set(zip(ends[earlier > 0], earlier[earlier > 0].tolist(), strict=True))
    return {end - np.timedelta64(7 * back, "D") for end, count in runs for back in range(1, count + 1)}


def _across_new_year(years: Codes, weeks: Codes) -> Codes:
    """The year of each week, where a file gives the calendar year of days at New Year and its rows' order shows it."""
    starts = np.flatnonzero(np.diff(years * 100 + weeks, prepend=-1))
    if len(starts) < 3:
        return years
    year, week = years[starts], weeks[starts]
    shift = np.zeros(len(starts), int)
    here = slice(1, -1)
    for before, after in ((slice(None, -2), slice(2, None)), (slice(2, None), slice(None, -2))):
        turning = (year[after] == year[before] + 1) & (week[before] >= _LATE_WEEK) & (week[after] <= 2)
        shift[here] -= turning & (year[here] == year[after]) & (week[here] >= np.maximum(week[before], 52))
        shift[here] += turning & (year[here] == year[before]) & (week[here] == 1)
    return years + np.repeat(shift, np.diff(starts, append=len(years)))


def week_system_of(weeks: Column, days: Column) -> str:
    """The system in which a column of days, with or without years, starts or ends the rows' numbered weeks."""
    rows = range(0, len(weeks.cells), max(1, len(weeks.cells) // 200))
    pairs = [
        (week, day) for row in rows if (week := parts(weeks.text(row))) and (day := parts(days.text(row)))
    ]
    for system in ("iso", "mmwr"):
        ends = [(end, day) for week, day in pairs if (end := week_end(week.year, week.first, system))]
        for back in (timedelta(0), timedelta(6)):
            same = sum({(end - back).month, (end - back).day} == {day.first, day.second} for end, day in ends)
            if pairs and same >= 0.6 * len(pairs):
                return system
    return ""


def month_labels(month: Column) -> Column:
    """The column with its months' names in words that the reader knows."""
    named = [text for text in month.sample if not (re.search(r"\d", text) or bare_period(text))]
    if 2 * len(named) <= len(month.sample) and len(set(named)) < 2:
        return month
    return Column(month.name, np.array(in_english(month.labels), dtype=object)[month.codes])


def numbered_months(year: Column, month: Column, day: Column | None) -> Column:
    """Each row's month or day as one text. A row that lacks a part keeps its month's own text."""
    month = month_labels(month)
    columns = [_years(year), month.codes, *([day.codes] if day else [])]
    codes, found = pd.MultiIndex.from_arrays(columns).factorize()
    texts = []
    for own_year, month_code, *day_code in found:
        label, of_month = month.labels[month_code], day.labels[day_code[0]] if day else ""
        if not (own_year and label) or (day and not of_month):
            texts.append(label and f"({label})")
        elif number := _ONE_NUMBER.fullmatch(label):
            texts.append(f"{own_year}-{number[1]}" + (f"-{of_month}" if day else ""))
        else:
            texts.append(f"{of_month} {label} {own_year}".strip())
    return Column(month.name, np.array(texts, dtype=object)[codes])

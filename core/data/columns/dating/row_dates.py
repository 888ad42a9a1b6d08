"""Which date each row of a table belongs to."""

import re
from datetime import date

import numpy as np
import pandas as pd

from core.data.calendars import is_year
from core.data.choices import Question
from core.data.columns.dating.date_columns import (
    PERIOD_END,
    SEASON,
    column_of,
    count_by_report_date,
    lacks_year,
    period_columns,
    pick_date_column,
)
from core.data.columns.dating.date_parts import bare_period, number_parts, parts
from core.data.columns.dating.dates import read_dates, too_long
from core.data.columns.dating.fiscal_years import calendar_years
from core.data.columns.dating.month_words import in_english
from core.data.columns.dating.numbered import (
    holds_week_numbers,
    month_labels,
    numbered_months,
    numbered_weeks,
    week_system_of,
    weeks_within_runs,
)
from core.data.columns.vocabulary import is_summary, meaning, readable
from core.data.formats.cells import Column
from core.data.names import fold
from core.data.period import Period, add_days, weekdays
from core.data.reading.context import Context
from core.data.series import Dates
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

_WEEK = re.compile(r"week|\bwk\b|semana|semaine|settimana|woche|\bw/?[cb]\b")
_START = re.compile(
    r"\bini\b|start|begin|commenc|inici|comienzo|comeco|debut|inizio|anfang|\bw/?[cb]\b"
    r"|\b(of|from|del?|desde|du|dal|ab|vom)$"
)


def row_dates(
    context: Context, candidates: list[Column], counted: bool = True
) -> tuple[Dates, Column] | None:
    """Each row's date or NaT, and the column that they came from. None if the table has no dates."""
    if counted and any(role == "report-date" for _, role in context.choices.columns):
        count_by_report_date(context)
    source = (
        pick_date_column(context, candidates, counted)
        if candidates
        else next(iter(period_columns(context)), None)
    )
    if source is None:
        return None
    try:
        return _read_rows(context, _filled_down(context, source) if counted else source)
    except UserError:
        context.point_at(source)
        raise


def _read_rows(context: Context, source: Column) -> tuple[Dates, Column]:
    source, column, header = _spelt_out(context, source)
    choices = context.choices.but(calendar=context.choices.calendar or _calendar_beside(context, column))
    dates = read_dates(column.labels, header, choices, context.guesses, context.heading)
    if np.isnat(dates).all():
        if source.sample and all(
            re.fullmatch(r"\d{4}", text) and is_year(int(text)) for text in source.sample
        ):
            raise too_long(source.sample[0])
        if source.sample:
            fault = tr(
                "The column '{name}' has no dates that can be read, such as '{text}'.",
                name=source.name,
                text=source.sample[0],
            )
        else:
            fault = tr("The column '{name}' has no dates that can be read.", name=source.name)
        raise UserError(words.sentences(fault, tr("Write them like 2020-03-15.")))
    if context.guesses.roles.get(source.name, "ignore") == "ignore":
        context.guesses.roles[source.name] = "date"
    ends = period_ends(context, source.name, dates, source)[column.codes]
    if context.guesses.roles[source.name] == "week":
        context.covered = weeks_within_runs(source, ends)
    return ends, source


def _spelt_out(context: Context, source: Column) -> tuple[Column, Column, str]:
    """The column that dates the rows, its cells with their years, and the words that may name a system of weeks."""
    roles, role = context.guesses.roles, context.told(source) or meaning(source.name).role
    year = column_of(context, "year") or _years_of_seasons(context, source)
    if (
        (context.told(source) or context.choices.date_column)
        and 2 * sum(map(_is_period, source.sample)) < len(source.sample)
        and role != "week"
    ):
        source = Column(source.name, np.array(in_english(source.labels), dtype=object)[source.codes])
    if not lacks_year(source) or not source.sample or year is source:
        return source, source, f"{source.name} week" if context.told(source) == "week" else source.name
    if not year:
        weekly = role == "week" and holds_week_numbers(source)
        return source, source, f"{source.name} week" if weekly else source.name
    roles[year.name] = "year"
    week = source if role == "week" else column_of(context, "week")
    if week and holds_week_numbers(week):
        column = numbered_weeks(context, year, week)
        system = "" if week is source else week_system_of(column, source)
        if (
            week is source or system
        ):  # days that have no year are often typed by hand, and the weeks are surer
            roles[week.name] = "week"
            return week, column, f"{week.name} {year.name} {system} week"
    day = column_of(context, "day") if role == "month" else None
    if role == "month" or bare_period(source.sample[0]):
        roles.update({source.name: "month"} | ({day.name: "day"} if day else {}))
        return (
            source,
            numbered_months(calendar_years(context, year, month_labels(source)), source, day),
            "date",
        )
    texts = [
        f"{source.text(row)} {year.text(row)}" if source.text(row) else "" for row in range(len(year.cells))
    ]
    return source, Column(source.name, np.array(texts, dtype=object)), source.name


def _is_period(text: str) -> bool:
    return bool(parts(text) or text.isdecimal() or number_parts(text) or bare_period(text))


def _calendar_beside(context: Context, column: Column) -> str:
    """Ethiopia's, where another column has its months' names beside the same years, as DHIS2's names its ids."""
    years = {p.year for text in column.sample if (p := parts(text) or number_parts(text))}
    for other in context.grid.columns[:60]:
        named = [] if other.parsed else [parts(text) or bare_period(text) for text in other.sample[:12]]
        if named and all(p and p.calendar == "ethiopian" and p.year in (0, *years) for p in named):
            return "ethiopian" if any(p and p.year for p in named) or other is column else ""
    return ""


def _filled_down(context: Context, column: Column) -> Column:
    """A date that is written only on the first of its rows, as in a pivot table, stands for the rest of them."""
    if "" not in column.labels:
        return column
    written = column.codes != column.labels.index("")
    starts = np.flatnonzero(written)
    sizes = np.diff(starts)
    if len(starts) < 3 or starts[0] or np.mean(sizes > 1) < 0.8 or np.ptp(sizes) > np.median(sizes):
        return column
    if len(column.labels) - 1 < len(starts) and not column_of(context, "year"):
        return column
    filled = [~pd.isna(c.cells) & (c.cells != "") for c in context.grid.columns[:20] if c is not column]
    below = ~written & (np.sum(filled, axis=0) >= 2)
    if below.sum() < len(starts):  # they are blank lines
        return column
    context.doubt(tr("Rows with nothing under '{name}' were given the date above them.", name=column.name))
    above = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
    summary = np.any(
        [np.array([is_summary(t) for t in c.labels])[c.codes] for c in context.grid.columns[:3]], axis=0
    )
    return Column(column.name, column.cells[np.where(below & ~summary, above, np.arange(len(written)))])


def period_ends(context: Context, header: str, dates: Dates, column: Column | None = None) -> Dates:
    """Where each date is the first day of a week or a month, the last days of those periods."""
    days = np.unique(dates[~np.isnat(dates)])
    name = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", readable(header)))
    if context.guesses.period or "week_system" in context.guesses.values or PERIOD_END.search(name):
        return dates
    if column and any((found := parts(text)) and found.ranged for text in column.sample[:3]):
        return dates
    steps = np.diff(days).astype(int)
    months = context.months
    if (days == add_days(months.previous(days), 1)).all() and len(days) > 2 and steps.min() <= 32:
        if _holds_totals(context) and not _START.search(name) and meaning(header).role != "month":
            return dates  # a running total stands on its own day
        context.guesses.period = "month"
        context.note(
            "month-start",
            tr("Each date is the first of a month. Its counts are dated by the month's last day."),
        )
        return months.ends(dates)
    on_mondays = False
    if _WEEK.search(name):
        on_mondays = len(days) > 2 and not weekdays(days).any()  # no system's weeks end on Monday
        weekly = not len(steps) or np.median(steps) >= 6
    else:
        weekly = len(steps) > 2 and np.median(steps) == 7 and not (steps % 7).any()
    if not weekly or not (
        _START.search(name) or on_mondays or (column and _starts_numbered_weeks(context, column, dates))
    ):
        return dates
    context.guesses.period = "week"
    context.note(
        "week-start",
        tr("'{header}' gives each week's first day. Its counts are dated by its last day.", header=header),
    )
    return add_days(dates, 6)


def _holds_totals(context: Context) -> bool:
    kinds = {meaning(column.name).kind for column in context.grid.columns[:60]}
    return context.choices.counts == "cumulative" or ("cumulative" in kinds and "new" not in kinds)


def _starts_numbered_weeks(context: Context, column: Column, dates: Dates) -> bool:
    """Whether a column of week numbers shows the dates to be Mondays that start ISO weeks, or Sundays MMWR's."""
    weeks = next(
        (c for c in context.grid.columns if meaning(c.name).role == "week" and c is not column), None
    )
    rows = np.arange(0, len(column.cells), max(1, len(column.cells) // 30))
    days = dates[column.codes[rows]]
    starts = set(weekdays(days[~np.isnat(days)]).tolist())
    if weeks is None or starts not in ({0}, {6}):
        return False
    period = Period("week", (starts.pop() + 6) % 7)
    numbered = [parts(text) or number_parts(text, weeks=True) for text in map(weeks.text, rows.tolist())]
    return all(
        found and found.first == period.number(day)[1]
        for found, day in zip(numbered, days, strict=True)
        if not np.isnat(day)
    )


def _years_of_seasons(context: Context, weeks: Column) -> Column | None:
    """Beside week numbers, a season such as 2023/24 gives its first year to weeks from 27 on."""
    season = next((c for c in context.grid.columns if SEASON.search(fold(c.name)) and c.sample), None)
    if season is None or not weeks.numeric or not re.fullmatch(r"\d{4}[-/]\d\d(\d\d)?", season.sample[0]):
        return None
    firsts = np.array([float(text[:4]) if text[:4].isdecimal() else np.nan for text in season.labels])
    return Column(season.name, firsts[season.codes] + (weeks.numbers(".")[0] < 27))


def counted_dates(context: Context, steps: np.ndarray) -> Dates:
    """Dates for a table that has none, from the user's start date. `steps` is NaN for a row that has none."""
    choices = context.choices
    if choices.start_date is None:
        text = tr("The table has no dates. What is the date of its first count?")
        raise Question(text, "start_date", example=date(2020, 3, 1))
    if (
        not np.isfinite(steps).any()
        or np.nanmax(np.abs(steps)) > 10_000_000
        or np.ptp(steps[steps == steps]) > 40_000
    ):
        raise UserError(tr("The numbers that stand for days are too far apart. Write dates like 2020-03-15."))
    step = choices.step_days or 1
    context.guesses.values.update(start_date=choices.start_date, step_days=step)
    offsets = np.nan_to_num((steps - np.nanmin(steps)) * step).astype("timedelta64[D]")
    return np.where(np.isnan(steps), np.datetime64("NaT", "D"), np.datetime64(choices.start_date) + offsets)

"""Columns of years, and of weeks or months, told by how they count upwards."""

import re

import numpy as np

from core.data.calendars import is_year
from core.data.choices import Question
from core.data.columns.dating.date_columns import column_of
from core.data.columns.dating.dates import too_long
from core.data.columns.vocabulary import meaning
from core.data.formats.cells import Column
from core.data.names import fold
from core.data.reading.context import Context
from core.data.series import Floats
from core.text.i18n import tr

_QUARTER = re.compile(r"quart|qtr|trim|^[qt]$")
_MOST_COLUMNS = 60
_FILLED = 0.6  # the share of the weeks or months between the first and the last that must have a row


def infer_periods(context: Context) -> None:
    """For a table with no column of dates."""
    unknown = [
        column
        for column in context.grid.columns[:_MOST_COLUMNS]
        if column.numeric
        and not (context.told(column) or meaning(column.name).role or meaning(column.name).measure)
    ]
    within_year = column_of(context, "week") or column_of(context, "month")
    for year in filter(None, [column_of(context, "year")]) if column_of(context, "year") else unknown:
        if not holds_years(year):
            continue
        if within_year is None:
            fills = {c: _calendar_filled(context, year, c) for c in unknown if c is not year}
            best = max(fills, key=fills.__getitem__, default=None)
            if best is None or fills[best] < _FILLED:
                continue
            context.inferred[best.name] = _unit(year, best)
        context.inferred[year.name] = "year"
        return


def _whole(column: Column) -> Floats:
    """Its numbers, or nothing unless nearly all its cells are whole ones."""
    values = column.numbers(".")[0].astype(float)
    return values if np.mean(values % 1 == 0) >= 0.9 else np.empty(0)


def holds_years(column: Column) -> bool:
    values = _whole(column)
    years = np.unique(values[np.isfinite(values)]).astype(int)
    return 0 < len(years) <= 150 and all(map(is_year, years)) and np.ptp(years) < 1.5 * len(years)


def _calendar_filled(context: Context, year: Column, column: Column) -> float:
    """How fully a column's numbers fill the calendar as weeks or months, with a bonus for standing by the years.

    Counts and ages may fill it too. So the rows must be in its order, or else the column must be the years' neighbour.
    """
    numbers, years = _whole(column), _whole(year)
    known = np.isfinite(numbers) & np.isfinite(years) if len(numbers) else np.zeros(0, bool)
    if not known.any() or numbers[known].min() < 1 or numbers[known].max() > 53:
        return 0.0
    periods = years[known] * (52 if numbers[known].max() > 12 else 12) + numbers[known]
    distinct, steps = np.unique(periods), np.diff(periods)
    ordered = max(np.mean(steps[steps != 0] == way) for way in (1, -1)) if steps.any() else 0.0
    beside = abs(context.grid.columns.index(year) - context.grid.columns.index(column)) == 1
    if len(distinct) < 4 or not (ordered >= 0.7 or (beside and len(distinct) >= 20)):
        return 0.0
    return max(len(distinct) / (np.ptp(distinct) + 1), ordered) * (1 + 0.2 * beside)


def _unit(year: Column, column: Column) -> str:
    if np.nanmax(_whole(column)) > 12:
        return "week"
    years = len(set(filter(str.isdecimal, year.labels)))
    if np.nanmax(_whole(column)) <= 4 and (years > 1 or _QUARTER.search(fold(column.name))):
        raise too_long(f"{column.name} {column.sample[0]}")
    if years > 1:
        return "month"
    raise Question(
        tr("Do the numbers under '{name}' count weeks or months?", name=column.name),
        "columns",
        [(tr("weeks"), (column.name, "week")), (tr("months"), (column.name, "month"))],
    )

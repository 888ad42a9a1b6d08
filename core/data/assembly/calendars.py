"""The schedule on which the rows of a table report."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.data.formats.cells import Codes, Mask
from core.data.period import MONTH, Period, weekdays
from core.data.series import Dates, Floats

_ENOUGH = 6  # reports on one weekday, or at the ends of months, that cannot be chance


class Calendar(NamedTuple):
    """`periods` numbers the dates so that those of consecutive reports differ by one. `step` is in days."""

    dates: Dates
    periods: Codes
    step: float
    months: Period = MONTH

    def dated(self, periods: Codes) -> Dates:
        """The last day of each numbered period."""
        if 28 <= self.step <= 31 and (self.months.ends(self.dates) == self.dates).all():
            return self.months.following(self.dates[0], periods)
        return np.rint(np.interp(periods, self.periods, self.dates.astype(int))).astype("datetime64[D]")


def schedules(
    dates: Dates, new: Floats, present: Mask, months: Period
) -> Iterator[tuple[Codes, Codes, Calendar]]:
    """The rows and columns of `new` that share a calendar, where regions differ in their period or last weekday.

    Rows that keep no schedule are left out: each of their reports holds all since the one before.
    """
    rest, days, month_ends = np.ones(len(new), dtype=bool), weekdays(dates), months.ends(dates) == dates
    groups = []
    if not (present.all() or month_ends.all() or (days == days[0]).all()):
        sizes = np.count_nonzero(present, axis=1)
        for columns in (month_ends, *(days == day for day in range(7))):
            rows = rest & (sizes >= _ENOUGH) & (np.count_nonzero(present[:, columns], axis=1) == sizes)
            if rows.any():
                groups.append((rows, columns & present[rows].any(axis=0)))
                rest &= ~rows
    groups.append((rest, present[rest].any(axis=0) if groups else np.ones(len(dates), dtype=bool)))
    for rows, columns in groups:
        if calendar := _calendar(dates[columns], new, rows, months):
            yield np.flatnonzero(rows), np.flatnonzero(columns), calendar


def _calendar(dates: Dates, new: Floats, rows: Mask, months: Period) -> Calendar | None:
    steps = np.diff(dates).astype(int)
    if len(steps) < 2:
        return None
    step = float(np.sort(steps)[(len(steps) - 1) // 2])
    if steps.min() <= 36 and (months.ends(dates) == dates).all():
        step = MONTH.days
    elif steps.min() == 7 and not (steps % 7).any() and np.mean(steps == 7) > 0.2:
        step = 7.0
    elif step > 1 and steps.min() == 1 and np.mean(new[rows] < 3) > np.mean(new[rows] >= 3):
        step = 1.0  # single cases, on the days on which there were any
    elif (len(steps) < 3 and np.ptp(steps)) or np.mean(np.abs(steps - step) <= 0.15 * step) < 0.5:
        return None
    elif step >= 28 and len(steps) > 4 and np.median(steps[-4:]) == 7:
        step = 7.0  # months, and then weeks
    periods = np.append(0, np.cumsum(np.maximum(np.rint(steps / step), 1))).astype(np.intp)
    return Calendar(dates, periods, step, months)

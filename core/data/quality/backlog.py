"""The one rule for a backlog: a report that towers over all those around it, and so probably holds older cases.

Findings offer to repair it, the outlook and R even it out, waves and peaks pass over it, and Spikes names it.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from core.data.series import Floats, Series

# Over the highest neighbour. The last day may be the start of a rise, and a whole season may lie within a month.
_DAY_FACTOR, _LAST_DAY_FACTOR, _WEEK_FACTOR, _MONTH_FACTOR = 2.0, 3.0, 2.5, 4.0
_DEVIATIONS = 5.0  # of Poisson noise, on top of that
_DAYS_AROUND, _REPORTS_AROUND = 7, 3  # the neighbours on each side of a day, and of a longer report
_SAME_SEASON_DAYS = 35


def without_backlogs(pace: Floats, lengths: NDArray[np.integer] | int = 1) -> Floats:
    """New counts per day, along the last axis, with each backlog cut down to the highest of its neighbours.

    `lengths` are the days that each report covers. A last report of several days is never taken for a backlog,
    and nor is a first report with none around it.
    """
    daily = np.equal(lengths, 1)
    highest = _highest_around(pace, _DAYS_AROUND)
    if not daily.all():
        highest = np.where(daily, highest, _highest_around(pace, _REPORTS_AROUND))
    last = np.arange(pace.shape[-1]) == pace.shape[-1] - 1
    noise = np.sqrt(np.maximum(highest, 0) * lengths + 4) / lengths
    longer = np.where(np.less(lengths, 28), _WEEK_FACTOR, _MONTH_FACTOR)
    towers = (
        pace
        > np.where(daily, np.where(last, _LAST_DAY_FACTOR, _DAY_FACTOR), longer) * highest
        + _DEVIATIONS * noise
    )
    first_report = (highest <= 0) & (np.cumsum(pace > 0, axis=-1) == 1)
    return np.where(towers & (daily | ~last) & ~first_report, highest, pace)


def backlogs(series: Series) -> tuple[NDArray[np.bool_], Floats]:
    """For each entry after the first: whether it is a backlog, and its new count per day without that.

    A week or month is none if its like came at that time of another year. A month needs another year to compare,
    and two months after it.
    """
    totals = np.minimum.accumulate(series.counts[::-1])[::-1]  # a rise that was taken back is no backlog
    lengths = np.diff(series.dates).astype(int)
    pace = np.diff(totals) / lengths
    if not len(pace):
        return np.zeros(len(pace), bool), pace
    evened, days = without_backlogs(pace, lengths), series.dates[1:].astype(int)
    for at in np.flatnonzero((evened < pace) & (lengths > 1)):
        apart = np.abs(days - days[at])
        same_season = (apart > 300) & (np.abs((apart + 182.6) % 365.25 - 182.6) <= _SAME_SEASON_DAYS)
        unsure = lengths[at] >= 28 and (not same_season.any() or at >= len(pace) - 2)
        if unsure or (pace[same_season] >= pace[at] / 2).any():
            evened[at] = pace[at]
    return evened < pace, evened


def _highest_around(values: Floats, reach: int) -> Floats:
    padded = np.pad(values, [*[(0, 0)] * (values.ndim - 1), (reach, reach)])
    runs = sliding_window_view(padded, reach, axis=-1).max(axis=-1)
    return np.maximum(runs[..., : -reach - 1], runs[..., reach + 1 :])

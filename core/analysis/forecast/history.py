"""The recent past as it looked on each as-of date, with missed reports, corrections and dumps evened out.

Every array has a row for each as-of date, and a row is worked out from entries up to its own date only.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from core.data.quality.backlog import without_backlogs
from core.data.series import Floats, Series

Ints = NDArray[np.int64]

WEEKS_KEPT = 12
DAYS_KEPT = 7 * WEEKS_KEPT
LONGEST_GAP = 21  # days without a report that a forecast will bridge
_LONGEST_SILENCE = 15  # days of zeros that may still be missed reports
_BUSY = 4.0  # a day's count above which a zero is more likely a missed report than chance


@dataclass(frozen=True, eq=False)
class History:
    level: bool
    daily: Floats  # cleaned new counts, or levels, ending on the last real report
    known: Ints  # how many of those days the data covers; earlier ones are extrapolated
    gap: Ints  # days from the last real report to the as-of date
    routine: Ints  # how many of those days are silent every week, such as a weekend
    backlog: Ints  # how many of those days are overdue, and so likely to swell the next report
    reports: Floats  # the share of the last two weeks' days that had a report
    reported: Floats  # the last week's total with its dumps left in, or the last level
    evened: NDArray[np.bool_]  # whether the last two weeks held a dump or a correction
    record: Floats  # the highest week, or level, so far

    @property
    def weekly(self) -> Floats:
        """Weekly totals, or levels a week apart, the latest first."""
        return by_week(self.daily, self.level)[:, ::-1]

    @property
    def usable(self) -> NDArray[np.bool_]:
        return (self.known >= 7) & (self.gap <= LONGEST_GAP)


def by_week(daily: Floats, level: bool) -> Floats:
    """Each run of seven days as its total or, for a level, its last day."""
    weeks = daily.reshape(*daily.shape[:-1], -1, 7)
    return weeks[..., -1] if level else weeks.sum(axis=-1)


def history(series: Series, origins: Ints) -> History:
    """`origins` are as-of dates a week apart, in days since 1970."""
    days, counts = entries(series)
    last = np.maximum(np.searchsorted(days, origins, side="right") - 1, 0)
    real = np.ones(len(days), bool) if series.level else real_reports(series, days, counts)
    latest_real = np.maximum.accumulate(np.where(real, np.arange(len(days)), 0))[last]
    anchor = days[latest_real]
    begun = last >= len(days) - len(series) + 1  # one entry alone says nothing about the pace
    known = np.where(begun, anchor - days[0] + series.level, 0)
    grid = anchor[:, None] + np.arange(-DAYS_KEPT, 1)
    totals = np.interp(grid, days[real], counts[real])
    seen = np.searchsorted(days[real], grid[:, [-15, -1]], side="right")

    if series.level:
        raw = daily = np.maximum(totals[:, 1:], 0.0)
    else:
        raw = np.diff(totals)
        daily = evened_out(_extended(raw, known))
    daily = _extended(daily, known)
    silent = days[last] - anchor  # zeros that were printed, as opposed to days with no entry
    usual = np.max([np.concatenate([np.zeros(k, int), silent])[: len(silent)] for k in (1, 2)], axis=0)
    routine = np.minimum(silent, usual % 7)
    changed = (np.abs(daily - raw) > 0.5) & (np.arange(DAYS_KEPT, 0, -1) <= known[:, None])
    return History(
        level=series.level,
        daily=daily,
        known=np.minimum(known, DAYS_KEPT),
        gap=np.maximum(origins - anchor, 0),
        routine=routine,
        backlog=silent - routine,
        reports=np.diff(seen)[:, 0] / np.clip(known, 1, 14),
        reported=np.maximum(by_week(raw, series.level)[:, -1], 0.0),
        evened=changed[:, -14:].any(axis=1),
        record=np.maximum.accumulate(by_week(daily, series.level)[:, -1] * begun),
    )


def entries(series: Series) -> tuple[Ints, Floats]:
    """Days and counts. A first total that looks like one period's count is given a zero before it."""
    days, counts = series.dates.astype(np.int64), series.counts
    if not series.level and len(days) > 1 and 0 <= counts[0] <= 2 * (counts[1] - counts[0]):
        return np.insert(days, 0, 2 * days[0] - days[1]), np.insert(counts, 0, 0.0)
    return days, counts


def real_reports(series: Series, days: Ints, counts: Floats, busy: float = _BUSY) -> NDArray[np.bool_]:
    """False where a total only repeats the one before although the outbreak was busy. The days are the series'."""
    moved = np.diff(counts, prepend=np.nan) != 0
    before = np.maximum.accumulate(np.where(moved, np.arange(len(days)), 0))
    rises = np.cumsum(np.maximum(np.diff(counts, prepend=counts[0]), 0))
    pace = np.minimum(
        *((rises[before] - np.interp(days[before] - span, days, rises)) / span for span in (7, 21))
    )
    return (
        moved
        | (pace < busy)
        | (days - days[before] > _LONGEST_SILENCE)
        | series.vouched(days.astype("datetime64[D]"))
    )


def _extended(daily: Floats, known: Ints) -> Floats:
    """The days before the data began, filled in by running its first growth backwards."""
    start = np.clip(DAYS_KEPT - known, 0, DAYS_KEPT - 1)[:, None]
    if not start.any():
        return daily
    place = np.arange(DAYS_KEPT)
    shift = np.clip(known - 7, 0, 7)[:, None]
    first, second = (
        np.maximum(np.take_along_axis(daily, np.minimum(start + k + np.arange(7), DAYS_KEPT - 1), 1), 0)
        for k in (0, shift)
    )
    rise = np.log((second.sum(1, keepdims=True) + 1) / (first.sum(1, keepdims=True) + 1))
    growth = np.clip(7 * rise / np.maximum(shift, 3), -0.5, 2.0)
    weeks_back, weekday = np.divmod(place - start, 7)
    earlier = np.take_along_axis(first, weekday, 1) * np.exp(growth * np.clip(weeks_back, -4, 0))
    return np.where(place < start, earlier, daily)


def evened_out(daily: Floats) -> Floats:
    """Rows of daily counts without their downward corrections and dumps."""
    return without_backlogs(_without_corrections(daily))


def _without_corrections(daily: Floats) -> Floats:
    """A fall in the total hides that day's count, so the week before stands in for it."""
    rises = np.maximum(daily, 0.0)
    before = sliding_window_view(np.pad(rises, ((0, 0), (7, 0)), mode="edge"), 7, axis=1)[:, :-1]
    return np.where(daily < 0, before.mean(axis=2), daily)

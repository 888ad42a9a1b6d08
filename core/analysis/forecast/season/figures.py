"""A season's start, peak, total and size, from its reports so far and the paths that complete it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.analysis.alerts.channel import year_length
from core.analysis.alerts.seasons import (
    onset_level,
    onset_run,
    season_label,
    season_start,
    season_years,
    seasons_in,
    watched,
)
from core.analysis.forecast.outlook import Estimate, Outlook
from core.data.series import Dates, Floats, Reports

_COMPARED = 5  # earlier seasons, as in the usual range
_FEWEST_COMPARED = 2
_WHOLE = 0.85  # the share of the watched periods that an earlier season needs
_PEAKED = 0.7  # a chance
_SPENT = 0.85  # of a season's total, or of its periods

When = tuple[date, date, date]  # the last days of the 10%, 50% and 90% periods


@dataclass(frozen=True, eq=False)
class SeasonOutlook:
    """Its size is its total or, for a level or a rate, its peak."""

    year: int  # in which it starts
    label: str
    ends: Dates  # of its watched periods
    reported: int  # how many of those are past
    unknown: int  # and how many of the past ones have no report
    so_far: float  # their total
    total: Estimate | None
    height: Estimate
    peak: When
    passed: float  # the chance that its highest period is past
    onset: When | None  # if it has one
    onset_chance: float
    usual: tuple[float, float] | None  # the terciles of the sizes of the earlier seasons
    compared: int  # how many those are
    chances: tuple[float, float, float] | None  # of a size under, between and over them

    @property
    def size(self) -> Estimate:
        return self.total or self.height


def history_of(outlook: Outlook) -> Reports:
    """With late reports allowed for, and NaN for what is unknown or left out."""
    dates = outlook.history.dates
    aside = outlook.late.set_aside(dates) if outlook.late else False
    return Reports(dates, np.where((outlook.course < 0) | aside, np.nan, outlook.course))


def season_outlooks(
    outlook: Outlook, left_out: Sequence[int] = (), start: int | None = None
) -> list[SeasonOutlook]:
    """Those of the present season and, if it ends within the paths, the next. The outlook must be a far one.

    `left_out` are the years of seasons that are not usual. `start` is as `season_start` gives it.
    """
    period, history = outlook.period, history_of(outlook)
    start = start or season_start(history, period)
    dates = np.append(history.dates, outlook.ends)
    years, seen = season_years(period, dates, start), watched(period, history, dates)
    seasons = seasons_in(history, period, start, tuple(left_out))
    level, past = onset_level(seasons, left_out), len(history.dates)
    sizes = []
    for year in np.unique(years[:past][years[:past] < years[past]]).tolist():
        own = history.values[((years == year) & seen)[:past]]
        expected = seen[past - year_length(period) : past].sum()
        if year not in left_out and np.isfinite(own).sum() >= max(_WHOLE * expected, 1):
            sizes.append(np.nanmax(own) if outlook.series.level else np.nansum(own))
    beyond = season_years(period, period.following(outlook.ends[-1].item(), np.arange(1, 2)), start)[0]
    found = []
    for year in range(int(years[past]), int(beyond)):
        own = (years == year) & seen
        if own[past:].any():
            so_far, paths = history.values[own[:past]], outlook.paths[:, own[past:]]
            found.append(_season(outlook, year, start, dates[own], so_far, paths, level, sizes[-_COMPARED:]))
    return found


def leading(seasons: Sequence[SeasonOutlook]) -> SeasonOutlook:
    """The present season until it is nearly over, and then the next, if that can be seen whole."""
    now = seasons[0]
    spent = now.so_far >= _SPENT * now.total.value if now.total else 2 * now.reported > len(now.ends)
    return seasons[-1] if (now.passed >= _PEAKED and spent) or now.reported > _SPENT * len(now.ends) else now


def _season(
    outlook: Outlook,
    year: int,
    start: int,
    ends: Dates,
    seen: Floats,
    paths: Floats,
    level: float,
    sizes: list[float],
) -> SeasonOutlook:
    courses = np.hstack([np.tile(np.nan_to_num(seen), (len(paths), 1)), paths])
    heights, totals, tops = courses.max(axis=1), courses.sum(axis=1), courses.argmax(axis=1)
    filled = courses.copy()
    for at in np.flatnonzero(np.isnan(seen[1:])) + 1:
        filled[:, at] = filled[:, at - 1]
    onsets = _onsets(filled, tops, level, onset_run(outlook.period))
    size, usual, chances = heights if outlook.series.level else totals, None, None
    if len(sizes) >= _FEWEST_COMPARED:
        low, high = usual = tuple(np.quantile(sizes, (1 / 3, 2 / 3)).tolist())
        chances = (
            float(np.mean(size < low)),
            float(np.mean((size >= low) & (size <= high))),
            float(np.mean(size > high)),
        )
    return SeasonOutlook(
        year=year,
        label=season_label(year, start),
        ends=ends,
        reported=len(seen),
        unknown=int(np.isnan(seen).sum()),
        so_far=float(np.nansum(seen)),
        total=None if outlook.series.level else _estimate(totals),
        height=_estimate(heights),
        peak=_when(ends, tops[heights > 0] if heights.any() else tops),
        passed=float(np.mean((tops < len(seen)) & (heights > 0))),
        onset=_when(ends, onsets[onsets > 0]) if (onsets > 0).any() else None,
        onset_chance=float(np.mean(onsets > 0)),
        usual=usual,
        compared=len(sizes),
        chances=chances,
    )


def _onsets(courses: Floats, tops: np.ndarray, level: float, run: int) -> np.ndarray:
    """The place of each path's onset, by the rule of `seasons_in`, or 0 where it has none."""
    above = courses > level
    if above.shape[1] <= run:
        return np.zeros(len(courses), int)
    held = np.pad(sliding_window_view(above, run, axis=1).all(axis=2), ((0, 0), (0, run - 1)))
    places, counted = np.arange(above.shape[1]), np.pad(above.cumsum(axis=1), ((0, 0), (1, 0)))
    to_top = np.take_along_axis(counted, tops[:, None] + 1, axis=1) - counted[:, :-1]
    starts = held & ~np.roll(above, 1, axis=1) & (places > 0) & (places <= tops[:, None])
    return (starts & (to_top >= 0.75 * (tops[:, None] + 1 - places))).argmax(axis=1)


def _estimate(values: Floats) -> Estimate:
    return Estimate(*np.quantile(values, (0.5, 0.025, 0.975), method="nearest").tolist())


def _when(ends: Dates, places: np.ndarray) -> When:
    early, middle, late = ends[np.quantile(places, (0.1, 0.5, 0.9), method="nearest")].tolist()
    return early, middle, late

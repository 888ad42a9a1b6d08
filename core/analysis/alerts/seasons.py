"""A series cut into seasons, each of which starts at the quiet time of the year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from core.analysis.alerts.channel import Ints, year_length
from core.data.period import Period
from core.data.series import Dates, Floats, Reports

_ONSET = 0.25  # the share of the way from the usual trough to the usual peak
_WATCHED = 1 / 3  # of the years, at least, have a report at a time of year that is watched
_WHOLE = 0.8  # the share of a season's periods that must be reported for it to be compared


@dataclass(frozen=True, eq=False)
class Season:
    year: int  # in which it starts
    start: int  # the week or month with which it does
    dates: Dates
    values: Floats  # NaN where not reported
    places: Floats  # as `season_places` gives them
    whole: bool  # whether nearly all of it was reported
    onset: date | None

    @property
    def label(self) -> str:
        return season_label(self.year, self.start)

    @property
    def peak(self) -> date:
        return self.dates[np.nanargmax(self.values)].item()

    @property
    def height(self) -> float:
        return float(np.nanmax(self.values))

    @property
    def total(self) -> float:
        return float(np.nansum(self.values))


def season_label(year: int, start: int) -> str:
    """2024, or 2024/25."""
    return str(year) if start == 1 else f"{year}/{(year + 1) % 100:02}"


def season_start(history: Reports, period: Period) -> int:
    """The week or month, from 1, with which seasons start: the trough of the usual year.

    The usual year is the mean of the square roots of each year's values over its own mean, smoothed over a quarter.
    Seasons are calendar years where the New Year is about as quiet, or there is less than a year of data.
    """
    length, known = year_length(period), np.isfinite(history.values)
    years, numbers = period.numbers(history.dates[known])
    slots, roots = np.minimum(numbers, length) - 1, np.sqrt(history.values[known])
    seen = np.bincount(slots, minlength=length)
    if known.sum() < length / 2 or len(history.values) < length:
        return 1
    years = years - years.min()
    sizes = np.bincount(years)
    level = (np.bincount(years, roots) + roots.mean() * length / 4) / (sizes + length / 4)
    usual = np.bincount(slots, roots / np.maximum(level[years], 1e-9), length) / np.maximum(seen, 1)
    reach = length // 8
    smooth = np.mean([np.roll(usual, shift) for shift in range(-reach, reach + 1)], axis=0)
    trough, rise = int(smooth.argmin()), np.ptp(smooth)
    near = min(trough, length - trough) <= length // 8
    return 1 if near or rise < 0.1 * smooth.mean() or smooth[0] <= smooth.min() + 0.1 * rise else trough + 1


def season_years(period: Period, ends: Dates, start: int) -> Ints:
    """The year in which the season of each period starts."""
    years, numbers = period.numbers(ends)
    return years - (numbers < start)


def season_places(period: Period, ends: Dates, start: int) -> Floats:
    """Periods since the start of the season. Week 53 lies halfway between its neighbours."""
    numbers = period.numbers(ends)[1]
    return (np.where(numbers == 53, 52.5, numbers) - start) % year_length(period)


def watched(period: Period, history: Reports, dates: Dates) -> NDArray[np.bool_]:
    """Which dates fall in a time of year that is reported, as some diseases are only in their season.

    It takes two years of history to show that.
    """
    length = year_length(period)
    if len(history.dates) < 2 * length:
        return np.ones(len(dates), bool)
    recent, asked = (
        (period.numbers(one)[1] - 1).clip(max=length - 1) for one in (history.dates[-5 * length :], dates)
    )
    reports = np.bincount(recent, np.isfinite(history.values[-5 * length :]), length)
    return (reports >= _WATCHED * reports.max())[asked]


def without_seasons(
    history: Reports, period: Period, left_out: tuple[int, ...], start: int | None = None
) -> Reports:
    """The history with NaN in the seasons that start in those years."""
    if not left_out:
        return history
    years = season_years(period, history.dates, start or season_start(history, period))
    return history._replace(values=np.where(np.isin(years, left_out), np.nan, history.values))


def seasons_in(
    history: Reports, period: Period, start: int, left_out: tuple[int, ...] = ()
) -> tuple[Season, ...]:
    """Every season with a report, oldest first.

    Its onset is the first of three weeks in a row, or the first month, in the run up to its peak, that lie a
    quarter of the way from the usual season's trough to its peak. A season that never gets there has none.
    """
    length, years = year_length(period), season_years(period, history.dates, start)
    places = season_places(period, history.dates, start)
    parts = {int(year): years == year for year in np.unique(years[np.isfinite(history.values)])}
    seasons = [
        Season(year, start, history.dates[own], history.values[own], places[own], False, None)
        for year, own in parts.items()
    ]
    seasons = [replace(one, whole=bool(np.isfinite(one.values).sum() >= _WHOLE * length)) for one in seasons]
    level, run = onset_level(seasons, left_out), onset_run(period)
    return tuple(replace(one, onset=_onset(one.dates, one.values, level, run)) for one in seasons)


def onset_level(seasons: Sequence[Season], left_out: Sequence[int]) -> float:
    """A quarter of the way from the usual season's trough to its peak."""
    usual = [one for one in seasons if one.whole and one.year not in left_out] or seasons
    trough, peak = np.median([np.nanquantile(one.values, [0.1, 1]) for one in usual] or [np.zeros(2)], axis=0)
    return float(trough + _ONSET * (peak - trough))


def onset_run(period: Period) -> int:
    """The periods in a row above that level that make an onset."""
    return 1 if period.unit == "month" else 3


def _onset(dates: Dates, values: Floats, level: float, run: int) -> date | None:
    """None too where the first report is already above the level, since the rise was then not seen."""
    dates, values = dates[np.isfinite(values)], values[np.isfinite(values)]
    above, top = values > level, int(values.argmax())
    starts = [at for at in range(1, top + 1) if not above[at - 1] and above[at : at + run].sum() == run]
    unbroken = [at for at in starts if above[at : top + 1].mean() >= 0.75]
    return dates[unbroken[0]].item() if unbroken else None

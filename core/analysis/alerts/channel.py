"""The endemic channel: what the same week or month came to in earlier years."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.data.period import Period
from core.data.series import Dates, Floats, Reports

Ints = NDArray[np.int64]

YEARS, FEWEST_YEARS = 5, 3
_REACH = 10  # years searched for those five, where some are left out or were not reported


class Channel(NamedTuple):
    """For each period. NaN where fewer than `FEWEST_YEARS` earlier years have a value."""

    low: Floats  # the first quartile
    median: Floats
    high: Floats  # the third quartile
    mean: Floats
    deviation: Floats


def year_length(period: Period) -> int:
    return 12 if period.unit == "month" else 52


def earlier_years(history: Reports, period: Period, ends: Dates) -> Floats:
    """The latest `YEARS` values of each period's own week or month in earlier years, shape (ends, `_REACH`).

    Other entries are NaN. A year without a week 53 gives the mean of its week 52 and the next year's week 1.
    """
    (years, numbers), (own_years, own_numbers) = period.numbers(history.dates), period.numbers(ends)
    first = min(years.min(), own_years.min()) - _REACH
    table = np.full((max(years.max(), own_years.max()) - first + 1, 54), np.nan)
    table[years - first, numbers] = history.values
    table[:-1, 53] = np.where(np.isnan(table[:-1, 53]), (table[:-1, 52] + table[1:, 1]) / 2, table[:-1, 53])
    found = table[own_years[:, None] - first - np.arange(1, _REACH + 1), own_numbers[:, None]]
    return np.where(np.isfinite(found).cumsum(axis=1) <= YEARS, found, np.nan)


def channel(history: Reports, period: Period, ends: Dates) -> Channel:
    """Quartiles are interpolated, so that of five years the third quartile is the second highest."""
    found = np.sort(earlier_years(history, period, ends), axis=1)
    count = np.isfinite(found).sum(axis=1)
    usable, result = count >= FEWEST_YEARS, np.full((5, len(ends)), np.nan)
    found, places = found[usable], (count[usable, None] - 1) * np.array([0.25, 0.5, 0.75])
    below, above = (np.take_along_axis(found, side(places).astype(int), 1) for side in (np.floor, np.ceil))
    result[:3, usable] = (below + (above - below) * (places % 1)).T
    result[3:, usable] = np.nanmean(found, axis=1), np.nanstd(found, axis=1, ddof=1)
    return Channel(*result)

"""Splits a series into waves, so that one-wave models can be fitted to one at a time."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from core.data.series import Dates, Floats, Series

SWING = 2.0  # a wave ends where the rate has fallen by this factor and then risen by it again
FEWEST_COUNTS = 50
FEWEST_RISES = 6  # reports that add to the count: weekly ones in daily rows take longer to make a wave
FEWEST_DAYS, FEWEST_DAYS_WHEN_OVER = 14, 35
FAINT = 0.2  # under this share of the peak before it, a rise must be twice as clear to count
LASTING = 1.7  # over three weeks, a trough still lies this factor below the peaks beside it
QUIET = 0.05  # a later wave starts when its rate last rose past this share of its peak


@dataclass(frozen=True)
class Wave:
    start: date
    peak: date
    end: date
    first: bool


@lru_cache(maxsize=4)
def daily_rate(series: Series) -> tuple[Dates, Floats]:
    """New counts per day on every day of the series, smoothed so that a single dump makes no peak."""
    days = np.arange(series.dates[0], series.dates[-1] + 1)
    never_falling = np.minimum.accumulate(series.at(days)[::-1])[::-1]
    new = np.diff(never_falling, prepend=never_falling[0])
    if len(new) > 1:
        new[0] = new[1]
    runner_up = np.sort(sliding_window_view(np.pad(new, 7), 15), axis=1)[:, -2]
    capped = np.minimum(new, 2 * runner_up + 5)
    weekly = moving_mean(capped if capped.sum() > new.sum() / 2 else new, 7)  # unless dumps are all there is
    typical = np.median(sliding_window_view(np.pad(weekly, 10, mode="edge"), 21), axis=1)
    rate = moving_mean(np.minimum(weekly, 1.5 * typical + 1), 7)
    days.flags.writeable = rate.flags.writeable = False  # they are cached
    return days, rate


def moving_mean(values: Floats, width: int) -> Floats:
    """A centred mean. At the ends the window stops sliding, so that it still holds every weekday."""
    width = min(width, len(values))
    means = sliding_window_view(values, width).mean(axis=1)
    return np.pad(means, (width // 2, (width - 1) // 2), mode="edge")


@lru_cache(maxsize=4)
def find_waves(series: Series) -> tuple[Wave, ...]:
    """The waves in order. The last one runs to the end of the series. An all-zero series has none."""
    if not len(series) or series.counts.max() <= 0:
        return ()
    days, rate = daily_rate(series)
    first_count = int(np.searchsorted(days, series.dates[np.argmax(series.counts > 0)]))
    shortest = max(FEWEST_DAYS, 5 * series.step)
    rises = np.searchsorted(days, series.dates[series.new > 0])
    troughs = [t for t in _troughs(rate) if t > first_count]
    edges = _without_ripples([first_count, *troughs], rate, shortest, rises)
    waves: list[Wave] = []
    for start, end in zip(edges, [*edges[1:], len(rate) - 1], strict=True):
        peak = start + int(np.argmax(rate[start : end + 1]))
        quiet = np.flatnonzero(rate[start:peak] < QUIET * rate[peak])
        if waves and len(quiet):
            start = max(
                start,
                min(start + int(quiet[-1]), end - shortest, int(rises[rises <= end][-FEWEST_RISES]) - 1),
            )
        waves.append(Wave(days[start].item(), days[peak].item(), days[end].item(), first=not waves))
    return tuple(waves)


def _without_ripples(edges: list[int], rate: Floats, shortest: int, rises: NDArray[np.intp]) -> list[int]:
    """Join each stretch that is too short or too small to be a wave to its neighbour across the higher trough."""
    over_three_weeks = moving_mean(rate, 21)
    while len(edges) > 1:
        ends = [*edges[1:], len(rate)]
        tops = [rate[start:end].max() for start, end in zip(edges, ends, strict=True)]
        for index, (start, end) in enumerate(zip(edges, ends, strict=True)):
            last = end == len(rate)
            brief = end - start < (shortest if last else max(shortest, FEWEST_DAYS_WHEN_OVER))
            brief |= len(rises[(rises > start) & (rises < end)]) < FEWEST_RISES
            faint = index > 0 and tops[index] < min(FAINT * tops[index - 1], SWING**2 * rate[start])
            # A gap in reporting, or a downward revision, makes a trough that is deep but narrow.
            narrow = index > 0 and LASTING * over_three_weeks[start] > min(tops[index - 1 : index + 1])
            if brief or faint or narrow or rate[start:end].sum() < FEWEST_COUNTS:
                backwards = last or (index > 0 and (faint or narrow or rate[start] > rate[end]))
                del edges[index if backwards else index + 1]
                break
        else:
            break
    return edges


def _troughs(rate: Floats) -> list[int]:
    """Low points with a clear fall before them and a clear rise after."""

    def clearly_above(high: float, low: float) -> bool:
        return high > SWING * low and high - low > 4 * (high / 10) ** 0.5  # beyond chance in small counts

    values = rate.tolist()
    troughs, extreme, falling = [], 0, False
    for index, value in enumerate(values):
        if value <= values[extreme] if falling else value >= values[extreme]:
            extreme = index
        elif clearly_above(value, values[extreme]) if falling else clearly_above(values[extreme], value):
            if falling:
                troughs.append(extreme)
            extreme, falling = index, not falling
    return troughs

"""Splits a series into waves, so that one-wave models can be fitted to one at a time."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from core.data.period import DAY, add_days
from core.data.quality.backlog import backlogs
from core.data.series import Dates, Floats, Series

SWING = 2.0  # a wave ends where the rate has fallen by this factor and then risen by it again
FEWEST_COUNTS = 50
FEWEST_RISES = 6  # reports that add to the count: weekly ones in daily rows take longer to make a wave
FEWEST_DAYS, FEWEST_DAYS_WHEN_OVER = 14, 35
DIP, SURGE = 1.5, 3.0  # or by the first factor, and then risen by the second
SMALL, TAIL = 0.3, 0.1  # under these shares of the peak before it, a rise must be a surge, or tenfold
_FORGOTTEN = 240  # days after which a peak no longer says how large a wave must be
PASSED = 0.75  # a peak has been seen once the rate has fallen to this share of it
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
    days = DAY.calendar(series.first, series.last)
    weekly = moving_mean(_evened_days(series), 7)
    typical = np.median(sliding_window_view(np.pad(weekly, 10, mode="edge"), 21), axis=1)
    rate = moving_mean(np.minimum(weekly, 1.5 * typical + 1), 7)
    days.flags.writeable = rate.flags.writeable = False  # they are cached
    return days, rate


def _evened_days(series: Series) -> Floats:
    """New counts on every day, without backlogs."""
    totals = np.minimum.accumulate(series.counts[::-1])[::-1]
    lengths = np.diff(series.dates).astype(int)
    if not len(lengths):
        return np.zeros(1)
    pace = np.diff(totals) / lengths
    evened = pace if series.period.unit == "month" else backlogs(series)[1]  # a month may be a whole outbreak
    new, capped = (np.append(values[0], np.repeat(values, lengths)) for values in (pace, evened))
    return capped if capped.sum() > new.sum() / 2 else new  # unless dumps are all there is


@dataclass(frozen=True)
class Crest:
    """The highest stretch of a series' new counts, per day. Times are days from its first date.

    `height` is the highest week, or month, without dumps. From `since` to `until` the counts were near it.
    `share` is the latest rate over it, and from `faded` on they stay under a tenth of it.
    """

    day: float
    height: float
    since: float
    until: float
    share: float
    rose: bool  # whether the counts clearly rose to it
    faded: float | None

    @property
    def passed(self) -> bool:
        return self.share <= PASSED


def _until_silence(series: Series) -> Series:
    """Without the last reports if they stop rising at full flow, which is the reporting's end and not the wave's."""
    rose = np.flatnonzero(series.new[1:] > 0)
    if not len(rose) or rose[-1] + 2 == len(series):
        return series
    busy = series.between(end=series.dates[rose[-1] + 1].item())
    _, rate = daily_rate(busy)
    return busy if rate[-1] >= max(10, PASSED * rate.max()) else series


@lru_cache(maxsize=8)
def crest_of(series: Series) -> Crest:
    """What the reports themselves say of a wave's peak. `series` is the wave, with no unreported period."""
    series = _until_silence(series)
    step, (_, smooth) = max(7, round(series.period.days)), daily_rate(series)
    new = _evened_days(series)
    means = moving_mean(new, 7) if series.period.unit == "day" else new
    top = np.flatnonzero(means >= means.max() * (1 - 1e-9))
    day = int(top[top < top[0] + step].mean())
    if (
        means[day] > 1.5 * smooth[max(day - 7, 0) : day + 8].max() + 1 and series.period.unit == "day"
    ):  # a dump over days
        means, day = smooth, int(np.argmax(smooth))
    near = np.flatnonzero(smooth >= PASSED * smooth.max())
    latest = (
        (series.counts[-1] - series.at(add_days(series.dates[-1:], -days))[0]) / days
        for days in (step, 2 * step)
    )
    share = max(
        factor * rate for factor, rate in zip((1, 0.85), latest, strict=True)
    )  # one missing report is no fall
    busy = int(np.flatnonzero(smooth >= TAIL * smooth.max())[-1])
    return Crest(
        day=float(day),
        height=float(means[day]),
        since=float(min(near[0], day)),
        until=float(max(near[-1], day)),
        share=float(share / max(smooth.max(), 1e-9)),
        rose=bool(smooth[: day + 1].min() < PASSED * smooth.max() - np.sqrt(smooth.max() / step)),
        faded=float(busy) if busy < len(smooth) - 1 else None,
    )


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
            faint = index > 0 and _faint(rate, over_three_weeks[start], edges[index - 1], start, end)
            # A gap in reporting, or a downward revision, makes a trough that is deep but narrow.
            trough = over_three_weeks[start]
            depth = DIP - 0.1 if tops[index] > SURGE * trough else LASTING
            narrow = index > 0 and depth * trough > min(tops[index - 1 : index + 1])
            if brief or faint or narrow or rate[start:end].sum() < FEWEST_COUNTS:
                backwards = last or (index > 0 and (faint or narrow or rate[start] > rate[end]))
                del edges[index if backwards else index + 1]
                break
        else:
            break
    return edges


def _faint(rate: Floats, trough: float, before: int, start: int, end: int) -> bool:
    """Whether the stretch from `start` to `end` is only a ripple on the wave that began at `before`."""
    earlier, top = before + int(np.argmax(rate[before:start])), float(rate[start:end].max())
    if rate[earlier] < SWING * rate[start] and top < SURGE * rate[start]:
        return True
    if top < SMALL * rate[earlier] and top < SURGE * trough:
        return True
    recent = start + int(np.argmax(rate[start:end])) - earlier < _FORGOTTEN
    return recent and top < TAIL * rate[earlier] and top < 10 * trough


def _troughs(rate: Floats) -> list[int]:
    """Low points with a clear fall before them and a clear rise after."""

    def clearly_above(high: float, low: float, factor: float) -> bool:
        return high > factor * low and high - low > 4 * (high / 10) ** 0.5  # beyond chance in small counts

    values = rate.tolist()
    troughs, extreme, falling = [], 0, False
    for index, value in enumerate(values):
        if value <= values[extreme] if falling else value >= values[extreme]:
            extreme = index
        elif (
            clearly_above(value, values[extreme], SWING)
            if falling
            else clearly_above(values[extreme], value, DIP)
        ):
            if falling:
                troughs.append(extreme)
            extreme, falling = index, not falling
    return troughs

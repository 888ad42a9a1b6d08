"""The network's inputs, from windows of past counts. Training and forecasting share this code.

A window is a row of counts, the latest last, with NaN where a period is unknown. Its last value is known. All
features are in log(count + 1) and relative to the latest level, so that they carry over between diseases and sizes.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from core.analysis.forecast.learned.family import Family
from core.analysis.forecast.learned.masked import Array, correlation, differences, squashed, weighted_mean

FEWEST_POOLED = 3  # regions


@dataclass(frozen=True)
class Cadence:
    """The sizes, in periods, that differ between the weekly and the monthly network."""

    unit: str
    per_year: float
    years: int  # earlier years that are read
    lags: int
    span: int  # periods in an outlook
    longest_gap: int  # periods without a report that are bridged
    matched: int  # periods on which an analogue is matched
    pooled: int  # periods of the other regions' growth
    reach: int  # periods in an outlook that goes on to the next season

    @property
    def horizons(self) -> int:
        return self.span + self.longest_gap

    @property
    def year(self) -> int:
        return round(self.per_year)

    @property
    def short(self) -> int:
        """A history of so many periods, or fewer, holds no earlier season."""
        return round(0.77 * self.per_year)

    @property
    def window(self) -> int:
        return round(self.years * self.per_year) + self.lags


WEEKLY = Cadence("week", 365.25 / 7, years=7, lags=16, span=13, longest_gap=4, matched=6, pooled=26, reach=78)
MONTHLY = Cadence("month", 12.0, years=10, lags=13, span=6, longest_gap=2, matched=3, pooled=18, reach=18)


class Windows(NamedTuple):
    """A row for each forecast."""

    counts: Array  # (rows, window)
    phase: Array  # (rows,) the share of the year that had gone by at the end of the last period
    season: Array  # (rows,) the same for the climate, which training shifts to stand for other latitudes
    family: NDArray[np.int64]  # (rows,) a `Family`
    level: Array  # (rows,) 1 for a number in a state, such as beds in use
    pool: Array  # (rows, pooled) the mean log growth of the file's regions, or NaN
    cases: Array  # (rows, lags) the cases that this measure trails, or NaN


class Features(NamedTuple):
    inputs: Array  # (rows, features)
    guides: Array  # (rows, guides, horizons) simple forecasts, which the network mixes
    base: Array  # (rows,) the log level from which everything is measured


def pooled_growth(counts: NDArray[np.floating]) -> Array:
    """The regions' mean log growth into each period, from counts of shape (regions, periods).

    Regions with few cases count for less. NaN where under `FEWEST_POOLED` reported both periods.
    """
    growth = np.clip(np.diff(np.log1p(counts), prepend=np.nan), -1.5, 1.5)
    smaller = np.minimum(counts, np.roll(counts, 1, axis=1))
    weights = np.where(np.isnan(growth), 0.0, (smaller + 1) / (smaller + 30))
    mean = np.nansum(growth * weights, axis=0) / np.maximum(weights.sum(axis=0), 1e-9)
    return np.where((weights > 0).sum(axis=0) >= FEWEST_POOLED, mean, np.nan).astype(np.float32)


def features(windows: Windows, cadence: Cadence) -> Features:
    """Lags, noise, earlier seasons, analogues, the calendar, the other regions, leading cases and the disease."""
    known = (~np.isnan(windows.counts)).astype(np.float32)
    counts = np.nan_to_num(windows.counts)
    base = np.log1p(weighted_mean(counts[:, -3:], known[:, -3:] * np.array([0.2, 0.3, 0.5], np.float32)))
    logs = (np.log1p(counts) - base[:, None]) * known
    smooth, smooth_known = _smoothed(logs, known, cadence)
    parts = [
        _recent(logs, known, counts, base, cadence),
        _extremes(smooth, smooth_known, counts, base, cadence),
        _seasons(smooth, smooth_known, logs, known, cadence),
        _analogues(smooth, smooth_known, cadence),
        _calendar(windows.phase, windows.season, cadence),
        _pool(windows.pool, logs, known, cadence),
        _cases(windows.cases, base, cadence),
        _family(windows.family, known, cadence),
        _bend(logs, known, counts, cadence),
        _habits(logs, known, counts, cadence),
    ]
    inputs = np.column_stack([windows.level, *(column for columns, _ in parts for column in columns)])
    shape = (len(base), cadence.horizons)
    guides = np.stack([np.broadcast_to(guide, shape) for _, guides in parts for guide in guides], axis=1)
    return Features(inputs.astype(np.float32), guides.astype(np.float32), base)


_Part = tuple[list[NDArray], list[NDArray]]  # columns of inputs, and guides


def _recent(logs: Array, known: Array, counts: Array, base: Array, cadence: Cadence) -> _Part:
    lags, year = cadence.lags, cadence.year
    growth, paired = differences(logs[:, -2 * year :], known[:, -2 * year :])
    kinks, tripled = differences(growth, paired)
    noise = [
        (np.abs(kinks[:, -n:]).sum(axis=1) + 0.1) / (tripled[:, -n:].sum(axis=1) + 0.3)
        for n in (4, lags, year)
    ]
    means = [weighted_mean(logs[:, -n:], known[:, -n:]) for n in (1, 2, 4, 8, year // 2, year, 3 * year)]
    slopes = [weighted_mean(growth[:, -n:], paired[:, -n:]) for n in (1, 2, 4)]
    reversal = (growth[:, 1:] * growth[:, :-1]).sum(axis=1) / ((growth**2).sum(axis=1) + 0.05)
    columns = [
        squashed(logs[:, -lags:]),
        1 - known[:, -lags:][:, [0, lags // 2, -5, -4, -3, -2]],
        np.arcsinh(growth[:, -6:] / (noise[1][:, None] + 0.02)),
        *(np.log(one + 0.01) / 1.5 + 1 for one in noise),
        *map(squashed, means[4:]),
        2 * reversal,
        np.minimum(base, 9) / 2.5 - 1.5,
        2 * np.exp(-base / 2),
        np.log(known.sum(axis=1) / year) / 1.5,
        3 * weighted_mean(counts[:, -year:] == 0, known[:, -year:]),
        counts[:, -1] == 0,
    ]
    trends = [np.clip(slope, -1, 1)[:, None] * _damped(cadence) for slope in slopes]
    return columns, [*(means[index][:, None] for index in (0, 2, 3, 5)), *trends]


def _extremes(smooth: Array, known: Array, counts: Array, base: Array, cadence: Cadence) -> _Part:
    """Where the latest level stands between past troughs and peaks, and how much of a season has been spent."""
    year, columns = cadence.year, []
    highs, lows = np.where(known > 0, smooth, -99), np.where(known > 0, smooth, 99)
    for n in (year // 4, year // 2, year):
        for values, place in ((highs, np.argmax), (lows, np.argmin)):
            latest_first = values[:, : -n - 1 : -1]
            since = place(latest_first, axis=1)
            columns += [squashed(latest_first[np.arange(len(since)), since]), 2 * since / n - 1]
        columns.append(np.log1p(counts[:, -n:].sum(axis=1)) - base - np.log(n) / 2)
    earlier = slice(-(cadence.years - 1) * year - year // 3, -(year // 3))
    by_year = (len(base), cadence.years - 1, year)
    covered = known[:, earlier].reshape(by_year).mean(axis=2)
    weights = np.where(covered > 0.3, covered, 0) * 0.8 ** np.arange(by_year[1], dtype=np.float32)[::-1]
    peaks, troughs = highs[:, earlier].reshape(by_year).max(axis=2), lows[:, earlier].reshape(by_year).min(2)
    totals = np.log1p(counts[:, earlier].reshape(by_year).sum(axis=2))
    peak, trough, any_year = (
        weighted_mean(peaks, weights),
        weighted_mean(troughs, weights),
        weights.any(axis=1),
    )
    spent = totals - np.log1p(counts[:, -(year // 3) :].sum(axis=1, keepdims=True))
    columns += [
        squashed(peak),
        squashed(trough),
        squashed(np.where(any_year, np.where(weights > 0, peaks, -99).max(axis=1), 0)),
        np.sqrt(weighted_mean((peaks - peak[:, None]) ** 2, weights)),
        squashed(weighted_mean(spent, weights)),
        squashed(highs.max(axis=1)),
        any_year,
    ]
    return columns, [trough[:, None], peak[:, None]]


def _seasons(smooth: Array, smooth_known: Array, logs: Array, known: Array, cadence: Cadence) -> _Part:
    """What followed this time of year in earlier years, and how well the years have resembled each other."""
    back, now = cadence.lags // 2, smooth.shape[1] - 1
    years = np.arange(1, cadence.years + 1)
    places = (
        now - np.rint(years * cadence.per_year).astype(int)[:, None] + np.arange(-back, cadence.horizons + 1)
    )
    values, present = smooth[:, places], smooth_known[:, places]  # (rows, years, offsets)
    # A year in which next to nothing happened says little about the shape of a busy one.
    typical = weighted_mean(values, present)
    alike = 0.85 ** years.astype(np.float32) / (1 + (np.minimum(typical, 0) / 2) ** 2)
    weights = present * present[:, :, back, None] * alike[..., None]
    changes = values - values[:, :, back, None]
    change, level = weighted_mean(changes, weights, 1), weighted_mean(values, present * alike[..., None], 1)
    scatter = np.sqrt(weighted_mean((changes - change[:, None]) ** 2, weights, 1))
    ahead, every = slice(back + 1, None), 2 if cadence.unit == "week" else 1
    # The unsmoothed mean keeps what falls on one week of each year, such as a holiday.
    detail = weighted_mean(
        np.clip(logs[:, places] - values, -0.7, 0.7), known[:, places] * alike[..., None], 1
    )
    columns = [
        squashed(change[:, :back:every]),
        squashed(change[:, ahead]),
        squashed(level[:, back::4]),
        squashed(scatter[:, back + 1 :: 3]),
        squashed((changes * (weights > 0))[:, 0, back + 2 :: 3]),
        4 * detail[:, back - 1 : back + 3],
        np.log1p((weights[:, :, back + 1] > 0).sum(axis=1)),
        present[:, 0, back + 1 :: 6],
    ]
    step, length = (4 if cadence.unit == "week" else 1), 3 * cadence.year
    growth, paired = differences(smooth[:, now % step :: step], smooth_known[:, now % step :: step])
    for lag in (cadence.year // step, 2 * cadence.year // step):
        n = length // step
        both = paired[:, -n:] * paired[:, -n - lag : -lag]
        columns.append(2 * correlation(growth[:, -n:], growth[:, -n - lag : -lag], both))
    offsets = logs[:, -back - 1 :] - level[:, : back + 1]
    offset = weighted_mean(offsets, known[:, -back - 1 :] * present[:, :, : back + 1].any(axis=1))
    columns.append(squashed(offset))
    by_year = (changes * (weights > 0))[:, :, ahead]
    guides = [change[:, ahead], level[:, ahead], by_year[:, 0], by_year[:, 1], detail[:, ahead]]
    guides += [offset[:, None], detail[:, back, None], -change[:, back - 2, None] / 2 * _damped(cadence)]
    return columns, guides


def _analogues(smooth: Array, known: Array, cadence: Cadence) -> _Part:
    """Kernel regression on the series' own past: what followed a like level and course, near this time of year."""
    matched, horizons = cadence.matched, cadence.horizons
    count = smooth.shape[1] - horizons - matched + 1
    distance = np.zeros((len(smooth), count), np.float32)
    then = smooth[:, matched - 1 : matched - 1 + count]
    usable = known[:, matched - 1 : matched - 1 + count] * known[:, matched + 3 : matched + 3 + count]
    for lag in (matched // 3, matched - 1):
        earlier = slice(matched - 1 - lag, matched - 1 - lag + count)
        course = then - smooth[:, earlier] - (smooth[:, -1] - smooth[:, -1 - lag])[:, None]
        distance += course**2 * known[:, -1 - lag, None] * (8 / lag)
        usable = usable * known[:, earlier]
    age = (horizons + np.arange(count, dtype=np.float32)[::-1]) / cadence.per_year
    distance += 1.5 * (then - smooth[:, -1:]) ** 2 + 1.5 * (1 - np.cos(2 * np.pi * age)) + 0.15 * age
    nearest = np.where(usable > 0, distance, 30).min(axis=1, keepdims=True)
    weights = np.exp(-np.clip((distance - nearest) / (0.5 + 0.25 * nearest), 0, 30)) * usable
    later, present = (sliding_window_view(one[:, matched:], count, axis=1) for one in (smooth, known))
    total = np.einsum("rhc,rc->rh", present, weights)
    change = np.einsum("rhc,rc->rh", later, weights) - np.einsum("rhc,rc->rh", present, weights * then)
    change /= total + 0.05
    columns = [squashed(change[:, ::2]), np.log(nearest + 0.3) - 1, np.log1p(weights.sum(axis=1)) / 2]
    return columns, [change]


def _calendar(phase: Array, season: Array, cadence: Cadence) -> _Part:
    """The time of year, and how near each period lies to the holidays around New Year."""
    angle = 2 * np.pi * season
    columns = [np.sin(angle), np.cos(angle)]
    if cadence.unit != "week":
        return columns, []
    weeks = ((phase[:, None] + 0.5) % 1 - 0.5) * cadence.per_year + np.arange(-2, cadence.horizons + 1)
    holiday, after = (np.exp(-((weeks - centre) ** 2) / 0.8) for centre in (-0.3, 1.2))
    return [*columns, 2 * holiday[:, :9]], [0.3 * holiday[:, 3:], 0.3 * after[:, 3:]]


def _pool(pool: Array, logs: Array, known: Array, cadence: Cadence) -> _Part:
    """The other regions' growth, which shows through the noise in this one's."""
    present, shared = (~np.isnan(pool)).astype(np.float32), np.nan_to_num(pool)
    growth, paired = differences(logs[:, -cadence.pooled - 1 :], known[:, -cadence.pooled - 1 :])
    both = present * paired
    apart = ((growth - shared) * both)[:, ::-1].cumsum(axis=1)  # how far it has outgrown them, by lag
    columns = [
        squashed(2 * shared[:, -4:]),
        squashed(apart[:, [0, 1, 3, 7]]),
        2 * correlation(growth, shared, both),
        squashed(2 * weighted_mean(np.abs(np.diff(shared)), present[:, 1:] * present[:, :-1])),
        present[:, -1],
    ]
    trends = [shared[:, -n:].mean(axis=1, keepdims=True) * _damped(cadence) for n in (1, 3)]
    return columns, [*trends, -apart[:, :3].mean(axis=1, keepdims=True)]


def _cases(cases: Array, base: Array, cadence: Cadence) -> _Part:
    """The course of the cases that deaths or admissions follow."""
    growth, paired = differences(np.log1p(np.nan_to_num(cases)), (~np.isnan(cases)).astype(np.float32))
    growth = np.clip(growth, -1.5, 1.5)
    size = (np.log1p(np.nan_to_num(cases[:, -1])) - base) * paired[:, -1]
    trends = [growth[:, -n:].mean(axis=1, keepdims=True) * _damped(cadence) for n in (1, 3)]
    return [squashed(2 * growth[:, -6:]), size / 3, paired[:, -1]], trends


def _family(family: NDArray[np.int64], known: Array, cadence: Cadence) -> _Part:
    """A winter virus's own earlier seasons say more than its name. COVID-19's mislead, as its waves have changed."""
    short = known.sum(axis=1) <= cadence.short
    return [2.0 * (family == Family.LATER_COVID), 2.0 * (short & (family == Family.WINTER_VIRUS))], []


def _bend(logs: Array, known: Array, counts: Array, cadence: Cadence) -> _Part:
    """The level, slope and curvature of local quadratic ridge regressions, with three lengths of memory."""
    lags = cadence.lags
    logs, known, counts = logs[:, -lags:], known[:, -lags:], counts[:, -lags:]
    columns, fits = [squashed(2 * differences(logs, known)[0][:, -8:])], []
    for memory in (1.5, 3.0, 6.0):
        time = np.arange(1 - lags, 1) / memory
        terms = np.column_stack([time**0, time, time**2 / 2])
        weights = known * np.exp(time) * (counts + 1) / (counts + 10)
        normal = np.einsum("rt,tij->rij", weights, terms[:, :, None] * terms[:, None]) + np.diag(
            [1e-4, 0.01, 0.1]
        )
        level, slope, curve = np.linalg.solve(
            normal, np.einsum("rt,ti->ri", weights * logs, terms)[..., None]
        ).T[0]
        columns += [squashed(2 * level), squashed(3 * slope / memory), squashed(5 * curve / memory)]
        fits.append((level[:, None], slope[:, None] / memory, curve[:, None] / memory**2))
    (level, slope, curve), ahead = fits[1], _damped(cadence)
    return columns, [level, np.clip(slope, -1, 1) * ahead, np.clip(curve, -0.2, 0.2) * ahead**2]


def _habits(logs: Array, known: Array, counts: Array, cadence: Cadence) -> _Part:
    """How far this series has moved in a given time, whether such moves went on, and its steepest rise and fall."""
    recent = slice(-4 * cadence.year, None)
    logs, sure = logs[:, recent], (known * (counts + 0.5) / (counts + 10))[:, recent]
    columns = []
    for lag in (1, 2, 4, 8):
        moves, weights = logs[:, lag:] - logs[:, :-lag], np.minimum(sure[:, lag:], sure[:, :-lag])
        columns.append(
            np.log((np.abs(moves) * weights).sum(axis=1) / (weights.sum(axis=1) + 0.5) + 0.03) + 1.2
        )
        if lag < 8:
            both = np.minimum(weights[:, lag:], weights[:, :-lag])
            columns.append(3 * correlation(moves[:, lag:], moves[:, :-lag], both))
        if lag == 4:
            columns += [squashed((moves * weights).max(axis=1)), squashed((moves * weights).min(axis=1))]
    return columns, []


def _smoothed(logs: Array, known: Array, cadence: Cadence) -> tuple[Array, Array]:
    """A moving mean of three periods that also fills single gaps, and where it has a value."""
    side = 0.8 if cadence.unit == "week" else 0.15
    total, weight = logs.copy(), known.copy()
    for summed, values in ((total, logs), (weight, known)):
        summed[:, 1:] += side * values[:, :-1]
        summed[:, :-1] += side * values[:, 1:]
    present = (weight > 1.5 * side) | (known > 0)
    return (total / np.maximum(weight, 1e-6) * present).astype(np.float32), present.astype(np.float32)


def _damped(cadence: Cadence) -> Array:
    """The periods of full growth that each horizon is worth, when growth fades."""
    kept = 0.8 if cadence.unit == "week" else 0.5
    return np.cumsum(kept ** np.arange(cadence.horizons, dtype=np.float32))


def count_scale(values: NDArray[np.floating]) -> float:
    """The factor that turns a rate into counts of about its own noise, whatever its unit.

    The square root of a Poisson count has variance 1/4, so its second differences have a median size of 0.83. Real
    counts scatter more; the factor aims at 1.4. It keeps the mean between 10 and 3,000.
    """
    mean = float(np.nanmean(values))
    if mean <= 0:
        return 1.0
    kinks = np.abs(np.diff(np.sqrt(values / mean), 2))
    kinks = kinks[kinks > 1e-9]
    size = (1.4 / float(np.median(kinks))) ** 2 if len(kinks) >= 4 else 200.0
    return min(max(size, 10.0), 3000.0) / mean

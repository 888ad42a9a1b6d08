"""The reproduction number, after Cori and others (American Journal of Epidemiology, 2013).

R is the last seven days' count over the infectiousness of the cases before them, with a gamma posterior.
"""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from core.analysis.forecast.history import entries, evened_out, real_reports
from core.analysis.nowcast.late import Late
from core.data.disease import Disease
from core.data.series import Dates, Floats, Series
from core.errors import UserError
from core.models.delays import serial_kernel
from core.text import words
from core.text.i18n import tr

WINDOW = 7
PRIOR_SHAPE, PRIOR_RATE = 1.0, 0.2  # mean 5, standard deviation 5
_BUSY = 25.0  # a day's count above which a zero can only be a missed report
_LEAST_PRESSURE = 0.05  # with less, the posterior is the prior
_LEAST_CASES = 0.01  # a week with no case has no R
_ENOUGH_PRESSURE = 4.0  # with less, the prior still pulls R up by more than 5%
_BEFORE = 200  # days over which a first total is spread


@dataclass(frozen=True, eq=False)
class Reproduction:
    """One estimate for the seven days up to each of `dates`.

    `low` and `high` are the posterior's 95% range, which allows for chance in the counts alone. The wide range
    also allows for the scatter of the reports.
    """

    dates: Dates
    mean: Floats
    low: Floats
    high: Floats
    wide_low: Floats
    wide_high: Floats
    sound: NDArray[np.bool_]  # false where there are too few cases, or too few days before the window
    serial: Floats
    notes: tuple[str, ...]
    ceased: bool = False  # whether the last week of the data had no case, and so has no estimate

    def growth(self, r: Floats) -> Floats:
        """The daily growth rate that goes with each R, by the Euler-Lotka equation."""
        rates = np.sinh(np.linspace(-1, 1.5, 1001) * 5) / np.sinh(5)
        exponents = np.minimum(-np.outer(rates, np.arange(len(self.serial))), 600)
        return np.interp(np.log(r), -np.log(np.exp(exponents) @ self.serial), rates)


@dataclass(frozen=True)
class Current:
    """The latest R with its wide 95% range. Growth rates are per day."""

    when: date
    value: float
    low: float
    high: float
    growth_rate: float
    growth_low: float
    growth_high: float

    @property
    def doubling_days(self) -> float:
        """Negative for the days that it takes to halve."""
        return doubling_days(self.growth_rate)

    @property
    def direction(self) -> str:
        return "growing" if self.low > 1 else "shrinking" if self.high < 1 else "unclear"


def doubling_days(rate: float) -> float:
    return math.log(2) / rate if rate else math.inf


def reproduction(
    series: Series,
    disease: Disease,
    serial: Floats | None = None,
    only_last: bool = False,
    late: Late | None = None,
) -> Reproduction:
    """Gamma posteriors on a sliding week, each array of shape (dates,). `serial` replaces the disease's kernel.

    Where `series` is `late.settled`, the wide range also allows for the reports that are still to come.
    """
    from scipy.special import gammaincinv

    what = tr("{what} in {place}", what=series.noun, place=words.region_name(series.region))
    if series.level:
        raise UserError(
            tr(
                "R is worked out from new counts, and '{measure}' is a level or a rate. Choose cases.",
                measure=series.measure,
            )
        )
    if serial is None:
        serial = serial_kernel(disease.needed().serial_mean, disease.serial_sd)
    days, counts = entries(series.bridged)
    real = real_reports(series, days, counts, _BUSY)
    start = min(days[0] + 1, int(series.dates[0].astype(int)))  # the day that counts as day 1
    ends = days[(days >= start + WINDOW) & (days <= days[real][-1])]
    ends = ends[~np.isin(ends, series.unreported.astype(int))]
    if not len(ends):
        raise UserError(tr("R needs at least eight days of {what}. Add more data.", what=what))
    raw = daily_counts(days[real], counts[real])
    daily = evened_out(raw[None])[0]
    incidence = np.concatenate([_earlier(counts[0], daily), daily])
    at = ends - days[0] - 1 + _BEFORE
    cases, pressure = (
        np.convolve(values, np.ones(WINDOW))[at] for values in (incidence, np.convolve(incidence, serial))
    )
    if not (kept := (pressure >= _LEAST_PRESSURE) & (cases >= _LEAST_CASES)).any():
        raise UserError(
            tr("There are too few {what} to estimate R. Choose another region or measure.", what=what)
        )
    if only_last:
        kept[: np.flatnonzero(kept)[-1]] = False

    shape, rate = PRIOR_SHAPE + cases[kept], PRIOR_RATE + pressure[kept]
    scatter = _scatter(daily, series.step)[ends[kept] - days[0] - 1]
    if late:  # as the relative variance of a log-normal count
        scatter = scatter + np.expm1(np.minimum(late.log_variance(ends[kept].astype("datetime64[D]")), 0.7))
    wide = 1 / (1 / shape + scatter)
    began = days[np.argmax(counts > 0)]
    notes = []
    if series.step > 1:
        notes.append(tr("The reports are not daily, so each was spread over its days along the trend."))
    if len(series.unreported):
        notes.append(
            tr(
                "Periods with no report have no estimate. Those after them rest on counts that were "
                "interpolated."
            )
        )
    if not real.all():
        notes.append(tr("Days with no new count in a busy period are taken as missed reports."))
    if (np.abs(daily - raw) > 0.5).any():
        notes.append(tr("Downward corrections and one-off dumps were evened out for this estimate."))
    return Reproduction(
        dates=ends[kept].astype("datetime64[D]"),
        mean=shape / rate,
        low=gammaincinv(shape, 0.025) / rate,
        high=gammaincinv(shape, 0.975) / rate,
        wide_low=gammaincinv(wide, 0.025) / wide * shape / rate,
        wide_high=gammaincinv(wide, 0.975) / wide * shape / rate,
        sound=(pressure[kept] >= _ENOUGH_PRESSURE) & (ends[kept] - began >= WINDOW + disease.serial_mean),
        serial=serial,
        notes=tuple(notes),
        ceased=bool(cases[-1] < _LEAST_CASES),
    )


def why_no_r(series: Series, disease: Disease) -> str:
    """Why growth is shown in place of R, or nothing if R can be had."""
    if series.level:
        return tr("R is worked out from new counts, and this is a level or a rate. So its growth is shown.")
    if not disease.has_r:
        return tr(
            "R says little about {disease}, which mostly spreads from people who are never counted.",
            disease=disease.label,
        )
    if series.period.unit == "month":
        return tr("Monthly counts are too coarse for R, as a month holds several generations of cases.")
    return (
        ""
        if disease.known
        else tr("Choose the disease to see R, the number of people that each case infects.")
    )


def current(series: Series, disease: Disease, late: Late | None = None) -> Current:
    """The latest estimate. Raises `UserError` where the data does not support one."""
    return latest(reproduction(series, disease, only_last=True, late=late), series)


def latest(found: Reproduction, series: Series) -> Current:
    when = found.dates[-1].item()
    if found.ceased or not found.sound[-1] or (series.last - when).days > 21:
        raise UserError(
            tr(
                "There are too few recent {measure} in {region}, or too few days since the first, to say "
                "what R is now.",
                measure=series.noun,
                region=words.region_name(series.region),
            )
        )
    values = np.array([found.mean[-1], found.wide_low[-1], found.wide_high[-1]])
    return Current(when, *values.tolist(), *found.growth(values).tolist())


def daily_counts(days: NDArray[np.int64], counts: Floats) -> Floats:
    """New counts for each day after the first. A report that covers several days follows the trend around it."""
    lengths, rises = np.diff(days), np.diff(counts)
    report = np.repeat(np.arange(len(rises)), lengths)
    every, middles = np.arange(days[0], days[-1]) + 0.5, days[1:] - lengths / 2
    logs = np.log((np.maximum(rises, 0) + 0.5) / lengths)
    if len(rises) > 1:  # the first and the last slope carry on to the ends
        middles, logs = (np.pad(values, 1, mode="reflect", reflect_type="odd") for values in (middles, logs))
    shape = np.exp(np.interp(every, middles, logs))
    return rises[report] * shape / np.bincount(report, shape)[report]


def _earlier(total: float, daily: Floats) -> Floats:
    """The first total, laid out as the steady growth that adds up to it and ends at the first days' pace."""
    pace = max(float(daily[:3].mean()), 0.1)
    kept = max(total, 0.0) / (max(total, 0.0) + pace)
    return pace * kept ** np.arange(_BEFORE, 0, -1)


def _scatter(daily: Floats, step: int) -> Floats:
    """For each day, the relative variance of a week's count beyond chance, from the weeks before it."""
    if step == 1:  # how a day's change on the week before differs from yesterday's
        values, lags, factors, span, days = daily + 1, (0, 1, 7, 8), (1, -1, -1, 1), 28, WINDOW
    else:  # the third difference of weekly counts, which a smooth wave hardly has
        values = np.convolve(daily, np.ones(WINDOW))[: len(daily)] + 1
        lags, factors, span, days = (0, 7, 14, 21), (1, -3, 3, -1), 56, 1
    shifted = np.array([np.roll(values, lag) for lag in lags])
    weights = np.array(factors, dtype=float)
    excess = (np.minimum((weights @ np.log(shifted)) ** 2, 9) - weights**2 @ (1 / shifted)) / (
        weights @ weights
    )
    valid = np.arange(len(values)) >= lags[-1] + WINDOW // days - 1
    total, count = (np.convolve(part, np.ones(span))[: len(values)] for part in (excess * valid, valid * 1.0))
    # Until there are days to go by, a week's count is taken to be good to 10%. R is a ratio of two such counts.
    return 2 * (np.maximum(total, 0) / days + 0.01) / (count + 1)

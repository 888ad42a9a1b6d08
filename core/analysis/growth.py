"""The growth rate of a series, which needs no disease: a log-linear trend over a sliding window."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.analysis.nowcast.late import Late
from core.data.period import Period, add_days
from core.data.series import Dates, Floats, Series
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

WINDOW = 3  # weeks or months in one trend
_POOLED = 26  # windows whose residuals give the noise
_FEWEST = 10  # counts in a window


@dataclass(frozen=True, eq=False)
class Growth:
    """Exponential rates per `period` with 95% ranges, shape (dates,), for the windows that end on `dates`."""

    period: Period
    dates: Dates
    rate: Floats
    low: Floats
    high: Floats


def growth_rates(series: Series, late: Late | None = None) -> Growth:
    """Least squares on the logs of `WINDOW` weeks or months. Daily counts are summed to weeks first.

    One window has too few residuals to tell its own noise, so they are pooled over the windows before it. The
    variance is never below that of a Poisson count, and the range is Student's. Where `series` is `late.settled`,
    it also allows for the reports that are still to come.
    """
    from scipy.special import stdtrit

    period, (dates, values) = series.period, series.reports
    if period.daily:
        period, weeks = period.weeks_to(series.last), len(values) // 7
        dates, days = (
            add_days(dates[-1:], -7 * np.arange(weeks)[::-1]),
            values[len(values) % 7 :].reshape(-1, 7),
        )
        known = np.isfinite(days).sum(axis=1)
        values = np.where(known >= 4, np.nansum(days, axis=1) / np.maximum(known, 1), np.nan)
        values = values if series.level else 7 * values
    windows = sliding_window_view(values, WINDOW) if len(values) >= WINDOW else np.empty((0, WINDOW))
    sound = (windows > 0).all(axis=1) if series.rate else (windows >= 0).all(axis=1)
    sound &= series.rate | (windows.sum(axis=1) >= _FEWEST)
    if not sound.any():
        raise UserError(
            tr(
                "A growth rate needs {span} in a row with some {measure}, and {region} has none such. Add "
                "data, or choose a larger region.",
                span=period.span(WINDOW),
                measure=series.noun,
                region=words.region_name(series.region),
            )
        )
    windows, x = windows[sound] + (0.0 if series.rate else 0.5), np.arange(WINDOW) - (WINDOW - 1) / 2
    logs = np.log(windows)
    rate = logs @ x / (x @ x)
    squares = ((logs - logs.mean(axis=1, keepdims=True) - np.outer(rate, x)) ** 2).sum(axis=1) / (WINDOW - 2)
    pooled = np.minimum(np.arange(len(rate)) + 1, _POOLED)
    variance = np.convolve(squares, np.ones(_POOLED))[: len(rate)] / pooled
    if not series.rate:
        variance = np.maximum(variance, (1 / windows).mean(axis=1))
    if late:
        variance = variance + late.log_variance(dates[WINDOW - 1 :][sound]) * x[-1] ** 2 / (x @ x)
    half = stdtrit(pooled / 2 + 2, 0.975) * np.sqrt(variance / (x @ x))  # overlapping windows count half
    return Growth(period, dates[WINDOW - 1 :][sound], rate, rate - half, rate + half)

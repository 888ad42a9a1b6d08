"""A series held against its alert threshold, period by period. Each threshold rests on earlier periods only."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.analysis.alerts import ears, farrington
from core.analysis.alerts.channel import Ints, channel
from core.analysis.alerts.seasons import without_seasons
from core.analysis.alerts.settings import AlertSettings, Method
from core.analysis.forecast.history import real_reports
from core.analysis.forecast.observed import missed_zeros, values_on
from core.analysis.nowcast.late import Late
from core.data.period import DAY, Period
from core.data.series import Dates, Floats, Reports, Series, refuse_report_counts
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

Why = Literal["chosen", "weekly counts", "earlier years", "short"]

_EARS_PERIODS = ears.BASELINE + ears.GUARD + 1
_LOOKED_BACK = 3  # periods in which the latest usable report is sought


@dataclass(frozen=True, eq=False)
class Alerts:
    """Arrays have an entry for each of `dates`, which may run into the future. NaN is not known."""

    series: Series
    period: Period
    method: Method
    why: Why  # the reason for the method
    past: int  # how many of the dates are not in the future
    dates: Dates
    observed: Floats  # as reported
    estimated: Floats  # once late reports are in; NaN for an incomplete period, unless it is already in alert
    expected: Floats
    threshold: Floats
    chance: Floats  # that the period is in alert: 0 or 1, unless reports are still to come

    @property
    def alert(self) -> NDArray[np.bool_]:
        return self.chance >= 0.5

    @property
    def held_back(self) -> NDArray[np.bool_]:
        """Above the threshold, but with too few cases for an alert."""
        return (
            ~self.alert
            & (np.fmin(self.observed, self.estimated) > self.threshold)
            & (self.method == "farrington")
        )

    @property
    def latest(self) -> int | None:
        """The place of the last period that could be judged, if it is recent."""
        judged = np.flatnonzero(np.isfinite(self.chance))
        reach = 7 * _LOOKED_BACK if self.period.daily else _LOOKED_BACK
        return int(judged[-1]) if len(judged) and judged[-1] >= self.past - 1 - reach else None


def periodic(late: Late) -> tuple[Period, Reports]:
    """The reports by week or month up to the as-of date. Days are summed to weeks that end on it, as in the outlook."""
    series, period = late.series, late.period
    ends = period.calendar(series.first, max(series.last, period.shifted(late.as_of, -1)))
    if period.end(late.as_of) == late.as_of:
        ends = period.calendar(series.first, late.as_of)
    values = values_on(series, period, ends)
    return period, Reports(ends, np.where(values >= 0, values, np.nan))


def monitor(late: Late, settings: AlertSettings, since: date | None = None, ahead: int = 0) -> Alerts:
    """Thresholds from the period that holds `since`, or the first, to `ahead` periods after the as-of date."""
    series = late.series
    refuse_report_counts(series)
    period, history = periodic(late)
    usual = without_seasons(history, period, settings.left_out)
    method: Method
    why: Why
    method, why = (settings.method, "chosen") if settings.method else _default(series, period, usual)
    few_weeks = method == "ears" and np.isfinite(history.values).sum() < _EARS_PERIODS
    if series.period.daily and method in ("ears", "fixed") and (settings.daily or few_weeks):
        dates, values = series.reports
        period, history, ahead = DAY, Reports(dates, np.where(values >= 0, values, np.nan)), 0
    dates = np.append(history.dates, period.following(history.dates[-1], np.arange(1, ahead + 1)))
    observed = np.append(history.values, np.full(ahead, np.nan))
    completed = history.values
    if late.completed is not series:
        completed = np.where(np.isnan(completed), np.nan, values_on(late.completed, period, history.dates))
    past, draws = len(history.dates), late.draws_on(period, Reports(history.dates, completed))
    estimated, pending = np.append(completed, observed[past:]), slice(past - draws.shape[1], past)
    estimated[pending] = np.median(draws, axis=0)
    aside = late.set_aside(dates) | late.lacks_part(dates)
    if not period.daily:
        aside[:past] |= missed_zeros(series, period, history.values)
    elif not series.level:
        aside |= np.isin(dates, _missed_days(series))
    estimated[aside] = np.nan
    first = min(int(np.searchsorted(dates, np.datetime64(since))), past - 1) if since else 0
    at = np.arange(first, len(dates))
    baseline = estimated[:past]
    if late.from_reloads:  # as the file alone has it, so that a correction never raises a threshold
        baseline = np.where(aside[:past], np.nan, completed)
    if method not in ("ears", "fixed"):
        baseline = np.where(np.isnan(usual.values), np.nan, baseline)
    expected, threshold = np.full((2, len(dates)), np.nan)
    expected[at], threshold[at] = _thresholds(method, series, period, dates, baseline, at, settings)

    exceeds = np.greater_equal if method == "fixed" else np.greater
    estimated = np.where(aside & exceeds(observed, threshold), observed, estimated)
    chance = exceeds(estimated, threshold).astype(float)
    chance[pending] = np.where(
        aside[pending], chance[pending], exceeds(draws, threshold[pending]).mean(axis=0)
    )
    if method == "farrington":
        recent = np.convolve(np.nan_to_num(estimated), np.ones(_design(period).recent))[: len(dates)]
        chance[recent < farrington.FEWEST_CASES] = 0.0
    chance[np.isnan(estimated) | np.isnan(threshold)] = np.nan
    arrays = np.array([observed, estimated, expected, threshold, chance])[:, first:]
    return Alerts(series, period, method, why, past - first, dates[first:], *arrays)


def _missed_days(series: Series) -> Dates:
    """The days at the end with no new count after a busy time, which the outlook takes as missed reports."""
    real = real_reports(series, series.dates.astype(np.int64), series.counts)
    return series.dates[np.flatnonzero(real)[-1] + 1 :]


def _design(period: Period) -> farrington.Design:
    return farrington.MONTHLY if period.unit == "month" else farrington.WEEKLY


def _default(series: Series, period: Period, usual: Reports) -> tuple[Method, Why]:
    """A method that knows the time of year, if three earlier years have a report for the latest period."""
    if np.isnan(channel(usual, period, usual.dates[-1:]).mean[0]):
        near = channel(usual, period, usual.dates[-3:]).mean  # one week may lack a report by chance
        if np.isnan(near).all():
            return "ears", "short"
    if series.kind == "new" and period.unit == "week" and farrington.can_judge_last(usual.values):
        return "farrington", "weekly counts"
    return "mean-2sd", "earlier years"


def _thresholds(
    method: Method,
    series: Series,
    period: Period,
    dates: Dates,
    baseline: Floats,
    at: Ints,
    settings: AlertSettings,
) -> tuple[Floats, Floats]:
    """The expected values and the thresholds of the periods `at`."""
    if method == "fixed":
        return np.full(len(at), np.nan), _fixed(series, settings, dates[at])
    if method == "ears":
        return ears.ears(baseline, at, 0.0 if series.rate else ears.LEAST_SD)
    if method == "farrington":
        if series.rate:
            raise UserError(
                tr("The Farrington method needs counts, and this is a rate. Choose another method.")
            )
        return farrington.farrington(baseline, at, _design(period))
    usual = channel(Reports(dates[: len(baseline)], baseline), period, dates[at])
    if method == "quartile":
        return usual.median, usual.high
    return usual.mean, usual.mean + 2 * usual.deviation


def _fixed(series: Series, settings: AlertSettings, dates: Dates) -> Floats:
    if series.rate or not settings.per_100k:
        return np.full(len(dates), settings.fixed)
    if not series.population:
        raise UserError(
            tr(
                "A threshold per 100,000 people needs the population of {region}. Enter it, or give a count.",
                region=words.region_name(series.region),
            )
        )
    return settings.fixed * series.population_on(dates) / 100_000

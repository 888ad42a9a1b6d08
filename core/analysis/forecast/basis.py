"""The words that say what an outlook rests on."""

from datetime import date, timedelta

import numpy as np

from core.analysis.forecast.learned.family import Family
from core.analysis.forecast.observed import cadence_of, values_on
from core.analysis.forecast.outlook import NEARLY_ALL, Outlook
from core.data.series import Floats
from core.text import words
from core.text.i18n import tr

_ALIKE_DAYS = 110  # the widest spread of peak dates that still makes a season


def basis(outlook: Outlook) -> str:
    """The recent course of the reports, and when earlier seasons peaked. Any second indicator follows."""
    text = tr("{course}; {seasons}.", course=_course(outlook), seasons=_seasons(outlook))
    return words.sentences(text, second) if (second := indicator_sentence(outlook)) else text


def indicator_sentence(outlook: Outlook) -> str:
    if not (used := outlook.indicator):
        return ""
    return tr(
        "A second indicator, {name}, has {weight} of the weight, by how well it has led here.",
        name=words.named(used.series.noun),
        weight=words.percent(round(20 * used.weight) / 20),
    )


def run_length(outlook: Outlook) -> int:
    """For how many periods in a row the reports have risen or, if negative, fallen.

    Changes within the noise of the counts, over the whole run, give 0.
    """
    values = _latest_reports(outlook)
    signs = np.sign(np.diff(values))[::-1]
    if not len(signs) or not signs[0]:
        return 0
    length = int(np.argmax(np.append(signs, 0) != signs[0]))
    first, last = values[-1 - length], values[-1]
    noise = 0 if outlook.series.rate else 2 * np.sqrt(abs(first + last))
    return int(signs[0]) * length if abs(last - first) > max(noise, 0.1 * min(first, last)) else 0


def season_peaks(outlook: Outlook) -> list[date]:
    """The last day of the highest period of each earlier season that the network reads, the oldest first.

    Seasons are cut at the time of year when the series is lowest on average. One that is still under way, mostly
    unreported, or without a peak of half as much again as its median, is left out.
    """
    cadence = cadence_of(outlook.period)
    dates, values = outlook.history.dates[-cadence.window :], outlook.course[-cadence.window :]
    known = np.isfinite(values)
    if known.sum() < 0.6 * cadence.year or len(values) < cadence.year:
        return []
    months = dates.astype("datetime64[M]").astype(int)
    logs = np.log(np.maximum(values[known], 0) + 0.05 * abs(values[known].mean()) + 1e-12)
    reports = np.bincount(months[known] % 12, minlength=12)
    usual = np.where(reports, np.bincount(months[known] % 12, logs, 12) / np.maximum(reports, 1), logs.min())
    seasons = (months - np.argmin(usual + np.roll(usual, 1))) // 12
    peaks = []
    for season in np.unique(seasons)[:-1]:
        places = np.flatnonzero((seasons == season) & known)
        if len(places) >= (0.75 if season == seasons[0] else 0.5) * cadence.year:
            top = places[values[places].argmax()]
            if values[top] > 1.5 * np.median(values[places]) and top > 0:
                peaks.append(dates[top].item())
    return peaks


def _latest_reports(outlook: Outlook) -> Floats:
    """The last unbroken stretch of reports."""
    values = outlook.course[-60:]
    known = np.flatnonzero(np.isfinite(values))
    gaps = np.flatnonzero(np.diff(known) > 1)
    return values[known[gaps[-1] + 1 :] if len(gaps) else known]


def _course(outlook: Outlook) -> str:
    """Marked where the last period is an estimate, since the reports themselves may have gone the other way."""
    (reported,) = values_on(outlook.series, outlook.period, outlook.history.dates[-1:])
    estimated = outlook.late and outlook.late.nowcast and outlook.course[-1] > (1 + NEARLY_ALL) * reported
    text = _run(outlook)
    return words.bracketed(text, tr("with what is not yet reported")) if estimated else text


def _run(outlook: Outlook) -> str:
    length, period = run_length(outlook), outlook.period
    length = max(length, 1) if outlook.jump else length
    if length > 1:
        return tr("Reports have risen for {span}", span=period.span(length))
    if length < -1:
        return tr("Reports have fallen for {span}", span=period.span(-length))
    if length and period.unit == "month":
        return tr("Reports rose in the last month") if length > 0 else tr("Reports fell in the last month")
    if length:
        return tr("Reports rose in the last week") if length > 0 else tr("Reports fell in the last week")
    if len(_latest_reports(outlook)) < 2:
        return tr("The latest report has none just before it to compare with")
    return tr("The latest reports show no clear rise or fall")


def _seasons(outlook: Outlook) -> str:
    peaks = season_peaks(outlook)
    if not peaks:
        return _without_seasons(outlook)
    if len(peaks) == 1:
        return tr("the one earlier season peaked in {early}", early=_time_of_year(peaks[0], outlook))
    ordered = sorted(peaks, key=lambda when: when.timetuple().tm_yday)
    days = np.array([when.timetuple().tm_yday for when in ordered])
    for count in range(len(peaks), len(peaks) - len(peaks) // 3 - 1, -1):  # up to a third may be odd ones out
        spreads = np.append(days, days + 365)[count - 1 :][: len(days)] - days
        if spreads.min() <= _ALIKE_DAYS:
            break
    else:
        return tr("the {count} earlier years peaked at quite different times", count=len(peaks))
    first = int(spreads.argmin())
    early, late = (
        _time_of_year(ordered[place % len(peaks)], outlook) for place in (first, first + count - 1)
    )
    seasons = len(peaks)
    if count == seasons and early == late:
        return tr("the {seasons} earlier seasons peaked in {early}", seasons=seasons, early=early)
    if count == seasons:
        return tr(
            "the {seasons} earlier seasons peaked between {early} and {late}",
            seasons=seasons,
            early=early,
            late=late,
        )
    if early == late:
        return tr(
            "{count} of the {seasons} earlier seasons peaked in {early}",
            count=count,
            seasons=seasons,
            early=early,
        )
    return tr(
        "{count} of the {seasons} earlier seasons peaked between {early} and {late}",
        count=count,
        seasons=seasons,
        early=early,
        late=late,
    )


def _without_seasons(outlook: Outlook) -> str:
    if outlook.family is Family.LATER_COVID:
        return tr("the data shows no earlier season, so the outlook leans on how COVID-19 has run since 2022")
    short = np.isfinite(outlook.course).sum() <= cadence_of(outlook.period).short
    if outlook.family is Family.WINTER_VIRUS and short:
        return tr("the data shows no earlier season, so the outlook leans on how influenza and RSV have run")
    return tr("the data shows no earlier season, so the outlook leans on how other epidemics have run")


def _time_of_year(end: date, outlook: Outlook) -> str:
    if outlook.period.unit == "month":
        return outlook.period.name(end, year=False)
    middle = end - timedelta(3)
    month = words.month_name(middle.month)
    return (
        tr("early {month}", month=month)
        if middle.day <= 10
        else tr("mid-{month}", month=month)
        if middle.day <= 20
        else tr("late {month}", month=month)
    )

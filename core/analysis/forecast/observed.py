"""A series by week or month as it stood on an as-of date, and the other series that inform its forecast."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.analysis.alerts.seasons import watched
from core.analysis.forecast.history import LONGEST_GAP, entries, evened_out, history, real_reports
from core.analysis.forecast.learned.features import MONTHLY, WEEKLY, Cadence, count_scale, pooled_growth
from core.data.period import Period, add_days
from core.data.series import Dates, Floats, Reports, Series
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

By = Literal["week", "month"]

MOST_POOLED = 40  # the largest regions, whose growth stands for that of all
_BUSY = 10  # after three periods of so many, a zero is more likely a missed report than a true one
_VERY_BUSY = 30  # and after three of so many, even a long run of zeros is


@dataclass(frozen=True, eq=False)
class Observed:
    series: Series  # up to the as-of date
    as_of: date
    period: Period
    history: Reports  # as reported, up to the period before the first that is forecast
    course: Floats  # the same, with an estimate for each week of which only some days were reported
    counts: Floats  # what the network reads: cleaned, times `scale`, and ending on a known period
    anchor: date  # the last day of `counts`
    gap: float  # periods from there to the end of `history`
    scale: float  # 1, unless the series is a rate
    notes: tuple[str, ...]
    set_aside: int = 0  # the last periods that were taken as unknown

    @property
    def cadence(self) -> Cadence:
        return cadence_of(self.period)

    def watched(self, leads: np.ndarray) -> NDArray[np.bool_]:
        """Which periods, counted on from the history's last, fall in a time of year that is reported."""
        if np.isfinite(self.course).all():
            return np.ones(len(leads), bool)
        ends = self.period.following(self.history.dates[-1].item(), leads)
        return watched(self.period, Reports(self.history.dates, self.course), ends)

    def in_own_units(self, paths: Floats) -> Floats:
        """Paths in the network's counts, as whole counts or as the rate. They cannot be changed."""
        values = (paths / self.scale).round(12) if self.series.rate else np.rint(paths)
        values.flags.writeable = False
        return values


def cadence_of(period: Period) -> Cadence:
    return MONTHLY if period.unit == "month" else WEEKLY


def observe(whole: Series, as_of: date, by: By | None = None, unknown: int = 0) -> Observed:
    """Reads nothing after `as_of`. The last `unknown` periods are set aside as incomplete.

    Weeks end on the as-of date if the data is daily or `by` is "week", and otherwise where the reports' own do.
    Monthly data always goes by month.
    """
    series = whole.between(end=as_of)
    if not len(series):
        raise UserError(
            tr(
                "The data on {what} begins on {first}, so there is no forecast as of {date}. Choose a date "
                "within the data.",
                what=_what(whole),
                first=words.day(whole.first),
                date=words.day(as_of),
            )
        )
    monthly = by == "month" or series.period.unit == "month"
    own = series.period.months if monthly else series.period
    if own.unit == "day":
        period = own.weeks_to(as_of)
        shown = _reports(series, period, as_of)
        counts, anchor, gap, notes = _from_days(series, as_of, unknown)
    else:
        period, shown = own, _reports(series, own, as_of)
        counts, anchor, gap, notes = _from_periods(series, own, shown, as_of, unknown)
        if by == "week" and not monthly:
            period, gap = own.weeks_to(as_of), (as_of - anchor).days / 7
    counts = counts[-cadence_of(period).window - cadence_of(period).year :]
    if (known := int(np.isfinite(counts).sum())) < 4:
        notes.insert(
            0,
            tr(
                "Only {span} of data can inform this forecast, so its range rests on how forecasts have "
                "fared elsewhere.",
                span=period.span(known),
            ),
        )
    course = _course(series, period, shown, counts[-1])
    if (np.isnan(shown.values) & np.isfinite(course))[-WEEKLY.year :].any() and len(series.unreported):
        notes.append(tr("Some days were not reported. Their weeks are estimated from the days around them."))
    scale = count_scale(counts[-3 * cadence_of(period).year :]) if series.rate else 1.0
    return Observed(
        series, as_of, period, shown, course, counts * scale, anchor, gap, scale, tuple(notes), unknown
    )


def values_on(series: Series, period: Period, ends: Dates) -> Floats:
    """The new counts, or the level, of consecutive periods. NaN where one is not wholly reported.

    A rate that is reported more often than `period` gives the mean of its reports.
    """
    if not len(series) or not len(ends):
        return np.full(len(ends), np.nan)
    dates, values = series.reports
    if series.period.unit == period.unit:
        places = np.searchsorted(dates, add_days(ends, -3))
        found = np.minimum(places, len(dates) - 1)
        return np.where(np.abs((dates[found] - ends).astype(int)) <= 3, values[found], np.nan)
    edges = np.append(np.datetime64(period.shifted(ends[0], -1)), ends)
    if series.rate:
        places = np.searchsorted(series.dates, edges, side="right")
        sums, reports = np.diff(np.append(0, series.counts.cumsum())[places]), np.diff(places)
        return np.where((reports > 0) & (ends <= dates[-1]), sums / np.maximum(reports, 1), np.nan)
    if series.level:
        return np.where((ends >= series.dates[0]) & (ends <= series.dates[-1]), series.at(ends), np.nan)
    days = np.append(np.datetime64(series.period.shifted(dates[0], -1)), dates).astype(int)
    total, lacking = (
        np.diff(np.interp(edges.astype(int), days, np.append(0, part.cumsum())))
        for part in (np.nan_to_num(values), np.isnan(values))
    )
    covered = (edges[:-1].astype(int) >= days[0]) & (edges[1:].astype(int) <= days[-1])
    return np.where(covered & (lacking < 1e-9), total, np.nan)


def largest(siblings: list[Series], as_of: date) -> list[Series]:
    """Those that were the largest on the as-of date."""
    day = np.datetime64(as_of)
    found = [one for one in siblings if one.dates[0] <= day]
    found.sort(key=lambda one: (-one.counts[one.dates.searchsorted(day, "right") - 1], one.region))
    return found[:MOST_POOLED]


def shared_growth(siblings: list[Series], period: Period, ends: Dates, as_of: date) -> Floats:
    """The regions' mean log growth into each period, from their entries up to the as-of date.

    A period counts where an entry closes it and the one before: on its last day, or as its only entry.
    """
    edges = np.append(np.datetime64(period.shifted(ends[0], -1)), ends).astype(int)
    rows = []
    for one in siblings:
        days = one.dates.view(np.int64)
        entries_by = days.searchsorted(np.minimum(edges, np.datetime64(as_of).astype(int)), "right")
        last = np.maximum(entries_by - 1, 0)
        closed = (entries_by > 0) & ((days[last] == edges) | (np.diff(entries_by, prepend=-1) == 1))
        totals = np.where(closed, one.counts[last], np.nan)
        values = totals[1:] if one.level else np.diff(totals)
        if len(one.unreported) and not one.level:
            values[np.diff(one.unreported.view(np.int64).searchsorted(days[last], "right")) > 0] = np.nan
        values = np.where(values >= 0, values, np.nan)
        rows.append(values * count_scale(values) if one.rate and (values > 0).any() else values)
    return pooled_growth(np.array(rows)).astype(float)


def missed_zeros(series: Series, period: Period, values: Floats) -> NDArray[np.bool_]:
    """Which of some weeks or months are zeros at the end that follow a busy time, and so are likely missed reports."""
    stop = int(np.flatnonzero(values > 0).max(initial=-1))
    busy = stop >= 0 and _pace(series, period, values[: stop + 1]) >= _BUSY
    recent = len(values) - 1 - stop <= cadence_of(period).longest_gap
    return (np.arange(len(values)) > stop) & (values == 0) & (busy and recent and not series.ends_vouched)


def _pace(series: Series, period: Period, values: Floats) -> float:
    """The least of the last three reports, as a count."""
    known = values[np.isfinite(values)]
    return float(
        known[-3:].min() * (count_scale(known[-3 * cadence_of(period).year :]) if series.rate else 1)
    )


def _reports(series: Series, period: Period, as_of: date) -> Reports:
    """Up to the last period that is over by the as-of date, or already reported."""
    last = period.shifted(as_of + timedelta(1), -1)
    if series.period.unit == period.unit:
        end = period.end(series.last)
        part_week = period.unit == "week" and not series.level and (end - series.last).days > 2
        last = last if part_week else max(last, end)
    ends = period.calendar(series.first, last)
    return Reports(ends, values_on(series, period, ends))


def _course(series: Series, period: Period, shown: Reports, latest: float) -> Floats:
    """It has at least one value."""
    values = shown.values
    if series.period.unit == "day" and len(series.unreported) and not series.level:
        partly = np.isin(shown.dates, period.ends(series.dates))
        values = np.where(
            np.isnan(values) & partly, np.rint(values_on(series.bridged, period, shown.dates)), values
        )
    return values if np.isfinite(values).any() else np.append(values[:-1], latest)


def _from_periods(
    series: Series, period: Period, shown: Reports, as_of: date, unknown: int
) -> tuple[Floats, date, float, list[str]]:
    cadence, notes = cadence_of(period), []
    counts = np.where(shown.values >= 0, shown.values, np.nan)  # a correction hides the period's own count
    reported = np.flatnonzero(np.isfinite(counts))
    reported = reported[: max(len(reported) - unknown, 0)]
    if not len(reported):
        raise _too_short(series, period, as_of)
    last, name = int(reported[-1]), series.noun
    above_zero = reported[counts[reported] > 0]
    if len(above_zero) and above_zero[-1] < last and not series.ends_vouched:
        stop = int(above_zero[-1])
        pace, since = _pace(series, period, counts[: stop + 1]), period.name(shown.dates[stop])
        if pace >= _BUSY and len(counts) - 1 - stop <= cadence.longest_gap:
            last = stop
            notes.append(
                tr(
                    "The zeros for {measure} after {since} are taken as missed reports, not as a fall.",
                    measure=name,
                    since=since,
                )
            )
        elif pace >= _VERY_BUSY:
            raise _stopped(series, shown.dates[stop].item())
        elif pace >= _BUSY:
            notes.append(
                tr(
                    "The {measure} stopped abruptly after {since}. If it is the reporting that stopped, this "
                    "forecast is too low.",
                    measure=name,
                    since=since,
                )
            )
    gap, anchor = len(counts) - 1 - last, shown.dates[last].item()
    if gap > cadence.longest_gap:
        raise _too_old(series, anchor, as_of)
    if gap > unknown and not notes:
        notes.append(
            tr(
                "The last usable report is for {period}, so the forecast starts from there.",
                period=period.dated(anchor),
            )
        )
    return counts[: last + 1], anchor, gap, notes


def _from_days(series: Series, as_of: date, unknown: int) -> tuple[Floats, date, float, list[str]]:
    """Weeks that end on the last real report, without missed reports, corrections and dumps."""
    week = Period("week", as_of.weekday())
    if unknown:
        series = series.between(end=series.last - timedelta(7 * unknown))
    if len(series) < 2:
        raise _too_short(series, week, as_of)
    past = history(series.bridged, np.datetime64(as_of).astype(np.int64) + np.array([-14, -7, 0]))
    anchor = as_of - timedelta(int(past.gap[-1]))
    if past.gap[-1] > max(LONGEST_GAP, 7 * min(unknown, WEEKLY.longest_gap)):
        raise _too_old(series, anchor, as_of)
    if past.known[-1] < 7:
        raise _too_short(series, week, as_of)
    week = Period("week", anchor.weekday())
    ends = week.calendar(series.first, anchor)
    if series.level:
        counts = values_on(series, week, ends)
    else:
        counts = _evened_weeks(series, ends)
        recent = min(int(past.known[-1]) // 7, len(counts), 2)  # where the series' own start matters
        counts[-recent:] = past.weekly[-1, :recent][::-1]
    counts = np.where(counts < 0, 0.0, counts)
    moved = series.dates[series.counts != 0 if series.level else series.new != 0]
    if (
        len(moved)
        and not (series.rate or series.ends_vouched)
        and (anchor - (stop := moved[-1].item())).days >= 7
    ):
        before = series.at(add_days(moved[-1:], np.array([-21, -14, -7, 0])))
        if (before if series.level else np.diff(before)).min() >= _VERY_BUSY:
            raise _stopped(series, stop)
    name, notes = series.noun, []
    if (as_of - series.last).days > max(2, series.step) and not unknown:
        notes.append(
            tr(
                "The last report is from {last}, so the forecast starts from there.",
                last=words.day(series.last),
            )
        )
    if past.backlog[-1]:
        notes.append(
            tr(
                "No new {measure} were reported after {date}. That is taken as a missed report, not as a fall.",
                measure=name,
                date=words.day(anchor),
            )
        )
    if past.evened[-1]:
        notes.append(
            tr(
                "The last two weeks hold a one-off dump or a downward correction. It was evened out for the "
                "forecast; the data itself is unchanged."
            )
        )
    return counts, anchor, float(past.gap[-1] - past.routine[-1]) / 7, notes


def _evened_weeks(series: Series, ends: Dates) -> Floats:
    """NaN for a week that the series does not cover, or in which most days were not reported."""
    days, totals = entries(series.bridged)
    real = real_reports(series, days, totals)
    grid = np.arange(-7 * len(ends), 1) + ends[-1].astype(int)
    daily = evened_out(np.diff(np.interp(grid, days[real], totals[real]))[None])
    lacking = np.diff(np.searchsorted(series.unreported.astype(int), grid[::7], side="right"))
    return np.where((grid[:-1:7] >= days[0]) & (lacking < 4), daily.reshape(-1, 7).sum(axis=1), np.nan)


def _what(series: Series) -> str:
    return tr("{what} in {place}", what=series.noun, place=words.region_name(series.region))


def _too_short(series: Series, period: Period, as_of: date) -> UserError:
    when, what = words.day(as_of), _what(series)
    return UserError(
        tr(
            "A forecast needs at least a month of reports, and by {when} there was less than that for "
            "{what}. Choose a later date or add data.",
            when=when,
            what=what,
        )
        if period.unit == "month"
        else tr(
            "A forecast needs at least a week of reports, and by {when} there was less than that for "
            "{what}. Choose a later date or add data.",
            when=when,
            what=what,
        )
    )


def _too_old(series: Series, last: date, as_of: date) -> UserError:
    return UserError(
        tr(
            "There was no report of {what} between {last} and {date}, so there is nothing to forecast "
            "from. Choose a date within the data, closer to a report.",
            what=_what(series),
            last=words.day(last),
            date=words.day(as_of),
        )
    )


def _stopped(series: Series, last: date) -> UserError:
    return UserError(
        tr(
            "Reports of {what} dropped abruptly to zero after {last}. It looks as if reporting stopped, "
            "so there is no forecast. Choose an earlier date, or add the missing reports.",
            what=_what(series),
            last=words.day(last),
        )
    )

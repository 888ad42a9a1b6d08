"""What is made of a series' last periods: taken as reported, left out, or corrected for late and silent places."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.analysis.nowcast.delays import ladder_of
from core.analysis.nowcast.model import DRAWS, Nowcast, Pool, nowcast, pool_of
from core.analysis.nowcast.settings import LateSettings
from core.data.dataset import Dataset, Note
from core.data.period import Period, add_days
from core.data.places.reporting import Reporting
from core.data.quality.incomplete import ends_incomplete
from core.data.series import Dates, Floats, Reports, Series
from core.data.triangle import Triangle, as_it_stood, summed
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

Reason = Literal["", "low", "marked", "partial"]

USUAL = LateSettings()
_LONGEST_SHORT = {"day": 14, "week": 21, "month": 62}  # days of a short sum that the outlook can do without
_DRAWN_PERIODS = {"day": 28, "week": 4, "month": 3}  # the last ones, whose silent places add to the ranges
_MOST_MISSING, _LEAST_MISSING = (
    0.5,
    5.0,
)  # a sum that lacks more than both this share and this count is left out
_MATTERS = 0.01  # the share of a period's count that must be expected still, for it to be corrected


@dataclass(frozen=True, eq=False)
class Late:
    series: Series  # as it stood on the as-of date
    as_of: date
    reason: Reason = ""  # why the last periods are in doubt
    doubted: date | None = None  # the first date of the series that is
    overruled: bool = False
    nowcast: Nowcast | None = None  # where there is a record of delays, and the user has not overruled it
    short: tuple[date, ...] = ()  # the dates on which a sum lacks a large part
    timed: bool = False  # whether there is a record of when the counts were reported
    reporting: Reporting | None = None  # of a sum of places
    from_reloads: bool = False  # whether that record is only what changed between the project's editions

    @property
    def period(self) -> Period:
        """That of the outlook: daily counts go by weeks that end on the as-of date."""
        return self.series.period.weeks_to(self.as_of) if self.series.period.daily else self.series.period

    @property
    def dated_by_file(self) -> bool:
        """Whether the file itself says when its counts were reported."""
        return self.timed and not self.from_reloads

    @property
    def left_out(self) -> bool:
        return self.doubted is not None and not self.overruled

    def set_aside(self, ends: Dates) -> NDArray[np.bool_]:
        """Which of the periods that end on these days hold a count that is left out."""
        return ends >= np.datetime64(self.doubted) if self.left_out else np.zeros(len(ends), bool)

    def lacks_part(self, ends: Dates) -> NDArray[np.bool_]:
        """Which of the consecutive periods that end on these days are known to be too low."""
        places = np.searchsorted(ends, np.array(() if self.overruled else self.short, "datetime64[D]"))
        return np.bincount(places, minlength=len(ends) + 1)[: len(ends)] > 0

    @property
    def short_since(self) -> date | None:
        """Where the series ends in dates that lack a large part, the first of them."""
        whole = np.flatnonzero(~np.isin(self.series.dates, np.array(self.short, "datetime64[D]")))
        return (
            self.series.dates[whole[-1] + 1].item()
            if len(whole) and whole[-1] + 1 < len(self.series)
            else None
        )

    def to_come(self, period: Period, ends: Dates) -> Floats:
        """Draws of the reports still to come for some consecutive periods, shape (draws, ends)."""
        if self.nowcast is None:
            return np.zeros((1, len(ends)))
        edges = np.append(np.datetime64(period.shifted(ends[0], -1)), ends)
        totals = np.pad(self.nowcast.to_come.cumsum(axis=1), ((0, 0), (1, 0)))
        return np.diff(totals[:, np.searchsorted(self.nowcast.ends, edges, side="right")], axis=1)

    def draws_on(self, period: Period, history: Reports) -> Floats:
        """Possible final values of the last periods of a history, shape (draws, periods).

        They start at the first period that is expected to change by a hundredth or more. There may be none.
        """
        if self.nowcast is None or not len(history.dates):
            return np.empty((1, 0))
        first = min(int(np.searchsorted(history.dates, self.nowcast.ends[0])), len(history.dates) - 1)
        reported, to_come = history.values[first:], self.to_come(period, history.dates[first:])
        moved = np.abs(to_come).mean(axis=0) >= np.maximum(_MATTERS * reported, 0.25)
        if not moved.any():
            return np.empty((1, 0))
        return np.maximum(reported + to_come, 0)[:, moved.argmax() :]

    @cached_property
    def completed(self) -> Series:
        """The series with the expected counts of its silent places, in the periods before those of `nowcast`."""
        series, reporting = self.series, self.reporting
        if reporting is None or self.overruled or not reporting.missing.any():
            return series
        missing = reporting.missing * np.isin(reporting.ends, series.period.ends(series.dates))
        if self.nowcast is not None:
            missing = missing * (reporting.ends < self.nowcast.ends[0])
        added = np.rint(missing.cumsum())[np.searchsorted(reporting.ends, series.dates)]
        return replace(series, counts=series.counts + added) if added.any() else series

    @cached_property
    def settled(self) -> Series:
        """The series to analyse: without what is left out, and with what is expected still to come."""
        if self.doubted and self.left_out:
            return self.completed.between(end=self.doubted - timedelta(1))
        if self.nowcast is None:
            return self.completed
        # Medians of sums from the end, since those of single days would fall short of their week's.
        series, ends = self.completed, self.nowcast.ends
        from_end = np.median(self.nowcast.to_come[:, ::-1].cumsum(axis=1), axis=0).round()
        to_come = np.where(ends >= series.dates[0], np.diff(from_end, prepend=0.0)[::-1], 0)
        added = np.append(0.0, to_come.cumsum())[
            np.searchsorted(ends, series.period.ends(series.dates), "right")
        ]
        return replace(series, counts=series.counts + added)

    def log_variance(self, ends: Dates) -> Floats:
        """The variance, from reports still to come, of the log of the count in the week or month up to each date."""
        variance = np.zeros(len(ends))
        if self.nowcast is not None:
            own = ends >= self.nowcast.ends[0]
            starts = add_days(ends[own], -7)
            if self.period.unit == "month":
                starts = self.period.previous(ends[own])
            edges = (starts, ends[own])
            totals = np.pad(self.nowcast.to_come.cumsum(axis=1), ((0, 0), (1, 0)))
            before, after = (totals[:, np.searchsorted(self.nowcast.ends, edge, "right")] for edge in edges)
            reported = self.series.at(edges[1]) - self.series.at(edges[0])
            variance[own] = np.log1p(np.maximum(reported + after - before, 0)).var(axis=0)
        return variance


def late_for(
    dataset: Dataset,
    region: str,
    measure: str | None = None,
    as_of: date | None = None,
    settings: LateSettings = USUAL,
) -> Late:
    """With no date, from all that the data holds. Raises `UserError` where the series had not begun."""
    whole = dataset.get(region, measure)
    series, triangle = whole.between(end=as_of), dataset.triangle(whole)
    if not len(series):
        raise UserError(
            tr(
                "The data on {measure} in {region} begins on {first}, after the as-of date. Choose a date "
                "within the data.",
                measure=whole.noun,
                region=words.region_name(region),
                first=words.day(whole.first),
            )
        )
    late = Late(series, as_of or series.last, overruled=settings.trusts(region, series.measure, series.last))
    if triangle is not None and (timed := _with_delays(dataset, late, whole, triangle, as_of)):
        late = timed
    if returns := dataset.returns(whole):
        late = _with_silent_places(late, returns.up_to(late.series.last))
    return _doubted(late, _notes(dataset))


def latest_late(dataset: Dataset, series: Series, settings: LateSettings = USUAL) -> Late:
    """`late_for` one of the data's series, from all that is known. It is kept while the data is."""
    kept, key = _kept(dataset, settings), (series.region, series.measure)
    if key not in kept:
        kept[key] = late_for(dataset, *key, None, settings)
    return kept[key]


@lru_cache(maxsize=2)
def _kept(dataset: Dataset, settings: LateSettings) -> dict[tuple[str, str], Late]:
    return {}


def _with_silent_places(late: Late, reporting: Reporting) -> Late:
    """Adds what a sum's silent places probably had. A file's own late reports count for them, if they are more."""
    series, late = late.series, replace(late, reporting=reporting)
    if late.overruled or not reporting.missing.any():
        return late
    reported = np.nan_to_num(series.reports.values[-len(reporting.ends) :])
    lacks_most = reporting.missing > np.maximum(
        _MOST_MISSING * (reported + reporting.missing), _LEAST_MISSING
    )
    late = replace(late, short=tuple(reporting.ends[lacks_most].tolist()))
    count = min(_DRAWN_PERIODS[series.period.unit], len(reporting.ends))
    draws, known = reporting.draws(count, DRAWS), late.nowcast
    if known is None:
        shares = (reported + 1e-9) / (reported + reporting.missing + 1e-9)
        drawn = Nowcast(reporting.ends[-count:], shares[-count:], draws)
        return replace(late, nowcast=drawn) if reporting.missing[-count:].any() else late
    silent = np.zeros(known.to_come.shape)
    _, own, theirs = np.intersect1d(reporting.ends, known.ends, return_indices=True)
    silent[:, theirs] = np.rint(reporting.missing[own])
    recent = own >= len(reporting.ends) - count
    silent[:, theirs[recent]] = draws[: len(silent), own[recent] - len(reporting.ends)]
    if late.from_reloads:  # whose record leaves silent places out
        return replace(late, nowcast=replace(known, to_come=known.to_come + silent))
    larger = (silent.mean(axis=0) > np.median(known.to_come, axis=0)) & silent.any(axis=0)
    return replace(late, nowcast=replace(known, to_come=np.where(larger, silent, known.to_come)))


def _with_delays(
    dataset: Dataset, late: Late, whole: Series, triangle: Triangle, as_of: date | None
) -> Late | None:
    """None where the record begins after the as-of date, so that the counts of that day are not known."""
    period, everywhere = whole.period, _pooled_triangle(dataset, whole.measure, whole.period)
    day = as_of or everywhere.latest
    if len(triangle.editions) and day < triangle.editions[0].item():
        return None
    late = replace(
        late, series=as_it_stood(late.series, triangle, max(day, late.series.last) if not as_of else day)
    )
    last = max(period.shifted(day + timedelta(1), -1), period.end(late.series.last))
    pool, alone = _pool(everywhere, period, last, day), everywhere.region == whole.region
    known = triangle.known_on(day)
    late = replace(late, timed=True, from_reloads=triangle.from_reloads)
    if triangle.from_reloads and (pool is None or ladder_of(known, period, last, day).seen.sum() < 2):
        return replace(late, timed=False, from_reloads=False)
    if late.overruled or pool is None:
        return late
    alone = alone or np.abs(known.counts).sum() == np.abs(everywhere.known_on(day).counts).sum()
    made = nowcast(known, period, last, day, pool, alone)
    if triangle.from_reloads and not made.to_come.any():  # this series has shown no delay
        return replace(late, timed=False, from_reloads=False)
    return replace(late, nowcast=made)


@lru_cache(maxsize=4)
def _pooled_triangle(dataset: Dataset, measure: str, period: Period) -> Triangle:
    """The reports of one measure in all regions together."""
    parts = [one for one in dataset.triangles if one.measure == measure]
    parts = [one for one in parts if dataset.get(one.region, measure).period == period] or parts
    return parts[0] if len(parts) == 1 else summed("", parts)


@lru_cache(maxsize=64)
def _pool(everywhere: Triangle, period: Period, last: date, day: date) -> Pool | None:
    known = everywhere.known_on(day)
    revised = (
        known.reported > np.maximum(known.dates, known.editions[0]) if len(known.editions) else known.counts
    )
    return pool_of(known, period, last, day) if revised.any() else None


@lru_cache(maxsize=2)
def _notes(dataset: Dataset) -> dict[tuple[str, str], list[Note]]:
    found: dict[tuple[str, str], list[Note]] = {}
    for note in dataset.notes:
        if note.code in ("incomplete", "short"):
            found.setdefault((note.region, note.measure), []).append(note)
    return found


def _doubted(late: Late, notes: dict[tuple[str, str], list[Note]]) -> Late:
    """A nowcast stands, unless the last period looks incomplete even with it."""
    series = late.series
    for note in (*notes.get((series.region, series.measure), ()), *notes.get(("", series.measure), ())):
        days = sorted(day for day in map(date.fromisoformat, note.dates) if series.first < day <= series.last)
        if note.code == "short":
            late = replace(late, short=tuple(sorted({*late.short, *days})))
        elif series.last in days and not (late.timed and late.nowcast):
            return replace(late, reason="marked", doubted=days[0], nowcast=None)
    since = late.short_since if late.short else None
    if since and (series.last - since).days < _LONGEST_SHORT[series.period.unit]:
        return replace(late, reason="partial", doubted=since, nowcast=None)
    if late.dated_by_file and late.nowcast and late.nowcast.shares[-1] < 0.9:
        return late
    if ends_incomplete(late.settled):
        return replace(late, reason="low", doubted=series.last, nowcast=None)
    return late

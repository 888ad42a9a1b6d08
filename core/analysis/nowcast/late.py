"""What is made of a series' last periods: they are taken as reported, left out, or corrected for late reports."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.analysis.nowcast.incomplete import looks_incomplete
from core.analysis.nowcast.model import Nowcast, Pool, nowcast, pool_of
from core.analysis.nowcast.settings import LateSettings
from core.data.dataset import Dataset, Note
from core.data.period import DAY, Period, add_days
from core.data.series import Dates, Floats, Reports, Series
from core.data.triangle import Triangle, as_it_stood, summed
from core.errors import UserError
from core.text import words
from core.text.i18n import tr

Reason = Literal["", "low", "marked", "partial"]

USUAL = LateSettings()
_LONGEST_SHORT = {"day": 14, "week": 21, "month": 62}  # days of a short sum that the outlook can do without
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

    @property
    def period(self) -> Period:
        """That of the outlook: daily counts go by weeks that end on the as-of date."""
        return Period("week", self.as_of.weekday()) if self.series.period == DAY else self.series.period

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
    def settled(self) -> Series:
        """The series to analyse: without what is left out, and with what is expected still to come."""
        if self.doubted and self.left_out:
            return self.series.between(end=self.doubted - timedelta(1))
        if self.nowcast is None:
            return self.series
        # Medians of sums from the end, since those of single days would fall short of their week's.
        series, ends = self.series, self.nowcast.ends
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
                starts = add_days(ends[own].astype("datetime64[M]").astype("datetime64[D]"), -1)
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
                measure=words.measure_name(whole.measure),
                region=words.region_name(region),
                first=words.day(whole.first),
            )
        )
    late = Late(series, as_of or series.last, overruled=settings.trusts(region, series.measure, series.last))
    if triangle is not None and (timed := _timed(dataset, late, whole, triangle, as_of)):
        late = timed
    return _doubted(late, _notes(dataset))


def settled_series(dataset: Dataset, series: Series, settings: LateSettings = USUAL) -> Series:
    """`Late.settled` for one of the data's series, from all that is known. It is kept while the data is."""
    kept, key = _kept(dataset, settings), (series.region, series.measure)
    if key not in kept:
        kept[key] = late_for(dataset, *key, None, settings).settled
    return kept[key]


@lru_cache(maxsize=2)
def _kept(dataset: Dataset, settings: LateSettings) -> dict[tuple[str, str], Series]:
    return {}


def _timed(
    dataset: Dataset, late: Late, whole: Series, triangle: Triangle, as_of: date | None
) -> Late | None:
    """None where the record begins after the as-of date, so that the counts of that day are not known."""
    period, everywhere = whole.period, _everywhere(dataset, whole.measure, whole.period)
    day = as_of or everywhere.latest
    if len(triangle.editions) and day < triangle.editions[0].item():
        return None
    late = replace(
        late, series=as_it_stood(late.series, triangle, max(day, late.series.last) if not as_of else day)
    )
    last = max(period.shifted(day + timedelta(1), -1), period.end(late.series.last))
    pool, alone = _pool(everywhere, period, last, day), everywhere.region == whole.region
    known = triangle.known_on(day)
    if late.overruled or pool is None:
        return replace(late, timed=True)
    alone = alone or np.abs(known.counts).sum() == np.abs(everywhere.known_on(day).counts).sum()
    return replace(late, timed=True, nowcast=nowcast(known, period, last, day, pool, alone))


@lru_cache(maxsize=4)
def _everywhere(dataset: Dataset, measure: str, period: Period) -> Triangle:
    parts = [
        one
        for one in dataset.triangles
        if one.measure == measure and dataset.get(one.region, measure).period == period
    ]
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
    series, period = late.series, late.period
    for note in (*notes.get((series.region, series.measure), ()), *notes.get(("", series.measure), ())):
        days = sorted(day for day in map(date.fromisoformat, note.dates) if series.first < day <= series.last)
        if note.code == "short":
            late = replace(late, short=tuple(days))
        elif series.last in days and late.nowcast is None:
            return replace(late, reason="marked", doubted=days[0])
    since = late.short_since if late.short else None
    if since and (series.last - since).days < _LONGEST_SHORT[series.period.unit]:
        return replace(late, reason="partial", doubted=since, nowcast=None)
    if series.kind != "new" or series.period == DAY or (late.nowcast and late.nowcast.shares[-1] < 0.9):
        return late
    if looks_incomplete(late.settled.reports.values, 12 if period.unit == "month" else 52):
        return replace(late, reason="low", doubted=series.last, nowcast=None)
    return late

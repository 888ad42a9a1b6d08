"""Earlier editions of the same data, kept as the changes from each to the next."""

from dataclasses import replace
from datetime import date

import numpy as np

from core.data.dataset import Dataset
from core.data.period import add_days
from core.data.series import Dates, Floats, Series
from core.data.triangle import Triangle, tallied

_KEPT_DAYS = {"day": 250, "week": 1100, "month": 1500}  # as far back as delays are learned from


def with_editions(old: Dataset, new: Dataset) -> Dataset:
    """The new data, with a triangle for each series of new counts that the old data has too.

    An edition is dated by the last period of its measure, so a second one within a period replaces the first. A
    file's own report dates come first, and data that ends earlier than the old starts the record afresh.
    """
    before, now = _last_days(old), _last_days(new)
    earlier = {(one.region, one.measure): one for one in old.series}
    triangles = list(new.triangles)
    for series in new.series:
        former = earlier.get((series.region, series.measure))
        if former is None or former.level or series.level or new.triangle(series):
            continue
        kept, first, last = old.triangle(former), before[series.measure], now[series.measure]
        kept = kept if kept and kept.from_reloads else None
        if former.period == series.period and (last > first or (last == first and kept)):
            triangles.append(_extended(kept or _edition(former, first, last), _edition(series, last, last)))
    return replace(new, triangles=tuple(triangles)) if len(triangles) > len(new.triangles) else new


def _last_days(dataset: Dataset) -> dict[str, date]:
    found: dict[str, date] = {}
    for series in dataset.series:
        found[series.measure] = max(found.get(series.measure, date.min), series.period.end(series.last))
    return found


def _edition(series: Series, day: date, now: date) -> Triangle:
    """All of a series' recent counts as if reported on one day."""
    dates, values = _recent(series, now)
    stamp = np.array([day], "datetime64[D]")
    return Triangle(series.region, series.measure, dates, stamp.repeat(len(dates)), values, stamp, True)


def _recent(series: Series, now: date) -> tuple[Dates, Floats]:
    dates, values = series.reports
    since = add_days(np.array(now, "datetime64[D]"), -_KEPT_DAYS[series.period.unit])
    kept = np.isfinite(values) & (dates >= since)
    return dates[kept], values[kept]


def _extended(kept: Triangle, latest: Triangle) -> Triangle:
    kept = kept.of(
        np.isin(kept.dates, latest.dates)
    )  # a period that the file has dropped was not corrected to zero
    so_far = np.bincount(np.searchsorted(latest.dates, kept.dates), kept.counts, len(latest.dates))
    entries = tallied(
        np.append(kept.dates, latest.dates),
        np.append(kept.reported, latest.reported),
        np.append(kept.counts, latest.counts - so_far),
    )
    return Triangle(latest.region, latest.measure, *entries, np.union1d(kept.editions, latest.editions), True)

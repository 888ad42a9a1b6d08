"""Learns how late the reports come from what changed between editions of the same data.

Late reports add to the last periods, and fade with age. Any other change is a revision, and says nothing of what is
still to come. A large revision starts its series' record afresh, so that the series reads as its file would alone.
"""

from dataclasses import replace
from datetime import date

import numpy as np

from core.data.dataset import Dataset
from core.data.period import add_days
from core.data.series import Dates, Floats, Series
from core.data.triangle import Triangle, first_editions, tallied

_KEPT_DAYS = {"day": 250, "week": 1100, "month": 1500}  # as far back as delays are learned from
_LATE_PERIODS = {"day": 42, "week": 12, "month": 6}  # a change to an older period is never a late report
_LEAST_CHANGE, _LEAST_SHARE = 10, 0.01  # smaller changes do not make a revision of the whole series
_LARGE_FALL = 0.2  # the share of a recent count whose removal does
_FADED = 0.75  # older periods' relative change, against that of the latest ones, up to which it fades


def with_editions(old: Dataset, new: Dataset) -> Dataset:
    """The new data, with a triangle for each series of new counts that the old data has too, unless it was revised.

    An edition is dated by the last period of its measure, so a second one within a period replaces the first. A
    file's own report dates come first, and data that ends earlier than the old starts the record afresh.
    """
    before, now = _last_days(old), _last_days(new)
    earlier = {(one.region, one.measure): one for one in old.series}
    pairs = [
        (former, series)
        for series in new.series
        if (former := earlier.get((series.region, series.measure))) is not None
        if not (former.level or series.level or series.counts_reports)
    ]
    caught_up, triangles = _caught_up(new, pairs, before), list(new.triangles)
    for former, series in pairs:
        kept, first, last = old.triangle(former), before[series.measure], now[series.measure]
        kept = kept if kept and kept.from_reloads else None
        if (
            new.triangle(series)
            or not (last > first or (last == first and kept))
            or former.period != series.period
        ):
            continue
        latest = _edition(series, last, last)
        extended = _extended(kept or _edition(former, first, last), latest, former, caught_up.get(series))
        triangles += [extended] if extended else []
    return replace(new, triangles=tuple(triangles)) if len(triangles) > len(new.triangles) else new


def is_revision(before: Floats, changes: Floats, late_periods: int) -> bool:
    """Whether the changes to a run of counts, the latest last, are more than late reports and small corrections."""
    before, changes = np.maximum(before[::-1], 0), changes[::-1]
    if (-changes >= np.maximum(_LEAST_CHANGE, _LARGE_FALL * before))[:late_periods].any():
        return True
    if np.abs(changes[late_periods:]).sum() >= max(_LEAST_CHANGE, _LEAST_SHARE * before[late_periods:].sum()):
        return True
    if len(changed := np.flatnonzero(changes)) == 0 or changed[-1] == 0:
        return False
    span = changed[-1] + 1
    split = min(span // 2, late_periods // 3)
    young, old = (np.abs(changes[part]).sum() for part in (slice(split), slice(split, span)))
    young_share, old_share = young / (before[:split].sum() + 1), old / (before[split:span].sum() + 1)
    return bool(old >= _LEAST_CHANGE and old_share >= max(_LEAST_SHARE, _FADED * young_share))


def _last_days(dataset: Dataset) -> dict[str, date]:
    latest: dict[str, Series] = {}
    for series in dataset.series:
        if series.measure not in latest or series.dates[-1] > latest[series.measure].dates[-1]:
            latest[series.measure] = series
    return {measure: series.period.end(series.last) for measure, series in latest.items()}


def _caught_up(
    new: Dataset, pairs: list[tuple[Series, Series]], before: dict[str, date]
) -> dict[Series, list[tuple[Dates, Floats]]]:
    """For each sum, what its places have now sent for periods in which they were silent: no delay of its own."""
    found: dict[Series, list[tuple[Dates, Floats]]] = {}
    for former, series in pairs:
        place = new.places[series.region]
        if (
            place.parts
            or not place.parent
            or (not len(former.unreported) and former.last >= before[series.measure])
        ):
            continue
        sent = (series.dates <= np.datetime64(before[series.measure])) & ~np.isin(series.dates, former.dates)
        while sent.any() and place.parent and new.has_region(place.parent):
            if whole := new.find(place.parent, series.measure):
                found.setdefault(whole, []).append((series.dates[sent], series.new[sent]))
            place = new.places[place.parent]
    return found


def _edition(series: Series, day: date, now: date) -> Triangle:
    """All of a series' recent counts as if reported on one day."""
    dates, values = series.reports
    since = add_days(np.array(now, "datetime64[D]"), -_KEPT_DAYS[series.period.unit])
    kept, stamp = np.isfinite(values) & (dates >= since), np.array([day], "datetime64[D]")
    return Triangle(
        series.region, series.measure, dates[kept], stamp.repeat(kept.sum()), values[kept], stamp, True
    )


def _extended(
    kept: Triangle, latest: Triangle, former: Series, caught_up: list[tuple[Dates, Floats]] | None
) -> Triangle | None:
    """The record with one more edition, or None after a revision.

    A change that is no late report is entered as if the period's first edition had held it.
    """
    kept = kept.of(np.isin(kept.dates, latest.dates))  # a period that was dropped was not corrected to zero
    dates, late_periods = latest.dates, _LATE_PERIODS[former.period.unit]
    so_far = np.bincount(np.searchsorted(dates, kept.dates), kept.counts, len(dates))
    known = dates <= kept.editions[-1]
    changes = delayed = latest.counts - so_far
    for days, counts in caught_up or ():
        sent = np.bincount(np.searchsorted(dates, days), counts, len(dates) + 1)[:-1]
        delayed = delayed - sent * np.isin(dates, days)
    had_reported = np.isin(dates, former.period.ends(former.dates))
    delayed = np.where(known & had_reported, delayed, 0.0)
    if is_revision(so_far[known], delayed[known], late_periods):
        return None
    recent = np.arange(len(dates)) >= known.sum() - late_periods
    delayed = np.where(recent, np.maximum(delayed, 0), 0.0)
    editions = np.union1d(kept.editions, latest.editions)
    entries = tallied(
        np.concatenate([kept.dates, dates, dates]),
        np.concatenate([kept.reported, first_editions(dates, editions), latest.reported]),
        np.concatenate([kept.counts, changes - delayed, delayed]),
    )
    return Triangle(latest.region, latest.measure, *entries, editions, True)

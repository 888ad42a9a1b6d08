"""The one way in which parts are added up: provinces into a country, all places, a user's group, or strata.

A sum has an entry on every date on which any part reported, and holds just what was reported. A silent part adds
no new counts, and for a level its latest figure stands. `reporting` tells how much the silent parts may hold.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from core.data.period import DAY, Period
from core.data.series import Dates, Floats, Populations, Series, population_in

# A first running total up to either of these is taken to have been zero the day before.
_SMALL_FIRST_TOTAL, _SMALL_FIRST_SHARE = 10, 0.01
_PARTS_ASKED = 100  # for their period


def add_up(totals: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The sum of running totals or levels, of shape (parts, dates) with NaN for no report.

    It is NaN where no part reported. Also gives the cells in which a part that had begun was silent while others
    were not.
    """
    known = np.isfinite(totals)
    if known.all():
        return totals.sum(axis=0), ~known
    latest = np.maximum.accumulate(np.where(known, np.arange(totals.shape[1]), 0), axis=1)
    held, reported = np.take_along_axis(totals, latest, axis=1), known.any(axis=0)
    return np.where(reported, np.nansum(held, axis=0), np.nan), np.isfinite(held) & ~known & reported


def totals_on(parts: Sequence[Series], dates: Dates) -> Floats:
    """Each part's last entry after the date before and up to each date, or NaN: shape (parts, dates)."""
    totals = np.full((len(parts), len(dates) + 1), np.nan)  # the last column takes later entries
    for row, part in zip(totals, parts, strict=True):
        row[np.searchsorted(dates, part.dates)] = part.counts
    return totals[:, :-1]


def sum_of(region: str, parts: Sequence[Series]) -> Series | None:
    """One measure of several places as that of `region`. None for rates, or parts that count different things."""
    if any(part.rate for part in parts) or len({(part.level, part.disease) for part in parts}) > 1:
        return None
    period = _period(parts)
    dates, unreported = _common_dates(parts, period), np.concatenate([part.unreported for part in parts])
    counts, _ = add_up(totals_on(parts, dates))
    kept = np.isfinite(counts)
    for part in parts:  # one that joins with a large running total would look like an outbreak
        if not part.from_new and (first := int(np.searchsorted(dates, part.dates[0]))) < len(dates):
            kept[:first] &= part.counts[0] <= max(_SMALL_FIRST_TOTAL, _SMALL_FIRST_SHARE * counts[first])
    total = replace(
        parts[0],
        region=region,
        dates=dates[kept],
        counts=counts[kept],
        unreported=unreported[period.ends(unreported) == unreported],
        from_new=bool(kept[0]) and all(part.from_new for part in parts),
        no_cases_from=_no_cases_from(parts),
    )
    return total.with_population(summed_population([part.populations for part in parts]))


def _no_cases_from(parts: Sequence[Series]) -> date | None:
    """Only where the user has said so of all the places that still reported."""
    since = max((part.no_cases_from for part in parts if part.no_cases_from), default=None)
    return since if since and all(part.no_cases_from or part.last < since for part in parts) else None


def summed_population(parts: Sequence[Populations]) -> Populations:
    """By year. Empty unless every part's is known."""
    if not all(parts):
        return ()
    years = sorted({year for part in parts if len(part) > 1 for year, _ in part}) or [parts[0][0][0]]
    return tuple((year, sum(population_in(part, year) for part in parts)) for year in years)


def _period(parts: Sequence[Series]) -> Period:
    """The longest period that a tenth or more of the parts keep."""
    some = parts[:: len(parts) // _PARTS_ASKED + 1]
    periods = Counter(part.period for part in some if len(part) > 2 or part.stated_period)
    common = [period for period, count in periods.most_common() if 10 * count >= periods.total()]
    return max(common, key=lambda period: period.days, default=DAY)


def _common_dates(parts: Sequence[Series], period: Period) -> Dates:
    """The parts' dates. Of those that report more often than the rest, only the ends of the longer periods."""
    dates = np.unique(np.concatenate(list({id(part.dates): part.dates for part in parts}.values())))
    if (period.ends(dates) == dates).all():
        return dates
    own = np.concatenate([part.dates for part in parts if part.period == period])
    return dates[(period.ends(dates) == dates) | np.isin(dates, own)]

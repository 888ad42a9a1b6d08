"""Finds the row for the whole country in a flat list of regions, so that it is not added to its own parts."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from core.data.names import fold, is_national, is_total
from core.data.places.sums import totals_on
from core.data.series import Series
from core.text.languages import territory_names

_WORLD = re.compile(r"(the )?world|global|worldwide|monde|mundo|welt|eu/eea|all \w+( \w+)?")
_MANY_PARTS = 8  # no district follows the sum of so many others by chance
_CLOSE = 0.03  # the summed difference, as a share, within which two series are the same
_MOST_LAYERS = 4  # a list with subtotals, such as states and groups of states, holds each case several times


def own_whole(tops: Sequence[Series]) -> str | None:
    """Which of these series of one measure, if any, is that of all the rest together.

    It must be the largest, and either be named as a total, or equal the sum of the others period by period, or be
    named as a country and be no smaller than they are together.
    """
    if tops[0].rate:
        return next((one.region for one in tops if _is_named_whole(one.region)), None)
    tops = _without_subtotals(tops)
    largest = max(tops, key=lambda one: (one.counts.max(), _is_named_whole(one.region)))
    if _is_named_whole(largest.region):
        return largest.region
    others = [one for one in tops if one is not largest]
    if len(others) < 2:
        return None
    own, rest = _side_by_side(largest, others)
    if len(own) < 3 or not own.any():
        return None
    if np.ptp(own) and np.mean((own == rest)[own > 0]) >= 0.9 and _several_count(others) and own.sum() >= 20:
        return largest.region
    for layers in range(1, _MOST_LAYERS + 1) if len(others) >= _MANY_PARTS else ():
        stands_out = largest.counts.max() > 1.2 * sorted(one.counts.max() for one in others)[-2]
        if stands_out and np.abs(layers * own - rest).sum() <= _CLOSE * layers * own.sum():
            return largest.region
    if np.mean(own >= 0.9 * rest) >= 0.9 and own.sum() >= 0.9 * rest.sum() and _is_country(largest.region):
        return None if 3 * sum(_is_country(one.region) for one in others) > len(others) else largest.region
    return None


def _without_subtotals(tops: Sequence[Series]) -> Sequence[Series]:
    """A total that is well under the places together, or that lacks most of their dates, is not the whole."""
    places = [one for one in tops if not is_total(one.region)]
    totals = [one for one in tops if is_total(one.region)]
    if not places or not totals:
        return tops
    whole = max(totals, key=lambda one: one.counts.max())
    own, rest = _side_by_side(whole, places)
    partial = len(totals) > 1 and own.sum() < 0.95 * rest.sum()
    return places if partial or 2 * len(whole) < max(map(len, places)) else [*places, whole]


def _is_named_whole(region: str) -> bool:
    return is_total(region) or is_national(region) or _WORLD.fullmatch(fold(region)) is not None


def _several_count(others: Sequence[Series]) -> bool:
    return sum(bool(one.counts.any()) for one in others) >= 2


def _side_by_side(one: Series, others: Sequence[Series]) -> tuple[np.ndarray, np.ndarray]:
    """One series' new counts or levels, and the sum of the others', on its dates on which any of them reported."""
    totals = totals_on([one, *others], one.dates)
    values = totals if one.level else np.diff(totals, axis=1)
    shared = np.isfinite(values[1:]).any(axis=0)
    return values[0, shared], np.nansum(values[1:, shared], axis=0)


def _is_country(region: str) -> bool:
    return fold(region) in _countries()


@cache
def _countries() -> frozenset[str]:
    names = (name for code in ("en", "es", "fr", "pt", "de", "it") for name in territory_names(code))
    return frozenset(map(fold, (*names, "US", "USA", "UK", "England", "Scotland", "Wales")))

"""The inputs of the network for young outbreaks, and how far a series counts as one.

A young outbreak is rising fast and has no precedent in its own history. Whether it goes on shows in how steady and
how large its growth is, in the other places, and in the serial interval. Windows are weekly, as in `features`.
"""

import numpy as np

from core.analysis.forecast.learned.family import Family
from core.analysis.forecast.learned.features import WEEKLY, Features, Windows
from core.analysis.forecast.learned.masked import Array, differences, squashed, weighted_mean

YOUNG_WEEKS = 12  # anything earlier is precedent
# From where, and up to where, each sign counts: the count of the last week, and then ratios of counts.
_CASES, _IN_TWO_WEEKS, _OVER_LOWEST, _OVER_PRECEDENT = (5, 15), (1.25, 1.8), (1.6, 2.6), (2, 5)
_FAMILIAR = 0.35  # influenza, RSV and later COVID-19 rise every year, so their log rise counts for less


def youth(windows: Windows) -> Array:
    """The share of the outlook that the young outbreaks' network gets, from 0 to 1."""
    logs = np.log1p(windows.counts)
    now, recent, earlier = logs[:, -1], logs[:, -YOUNG_WEEKS:], logs[:, :-YOUNG_WEEKS]
    novel = np.where(windows.family == Family.OTHER, 1, _FAMILIAR)
    signs = (
        (now, _CASES),
        (np.nan_to_num(now - logs[:, -3]), _IN_TWO_WEEKS),
        (novel * (now - np.nanmin(recent, axis=1)), _OVER_LOWEST),
        (novel * (now - np.nan_to_num(earlier).max(axis=1)), _OVER_PRECEDENT),
    )
    shares = [np.interp(sign, np.log(ends), (0, 1)) for sign, ends in signs]
    return (np.prod(shares, axis=0) * (1 - windows.level)).astype(np.float32)


def young_features(windows: Windows, serial: Array) -> Features:
    """`serial` is the mean serial interval in weeks, or NaN where the disease is not known."""
    counts = windows.counts[:, -YOUNG_WEEKS:]
    known = np.isfinite(counts).astype(np.float32)
    counts = np.nan_to_num(counts)
    base = np.log1p(counts[:, -1])
    logs = (np.log1p(counts) - base[:, None]) * known
    growth, paired = differences(logs, known)
    growth, sure = np.clip(growth, -2, 2.5), paired * (counts[:, :-1] + 0.3) / (counts[:, :-1] + 8)
    slopes = [weighted_mean(growth[:, -n:], sure[:, -n:]) for n in (1, 2, 4, 8)]
    kinks, tripled = differences(growth, paired)
    steady = tripled * np.minimum(sure[:, 1:], sure[:, :-1])
    unsteady = [
        ((np.abs(kinks) * steady)[:, -n:].sum(axis=1) + 0.1) / (steady[:, -n:].sum(axis=1) + 0.2)
        for n in (2, 5)
    ]
    rises = np.cumprod(((growth > 0.2) * paired)[:, ::-1], axis=1)
    busy = np.maximum.accumulate(counts >= 3, axis=1)
    earlier = windows.counts[:, :-YOUNG_WEEKS]
    pool, pooled = np.nan_to_num(windows.pool[:, -4:]), np.isfinite(windows.pool[:, -1])
    cases, traced = differences(
        np.log1p(np.nan_to_num(windows.cases[:, -4:])), np.isfinite(windows.cases[:, -4:])
    )
    interval = np.nan_to_num(np.log(serial))
    columns = [
        squashed(logs[:, -8:-1]) / 1.5,
        1 - known[:, [0, -8, -6, -5, -4]],
        1.5 * growth[:, -5:],
        *(1.5 * slope for slope in slopes),
        *(np.log(one + 0.05) + 1 for one in unsteady),
        rises.sum(axis=1) / 2 - 1,
        (rises * growth[:, ::-1]).sum(axis=1) / 2 - 1,
        1.5 * np.where(paired[:, -3:] > 0, growth[:, -3:], 9).min(axis=1).clip(-1, 2),
        ((growth < 0) * sure).sum(axis=1),
        np.log1p(busy.sum(axis=1)) - 1.5,
        np.log1p(counts[np.arange(len(counts)), known.argmax(axis=1)]) / 2 - 1,
        squashed(logs.max(axis=1)),
        np.minimum(base, 10) / 2 - 2,
        np.log1p(counts.sum(axis=1)) - base - 0.7,
        np.log1p(np.isfinite(earlier).sum(axis=1)) / 3,
        np.log1p(np.nan_to_num(earlier).max(axis=1)) / 3,
        squashed(2 * pool),
        pooled,
        squashed(cases),
        traced[:, -1],
        interval,
        np.isfinite(serial),
        interval * slopes[1],
    ]
    weeks = np.arange(WEEKLY.horizons, dtype=np.float32)
    trends = (*slopes[:3], pool[:, -2:].mean(axis=1), np.clip(cases[:, -2:].mean(axis=1), -1.5, 1.5))
    guides = [np.minimum(trend, 1.5)[:, None] * np.cumsum(0.7**weeks) for trend in trends]
    guides += [(weighted_mean(logs[:, -n:], known[:, -n:]))[:, None] + 0 * weeks for n in (2, 4)]
    return Features(np.column_stack(columns).astype(np.float32), np.stack(guides, 1).astype(np.float32), base)

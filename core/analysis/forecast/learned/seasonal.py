"""The inputs of the network for the far periods, up to 78 weeks or 18 months ahead.

That network answers for one lead at a time, so weeks and months share it. It reads what the lead's time of year
brought in earlier years, the level of each year, and how far the present is from the usual. Histories are rows of
counts, the latest last, with NaN where a period is unknown.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import convolve1d

from core.analysis.forecast.learned.features import Cadence, Features
from core.analysis.forecast.learned.masked import Array, correlation, squashed, weighted_mean

YEARS = 10
# In years: how long the errors of each of the copula's factors last.
MEMORIES = np.array([0.12, 0.4, 0.4, 3.0])
_FADING = (0.85 ** np.arange(YEARS)).astype(np.float32)
_LAGS = np.array([0.08, 0.25, 0.5, 1.0, 1.5, 2.0])  # in years
_BETWEEN_LAGS = np.array([np.interp(np.arange(400) / 200, _LAGS, one) for one in np.eye(len(_LAGS))])


def history_length(cadence: Cadence) -> int:
    return round(YEARS * cadence.per_year) + 1


def seasonal_features(counts: Array, leads: NDArray[np.int64], cadence: Cadence) -> Features:
    """A row for each history and each of its `leads`, which are (histories, leads) periods from its end."""
    year, rows = cadence.year, np.arange(len(counts))[:, None]
    known = (np.isfinite(counts) & ~_missed(counts)).astype(np.float32)
    logs = np.log1p(np.nan_to_num(counts)) * known
    smooth, present = _smoothed(logs, known, cadence)
    # By year before the end, and by periods before that year's end.
    places = -1 - np.rint(np.arange(YEARS) * cadence.per_year).astype(int)[:, None] - np.arange(year)
    values, seen = smooth[:, places], present[:, places]
    weights = seen * _FADING[:, None]
    overall = weighted_mean(values.reshape(len(counts), -1), weights.reshape(len(counts), -1))
    covered = seen.any(axis=1)
    usual = np.where(covered, weighted_mean(values, weights, 1), overall[:, None])
    departures = (values - usual[:, None]) * seen
    levels, years_seen = weighted_mean(departures, seen), (seen.mean(axis=2) > 0.3).astype(np.float32)
    ordered, number = np.sort(np.where(seen > 0, values, np.inf), axis=1), seen.sum(axis=1, keepdims=True)
    ranks = [np.rint(share * np.maximum(number - 1, 0)).astype(int) for share in (0, 0.25, 0.5, 0.75, 1)]
    spread = [np.where(covered, np.take_along_axis(ordered, rank, 1)[:, 0] - usual, 0) for rank in ranks]

    ahead = (leads / cadence.per_year).astype(np.float32)
    whole_years = np.ceil(ahead - 1e-6)
    slot = np.rint((whole_years - ahead) * cadence.per_year).astype(int) % year
    base, own = usual[rows, slot], departures.transpose(0, 2, 1)[rows, slot]
    own_seen = seen.transpose(0, 2, 1)[rows, slot]
    # Measles and others alternate, so the years at an even distance from the lead may say more.
    even = weighted_mean(own, own_seen * _FADING * ((np.arange(YEARS) + whole_years[..., None]) % 2 == 0))
    beside = [usual[rows, (slot + round(shift * year)) % year] - base for shift in (-0.17, -0.08, 0.08, 0.17)]
    now = [weighted_mean(departures[:, 0, :n], seen[:, 0, :n]) for n in (1, year // 6, year // 2)]
    memory = _autocorrelations(departures, seen, cadence)
    lasting = (memory @ _BETWEEN_LAGS)[rows, np.minimum(200 * ahead, 399).astype(int)]
    ages = np.arange(YEARS) - weighted_mean(np.arange(YEARS), years_seen * _FADING)[:, None]
    trend = -(levels * ages * years_seen * _FADING).sum(1) / ((ages**2 * years_seen * _FADING).sum(1) + 1)
    within = departures - levels[..., None]
    totals = np.log1p(weighted_mean(np.expm1(values), seen))
    usual_total = weighted_mean(totals, years_seen * _FADING)
    rough = np.abs(logs - smooth) * known
    # What falls on one week of each year, such as a holiday.
    detail = np.clip(logs - smooth, -0.7, 0.7)[:, places] * known[:, places]
    detail = (detail.sum(axis=1) / (known[:, places].sum(axis=1) + 1))[rows, slot]
    by_lead = [
        2 * ahead - 1.5,
        2 * np.exp(-4 * ahead),
        whole_years - 1,
        np.minimum(base, 9) / 2.5 - 1.5,
        2 * np.exp(-base),
        squashed(base - overall[:, None]),
        squashed(base - usual.max(axis=1, keepdims=True)),
        *(squashed(one[rows, slot]) for one in spread),
        *(squashed(own[..., back]) for back in range(4)),
        *(1 - own_seen[..., back] for back in range(2)),
        squashed(even),
        *(squashed(2 * one) for one in beside),
        *(_size(one, weights, 1)[rows, slot] for one in (departures, within)),
        np.log1p(number[:, 0][rows, slot]) - 1.5,
        2 * lasting,
        4 * detail,
        squashed(logs[:, -1:] - base),
    ]
    by_history = [
        *map(squashed, now),
        squashed(logs[:, -1] - smooth[:, -1]),
        squashed(usual[:, 0] - overall),
        squashed(usual[:, 0] - usual[:, year // 6]),
        *squashed(1.5 * levels[:, :5]).T,
        *squashed((totals[:, :2] - usual_total[:, None]) * years_seen[:, :2]).T,
        squashed(usual_total - overall),
        squashed(4 * trend),
        *(2 * memory).T,
        _size(usual - overall[:, None], np.asarray(covered), 1),
        _size(levels, years_seen * _FADING, 1),
        _size(levels[:, :2] - levels[:, 1:3], years_seen[:, 1:3], 1),
        _size(within[:, 0], seen[:, 0], 1),
        _size(within.reshape(len(counts), -1), weights.reshape(len(counts), -1), 1),
        _size(rough[:, -2 * year :], known[:, -2 * year :], 1),
        2 * weighted_mean(counts[:, -year:] == 0, known[:, -year:]),
        2 * weighted_mean(counts == 0, known),
        np.full(len(counts), cadence.unit == "month"),
    ]
    guides = [
        spread[2][rows, slot],
        own[..., 0],
        own[..., 1],
        even,
        detail,
        beside[1] + beside[2],
        base - overall[:, None],
        lasting * now[1][:, None],
        *(one[:, None] for one in (*now, levels[:, 0], levels[:, 1], trend)),
    ]

    def stacked(columns: list[NDArray]) -> Array:
        table = np.empty((len(columns), *leads.shape), np.float32)
        for row, column in zip(table, columns, strict=True):
            row[:] = column
        return np.ascontiguousarray(table.reshape(len(columns), -1).T)

    return Features(
        stacked([*by_lead, *(one[:, None] for one in by_history)]), stacked(guides)[..., None], base.ravel()
    )


def _missed(counts: Array) -> NDArray[np.bool_]:
    """Zeros in a series that seldom has a count near zero are missed reports."""
    small, zeros = ((counts > 0) & (counts < 4)).sum(axis=1), (counts == 0).sum(axis=1)
    seldom = (small < 0.3 * zeros) & (small < 0.03 * (counts > 0).sum(axis=1))
    return (counts == 0) & seldom[:, None]


def _size(values: NDArray, weights: NDArray, axis: int) -> Array:
    """The log of the root mean square, near 0 for the usual sizes."""
    return np.log(np.sqrt(weighted_mean(values**2, weights, axis)) + 0.04) + 1


def _autocorrelations(departures: Array, seen: Array, cadence: Cadence) -> Array:
    """Of the departures from the usual year, at each of `_LAGS`."""
    step = 4 if cadence.unit == "week" else 1
    course, both = (one[:, :, ::step].reshape(len(one), -1) for one in (departures, seen))
    lags = np.maximum(np.rint(_LAGS * cadence.year / step).astype(int), 1)
    return np.column_stack(
        [correlation(course[:, lag:], course[:, :-lag], both[:, lag:] * both[:, :-lag]) for lag in lags]
    )


def _smoothed(logs: Array, known: Array, cadence: Cadence) -> tuple[Array, Array]:
    """A moving mean over about a month, and where it has a value."""
    kernel = [0.5, 1, 1, 1, 0.5] if cadence.unit == "week" else [0.15, 1, 0.15]
    total, weight = (convolve1d(one, kernel, mode="constant") for one in (logs * known, known))
    present = (weight > 0.9).astype(np.float32)
    return total / np.maximum(weight, 1e-6) * present, present

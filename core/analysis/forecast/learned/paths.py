"""From quantiles by horizon to sample paths."""

import zlib
from functools import cache
from statistics import NormalDist

import numpy as np

from core.analysis.forecast.learned.network import FACTORS, NORMAL_KNOTS
from core.data.series import Floats

PATHS = 1000
_LARGEST_LOG = 30.0


def interpolation(scores: Floats) -> Floats:
    """The (knots, scores) matrix that gives quantiles at normal scores: linear between knots, and beyond them."""
    above = np.clip(np.searchsorted(NORMAL_KNOTS, scores), 1, len(NORMAL_KNOTS) - 1)
    share = (scores - NORMAL_KNOTS[above - 1]) / np.diff(NORMAL_KNOTS)[above - 1]
    matrix = np.zeros((len(NORMAL_KNOTS), len(scores)))
    matrix[above - 1, np.arange(len(scores))], matrix[above, np.arange(len(scores))] = 1 - share, share
    return matrix


def from_logs(logs: Floats) -> Floats:
    return np.expm1(np.clip(logs, 0, _LARGEST_LOG))


def sample(knots: Floats, loadings: Floats, count: int = PATHS, seed: int = 0) -> Floats:
    """Paths of shape (count, horizons), from log quantiles (horizons, knots) and copula loadings.

    Each horizon takes evenly spaced quantiles, so its distribution has no sampling error. They are put in the rank
    order of draws from the copula (ensemble copula coupling; Schefzik, Thorarinsdottir and Gneiting 2013).
    """
    normal = _normal_draws(len(knots), count, seed)
    draws = loadings[:, :FACTORS] @ normal[:FACTORS] + loadings[:, FACTORS:] * normal[FACTORS:]
    return in_order_of(draws, knots)


def in_order_of(draws: Floats, knots: Floats) -> Floats:
    """Paths (count, horizons) with the quantiles of `knots`, in the rank order of draws (horizons, count)."""
    paths = np.empty_like(draws)
    np.put_along_axis(paths, draws.argsort(axis=1), from_logs(knots @ _evenly(draws.shape[1])), axis=1)
    return paths.T


def normal_scores(paths: Floats) -> Floats:
    """Each path's rank in each period, as a standard normal deviate. Ties go by the first period."""
    scores = np.empty(paths.T.shape)
    order = np.add(paths.T, 1e-6 * np.log1p(paths[:, 0]), order="C").argsort(axis=1)
    np.put_along_axis(scores, order, even_scores(len(paths))[None], axis=1)
    return scores.T


def random_for(region: str) -> np.random.Generator:
    """The same draws for a place whenever it is asked for, and others for every other place."""
    return np.random.default_rng(zlib.crc32(region.encode()))


def shifted(rows: Floats, periods: float, count: int) -> Floats:
    """`count` rows, from the one that lies `periods` after the first, which need not be a whole number."""
    places = np.clip(periods + np.arange(count), 0, len(rows) - 1)
    below = np.minimum(places.astype(int), len(rows) - 2)
    return rows[below] + (places - below)[:, None] * (rows[below + 1] - rows[below])


@cache
def _evenly(count: int) -> Floats:
    return interpolation(even_scores(count))


@cache
def even_scores(count: int) -> Floats:
    """Evenly spaced quantiles of the standard normal distribution."""
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])


@cache
def _normal_draws(horizons: int, count: int, seed: int) -> Floats:
    """In antithetic pairs."""
    half = np.random.default_rng(seed).standard_normal((FACTORS + horizons, (count + 1) // 2))
    return np.hstack([half, -half])[:, :count]

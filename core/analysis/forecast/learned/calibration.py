"""Sizes the network's spread: by its errors on sources that it was not trained on, then by those on this series."""

import numpy as np

from core.analysis.forecast.learned.network import CENTRE
from core.data.series import Floats

_CHECKED = 12  # past origins
_HORIZONS = 3
_PRIOR = 40.0  # the errors that the network's own spread is worth
# Each knot's distance from the median is stretched by this much. Unseen sources overshoot the range most.
_STRETCH = np.array([1.05, 1.04, 1.02, 1.0, 1.0, 1.01, 1.04, 1.08, 1.1])


def past_origins(counts: Floats) -> np.ndarray:
    """The places in `counts` from which earlier forecasts are replayed, the latest first."""
    places = len(counts) - 1 - 2 * np.arange(1, _CHECKED + 1)
    places = places[places >= 1]
    return places[np.isfinite(counts[places])]


def outcomes(counts: Floats, origins: np.ndarray) -> Floats:
    """The counts that followed each origin, with NaN for those still to come."""
    return np.append(counts, np.full(_HORIZONS, np.nan))[origins[:, None] + np.arange(1, _HORIZONS + 1)]


def spread_factor(counts: Floats, origins: np.ndarray, knots: Floats) -> float:
    """How much wider the range should be, from the log quantiles (origins, horizons, knots) made at `origins`.

    It is the mean miss of the median over the mean that the quantiles expected, shrunk towards 1. Half a case is
    added to both, so that runs of zeros say nothing.
    """
    later, knots = outcomes(counts, origins), knots[:, :_HORIZONS]
    median, slack = knots[..., CENTRE], 0.5 / (later + 1)
    expected = 0.31 * (knots[..., CENTRE + 2] - knots[..., CENTRE - 2])  # for a normal distribution
    ratios = np.minimum((np.abs(np.log1p(later) - median) + slack) / (expected + slack), 4.0)
    return float((np.nansum(ratios) + _PRIOR) / (np.isfinite(ratios).sum() + _PRIOR))


def widened(knots: Floats, factor: float) -> Floats:
    """Log quantiles (horizons, knots), with a factor that fades with the horizon, as recent errors say less there."""
    median, fading = knots[:, CENTRE, None], 0.9 ** np.arange(len(knots))[:, None]
    return median + (knots - median) * _STRETCH * factor**fading

"""What must hold between an outlook's paths, the counts and the population. Every outlook passes through here.

docs/forecast.md lists the rules, and `python -m benchmarks.consistency.sweep` sweeps real data for breaches of them.
"""

import numpy as np

from core.analysis.forecast.observed import Observed
from core.data.series import Floats

_GROWING, _NEAR_RECORD = 1.3, 0.25  # the last two periods over the two before, and over the highest so far
# The most that a series reaches if it is not growing: a multiple of its highest period so far, plus some cases. Each
# runs from the first figure now to the second at the end of the outlook. About 99 real series in 100 stayed below.
# The multiple goes on to a third figure for the next season.
_MULTIPLE, _CASES = (2.0, 5.0, 20.0), (20.0, 2000.0)
# The same for one that is growing. Small outbreaks have grown a thousandfold, and large ones seldom twentyfold.
_GROWN_MULTIPLE, _GROWN_CASES = 20.0, 200_000.0


def within_limits(observed: Observed, paths: Floats) -> Floats:
    """Paths of shape (paths, periods), in the network's counts, without what could not happen."""
    counts, series = observed.counts[np.isfinite(observed.counts)], observed.series
    if not counts.any():
        return _after_none(len(counts), paths.shape)
    paths = np.minimum(paths, ceiling(counts, paths.shape[1], observed.cadence.span))
    if series.rate:
        is_share = series.unit == "%" and series.counts.max() <= 100
        return np.minimum(paths, 100.0 * observed.scale) if is_share else paths
    # A population that the counts so far would already exhaust cannot be the one that they come from.
    if not series.population or counts.max() * observed.cadence.span > series.population:
        return paths
    if series.level:
        return np.minimum(paths, series.population)
    return np.diff(np.minimum(paths.cumsum(axis=1), series.population), axis=1, prepend=0.0)


def ceiling(counts: Floats, periods: int, near: int | None = None) -> Floats:
    """For each period ahead, of which so many are `near`. It is far higher while the counts grow near their record."""
    highest, recent, before = counts.max(), counts[-2:].mean(), counts[-4:-2].sum() / 2
    if len(counts) < 4 or (recent > _GROWING * before + 1 and recent >= _NEAR_RECORD * highest):
        return np.full(periods, _GROWN_MULTIPLE * highest + _GROWN_CASES)
    ahead = np.arange(1, periods + 1) / (near or periods)
    return highest * np.interp(ahead, (0, 1, 3), _MULTIPLE) + np.interp(ahead**2, (0, 1), _CASES)


def _after_none(periods: int, shape: tuple[int, ...]) -> Floats:
    """Poisson counts at a rate that so many periods without a case leave possible, under Jeffreys' prior."""
    random = np.random.default_rng(0)
    return random.poisson(random.gamma(0.5, 1 / periods, (shape[0], 1)), shape).astype(float)

"""The share of reported cases who die, and how long after their report, read off the reports themselves.

A disease's time from symptoms to death will not do. Where mostly the gravely ill are tested, deaths follow the
report within days, and dividing them by the cases of three weeks before gives a share several times too high.
"""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np

from core.data.disease import Disease
from core.data.period import add_days
from core.data.series import Floats, Series
from core.fitting.result import Fit
from core.models.delays import gamma_kernel

_DAYS_BACK, _COMPARED, _RECENT = 240, 56, 28  # of cases; of deaths that set the delay; that set the share
_STEP = 4  # days summed into one count
_DELAYS, _FEWEST = 21, 5


@dataclass(frozen=True, eq=False)
class Mortality:
    """Each mean delay that was tried, the share that goes with it, and its weight."""

    delays: Floats
    shares: Floats
    weights: Floats
    deaths: float  # behind the shares

    def _at(self, levels: Floats | float) -> np.ndarray:
        return np.minimum(np.searchsorted(self.weights.cumsum(), levels), len(self.weights) - 1)

    @property
    def delay(self) -> float:
        return float(self.delays[self._at(0.5)])

    @property
    def share(self) -> float:
        return float(self.shares[self._at(0.5)])

    def drawn(self, draws: int) -> Floats:
        """The best share, then `draws` that allow for doubt in the delay and for chance in the deaths."""
        random, count = np.random.default_rng(0), self.deaths
        shares = self.shares[self._at(random.random(draws))] * random.gamma(count, 1 / count, draws)
        return np.append(self.share, np.minimum(shares, 1))


def to_death(disease: Disease, mean: float) -> Floats:
    """The shares of deaths that come 0, 1, 2, ... days after the report."""
    return gamma_kernel(mean, disease.onset_to_death_sd / disease.onset_to_death_mean)


@lru_cache(maxsize=2)
def mortality_of(fit: Fit) -> Mortality | None:
    seen = fit.seen
    measures = seen.related
    if (
        seen.indicator in ("deaths", "recovered", "tested")
        or "deaths" not in measures
        or not seen.disease.known
    ):
        return None
    return fatality_of(measures[seen.measure].bridged, measures["deaths"].bridged, seen.end, seen.disease)


def fatality_of(cases: Series, deaths: Series, end: date, disease: Disease) -> Mortality | None:
    """Delays up to the disease's own are weighed by quasi-Poisson likelihood. None if the data cannot tell.

    Steady growth fits every delay alike, and the share then rises steeply with the delay. Weights are divided by
    the share, so that the long delays do not set its mean.
    """
    if max(cases.first, deaths.first) >= end:
        return None
    cases, deaths = cases.between(end=end), deaths.between(end=end)
    dates = np.datetime64(min(cases.last, deaths.last)) - np.arange(_DAYS_BACK)[::-1]
    days = np.append(add_days(dates[:1], -1), dates)
    new = np.maximum(np.diff(cases.at(days) * (days >= cases.dates[0])), 0)
    edges = np.arange(_DAYS_BACK - 1 - _COMPARED, _DAYS_BACK, _STEP)
    edges = edges[dates[edges] >= max(cases.dates[0], deaths.dates[0])]
    if len(edges) < 3:
        return None
    delays = np.linspace(0, disease.onset_to_death_mean, _DELAYS)
    due = np.array([np.convolve(new, to_death(disease, mean))[:_DAYS_BACK].cumsum() for mean in delays])
    due = np.maximum(np.diff(due[:, edges]), 1e-9)
    died, recent = np.maximum(np.diff(deaths.at(dates[edges])), 0), slice(-_RECENT // _STEP, None)
    shares = died[recent].sum() / due[:, recent].sum(axis=1)
    if died[recent].sum() < _FEWEST or not (possible := shares <= 1).any():
        return None
    expected = due * (died.sum() / due.sum(axis=1, keepdims=True)) + 1e-9
    misfit = (2 * died * np.log((died + 1e-9) / expected)).sum(axis=1)[possible]
    scatter = max(misfit.min() / max(len(died) - 2, 1), 1)
    weights = np.exp((misfit.min() - misfit) / (2 * scatter)) / shares[possible]
    return Mortality(delays[possible], shares[possible], weights / weights.sum(), float(died[recent].sum()))

"""Measures on the real population, going on from the growth rate of the last reports."""

import numpy as np

from core.analysis.reproduction import current
from core.analysis.scenarios.contact import Contact
from core.analysis.scenarios.engines import Course, Engine, lag_of, serial_of
from core.analysis.scenarios.mortality import Mortality, mortality_of, to_death
from core.data.series import Floats
from core.errors import UserError
from core.fitting.result import Fit
from core.models.base import Curves
from core.models.delays import convolve
from core.models.observations import Observations
from core.models.sird import Sird
from core.text import words
from core.text.i18n import tr

DRAWS = 200
TWO_YEARS = 730
_MOST_R = 20
_DOUBT = 2.0  # the factor by which the share of cases who die may be unknown


def _plausible(mortality: Mortality | None, seen: Observations) -> Mortality | None:
    """While cases grow fast, the share who die depends on the delay far more than the reports can tell."""
    if mortality is None or "deaths" not in seen.tracks:
        return None
    low, high = np.quantile(mortality.drawn(DRAWS), [0.025, 0.975])
    so_far = seen.tracks["deaths"].y[-1] / seen.total
    return mortality if mortality.share <= _DOUBT * so_far or high <= _DOUBT * low else None


class RealPopulation(Engine):
    """From the window's last day on, a renewal equation that starts at the reported pace and growth rate.

    Only measures and immunity slow it. Measures that were in force by then are part of that growth rate, so
    lifting them raises it.
    """

    draws, as_fitted = DRAWS, False

    def __init__(self, fit: Fit, counted: float) -> None:
        super().__init__(fit, int(fit.seen.span) + TWO_YEARS)
        seen, self.counted = fit.seen, counted
        if seen.indicator in ("deaths", "recovered"):
            raise UserError(tr("A run on the real population starts from cases. Choose cases to follow."))
        if not seen.population:
            raise UserError(
                tr(
                    "The population of {region} is not known. Give it to run on the real population.",
                    region=words.region_name(seen.region),
                )
            )
        self.pool = seen.population * counted - float(seen.main.y[-1])
        if self.pool <= 0:
            raise UserError(
                tr(
                    "If only {counted:.0%} of infections are counted, this wave has already infected more than "
                    "the {population} people of {region}. Raise that share or the population.",
                    counted=counted,
                    population=words.count(seen.population),
                    region=words.region_name(seen.region),
                )
            )
        series = fit.problem.dataset.get(seen.region, seen.measure).between(end=seen.end).bridged
        self.now, self.lag, self.serial = current(series, seen.disease), lag_of(fit), serial_of(fit)
        normal = np.random.default_rng(fit.problem.settings.seed).standard_normal(DRAWS // 2)
        error = (self.now.growth_high - self.now.growth_low) / (2 * 1.96)
        growth = self.now.growth_rate + error * np.concatenate([[0], normal, -normal])
        before = np.exp(-np.outer(np.arange(max(len(self.serial), 7)), growth))  # the latest day first
        self.r = 1 / (self.serial @ before[: len(self.serial)] * np.exp(-growth))
        week = np.diff(series.at(np.datetime64(self.now.when) - np.array([7, 0])))[0]
        self.recent = (before * max(week, 1) / before[:7].sum(axis=0))[: len(self.serial)][::-1]
        self.mortality = _plausible(mortality_of(fit), seen)
        self.past = fit.curves(self.t[: self.span + 1])

    def run(self, contact: Contact, best_only: bool = False) -> Course:
        rows = np.zeros(contact.starts.shape[1], dtype=int) if best_only else np.arange(DRAWS + 1)
        left = contact.later(self.lag).daily(len(self.t) - 1)[self.span :]
        force = np.minimum(self.r[rows] * left[1:] / np.maximum(left[0], 1e-9), _MOST_R) / self.pool
        force = np.where(left[0] > 1e-9, force, self.r[rows] / self.pool)
        reach, backwards = len(self.serial), self.serial[::-1].copy()
        cases = np.vstack([self.recent[:, rows], np.zeros((TWO_YEARS, len(rows)))])
        pool = np.full(len(rows), self.pool)
        for day in range(TWO_YEARS):
            cases[reach + day] = -pool * np.expm1(-force[day] * (backwards @ cases[day : day + reach]))
            pool -= cases[reach + day]
        new, measure = cases[reach:].T, self.seen.measure
        fitted = self.past[measure][0]
        curves = {measure: self._joined(self._so_far(measure), new.cumsum(axis=1), add=True)}
        return Course(self._joined(fitted, new.cumsum(axis=1), add=True), curves | self._outcomes(new, rows))

    def _so_far(self, measure: str) -> Floats:
        track = self.seen.tracks.get(measure)
        return np.interp(self.t[: self.span + 1], *track) if track else self.past[measure][0]

    @staticmethod
    def _joined(past: Floats, future: Floats, add: bool) -> Floats:
        future = future + add * past[-1]
        return np.hstack([np.tile(past, (len(future), 1)), future, future[:, -1:]])

    def _outcomes(self, new: Floats, rows: np.ndarray) -> Curves:
        """SIRD's own rates give the ill. Deaths follow cases as they did lately, whatever the model."""
        curves = {}
        if isinstance(self.fit.model, Sird):
            leaving = max(self.fit.best["death_rate"].item() + self.fit.best["recovery_rate"].item(), 1e-9)
            staying, ill = np.exp(-leaving * np.arange(TWO_YEARS + 1)), self._so_far("active")
            active = ill[-1] * staying[1:] + convolve(new, -np.diff(staying) / leaving)
            curves["active"] = self._joined(ill, active, add=False)
        if self.mortality and "deaths" in self.seen.tracks:
            cases = np.maximum(np.diff(self._so_far(self.seen.measure), prepend=0), 0)
            kernel = to_death(self.seen.disease, self.mortality.delay)
            due = convolve(np.hstack([np.tile(cases, (len(new), 1)), new]), kernel)[:, self.span + 1 :]
            dead = self.mortality.drawn(DRAWS)[rows, None] * due.cumsum(axis=1)
            curves["deaths"] = self._joined(self._so_far("deaths"), dead, add=True)
        return curves

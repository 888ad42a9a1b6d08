"""Two ways to run a fitted wave again under measures: SIRD itself, and a renewal equation."""

from abc import ABC, abstractmethod
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.analysis.scenarios.contact import Contact
from core.analysis.scenarios.mortality import mortality_of, to_death
from core.data.series import Floats
from core.fitting.outcome import LOOK_AHEAD, THE_END
from core.fitting.result import Fit
from core.models.base import HUGE, Batch, Curves
from core.models.delays import REPORTING_DAYS, convolve, serial_kernel
from core.models.integrate import roughly
from core.models.sird import solve_sird


@dataclass(frozen=True, eq=False)
class Course:
    """A row for each member. Columns are the window's days 0, 1, 2, ..., and one more for the very end.

    `curves` go on from the last report. `smooth` is the fitted measure without that step, for daily counts.
    """

    smooth: Floats
    curves: Curves

    @cached_property
    def new(self) -> Floats:
        """The count of the day that ends at each time. Day 0 repeats day 1."""
        rises = np.maximum(np.diff(self.smooth[:, :-1], axis=1), 0)
        return np.hstack([rises[:, :1], rises])


class Engine(ABC):
    """Member 0 is the best fit. `draws` more follow it, and then any that mark the edge of what fits."""

    lag = 0.0  # days from a change in transmission to its showing in the counts
    draws = 0
    as_fitted = True  # whether no action is the fit's own curve

    def __init__(self, fit: Fit, days: int) -> None:
        self.fit, self.seen, self.span = fit, fit.seen, int(fit.seen.span)
        self.t = np.append(np.arange(days + 1.0), fit.seen.span + THE_END)

    @abstractmethod
    def run(self, contact: Contact, best_only: bool = False) -> Course:
        """With `best_only`, there is one member for each column of `contact`."""

    @cached_property
    def no_action(self) -> Course:
        return self.run(Contact.of((), self.seen))

    def onward(self, changed: Floats, own: Floats, projected: Floats) -> Floats:
        """A changed curve takes the same step to the last report as the fit's own, scaled to its size."""
        until = np.minimum(np.arange(len(self.t)), self.span)
        size = (changed[:, until] + 1e-9) / (own[:, until] + 1e-9)
        return np.maximum(changed + np.clip(size, 0, 1) * (projected - own), 0)


def members_of(fit: Fit) -> tuple[Batch, int]:
    """The best fit, its draws and its extremes in one batch, and the number of draws."""
    parts = [fit.best] + ([batch for batch in (fit.draws, fit.extremes) if batch] if fit.draws else [])
    draws = len(next(iter(fit.draws.values()))) if fit.draws else 0
    return {name: np.vstack([part[name] for part in parts]) for name in fit.best}, draws


def _own_and_projected(fit: Fit, t: Floats, batch: Batch) -> tuple[Curves, Curves]:
    own = {m: np.clip(np.nan_to_num(c, nan=HUGE), 0, HUGE) for m, c in fit.curves(t, batch).items()}
    return own, fit.anchored(t, batch, own)


class Compartments(Engine):
    """SIRD solved again, with its infection rate multiplied by what the measures leave."""

    def __init__(self, fit: Fit, days: int, keep_lockdown: bool) -> None:
        super().__init__(fit, days)
        self.batch, self.draws = members_of(fit)
        self.lockdown = keep_lockdown and "contact_left" in self.batch
        self.as_fitted = self.lockdown or "contact_left" not in self.batch
        self.own, self.projected = _own_and_projected(fit, self.t, self.batch)
        if fit.model.method == "counts" and "active" in self.seen.tracks:
            reported = np.interp(self.t, *self.seen.tracks["active"])
            self.projected["active"] = np.where(self.t <= self.span, reported, self.projected["active"])

    def run(self, contact: Contact, best_only: bool = False) -> Course:
        if self.as_fitted and not len(contact.starts) and not best_only:
            return Course(self.own[self.seen.measure], self.projected)
        rows = np.zeros(contact.starts.shape[1], dtype=int) if best_only else slice(None)
        p = {name: column[rows] for name, column in self.batch.items()}
        if self.lockdown:
            begins, left, ramp = (p[name].T for name in ("lockdown_date", "contact_left", "ramp_days"))
            own = (begins, np.full_like(begins, np.inf), 1 - left, ramp)
            given = (contact.starts, contact.ends, contact.cuts, contact.ramps)
            contact = Contact(*(np.vstack([a + 0 * begins, b]) for a, b in zip(given, own, strict=True)))
        breaks = np.vstack([contact.starts, contact.ends]) if len(contact.starts) else None
        with np.errstate(all="ignore"), roughly() if self.draws else nullcontext():
            active, recovered, deaths = solve_sird(p, self.t, contact, breaks)
        measure = self.seen.measure
        earlier = sum(self.own[name][0, 0] for name in ("active", "recovered")) - self.own[measure][0, 0]
        earlier += self.own["deaths"][0, 0] if "deaths" in self.own else deaths[0, 0]
        changed = {measure: active + recovered + deaths - earlier, "active": active, "deaths": deaths}
        curves = {
            name: self.onward(curve, self.own[name][rows], self.projected[name][rows])
            for name, curve in changed.items()
            if name in self.own
        }
        return Course(changed[measure], curves)


def serial_of(fit: Fit) -> Floats:
    """The shares of serial intervals of 1, 2, 3, ... days."""
    disease = fit.seen.disease.needed()
    shares = serial_kernel(disease.serial_mean, disease.serial_sd)[1:]
    shares = shares[: int(np.searchsorted(np.cumsum(shares), 0.9999 * shares.sum())) + 1]
    return shares / shares.sum()


def lag_of(fit: Fit) -> float:
    """Days from infection to the report that the fit follows."""
    disease = fit.seen.disease.needed()
    dying = disease.onset_to_death_mean if fit.seen.indicator == "deaths" else 0.0
    return disease.incubation_days + REPORTING_DAYS + dying


class Renewal(Engine):
    """For a curve with no transmission in it. Each day's R is the one that gives the curve back exactly.

    Measures multiply that R. Deaths are their own fit, scaled by the change in the cases before them.
    """

    def __init__(self, fit: Fit, days: int, deaths: Fit | None) -> None:
        super().__init__(fit, days)
        batch, self.draws = members_of(fit)
        own, projected = _own_and_projected(fit, self.t, batch)
        self.fitted = Course(own[self.seen.measure], {self.seen.measure: projected[self.seen.measure]})
        self.lag, self.serial = lag_of(fit), serial_of(fit)
        self.cases = self.fitted.new + 1e-200
        self.pressure = convolve(self.cases, np.append(0, self.serial))
        self.deaths: Course | None = None
        self.deaths_fit = deaths = deaths if deaths and deaths.seen.start == self.seen.start else None
        if deaths:
            theirs, count = members_of(deaths)
            rows = np.append(0, np.arange(len(self.cases) - 1) % max(count, 1) + (count > 0))
            own, projected = _own_and_projected(deaths, self.t, {n: c[rows] for n, c in theirs.items()})
            self.deaths = Course(own["deaths"], {"deaths": projected["deaths"]})
            mortality, disease = mortality_of(fit), self.seen.disease
            self.to_death = to_death(disease, mortality.delay if mortality else disease.onset_to_death_mean)
            self.dying = convolve(self.cases, self.to_death)

    def run(self, contact: Contact, best_only: bool = False) -> Course:
        rows = np.zeros(contact.starts.shape[1], dtype=int) if best_only else np.arange(len(self.cases))
        days, reach = self.cases.shape[1], len(self.serial)
        left = contact.later(self.lag).daily(days)
        own, pressure = self.cases[rows].T, self.pressure[rows].T
        rate = left * own / np.maximum(pressure, 1e-250)
        cases, backwards = np.vstack([np.zeros((reach, len(rows))), own]), self.serial[::-1].copy()
        first = int(np.argmax((left < 1).any(axis=1))) if (left < 1).any() else days
        for day in range(max(first, 1), days):
            cases[reach + day] = rate[day] * (backwards @ cases[day : day + reach])
        changed = cases[reach:].T
        course = self._scaled(self.fitted, rows, changed / own.T)
        if self.deaths is None:
            return course
        share = (convolve(changed, self.to_death) + 1e-200) / (self.dying[rows] + 1e-200)
        return Course(course.smooth, course.curves | self._scaled(self.deaths, rows, share).curves)

    def _scaled(self, fitted: Course, rows: np.ndarray, share: Floats) -> Course:
        own, ((measure, projected),) = fitted.smooth[rows], fitted.curves.items()
        rises = np.diff(own, axis=1) * np.clip(np.hstack([share[:, 1:], share[:, -1:]]), 0, 1)
        smooth = np.hstack([own[:, :1], rises]).cumsum(axis=1)
        return Course(smooth, {measure: self.onward(smooth, own, projected[rows])})


def days_needed(fit: Fit, last_change: float) -> int:
    """Long enough for the wave after the last change. It grows in steps, so that a drag reuses the engine."""
    return int(fit.seen.span) + LOOK_AHEAD + 200 * int(max(last_change - fit.seen.span + 100, 0) // 200)

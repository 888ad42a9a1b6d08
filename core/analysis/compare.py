"""Several regions under one model, and several models on one region."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from core.analysis.settings import Comparison
from core.errors import UserError
from core.fitting.fit import solve
from core.fitting.outcome import grid, outcome_of, peaks
from core.fitting.problem import Problem
from core.fitting.result import Fit
from core.progress import Progress, portion
from core.text.i18n import tr

WAVE_ABOVE = 0.1  # a wave lasts while new counts are above this share of their peak


@dataclass(frozen=True)
class Profile:
    """The shape of a fitted wave of new counts per period. A figure that the curve does not give is None."""

    peak_day: float | None = None
    peak: float | None = None
    length: int | None = None
    lockdown: date | None = None
    lockdown_count: float | None = None
    lockdown_acceleration: float | None = None


def fit_each(
    names: Sequence[str], posed: Callable[[str], Problem], progress: Progress, replicates: int = 0
) -> tuple[dict[str, Fit], dict[str, str]]:
    """The fits by name, and the reason for each name that has none."""
    fits, refusals = {}, {}
    for index, name in enumerate(names):
        try:
            step = portion(progress, index / len(names), (index + 1) / len(names))
            fits[name] = solve(posed(name), step, replicates)
        except UserError as error:
            refusals[name] = str(error)
    return fits, refusals


def profile(fit: Fit) -> Profile:
    seen = fit.seen
    curve = fit.curves(grid(seen.span))[seen.measure]
    day, height = (float(value[0]) for value in peaks(curve, level=False))
    new = np.diff(fit.curves(np.arange(-200.0, seen.span + 400))[seen.measure][0])
    step = seen.period.days
    scale = step if outcome_of(fit).level else outcome_of(fit).per_period
    shape = (
        Profile(day, height * scale, int((new > WAVE_ABOVE * height).sum()))
        if np.isfinite(day)
        else Profile()
    )
    if not (quoted := outcome_of(fit)).level:
        known = not (quoted.peak.open or quoted.peak_day.open or quoted.peaked_before)
        shape = (
            replace(shape, peak_day=quoted.peak_day.value, peak=quoted.period_peak.value)
            if known
            else Profile()
        )
    elif quoted.peak.open:
        shape = Profile()
    if seen.lockdown is None:
        return shape
    when = seen.date_of(seen.lockdown)
    around = fit.curves(seen.lockdown + np.array([-step, 0, step]))[seen.measure][0]
    count = fit.problem.dataset.get(seen.region, seen.measure).at(np.array([when]))[0]
    count, acceleration = float(count - seen.baseline.get(seen.measure, 0)), float(np.diff(around, 2)[0])
    return replace(shape, lockdown=when, lockdown_count=count, lockdown_acceleration=acceleration)


def origin(fit: Fit, comparison: Comparison) -> float:
    """The day of the fit's window that becomes day 0. Raises `UserError` where the region has no such day."""
    seen = fit.seen
    if comparison.align == "peak":
        if (day := profile(fit).peak_day) is None:
            raise UserError(tr("Its curve has no peak. Align by something else."))
        return round(day)
    if comparison.align == "lockdown":
        if seen.lockdown is None:
            raise UserError(tr("It has no lockdown. Add one to the events."))
        return seen.lockdown
    series = fit.problem.dataset.get(seen.region, seen.measure).between(end=seen.end)
    reached = series.counts - seen.baseline.get(seen.measure, 0) >= comparison.nth
    if not reached.any():
        raise UserError(tr("It never reached {nth:,}. Choose a smaller number.", nth=comparison.nth))
    return seen.day_of(series.dates[np.argmax(reached)].item())

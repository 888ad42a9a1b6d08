"""Each scenario's peak and totals, set against no action."""

from dataclasses import dataclass, replace
from datetime import timedelta
from functools import lru_cache

import numpy as np

from core.analysis.assessment import joint_outcome
from core.analysis.scenarios.contact import Contact
from core.analysis.scenarios.engines import Compartments, Course, Engine, Renewal, days_needed
from core.analysis.scenarios.population import TWO_YEARS, RealPopulation
from core.analysis.scenarios.settings import NO_ACTION, Scenario, Scenarios
from core.data.series import Floats
from core.errors import UserError
from core.fitting.figures import Quantity
from core.fitting.outcome import outcome_of, peaks
from core.fitting.result import Fit
from core.models.base import HUGE
from core.models.sird import Sird
from core.text import words
from core.text.i18n import tr

DELAYS = np.arange(22.0)
SOON = 28  # days after the window, for a figure that the data supports even where the total is open
_FAR_SHORT, _TIGHT = 0.2, 10
Samples = dict[str, Floats]  # "day" and "peak", "soon", and the total of each measure


@dataclass(frozen=True, eq=False)
class Result:
    """`figures` has the keys of `samples`. `fewer` is no action minus this, member by member."""

    scenario: Scenario
    course: Course
    samples: Samples
    figures: dict[str, Quantity]
    fewer: dict[str, Quantity]


def replaces_lockdown(fit: Fit, chosen: Scenarios) -> bool:
    """A lockdown that was typed in, with nothing fitted around it, is itself only a scenario."""
    if "contact_left" not in fit.best or chosen.real_population:
        return False
    return not fit.problem.space.free if chosen.replace_lockdown is None else chosen.replace_lockdown


def engine_for(fit: Fit, deaths: Fit | None, chosen: Scenarios, counted: float) -> Engine:
    """`deaths` is a fit of their own, for a model that follows cases alone."""
    seen, last = fit.seen, 0.0
    for scenario in chosen.all:
        for when in (when for m in scenario.measures for when in (m.start, m.end) if when):
            last = max(last, seen.day_of(when))
            if last > seen.span + TWO_YEARS:
                raise UserError(
                    tr(
                        "'{scenario}' has a date, {when}, more than two years after the fit ends on {end}. "
                        "Move the measure or the fitting window.",
                        scenario=scenario.name,
                        when=words.day(when),
                        end=words.day(seen.end),
                    )
                )
    if chosen.real_population:
        return _real_population(fit, counted)
    if isinstance(fit.model, Sird):
        return _compartments(fit, days_needed(fit, last), not replaces_lockdown(fit, chosen))
    return _renewal(fit, days_needed(fit, last), deaths)


_real_population = lru_cache(maxsize=1)(RealPopulation)
_compartments = lru_cache(maxsize=1)(Compartments)
_renewal = lru_cache(maxsize=1)(Renewal)


def samples_of(engine: Engine, course: Course) -> Samples:
    measure, level = engine.seen.measure, "active" in course.curves
    day, peak = peaks(course.curves["active"] if level else course.smooth, level)
    if not level:  # in the data's own period, as the fit's answer is
        peak = peak * outcome_of(engine.fit).per_period
    totals = {
        name: np.where(curve[:, -1] < HUGE / 2, curve[:, -1], np.inf)
        for name, curve in course.curves.items()
        if name in (measure, "deaths")
    }
    soon = course.smooth[:, engine.span + SOON] - course.smooth[:, engine.span]
    return {"day": day, "peak": peak, "soon": np.where(soon < HUGE / 4, soon, np.inf), **totals}


def _quantity(values: Floats, draws: int, is_open: bool = False) -> Quantity:
    """As for the fit itself: the middle 95% of the draws, widened to hold the best fit and the extremes."""
    values = np.nan_to_num(values, nan=HUGE, posinf=HUGE, neginf=-HUGE)
    value = float(values[0]) if abs(values[0]) < HUGE / 2 else None
    if not draws:
        return Quantity(value, open=is_open or value is None)
    middle = np.quantile(values[1 : draws + 1], [0.025, 0.975], method="weibull")
    ends = np.concatenate([middle, values[:1], values[draws + 1 :]])
    low, high = float(ends.min()), float(ends.max())
    is_open = is_open or high >= HUGE / 2
    return Quantity(value, low if abs(low) < HUGE / 2 else None, None if is_open else high, is_open)


@lru_cache(maxsize=1)
def no_action(engine: Engine) -> Result:
    samples = samples_of(engine, engine.no_action)
    figures = {name: _quantity(values, engine.draws) for name, values in samples.items()}
    if not isinstance(engine, RealPopulation):
        outcome = outcome_of(engine.fit)
        known = {"day": outcome.peak_day, "peak": outcome.period_peak} | outcome.totals
        if isinstance(engine, Renewal) and engine.deaths_fit:
            known["deaths"] = joint_outcome(engine.fit, engine.deaths_fit).totals["deaths"]
        for name in figures.keys() & known.keys():
            if name in ("peak", "day") and (outcome.peak_as_reported or "peak" in outcome.withheld):
                continue  # scenarios are set against the curve's own peak
            if engine.as_fitted:
                figures[name] = known[name]
            elif known[name].open:
                figures[name] = replace(figures[name], high=None, open=True)
    return Result(Scenario(name=NO_ACTION), engine.no_action, samples, figures, {})


@lru_cache(maxsize=8)
def result_of(engine: Engine, scenario: Scenario) -> Result:
    base, draws = no_action(engine), engine.draws
    course = engine.run(Contact.of(scenario.measures, engine.seen))
    samples, figures, fewer = samples_of(engine, course), {}, {}
    for name, values in samples.items():
        size = "peak" if name == "day" else name
        unbounded = base.figures[name].open and not _held_back(samples[size], base.samples[size], draws)
        figures[name] = _quantity(values, draws, unbounded)
        if (name in course.curves or name == "peak") and draws:
            figures[name] = _with_chance(
                figures[name], base.figures[name], _quantity(base.samples[name], draws)
            )
        with np.errstate(invalid="ignore"):
            fewer[name] = _quantity(base.samples[name] - values, draws, base.figures[name].open)
    if "deaths" in figures and base.figures["deaths"] == Quantity(None):  # withheld from the fit
        figures["deaths"] = fewer["deaths"] = Quantity(None)
    return Result(scenario, course, samples, figures, fewer)


def _with_chance(total: Quantity, noisy: Quantity, plain: Quantity) -> Quantity:
    """The fit's quoted range is wider than that of its draws. A scenario's is widened alike."""
    ends = (
        end * wide / narrow if end and wide and narrow else end
        for end, wide, narrow in ((total.low, noisy.low, plain.low), (total.high, noisy.high, plain.high))
    )
    low, high = ends
    if total.value is not None:
        low, high = low and min(low, total.value), high and max(high, total.value)
    return replace(total, low=low, high=high)


def _held_back(values: Floats, without: Floats, draws: int) -> bool:
    """Whether measures stop a wave with no upper limit so far short of it that the limit no longer matters."""
    own = _quantity(values, draws)
    if not own.low or not own.high:
        return False
    return own.high <= min(_FAR_SHORT * (_quantity(without, draws).high or HUGE), _TIGHT * own.low)


def cost_of_delay(engine: Engine, scenario: Scenario) -> Samples:
    """The best fit's figures with the whole scenario begun each of `DELAYS` days later."""
    contact = Contact.of(scenario.measures, engine.seen).later(DELAYS)
    return samples_of(engine, engine.run(contact, best_only=True))


def postponed(scenario: Scenario, days: int) -> Scenario:
    shift = timedelta(days)
    moved = (m.but(start=m.start + shift, end=m.end and m.end + shift) for m in scenario.measures)
    return scenario.but(measures=tuple(moved))

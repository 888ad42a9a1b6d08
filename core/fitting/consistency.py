"""What must always hold between a quoted figure and the counts, and among figures. docs/trust.md lists the rules."""

from dataclasses import replace

import numpy as np

from core.fitting.figures import Outcome, Quantity
from core.models.observations import Observations
from core.text.i18n import tr

PEAK_MISSED = 0.2  # the share by which a curve's peak may differ from the one that was reported
_NOTHING = Quantity(None)


def with_reports(outcome: Outcome, seen: Observations) -> Outcome:
    """No total is below what was counted, and the peak is where the reports put it."""
    totals = {
        measure: _at_least(total, float(seen.tracks[measure].y[-1]) if measure in seen.tracks else 0.0)
        for measure, total in outcome.totals.items()
    }
    outcome = replace(outcome, totals=totals)
    if outcome.level:
        return _level_peak(outcome, seen)
    only_falls = outcome.peaked_before and not seen.crest.rose and not outcome.peak_day.open
    return outcome if only_falls else _new_peak(outcome, seen)


def _at_least(quantity: Quantity, least: float) -> Quantity:
    value, low, high = (
        None if x is None else max(x, least) for x in (quantity.value, quantity.low, quantity.high)
    )
    return Quantity(value, least if low is None and quantity.open else low, high, quantity.open)


def _holding(quantity: Quantity, *values: float) -> Quantity:
    """The range, where there is one, widened to hold some values."""
    low = None if quantity.low is None else min(quantity.low, *values)
    return replace(quantity, low=low, high=None if quantity.high is None else max(quantity.high, *values))


def _level_peak(outcome: Outcome, seen: Observations) -> Outcome:
    """A level that was reported is its own past already. One that was not must at least follow the new counts."""
    if outcome.measure in seen.tracks:
        track, when = seen.tracks[outcome.measure], outcome.peak_day
        if when.low is not None and when.value is not None:
            when = replace(when, low=min(max(when.low, float(track.t[track.y.argmax()])), when.value))
        return replace(outcome, peak=_at_least(outcome.peak, float(track.y.max())), peak_day=when)
    day = outcome.peak_day.value
    if seen.crest.rose and day is not None and day < seen.crest.since - seen.period.days:
        why = tr("In this model the number ill peaks before the new counts do, so no peak is given.")
        return replace(outcome, peak=_NOTHING, peak_day=_NOTHING, peak_date=None, withheld={"peak": why})
    return outcome


def _new_peak(outcome: Outcome, seen: Observations) -> Outcome:
    crest, peak, day, days = seen.crest, outcome.peak, outcome.peak_day, seen.period.days
    reported = crest.height * days / outcome.per_period
    coming = day.open or day.value is None or day.value > min(seen.span, crest.until + days)
    if coming and not crest.passed:
        return replace(outcome, peak=_at_least(peak, reported), peak_day=_at_least(day, crest.day))
    chance = 2 * np.sqrt(reported / max(days, 7))
    agrees = (
        peak.value is not None
        and day.value is not None
        and not (day.open or peak.open)
        and abs(peak.value - reported) <= PEAK_MISSED * reported + chance
        and crest.since - days / 2 <= day.value <= crest.until + days / 2
    )
    if agrees:
        day = _at_least(day, min(crest.since, day.value or 0))  # the reports before then were clearly lower
        return replace(outcome, peak=_holding(peak, reported), peak_day=_holding(day, crest.day))
    if not crest.passed:  # the curve has turned, but the reports have not
        peak, day = Quantity(reported, reported, open=True), Quantity(crest.day, crest.day, open=True)
    else:
        peak, day = Quantity(reported, reported, reported), Quantity(crest.day, crest.since, crest.until)
    return replace(outcome, peak=peak, peak_day=day, peak_date=seen.date_of(crest.day), peak_as_reported=True)


def among_themselves(outcome: Outcome) -> Outcome:
    """Deaths and recoveries are among the cases."""
    for measure in ("deaths", "recovered"):
        if measure in outcome.totals and outcome.cases in outcome.totals:
            outcome = _within(outcome, measure, outcome.totals[outcome.cases])
    return outcome


def _within(outcome: Outcome, measure: str, cases: Quantity) -> Outcome:
    """A total that cannot exceed the cases. If its best value does, it is withheld."""
    total, most = outcome.totals[measure], cases.high or cases.value
    if cases.open or cases.value is None or most is None or measure in outcome.withheld:
        return outcome
    impossible = total.value is None or max(total.value, total.low or 0) > cases.value * (1 + 1e-6)
    if impossible:
        why = tr("The model gives more of them than there are cases, so no figure is given.")
        return replace(
            outcome, totals=outcome.totals | {measure: _NOTHING}, withheld=outcome.withheld | {measure: why}
        )
    capped = total if total.high is None else replace(total, high=min(total.high, most))
    return replace(outcome, totals=outcome.totals | {measure: capped})

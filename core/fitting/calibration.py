"""Ranges for a fit's total and peak, sized by the errors that such fits made on real waves.

A model's own interval assumes that its shape is right, and real waves have longer tails and second humps. So each
error is put on a scale on which it is alike from wave to wave, and the range is a pair of its quantiles, as in split
conformal prediction. They are kept by model and by the stage of the wave, and a total's also follow a
few features by linear quantile regression. All are in resources/fit_errors.json, which
`python -m benchmarks.fitting.fit_errors` writes.
"""

import json
from dataclasses import replace
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from core.data.series import Floats
from core.fitting.figures import Outcome, Quantity
from core.fitting.result import Fit
from core.models.observations import Observations

STAGES = (0.75, 0.4, 0.15, 0.05)  # the latest rate over the highest, at which one stage gives way to the next
_WELL_PAST = 2  # the first stage whose errors in a peak's height are not mostly those of a new wave
_FAR = 3.0  # times the figure so far, beyond which a curve's own says nothing more


class Scale(NamedTuple):
    """The error of a figure x is ln((x - `floor`) / `size`)."""

    floor: float
    size: float

    def error(self, truth: float) -> float:
        return float(np.log(max(truth - self.floor, 1e-9) / self.size))

    def ends(self, errors: list[float] | Floats) -> tuple[float, float]:
        low, high = self.floor + self.size * np.exp(errors)
        return float(low), float(high)


def stage_of(seen: Observations) -> int:
    return sum(seen.crest.share <= share for share in STAGES)


def total_scale(total: Quantity, counted: float) -> Scale:
    """What is still to come, with an allowance that keeps a wave's last few counts from mattering."""
    allowance = 0.01 * counted + 3
    coming = _FAR * counted if total.value is None else min(total.value - counted, _FAR * counted)
    return Scale(counted - allowance, max(coming, 0) + allowance)


def total_features(scale: Scale, fit: Fit) -> Floats:
    """What moves the quantiles of a total's error, shape (8,): four figures after the peak, and the same before it.

    They are the logs of the share still to come, the highest week, the latest rate over that, and 1 - R².
    """
    crest, counted = fit.seen.crest, max(scale.floor + 3, 1) / 0.99
    figures = (scale.size / counted, 7 * crest.height, crest.share, 1 - fit.squares[2])
    features = np.log(np.clip(figures, (0.01, 5, 0.005, 1e-4), (_FAR + 1, 3000, 1.5, 0.3))) - (
        -2.5,
        5,
        -1,
        -5.5,
    )
    return np.concatenate([features, np.zeros(4)] if crest.passed else [np.zeros(4), features])


def peak_scales(outcome: Outcome, seen: Observations) -> tuple[Scale, Scale]:
    """For the peak's height and day. Days are counted from well before the wave, in units of its rise."""
    crest, track = seen.crest, seen.tracks.get(outcome.measure)
    so_far = crest.height if not outcome.level else float(track.y.max()) if track else np.inf
    height = min(np.inf if outcome.peak.value is None else outcome.peak.value, _FAR * so_far)
    t, y = seen.main
    risen = t[np.argmax(y - y[0] >= 0.1 * (np.interp(crest.day, t, y) - y[0]))]
    rise = max(crest.day - risen, 14.0, 2 * seen.period.days)
    day = min(np.inf if outcome.peak_day.value is None else outcome.peak_day.value, seen.span + rise)
    return Scale(0.0, max(height, 1e-9)), Scale(day - 4 * rise, 4 * rise)


@cache
def _errors() -> dict[str, Any]:
    return json.loads(resources.files("resources").joinpath("fit_errors.json").read_text(encoding="utf-8"))


def calibrated(outcome: Outcome, fit: Fit) -> Outcome:
    """The same figures with other ranges. One with no upper limit keeps none."""
    seen, tables = fit.seen, _errors()
    errors = tables.get(fit.model.name, tables["richards"])[stage_of(seen)]
    totals = dict(outcome.totals)
    for measure in totals.keys() & seen.tracks.keys():
        own = errors["total"] if measure == seen.measure else errors.get(measure, errors["total"])
        scale = total_scale(totals[measure], float(seen.tracks[measure].y[-1]))
        totals[measure] = _ranged(
            totals[measure], scale.ends(own + np.array(tables["coefficients"]) @ total_features(scale, fit))
        )
    if outcome.peaked_before or "peak" in outcome.withheld:
        return replace(outcome, totals=totals)
    if outcome.level and outcome.measure not in seen.tracks:  # no such peak was ever reported to learn from
        errors = tables["richards"][stage_of(seen)]
    height, day = peak_scales(outcome, seen)
    heights = errors["height"]
    if seen.crest.passed and not outcome.level:  # a peak that was seen is the same, whatever the model
        heights = tables["richards"][max(stage_of(seen), _WELL_PAST)]["height"]
    return replace(
        outcome,
        totals=totals,
        peak=_ranged(outcome.peak, height.ends(heights)),
        peak_day=_ranged(outcome.peak_day, np.maximum(day.ends(errors["day"]), 0).tolist()),
    )


def _ranged(quantity: Quantity, ends: tuple[float, float]) -> Quantity:
    (low, high), value = ends, quantity.value
    if quantity.open or value is None:
        return replace(
            quantity, low=(low if value is None else min(low, value)) if np.isfinite(low) else None
        )
    return Quantity(value, min(low, value), max(high, value))

"""The peak and the totals that follow from a fit, with their intervals."""

from functools import lru_cache

import numpy as np

from core.data.series import Floats
from core.fitting.calibration import calibrated
from core.fitting.consistency import among_themselves, with_reports
from core.fitting.figures import Outcome, Quantity
from core.fitting.result import Fit
from core.models.base import HUGE, Batch, Curves
from core.models.integrate import EXACT, roughly, tolerance_in_force

LOOK_AHEAD = 400  # days after the window in which a peak is sought
THE_END = 5000  # days after the window at which a wave counts as over
LEVELS = ("active",)


def grid(span: float) -> Floats:
    return np.append(np.arange(span + LOOK_AHEAD + 1), span + THE_END)


def peaks(curve: Floats, level: bool) -> tuple[Floats, Floats]:
    """The time and height (members,) of each peak, by a parabola through the highest three days.

    `curve` is (members, times) on `grid`. Both are infinite where it rises to the end.
    """
    daily = curve[:, :-1] if level else np.diff(curve[:, :-1], axis=1)
    members, top = np.arange(len(daily)), daily.argmax(axis=1)
    inner = np.clip(top, 1, daily.shape[1] - 2)
    before, at, after = (daily[members, inner + side] for side in (-1, 0, 1))
    offset = np.where(top == inner, after - before, 0) / np.maximum(2 * (2 * at - before - after), 1e-300)
    # A level is read on its highest day. New counts peak where the curve is steepest, between two days.
    time = top + (0.0 if level else offset + 0.5)
    height = daily[members, top] + (0.0 if level else offset * (after - before) / 4)
    endless = (top == daily.shape[1] - 1) | (curve[:, -2] >= HUGE / 2)
    return np.where(endless, np.inf, time), np.where(endless, np.inf, height)


def summarise(fit: Fit, batch: Batch, cut: Floats | None = None) -> tuple[Floats, Floats, Curves, Curves]:
    """Each member's peak time, peak height, totals and curves."""
    t, measure = grid(fit.seen.span), fit.model.peak_measure
    curves = fit.curves(t, batch)
    onward = fit.restart(t, batch, curves, cut)
    totals = {
        m: np.where(c[:, -1] < HUGE / 2, c[:, -1], np.inf) for m, c in onward.items() if m not in LEVELS
    }
    level = measure in LEVELS
    peaking = (onward if level else curves)[measure]
    if level and fit.model.method == "counts" and fit.fitted and measure in fit.seen.tracks:
        # A level that was reported needs no estimate: only its future does.
        reported = t <= (fit.seen.span if cut is None else cut[:, None])
        peaking = np.where(reported, np.interp(t, *fit.seen.tracks[measure]), peaking)
    return *peaks(peaking, level), totals, onward


def outcome_of(fit: Fit) -> Outcome:
    """The figures to quote. Every one passes through here, and so through `consistency`.

    Under the default method they agree with the reports, and their ranges are sized by real errors. A published
    method's, and those of values set by hand, are the curve's own.
    """
    own = curve_outcome(fit)
    return _quoted(fit) if fit.fitted and fit.model.method == "counts" else among_themselves(own)


@lru_cache(maxsize=8)
def _quoted(fit: Fit) -> Outcome:
    agreed = with_reports(curve_outcome(fit), fit.seen)
    if fit.draws is not None:
        agreed = with_reports(calibrated(agreed, fit), fit.seen)
    return among_themselves(agreed)


def curve_outcome(fit: Fit) -> Outcome:
    """What the curve alone says, with the model's own intervals. Only values set by hand may be solved `roughly`."""
    return _cached_outcome(fit, EXACT if fit.fitted else tolerance_in_force())


@lru_cache(maxsize=8)
def _cached_outcome(fit: Fit, tolerance: float) -> Outcome:
    with roughly(tolerance):
        return _outcome(fit)


def _outcome(fit: Fit) -> Outcome:
    day, height, totals, _ = summarise(fit, fit.best)
    figures = fit.model.figures(fit.best)
    best = {"day": day, "height": height} | {f"total {m}": v for m, v in totals.items()}
    best |= {name: column[:, 0] for name, (_, column) in figures.items()}
    drawn, extreme = _samples(fit, fit.draws), _samples(fit, fit.extremes)
    main = f"total {fit.seen.measure}"
    runaway = _runs_away(fit, best[main], drawn.get(main), extreme.get(main))

    def quantity(name: str) -> Quantity:
        value, (low, high) = float(best[name][0]), (-np.inf, np.inf)
        if name in drawn:
            low, high = np.quantile(np.minimum(drawn[name], HUGE), [0.025, 0.975], method="weibull")
            candidates = np.concatenate([[low, high, value], extreme.get(name, [])])
            low, high = candidates.min(), candidates.max()
        endless = not np.isfinite(value) or (name in drawn and high >= HUGE / 2)
        is_open = endless or (runaway and name not in figures)
        if name in ("day", "height") and name in drawn and not endless:
            # A wave with no end in sight may still have a peak that is behind it.
            is_open = runaway and float(np.append(drawn["day"], extreme.get("day", [])).max()) > fit.seen.span
        return Quantity(_finite(value), _finite(low), None if is_open else _finite(high), bool(is_open))

    peak_day = quantity("day")
    return Outcome(
        fit.model.peak_measure,
        fit.model.peak_measure in LEVELS,
        peak_day,
        quantity("height"),
        {measure: quantity(f"total {measure}") for measure in totals},
        {name: (label, quantity(name)) for name, (label, _) in figures.items()},
        None if peak_day.value is None else fit.seen.date_of(peak_day.value),
        _per_period(fit, float(day[0]), float(height[0])),
        cases=fit.seen.measure if fit.seen.indicator == "cases" else "cases",
    )


def _per_period(fit: Fit, day: float, height: float) -> float:
    """The best curve's count in one period around its peak, over its count per day at the peak."""
    days, measure = fit.seen.period.days, fit.model.peak_measure
    if measure in LEVELS or days == 1:
        return 1.0
    if not (days / 2 < day < np.inf and height > 0):
        return days
    return float(np.diff(fit.curves(day + np.array([-days, days]) / 2)[measure][0])[0] / height)


def _finite(value: float) -> float | None:
    return float(value) if abs(value) < HUGE / 2 else None


def _samples(fit: Fit, batch: Batch | None) -> dict[str, Floats]:
    if batch is None:
        return {}
    day, height, totals, curves = summarise(fit, batch)
    rng = np.random.default_rng([fit.problem.settings.seed, 0, 2])
    for measure, size in fit.estimate.sizes:
        # What is still to come is itself a sum of noisy counts.
        t, y = fit.seen.tracks[measure]
        step = int(np.median(np.diff(t)))
        new = np.maximum(np.diff(curves[measure][:, int(t[-1]) : -1 : step], axis=1), 0)
        coming = np.clip(totals[measure] - y[-1], 1e-9, HUGE)
        scale = fit.estimate.inflation * (new**2).sum(axis=1) / size / coming + 1e-9
        noisy_total = y[-1] + rng.poisson(np.minimum(rng.gamma(coming / scale, scale), 1e15))
        totals[measure] = np.where(np.isfinite(totals[measure]), noisy_total, np.inf)
    samples = {"day": day, "height": height} | {f"total {m}": v for m, v in totals.items()}
    return samples | {name: column[:, 0] for name, (_, column) in fit.model.figures(batch).items()}


def _runs_away(fit: Fit, best: Floats, drawn: Floats | None, extreme: Floats | None) -> bool:
    """Whether the largest total that fits the data is set by a parameter's range, and not by the data."""
    far = 5 * fit.seen.total
    size = fit.estimate.of(fit.model.size)
    if drawn is not None and (fit.model.method == "counts" or fit.model.published_intervals == "resampled"):
        largest = np.quantile(np.minimum(drawn, HUGE), 0.975, method="weibull")
        largest = max(largest, extreme.max() if extreme is not None else 0)
        unbounded = any(one.high is None and not one.determined for one in fit.estimate.parameters)
        return bool(largest > (far if unbounded else 10 * far))
    return bool((size.at_bound or not size.determined) and best[0] > far)

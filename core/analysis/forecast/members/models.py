"""The ensemble's members. Each gives the log of the coming weeks' figures, a row for each as-of date."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.analysis.forecast.history import DAYS_KEPT, LONGEST_GAP
from core.analysis.forecast.members.signals import MEMBER_WEEKS, Signals, capped, from_log, to_log
from core.data.disease import Disease
from core.data.series import Floats, Series
from core.models.delays import gamma_kernel
from core.text.i18n import later

LEARNED = "learned"
LABELS = {
    LEARNED: later("Learned model"),
    "steady": later("Steady level"),
    "trend": later("Damped trend"),
    "wave": later("Bending wave"),
    "renewal": later("Renewal"),
    "share": later("Delayed share of cases"),
}
DAYS_AHEAD = 7 * MEMBER_WEEKS + LONGEST_GAP
_LONGEST_DELAY = 60


def steady(signals: Signals) -> Floats:
    """No change from the recent level. The noisier the counts, the more weeks go into that level."""
    weights = (0.7 * signals.noise / (signals.noise + 0.25)) ** np.arange(6) * _covered(signals, 6)
    level = (weights * signals.logs[:, :6]).sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
    return np.broadcast_to(level, signals.ahead.shape)


def trend(signals: Signals) -> Floats:
    """The growth of the last two weeks goes on, and fades."""
    growth = signals.growth[:, :2].mean(axis=1, keepdims=True) + 0.5 * signals.surge
    if signals.past.level:  # a level already averages over weeks, so only its latest growth counts
        growth = signals.growth[:, :1] + 0.5 * signals.surge
    return signals.logs[:, :1] + capped(growth, 0.8) * _faded(0.88, signals.ahead)


def wave(signals: Signals) -> Floats:
    """The growth of the last few days goes on, but keeps bending as it has, and down after a long rise."""
    growth = capped(signals.growth[:, :1] + 1.5 * signals.surge / (1 + (signals.jitter / 0.8) ** 2), 1.0)
    bending = capped(signals.growth[:, :1] - signals.growth[:, 2:3], 0.5)
    lowest = np.where(_covered(signals, 9), signals.logs[:, :9], np.inf).min(axis=1, keepdims=True)
    bend = 0.03 * bending + 0.1 * signals.past.level * np.minimum(signals.surge, 0)
    bend -= 0.04 * np.minimum(signals.logs[:, :1] - lowest, 4.0)
    return signals.logs[:, :1] + growth * _faded(0.85, signals.ahead) + bend * signals.ahead**2


def renewal(signals: Signals, disease: Disease) -> Floats:
    """Each case causes R more, a serial interval later. R starts at last week's and drifts towards 1."""
    serial = _delays(disease.serial_mean - 1, disease.serial_sd, DAYS_KEPT - 7)[::-1]
    span, last_week = len(serial), range(DAYS_KEPT - 7, DAYS_KEPT)
    path = np.hstack([signals.past.daily, np.zeros((len(signals.ahead), DAYS_AHEAD))])
    pressure = sum(path[:, day - span : day] @ serial for day in last_week)
    log_r = capped(np.log((path[:, last_week].sum(axis=1) + 5) / (pressure + 5)), disease.serial_mean / 7)
    for day in range(DAYS_KEPT, path.shape[1]):
        fading = 0.9 ** ((day - DAYS_KEPT + 4) / disease.serial_mean)
        path[:, day] = np.exp(log_r * fading) * (path[:, day - span : day] @ serial)
    return to_log(_weeks_ending(path, DAYS_KEPT + 7 * signals.ahead, level=False))


def share(signals: Signals, cases: Signals, cases_ahead: Floats, delays: Floats) -> Floats:
    """Cases, reported and then forecast, are delayed and scaled to match the last few weeks."""
    path = np.hstack([cases.past.daily, _daily_pace(cases, cases_ahead)])
    padded = np.pad(path, ((0, 0), (len(delays) - 1, 0)), mode="edge")
    due = np.einsum("odk,k->od", sliding_window_view(padded, len(delays), axis=1), delays[::-1])

    now = DAYS_KEPT + np.clip(cases.past.gap - signals.past.gap, -LONGEST_GAP, LONGEST_GAP)[:, None]
    back = np.arange(8)
    before = _weeks_ending(due, now - 7.0 * back, signals.past.level)
    after = _weeks_ending(due, now + 7 * signals.ahead, signals.past.level)

    def ratio(memory: Floats | float) -> Floats:
        weights = memory**back * _covered(signals, len(back))
        total = (weights * signals.past.weekly[:, back]).sum(axis=1, keepdims=True)
        return (total + 0.3) / ((weights * before).sum(axis=1, keepdims=True) + 1)

    recent = ratio(0.9 * signals.noise / (signals.noise + 0.08))
    drift = 0.08 * capped(np.log(recent / ratio(0.85)), 0.5)  # the share itself moves, as with vaccination
    start = to_log(recent * before[:, :1])
    return start + capped(to_log(recent * after) - start, 4.0) + drift * signals.ahead


def delays_after_cases(series: Series, disease: Disease) -> Floats | None:
    """How a measure trails reported cases, day by day, or None where it is not known to."""
    name = series.indicator
    if name == "deaths" and not series.level:
        # A case is reported well after its symptoms began, so only part of the delay is left.
        return _delays(0.6 * disease.onset_to_death_mean, 0.7 * disease.onset_to_death_sd, _LONGEST_DELAY)
    if name not in ("active", "icu", "hospitalized", "admissions", "icu admissions"):
        return None
    wait = 1.0 if name == "active" else disease.onset_to_admission_mean
    arrivals = _delays(wait, wait, _LONGEST_DELAY)
    if not series.level:
        return arrivals
    staying = np.convolve(arrivals, np.exp(-np.arange(_LONGEST_DELAY) / 14))[:_LONGEST_DELAY]
    return staying / staying.sum()


def _faded(kept: float, weeks: Floats) -> Floats:
    """The weeks of full growth that `weeks` are worth, when each keeps a share of the one before."""
    return kept * (1 - kept**weeks) / (1 - kept)


def _delays(mean: float, deviation: float, longest: int) -> Floats:
    """A gamma distribution's shares on each of the first `longest` days, from day 0."""
    shares = np.append(gamma_kernel(mean, deviation / mean), np.zeros(longest))[:longest]
    return shares / shares.sum()


def _weeks_ending(path: Floats, ends: Floats, level: bool) -> Floats:
    """The totals, or last levels, of the weeks that end `ends` days into each row."""
    days = np.clip(np.rint(ends).astype(int), 7, path.shape[1])
    if level:
        return np.take_along_axis(path, days - 1, 1)
    totals = np.cumsum(np.pad(path, ((0, 0), (1, 0))), axis=1)
    return np.maximum(np.take_along_axis(totals, days, 1) - np.take_along_axis(totals, days - 7, 1), 0.0)


def _covered(signals: Signals, weeks: int) -> Floats:
    """1 for each of the last weeks that the data covers, the latest first, and 0 for the others."""
    return (7 * np.arange(1, weeks + 1) <= np.maximum(signals.past.known[:, None], 7)).astype(float)


def _daily_pace(signals: Signals, ahead: Floats) -> Floats:
    """Counts for each day after the last report. A week's pace is that of its middle day."""
    logs, middles = np.hstack([signals.logs[:, :1], ahead]), np.pad(7 * signals.ahead, ((0, 0), (1, 0))) - 3
    days = np.arange(1, DAYS_AHEAD + LONGEST_GAP + 1)
    passed = np.clip((days - middles[:, :-1, None]) / np.diff(middles)[..., None], 0, 1)
    return from_log(logs[:, :1] + (passed * np.diff(logs)[..., None]).sum(axis=1)) / 7

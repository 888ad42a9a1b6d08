"""Simulated panels of weekly counts: seasonal epidemics, endemic diseases and outbreaks, as they might be reported."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from core.data.series import Floats
from training.panel import Panel

REGIONS = 16
_YEAR = 365.25 / 7


def simulated_panels(count: int, random: np.random.Generator) -> Iterator[Panel]:
    for number in range(count):
        kind = (_seasonal, _seasonal, _endemic, _outbreak, _outbreak)[number % 5]
        weeks = int(random.integers(22, 90) if kind is _outbreak else random.integers(250, 520))
        start = pd.Timestamp("2000-01-01") + pd.Timedelta(days=int(random.integers(365)))
        dates = pd.date_range(start, periods=weeks, freq="7D")
        phase = dates.day_of_year.to_numpy() / 365.25
        counts = _reported(kind(phase, random), phase, random)
        yield Panel(kind.__name__, "simulated", pd.DataFrame(counts.T, dates))


def emerging_panels(count: int, random: np.random.Generator) -> Iterator[Panel]:
    dates = pd.date_range("2000-01-01", periods=44, freq="7D")
    for _ in range(count):
        serial = _log_uniform(2.5, 22, random)
        counts = _reported(_emerging(len(dates), serial / 7, random), np.full(len(dates), 0.5), random)
        yield Panel("emerging", "simulated", pd.DataFrame(counts.T, dates), serial=serial)


def _log_uniform(low: float, high: float, random: np.random.Generator) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def _wander(weeks: int, memory: float, shared: float, random: np.random.Generator) -> Floats:
    """AR(1) noise of unit variance, (REGIONS, weeks), with this share of its variance common to all regions."""
    shocks = random.standard_normal((REGIONS + 1, weeks + 100))
    mixed = np.sqrt(shared) * shocks[:1] + np.sqrt(1 - shared) * shocks[1:]
    kept = np.exp(-1 / memory)
    return lfilter([np.sqrt(1 - kept**2)], [1, -kept], mixed)[:, 100:]


def _seasonal(phase: Floats, random: np.random.Generator) -> Floats:
    """One to three seasonally forced SIRS strains, whose immunity drifts, over a background of other illness."""
    burn = 156
    phase = np.concatenate([phase[0] - np.arange(burn, 0, -1) / _YEAR, phase])
    weeks, strains, shared = len(phase), int(random.integers(1, 4)), random.uniform(0.4, 0.95)
    crest = random.normal(0.0, 0.06) if random.random() < 0.5 else random.random()
    season = np.cos(2 * np.pi * (phase - crest - random.normal(0, 0.025, (REGIONS, 1))))
    speed, forcing = _log_uniform(0.5, 2.3, random), random.uniform(0.08, 0.35)  # generations a week
    r0, waning = random.uniform(1.2, 2.2, (strains, 1)), 1 / _log_uniform(30, 300, random)
    noise = [
        random.uniform(0.02, 0.12) * _wander(weeks, 40, 0.9, random)
        + random.uniform(0.01, 0.07) * _wander(weeks, 3, shared, random)
        for _ in range(strains)
    ]
    transmission = r0[..., None] * np.exp(forcing * season + np.array(noise))
    susceptible, infected = np.ones((strains, REGIONS)) / r0, np.full((strains, REGIONS), 1e-4)
    imported, new = _log_uniform(1e-6, 2e-4, random), np.empty((REGIONS, weeks))
    for week in range(weeks):
        infected = infected * (transmission[..., week] * susceptible) ** speed + imported
        infected = np.minimum(infected, 0.4 * susceptible)
        susceptible = susceptible - infected + waning * (1 - susceptible)
        new[:, week] = infected.sum(axis=0)
    background = _log_uniform(0.005, 1.0, random) * np.exp(random.uniform(0, 0.8) * season)
    return (new / new.mean() + background)[:, burn:] * _log_uniform(3, 3000, random)


def _endemic(phase: Floats, random: np.random.Generator) -> Floats:
    """A yearly pattern, slow and quick departures from it, and now and then a local outbreak."""
    weeks, shared = len(phase), random.uniform(0.1, 0.9)
    shifted = phase + 0.03 * random.random() * _wander(weeks, 50, shared, random)
    logs = sum(
        _log_uniform(0.1, 1.6, random) / order**2 * np.cos(2 * np.pi * (order * shifted + random.random()))
        for order in (1, 2, 3)
    )
    slow = lfilter([0.2], [1, -0.8], _wander(weeks, _log_uniform(8, 80, random), shared, random))
    logs = logs + _log_uniform(0.1, 1.2, random) * slow
    logs += _log_uniform(0.02, 0.25, random) * _wander(weeks, 3, shared, random)
    sparks = (random.random(logs.shape) < 0.004) * random.exponential(1.5, logs.shape)
    bursts = lfilter([1.0], np.poly([random.uniform(0.2, 0.7)] * 2), sparks)
    return np.exp(logs) * (1 + bursts) * _log_uniform(2, 2000, random)


def _outbreak(phase: Floats, random: np.random.Generator) -> Floats:
    """Growth that control or depletion turns into decline, with a long tail or further waves."""
    weeks, shared = len(phase), random.uniform(0.2, 0.9)
    rise = _log_uniform(0.14, 1.5, random) * np.exp(random.normal(0, 0.2, (REGIONS, 1)))
    fall = np.minimum(rise * _log_uniform(0.25, 1.1, random), 0.9)
    turn = random.uniform(1.2, 6.5) / rise * np.exp(random.normal(0, 0.2, (REGIONS, 1)))
    time = np.arange(weeks) - random.exponential(random.uniform(0.1, 3), (REGIONS, 1))
    turned = 0.5 + 0.5 * np.tanh((time - turn) / (turn * random.uniform(0.15, 0.6)))
    tail = np.exp(-np.maximum(time - turn, 0) * fall / random.uniform(3, 14))
    growth = rise * (1 - turned) - fall * turned * tail
    growth += _log_uniform(0.03, 0.2, random) * _wander(weeks, _log_uniform(2, 8, random), shared, random)
    if random.random() < 0.3:
        cycles = np.cumsum(np.exp(0.4 * _wander(weeks, 15, 0.9, random)), axis=1) / random.uniform(16, 40)
        growth += turned * random.uniform(0.08, 0.3) * np.sin(2 * np.pi * (cycles + random.random()))
    logs = np.cumsum(growth * (time > 0), axis=1)
    return np.exp(np.minimum(logs, 12)) * _log_uniform(1, 40, random) * (time > 0)


def _emerging(weeks: int, serial: float, random: np.random.Generator) -> Floats:
    """A new pathogen among people with no immunity. It grows by its R until measures or caution take hold.

    The response comes after a time that the counts do not foretell, and sooner for a fast epidemic. It need not
    bring R below 1. Detection improves over the first weeks. `serial` is in weeks.
    """
    shared = random.uniform(0.2, 0.9)
    rise = min(np.log(random.uniform(1.3, 3.2)) / serial, 1.6) * np.exp(random.normal(0, 0.2, (REGIONS, 1)))
    time = np.arange(weeks) - random.exponential(random.uniform(0.1, 3), (REGIONS, 1))
    turn = random.gamma(4, 1, (REGIONS, 1)) * random.uniform(0.9, 1.7) / rise**0.7
    turned = 0.5 + 0.5 * np.tanh((time - turn) / (turn * random.uniform(0.2, 0.7)))
    after = np.clip(random.normal(-0.25, 0.3, (REGIONS, 1)), -0.9, 0.3) * np.minimum(rise, 0.8)
    growth = rise * (1 - turned) + after * turned * np.exp(-np.maximum(time - turn, 0) / 12)
    growth += _log_uniform(0.04, 0.2, random) * _wander(weeks, 3, shared, random)
    detected = 1 - random.random((REGIONS, 1)) * np.exp(-np.maximum(time, 0) / random.uniform(0.5, 3))
    logs = np.cumsum(growth * (time > 0), axis=1)
    return _log_uniform(0.5, 10, random) * detected * (time > 0) / (np.exp(-logs) + 1e-5)


def _reported(expected: Floats, phase: Floats, random: np.random.Generator) -> Floats:
    """Overdispersed counts, with drifting ascertainment, holidays, and reports that come a week late."""
    weeks = len(phase)
    logs = random.normal(0, 0.9, (REGIONS, 1)) + random.uniform(0, 0.4) * _wander(weeks, 150, 0.6, random)
    logs += _log_uniform(0.02, 0.3, random) * _wander(weeks, 0.7, random.uniform(0, 0.4), random)
    if random.random() < 0.4:
        logs -= random.uniform(0, 0.6) * np.exp(-((((phase + 0.5) % 1 - 0.5) * _YEAR + 0.2) ** 2))
    clustering = 1 + random.exponential(0.7)
    counts = random.poisson(
        random.gamma(expected * np.exp(logs) / (clustering - 0.99) + 1e-9, clustering - 0.99)
    )
    if random.random() < 0.15:
        late = np.rint(counts * (random.random(counts.shape) < 0.03) * random.choice([0.5, 1], counts.shape))
        counts = counts - late + np.pad(late, ((0, 0), (1, 0)))[:, :-1]
    return counts.astype(float)

"""Alters real series, so that no season can be learned by heart, and degrades them as users' files are."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from core.analysis.forecast.learned.family import Family
from core.analysis.forecast.learned.features import Cadence, Windows
from core.data.series import Floats
from training.panel import Panel

# Illness of any cause. Confirmed influenza runs the same course with far steeper waves, which copies imitate.
_SYNDROMIC = ("ili_us", "ili_europe")
_WAVE = {"week": 1.8, "month": 0.6}  # periods of smoothing that leave the waves and remove the noise


def altered(panel: Panel, cadence: Cadence, random: np.random.Generator) -> tuple[Floats, bool]:
    """A copy of the counts, and whether it is a level. Some are thinned, or piled up as beds in use are."""
    counts, choice = np.where(panel.counts >= 0, panel.counts, np.nan), random.random()
    if panel.cases is None:  # which would no longer match
        if len(counts) > 2 and panel.pooled and random.random() < 0.3:
            counts = _merged(counts, random)
        if panel.group not in ("simulated", "outbreaks") and random.random() < 0.6:
            counts = _warped(counts, cadence, random)
    unknown = np.isnan(counts)
    if panel.name.startswith(_SYNDROMIC) and random.random() < 0.6:
        counts = _reshaped(counts, cadence, random.uniform(0.3, 1.2), random)
    elif panel.group != "simulated" and random.random() < 0.4:
        counts = _reshaped(counts, cadence, random.uniform(-0.3, 0.4), random)
    if choice < 0.35 and panel.group != "simulated" and not unknown.all():
        sizes = np.nansum(counts, axis=1, keepdims=True) / np.maximum(
            (~unknown).sum(axis=1, keepdims=True), 1
        )
        kept = np.clip(np.exp(random.uniform(np.log(4), np.log(400), sizes.shape)) / (sizes + 1), 0, 0.7)
        counts = random.binomial(np.nan_to_num(counts).astype(np.int64), kept).astype(float)
    elif choice > 0.94 and not panel.level:
        staying = random.uniform(0.2, 0.7) ** (1 if cadence.unit == "week" else 4)
        return np.where(unknown, np.nan, np.rint(lfilter([1], [1, -staying], np.nan_to_num(counts)))), True
    return np.where(unknown, np.nan, counts), panel.level


def _merged(counts: Floats, random: np.random.Generator) -> Floats:
    """Sums of regions, which are larger and steadier. A region is not added to one that it would leave gappy."""
    for _ in range(int(random.integers(1, 3))):
        other = counts[random.permutation(len(counts))]
        theirs, own = (np.isfinite(one).mean(axis=1, keepdims=True) for one in (other, counts))
        counts = np.where(theirs > 0.9 * own, counts + other, counts)
    return counts


def _warped(counts: Floats, cadence: Cadence, random: np.random.Generator) -> Floats:
    """Each wave a few weeks earlier or later. The noise and the holidays stay where they were."""
    periods, week = counts.shape[1], cadence.per_year / 52
    smooth, weight = _smoothed(counts, _WAVE[cadence.unit])
    wander = gaussian_filter1d(random.standard_normal(periods + 200), 14 * week)[100:-100]
    shifts = random.uniform(1, 3.5) * week * wander * np.sqrt(50 * week)  # the root gives unit variance
    places = np.arange(periods)
    moved, cover = (
        np.array([np.interp(places + shifts, places, row) for row in one]) for one in (smooth, weight)
    )
    was, whole = np.expm1(smooth), np.nan_to_num(counts)
    ratio = (np.expm1(moved) + 0.3) / (was + 0.3)
    added = np.clip((ratio - 1) * (whole + 3) / (was + 3) * (was + 0.3), 0, 1e9)
    warped = random.binomial(whole.astype(np.int64), np.minimum(ratio, 1)) + random.poisson(added)
    return np.where(np.isfinite(counts) & (cover > 0.3), warped, np.nan)


def _smoothed(counts: Floats, width: float) -> tuple[Floats, Floats]:
    """Smoothed logs, and the share of each that rests on reports."""
    total, weight = (
        gaussian_filter1d(part, width)
        for part in (np.log1p(np.nan_to_num(counts)), np.isfinite(counts) * 1.0)
    )
    return total / np.maximum(weight, 1e-9), weight


def _reshaped(counts: Floats, cadence: Cadence, steeper: float, random: np.random.Generator) -> Floats:
    """Steeper or flatter waves on a slowly drifting level, so that no real season can be learned by heart.

    Only the smooth part of the counts is changed. They are then thinned to it, so that their noise stays real.
    """
    known = np.isfinite(counts)
    waves = _smoothed(counts, _WAVE[cadence.unit])[0] - _smoothed(counts, cadence.year)[0]
    drift = gaussian_filter1d(random.standard_normal(counts.shape[1]), 0.4 * cadence.year)
    change = steeper * waves * known + 0.2 * np.sqrt(1.4 * cadence.year) * drift
    kept = np.exp(np.minimum(change - np.quantile(change, 0.995, axis=1, keepdims=True), 0))
    return np.where(known, random.binomial(np.nan_to_num(counts).astype(np.int64), kept), np.nan)


def degrade(windows: Windows, cadence: Cadence, random: np.random.Generator) -> None:
    """Cuts histories short, drops reports and the other regions, and leaves some last periods incomplete.

    The disease is often unknown. It is at times wrongly COVID-19, so that the counts can overrule the name.
    """
    rows, width = windows.counts.shape
    lengths = np.exp(random.uniform(np.log(1.5), np.log(width), rows))
    lengths = np.where(
        random.random(rows) < 0.4, np.maximum(lengths, random.random(rows) ** 3 * width), width
    )
    lengths = np.where(
        random.random(rows) < 0.15, np.exp(random.uniform(0.4, np.log(cadence.year), rows)), lengths
    )
    for array, spare in ((windows.counts, 0), (windows.pool, 1), (windows.cases, 0)):
        array[np.arange(array.shape[1], 0, -1) + spare > lengths[:, None]] = np.nan
    gappy = (random.random((rows, 1)) < 0.06) & (random.random((rows, cadence.lags)) < 0.2)
    windows.counts[:, -cadence.lags - 1 : -1][gappy] = np.nan
    shortfall = np.where(random.random(rows) < 0.2, random.exponential(0.08, rows), 0)
    own = shortfall * random.exponential(1, rows)
    windows.counts[:, -1] = np.rint(windows.counts[:, -1] * np.exp(-own))
    windows.pool[:, -1] -= shortfall
    windows.pool[random.random(rows) < 0.25] = np.nan
    windows.cases[random.random(rows) < 0.25] = np.nan
    windows.family[random.random(rows) < 0.3] = Family.OTHER
    windows.family[random.random(rows) < 0.02] = Family.LATER_COVID
    # Most real series are northern. With no earlier season, nothing shows that a user's is.
    elsewhere = (np.isfinite(windows.counts).sum(axis=1) <= cadence.short) & (random.random(rows) < 0.5)
    windows.season[:] += elsewhere * random.uniform(0.16, 0.84, rows)

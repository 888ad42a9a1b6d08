"""Draws training examples from altered copies of panels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.analysis.forecast.learned.family import LATER_COVID_FROM
from core.analysis.forecast.learned.features import Cadence, Windows, features, pooled_growth
from core.analysis.forecast.learned.masked import Array
from core.analysis.forecast.observed import MOST_POOLED
from core.data.series import Floats
from training.augment import altered, degrade
from training.panel import Panel, by_month, summed
from training.simulate import simulated_panels
from training.sources import CONTEST

# The share of the examples that each group of sources gives.
SHARES = {
    "week": {"weekly": 0.44, "outbreaks": 0.09, "covid": 0.07, "later covid": 0.06, "simulated": 0.34},
    "month": {
        "weekly": 0.28,
        "monthly": 0.28,
        "outbreaks": 0.01,
        "covid": 0.02,
        "later covid": 0.02,
        "simulated": 0.39,
    },
}
# What most users forecast, so they count for more.
_RESPIRATORY = ("ili_", "influenza_", "rsv_", "admissions_", "sari_")
_BATCH = 500  # examples from one altered copy of a panel


class Examples(NamedTuple):
    inputs: Array
    guides: Array
    targets: Array  # (rows, horizons) log(count + 1) less the base, or NaN
    weights: Array  # (rows,)


def examples(panels: Sequence[Panel], cadence: Cadence, count: int, random: np.random.Generator) -> Examples:
    """About `count` examples. Within a group, a source's share grows with the cube root of its size."""
    parts: list[Examples] = []
    for group, share in SHARES[cadence.unit].items():
        if group == "simulated":
            each = 160
            for panel in simulated_panels(int(count * share / each), random):
                parts += _drawn(_in_periods(panel, cadence, random), cadence, each, random)
            continue
        own = [panel for panel in panels if panel.group == group and len(panel.table) > 12]
        sizes = np.array([(panel.table > 2).sum().sum() * min(panel.step / 7, 1) for panel in own]) ** (1 / 3)
        sizes *= [3.5 if panel.name.startswith(_RESPIRATORY) else 1 for panel in own]
        for panel, wanted in zip(own, count * share * sizes / sizes.sum(), strict=True):
            copies = int(wanted / _BATCH) + 6
            for _ in range(copies):
                parts += _drawn(_in_periods(panel, cadence, random), cadence, int(wanted / copies), random)
    return joined(parts)


def joined(parts: Sequence[Examples]) -> Examples:
    return Examples(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def _in_periods(panel: Panel, cadence: Cadence, random: np.random.Generator) -> Panel:
    if cadence.unit == "month":
        return panel if panel.step > 20 else by_month(panel)
    if panel.step > 1:
        return panel
    days = 7 if random.random() < 0.6 else int(random.integers(3, 11) if panel.cases is None else 7)
    return summed(panel, days, int(random.integers(days)))


def _drawn(panel: Panel, cadence: Cadence, count: int, random: np.random.Generator) -> Iterator[Examples]:
    if panel.table.shape[1] > 5:  # so that the other regions' growth does not give the date away
        kept = random.permutation(panel.table.columns)[: round(np.exp(random.uniform(1.3, 4.2)))][
            :MOST_POOLED
        ]
        panel = replace(
            panel, table=panel.table[kept], cases=None if panel.cases is None else panel.cases[kept]
        )
    counts, level = altered(panel, cadence, random)
    if counts.shape[1] < 4:
        return
    future = following(counts, cadence.horizons)
    busy = np.nansum(trailing(counts, 4), axis=2)
    chance = np.isfinite(counts) * np.isfinite(future[..., :3]).any(axis=2) * np.clip(busy / 10, 0.1, 1)
    if panel.group == "later covid":  # its earlier years serve only as history
        chance[:, panel.table.index < LATER_COVID_FROM] = 0
    if not chance.any():
        return
    drawn = random.choice(chance.size, count, p=chance.ravel() / chance.sum())
    region, period = np.unravel_index(drawn, chance.shape)
    phase = panel.table.index.day_of_year.to_numpy()[period] / 365.25 + random.normal(0, 0.003, count)
    dates = panel.table.index[period]
    # The calendar of the pandemic elsewhere would give away that of the European contests.
    hidden = (panel.group == "covid") & (dates >= "2021-01-01") & (dates <= CONTEST.stop) | (not panel.dated)
    cases = np.full_like(counts, np.nan) if panel.cases is None else panel.cases.to_numpy(float).T
    phase = np.where(hidden, random.random(count), phase).astype(np.float32)
    growth = pooled_growth(counts if panel.pooled else counts[:1])
    windows = Windows(
        trailing(counts, cadence.window)[region, period],
        phase,
        phase.copy(),
        panel.family.on(dates.to_numpy()),
        np.full(count, level, np.float32),
        trailing(growth[None], cadence.pooled)[0, period],
        trailing(cases, cadence.lags)[region, period],
    )
    degrade(windows, cadence, random)
    made = features(windows, cadence)
    targets = np.log1p(future[region, period]) - made.base[:, None]
    yield Examples(
        made.inputs.astype(np.float16),
        made.guides.astype(np.float16),
        targets,
        _weights(counts, windows, region),
    )


def _weights(counts: Floats, windows: Windows, region: np.ndarray) -> Array:
    """Erratic series count for less, so that they do not drown the others, and times near a peak for more."""
    changes = np.abs(np.log1p(counts[:, 2:]) - np.log1p(counts[:, :-2]))
    erratic = (np.nansum(changes, axis=1) + 0.4) / (np.isfinite(changes).sum(axis=1) + 1)
    height = windows.counts[:, -1] / (np.nanmax(windows.counts[:, -110:], axis=1) + 1)
    return ((0.6 + np.sqrt(height)) / (erratic[region] + 0.25)).astype(np.float32)


def _padded(values: np.ndarray, before: int, after: int) -> Array:
    return np.pad(values.astype(np.float32), ((0, 0), (before, after)), constant_values=np.nan)


def trailing(values: np.ndarray, length: int) -> Array:
    """A view of shape (regions, periods, length): the window that ends at each period."""
    return sliding_window_view(_padded(values, length - 1, 0), length, axis=1)


def following(values: np.ndarray, length: int) -> Array:
    """The same for the window that starts after each period."""
    return sliding_window_view(_padded(values, 0, length)[:, 1:], length, axis=1)

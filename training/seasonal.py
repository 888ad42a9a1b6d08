"""Training examples for the far periods: dates with three years of history, each with some leads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.analysis.forecast.learned.features import MONTHLY, WEEKLY, Cadence
from core.analysis.forecast.learned.seasonal import history_length, seasonal_features
from training.augment import altered
from training.examples import Examples, following, joined, trailing
from training.panel import Panel, by_month
from training.simulate import simulated_panels

LEADS = 8  # for each date, in consecutive rows
# How many of the dates each group of sources gives, in proportion, by week and by month.
SHARES = {
    "weekly": (0.47, 0.14),
    "monthly": (0, 0.25),
    "later covid": (0.005, 0.005),
    "simulated": (0.25, 0.1),
}
_BATCH = 120  # dates from one altered copy of a panel


def seasonal_examples(panels: Sequence[Panel], count: int, random: np.random.Generator) -> Examples:
    """About `count` rows. Within a group, a source's share grows with the fourth root of its size."""
    parts: list[Examples] = []
    for group, shares in SHARES.items():
        for cadence, share in zip((WEEKLY, MONTHLY), shares, strict=True):
            dates = count * share / np.sum(list(SHARES.values())) / LEADS
            own = [one for one in panels if one.group == group and len(one.table) * one.step > 3.5 * 365]
            if group == "simulated":
                own = [one for one in simulated_panels(int(dates / 30), random) if len(one.table) > 200]
            sizes = np.array([(one.table > 2).sum().sum() * one.step for one in own]) ** 0.25
            for panel, wanted in zip(own, dates * sizes / sizes.sum(), strict=True):
                if not wanted:
                    continue
                counted = by_month(panel) if cadence is MONTHLY and panel.step < 20 else panel
                for _ in range(copies := int(wanted / _BATCH) + 1):
                    parts += _drawn(counted, cadence, int(wanted / copies) + 1, random)
    return joined(parts)


def _drawn(panel: Panel, cadence: Cadence, count: int, random: np.random.Generator) -> Iterator[Examples]:
    if panel.table.shape[1] > 12:
        panel = replace(panel, table=panel.table[random.permutation(panel.table.columns)[:12]])
    counts, _ = altered(panel, cadence, random)
    width, reach = history_length(cadence), cadence.reach + cadence.longest_gap
    reported = np.isfinite(counts)
    last_year = np.nansum(trailing(counts, cadence.year)[..., :: cadence.year // 12], axis=2)
    chance = reported * (reported.cumsum(axis=1) >= 2.5 * cadence.year) * np.clip(last_year / 15, 0.05, 1)
    chance[:, -cadence.span :] = 0
    if not chance.any():
        return
    drawn = random.choice(chance.size, count, p=chance.ravel() / chance.sum())
    region, period = np.unravel_index(drawn, chance.shape)
    histories = trailing(counts, width)[region, period]
    lengths = np.where(random.random(count) < 0.35, random.uniform(2.9, 8, count) * cadence.year, width)
    lengths = np.minimum(lengths, cadence.window + cadence.year)  # as much as an outlook keeps
    histories[np.arange(width, 0, -1) > lengths[:, None]] = np.nan
    # Near leads too, since the far paths are tied to the near ones. Half the leads have a close neighbour.
    leads = random.integers(cadence.span // 2, reach - 2, (count, LEADS))
    leads[:, 1::2] = leads[:, ::2] + random.integers(1, 4, (count, LEADS // 2))
    made = seasonal_features(histories, leads, cadence)
    later = np.take_along_axis(following(counts, reach)[region, period], leads - 1, axis=1)
    yield Examples(
        made.inputs.astype(np.float16),
        made.guides.astype(np.float16),
        (np.log1p(later).ravel() - made.base)[:, None].astype(np.float32),
        np.ones(leads.size, np.float32),
    )

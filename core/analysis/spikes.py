"""Days that stand far above the curve, and what may lie behind them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from core.data.events import Event
from core.data.quality.backlog import backlogs
from core.fitting.result import Fit

Kind = Literal["excess", "catch-up", "weekday", "backlog"]
STANDS_OUT = 2.5  # robust standard deviations
EVENT_WITHIN = 2  # days of the exposure date


@dataclass(frozen=True)
class Spike:
    """`explained` is the share of the excess that the shortfall of the days before accounts for."""

    day: date
    count: float
    expected: float
    kind: Kind
    explained: float
    exposure: date | None  # where the disease is known
    events: tuple[Event, ...]


def find_spikes(fit: Fit, events: Sequence[Event] = ()) -> list[Spike]:
    seen = fit.seen
    t, y = seen.main
    new, lengths = np.diff(y), np.diff(t)
    if len(new) < 10:
        return []
    curve = np.maximum(np.diff(fit.curves(t)[seen.measure][0]), 0) + 1
    # The curve is bent to the typical count around each day, or a poor fit would make every day a spike.
    ratio = np.log((np.maximum(new, 0) + 1) / curve)
    around = sliding_window_view(np.pad(ratio, 4, mode="reflect"), 9)
    expected = np.maximum(curve * np.exp(np.median(around, axis=1)) - 1, 0.5)
    miss = np.log((np.maximum(new, 0) + 1) / (expected + 1))
    large = expected >= min(20, float(np.median(expected)))
    spread = np.hypot(1.48 * np.median(np.abs(miss[large])), expected**-0.5)
    days_back = seen.disease.incubation_days + (
        seen.disease.onset_to_death_mean if seen.indicator == "deaths" else 0
    )
    spikes, (is_backlog, _) = [], backlogs(seen.series)
    for i in np.flatnonzero((miss > STANDS_OUT * spread) & (new > 1.25 * expected) & (new - expected >= 10)):
        excess, shortfall, back = new[i] - expected[i], 0.0, i - 1
        while back >= 0 and new[back] < 0.6 * expected[back]:
            shortfall, back = shortfall + expected[back] - new[back], back - 1
        same_weekday = miss[
            (t[1:] % 7 == t[i + 1] % 7) & (np.abs(t[1:] - t[i + 1]) <= 28) & (t[1:] != t[i + 1])
        ]
        usual = np.median(same_weekday) if len(same_weekday) >= 3 and np.median(lengths) == 1 else 0.0
        kind: Kind = "backlog" if is_backlog[i] else "excess"
        if usual > miss[i] / 2:
            kind = "weekday"
        elif shortfall > 0.25 * excess:
            kind = "catch-up"
        day = seen.date_of(t[i + 1])
        exposure = day - timedelta(days=round(days_back + (lengths[i] - 1) / 2))
        near = tuple(e for e in events if abs((e.when - exposure).days) <= EVENT_WITHIN + lengths[i] // 2)
        traced = (exposure, near) if seen.disease.known else (None, ())
        spikes.append(
            Spike(day, float(new[i]), float(expected[i]), kind, min(shortfall / excess, 1), *traced)
        )
    return spikes

"""The events of a wave, in the data and in the decaying-growth model (Alvarez, Colom and Morel, 2020)."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from core.data.series import Floats
from core.data.waves import moving_mean
from core.fitting.outcome import LOOK_AHEAD
from core.fitting.result import Fit
from core.models.growth_decay import GrowthDecay
from core.text.i18n import later

STAGES = (
    later("Outbreak"),
    later("Measures"),
    later("First change of trend"),
    later("Peak"),
    later("Half the peak"),
    later("End of the wave"),
)
LASTING = 21  # days for which a fall must hold, so that a gap in the reports ends no wave
FADED = 0.1  # with no second phase or population to go by, a wave ends at this share of its peak


@dataclass(frozen=True)
class Moment:
    """When a stage was reached, with the new count per day and the wave's total then."""

    day: date
    per_day: float
    total: float


@dataclass(frozen=True, eq=False)
class Timeline:
    """A stage that was not reached, or cannot be placed, has no entry."""

    fit: Fit
    data: dict[str, Moment]
    model: dict[str, Moment]

    def either(self, stage: str) -> Moment | None:
        return self.model.get(stage) or self.data.get(stage)

    @property
    def free_days(self) -> int | None:
        """Days of free circulation: from the outbreak to the first change of trend, lockdown or not."""
        for moments in (self.model, self.data):
            if {"Outbreak", "First change of trend"} <= moments.keys():
                return (moments["First change of trend"].day - moments["Outbreak"].day).days
        return None


def timeline(fit: Fit) -> Timeline:
    """`fit` is a decaying-growth fit of one measure."""
    seen = fit.seen
    series = fit.problem.dataset.get(seen.region, seen.measure).between(end=seen.end)
    days = np.arange(0.0 if seen.baseline else seen.day_of(series.first), seen.span + 1)
    counted = series.bridged.at(seen.dates_of(days))
    counted += seen.main.y[-1] - counted[-1]
    smooth = moving_mean(np.pad(np.diff(counted, prepend=counted[0]), 3, mode="edge"), 7)[3:-3]
    t = np.arange(-120, seen.span + LOOK_AHEAD)
    curve = fit.curves(t)[seen.measure][0]
    return Timeline(
        fit, _moments(fit, days, counted, smooth), _moments(fit, t, curve, np.diff(curve, prepend=curve[0]))
    )


def _moments(fit: Fit, t: Floats, total: Floats, rate: Floats) -> dict[str, Moment]:
    seen, p = fit.seen, fit.estimate.values
    deaths, population = seen.indicator == "deaths", seen.population
    reached: dict[str, NDArray[np.bool_]] = {}
    if population:
        reached["Outbreak"] = total >= population / (1e6 if deaths else 1e5)
    if seen.lockdown is not None:
        reached["Measures"] = t == seen.lockdown
    reached["First change of trend"] = total >= p["scale"] * np.expm1(
        min(p["growth_rate"] * p["free_days"], 100)
    )
    top = int(np.argmax(rate))
    if rate[top:].min() < 0.9 * rate[top]:
        after = t > t[top]
        lasting = sliding_window_view(np.pad(rate, (0, LASTING - 1), mode="edge"), LASTING).max(axis=1)
        reached["Peak"] = t == t[top]
        reached["Half the peak"] = after & (lasting <= rate[top] / 2)
        phases = fit.model.phase_starts if isinstance(fit.model, GrowthDecay) else {}
        if deaths and population and rate[top] > population / 1e6:
            reached["End of the wave"] = after & (lasting <= population / 1e6)
        elif 3 in phases and not deaths:  # the paper ends a wave with its second phase
            reached["End of the wave"] = t >= phases[3]
        else:
            reached["End of the wave"] = after & (lasting <= FADED * rate[top])
    firsts = {stage: int(np.argmax(when)) for stage, when in reached.items() if when.any()}
    peak = firsts.get("Peak", len(t))
    if firsts.get("Outbreak", 0) > peak:
        del firsts["Outbreak"]
    if not firsts.get("Outbreak", 0) <= firsts.get("First change of trend", peak) <= peak:
        del firsts["First change of trend"]  # it is fitted, where the outbreak's day is counted
    if firsts.get("End of the wave", len(t)) < firsts.get("Half the peak", len(t)):
        del firsts["End of the wave"]
    return {stage: Moment(seen.date_of(t[i]), float(rate[i]), float(total[i])) for stage, i in firsts.items()}

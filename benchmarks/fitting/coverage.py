"""How often the models' own 95% intervals hold the truth, on outbreaks simulated from each fitted model.

python -m benchmarks.fitting.coverage [OUTBREAKS] [MODEL...]
"""

import sys
from collections import defaultdict
from datetime import date

import numpy as np

from core.data.dataset import Dataset
from core.data.samples import load_sample
from core.data.series import Series
from core.errors import UserError
from core.fitting.fit import fit
from core.fitting.outcome import LOOK_AHEAD, curve_outcome, grid, peaks
from core.fitting.result import Fit
from core.fitting.settings import FitSettings, ParameterSetting
from core.models import MODELS

SIZE = 20  # the negative binomial's: a day's count varies by about 22%
WEEKDAYS = np.array([0.75, 1.05, 1.15, 1.15, 1.1, 1.0, 0.8])
CUTS = {"before the peak": -5, "after the peak": 20}  # days from the peak of new counts


def truth_for(model: str) -> Fit:
    """The model fitted to Italy's spring wave of 2020."""
    lockdown = (date(2020, 3, 10),) if model == "sird-lockdown" else ()
    settings = FitSettings(model=model, end=date(2020, 4, 30))
    return fit(load_sample("italy"), "Italy", "cases", settings, lockdowns=lockdown)


def simulate(truth: Fit, rng: np.random.Generator) -> Series:
    t = np.arange(truth.seen.span + LOOK_AHEAD)
    curve = truth.curves(t)["cases"][0]
    mean = np.maximum(np.diff(curve), 1e-12) * WEEKDAYS[t[1:].astype(int) % 7]
    counts = round(curve[0]) + np.cumsum(np.append(0, rng.poisson(rng.gamma(SIZE, mean / SIZE))))
    return Series("Simulated", "cases", truth.seen.dates_of(t), counts)


def covered(truth: Fit, days_from_peak: int, rng: np.random.Generator) -> dict[str, bool]:
    """For one outbreak, whether each interval holds the true value. An open end holds everything beyond it."""
    seen, series, real = truth.seen, simulate(truth, rng), curve_outcome(truth)
    turn = peaks(truth.curves(grid(seen.span))["cases"], level=False)[0][0]
    held = truth.problem.space.held
    # These two are read off the end of the data, so their true values differ from one cut to the next.
    anchors = ("latest", "record_count", "record_date")
    kept = tuple(ParameterSetting(name=n, fixed=True, value=v) for n, v in held.items() if n not in anchors)
    end = seen.date_of(turn + days_from_peak)
    settings = FitSettings(
        model=truth.model.name, start=seen.start, end=end, parameters=kept, keep_earlier=True
    )
    found = fit(Dataset((series,)), "Simulated", "cases", settings)
    outcome = curve_outcome(found)
    pairs = {
        name: (truth.estimate.of(name).value, found.estimate.of(name))
        for name in found.problem.space.names
        if name not in anchors
    }
    intervals = pairs | {
        "peak date": (real.peak_day.value, outcome.peak_day),
        "peak size": (real.peak.value, outcome.peak),
        "total": (series.counts[-1], outcome.totals["cases"]),
    }
    return {
        name: (one.low is None or one.low <= value) and (one.high is None or value <= one.high)
        for name, (value, one) in intervals.items()
    }


def coverage(model: str, days_from_peak: int, outbreaks: int) -> dict[str, float]:
    truth, rng, hits = truth_for(model), np.random.default_rng(2020), defaultdict(list)
    for _ in range(outbreaks):
        try:
            for name, hit in covered(truth, days_from_peak, rng).items():
                hits[name].append(hit)
        except UserError:
            continue
    return {name: float(np.mean(values)) for name, values in hits.items()}


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    for name in sys.argv[2:] or [name for name, kind in MODELS.items() if kind.searched]:
        for stage, days in CUTS.items():
            shares = coverage(name, days, count)
            print(name, stage, ", ".join(f"{key} {share:.0%}" for key, share in shares.items()), flush=True)

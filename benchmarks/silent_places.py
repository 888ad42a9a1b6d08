"""How well a sum is estimated while some of its places are silent, on real counts.

python -m benchmarks.silent_places FOLDER...

In each file of five or more regions, on 40 dates, a fifth of the regions lose their last one to three reports.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from core.analysis.nowcast.late import late_for
from core.data.dataset import Dataset
from core.data.load import load
from core.data.names import ALL_AREAS


def trials(data: Dataset) -> Iterator[tuple[str, bool, float, float]]:
    """The period, whether the 95% range held, and the error with the estimate and without, as shares of the sum."""
    random, parts = np.random.default_rng(0), [data.get(region) for region in data.places[data.root].parts]
    whole = data.get(data.root)
    for day in random.choice(whole.dates[15:], 40).tolist() if len(parts) >= 5 and len(whole) > 30 else ():
        known = [cut for part in parts if len(cut := part.between(end=day)) > 10 and cut.last == day]
        if len(known) < 5 or (truth := sum(part.new[-1] for part in known)) < 20:
            continue
        for at in random.choice(len(known), max(len(known) // 5, 1), replace=False):
            known[at] = known[at].between(end=known[at].dates[-1 - random.integers(1, 4)].item())
        if (hidden := Dataset(tuple(known))).whole != ALL_AREAS:
            continue
        late = late_for(hidden, ALL_AREAS)
        if not late.left_out:
            reported, period = late.series.new[-1], late.series.period
            draws = reported + late.to_come(period, late.series.dates[-1:])[:, 0]
            low, middle, high = np.quantile(draws, [0.025, 0.5, 0.975])
            yield period.unit, low <= truth <= high, abs(middle / truth - 1), abs(reported / truth - 1)


if __name__ == "__main__":
    found: dict[str, list[list[float]]] = {}
    for path in sorted(path for folder in sys.argv[1:] for path in Path(folder).glob("*.csv")):
        for unit, *figures in trials(load([path])):
            found.setdefault(unit, []).append(figures)
    for unit, rows in found.items():
        held, error, uncorrected = np.mean(rows, axis=0)
        print(
            f"By {unit}: of {len(rows):,} sums the range held {held:.0%}; {error:.1%} off, against {uncorrected:.1%}"
        )

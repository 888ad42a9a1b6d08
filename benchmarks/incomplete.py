"""How often the rule for an incomplete last period fires on final counts, and how often on thinned ones.

python -m benchmarks.incomplete FOLDER...

Each FOLDER holds CSV files of weekly or monthly counts with the columns date, region and new_cases. Every period of
the four largest regions of each that follows two of 50 or more is taken as the last in turn.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from core.data.quality.incomplete import looks_incomplete


def _trials(path: Path) -> list[tuple[bool, ...]]:
    counts = pd.read_csv(path, parse_dates=["date"]).pivot(index="date", columns="region", values="new_cases")
    year = 12 if counts.index.diff().median().days > 20 else 52
    rows = []
    for region in counts.sum().nlargest(4).index:
        values = counts[region].to_numpy()
        for at in range(3, len(values) - 1):
            if values[at - 2 : at].min() >= 50 and values[at] >= 0:
                fires = looks_incomplete(values[: at + 1], year)
                stays = values[at + 1] < 0.5 * values[at - 1] and values[at] > 0
                rows.append(
                    (fires, fires and stays, looks_incomplete(np.append(values[:at], values[at] // 5), year))
                )
    return rows


if __name__ == "__main__":
    for folder in map(Path, sys.argv[1:]):
        trials = np.array([row for path in sorted(folder.glob("*.csv")) for row in _trials(path)])
        fires, lasting, caught = trials.mean(axis=0)
        print(
            f"{folder.name}: of {len(trials):,} periods it fires on {fires:.2%}, and on {lasting:.2%} where the fall "
            f"lasted; with four fifths of the count withheld, on {caught:.0%}"
        )

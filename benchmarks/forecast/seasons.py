"""The figures of docs/forecast-scores.md on whole seasons and on sums of places.

    python -m benchmarks.forecast.seasons [seasons] [sums]

They read the held-out sources, so run them with the weights of `python -m training --hold-out`.
"""

import sys
from collections import defaultdict

import numpy as np

from benchmarks.forecast.places import DATA
from benchmarks.forecast.skill import largest
from core.analysis import scoring
from core.analysis.forecast.alone import OwnOutlooks
from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.season.figures import season_outlooks
from core.analysis.forecast.season.record import season_record
from core.analysis.nowcast.late import USUAL
from core.data.load import load
from training.sources import is_held_out

_DATES = 12


def seasons() -> None:
    """Seasons that had not begun, or had under a third of their periods, from four times of the year."""
    print(
        "| Data | Seasons | Total's miss | in the 95% range | Peak's date in its likely span | Skill of the chances |"
    )
    for folder in ("weekly", "monthly"):
        checks = []
        for path in sorted((DATA / "diseases" / folder).glob("*.csv")):
            if not is_held_out(path.stem):
                continue
            data = load([path])
            outlooks = Outlooks(data, far=True, most_places=0)
            for series in largest(data)[:4]:
                year = round(365.25 / series.period.days)
                days = series.dates[-1 : -year : -(year // 4)].tolist()
                for now in outlooks.each((series.region, day) for day in days):
                    if isinstance(now, Outlook):
                        record = season_record(outlooks, now, season_outlooks(now)[-1])
                        checks += [
                            one
                            for one in record
                            if one.size >= 50 and 3 * one.said.reported < len(one.said.ends)
                        ]
        timed = np.mean([one.said.peak[0] <= one.peak <= one.said.peak[2] for one in checks])
        sized = [one for one in checks if one.said.chances and one.said.usual]
        below = np.array([np.less_equal(one.size, one.said.usual) for one in sized])
        said = np.array([np.cumsum(one.said.chances)[:2] for one in sized])
        skill = 1 - ((said - below) ** 2).sum() / ((np.array([1 / 3, 2 / 3]) - below) ** 2).sum()
        miss, held = np.median([one.miss for one in checks]), np.mean([one.held for one in checks])
        print(
            f"| {folder} | {len(checks)} | {miss:.0%} | {held:.2f} | {timed:.2f} | {skill:.2f} |", flush=True
        )


def sums() -> None:
    """Scores in logs over the near periods, reconciled over alone, on every held-out file of four places or more."""
    ratios = defaultdict(list)
    for path in sorted((DATA / "diseases").glob("[wmo]*/*.csv")):
        data = load([path]) if is_held_out(path.stem) else None
        if data is None or data.whole is None or not 4 <= len(data.regions) <= 40:
            continue
        dates = data.get(data.whole).dates
        days = dates[np.linspace(0.3 * len(dates), 0.9 * len(dates), _DATES).astype(int)].tolist()
        requests = [(region, day) for day in days for region in dict.fromkeys((data.whole, *data.regions))]
        scores: dict[tuple[bool, bool], float] = defaultdict(float)
        for add_up in (False, True):
            for made in (Outlooks(data) if add_up else OwnOutlooks(data, None, None, None, USUAL, True)).each(
                requests
            ):
                if isinstance(made, Outlook):
                    came = values_on(data.get(made.series.region), made.period, made.ends)
                    logs = np.log1p(made.quantiles), np.log1p(np.where(came >= 0, came, np.nan))
                    scores[made.series.region == data.whole, add_up] += np.nansum(
                        scoring.interval_score(*logs)
                    )
        for is_whole in (True, False):
            if scores[is_whole, False]:
                ratios["wholes" if is_whole else "parts"].append(
                    scores[is_whole, True] / scores[is_whole, False]
                )
    for level, found in ratios.items():
        mean = np.exp(np.log(found).mean())
        print(f"{level}: {mean:.3f} over {len(found)} files, from {min(found):.2f} to {max(found):.2f}")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("seasons", "sums"):
        {"seasons": seasons, "sums": sums}[name]()

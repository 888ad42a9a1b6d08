"""Feeds each hub season's editions through Reload, and scores the forecasts against those from each edition alone.

python -m benchmarks.forecast.reloads [season ...]
"""

import sys
import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.forecast.places import DATA
from core.analysis import scoring
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks
from core.data.choices import ImportChoices
from core.data.dataset import Dataset
from core.data.load import load
from core.project import start_project

HEADERS = {
    "europe-covid-cases-2021": "new COVID-19 cases",
    "europe-covid-deaths-2021": "new COVID-19 deaths",
    "europe-ili-2024": "ILI rate per 100,000",
    "us-covid-2024": "new COVID-19 admissions",
    "us-flu-2023": "new influenza admissions",
    "us-flu-2024": "new influenza admissions",
}


def editions(season: str) -> Iterator[tuple[date, Dataset]]:
    """The season's data as it stood on each edition's date. The hub's file holds only what each edition changed."""
    changes = pd.read_csv(DATA / "hubs" / season / "editions.csv.gz")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "counts.csv"
        for edition in sorted(set(changes.edition)):
            known = changes[changes.edition <= edition].drop_duplicates(["date", "region"], keep="last")
            table = known.dropna().set_index(["date", "region"]).value.sort_index()
            table.to_frame(HEADERS[season]).to_csv(path, float_format="%.10g")
            yield date.fromisoformat(edition), load([path])


def scored(data: Dataset, day: date, truths: pd.DataFrame) -> Iterator[tuple[str, int, float, bool]]:
    """For each region and horizon, the weighted interval score and whether the 95% range held."""
    regions = [region for region in dict.fromkeys(truths.region) if data.has_region(region)]
    for region, made in zip(regions, Outlooks(data).each((one, day) for one in regions), strict=True):
        if isinstance(made, Outlook):
            own = truths[truths.region == region]
            quantiles, truth = made.quantiles[own.horizon.to_numpy() - 1], own.truth.to_numpy(float)
            scores = scoring.interval_score(quantiles, truth)
            held = scoring.covered(quantiles, truth, 0.95)
            yield from zip([region] * len(own), own.horizon, scores, held, strict=True)


def compare(season: str) -> None:
    truths, project = pd.read_csv(DATA / "hubs" / season / "rivals.csv.gz"), None
    rows = []
    for day, data in editions(season):
        project = project.renewed(data, ImportChoices()) if project else start_project(data)
        for way, known in (("afresh", data), ("reloaded", project.dataset)):
            rows += [(way, day, *row) for row in scored(known, day, truths[truths.edition == str(day)])]
    table = pd.DataFrame(rows, columns=["way", "day", "region", "horizon", "score", "held"])
    both = table.pivot(index=["region", "day", "horizon"], columns="way").dropna().astype(float)
    sums = both["score"].groupby("region").sum()
    ratio = np.exp(np.log(sums.reloaded / sums.afresh).mean())
    held = both["held"].mean()
    print(f"| {season} | {ratio:.3f} | {held.reloaded:.0%} | {held.afresh:.0%} |", flush=True)


if __name__ == "__main__":
    print("| Season | Score, reloaded against afresh | 95% range held, reloaded | Afresh |")
    for name in sys.argv[1:] or HEADERS:
        compare(name)

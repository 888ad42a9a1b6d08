"""Runs every model on every country's first and latest wave: each must give a result, or a reason why not.

python -m benchmarks.fitting.every_country [counts|published] [EVERY_NTH_COUNTRY]
"""

import json
import sys
import time
import warnings
from collections import Counter
from datetime import date
from pathlib import Path

from core.data.dataset import Dataset
from core.data.load import load
from core.data.waves import find_waves
from core.errors import UserError
from core.fitting.fit import fit
from core.fitting.settings import FitSettings
from core.models import MODELS
from core.sections.fit import answer
from core.sections.fit.summary import parameter_table, results_tables

JHU = Path(__file__).resolve().parents[3] / "shared" / "data" / "jhu-final"


def countries(dataset: Dataset) -> list[str]:
    return [region for region in dataset.regions if not dataset.parent(region)]


def attempt(dataset: Dataset, region: str, settings: FitSettings) -> str:
    """ "result", or the start of the reason. Any other outcome, a NaN or a numerical warning included, raises."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            found = fit(dataset, region, "cases", settings)
        except UserError as error:
            return " ".join(str(error).split()[:4])
        shown = [
            answer.sentences(found),
            parameter_table(found).rows,
            results_tables(found)[0].rows,
            found.squares,
        ]
    json.dumps(shown, allow_nan=False, default=str)
    return "result"


def wave_ends(dataset: Dataset, region: str) -> list[date | None]:
    waves = find_waves(dataset.get(region, "cases"))
    return [waves[0].end, None] if len(waves) > 1 else [None]


if __name__ == "__main__":
    data, method = load(sorted(JHU.glob("*.csv"))), sys.argv[1] if len(sys.argv) > 1 else "counts"
    for model in MODELS:
        outcomes, slowest = Counter[str](), 0.0
        for country in countries(data)[:: int(sys.argv[2]) if len(sys.argv) > 2 else 1]:
            for end in wave_ends(data, country):
                began = time.process_time()
                try:
                    outcomes[attempt(data, country, FitSettings(model=model, method=method, end=end))] += 1
                except Exception as error:
                    outcomes["FAILED"] += 1
                    print(f"{model}, {country}, {end}: {error!r}", flush=True)
                slowest = max(slowest, time.process_time() - began)
        print(f"{model}: {dict(outcomes)}, slowest {slowest:.1f} s", flush=True)

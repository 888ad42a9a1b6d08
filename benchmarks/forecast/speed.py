"""The outlook's speed: beside statsforecast's AutoETS, for thousands of regions, and under a drag. In CPU time.

python -m benchmarks.forecast.speed [PEERS_PYTHON]
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.forecast.places import read
from core.analysis.forecast.alone import OwnOutlooks
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.season.far import extended
from core.analysis.nowcast.late import USUAL
from core.analysis.overview.survey import survey
from core.data.dataset import Dataset
from core.data.disease import Disease
from core.data.places.sums import sum_of
from core.project import start_project
from core.sections.situation.forecast.fan import forecast_section


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def copies(data: Dataset, count: int) -> Dataset:
    """So many districts in provinces of 40, each with the last ten years of one of the real regions."""
    real = [one.between(one.dates[-521].item()) for one in data.series]
    districts = [
        replace(real[n % len(real)], region=f"Province {n // 40} / District {n}") for n in range(count)
    ]
    provinces = (sum_of(f"Province {n // 40}", districts[n : n + 40]) for n in range(0, count, 40))
    return Dataset((*districts, *filter(None, provinces)))


def alone(data: Dataset, far: bool) -> None:
    """As AutoETS works: with no regard to the sum of the regions."""
    for made in OwnOutlooks(data, None, None, None, USUAL, True).each(
        (region, None) for region in data.regions
    ):
        if far and isinstance(made, Outlook):
            extended(made)


def with_sums(data: Dataset, far: bool) -> None:
    list(Outlooks(data, far=far).each((region, None) for region in data.regions))


def main() -> None:
    data = read("diseases/weekly", "dengue_brazil_states.csv")
    theirs = np.nan
    if len(sys.argv) > 1:
        values = json.dumps([np.nan_to_num(one.reports.values).tolist() for one in data.series])
        command = [sys.argv[1], Path(__file__).with_name("peer.py")]
        theirs = float(
            subprocess.run(command, input=values, text=True, capture_output=True, check=True).stdout
        )
        print(f"AutoETS, from 14 years of weeks: {1000 * theirs:.0f} ms a series")
    for far in (False, True):
        for name, made in (
            ("by itself", partial(alone, data, far)),
            ("with sums", partial(with_sums, data, far)),
        ):
            ours = min(seconds(made) for _ in range(3)) / len(data.regions)
            print(f"{78 if far else 13} weeks, {name}: {1000 * ours:.1f} ms, {ours / theirs:.2f} of AutoETS")
    for count in (1000, 10_000):
        many = copies(data, count)
        taken = seconds(lambda many=many: survey(many, "cases", Disease(), fits=False))
        print(
            f"The overview's outlooks for {count:,} districts by ten years: {taken:.1f} s{_memory()}",
            flush=True,
        )
    project = start_project(data, data.regions[0])
    forecast_section(project)
    steps = [
        seconds(lambda when=when: forecast_section(project.but(forecast=project.forecast.but(as_of=when))))
        for when in project.series.dates[-2:-42:-1].tolist()
    ]
    print(f"A step of the as-of date, without painting: {1000 * np.median(steps):.0f} ms")


def _memory() -> str:
    if sys.platform != "linux":
        return ""
    import resource

    return f", {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB at most"


if __name__ == "__main__":
    main()

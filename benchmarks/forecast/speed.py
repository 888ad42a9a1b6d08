"""The outlook's speed: beside statsforecast's AutoETS, for thousands of regions, and under a drag. In CPU time.

python -m benchmarks.forecast.speed [PEERS_PYTHON]
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.forecast.places import read
from core.analysis.forecast.predict import Outlooks
from core.analysis.overview.survey import survey
from core.data.dataset import Dataset
from core.data.disease import Disease
from core.project import start_project
from core.sections.situation.forecast.fan import forecast_section


def seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def copies(data: Dataset, count: int) -> Dataset:
    """So many regions, each with the last ten years of one of the real ones."""
    real = [one.between(one.dates[-521].item()) for one in data.series]
    return Dataset(tuple(replace(real[n % len(real)], region=f"Region {n}") for n in range(count)))


def main() -> None:
    data = read("diseases/weekly", "dengue_brazil_states.csv")
    requests = [(region, None) for region in data.regions]
    ours = min(seconds(lambda: list(Outlooks(data).each(requests))) for _ in range(3)) / len(requests)
    print(f"An outlook from 14 years of weeks: {1000 * ours:.1f} ms a series")
    if len(sys.argv) > 1:
        values = json.dumps([np.nan_to_num(one.reports.values).tolist() for one in data.series])
        command = [sys.argv[1], Path(__file__).with_name("peer.py")]
        theirs = float(
            subprocess.run(command, input=values, text=True, capture_output=True, check=True).stdout
        )
        print(f"AutoETS: {1000 * theirs:.0f} ms, so ours is {ours / theirs:.2f} of it (target 0.2)")
    for count in (1000, 10_000):
        many = copies(data, count)
        taken = seconds(lambda many=many: survey(many, "cases", Disease(), fits=False))
        print(
            f"The overview's outlooks for {count:,} regions by ten years: {taken:.1f} s{_memory()}",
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

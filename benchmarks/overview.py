"""The overview of all countries in the final JHU files: on one core and on all, its growth, and stalls.

python -m benchmarks.overview
"""

import os
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace

from core.analysis.overview.survey import forget, survey
from core.data.dataset import Dataset
from core.data.disease import Disease
from core.processes import cores


def timed(countries: Dataset, workers: int) -> dict[str, float]:
    """CPU time counts the workers too, except on Windows."""
    first: dict[str, float] = {}

    def watch(fraction: float, partial: object = None) -> None:
        if isinstance(partial, tuple) and len(partial) == len(countries.regions):
            first.setdefault("counts shown", time.perf_counter() - began)
        if isinstance(partial, tuple) and any(row.verdict for row in partial):
            first.setdefault("first whole row", time.perf_counter() - began)

    forget()
    began, used = time.perf_counter(), sum(os.times()[:4])
    survey(countries, "cases", Disease(), watch, workers=workers)
    return {"seconds": time.perf_counter() - began, "CPU seconds": sum(os.times()[:4]) - used, **first}


def longest_stall(countries: Dataset) -> float:
    """In milliseconds, while the real window's table fills."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtTest import QTest

    from benchmarks import window_speed
    from core.project import start_project
    from gui.app import start

    with tempfile.TemporaryDirectory() as os.environ["EPIPEAK_HOME"]:
        _app, window = start([])
        window.errors.remove()
        window.resize(1280, 660)
        QTest.qWait(200)
        window_speed.longest_stall(lambda: window.session.replace("Open", start_project(countries)))
        forget()
        return window_speed.longest_stall(lambda: window.open_tab("Table"))


def copied(data: Dataset, regions: tuple[str, ...], times: int) -> Dataset:
    """The same regions several times over, under other names."""
    chosen = [series for series in data.series if series.region in regions]
    return Dataset(tuple(replace(s, region=f"{s.region} {copy}") for copy in range(times) for s in chosen))


def rows() -> Iterator[str]:
    from benchmarks.forecast.places import read  # not at the top: each worker imports this module again

    data = read("jhu-final")
    countries = Dataset(tuple(s for s in data.series if not data.parent(s.region)), data.sources, data.notes)
    rounds = [(timed(countries, cores()), timed(countries, 0)) for _ in range(3)]
    every, one = sorted(rounds, key=lambda pair: pair[1]["seconds"] / pair[0]["seconds"])[1]
    yield (
        f"Overview of {len(countries.regions)} countries: {every['seconds']:.1f} s on {cores()} cores (target about "
        f"10 s) against {one['seconds']:.1f} s on one, {one['seconds'] / every['seconds']:.2f} times faster (target "
        f"1.7); CPU time {every['CPU seconds']:.1f} s and {one['CPU seconds']:.1f} s"
    )
    yield (
        f"Overview, first rows (target 1 s): every region's counts after {every['counts shown']:.2f} s, the first "
        f"whole row after {every['first whole row']:.2f} s"
    )
    some = countries.regions[::10]
    # The small survey is repeated on both sides of the large one, as the machine drifts.
    seconds = [timed(copied(countries, some, times), 0)["CPU seconds"] for times in (1, 1, 1, 10, 1, 1, 1)]
    many = seconds.pop(3)
    few = sum(seconds) / len(seconds)
    yield (
        f"Overview at ten times the regions (target 10 times): {many / few:.1f} times the CPU time, {few:.1f} s for "
        f"{len(some)} and {many:.1f} s for {10 * len(some)}"
    )
    yield f"Overview, longest stall while it fills (target 100 ms): {longest_stall(countries):.0f} ms"


if __name__ == "__main__":
    for row in rows():
        print(row, flush=True)

"""Counts the breaches of each rule, and prints the most extreme headlines.

python -m benchmarks.consistency.sweep [PAGES FOR EACH FILE]
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.consistency.pages import at_many_dates, reloaded
from benchmarks.consistency.rules import bed_violations, violations
from benchmarks.forecast.places import DATA
from core.analysis.forecast.limits import ceiling
from core.analysis.forecast.observed import values_on
from core.errors import UserError
from core.project import Project
from core.sections.situation.forecast.chosen import outlook_of
from core.sections.situation.forecast.headline import outlook_tiles
from core.sections.situation.now import opening_sentence
from core.sections.situation.surveillance.extras import situation_extras

_RELOADED = ("dengue_srilanka", "ili_us_hhs_regions", "rotavirus_north_germany", "lassa_nigeria_states")
_WITH_BEDS, _EXTREME = 5, 50  # one page in so many has its beds checked; headlines that are printed


def reload_violations(after: Project, alone: Project) -> Iterator[str]:
    yield from violations(after)
    own, fresh = situation_extras(after), situation_extras(alone)
    if fresh.in_alert and own.judged == fresh.judged and not own.in_alert:
        yield "Reload turns an alert off"
    if not np.array_equal(after.series.counts, alone.series.counts):
        yield "Reload changes the counts"
    if np.median(outlook_of(after).paths[:, 0]) > 3 * np.median(outlook_of(alone).paths[:, 0]) + 20:
        yield "Reload trebles the forecast"


def _pages(count: int, random: np.random.Generator) -> Iterator[tuple[str, Project, Iterator[str]]]:
    files = [([path], count) for path in sorted((DATA / "diseases").glob("*/*.csv"))]
    files += [(sorted((DATA / name).glob("*.csv")), 20 * count) for name in ("jhu-2020-03-15", "jhu-final")]
    for paths, pages in files:
        for number, project in enumerate(at_many_dates(paths, pages, random)):
            yield paths[0].stem, project, violations(project)
            if number % _WITH_BEDS == 0 and not project.series.level:
                yield "", project, bed_violations(project)
    for name in _RELOADED:
        rows = pd.read_csv(DATA / "diseases" / "weekly" / f"{name}.csv", parse_dates=["date"])
        table = rows.pivot(index="date", columns="region", values="new_cases").iloc[-260:, :6]
        with tempfile.TemporaryDirectory() as folder:
            for after, alone in reloaded(table, Path(folder), 52, random):
                yield f"{name}, reloaded", after, reload_violations(after, alone)


def _headline(project: Project) -> tuple[float, str]:
    """How far its highest bound lies above the highest report, and its words."""
    outlook = outlook_of(project)
    tiles = "; ".join(f"{one.title} {one.value} ({one.detail})" for one in outlook_tiles(outlook).values())
    sentence = opening_sentence(project, outlook, situation_extras(project))
    return outlook.peak().height.high / (np.nanmax(outlook.course) + 10), f"{sentence} {tiles}"


def _above_ceiling(project: Project) -> list[bool]:
    """Whether what came passed the outlook's ceiling. Empty after nothing but zeros, or if what came is not known."""
    outlook = outlook_of(project)
    counts, came = (
        outlook.course[np.isfinite(outlook.course)],
        values_on(project.series, outlook.period, outlook.ends),
    )
    most = ceiling(counts, outlook.span)
    return [bool((came > most).any())] if counts.any() and np.isfinite(came + most).all() else []


def main(count: int) -> None:
    broken: Counter[str] = Counter()
    headlines, above, checked = [], list[bool](), 0
    for name, project, found in _pages(count, np.random.default_rng(0)):
        with suppress(UserError):
            for rule in found:
                broken[rule] += 1
                print(
                    f"{rule}: {name}, {project.region}, {project.forecast.as_of or project.series.last}",
                    flush=True,
                )
            checked += 1
            if name:
                above += _above_ceiling(project)
                ratio, words = _headline(project)
                headlines.append((ratio, f"{name}: {words}"))
    print(f"{checked} pages, {broken.total()} breaches", dict(broken))
    print(f"What came passed the ceiling after {sum(above)} of {len(above)} outlooks")
    for ratio, words in sorted(headlines, reverse=True)[:_EXTREME]:
        print(f"{ratio:.0f}× {words}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 30)

"""The rows of all regions: at once what the counts show, then the rest as it arrives."""

import hashlib
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import lru_cache

from core.analysis.forecast.predict import Outlooks
from core.analysis.nowcast.late import USUAL, latest_late
from core.analysis.nowcast.settings import LateSettings
from core.analysis.overview.rows import Ahead, Row, Task, ahead_of, failed, late_glance, without, work_out
from core.data.dataset import Dataset, Note
from core.data.disease import Disease
from core.data.quality.findings import NOTED
from core.errors import UserError
from core.processes import cores, in_processes
from core.progress import Progress, silent
from core.text.i18n import tr

_WORTH_PROCESSES = 12  # fewer regions are done before a process has started
_OUTLOOKS_SHARE = 0.2  # of the progress bar
_FITTED = ("cases", "deaths", "recovered", "active")  # the indicators that a fit may read
_MOST_KEPT = 10_000
_kept: dict[bytes, Row] = {}  # so that a stop, a new group or a repair costs only the rows that it touches


def survey(
    dataset: Dataset,
    measure: str,
    disease: Disease,
    progress: Progress = silent,
    regions: Sequence[str] | None = None,
    workers: int | None = None,
    threshold: float | None = None,
    fits: bool = True,
    late: LateSettings = USUAL,
    second_indicator: bool = True,
) -> tuple[Row, ...]:
    """A row for each region, in the data's order. Each partial result holds all rows, finished or not.

    The counts come first, then the outlooks and last, unless `fits` is off, R, the verdicts and the findings.
    A number of `workers` forces that many processes for those, and 0 none.
    """
    rows = dict[str, Row]()
    for region in regions or dataset.regions:
        series = dataset.find(region, measure)
        rows[region] = late_glance(latest_late(dataset, series, late)) if series else without(region, measure)
        if _due(len(rows)):
            progress(0.0, tuple(rows.values()))
    progress(0.0, tuple(rows.values()))
    # As the table first lists them.
    waiting = sorted(
        (name for name in rows if not rows[name].done), key=lambda name: -(rows[name].latest or 0)
    )
    known = _outlooks(dataset, measure, disease, threshold, late, second_indicator)
    missing = [name for name in waiting if name not in known]
    made = Outlooks(dataset, measure, disease, late=late, second_indicator=second_indicator).each(
        (name, None) for name in missing
    )
    for done, name in enumerate(waiting, start=1):
        if name not in known:
            outlook = next(made)
            known[name] = str(outlook) if isinstance(outlook, UserError) else ahead_of(outlook, threshold)
        rows[name] = _with_outlook(rows[name], known[name])
        if _due(done):
            progress(_OUTLOOKS_SHARE * done / len(waiting), tuple(rows.values()))
    if fits:
        _add_fits(rows, _tasks(dataset, measure, disease, waiting, late), known, progress, workers)
    return tuple(rows.values())


def _due(count: int) -> bool:
    """Whether to show the rows so far: ever less often, so that the work grows only as fast as the regions."""
    return count % (1 + count // 100) == 0


@lru_cache(maxsize=2)
def _outlooks(
    dataset: Dataset,
    measure: str,
    disease: Disease,
    threshold: float | None,
    late: LateSettings,
    second_indicator: bool,
) -> dict[str, Ahead | str]:
    """What is known so far, by region. An outlook reads the other regions, so it holds for this dataset only."""
    return {}


def _with_outlook(row: Row, ahead: Ahead | str) -> Row:
    return (
        replace(row, gaps=(*row.gaps, ("outlook", ahead)))
        if isinstance(ahead, str)
        else replace(row, outlook=ahead)
    )


def _tasks(
    dataset: Dataset, measure: str, disease: Disease, regions: Sequence[str], late: LateSettings
) -> Iterator[Task]:
    notes = dict[str, list[Note]]()
    for note in dataset.notes:
        if note.code in NOTED:
            notes.setdefault(note.region, []).append(note)
    for region in regions:
        series = dataset.get(region, measure)
        related = (one for name, one in dataset.related(series).items() if name in _FITTED)
        needed, own = tuple(dict.fromkeys((series, *related))), latest_late(dataset, series, late)
        noted = (*notes.get("", ()), *notes.get(region, ()))
        yield Task(region, measure, needed, noted, disease, own.settled, late_glance(own))


def _add_fits(
    rows: dict[str, Row],
    wanted: Iterable[Task],
    outlooks: Mapping[str, Ahead | str],
    progress: Progress,
    workers: int | None,
) -> None:
    tasks = []
    for task in wanted:
        if kept := _kept.get(key := _fingerprint(task)):
            rows[task.region] = _with_outlook(kept, outlooks[task.region])
        else:
            tasks.append((key, task))
    left = dict(enumerate(tasks))

    def take(arrived: list[tuple[int, Row | None]]) -> None:
        for position, row in arrived:
            key, task = left.pop(position)
            if row is None:
                rows[task.region] = failed(
                    rows[task.region], tr("The work on this region stopped unexpectedly.")
                )
                continue
            rows[task.region] = _with_outlook(row, outlooks[task.region])
            if len(_kept) >= _MOST_KEPT:
                _kept.clear()
            _kept[key] = row
        progress(1 - (1 - _OUTLOOKS_SHARE) * len(left) / len(tasks), tuple(rows.values()))

    if count := cores() * (len(tasks) >= _WORTH_PROCESSES) if workers is None else workers:
        try:
            with closing(in_processes(work_out, [task for _, task in tasks], count)) as arrivals:
                for arrived in arrivals:
                    take(arrived)
        except OSError:
            if workers:
                raise
            logging.getLogger("epipeak").warning(
                "No worker processes: the overview uses one core", exc_info=True
            )
    for position, (_, task) in list(left.items()):
        take([(position, work_out(task))])


def forget() -> None:
    """Drop the rows that were kept from earlier surveys."""
    _outlooks.cache_clear()
    _kept.clear()


def self_test() -> str:
    """Surveys the simulated sample in two other processes, and raises unless it matches this one's result."""
    from core.data.samples import load_sample

    dataset, found = load_sample("regions"), []
    for workers in (2, 0):
        forget()
        found.append(survey(dataset, "cases", Disease(), workers=workers))
    across, here = ([(row.region, row.verdict, row.outlook, row.gaps) for row in rows] for rows in found)
    if across != here or not any(row.verdict for row in found[0]):
        raise RuntimeError(f"The worker processes gave {across}, and not {here}")
    return f"{len(across)} regions in two worker processes"


def _fingerprint(task: Task) -> bytes:
    facts = [(s.measure, s.kind, s.population, len(s), s.from_new, s.period) for s in task.series]
    digest = hashlib.blake2b(
        repr((task.region, task.measure, facts, task.notes, task.disease, task.row)).encode()
    )
    for series in (*task.series, *filter(None, [task.settled])):
        digest.update(series.dates.tobytes() + series.counts.tobytes() + series.unreported.tobytes())
    return digest.digest()

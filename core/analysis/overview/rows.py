"""One region's line of the overview. Worker processes import this, so it needs neither Qt nor pandas."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple, TypeVar

import numpy as np

from core.analysis import trust
from core.analysis.forecast.ensemble import by_weeks
from core.analysis.forecast.learned.features import count_scale
from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Estimate, Outlook, Peak, Trend, estimate_of
from core.analysis.forecast.settings import usual_span
from core.analysis.nowcast.late import Late
from core.analysis.reproduction import Current, current, why_no_r
from core.data.dataset import Dataset, Note
from core.data.disease import Disease
from core.data.period import Period
from core.data.quality.findings import find
from core.data.series import Series
from core.errors import UserError
from core.fitting.problem import pose
from core.fitting.settings import FitSettings
from core.text import words
from core.text.i18n import tr

SPARK_PERIODS = 12
RECENT_DAYS = 28  # in which a finding bears on the row's figures
_CLEAR = 0.1  # a smaller change on the period before is called steady
T = TypeVar("T")


class Task(NamedTuple):
    """All that a worker needs for one region."""

    region: str
    measure: str
    series: tuple[Series, ...]
    notes: tuple[Note, ...]
    disease: Disease
    settled: Series | None = None  # the measure with late reports and silent places allowed for
    row: "Row | None" = None  # what the counts alone show


@dataclass(frozen=True)
class Ahead:
    """What the outlook says of a region."""

    coming: Estimate  # the next four weeks or three months; for a level or a rate, the last of them
    fortnight: Estimate | None  # as `Forecast.total`; None for monthly data
    trend: Trend
    peak: Peak
    above: float | None  # the chance of passing the typed threshold


@dataclass(frozen=True)
class Row:
    """`latest` is the last period's count, level or rate. `gaps` says, by field, why a figure is missing."""

    region: str
    until: date | None = None
    period: Period = Period("week")  # a week, which daily counts are summed to, or a month
    spark: tuple[float, ...] = ()  # NaN where not reported
    latest: float | None = None
    rate: float | None = None
    change: float | None = None  # on the period before, as a share; infinite after one of none
    trend: str = ""
    outlook: Ahead | None = None
    r: Current | None = None
    verdict: str = ""
    reason: str = ""
    findings: tuple[tuple[str, int], ...] = ()  # recent ones, by title
    older_findings: int = 0
    gaps: tuple[tuple[str, str], ...] = ()
    done: bool = False  # whether R, the verdict and the findings are in
    estimated: bool = False  # whether `latest` includes late reports that are still expected
    left_out: bool = False  # whether a last period was left out as incomplete
    places: tuple[int, int] | None = None  # of a sum with silent places: how many reported, and of how many


def glance(region: str, series: Series) -> Row:
    """What can be read straight off the counts."""
    period = series.period.weeks_to(series.last) if series.period.daily else series.period
    values = values_on(series, period, period.following(series.last, np.arange(1 - SPARK_PERIODS, 1)))
    known = np.flatnonzero(np.isfinite(values))
    if not len(known) or known[-1] < len(values) - 1:
        why = (
            tr("The last month is not wholly reported.")
            if period.unit == "month"
            else tr("The last week is not wholly reported.")
        )
        return Row(region, series.last, period, gaps=(("latest", why),))
    row = Row(region, series.last, period, tuple(np.maximum(values[known[0] :], 0).tolist()))
    before, latest = values[-2:].tolist()
    if latest < 0:
        why = (
            tr("The total was corrected downwards in the last month.")
            if period.unit == "month"
            else tr("The total was corrected downwards in the last week.")
        )
        return replace(row, gaps=(("latest", why),))
    population = None if series.rate else series.population
    row = replace(row, latest=latest, rate=1e5 * latest / population if population else None)
    if not before >= 0:
        return row
    if not latest:  # as often the end of the reports as of the outbreak
        return replace(row, trend="none reported")
    change = latest / before - 1 if before else np.inf
    scale = count_scale(np.maximum(values, 0)) if series.rate else 1.0
    if abs(change) < _CLEAR:
        trend = "steady"
    elif abs(latest - before) <= 2 * np.sqrt((latest + before) / scale):
        trend = "unclear"
    else:
        trend = "rising" if change > 0 else "falling"
    return replace(row, change=change, trend=trend)


def late_glance(late: Late) -> Row:
    """The same with the trend allowing for what is missing. A sum with silent places keeps its reported figure."""
    row = replace(glance(late.series.region, late.settled), left_out=late.left_out)
    if late.left_out or row.latest is None:
        return row
    as_read, reporting = glance(late.series.region, late.series), late.reporting
    if reporting and reporting.silent:
        row = replace(row, places=(int(reporting.reported[-1]), int(reporting.places[-1])))
    if late.timed:
        return replace(row, estimated=row.latest != as_read.latest)
    return replace(row, latest=as_read.latest, rate=as_read.rate)


def ahead_of(outlook: Outlook, threshold: float | None) -> Ahead:
    return Ahead(
        estimate_of(outlook.coming(usual_span(outlook.period))),
        by_weeks(outlook, 2).total() if outlook.period.unit == "week" else None,
        outlook.trend,
        outlook.peak(),
        None if threshold is None else outlook.chance_above(threshold),
    )


def work_out(task: Task) -> Row:
    """The row without its outlook. A figure that fails leaves a gap, and the others stand."""
    dataset, gaps = Dataset(task.series, notes=task.notes), dict[str, str]()
    series = dataset.get(task.region, task.measure)

    def attempt(field: str, work: Callable[[], T]) -> T | None:
        try:
            return work()
        except UserError as error:
            gaps[field] = str(error)
        except Exception as error:
            gaps[field] = tr(
                "This figure met an unexpected error ({__name__}).", __name__=type(error).__name__
            )
        return None

    spreading = dataset.related(series).get("cases", series) if series.level else task.settled or series
    if why := why_no_r(spreading, task.disease):
        r, gaps["r"] = None, why
    else:
        r = attempt("r", lambda: current(spreading, task.disease))
    judged = attempt(
        "verdict",
        lambda: trust.in_brief(pose(dataset, task.region, task.measure, FitSettings(), task.disease)),
    )
    found = attempt("findings", lambda: find(series, task.notes)) or ()
    recent = [
        f.title
        for f in found
        if f.kind == "stopped" or (series.last - f.day).days < max(RECENT_DAYS, 2 * series.period.days)
    ]
    row = task.row or glance(task.region, series)
    return replace(
        row,
        r=r,
        verdict=judged.verdict if judged else "",
        reason=judged.explanation[0] if judged else "",
        findings=tuple(Counter(recent).items()),
        older_findings=len(found) - len(recent),
        gaps=(*row.gaps, *gaps.items()),
        done=True,
    )


def without(region: str, measure: str) -> Row:
    why = tr("There are no {measure} for this region.", measure=words.measure_name(measure))
    return failed(
        Row(
            region,
            gaps=(
                ("latest", why),
                ("outlook", why),
            ),
        ),
        why,
    )


def failed(row: Row, why: str) -> Row:
    return replace(row, gaps=(*row.gaps, *((f, why) for f in ("r", "verdict", "findings"))), done=True)

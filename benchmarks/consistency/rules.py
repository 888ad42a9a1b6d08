"""What must hold on a project's first page. It is worked out from the counts, without the code that enforces it."""

from collections.abc import Iterator

import numpy as np

from core.analysis.alerts.monitor import Alerts
from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook
from core.analysis.nowcast.late import Late
from core.analysis.scoring import MEDIAN, bounds
from core.errors import UserError
from core.project import Project
from core.sections.plan.hospital.inputs import plan_of
from core.sections.situation.forecast.chosen import outlook_of
from core.sections.situation.forecast.headline import outlook_tiles
from core.sections.situation.now import opening_sentence
from core.sections.situation.surveillance.chosen import alerts_of
from core.sections.situation.surveillance.extras import situation_extras

_BEDS = (50, 5000)


def violations(project: Project) -> Iterator[str]:
    """Raises `UserError` where there is no outlook."""
    outlook = outlook_of(project)
    yield from _outlook(outlook)
    if outlook.late:
        yield from _nowcast(outlook, outlook.late)
        try:
            alerts = alerts_of(project, outlook.late.period.shifted(outlook.late.as_of, -8))
        except UserError:
            return
        yield from _alerts(outlook, alerts, opening_sentence(project, outlook, situation_extras(project)))


def _outlook(outlook: Outlook) -> Iterator[str]:
    series, paths, peak = outlook.series, outlook.paths, outlook.peak()
    if not np.isfinite(paths).all() or paths.min() < 0:
        yield "a path is negative or not a number"
    if series.population and not series.level and paths.sum(axis=1).max() > series.population + outlook.span:
        yield "more cases than people"
    highest, (_, high) = np.nanmax(outlook.course), bounds(outlook.quantiles)
    if not np.nan_to_num(outlook.course).any() and not outlook.latest and high.max() > 5:
        yield "an outbreak is foreseen where there never was a case"
    if outlook.quantiles[0, MEDIAN] > 10 * max(highest, outlook.latest) + 50:
        yield "the next period is ten times the record"
    if outlook.blend and (high[1:] > 5 * high[:-1] + 100)[3:].any():
        yield "the range leaps from one week to the next"
    if not peak.height.low <= peak.height.value <= peak.height.high or peak.height.low < peak.so_far:
        yield "the peak lies outside its range, or below what was seen"
    if outlook.highest()[MEDIAN] < outlook.quantiles[:, MEDIAN].max():
        yield "the highest period is below the forecast line"
    (reported,) = values_on(series, outlook.period, np.array([peak.so_far_on], "datetime64[D]"))
    if peak.as_reported and peak.so_far != reported:
        yield "a peak is misquoted"


def _nowcast(outlook: Outlook, late: Late) -> Iterator[str]:
    dates, shown = outlook.history
    reported, tile = values_on(late.series, outlook.period, dates[-1:])[0], outlook_tiles(outlook)["last"]
    if late.nowcast is None or not np.isfinite(shown[-1] + reported):
        return
    if (
        late.from_reloads
        and not reported <= shown[-1] <= 3 * np.nanmax(values_on(late.series, outlook.period, dates)) + 20
    ):
        yield "a correction is beyond anything reported"
    if tile.value.replace(",", "").isdigit() and float(tile.value.replace(",", "")) != round(reported):
        yield "an estimate is quoted as a report"


def _alerts(outlook: Outlook, alerts: Alerts, sentence: str) -> Iterator[str]:
    if (at := alerts.latest) is None:
        return
    observed, threshold = alerts.observed[at], alerts.threshold[at]
    if "below the alert threshold" in sentence and min(observed, alerts.estimated[at]) > threshold:
        yield "below the threshold, with a count above it"
    if "above the alert threshold" in sentence and max(observed, alerts.estimated[at]) < threshold:
        yield "above the threshold, with a count below it"
    if (
        observed == 0
        and "below the alert" in sentence
        and any("missed report" in one for one in outlook.notes)
    ):
        yield "a missed report is judged"
    if "expected to fall" in sentence and outlook.course[-2:].size > 1:
        before = values_on(outlook.series, outlook.period, outlook.history.dates[-2:])[0]
        if min(outlook.latest, outlook.course[-1]) > 3 * max(before, outlook.course[-2]) + 20:
            yield "a fall is told, and a steep rise is not"


def bed_violations(project: Project) -> Iterator[str]:
    """With a tenth of the cases admitted, against a small and a large hospital."""
    chances = []
    for beds in _BEDS:
        hospital = project.hospital.with_care(admitted=0.1, admission_days=2).with_capacity(
            project.region, "beds", beds
        )
        plan = plan_of(project.but(hospital=hospital))
        chances.append(plan.risks["beds"].chance if "beds" in plan.risks else 0)
    occupancy, admitted = plan.demand.occupancy, plan.demand.admissions["beds"]
    if chances[1] > chances[0]:
        yield "more beds are likelier to overflow"
    if (occupancy["ventilators"] > occupancy["icu"]).any() or (occupancy["icu"] > occupancy["beds"]).any():
        yield "a unit holds more patients than the one it is part of"
    if (occupancy["beds"][:, -1] > 1.1 * (occupancy["beds"][:, 0] + admitted.sum(axis=1)) + 20).any():
        yield "more patients than were admitted"
    if not project.disease.is_covid and not plan.past.reported and occupancy["icu"].mean() > 0.5:
        yield "another disease's share is used unasked"

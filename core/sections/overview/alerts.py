"""The regions of a project that are in alert."""

from collections.abc import Sequence
from datetime import date
from functools import lru_cache

from core.analysis.alerts.regions import RegionAlerts, survey_alerts
from core.analysis.overview.rows import Row
from core.progress import Progress, silent
from core.project import Project
from core.sections.situation.forecast.chosen import chosen_day
from core.sections.situation.surveillance.wording import excess_text
from core.sections.spec import Text
from core.text import words
from core.text.i18n import tr

_NAMED = 5


def regions_in_alert(
    project: Project, progress: Progress = silent, regions: Sequence[str] = ()
) -> RegionAlerts:
    """For the project's measure, in some `regions` or else the smallest places within, or beside, the one in view."""
    return _as_of(project, regions or project.dataset.peers(project.region), chosen_day(project), progress)


def latest_alerts(project: Project, regions: Sequence[str], progress: Progress = silent) -> RegionAlerts:
    """The same from all the data, whatever the forecast day, as the overview is."""
    return _as_of(project, regions, None, progress)


def _as_of(project: Project, regions: Sequence[str], day: date | None, progress: Progress) -> RegionAlerts:
    inputs = project.dataset, tuple(regions), project.measure, day, project.alerts, project.late
    if not (kept := _kept(*inputs)):
        kept.append(survey_alerts(*inputs, progress))
    return kept[0]


@lru_cache(maxsize=4)
def _kept(*inputs: object) -> list[RegionAlerts]:
    """A place for the result, which does not depend on who watches its progress."""
    return []


def alert_cell(alerts: RegionAlerts, region: str) -> str | None:
    """Whether a region is in alert, and how far above its threshold, in a word or two."""
    found = alerts.judged.get(region)
    if region in alerts.silent and not (found and found.alert):
        return tr("silent")
    if found is None:
        return None
    if not found.alert:
        return tr("no")
    share = excess_text(found.above, found.threshold)
    return tr("yes, {share}", share=share) if share else tr("yes")


def late_notes(project: Project, rows: Sequence[Row]) -> list[Text]:
    """For a table of regions: where a last period is left out, and whether figures include estimates."""
    left_out = [project.dataset.short_name(row.region) for row in rows if row.left_out]
    corrected = any(row.estimated for row in rows)
    notes = []
    if left_out:
        regions = words.abridged(left_out, _NAMED)
        notes.append(
            Text(
                tr("The last reports of {regions} look incomplete, and are left out.", regions=regions),
                "note",
            )
        )
    if corrected:
        notes.append(
            Text(tr("The latest figures are estimates that include the reports still expected."), "note")
        )
    return notes

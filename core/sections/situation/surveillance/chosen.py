"""The late reports and alerts that a project asks for. They are kept while their inputs stay the same."""

from datetime import date
from functools import lru_cache

from core.analysis.alerts.monitor import Alerts, monitor
from core.analysis.forecast.settings import MOST_MONTHS, MOST_WEEKS
from core.analysis.nowcast.settings import Complete
from core.project import Project
from core.sections.situation.forecast.chosen import late_of

_monitor = lru_cache(maxsize=8)(monitor)


def alerts_of(project: Project, since: date | None = None) -> Alerts:
    """From `since`, or the first period, to the end of the outlook. Raises `UserError` if the method is unfit."""
    late = late_of(project)
    return _monitor(late, project.alerts, since, MOST_MONTHS if late.period.unit == "month" else MOST_WEEKS)


def using_last_period(project: Project, use: bool = True) -> Project:
    """The project with the last reports of its series taken as they stand or, without `use`, no longer so.

    This holds for these reports only: the last period of the next edition is judged afresh.
    """
    series = late_of(project).series
    others = tuple(
        one for one in project.late.complete if (one.region, one.measure) != (series.region, series.measure)
    )
    if not use:
        return project.but(late=project.late.but(complete=others, as_reported=False))
    own = Complete(region=series.region, measure=series.measure, day=series.last)
    return project.but(late=project.late.but(complete=(*others, own)))

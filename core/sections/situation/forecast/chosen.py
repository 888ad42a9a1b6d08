"""The outlook and the replay that a project's settings ask for. Both are kept while their inputs stay the same."""

from contextlib import suppress
from datetime import date
from functools import lru_cache

from core.analysis.backtest import Replay
from core.analysis.forecast.outlook import Outlook
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.related.indicator import candidates
from core.analysis.forecast.related.tree import MOST_PLACES
from core.analysis.nowcast.late import Late, late_for
from core.data.events import lockdowns_in
from core.errors import UserError
from core.project import Project

_late = lru_cache(maxsize=8)(late_for)
_outlooks, _outlook = lru_cache(maxsize=4)(Outlooks), lru_cache(maxsize=8)(Outlooks.one)
_replay = lru_cache(maxsize=4)(Replay)


def forecast_day(project: Project) -> date:
    """The day that was chosen, else the last of the fitting window."""
    return project.forecast.as_of or min(project.settings.end or date.max, project.series.last)


def chosen_day(project: Project) -> date | None:
    """`forecast_day`, or None where that is the present, so that reports made after the last period count too."""
    day = forecast_day(project)
    return None if day == project.series.last else day


def late_of(project: Project) -> Late:
    """What is made of the last periods. Raises `UserError` where the series had not begun."""
    return _late(project.dataset, project.region, project.measure, chosen_day(project), project.late)


def periods_ahead(project: Project) -> int:
    """The weeks that were chosen or, for monthly data, the months."""
    return project.forecast.months if project.series.period.unit == "month" else project.forecast.weeks


def outlook_of(project: Project) -> Outlook:
    """Raises `UserError` where there is none."""
    return _outlook(outlooks_for(project), project.region, chosen_day(project))


def far_outlook_of(project: Project) -> Outlook:
    """The same, carried on to the next season."""
    return _outlook(outlooks_for(project, far=True), project.region, chosen_day(project))


def outlooks_for(project: Project, far: bool = False, most_places: int = MOST_PLACES) -> Outlooks:
    second = project.forecast.second_indicator
    return _outlooks(
        project.dataset,
        project.measure,
        project.disease,
        None,
        project.late,
        second_indicator=second,
        far=far,
        most_places=most_places,
    )


def replay_of(project: Project) -> Replay:
    """It reads a second indicator only if the present outlook does, whose record it is."""
    second = project.forecast.second_indicator
    if second and candidates(project.dataset, project.series):
        with suppress(UserError):
            second = outlook_of(project).indicator is not None
    lockdowns = tuple(lockdowns_in(project.events, project.region))
    return _replay(
        project.dataset,
        project.region,
        project.measure,
        project.disease,
        lockdowns,
        project.late,
        second,
    )

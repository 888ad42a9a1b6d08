"""This season over the earlier ones, and the outlook for it and the next."""

from collections.abc import Callable
from contextlib import suppress

from core.errors import UserError
from core.progress import Progress
from core.project import Project
from core.sections.situation.forecast.season import season_section
from core.sections.situation.surveillance.seasons import seasons_of, seasons_section
from core.sections.spec import Section
from core.text.i18n import tr
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.widgets.basic import row
from gui.widgets.picker import Picker


class LeftOutPicker(Picker):
    """The seasons that are not usual, such as epidemic or pandemic ones."""

    def __init__(self, session: Session) -> None:
        super().__init__(tr("Seasons to leave out"))
        self._session = session
        self._years: dict[str, int] = {}
        self.chosen.connect(self._choose)

    def show_project(self, project: Project) -> None:
        self._years = {}
        with suppress(UserError):
            self._years = {season.label: season.year for season in reversed(seasons_of(project))}
        ticked = [label for label, year in self._years.items() if year in project.alerts.left_out]
        self.show_value(list(self._years), ticked)

    def _choose(self, labels: tuple[str, ...]) -> None:
        """Years that only other regions have stay as they were."""
        settings = self._session.project.alerts
        years = set(settings.left_out) - set(self._years.values()) | {self._years[label] for label in labels}
        self._session.edit(tr("Leave out seasons"), alerts=settings.but(left_out=tuple(sorted(years))))


class SeasonsTab(AnalysisTab):
    live = True

    def __init__(
        self, session: Session, build: Callable[[Project, Progress], Section] = seasons_section
    ) -> None:
        super().__init__(session, build)
        self.left_out = LeftOutPicker(session)
        self.controls.addLayout(row(tr("Leave out"), self.left_out, None))

    def show_settings(self, project: Project) -> None:
        self.left_out.show_project(project)


class SeasonOutlookTab(SeasonsTab):
    live = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, season_section)

"""The first screen: what is happening, whether it is unusual, what comes next, and how far to trust that."""

from datetime import date
from functools import cache

from core.data.quality.edits import may_have_ended, no_cases_until
from core.errors import UserError
from core.progress import Progress
from core.project import Project
from core.sections.situation.now import Situation, counts_section, situation_of, situation_section
from core.sections.situation.surveillance.chosen import using_last_period
from core.sections.spec import Section
from core.text.i18n import tr
from gui.state.session import Session
from gui.tabs.situation.forecast import ForecastTab
from gui.widgets.basic import button, row


class SituationPage(ForecastTab):
    fills = answer_first = True

    def __init__(self, session: Session) -> None:
        self.situation: Situation | None = None
        super().__init__(session)
        self.last_period = button("", self._overrule)
        self.last_period.hide()
        self.no_cases = button(
            tr("No cases up to today"),
            self._say_no_cases,
            tr("Adds a zero for each period after the last report."),
        )
        self.no_cases.hide()
        self.controls.addLayout(row(self.last_period, self.no_cases, None))
        self.runner.partial.connect(self._show_early)

    def show_settings(self, project: Project) -> None:
        super().show_settings(project)
        self.period.hide()
        self.disease.hide()
        self.no_cases.setVisible(may_have_ended(project.series, date.today()))

    def _section(self, project: Project, progress: Progress) -> Section:
        early = cache(situation_section)  # the same one comes with every report, and is drawn once

        def report(fraction: float, partial: object = None) -> None:
            progress(fraction, early(partial) if isinstance(partial, Situation) else None)

        try:
            self.situation = situation_of(project, report, self._around)
        except UserError as error:
            self.situation = None
            return counts_section(project, str(error))
        return situation_section(self.situation)

    def _show_early(self, section: Section) -> None:
        """The outlook is shown while its track record is still being worked out."""
        if section is not self.page.section:
            self.page.show_section(section)

    def _show(self, section: Section) -> None:
        extras = self.situation.extras if self.situation else None
        if extras and (extras.left_out or extras.overruled):
            self.offer_last_period(bool(extras.overruled))
        else:
            self.last_period.hide()
        super()._show(section)

    def offer_last_period(self, overruled: bool) -> None:
        text = tr("Leave the last report out") if overruled else tr("The last report is complete")
        self.last_period.setText(text)
        self.last_period.setAccessibleName(text)
        self.last_period.show()

    def _say_no_cases(self) -> None:
        project = self.session.project
        edits = (*project.edits, no_cases_until(project.series, date.today()))
        self.session.edit(tr("Say that there were no cases"), edits=edits)

    def _overrule(self) -> None:
        use = self.situation is None or not self.situation.extras.overruled
        self.session.replace(tr("Change the last period"), using_last_period(self.session.project, use))

"""The reproduction number, growth rate and doubling time."""

from core.project import Project
from core.sections.situation.reproduction import reproduction_section
from gui.dialogs.disease import DiseasePicker
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.widgets.basic import row


class ReproductionTab(AnalysisTab):
    live = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, reproduction_section)
        self.disease = DiseasePicker(session)
        self.controls.addLayout(row(self.disease, None))

    def wants_disease(self) -> bool:
        return not self.session.project.disease.known and self.session.project.series.period.unit != "month"

    def show_settings(self, project: Project) -> None:
        self.disease.show_disease(project.disease)

"""The Timeline tab: the wave's stages, beside the user's own events and the population."""

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from core.data.disease import DiseaseNeeded
from core.sections.fit.timeline import timeline_section
from core.text.i18n import tr, trc
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.tabs.fit.events import EventEditor
from gui.widgets.basic import row
from gui.widgets.boxes import NumberBox


class _Stages(AnalysisTab):
    diseases_across = 5

    def wants_disease(self) -> bool:
        """The page gives the refusal of its first measure, which keeps its words but not its kind."""
        try:
            self.session.project.disease.needed()
        except DiseaseNeeded as needed:
            return str(needed) in self.page.text()
        return False


class TimelineTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.stages, self.events = _Stages(session, timeline_section), EventEditor(session)
        least = self.events.minimumSizeHint().width()
        self.events.setFixedWidth(max(self.fontMetrics().horizontalAdvance("0") * 49, least))
        self.population = NumberBox(tr("Population"), 0, 2e10)
        self.population.setSpecialValueText(trc("population", "not known"))
        self.population.chosen.connect(self._set_population)
        side = QVBoxLayout()
        side.setContentsMargins(0, 8, 8, 8)
        side.addLayout(row(tr("Population"), self.population, None))
        side.addWidget(self.events)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.stages, 1)
        layout.addLayout(side)
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if not self.session.project.empty:
            self.population.show_value(self.session.project.series.population or 0)

    def _set_population(self, people: float) -> None:
        project = self.session.project
        others = tuple(pair for pair in project.populations if pair[0] != project.region)
        self.session.edit(
            tr("Change population"), populations=(*others, (project.region, people)) if people else others
        )
        self._follow()

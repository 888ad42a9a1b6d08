"""The pages that look into a fit."""

from functools import partial

from PySide6.QtWidgets import QWidget

from core.project import Project
from core.sections.fit.details import details_section, spikes_section
from core.sections.fit.stability import stability_section
from core.text.i18n import later, tr
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.widgets.basic import phrase, row
from gui.widgets.boxes import IN_PERCENT, NumberBox


class StabilityPage(AnalysisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session, stability_section)


class SpikesPage(AnalysisTab):
    ignores = ()
    live = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, spikes_section)


class DetailsPage(AnalysisTab):
    ignores = ()
    live = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, partial(details_section, with_answer=True))
        names = {
            "confirmed_low": tr("Infections confirmed, at least"),
            "confirmed_high": tr("Infections confirmed, at most"),
            "ventilated_low": tr("Ventilated, at least"),
            "ventilated_high": tr("Ventilated, at most"),
        }
        self.shares = {field: NumberBox(name, 0.1, 100, 1, IN_PERCENT) for field, name in names.items()}
        for field, box in self.shares.items():
            box.chosen.connect(partial(self._set_share, field))
        a, b, c, d = self.shares.values()
        self.share_row = QWidget()
        confirmed = phrase(later("Infections confirmed {low} to {high}"), low=a, high=b)
        ventilated = phrase(later("Ventilated {low} to {high}"), low=c, high=d)
        self.share_row.setLayout(layout := row(*confirmed, None, *ventilated))
        layout.setContentsMargins(0, 0, 0, 0)
        self.controls.addWidget(self.share_row)

    def show_settings(self, project: Project) -> None:
        fit = self.session.fitter.shown
        self.share_row.setVisible(fit is not None and fit.model.peak_measure == "active")
        for field, box in self.shares.items():
            box.show_value(100 * getattr(project.shares, field))

    def _set_share(self, field: str, percent: float) -> None:
        self.session.edit(
            tr("Change shares"), shares=self.session.project.shares.but(**{field: percent / 100})
        )

"""The counts against their alert threshold, by the method that the user chooses."""

from typing import Any

from PySide6.QtCore import QSignalBlocker

from core.analysis.alerts.settings import METHODS
from core.project import Project
from core.sections.situation.surveillance.alerts import alerts_section
from core.text.i18n import tr
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.tabs.situation.seasons import LeftOutPicker
from gui.widgets.basic import Choice, Label, row
from gui.widgets.boxes import NumberBox


class AlertsTab(AnalysisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session, alerts_section)
        methods = [(tr(label), method) for method, label in METHODS.items()]
        self.method = Choice(tr("Alert method"), [(tr("Chosen from the history"), None), *methods])
        self.method.chosen.connect(lambda method: self._change(tr("Change the alert method"), method=method))
        self.fixed = NumberBox(tr("Fixed threshold"), 0.001, 1e9, 3)
        self.fixed.setMaximumWidth(130)
        self.fixed.chosen.connect(lambda number: self._change(tr("Change the alert threshold"), fixed=number))
        self.unit = Choice(
            tr("Unit of the threshold"), [(tr("or more"), False), (tr("or more per 100,000"), True)]
        )
        self.unit.chosen.connect(lambda rate: self._change(tr("Change the alert threshold"), per_100k=rate))
        self.period = Choice(tr("Judge the counts"), [(tr("By week"), False), (tr("By day"), True)])
        self.period.chosen.connect(
            lambda daily: self._change(tr("Change the period of the alerts"), daily=daily)
        )
        self.left_out, self._caption = LeftOutPicker(session), Label(tr("Leave out"), wrap=False)
        self.controls.addLayout(
            row(
                tr("Method"),
                self.method,
                self.fixed,
                self.unit,
                self.period,
                self._caption,
                self.left_out,
                None,
            )
        )

    def show_settings(self, project: Project) -> None:
        settings, series = project.alerts, project.series
        fixed, seasonal = settings.method == "fixed", settings.method not in ("fixed", "ears")
        decimals = 3 if series.rate or settings.per_100k or not settings.fixed.is_integer() else 0
        with QSignalBlocker(self.fixed):
            self.fixed.setDecimals(decimals)
            self.fixed.setMinimum(0.001 if decimals else 1)
        self.method.show_value(settings.method)
        self.fixed.show_value(settings.fixed)
        self.unit.show_value(settings.per_100k)
        self.period.show_value(settings.daily)
        self.left_out.show_project(project)
        self.fixed.setVisible(fixed)
        self.unit.setVisible(fixed and not series.rate)
        self.period.setVisible(series.period.daily and not seasonal)
        for widget in (self._caption, self.left_out):
            widget.setVisible(seasonal)

    def _change(self, text: str, **changes: Any) -> None:
        self.session.edit(text, alerts=self.session.project.alerts.but(**changes))

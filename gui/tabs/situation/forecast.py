"""The outlook, as a fan chart and tables."""

from datetime import date, timedelta
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox

from core.analysis.forecast.observed import cadence_of
from core.analysis.forecast.related.indicator import candidates
from core.data.period import MONTH, Period
from core.progress import Progress
from core.project import Project
from core.sections.situation.forecast.chosen import forecast_day, periods_ahead
from core.sections.situation.forecast.fan import forecast_section
from core.sections.spec import Section
from core.text.i18n import tr, trc
from gui.dialogs.disease import DiseasePicker
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.widgets.basic import Choice, button, row, tooltip
from gui.widgets.boxes import DateBox, NumberBox


def change(session: Session, text: str, **changes: Any) -> None:
    session.edit(text, forecast=session.project.forecast.but(**changes))


class AheadChoice(Choice):
    """How many weeks ahead or, for monthly data, months; at most `most`."""

    def __init__(self, session: Session, most: int | None = None) -> None:
        super().__init__(tr("How far ahead"))
        self.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)  # months are wider than weeks
        self._session, self._most = session, most
        self._period: Period | None = None
        self.chosen.connect(self._choose)

    def show_project(self, project: Project) -> None:
        period = MONTH if project.series.period.monthly else Period("week")
        most = self._most or cadence_of(period).span
        if period != self._period:
            self._period = period
            self.offer((period.span(count), count) for count in range(1, most + 1))
        self.show_value(min(periods_ahead(project), most))

    def _choose(self, count: int) -> None:
        if self._period and self._period.monthly:
            change(self._session, tr("Change the months ahead"), months=count)
        else:
            change(self._session, tr("Change the weeks ahead"), weeks=count)


class ThresholdBox(NumberBox):
    """The number whose chance of being passed is shown. Zero stands for none."""

    def __init__(self, session: Session) -> None:
        super().__init__(tr("Chance of passing this number"), 0, 1e9)
        self.setSpecialValueText(trc("threshold", "not set"))
        self.setMaximumWidth(120)
        self.setToolTip(tooltip(tr("Type a number to see the chance that a week, or month, goes above it.")))
        self.chosen.connect(
            lambda number: change(session, tr("Change the threshold"), threshold=number or None)
        )

    def show_project(self, project: Project) -> None:
        threshold = project.forecast.threshold or 0.0
        with QSignalBlocker(self):
            self.setDecimals(3 if project.series.rate or not threshold.is_integer() else 0)
        self.show_value(threshold)


class ForecastTab(AnalysisTab):
    live = True

    def __init__(self, session: Session) -> None:
        self._around: date | None = None  # keeps the chart still under the pointer
        super().__init__(session, self._section)
        self.as_of = DateBox(tr("Forecast as of"))
        self.as_of.chosen.connect(self._move)
        self.latest = button(
            trc("button", "Latest"),
            lambda: self._move(session.project.series.last),
            tr("Forecast from the last day of the data"),
        )
        self.weeks, self.threshold = AheadChoice(session), ThresholdBox(session)
        self.period = Choice(tr("Show the forecast"), [(tr("By week"), False), (tr("By day"), True)])
        self.period.chosen.connect(
            lambda daily: change(session, tr("Change the forecast's period"), daily=daily)
        )
        self.disease = DiseasePicker(session)
        self.second = QCheckBox(tr("Second indicator"))
        self.second.setToolTip(
            tooltip(
                tr("Lets another signal of this disease, such as visits or positivity, inform the outlook.")
            )
        )
        self.second.clicked.connect(
            lambda used: change(session, tr("Change the second indicator"), second_indicator=used)
        )
        self.second.hide()
        controls = row(
            trc("before a date box", "As of"),
            self.as_of,
            self.latest,
            self.weeks,
            self.period,
            tr("Chance of passing"),
            self.threshold,
            self.second,
            None,
            self.disease,
        )
        self.controls.addLayout(controls)
        self.page.dragging.connect(self._drag)
        self.page.dragged.connect(self._drop)

    def gesture(self) -> object:
        return self._around

    def show_settings(self, project: Project) -> None:
        self.as_of.show_value(forecast_day(project))
        self.latest.setEnabled(forecast_day(project) != project.series.last)
        self.weeks.show_project(project)
        self.threshold.show_project(project)
        self.second.setChecked(project.forecast.second_indicator)
        self.second.setVisible(bool(candidates(project.dataset, project.series)))
        self.period.show_value(project.forecast.daily)
        self.disease.show_disease(project.disease)
        for only_if_daily in (self.period, self.disease):
            only_if_daily.setVisible(project.series.period.daily)

    def _section(self, project: Project, progress: Progress) -> Section:
        return forecast_section(project, progress, self._around)

    def _move(self, when: date) -> None:
        """The usual day is stored as no date, so that the forecast moves on when newer data arrives."""
        project = self.session.project
        usual = forecast_day(project.but(forecast=project.forecast.but(as_of=None)))
        change(self.session, tr("Move the as-of date"), as_of=None if when == usual else when)

    def _drag(self, handle: str, when: date) -> None:
        """To the nearest end of a period, within the data."""
        series = self.session.project.series
        if self._around is None:
            self._around = forecast_day(self.session.project)
            self.session.begin_gesture()
        within = max(when, series.first + timedelta(7)) - timedelta(int(series.period.days / 2))
        self._move(min(series.period.end(within), series.last))

    def _drop(self, handle: str, when: date) -> None:
        self._drag(handle, when)
        self._around = None
        self.session.end_gesture()
        self.refresh()

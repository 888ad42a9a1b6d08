"""Drag an as-of date through the past, and see how each model has done."""

from datetime import date, timedelta

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QSlider

from core.analysis.backtest import FEWEST_DAYS
from core.analysis.forecast.settings import USUAL_WEEKS
from core.progress import Progress
from core.project import Project
from core.sections.situation.forecast.track_record import (
    replay_date,
    track_record_section,
)
from core.sections.spec import Section
from core.text.i18n import tr, trc
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.tabs.situation.forecast import AheadChoice, change
from gui.widgets.basic import row, tooltip
from gui.widgets.boxes import DateBox


class TrackRecordTab(AnalysisTab):
    live = True

    def __init__(self, session: Session) -> None:
        self._dragging = False
        self._around: date | None = None  # keeps the chart still under the pointer
        super().__init__(session, self._section)
        self.as_of = DateBox(tr("Replay as of"))
        self.as_of.chosen.connect(self._move)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMinimumWidth(140)
        self.slider.setAccessibleName(tr("Move the replay through time"))
        self.slider.sliderPressed.connect(self._grab)
        self.slider.sliderReleased.connect(self._release)
        self.slider.valueChanged.connect(lambda day: self._move(date.fromordinal(day)))
        self.weeks = AheadChoice(session, USUAL_WEEKS)
        self.curves = QCheckBox(tr("Fitted models too"))
        self.curves.setAccessibleName(tr("Include the fitted models"))
        self.curves.setToolTip(
            tooltip(tr("Also refit the curve models on past dates. This takes some seconds."))
        )
        self.curves.clicked.connect(
            lambda on: change(session, tr("Change the models replayed"), curve_models=on)
        )
        controls = row(trc("before a date box", "As of"), self.as_of, self.slider, self.weeks, self.curves)
        controls.setStretchFactor(self.slider, 1)
        self.controls.addLayout(controls)
        self.page.dragging.connect(self._drag)
        self.page.dragged.connect(self._drop)
        self.runner.partial.connect(self._show_so_far)

    def gesture(self) -> object:
        return self._dragging

    def show_settings(self, project: Project) -> None:
        series, when = project.series, replay_date(project)
        self.as_of.show_value(when)
        first, last = series.first + timedelta(FEWEST_DAYS), series.last - timedelta(7)
        with QSignalBlocker(self.slider):
            self.slider.setRange(first.toordinal(), last.toordinal())
            self.slider.setValue(when.toordinal())
            self.slider.setSingleStep(30 if series.period.monthly else 7)
            self.slider.setPageStep(4 * self.slider.singleStep())
        self.weeks.show_project(project)
        self.curves.setVisible(not series.period.monthly and not series.rate)
        self.curves.setChecked(project.forecast.curve_models)

    def refresh(self) -> None:
        """Refitting takes seconds and is remembered, so it gives way at once to anything but a drag."""
        project = self.session.project
        if self.runner.running and not project.empty and self.inputs(project) != self._asked:
            following_a_drag = self._dragging and isinstance(self._asked, tuple) and self._asked[-1]
            if not following_a_drag:
                self.runner.cancel()
        super().refresh()

    def _section(self, project: Project, progress: Progress) -> Section:
        return track_record_section(project, progress, self._dragging, self._around)

    def _show_so_far(self, section: Section) -> None:
        if section is not self.page.section:
            self.page.show_section(section)

    def _move(self, when: date) -> None:
        project = self.session.project
        within = replay_date(project.but(forecast=project.forecast.but(replay=when)))
        change(self.session, tr("Move the replay"), replay=within)
        self.show_settings(self.session.project)

    def _grab(self) -> None:
        if not self._dragging:
            self._dragging = True
            self.session.begin_gesture()

    def _release(self) -> None:
        self._dragging, self._around = False, None
        self.session.end_gesture()
        self.refresh()

    def _drag(self, handle: str, when: date) -> None:
        self._around = self._around or replay_date(self.session.project)
        self._grab()
        self._move(when)

    def _drop(self, handle: str, when: date) -> None:
        self._drag(handle, when)
        self._release()

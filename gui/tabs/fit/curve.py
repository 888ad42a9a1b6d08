"""The data and the model's curve, with the fitting window to drag."""

from datetime import date
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from core.data.period import MONTH
from core.data.waves import Wave, find_waves
from core.fitting.result import Fit
from core.models.integrate import EXACT, roughly
from core.project import Project
from core.sections.fit.curve import (
    CURVES,
    NO_RESIDUALS,
    curve_shown,
    curves_on_offer,
    fit_chart,
    reports_chart,
    residual_chart,
)
from core.text.i18n import later, tr
from gui.background.turns import turns
from gui.plot.chart_view import ChartView
from gui.state.session import Session
from gui.widgets.basic import Choice, phrase, row, tooltip
from gui.widgets.boxes import DateBox

_RESIDUAL_HEIGHT = 92


class _Picture(NamedTuple):
    """All that the charts depend on."""

    project: Project
    fit: Fit | None
    fitting: bool
    dragging: bool


class CurvePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._waves_of, self._waves = session, object(), tuple[Wave, ...]()
        self._drawn: _Picture | None = None
        self._misses_drawn: _Picture | None = None
        self.curve, self.log = Choice(tr("What to draw")), QCheckBox(tr("Log scale"))
        self.wave = Choice(tr("Wave to fit"))
        self.start, self.end = (
            DateBox(tr("First day of the fitting window")),
            DateBox(tr("Last day of the fitting window")),
        )
        self.end.setToolTip(
            tooltip(tr("Nothing later is used. You can also drag the edges of the shaded window."))
        )
        self.chart, self.residuals = ChartView(zoomable=True), ChartView(bare=True)
        self.residuals.setFixedHeight(_RESIDUAL_HEIGHT)
        self.residuals.plot.hideAxis("bottom")
        self.chart.box.sigXRangeChanged.connect(self._align_misses)
        layout = QVBoxLayout(self)
        layout.setSpacing(3)
        layout.setContentsMargins(8, 6, 8, 2)
        layout.addLayout(
            row(
                self.curve,
                self.log,
                None,
                self.wave,
                *phrase(later("{first_box} to {last_box}"), first_box=self.start, last_box=self.end),
            )
        )
        layout.addWidget(self.chart, 1)
        layout.addWidget(self.residuals)
        self.curve.chosen.connect(
            lambda curve: session.edit(tr("Change view"), view=session.project.view.but(curve=curve))
        )
        self.log.toggled.connect(
            lambda log: session.edit(tr("Change scale"), view=session.project.view.but(log=log))
        )
        self.wave.chosen.connect(self._choose_wave)
        self.start.chosen.connect(lambda when: self._set_window(when, session.project.settings.end))
        self.end.chosen.connect(lambda when: self._set_window(session.project.settings.start, when))
        self.chart.dragging.connect(self._drag)
        self.chart.dragged.connect(self._drop)
        session.fitter.updated.connect(self._follow)
        session.fitter.moved.connect(self._follow_curve)

    def _align_misses(self, _: object, span: list[float]) -> None:
        self.residuals.box.setXRange(*span, padding=0)
        self.residuals.box.updateMatrix()

    def _follow_curve(self, fit: Fit) -> None:
        if self.isVisible():
            with roughly(fit.model.sketch):
                self.chart.show_chart(fit_chart(self.session.project, fit, handles=True), hold=True)
            self._drawn = self._wanted()

    def _wanted(self) -> _Picture:
        session = self.session
        return _Picture(
            session.project, session.fitter.shown, session.fitter.runner.running, session.in_gesture
        )

    def _redraw(self) -> None:
        """A new problem or a fit's progress keeps all panels busy, so then the charts wait for turns of their own."""
        now, before = self._wanted(), self._drawn
        settled = before.fit.problem if before and before.fit and not before.fitting else None
        quiet = now.fit is not None and now.fit.problem is settled and not now.fitting
        if quiet or now.dragging:
            self._draw()
        if quiet and not now.dragging:
            self._draw_misses()
        for step in (self._draw, self._draw_misses):
            turns().add(self, step)

    def _draw(self) -> None:
        project, fit = self.session.project, self.session.fitter.shown
        if project.empty or self._drawn == self._wanted():
            return
        self._drawn = self._wanted()
        with roughly(fit.model.sketch if fit and self.session.fitter.runner.running else EXACT):
            chart = fit_chart(project, fit, handles=True) if fit else reports_chart(project, handles=True)
        self.chart.show_chart(chart, hold=self.session.in_gesture)
        self.residuals.setVisible(fit is not None)

    def _draw_misses(self) -> None:
        self._draw()  # they go by the chart above them
        project, fit, chart = self.session.project, self.session.fitter.shown, self.chart.chart
        if fit and chart and self._misses_drawn != self._drawn:
            self._misses_drawn, fitting = self._drawn, self.session.fitter.runner.running
            with roughly(fit.model.sketch if self.session.in_gesture else EXACT):
                misses = NO_RESIDUALS if fitting else residual_chart(project, fit, chart)
            if misses is not self.residuals.chart:
                self.residuals.show_chart(misses, span=self.chart.box.viewRange()[0])

    def _follow(self) -> None:
        project, fit = self.session.project, self.session.fitter.shown
        if project.empty or not self.isVisible():
            return
        self._redraw()
        self.curve.offer((CURVES[c], c) for c in (curves_on_offer(fit) if fit else ("new", "cumulative")))
        self.curve.show_value(
            curve_shown(project, fit)
            if fit
            else "cumulative"
            if project.view.curve == "cumulative"
            else "new"
        )
        with QSignalBlocker(self.log):
            self.log.setChecked(project.view.log)
        settings, series = project.settings, project.series
        self.start.show_value(fit.seen.start if fit else settings.start or series.first)
        self.end.show_value(fit.seen.end if fit else settings.end or series.last)
        if (subject := (project.dataset, project.region, project.measure)) != self._waves_of:
            followed = project.related.get("cases") if series.level else series
            self._waves_of, self._waves = (
                subject,
                find_waves(followed) if followed and not followed.level else (),
            )
            earlier = [(tr("Wave of {month}", month=MONTH.label(w.peak)), w.end) for w in self._waves[-2::-1]]
            self.wave.offer([(tr("Current wave"), None), *earlier, (tr("Your own dates"), "own")])
        known = settings.start is None and settings.end in (None, *(wave.end for wave in self._waves[:-1]))
        self.wave.show_value(settings.end if known else "own")

    def _choose_wave(self, end: date | str | None) -> None:
        if isinstance(end, str):
            self.start.setFocus()
        else:
            self._set_window(None, end)

    def _set_window(self, start: date | None, end: date | None) -> None:
        project = self.session.project
        end = None if end and end >= project.series.last else end  # so that it grows with tomorrow's data
        self.session.replace(
            tr("Change fitting window"), project.asking(project.settings.but(start=start, end=end))
        )

    def _drag(self, handle: str, when: date) -> None:
        project, fit = self.session.project, self.session.fitter.shown
        if fit is None:
            return
        if not self.session.in_gesture:
            self.session.begin_gesture()
        q = fit.problem.parameter(handle)
        day = min(max(fit.seen.day_of(when), q.low), q.high)
        self.session.replace(tr("Move {name:lower}", name=q.label), project.moving(handle, day, fix=True))

    def _drop(self, handle: str, position: date | tuple[date, date]) -> None:
        if isinstance(position, tuple):
            self._set_window(max(position[0], self.session.project.series.first), position[1])
        else:
            self._drag(handle, position)
            self.session.end_gesture()
        self._drawn = None  # a handle that changed nothing must go back too
        self._follow()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()
        if self.chart.chart:  # it may be long out of date, and must not be seen
            self._draw_misses()

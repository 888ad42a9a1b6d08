"""Keeps the project's fit up to date, in the background."""

from functools import partial
from typing import Any, Protocol

from PySide6.QtCore import QObject, QTimer, Signal

from core.analysis.assessment import Assessment, assess
from core.errors import UserError
from core.fitting.fit import by_hand, solve
from core.fitting.outcome import outcome_of
from core.fitting.problem import Problem
from core.fitting.result import Fit
from core.progress import Progress
from core.project import Project
from core.sections.fit.curve import fit_chart
from core.text.i18n import tr, trc
from gui.background.workers import Runner

_MILLISECONDS_BETWEEN_UPDATES = 150


class Holder(Protocol):
    """What the fitter needs of the session that owns it."""

    @property
    def project(self) -> Project: ...
    @property
    def in_gesture(self) -> bool: ...
    def edit(self, text: str, **changes: Any) -> None: ...
    def amend(self, project: Project) -> None: ...


class Fitter(QObject):
    """Fits whenever the inputs change, unless values were moved by hand or that very fit was cancelled.

    `shown` is the curve to draw: the best so far during a fit. It is None where `refusal` says why.
    `assessment` is never that of another fit than `shown`.

    Under a drag, `moved` gives the curve of every step and `updated` fires a few times a second.
    """

    updated = Signal()
    moved = Signal(object)

    def __init__(self, session: Holder, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.shown: Fit | None = None
        self.refusal = ""
        self.assessment: Assessment | None = None
        self.runner, self._judge = Runner(self), Runner(self)
        self._fitting: Problem | None = None
        self._values_at_start: object = ()
        self.put_off = False  # the model has nothing to search, so `shown` will be its fit when the drag ends
        self._given_up: tuple[str, str] = ("", "")  # the problem's key, and why
        self.runner.partial.connect(self._show_best_so_far)
        self.runner.done.connect(self._finish)
        self.runner.failed.connect(self._give_up)
        self._judge.done.connect(self._judged)
        self._behind = QTimer(self, singleShot=True, interval=_MILLISECONDS_BETWEEN_UPDATES)
        self._behind.timeout.connect(self.updated)
        self.updated.connect(self._behind.stop)

    def fit(self) -> None:
        if self.session.project.empty or self.shown is None:
            return
        self._fitting = self.shown.problem
        self._values_at_start, self._given_up, self.refusal = self.session.project.values, ("", ""), ""
        self._judge.cancel()
        self.assessment = None
        self.runner.start(partial(_solve_for_drawing, self.session.project))
        self.updated.emit()

    def cancel(self) -> None:
        if self.runner.running:
            self.runner.cancel()
            self._give_up(tr("The fit was cancelled. Press Fit to run it again."))

    def _give_up(self, why: str) -> None:
        self._given_up, self._fitting = (self._fitting.key if self._fitting else "", why), None
        self.follow()

    def follow(self) -> None:
        project, before = self.session.project, self.shown
        try:
            shown, self.refusal = (None if project.empty else project.shown), ""
        except UserError as error:
            shown, self.refusal = None, str(error)
        if (
            self._fitting
            and shown
            and (shown.problem.key, project.values) == (self._fitting.key, self._values_at_start)
        ):
            self.updated.emit()
            return
        self.runner.cancel()
        self.shown, self._fitting = shown, None
        if shown is not before or self.assessment is None:
            self._judge.cancel()
            self.assessment = None
        dragging = self.session.in_gesture
        self.put_off = dragging and shown is not None and not shown.fitted and not shown.model.searched
        if shown and shown.fitted and self.assessment is None:
            self._judge.start(partial(_assess_for_drawing, shown))
        elif shown and not shown.fitted and not project.values and not self.put_off:
            if shown.problem.key != self._given_up[0]:
                self.fit()
                return
            self.refusal = self._given_up[1]
        by_hand_before = before is not None and not before.fitted and shown is not None
        if dragging and (project.values or self.put_off) and by_hand_before:
            self.moved.emit(shown)
            if not self._behind.isActive():
                self._behind.start()
        else:
            self.updated.emit()

    def catch_up(self) -> None:
        if self.put_off:
            self.follow()
        else:
            self.updated.emit()

    def _show_best_so_far(self, values: dict[str, float]) -> None:
        if self._fitting:
            self.shown = by_hand(self._fitting, values)
            self.updated.emit()

    def _finish(self, fit: Fit) -> None:
        self._fitting, project = None, self.session.project
        if project.values:  # they are replaced, so the user must be able to get them back
            self.session.edit(trc("button", "Fit"), values=(), estimate=fit.estimate)
        else:
            self.session.amend(project.but(estimate=fit.estimate))

    def _judged(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self.updated.emit()


def _solve_for_drawing(project: Project, progress: Progress) -> Fit:
    """Bands and intervals are cached, and slow enough to stall the window, so they are first asked for here."""
    fitted = project.but(values=(), estimate=solve(project.problem, progress).estimate)
    fit_chart(fitted, fitted.shown)
    return fitted.shown


def _assess_for_drawing(fit: Fit, progress: Progress) -> Assessment:
    assessment = assess(fit, progress)
    if assessment.deaths:
        outcome_of(assessment.deaths)
    return assessment

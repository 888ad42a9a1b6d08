"""The Hospital tab: capacities, shares and stays above the demand that follows."""

from datetime import date
from functools import partial
from typing import Any

from PySide6.QtGui import QValidator
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from core.analysis.hospital.matching import REPORTED
from core.analysis.hospital.settings import DAYS, LONGEST_STAY, SHARES, UNITS, Care
from core.analysis.hospital.stays import admission_days
from core.progress import Progress
from core.project import Project
from core.sections.plan.hospital.inputs import plan_of
from core.sections.plan.hospital.section import plan_section
from core.sections.spec import Section
from core.text.i18n import later, tr, trc
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.tabs.situation.forecast import AheadChoice
from gui.widgets.basic import Choice, Label, button, phrase, row, tooltip
from gui.widgets.boxes import IN_DAYS, IN_PERCENT, DateBox, NumberBox

_MATCHES = (
    (later("Fit the shares to reported beds"), "shares"),
    (later("Fit shares and stays"), "stays"),
    (later("Use my figures"), "none"),
)
_AT_LEAST_A_DAY = ("ward_days", "icu_days", "ventilator_days")


class CapacityBox(NumberBox):
    """Empty means not known, which is not the same as none."""

    def __init__(self, name: str) -> None:
        super().__init__(name, -1, 9_999_999)
        self.lineEdit().setPlaceholderText(tr("not set"))
        self.setMinimumWidth(
            max(self.fontMetrics().horizontalAdvance(tr("not set")) + 32, self.sizeHint().width())
        )

    def textFromValue(self, value: float) -> str:
        return "" if value < 0 else super().textFromValue(value)

    def valueFromText(self, text: str) -> float:
        return super().valueFromText(text) if text.strip() else -1

    def validate(self, text: str, position: int) -> Any:
        return (
            super().validate(text, position)
            if text.strip()
            else (QValidator.State.Acceptable, text, position)
        )


class HospitalTab(AnalysisTab):
    ignores = ()

    def __init__(self, session: Session) -> None:
        super().__init__(session, self._work_out)
        self._fitted: tuple[object, dict[str, float]] = (None, {})  # with the inputs that they came from
        self.source, self.match = (
            Choice(tr("Where future cases come from")),
            Choice(tr("What to fit"), _MATCHES),
        )
        self.source.setMinimumWidth(140)
        self.source.setMaximumWidth(260)
        self.ahead = AheadChoice(session)
        self.as_of = DateBox(tr("Use data up to"))
        self.as_of.setToolTip(tooltip(tr("Later reports are left out, here and in the fit.")))
        self.capacities = {
            unit: CapacityBox(tr("Capacity: {unit}", unit=label)) for unit, label in UNITS.items()
        }
        self.capacities["beds"].setToolTip(
            tooltip(tr("All beds for this disease, those in intensive care included."))
        )
        self.boxes = {name: NumberBox(label, 0, 100, 1, IN_PERCENT) for name, label in SHARES.items()}
        self.boxes |= {
            name: NumberBox(label, int(name in _AT_LEAST_A_DAY), LONGEST_STAY, 1, IN_DAYS)
            for name, label in DAYS.items()
        }
        self.more, self.details = QPushButton(trc("button", "Shares and stays")), QWidget()
        self.more.setCheckable(True)
        self.more.setAccessibleName(trc("button", "Shares and stays"))
        grid = QGridLayout(self.details)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for index, (name, box) in enumerate(self.boxes.items()):
            grid.addWidget(Label((SHARES | DAYS)[name], wrap=False), index % 3, 2 * (index // 3))
            grid.addWidget(box, index % 3, 2 * (index // 3) + 1)
            box.chosen.connect(partial(self._set_care, name))
            box.retyped.connect(partial(self._set_care, name))
        self.reset = button(
            tr("Reset"), lambda: self._set(tr("Reset shares and stays"), care=Care(), confirmed=())
        )
        grid.addWidget(self.reset, 2, 6)
        self.details.hide()
        self.more.toggled.connect(self.details.setVisible)
        labelled = (item for unit, box in self.capacities.items() for item in (UNITS[unit], box))
        self.controls.addLayout(row(tr("Capacity in this region:"), *labelled, None))
        self.controls.addLayout(
            row(
                *phrase(
                    later("Data up to {day} then cases from {source}"), day=self.as_of, source=self.source
                ),
                self.ahead,
                self.match,
                self.more,
                None,
            )
        )
        self.controls.addWidget(self.details)
        self.source.chosen.connect(
            lambda c: self._set(tr("Change the source of cases"), source=c[0], scenario=c[1])
        )
        self.match.chosen.connect(lambda match: self._set(tr("Change what is fitted"), match=match))
        self.as_of.chosen.connect(self._move)
        for unit, capacity in self.capacities.items():
            capacity.chosen.connect(partial(self._set_capacity, unit))

    def _work_out(self, project: Project, progress: Progress) -> Section:
        plan = plan_of(project, progress)
        progress(0.8)
        self._fitted = (
            self.inputs(project),
            {name: getattr(plan.matched.care, name) for name in plan.matched.fitted},
        )
        return plan_section(project, plan)

    def _fitted_now(self) -> dict[str, float]:
        inputs, values = self._fitted
        current = inputs == self.inputs(self.session.project)
        return {name: min(v, 1) if name in SHARES else v for name, v in values.items()} if current else {}

    def show_settings(self, project: Project) -> None:
        chosen = project.hospital
        sources = [(tr("The outlook"), ("forecast", "")), (tr("The fitted model"), ("fit", ""))]
        self.source.offer(
            sources
            + [(tr("Scenario: {name}", name=name), ("scenario", name)) for name in project.scenarios.names]
        )
        self.source.show_value((chosen.source, chosen.scenario if chosen.source == "scenario" else ""))
        self.ahead.show_project(project)
        self.ahead.setVisible(chosen.source == "forecast")
        own_day = project.forecast.as_of if chosen.source == "forecast" else None
        self.as_of.show_value(own_day or min(project.settings.end or date.max, project.series.last))
        reported = [unit for unit, name in REPORTED.items() if name in project.related]
        self.match.setVisible(bool(reported))
        self.match.show_value(chosen.match)
        for unit, capacity in self.capacities.items():
            capacity.show_value(chosen.capacity(project.region).typed.get(unit, -1))
        fitted = self._fitted_now()
        care = chosen.care.but(admission_days=admission_days(chosen.care, project.disease), **fitted)
        for name, box in self.boxes.items():
            box.show_value(getattr(care, name) * (100 if name in SHARES else 1))
            box.setToolTip(
                tooltip(
                    tr("Fitted to the reported occupancy. Type a figure to use your own.")
                    if name in fitted
                    else ""
                )
            )

    def _set(self, text: str, **changes: Any) -> None:
        self.session.edit(text, hospital=self.session.project.hospital.but(**changes))

    def _set_care(self, name: str, value: float) -> None:
        """Typing over a fitted figure stops the fitting of its kind, and the others stay as they are shown."""
        hospital, fitted = self.session.project.hospital, self._fitted_now()
        changes, match = {name: value / 100 if name in SHARES else value}, hospital.match
        if name in fitted:
            match = "none" if name in SHARES else "shares"
            changes = {n: v for n, v in fitted.items() if match == "none" or n in DAYS} | changes
        self.session.edit(
            tr("Change shares and stays"), hospital=hospital.with_care(**changes).but(match=match)
        )

    def _set_capacity(self, unit: str, size: float) -> None:
        project = self.session.project
        hospital = project.hospital.with_capacity(project.region, unit, None if size < 0 else round(size))
        self.session.edit(tr("Change capacity"), hospital=hospital)

    def _move(self, when: date) -> None:
        """The fitting window ends there too, so that every source of cases starts from the same day."""
        project = self.session.project
        start, when = project.settings.start, max(when, project.series.first)
        settings = project.settings.but(
            start=start if start and start < when else None, end=when if when < project.series.last else None
        )
        moved = project.asking(settings).but(forecast=project.forecast.but(as_of=None))
        self.session.replace(tr("Move the last day of data"), moved)
        self.show_settings(self.session.project)  # a date outside the data goes back

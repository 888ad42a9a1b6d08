"""The Scenarios tab: named lists of measures, with curves that follow the sliders."""

from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from itertools import count
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from core.analysis.scenarios.results import replaces_lockdown
from core.analysis.scenarios.settings import Intervention, Scenario
from core.errors import UserError
from core.project import Project
from core.sections.plan.scenarios.section import counted_share, scenarios_section
from core.text.i18n import later, tr, trc
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.tabs.plan.scenarios_measure import MeasureRow, lifted, moved
from gui.widgets.basic import Choice, Label, button, row, tooltip
from gui.widgets.boxes import NumberBox

_CURVES = (
    (later("Ill at once"), "active"),
    (later("Running total"), "cumulative"),
    (later("Deaths"), "deaths"),
)
_ROWS_SHOWN = 3


class ScenariosTab(AnalysisTab):
    ignores = ()
    live = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, scenarios_section)
        self.which, self.curve = Choice(tr("Scenario")), Choice(tr("What to draw"))
        self.which.setMinimumWidth(130)
        self.which.setMaximumWidth(200)
        self.name = QLineEdit(maxLength=40, placeholderText=tr("Name"))
        self.name.setMaximumWidth(170)
        self.name.setAccessibleName(tr("Name of the scenario"))
        self.add = button(tr("New scenario"), self._add, tr("It starts as a copy of the one that is shown"))
        self.delete = button(tr("Delete"), self._delete, tr("Delete this scenario"))
        self.add_measure = button(tr("Add a measure"), self._add_measure)
        self.log, self.real = QCheckBox(tr("Log scale")), QCheckBox(tr("Real population"))
        self.real.setToolTip(
            tooltip(tr("Go on from the current growth rate, with everyone not yet infected at risk."))
        )
        self.people = NumberBox(tr("Population"), 0, 1e10)
        self.people.setSpecialValueText(tr("type it here"))
        self.counted = NumberBox(
            tr("Share of infections that is counted"), 0.1, 100, 1, later("{number}% of infections counted")
        )
        self.instead = QCheckBox(tr("In place of the model's own lockdown"))
        self.problem = Label(shade="bad")
        self.problem.hide()
        self.rows: list[MeasureRow] = []
        holder, self._scroll = QWidget(), QScrollArea(widgetResizable=True)
        self._column = QVBoxLayout(holder)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(2)
        self._scroll.setWidget(holder)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setAccessibleName(trc("against spread", "Measures"))
        self.controls.addLayout(
            row(self.add, self.which, self.name, self.add_measure, self.delete, None, self.curve, self.log)
        )
        self.controls.addWidget(self._scroll)
        self.controls.addLayout(row(self.real, self.people, self.counted, self.instead, None))
        self.controls.addWidget(self.problem)
        self.which.chosen.connect(lambda name: self._set(tr("Choose scenario"), chosen=name))
        self.curve.chosen.connect(lambda curve: self._set(tr("Change the curve"), curve=curve))
        self.log.toggled.connect(lambda on: self._set(tr("Change the scale"), log=on))
        self.real.toggled.connect(
            lambda on: self._set(tr("Change the population at risk"), real_population=on)
        )
        self.instead.toggled.connect(
            lambda on: self._set(tr("Change the model's lockdown"), replace_lockdown=on)
        )
        self.counted.chosen.connect(
            lambda percent: self._set(tr("Change the share counted"), counted=percent / 100)
        )
        self.people.chosen.connect(self._set_population)
        self.name.editingFinished.connect(self._rename)
        self._dragging = False
        self.page.dragging.connect(partial(self._drag, False))
        self.page.dragged.connect(partial(self._drag, True))

    def show_settings(self, project: Project) -> None:
        chosen, current = project.scenarios, project.scenarios.current
        self.which.offer((name, name) for name in chosen.names)
        self.which.show_value(current.name if current else None)
        if not self.name.isModified():
            self.name.setText(current.name if current else "")
        for widget in (self.which, self.name, self.add_measure, self.delete):
            widget.setEnabled(current is not None)
        self._show_measures(current.measures if current else ())
        fit = self.session.fitter.shown
        ill = fit is not None and fit.model.peak_measure == "active"
        deaths = project.series.indicator != "deaths" and "deaths" in project.related
        offered = [(label, key) for label, key in _CURVES if {"active": ill, "deaths": deaths}.get(key, True)]
        offered.insert(0, (tr("New per {unit}", unit=project.series.period.noun), "new"))
        self.curve.offer(offered)
        self.curve.show_value(
            chosen.curve if chosen.curve in [key for _, key in offered] else "active" if ill else "new"
        )
        self.people.show_value(project.series.population or 0)
        with suppress(UserError):  # the page says that it is needed
            self.counted.show_value(100 * counted_share(project))
        self.people.setVisible(chosen.real_population)
        self.counted.setVisible(chosen.real_population)
        self.instead.setVisible(fit is not None and "contact_left" in fit.best and not chosen.real_population)
        instead = fit is not None and replaces_lockdown(fit, chosen)
        for box, on in ((self.log, chosen.log), (self.real, chosen.real_population), (self.instead, instead)):
            with QSignalBlocker(box):
                box.setChecked(on)

    def _show_measures(self, measures: tuple[Intervention, ...]) -> None:
        """Rows are kept, so that a slider survives the change that it causes."""
        while len(self.rows) < len(measures):
            made = MeasureRow(self.session, len(self.rows) + 1)
            made.changed.connect(partial(self._change_measure, len(self.rows)))
            self._column.addWidget(made)
            self.rows.append(made)
        for number, one in enumerate(self.rows):
            one.setVisible(number < len(measures))
            if number < len(measures):
                one.show_measure(measures[number])
        height = self.rows[0].sizeHint().height() + 2 if self.rows else 0
        self._scroll.setFixedHeight(height * min(len(measures), _ROWS_SHOWN))
        self._scroll.setVisible(bool(measures))

    def _set(self, text: str, **changes: Any) -> None:
        self.session.edit(text, scenarios=self.session.project.scenarios.but(**changes))

    def _put(self, text: str, **changes: Any) -> None:
        """Change the scenario that is shown."""
        project = self.session.project
        if current := project.scenarios.current:
            hospital, changed = project.hospital, current.but(**changes)
            if hospital.scenario == current.name:
                hospital = hospital.but(scenario=changed.name)
            self.problem.say("")
            self.session.edit(
                text, scenarios=project.scenarios.putting(changed, current.name), hospital=hospital
            )

    def _tomorrow(self) -> date:
        project = self.session.project
        return min(project.settings.end or date.max, project.series.last) + timedelta(1)

    def _add(self) -> None:
        chosen = self.session.project.scenarios
        taken = [name.casefold() for name in chosen.names]
        names = (tr("Scenario {number}", number=n) for n in count(len(taken) + 1))
        name = next(name for name in names if name.casefold() not in taken)
        measures = chosen.current.measures if chosen.current else (Intervention(start=self._tomorrow()),)
        self.session.edit(
            tr("Add scenario"), scenarios=chosen.putting(Scenario(name=name, measures=measures))
        )

    def _delete(self) -> None:
        project = self.session.project
        left = project.scenarios.but(
            all=tuple(s for s in project.scenarios.all if s != project.scenarios.current)
        )
        hospital = project.hospital
        if hospital.source == "scenario" and hospital.scenario not in left.names:
            hospital = hospital.but(source="forecast", scenario="")
        self.session.edit(tr("Delete scenario"), scenarios=left, hospital=hospital)

    def _rename(self) -> None:
        name, typed = " ".join(self.name.text().split()), self.name.isModified()
        self.name.setModified(False)
        try:
            if name and typed:
                self._put(tr("Rename scenario"), name=name)
        except UserError as error:
            self.problem.say(str(error))
        self.show_settings(self.session.project)

    def _measures(self) -> tuple[Intervention, ...]:
        current = self.session.project.scenarios.current
        return current.measures if current else ()

    def _add_measure(self) -> None:
        before = self._measures()
        start = before[-1].end or before[-1].start + timedelta(14) if before else self._tomorrow()
        self._put(tr("Add measure"), measures=(*before, Intervention(start=start, cut=0.25)))

    def _change_measure(self, number: int, measure: Intervention | None) -> None:
        before = self._measures()
        changed = (*before[:number], *([measure] if measure else []), *before[number + 1 :])
        self._put(tr("Change measure") if measure else tr("Remove measure"), measures=changed)
        self.show_settings(self.session.project)  # a date that was refused goes back

    def _drag(self, finished: bool, handle: str, when: date) -> None:
        kind, number = handle.split()
        if not self._dragging:
            self.session.begin_gesture()
        self._dragging = not finished
        if int(number) < len(measures := self._measures()):
            self._change_measure(
                int(number), (moved if kind == "start" else lifted)(measures[int(number)], when)
            )
        if finished:
            self.session.end_gesture()
            self.page.show_section(self.page.section)  # puts the line on its day

    def _set_population(self, people: float) -> None:
        project = self.session.project
        others = tuple(pair for pair in project.populations if pair[0] != project.region)
        self.session.edit(
            tr("Set the population"), populations=(*others, (project.region, people)) if people else others
        )

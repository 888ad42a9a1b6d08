"""The Data tab: the counts, what looks wrong in them, and the changes made."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QTableView, QTabWidget, QVBoxLayout, QWidget

from core.data.period import Period
from core.data.quality.edits import action, describe, no_cases_until
from core.data.quality.findings import Finding, find, repairs
from core.data.series import Series
from core.errors import UserError
from core.sections.common import event_rules
from core.sections.data.counts import data_chart, reader_notes
from core.text import words
from core.text.i18n import later, shown, tr, trc
from gui.dialogs.exports import offer_view_exports
from gui.plot.chart_view import ChartView
from gui.state.session import Session
from gui.tabs.base import OF_THE_FIT
from gui.tabs.data.counts_model import DATE, NEW, TOTAL, SeriesModel
from gui.widgets.basic import Choice, Label, button, row
from gui.widgets.boxes import DateBox, NumberBox
from gui.widgets.table_view import widest_date

_TICK = 34  # the room that a tick box takes in a cell
_SUMMED = later("These counts are added up from others. To correct one, choose the place that reported it.")
_DERIVED = later(
    "Active cases are worked out from cases, recoveries and deaths. Correct those to change them."
)


def _list(name: str) -> QListWidget:
    made = QListWidget()
    made.setAccessibleName(name)
    made.setWordWrap(True)
    made.setAlternatingRowColors(True)
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    made.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
    return made


def _fill(view: QListWidget, texts: Sequence[str]) -> None:
    """Show other lines, with the current one as near as may be to where it was."""
    with QSignalBlocker(view):
        current = max(view.currentRow(), 0)
        view.clear()
        view.addItems([shown(text) for text in texts])
        view.setCurrentRow(min(current, len(texts) - 1))


def _page(*parts: QWidget | QHBoxLayout) -> QWidget:
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.setContentsMargins(4, 4, 4, 4)
    for part in parts:
        layout.addWidget(part) if isinstance(part, QWidget) else layout.addLayout(part)
    return page


class DataTab(QWidget):
    """Changes are kept in the project. The source file is never written."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.findings: tuple[Finding, ...] = ()
        self._shown: tuple[object, ...] = ()
        self._original: Series | None = None
        self.chart = ChartView(zoomable=True)
        self.curve = Choice(tr("Curve"), [(tr("New counts"), True), (tr("Totals"), False)])
        self.problem = Label(shade="bad")
        below = QHBoxLayout()
        below.addLayout(self._build_table(), 1)
        below.addWidget(self._build_lists(), 1)
        layout = QVBoxLayout(self)
        layout.setSpacing(4)
        heading = row(self.curve, self.problem)
        heading.setStretch(1, 1)
        layout.addLayout(heading)
        layout.addWidget(self.chart, 4)
        layout.addLayout(below, 5)
        self.curve.chosen.connect(self._draw)
        session.changed.connect(self.refresh)

    def _build_table(self) -> QVBoxLayout:
        self.model = SeriesModel(self.session)
        self.model.refused.connect(self.problem.setText)
        self.table = QTableView()
        self.table.setAccessibleName(tr("Counts. Type to correct one; untick a date to leave it out"))
        self.table.setModel(self.model)
        offer_view_exports(self.table, tr("Counts"))
        self.table.setTabKeyNavigation(False)
        self.table.setAlternatingRowColors(True)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setColumnWidth(DATE, widest_date(self.fontMetrics(), Period("week")) + _TICK)
        for column, sample in ((TOTAL, "100,000,000 "), (NEW, "1,000,000 ")):
            self.table.setColumnWidth(column, self.fontMetrics().horizontalAdvance(sample) + 6)
        QShortcut(
            QKeySequence.StandardKey.Delete,
            self.table,
            self._exclude,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        self.day, self.count = DateBox(tr("Day to add")), NumberBox(tr("Count to add"), 0, 1e9)
        self.count.setMaximumWidth(self.fontMetrics().horizontalAdvance("100,000,000") + 24)
        self.kind = Choice(
            tr("What the count is"), [(trc("count", "new"), True), (trc("count", "in all"), False)]
        )
        self.add_button = button(tr("Add"), self._add)
        column_layout = QVBoxLayout()
        column_layout.addWidget(self.table)
        column_layout.addLayout(row(self.day, self.count, self.kind, self.add_button))
        self.until = DateBox(tr("Last day with no cases"))
        self.until.show_value(date.today())
        self.no_cases_button = button(
            tr("No cases up to"), self._no_cases, tr("Adds a zero for each period after the last report.")
        )
        column_layout.addLayout(row(self.no_cases_button, self.until, None))
        return column_layout

    def _build_lists(self) -> QTabWidget:
        self.finding_list, self.change_list, self.note_list = map(
            _list, (tr("Findings"), tr("Changes made"), tr("Notes"))
        )
        self.offer = Label(shade="quiet")
        self.repair_button = button(tr("Repair"), self._repair)
        self.repair_all_button = button(tr("Repair all like it"), self._repair_all)
        self.remove_button = button(
            tr("Take back"), self._take_back, tr("Removes this change and keeps the others.")
        )
        self.finding_list.currentRowChanged.connect(self._choose_finding)
        self.finding_list.itemClicked.connect(self._choose_finding)
        self.lists = QTabWidget()
        self.lists.setAccessibleName(tr("Findings, changes and notes"))
        self.lists.addTab(
            _page(self.finding_list, self.offer, row(self.repair_button, self.repair_all_button, None)), ""
        )
        self.lists.addTab(_page(self.change_list, row(self.remove_button, None)), "")
        self.lists.addTab(_page(self.note_list), "")
        self.lists.tabBar().setAccessibleName(tr("Findings, changes and notes"))
        return self.lists

    @property
    def finding(self) -> Finding | None:
        """The one that is chosen in the list."""
        at = self.finding_list.currentRow()
        return self.findings[at] if 0 <= at < len(self.findings) else None

    def refresh(self) -> None:
        project = self.session.project
        wanted = (project.data, project.region, project.measure, project.without("report", *OF_THE_FIT))
        if project.empty or not self.isVisible() or wanted == self._shown:
            return
        if wanted[:3] != self._shown[:3]:
            _fill(self.finding_list, ())
        self._shown, series = wanted, project.series
        read = (s for s in project.data.series if (s.region, s.measure) == (series.region, series.measure))
        self._original = next(read, None)
        newest_first = find(series, project.dataset.notes)[::-1]
        self.findings = tuple(sorted(newest_first, key=lambda finding: finding.kind == "weekday"))
        self.model.show_series(series, self._original, self.findings)
        self.problem.set_shade("bad" if self.model.editable else "quiet")
        derived = _DERIVED if series.indicator == "active" else _SUMMED
        self.problem.setText("" if self.model.editable else derived)
        sources = [
            ", ".join(filter(None, (source.name, source.credit_text))) for source in project.data.sources
        ]
        notes = reader_notes(project.dataset, series)
        _fill(
            self.finding_list, [f"{tr(finding.title)}. {shown(finding.message)}" for finding in self.findings]
        )
        _fill(
            self.change_list,
            [describe(edit, project.dataset.find(edit.region, edit.measure)) for edit in project.edits],
        )
        _fill(self.note_list, [*notes, *(tr("Source: {source}", source=source) for source in sources)])
        for at, (name, items) in enumerate(
            ((tr("Findings"), self.findings), (tr("Changes"), project.edits), (tr("Notes"), notes))
        ):
            self.lists.setTabText(at, words.bracketed(name, words.count(len(items))) if items else name)
        self.remove_button.setEnabled(bool(project.edits))
        self.day.show_value(series.period.shifted(series.last, 1))
        self.count.setDecimals(4 if series.rate else 0)
        for widget in (self.day, self.count, self.add_button):
            widget.setEnabled(self.model.editable)
        for box in (self.kind, self.curve, self.no_cases_button, self.until):
            box.setVisible(not series.level)
        self._draw()

    def _draw(self) -> None:
        project, finding, new = self.session.project, self.finding, self.curve.currentIndex() == 0
        self.chart.show_chart(
            data_chart(project.series, self.findings, self._original, new, finding, event_rules(project))
        )
        repair = finding.repair if finding else None
        self.offer.setText(
            tr("Repair: {action}.", action=action(repair, project.series.period))
            if repair
            else " "
            if finding
            else tr("Nothing looks wrong.")
        )
        self.repair_button.setEnabled(repair is not None)
        self.repair_all_button.setEnabled(
            finding is not None and sum(f.kind == finding.kind for f in self.findings) > 1
        )

    def _choose_finding(self) -> None:
        if finding := self.finding:
            self.table.setCurrentIndex(self.model.index(self.model.days.index(finding.day), NEW))
        self._draw()

    def _repair(self) -> None:
        if (finding := self.finding) and finding.repair:
            self.model.push(tr("Repair: {finding:lower}", finding=tr(finding.title)), [finding.repair])

    def _repair_all(self) -> None:
        if finding := self.finding:
            project = self.session.project
            self.model.push(
                tr("Repair all: {finding:lower}", finding=tr(finding.title)),
                repairs(project.series, [finding.kind], project.dataset.notes),
            )

    def _take_back(self) -> None:
        edits, at = self.session.project.edits, self.change_list.currentRow()
        if 0 <= at < len(edits):
            self.session.edit(tr("Take back a change"), edits=edits[:at] + edits[at + 1 :])

    def _exclude(self) -> None:
        if self.model.editable:
            self.model.exclude(
                sorted({self.model.days[index.row()] for index in self.table.selectedIndexes()})
            )

    def _add(self) -> None:
        self.count.interpretText()
        self.day.interpretText()
        if self.count.refused or self.day.refused:  # a box has gone back to what was not meant
            self.count.refused = self.day.refused = False
            self.problem.setText(tr("Nothing was added. Check the date and the count."))
            return
        day, series = date(*self.day.date().getDate()), self.session.project.series
        day = series.period.end(day)
        new = self.kind.currentIndex() == 0 and not series.level
        if day in self.model.days:
            self.problem.setText(
                tr("The table already has {when}. Correct it there.", when=series.period.name(day))
            )
        else:
            self.model.set_count(day, self.count.value(), new)

    def _no_cases(self) -> None:
        self.until.interpretText()
        try:
            edit = no_cases_until(self.session.project.series, date(*self.until.date().getDate()))
        except UserError as error:
            self.problem.set_shade("bad")
            self.problem.setText(str(error))
        else:
            self.session.edit(tr("Say that there were no cases"), edits=(*self.session.project.edits, edit))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

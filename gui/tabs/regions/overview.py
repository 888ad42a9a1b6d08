"""The Overview tab: every region in one table that fills as results arrive."""

from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QLineEdit, QProgressBar, QTableView, QVBoxLayout, QWidget

from core.analysis.alerts.regions import RegionAlerts
from core.analysis.overview.rows import Row
from core.data.groups import make_group
from core.errors import UserError
from core.project import Project
from core.sections.overview.alerts import latest_alerts
from core.sections.overview.table import METHOD, headline, levels_of, rows_of
from core.text import words
from core.text.i18n import later, tr, trn
from gui.background.turns import turns
from gui.background.workers import Runner
from gui.state.session import Session
from gui.tabs.base import OF_THE_FIT
from gui.tabs.regions.overview_model import FIELDS, OverviewModel, Sparkline
from gui.widgets.basic import Choice, Label, button, phrase, row
from gui.widgets.picker import Picker

_AWAITED = {
    "coming": 8,
    "peak": 15,
    "verdict": 14,
}  # the digits that cells may need, while they are still to come
_SORT_MARK = 22  # the room for it in a heading


_WRAPPED = Qt.AlignmentFlag(Qt.TextFlag.TextWordWrap.value)


def _level_name(project: Project, level: tuple[str, ...]) -> str:
    if len(level) == 1:
        return project.dataset.short_name(level[0])
    count = trn("{count} region", "{count} regions", len(level))
    return words.bracketed(count, f"{project.dataset.short_name(level[0])}…")


class OverviewTab(QWidget):
    """Work is done only while the tab is in view. Finished rows are kept, so it resumes where it stopped."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.runner, self.model = session, Runner(self), OverviewModel()
        self.alerter = Runner(self)
        self._asked: object = None
        self._alerts_asked: object = None
        self._members: tuple[str, ...] = ()
        self.regions: tuple[
            str, ...
        ] = ()  # those in the table: the user's groups, and the places of one level
        self._level: tuple[str, ...] = ()
        self.level = Choice(tr("Level of places"))
        self.level.setMaximumWidth(220)
        self.level.chosen.connect(self._choose_level)
        self.lead, self.problem = Label(scale=1.12), Label(shade="bad")
        self.problem.hide()
        self.bar = QProgressBar(maximum=100)
        self.bar.setMaximumWidth(160)
        self.bar.setAccessibleName(tr("Progress"))
        self.stop, self.resume = button(tr("Cancel"), self.cancel), button(tr("Continue"), self._start)
        self.members, self.groups = Picker(tr("Regions to sum"), words.region_name), Choice(tr("Groups"))
        self.groups.setMinimumWidth(120)
        self.groups.setMaximumWidth(200)
        self.name = QLineEdit(maxLength=60, placeholderText=tr("Name of the group"))
        self.name.setMaximumWidth(160)
        self.name.setAccessibleName(tr("Name of the group"))
        self.add, self.remove = (
            button(tr("Add group"), self._add_group),
            button(tr("Remove group"), self._remove_group),
        )
        self.view = self._table()
        layout = QVBoxLayout(self)
        layout.addLayout(
            row(
                self.level,
                *phrase(later("Sum {regions} into {name}"), regions=self.members, name=self.name),
                self.add,
                self.groups,
                self.remove,
                None,
                self.bar,
                self.stop,
                self.resume,
            )
        )
        for widget in (
            self.problem,
            self.lead,
            self.view,
            Label(words.sentences(tr("Click a region to open it."), METHOD), "quiet", 0.92),
        ):
            layout.addWidget(widget)
        for busy in (self.bar, self.stop):
            busy.hide()
            self.runner.busy.connect(busy.setVisible)
        self.resume.hide()
        self.runner.progressed.connect(lambda fraction: self.bar.setValue(round(100 * fraction)))
        self.runner.partial.connect(self._show)
        self.runner.done.connect(self._show)
        self.runner.failed.connect(self._failed)
        self.alerter.done.connect(self._show_alerts)
        self.alerter.failed.connect(self.problem.say)
        self.members.chosen.connect(self._choose_members)
        self.name.returnPressed.connect(self._add_group)
        session.changed.connect(self.refresh)

    def _table(self) -> QTableView:
        view = QTableView(wordWrap=False, showGrid=False)
        view.setAlternatingRowColors(True)
        view.setTabKeyNavigation(False)
        view.setAccessibleName(tr("All regions"))
        view.setModel(self.model)
        view.setItemDelegateForColumn(FIELDS.index("spark"), Sparkline(view))
        view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        view.verticalHeader().hide()
        view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        view.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter | _WRAPPED)
        view.horizontalHeader().setFixedHeight(2 * self.fontMetrics().height() + 8)
        view.horizontalHeader().setStretchLastSection(True)
        view.horizontalHeader().setResizeContentsPrecision(0)  # the rows in sight
        view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        view.horizontalHeader().setHighlightSections(False)
        view.horizontalHeader().setSortIndicator(FIELDS.index("alert"), Qt.SortOrder.DescendingOrder)
        view.setSortingEnabled(True)
        view.clicked.connect(self._open)
        view.activated.connect(self._open)
        return view

    def refresh(self) -> None:
        project = self.session.project
        if not self.isVisible() or project.empty:
            return
        self.groups.offer((group.name, group.name) for group in project.groups)
        for widget in (self.groups, self.remove):
            widget.setVisible(bool(project.groups))
        levels = levels_of(project)
        self.level.offer((_level_name(project, level), level) for level in levels)
        self.level.show_value(self._level if self._level in levels else levels[-1])
        self.level.setVisible(len(levels) > 1)
        regions = self.regions = tuple(dict.fromkeys((*project.dataset.groups, *self.level.value)))
        project = project.without("report", *OF_THE_FIT)
        if (project, regions) != self._alerts_asked:
            self._alerts_asked = project, regions
            self.model.show_alerts(None)
            self.alerter.start(lambda progress: latest_alerts(project, regions, progress))
        if (project, regions) != self._asked:
            self._asked = project, regions
            self._choose_members(tuple(name for name in self._members if name in project.data.regions))
            skipped = (note.message for note in project.dataset.notes if note.code == "group-skipped")
            self.problem.say(words.sentences(*skipped))
            self.model.show_project(project)
            counted = any(series.population for series in project.dataset.series)
            self.view.setColumnHidden(FIELDS.index("above"), project.forecast.threshold is None)
            self.view.setColumnHidden(FIELDS.index("rate"), project.series.rate or not counted)
            self.lead.setText(tr("Working it out…"))
            self._fit_columns()
            self._start()

    def _choose_level(self, level: tuple[str, ...]) -> None:
        self._level = level
        self.refresh()

    def _start(self) -> None:
        project = self.session.project
        self.resume.hide()
        self.bar.setValue(0)
        self.runner.start(partial(rows_of, project, self.regions))

    def cancel(self) -> None:
        self.runner.cancel()
        self.resume.show()
        self.resume.setFocus()

    def _failed(self, message: str) -> None:
        self.problem.say(message)
        self.resume.show()

    def _show(self, rows: tuple[Row, ...]) -> None:
        project = self.session.project
        if not self.model.rows or not self.runner.running:  # the first rows, and the last
            turns().add(self, self._fit_columns, last=True)
        self.model.show_rows(rows)
        if len(rows) == len(self.regions):
            self.lead.setText(headline(project, rows))

    def _show_alerts(self, alerts: RegionAlerts) -> None:
        self.model.show_alerts(alerts)
        self.view.setColumnHidden(FIELDS.index("alert"), not alerts.judged)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """To the cells in sight, under headings that may take two lines."""
        width = self.fontMetrics().horizontalAdvance
        names = max(
            (width(self.session.project.dataset.short_name(name)) for name in self.regions), default=0
        )
        for column, field in enumerate(FIELDS[:-1]):
            words = self.model.headerData(column, Qt.Orientation.Horizontal).split(" ")
            cuts = range(1, len(words) + 1)
            heading = min(max(width(" ".join(words[:at])), width(" ".join(words[at:]))) for at in cuts)
            cells = (
                min(names, 22 * width("0")) + 10 if field == "region" else self.view.sizeHintForColumn(column)
            )
            cells = 11 * width("0") if field == "spark" else cells
            if self.runner.running and field in _AWAITED:
                cells = max(cells, _AWAITED[field] * width("0"))
            self.view.setColumnWidth(column, max(heading + _SORT_MARK, cells + 4))

    def _open(self, index: QModelIndex) -> None:
        region = self.model.rows[index.row()].region
        self.session.replace(tr("Choose region"), self.session.project.showing(region))
        self.session.place_wanted.emit("Now")

    def _choose_members(self, names: tuple[str, ...]) -> None:
        self._members = names
        self.members.show_value(self.session.project.data.regions, names)

    def _add_group(self) -> None:
        project = self.session.project
        try:
            group = make_group(project.dataset, self.name.text(), self._members)
        except UserError as error:
            self.problem.say(str(error))
            return
        self._members = ()
        self.name.clear()
        self.session.edit(tr("Add group"), groups=(*project.groups, group))
        self.groups.show_value(group.name)

    def _remove_group(self) -> None:
        project = self.session.project
        self.session.replace(
            tr("Remove group"), project.without_group(project.groups[self.groups.currentIndex()].name)
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self.runner.running:
            self.runner.cancel()
            self._asked = None
        if self.alerter.running:
            self.alerter.cancel()
            self._alerts_asked = None

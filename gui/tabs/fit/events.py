"""The table in which users keep their own events."""

from typing import Any

from PySide6.QtCore import QAbstractItemModel, QAbstractTableModel, QDate, Qt
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from core.data.events import Event
from core.sections.spec import cell_text
from core.text.i18n import later, shown, tr, trc
from gui.dialogs.exports import offer_view_exports
from gui.state.session import Session
from gui.widgets.basic import Label, button, row
from gui.widgets.boxes import DateBox
from gui.widgets.table_view import ROOT, Index, Role, widest_date

DATE, LABEL, LOCKDOWN, EVERYWHERE = range(4)
_HEADS = (later("Date"), later("Event"), later("Lockdown"), later("All regions"))


def _heading(column: int) -> str:
    """The last has little room, and the place of the same name has much."""
    return trc("narrow column", "All regions") if column == EVERYWHERE else shown(_HEADS[column])


class EventModel(QAbstractTableModel):
    """The events of the current region, in the order in which they were added."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.rows: list[tuple[int, Event]] = []  # with each one's place among the project's events
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        project = self.session.project
        rows = [
            (place, event)
            for place, event in enumerate(project.events)
            if event.region in ("", project.region)
        ]
        if len(rows) != len(self.rows):
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif rows != self.rows:
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, EVERYWHERE))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(_HEADS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            _heading(section)
            if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        how = Qt.ItemFlag.ItemIsEditable if index.column() <= LABEL else Qt.ItemFlag.ItemIsUserCheckable
        return super().flags(index) | how

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        event, column = self.rows[index.row()][1], index.column()
        if column > LABEL:
            ticked = event.lockdown if column == LOCKDOWN else not event.region
            state = Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
            return state if role == Role.CheckStateRole else None
        if role == Role.EditRole and column == DATE:
            return QDate(event.when.year, event.when.month, event.when.day)
        return (
            (cell_text(event.when), shown(event.label))[column]
            if role in (Role.DisplayRole, Role.EditRole)
            else None
        )

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if not index.isValid():
            return False
        (place, event), project = self.rows[index.row()], self.session.project
        if index.column() == DATE:
            event = event.but(when=value.toPython())
        elif index.column() == LABEL:
            event = event.but(label=value)
        else:
            ticked = Qt.CheckState(value) == Qt.CheckState.Checked
            region = "" if ticked else project.region
            event = event.but(lockdown=ticked) if index.column() == LOCKDOWN else event.but(region=region)
        self.session.edit(
            tr("Change event"), events=(*project.events[:place], event, *project.events[place + 1 :])
        )
        return True


class _DateDelegate(QStyledItemDelegate):
    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        return DateBox(tr("Date of the event"), parent)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, DateBox):
            editor.interpretText()
        super().setModelData(editor, model, index)


class EventEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.model, self.view = session, EventModel(session), QTableView()
        self.view.setAccessibleName(tr("Your events"))
        self.model.setParent(self)
        self.view.setModel(self.model)
        offer_view_exports(self.view, tr("Events"))
        self.view.setItemDelegateForColumn(DATE, _DateDelegate(self))
        self.view.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.view.setTabKeyNavigation(False)
        self.view.verticalHeader().hide()
        header = self.view.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(DATE, QHeaderView.ResizeMode.Fixed)
        header.setSectionResizeMode(LABEL, QHeaderView.ResizeMode.Stretch)
        self.view.setColumnWidth(DATE, widest_date(self.fontMetrics()) + 30)
        self.add = button(tr("Add event"), lambda: self._add(tr("Event"), lockdown=False))
        self.add_lockdown = button(tr("Add lockdown"), lambda: self._add(tr("Lockdown"), lockdown=True))
        self.remove = button(tr("Remove"), self._remove)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(Label(tr("Your events"), bold=True))
        layout.addWidget(
            Label(
                tr("A lockdown, a gathering, a change in testing. They show on every chart."), "quiet", 0.92
            )
        )
        layout.addWidget(self.view)
        layout.addLayout(row(self.add, self.add_lockdown, self.remove))

    def _add(self, label: str, lockdown: bool) -> None:
        project = self.session.project
        when = project.settings.end or project.series.last
        event = Event(when=when, label=label, lockdown=lockdown, region=project.region)
        self.session.edit(tr("Add event"), events=(*project.events, event))
        self.view.setCurrentIndex(index := self.model.index(self.model.rowCount() - 1, DATE))
        self.view.edit(index)

    def _remove(self) -> None:
        chosen = {self.model.rows[index.row()][0] for index in self.view.selectionModel().selectedRows()}
        events = self.session.project.events
        self.session.edit(
            tr("Remove event"), events=tuple(e for place, e in enumerate(events) if place not in chosen)
        )

"""Shows one `Table`, at its full height."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFontMetrics, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from core.data.period import DAY, Period
from core.sections.spec import Table, cell_text, period_cell
from core.text.i18n import language, tr
from gui.dialogs.exports import offer_table_exports
from gui.widgets.basic import Label, tooltip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
Role = Qt.ItemDataRole
_MOST_ROWS = 16  # a longer table scrolls
_WIDEST = 380
_PADDING = 4


def widest_date(metrics: QFontMetrics, period: Period = DAY) -> int:
    """The room that a cell needs for any date, or week, in the language in force."""
    days = (period_cell(period, date(2020, month, 20)) for month in range(1, 13))
    return max(metrics.horizontalAdvance(cell_text(day)) for day in days)


class TableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table = Table("", (), ())

    def show_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        cell = self.table.rows[index.row()][index.column()]
        if role == Role.DisplayRole:
            return cell_text(cell)
        if role == Role.ToolTipRole and isinstance(cell, str) and len(cell) > 30:
            return tooltip(cell)
        return self._alignment(index.column()) if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.table.columns):
            return None
        if role == Role.TextAlignmentRole:
            return self._alignment(section)
        return self.table.columns[section] if role == Role.DisplayRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        numbers = any(isinstance(row[column], int | float) for row in self.table.rows[:_MOST_ROWS])
        return (
            Qt.AlignmentFlag.AlignRight if numbers else Qt.AlignmentFlag.AlignLeft
        ) | Qt.AlignmentFlag.AlignVCenter


class _Padded(QStyledItemDelegate):
    """Keeps a number at the right of its cell apart from text at the left of the next."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        inner = QStyleOptionViewItem(option)
        inner.rect = option.rect.adjusted(_PADDING, 0, -_PADDING, 0)
        super().paint(painter, inner, index)


class TableView(QWidget):
    """`in_english`, where it is set, works the same table out again in English, for a CSV file."""

    def __init__(self) -> None:
        super().__init__()
        self.model = TableModel()
        self.in_english: Callable[[], Table] | None = None
        self.title = Label(bold=True)
        self.view = QTableView()
        self.view.setModel(self.model)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 6)
        self.view.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.view.horizontalHeader().setResizeContentsPrecision(2 * _MOST_ROWS)
        self.view.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.view.setAlternatingRowColors(True)
        self.view.setItemDelegate(_Padded(self.view))
        self.view.horizontalHeader().setStyleSheet(
            f"QHeaderView::section {{ padding: 2px {_PADDING + 2}px }}"
        )
        self.view.setTabKeyNavigation(False)
        self.view.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        offer_table_exports(self.view, lambda: self.model.table, self._for_csv)
        self.title.setToolTip(tooltip(tr("Right-click the table to copy it or save it as CSV.")))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.title)
        layout.addWidget(self.view)

    def show_table(self, table: Table) -> None:
        if table == self.model.table:
            return
        self.title.setText(table.title)
        self.view.setAccessibleName(table.title)
        self.model.show_table(table)
        self.view.resizeColumnsToContents()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        wide = [c for c in range(len(table.columns)) if self.view.columnWidth(c) > _WIDEST]
        for column in range(len(table.columns)):
            self.view.setColumnWidth(column, min(self.view.columnWidth(column) + 12, _WIDEST))
        self.view.setMaximumWidth(self.view.horizontalHeader().length() + self._frame_width())
        if wide:
            self.view.resizeRowsToContents()
        self._fit_height()

    def _for_csv(self) -> Callable[[], Table]:
        table = self.model.table
        return self.in_english if self.in_english and language() != "en" else lambda: replace(table)

    def _frame_width(self) -> int:
        scrolls = self.model.rowCount() > _MOST_ROWS
        return 2 * self.view.frameWidth() + scrolls * self.view.verticalScrollBar().sizeHint().width()

    def _fit_height(self) -> None:
        rows = sum(self.view.rowHeight(row) for row in range(min(self.model.rowCount(), _MOST_ROWS)))
        bar = self.view.horizontalScrollBar()
        frame = self.view.horizontalHeader().sizeHint().height() + 2 * self.view.frameWidth()
        self.view.setFixedHeight(rows + frame + (bar.sizeHint().height() if bar.maximum() else 0))

"""The first rows of a file, with each column tinted and headed by its role. A click on a heading changes it."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter, QPalette
from PySide6.QtWidgets import QHeaderView, QMenu, QSizePolicy, QTableView

from core.data.choices import Guesses, ImportChoices
from core.data.dataset import Dataset
from core.data.names import fold
from core.data.reading.roles import role_family, role_name
from core.sections.data.reading import measure_roles
from core.sections.spec import PALETTE
from core.text.i18n import shown, tr
from gui.importing.role_menu import RoleMenu
from gui.widgets.basic import tooltip
from gui.widgets.theme import tone

_TINTS = {
    "time": PALETTE[5],
    "place": PALETTE[2],
    "subject": PALETTE[7],
    "group": PALETTE[3],
    "counts": PALETTE[4],
}
_MARGIN = 6
_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole


def _tint(role: str, strength: int) -> QColor:
    """Translucent, so that it suits a light and a dark ground. A column that is left out has none."""
    family = role_family(role)
    colour = QColor(_TINTS.get(family, "#808080"))
    colour.setAlpha(strength if family else 0)
    return colour


class _Cells(QAbstractTableModel):
    """`roles` has one for each column, or nothing where the reader did not get that far."""

    def __init__(self) -> None:
        super().__init__()
        self.guesses, self.roles = Guesses(), list[str]()
        self.names: Mapping[str, str] = {}  # of the roles that are measures

    def rowCount(self, parent: _Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.guesses.rows)

    def columnCount(self, parent: _Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.roles)

    def label(self, column: int) -> str:
        role = self.roles[column]
        return shown(self.names.get(role) or role_name(role) if role else tr("Not known yet"))

    def at_fault(self, row: int, column: int) -> bool:
        line, name = self.guesses.fault or (0, "")
        own = name == self.guesses.header[column] or name not in self.guesses.header
        return line == self.guesses.first_line + row and own

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role == _Role.DisplayRole:
            return self.guesses.rows[row][column][:200]
        if role == _Role.BackgroundRole:
            return QColor(213, 60, 0, 120) if self.at_fault(row, column) else _tint(self.roles[column], 40)
        if role == _Role.ForegroundRole and self.roles[column] == "ignore":
            return QColor(tone("quiet"))
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(self.guesses.first_line + section) if role == _Role.DisplayRole else None
        if role not in (_Role.DisplayRole, _Role.AccessibleTextRole, _Role.ToolTipRole):
            return None
        text = f"{self.guesses.header[section]}\n{self.label(section)}"
        return tooltip(text) if role == _Role.ToolTipRole else text


class _Headings(QHeaderView):
    """A column's name over its role, on the role's tint."""

    def __init__(self, cells: _Cells) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._cells = cells
        self.setSectionsClickable(True)
        self.setFixedHeight(2 * self.fontMetrics().height() + 2 * _MARGIN)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def paintSection(self, painter: QPainter, rect: QRect, logicalIndex: int) -> None:
        role, palette = self._cells.roles[logicalIndex], self.palette()
        painter.fillRect(rect, palette.color(QPalette.ColorRole.Button))
        painter.fillRect(rect, _tint(role, 110))
        painter.setPen(palette.color(QPalette.ColorRole.Mid))
        painter.drawLines([rect.topRight(), rect.bottomRight(), rect.bottomLeft(), rect.bottomRight()])
        painter.setPen(palette.color(QPalette.ColorRole.ButtonText))
        inner, font = rect.adjusted(_MARGIN, _MARGIN - 1, -_MARGIN, 1 - _MARGIN), QFont(self.font())
        lines = (self._cells.guesses.header[logicalIndex], self._cells.label(logicalIndex))
        for text, side in zip(lines, (Qt.AlignmentFlag.AlignTop, Qt.AlignmentFlag.AlignBottom), strict=True):
            is_role = side == Qt.AlignmentFlag.AlignBottom
            font.setBold(is_role and bool(role_family(role)))
            painter.setFont(font)
            room = inner.width() - is_role * painter.fontMetrics().horizontalAdvance(" ▾")
            fitted = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
            painter.drawText(inner, side | Qt.AlignmentFlag.AlignLeft, fitted + " ▾" * is_role)


class Preview(QTableView):
    """`chosen` gives the choices that the user wants in place of those shown. `menu` is the last one opened."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.cells, self.choices = _Cells(), ImportChoices()
        self.menu: QMenu | None = None
        self.setModel(self.cells)
        self.setHorizontalHeader(_Headings(self.cells))
        self.setAccessibleName(tr("Preview of the file. Space changes the role of a column"))
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(130)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().sectionClicked.connect(self._offer_roles)

    def role(self, name: str) -> str:
        return self.cells.roles[self.cells.guesses.header.index(name)]

    def show_guesses(self, guesses: Guesses, choices: ImportChoices, dataset: Dataset | None) -> None:
        """With no data set, the reading did not finish, and a column that has no role may still get one."""
        told = {fold(name): role for name, role in choices.columns} | {fold(choices.date_column): "date"}
        roles = [guesses.roles.get(name, "ignore") for name in guesses.header]
        if dataset is None:
            roles = [
                told.get(fold(n), "" if r == "ignore" else r)
                for n, r in zip(guesses.header, roles, strict=True)
            ]
        scrolled = self.horizontalScrollBar().value() if guesses.header == self.cells.guesses.header else 0
        self.cells.beginResetModel()
        self.cells.guesses, self.cells.roles, self.choices = guesses, roles, choices
        self.cells.names = measure_roles(dataset) if dataset else {}
        self.cells.endResetModel()
        self._fit_columns()
        self.updateGeometries()
        self.horizontalScrollBar().setValue(scrolled)
        if guesses.fault and guesses.rows:
            line, name = guesses.fault
            column = guesses.header.index(name) if name in guesses.header else 0
            self.setCurrentIndex(self.cells.index(line - guesses.first_line if line else 0, column))

    def _fit_columns(self) -> None:
        metrics, guesses = self.fontMetrics(), self.cells.guesses
        for column, name in enumerate(guesses.header):
            texts = [name, *(row[column] for row in guesses.rows[:8])]
            role = 1.12 * metrics.horizontalAdvance(self.cells.label(column) + " ▾")
            width = max(role, *map(metrics.horizontalAdvance, texts))
            self.setColumnWidth(column, round(min(width, 16 * metrics.horizontalAdvance("m"))) + 3 * _MARGIN)

    def _offer_roles(self, column: int) -> None:
        if self.menu:
            self.menu.deleteLater()
        guesses, heading = self.cells.guesses, self.horizontalHeader()
        menu = self.menu = RoleMenu(
            self, guesses, guesses.header[column], self.cells.roles[column], self.choices
        )
        menu.chosen.connect(self.chosen)
        corner = QPoint(max(heading.sectionViewportPosition(column), 0), heading.height())
        menu.popup(heading.mapToGlobal(corner))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Menu) and self.cells.roles:
            self._offer_roles(max(self.currentIndex().column(), 0))
        else:
            super().keyPressEvent(event)

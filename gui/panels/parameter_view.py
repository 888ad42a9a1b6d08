"""The parameter table, with a slider in each row."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QSlider,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from core.text.i18n import shown, tr
from gui.dialogs.exports import offer_view_exports
from gui.panels.parameter_model import FIXED, HIGH, LABEL, LOW, SLIDER, VALUE, ParameterModel
from gui.panels.slider_scale import STEPS
from gui.state.session import Session
from gui.widgets.table_view import Index, Role, widest_date


class _SliderDelegate(QStyledItemDelegate):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        slider = QSlider(Qt.Orientation.Horizontal, parent)
        slider.setMaximum(STEPS)
        slider.setSingleStep(5)
        slider.setPageStep(50)
        slider.setAccessibleName(index.sibling(index.row(), LABEL).data())
        slider.setToolTip(index.data(Role.ToolTipRole))
        slider.valueChanged.connect(lambda: self.commitData.emit(slider))
        slider.sliderPressed.connect(self._session.begin_gesture)
        slider.sliderReleased.connect(self._session.end_gesture)
        return slider

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        return False  # Qt's own filter would keep the Tab key going round the sliders for ever

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QSlider) and not editor.isSliderDown():
            with QSignalBlocker(editor):
                editor.setValue(index.data(Role.EditRole))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QSlider):
            model.setData(index, editor.value())


class ParameterView(QTableView):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.table = ParameterModel(session)
        self.table.setParent(self)
        self.setModel(self.table)
        self.setAccessibleName(tr("Parameters"))
        offer_view_exports(self, tr("Parameters"), leave_out=(SLIDER,))
        self.setItemDelegateForColumn(SLIDER, _SliderDelegate(session, self))
        self.setShowGrid(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        trigger = QTableView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self.clicked.connect(self._edit_number)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 4)
        self.table.modelReset.connect(self._lay_out)
        self.show_bounds(False)

    def slider(self, name: str) -> QWidget:
        return self.indexWidget(self.table.index(self.table.row_of(name), SLIDER))

    def show_bounds(self, shown: bool) -> None:
        """The bounds take the place of the sliders."""
        self._bounds = shown
        self._lay_out()

    def _lay_out(self) -> None:
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionResizeMode(SLIDER, QHeaderView.ResizeMode.Stretch)
        for column in (SLIDER, LOW, HIGH):
            self.setColumnHidden(column, self._bounds == (column == SLIDER))
        self._fit_to_words()
        before: QWidget = self
        for row in range(self.table.rowCount()):
            if self.table.flags(index := self.table.index(row, SLIDER)) & Qt.ItemFlag.ItemIsEditable:
                self.openPersistentEditor(index)
                QWidget.setTabOrder(before, before := self.indexWidget(index))

    def _fit_to_words(self) -> None:
        """No word of a label is cut: a long one takes a third line, and with the bounds the table may scroll."""
        metrics, parameters = self.fontMetrics(), self.table.parameters
        width, labels = metrics.horizontalAdvance, [shown(q.label) for q in parameters]
        dated = any(q.scale == "date" for q in parameters)
        number = (
            max(dated * widest_date(metrics), width("100,000,000" if self._bounds else "1,000,000,000")) + 10
        )
        fixed = width(self.table.headerData(FIXED, Qt.Orientation.Horizontal)) + 10
        sizes = {LOW: number, HIGH: number, VALUE: number + width(" ?"), FIXED: fixed}
        words = [self.table.headerData(LABEL, Qt.Orientation.Horizontal), *" ".join(labels).split(" ")]
        room = self.viewport().width() - sum(sizes.values()) if self._bounds else width("0") * 15
        sizes[LABEL] = max(room, max(map(width, words)) + 12)
        for column, size in sizes.items():
            self.setColumnWidth(column, size)
        for row, label in enumerate(labels):
            lines = metrics.boundingRect(0, 0, sizes[LABEL] - 8, 0, Qt.TextFlag.TextWordWrap, label)
            self.setRowHeight(row, max(lines.height(), 2 * metrics.height()) + 4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_to_words()

    def _edit_number(self, index: Index) -> None:
        if index.column() in (LOW, HIGH, VALUE) and index.flags() & Qt.ItemFlag.ItemIsEditable:
            self.edit(index)

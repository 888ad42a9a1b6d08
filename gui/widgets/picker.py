"""A button that opens a searchable list of names to tick."""

from collections.abc import Callable, Sequence
from itertools import compress

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
)

from core.data.names import fold
from core.text.i18n import shown, tr
from gui.widgets.basic import tooltip


class PickDialog(QDialog):
    def __init__(
        self, parent: QPushButton, names: Sequence[str], ticked: Sequence[str], label: Callable[[str], str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(parent.accessibleName())
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.search = QLineEdit(placeholderText=tr("Search"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search"))
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self.list.setAccessibleName(parent.accessibleName())
        self._names = list(dict.fromkeys([*(name for name in ticked if name in names), *names]))
        for name in self._names:
            item = QListWidgetItem(label(name), self.list)
            item.setCheckState(Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.search.textChanged.connect(self._filter)
        layout = QVBoxLayout(self)
        for widget in (self.search, self.list, buttons):
            layout.addWidget(widget)
        self.resize(340, 440)

    def items(self) -> list[QListWidgetItem]:
        return [self.list.item(row) for row in range(self.list.count())]

    def ticked(self) -> tuple[str, ...]:
        states = (item.checkState() == Qt.CheckState.Checked for item in self.items())
        return tuple(compress(self._names, states))

    def _filter(self, text: str) -> None:
        for item in self.items():
            item.setHidden(fold(text) not in fold(item.text()))


class Picker(QPushButton):
    """`chosen` gives the ticked names as a tuple. `dialog` is the list while it is open."""

    chosen = Signal(object)

    def __init__(self, name: str, label: Callable[[str], str] = shown) -> None:
        """`label` gives what the user reads for a name."""
        super().__init__()
        self.setAccessibleName(shown(name))
        self._label = label
        self.dialog: PickDialog | None = None
        self._names: Sequence[str] = ()
        self._ticked: Sequence[str] = ()
        self.clicked.connect(self._open)

    def show_value(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        self._names, self._ticked = names, ticked
        text = self.fontMetrics().elidedText(
            ", ".join(map(self._label, ticked)), Qt.TextElideMode.ElideRight, 150
        )
        self.setText(text.replace("&", "&&") or tr("Choose…"))
        self.setToolTip(tooltip("\n".join(map(self._label, ticked))))

    def _open(self) -> None:
        dialog = self.dialog = PickDialog(self, self._names, self._ticked, self._label)
        dialog.accepted.connect(lambda: self.chosen.emit(dialog.ticked()))
        dialog.open()

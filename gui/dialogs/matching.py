"""Matches the districts of a map to the regions of the data, by hand."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from core.data.boundaries import Boundaries
from core.data.dataset import Dataset
from core.text.i18n import tr
from gui.widgets.basic import Choice, Label, row


class MatchDialog(QDialog):
    """Districts with no region come first."""

    def __init__(self, boundaries: Boundaries, dataset: Dataset, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Match names"))
        self.resize(620, 480)
        regions = dataset.regions
        self.boundaries, self._matched = boundaries, boundaries.matched(regions, dataset.codes)
        self.table = QTreeWidget()
        self.table.setRootIsDecorated(False)
        self.table.setAccessibleName(tr("Districts"))
        self.table.setHeaderLabels([tr("District on the map"), tr("Region in the data")])
        self.table.setColumnWidth(0, 280)
        for at in sorted(range(len(self._matched)), key=lambda at: bool(self._matched[at])):
            item = QTreeWidgetItem(self.table, [boundaries.districts[at].name, self._matched[at] or "–"])
            item.setData(0, Qt.ItemDataRole.UserRole, at)
        free_first = sorted(regions, key=set(self._matched).__contains__)
        self.region = Choice(tr("Region in the data"), [("–", ""), *((name, name) for name in free_first)])
        self.region.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.region.setMinimumContentsLength(30)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        layout = QVBoxLayout(self)
        layout.addWidget(Label(tr("Click a district, then choose its region below.")))
        layout.addWidget(self.table)
        layout.addLayout(row(tr("Region in the data"), self.region, None))
        layout.addWidget(self.buttons)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.table.currentItemChanged.connect(lambda: self.region.show_value(self._matched[self._district()]))
        self.region.chosen.connect(self._choose)
        self.table.setCurrentIndex(self.table.model().index(0, 0))

    def _district(self) -> int:
        return self.table.currentIndex().siblingAtColumn(0).data(Qt.ItemDataRole.UserRole)

    def _choose(self, region: str) -> None:
        self._matched[self._district()] = region
        self.boundaries = self.boundaries.matching(self._district(), region)
        self.table.model().setData(self.table.currentIndex().siblingAtColumn(1), region or "–")

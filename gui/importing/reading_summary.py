"""What a reading comes to: the totals, a small curve, and what was left out or is in doubt."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.data.dataset import Dataset
from core.data.series import Series
from core.sections.data.counts import data_chart
from core.sections.data.reading import columns_left_out, doubts, main_series, rows_left_out, totals
from core.text import words
from core.text.i18n import shown, tr
from gui.plot.chart_view import ChartView
from gui.widgets.basic import Choice, Label, row, tooltip
from gui.widgets.theme import tone


class ReadingSummary(QWidget):
    """A click on a total shows its curve."""

    def __init__(self) -> None:
        super().__init__()
        self._dataset: Dataset | None = None
        self._series: list[Series] = []
        self.region, self.totals = Choice(tr("Region")), QTreeWidget()
        self.region.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.region.setMinimumContentsLength(14)
        self.totals.setAccessibleName(tr("Totals"))
        self.totals.setRootIsDecorated(False)
        self.totals.setColumnCount(2)
        self.totals.setHeaderHidden(True)
        self.totals.header().setStretchLastSection(False)
        self.totals.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.totals.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.chart, self.remarks = ChartView(), QListWidget()
        self.chart.setMinimumHeight(150)
        self.remarks.setAccessibleName(tr("To check, and left out"))
        self.remarks.setWordWrap(True)
        self.remarks.setAlternatingRowColors(True)
        self.remarks.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.remarks.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.remarks.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.remarks.setResizeMode(QListWidget.ResizeMode.Adjust)
        self._lay_out()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(200)
        self.setMaximumHeight(18 * self.fontMetrics().height())
        self.region.chosen.connect(self._show_totals)
        self.totals.currentItemChanged.connect(self._draw)

    def _lay_out(self) -> None:
        left, right, layout = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        heading = row(Label(tr("Totals"), bold=True, wrap=False), self.region)
        heading.setStretch(1, 1)
        left.addLayout(heading)
        left.addWidget(self.totals)
        right.addWidget(Label(tr("To check, and left out"), bold=True))
        right.addWidget(self.remarks)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(left, 5)
        layout.addWidget(self.chart, 7)
        layout.addLayout(right, 7)

    def show_data(self, dataset: Dataset, more_doubts: Sequence[str] = ()) -> None:
        self._dataset, kept = dataset, self.region.value
        whole = main_series(dataset).region
        names = dict.fromkeys((whole, *dataset.regions))
        self.region.offer((words.region_name(name), name) for name in names)
        self.region.show_value(kept if kept in names else whole)
        self._show_totals()
        self.remarks.clear()
        worries = dict.fromkeys(map(shown, (*rows_left_out(dataset), *doubts(dataset), *more_doubts)))
        for text in (*worries, *columns_left_out(dataset)) or (
            tr("Nothing was left out, and nothing is in doubt."),
        ):
            item = QListWidgetItem(shown(text), self.remarks)
            if text in worries:
                item.setForeground(QColor(tone("caution")))

    def _show_totals(self) -> None:
        if self._dataset is None:
            return
        found, kept = totals(self._dataset, self.region.value), self.totals.currentItem()
        name = kept.text(0) if kept and self.totals.indexOfTopLevelItem(kept) else ""
        self._series = [series for series, _ in found]
        with QSignalBlocker(self.totals):
            self.totals.clear()
            items = [QTreeWidgetItem([shown(words.capital(one.noun)), shown(total)]) for one, total in found]
            for item in items:
                item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                item.setToolTip(0, tooltip(item.text(0)))
            self.totals.addTopLevelItems(items)
            self.totals.setCurrentItem(next((item for item in items if item.text(0) == name), items[0]))
        self._draw()

    def _draw(self) -> None:
        if item := self.totals.currentItem():
            self.chart.show_chart(data_chart(self._series[self.totals.indexOfTopLevelItem(item)]))

"""The tree of places for the sidebar, each with a sparkline of the series in view."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap, QStandardItem, QStandardItemModel

from core.data.dataset import Dataset
from core.data.names import fold, without_prefix
from core.data.series import Series
from core.text import words
from gui.background.turns import turns
from gui.widgets.basic import tooltip
from gui.widgets.table_view import Index, Role

REGION, SEARCHED = Role.UserRole, Role.UserRole + 1
SPARK = QSize(34, 14)
_SPARKS_AT_ONCE = 8
_SPARK_PERIODS = {"week": 52, "month": 36}  # daily series are drawn whole


def _canvas() -> QPixmap:
    picture = QPixmap(SPARK * 2)
    picture.fill(Qt.GlobalColor.transparent)
    return picture


def spark_values(series: Series) -> np.ndarray:
    """The new counts or levels that a sparkline shows."""
    if recent := _SPARK_PERIODS.get(series.period.unit):
        return np.maximum(np.nan_to_num(series.bridged.reports.values[-recent:]), 0)
    days = series.dates.astype(int)
    points = int(np.clip((days[-1] - days[0]) / 3, 3, 34))
    values = np.interp(np.linspace(days[0], days[-1], points), days, series.counts)
    return np.maximum(values if series.level else np.diff(values), 0)


def _sparkline(series: Series) -> QIcon:
    values, picture = spark_values(series), _canvas()
    across = np.linspace(2, picture.width() - 2, len(values))
    down = (picture.height() - 4) * (
        1 - values / (values.max() if series.rate and values.any() else max(values.max(), 1))
    ) + 2
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor("#8A949C"), 2.5))
        painter.drawPolyline([QPointF(x, y) for x, y in zip(across, down, strict=True)])
    return QIcon(picture)


class PlaceTree(QStandardItemModel):
    """`items` has the row of each region. Sparklines are drawn a few at a time, once their rows are painted."""

    def __init__(self) -> None:
        super().__init__()
        self.dataset, self.measure = Dataset(), ""
        self.items: dict[str, QStandardItem] = {}
        self._shape: list[tuple[str, str | None]] = []
        self._sparks: dict[str, QIcon] = {}
        self._awaited: dict[str, None] = {}  # regions that were painted without theirs, the latest last
        self._blank = QIcon(_canvas())

    def show_dataset(self, dataset: Dataset, measure: str) -> bool:
        """Returns whether the places are others than before."""
        places = dataset.places.values() if dataset.series else ()
        shape = [(place.region, place.parent) for place in places if dataset.has_region(place.region)]
        drawn = list(self._sparks)
        self.dataset, self.measure, self._sparks, self._awaited = dataset, measure, {}, {}
        if shape == self._shape:
            for region in drawn:
                self._repaint(region)
            return False
        self.clear()
        self._shape, self.items, tops = shape, {}, []
        for region, parent in shape:
            name = words.region_name(region)
            item = self.items[region] = QStandardItem(
                words.region_name(without_prefix(dataset.places[region].name))
            )
            item.setEditable(False)
            for role, value in ((REGION, region), (SEARCHED, fold(name)), (Role.AccessibleTextRole, name)):
                item.setData(value, role)
            item.setToolTip(tooltip(name))
            self.items[parent].appendRow(item) if parent in self.items else tops.append(item)
        self.invisibleRootItem().appendRows(tops)
        return True

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role != Role.DecorationRole or not index.isValid():
            return super().data(index, role)
        if (region := super().data(index, REGION)) not in self._sparks:
            self._awaited[region] = None
            turns().add(self, self._draw_sparks)
        return self._sparks.get(region, self._blank)

    def _draw_sparks(self) -> None:
        for _ in range(min(len(self._awaited), _SPARKS_AT_ONCE)):
            region, _ = self._awaited.popitem()
            series = self.dataset.find(region, self.measure)
            self._sparks[region] = _sparkline(series) if series else self._blank
            self._repaint(region)
        if self._awaited:
            turns().add(self, self._draw_sparks)

    def _repaint(self, region: str) -> None:
        index = self.items[region].index()
        self.dataChanged.emit(index, index, [Role.DecorationRole])

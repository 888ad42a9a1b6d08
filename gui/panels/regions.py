"""The searchable list of regions, and the choice of measure and disease."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractListModel, QModelIndex, QPointF, QSize, QSortFilterProxyModel, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QLineEdit, QListView, QVBoxLayout, QWidget

from core.data.dataset import PART_OF, Dataset, fold
from core.text import words
from core.text.i18n import tr
from gui.background.turns import turns
from gui.dialogs.disease import DiseasePicker
from gui.state.session import Session
from gui.widgets.basic import Choice, Label, tooltip
from gui.widgets.table_view import ROOT, Index, Role

NAME, FOLDED = Role.UserRole, Role.UserRole + 1
_SPARK = QSize(34, 14)
_SPARKS_AT_ONCE = 8


def _canvas() -> QPixmap:
    picture = QPixmap(_SPARK * 2)
    picture.fill(Qt.GlobalColor.transparent)
    return picture


class RegionModel(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.dataset = Dataset()
        self._sparks: dict[str, QIcon] = {}
        self._missing: dict[int, None] = {}  # rows that were painted without theirs, the latest last
        self._blank = QIcon(_canvas())

    def show_dataset(self, dataset: Dataset) -> None:
        same = dataset.regions == self.dataset.regions
        if not same:
            self.beginResetModel()
        self.dataset, self._sparks, self._missing = dataset, {}, {}
        if not same:
            self.endResetModel()
        elif dataset.regions:
            self.dataChanged.emit(self.index(0), self.index(len(dataset.regions) - 1), [Role.DecorationRole])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.dataset.regions)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        region = self.dataset.regions[index.row()]
        if role == Role.DisplayRole:
            return (
                f"   {region.rpartition(PART_OF)[2]}"
                if self.dataset.parent(region)
                else words.region_name(region)
            )
        if role == Role.DecorationRole:
            if region not in self._sparks:
                self._missing[index.row()] = None
                turns().add(self, self._draw_sparks)
            return self._sparks.get(region, self._blank)
        if role == Role.ToolTipRole:
            return tooltip(words.region_name(region))
        if role == Role.AccessibleTextRole:
            return words.region_name(region)
        return region if role == NAME else fold(words.region_name(region)) if role == FOLDED else None

    def _draw_sparks(self) -> None:
        for _ in range(min(len(self._missing), _SPARKS_AT_ONCE)):
            row, _ = self._missing.popitem()
            region = self.dataset.regions[row]
            self._sparks[region] = self._spark(region)
            self.dataChanged.emit(self.index(row), self.index(row), [Role.DecorationRole])
        if self._missing:
            turns().add(self, self._draw_sparks)

    def _spark(self, region: str) -> QIcon:
        series = self.dataset.get(region)
        days = series.dates.astype(int)
        points = int(np.clip((days[-1] - days[0]) / 3, 3, 34))
        y = np.interp(np.linspace(days[0], days[-1], points), days, series.counts)
        y = np.maximum(y if series.level else np.diff(y), 0)
        picture = _canvas()
        across, down = (
            np.linspace(2, picture.width() - 2, len(y)),
            (picture.height() - 4) * (1 - y / max(y.max(), 1)) + 2,
        )
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor("#8A949C"), 2.5))
            painter.drawPolyline([QPointF(a, d) for a, d in zip(across, down, strict=True)])
        return QIcon(picture)


class RegionPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._following = session, False
        self._subject: object = None
        self.model = RegionModel()
        self.filter = QSortFilterProxyModel(self, filterRole=FOLDED)
        self.filter.setSourceModel(self.model)
        self.search = QLineEdit(placeholderText=tr("Search regions"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search regions"))
        self.view = QListView(uniformItemSizes=True)
        self.view.setAccessibleName(tr("Regions"))
        self.view.setModel(self.filter)
        self.view.setIconSize(_SPARK)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.measure = Choice(tr("What to follow"))
        self.measure.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.disease = DiseasePicker(session, narrow=True)
        self.disease.setToolTip(
            tooltip(
                tr(
                    "R and some models use the disease's delays. The outlook knows how influenza, RSV and COVID-19 run."
                )
            )
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 0, 8)
        layout.setSpacing(4)
        for title, widgets in (
            (tr("What to follow"), (self.measure,)),
            (tr("Disease"), (self.disease,)),
            (tr("Region"), (self.search, self.view)),
        ):
            for widget in (Label(title, "quiet", 0.92), *widgets):
                layout.addWidget(widget)
            layout.addSpacing(4)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._take_best_match)
        self.view.selectionModel().selectionChanged.connect(self._selected)
        self.measure.chosen.connect(
            lambda measure: session.replace(
                tr("Choose measure"), session.project.showing(session.project.region, measure)
            )
        )
        session.changed.connect(self._follow_change)
        self._follow_change()

    def index_of(self, region: str) -> QModelIndex:
        return self.filter.mapFromSource(self.model.index(self.model.dataset.regions.index(region)))

    def _follow_change(self) -> None:
        project = self.session.project
        if (subject := (project.dataset, project.region, project.measure, project.disease)) != self._subject:
            self._subject = subject
            self._follow()

    def _follow(self) -> None:
        project = self.session.project
        self._following = True
        if project.dataset is not self.model.dataset:
            if project.dataset.regions != self.model.dataset.regions:
                self.search.clear()
            self.model.show_dataset(project.dataset)
        if not project.empty:
            index = self.index_of(project.region)
            if not index.isValid():
                self.view.clearSelection()
            elif self.view.selectedIndexes() != [index]:
                in_sight = self.view.viewport().rect().contains(self.view.visualRect(index).center())
                self.view.setCurrentIndex(index)
                if not in_sight:
                    self.view.scrollTo(index, QListView.ScrollHint.PositionAtCenter)
            self.measure.offer(
                (words.capital(words.measure_name(m)), m) for m in project.dataset.measures(project.region)
            )
            self.measure.show_value(project.measure)
            self.measure.setToolTip(tooltip(self.measure.currentText()))
            self.measure.view().setMinimumWidth(self.measure.view().sizeHintForColumn(0) + 24)
            self.disease.show_disease(project.disease)
        self._following = False

    def _search(self, text: str) -> None:
        self._following = True  # hiding the current row must not choose its neighbour
        self.filter.setFilterFixedString(fold(text))
        self._follow()

    def _take_best_match(self) -> None:
        names = [self.filter.index(row, 0).data(NAME) for row in range(self.filter.rowCount())]
        if names:
            self._choose(
                min(names, key=lambda name: (not fold(name).startswith(fold(self.search.text())), len(name)))
            )

    def _selected(self) -> None:
        if not self._following and (chosen := self.view.selectedIndexes()):
            self._choose(chosen[0].data(NAME))

    def _choose(self, region: str) -> None:
        self.session.replace(tr("Choose region"), self.session.project.showing(region))

"""The sidebar: the disease, what is counted of it, and the searchable tree of places."""

from PySide6.QtCore import QModelIndex, QSortFilterProxyModel, Qt
from PySide6.QtWidgets import QLineEdit, QTreeView, QVBoxLayout, QWidget

from core.data.dataset import Dataset
from core.data.indicators import INDICATORS, label_noun
from core.data.names import fold, own_name
from core.data.series import Series
from core.project import Project
from core.text import words
from core.text.i18n import tr
from gui.dialogs.disease import DiseasePicker
from gui.panels.place_tree import REGION, SEARCHED, SPARK, PlaceTree
from gui.state.session import Session
from gui.widgets.basic import Choice, Label, tooltip

_OPEN_PLACES = 60  # up to so many, the whole tree is open at first


def _counted(series: Series, several: bool) -> str:
    """An entry under "What to follow". Among `several` diseases, the list above it already names the disease."""
    if several and series.indicator in INDICATORS and series.disease != series.measure:
        return words.capital(words.measure_name(series.indicator))
    if series.counts_cases and series.disease == series.measure:
        return words.capital(words.measure_name(series.indicator))
    return words.capital(label_noun(series.measure, "", series.indicator))


class RegionPanel(QWidget):
    """Data of several diseases gets the list `diseases`. Any other gets `disease`, which says which one it is."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self._following = session, False
        self._subject: object = None
        self.model = PlaceTree()
        self.filter = QSortFilterProxyModel(self, filterRole=SEARCHED, recursiveFilteringEnabled=True)
        self.filter.setSourceModel(self.model)
        self.search = QLineEdit(placeholderText=tr("Search regions"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search regions"))
        self.view = QTreeView(uniformRowHeights=True, headerHidden=True, indentation=11)
        self.view.setAccessibleName(tr("Regions"))
        self.view.setModel(self.filter)
        self.view.setIconSize(SPARK)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.diseases, self.measure = Choice(tr("Disease")), Choice(tr("What to follow"))
        self.stratum = Choice(tr("Group of people"))
        for choice in (self.diseases, self.measure, self.stratum):
            choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choice.setMaxVisibleItems(25)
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
            (tr("Disease"), (self.diseases, self.disease)),
            (tr("What to follow"), (self.measure, self.stratum)),
            (tr("Region"), (self.search, self.view)),
        ):
            for widget in (Label(title, "quiet", 0.92), *widgets):
                layout.addWidget(widget)
            layout.addSpacing(4)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._take_best_match)
        self.view.selectionModel().selectionChanged.connect(self._selected)
        self.diseases.chosen.connect(self._choose_disease)
        self.measure.chosen.connect(self._choose_measure)
        self.stratum.chosen.connect(self._choose_measure)
        session.changed.connect(self._follow_change)
        self._follow_change()

    def index_of(self, region: str) -> QModelIndex:
        return self.filter.mapFromSource(self.model.items[region].index())

    def _follow_change(self) -> None:
        project = self.session.project
        if (subject := (project.dataset, project.region, project.measure, project.disease)) != self._subject:
            self._subject = subject
            self._follow()

    def _follow(self) -> None:
        project = self.session.project
        self._following = True
        stale = (project.dataset, project.measure) != (self.model.dataset, self.model.measure)
        if stale and self.model.show_dataset(project.dataset, project.measure):
            self.search.blockSignals(True)
            self.search.clear()
            self.search.blockSignals(False)
            self.filter.setFilterFixedString("")
            self._open_tree()
        if not project.empty:
            self._show_region(project.region)
            self._show_choices(project)
        self._following = False

    def _open_tree(self) -> None:
        self.view.setRootIsDecorated(False)  # the root stays open, and needs no arrow
        if self.search.text() or len(self.model.items) <= _OPEN_PLACES:
            self.view.expandAll()
        else:
            self.view.collapseAll()
            self.view.expandToDepth(0)
        tops = (self.model.item(row) for row in range(self.model.rowCount()))
        self.view.setRootIsDecorated(
            self.model.dataset.whole is None and any(top.hasChildren() for top in tops)
        )

    def _show_region(self, region: str) -> None:
        index = self.index_of(region)
        if not index.isValid():
            self.view.clearSelection()
            return
        in_sight = self.view.viewport().rect().contains(self.view.visualRect(index).center())
        if self.view.selectedIndexes() != [index]:
            self.view.setCurrentIndex(index)
        if not in_sight:
            self.view.scrollTo(index, QTreeView.ScrollHint.PositionAtCenter)

    def _show_choices(self, project: Project) -> None:
        dataset, series = project.dataset, project.series
        held = list(dataset.measures(project.region).values())
        names = list(dict.fromkeys(one.disease for one in held))
        if several := len(dataset.diseases) > 1:
            names.sort(key=lambda name: (not name, fold(name)))
            self.diseases.offer((words.capital(name) or tr("Other counts"), name) for name in names)
            self.diseases.show_value(series.disease)
            held = [one for one in held if one.disease == series.disease]
            held.sort(key=lambda one: (*INDICATORS, one.indicator).index(one.indicator))
        whole, groups = _strata(dataset, series, held)
        self.measure.offer((_counted(one, several), one.measure) for one in held if one not in groups)
        self.measure.show_value(whole.measure)
        named = ((", ".join(group for _, group in one.stratum), one.measure) for one in groups)
        self.stratum.offer([(tr("All groups"), whole.measure), *named])
        self.stratum.show_value(series.measure)
        self.disease.show_disease(project.disease, series.disease)
        for widget, wanted in (
            (self.diseases, several),
            (self.disease, not several),
            (self.stratum, bool(groups)),
        ):
            widget.setVisible(wanted)
        for choice in (self.diseases, self.measure, self.stratum):
            choice.setToolTip(tooltip(choice.currentText()))
            choice.view().setMinimumWidth(choice.view().sizeHintForColumn(0) + 24)

    def _search(self, text: str) -> None:
        self._following = True  # hiding the current row must not choose its neighbour
        self.filter.setFilterFixedString(fold(text))
        self._open_tree()
        self._follow()

    def _take_best_match(self) -> None:
        typed = fold(self.search.text())
        if regions := [name for name, item in self.model.items.items() if typed in item.data(SEARCHED)]:
            self._choose(
                min(regions, key=lambda name: (not fold(own_name(name)).startswith(typed), len(name)))
            )

    def _selected(self) -> None:
        if not self._following and (chosen := self.view.selectedIndexes()):
            self._choose(chosen[0].data(REGION))

    def _choose(self, region: str) -> None:
        self.session.replace(tr("Choose region"), self.session.project.showing(region))

    def _choose_disease(self, name: str) -> None:
        project = self.session.project
        series = project.dataset.of_disease(project.region, name)
        self.session.replace(tr("Change the disease"), project.showing(project.region, series.measure))

    def _choose_measure(self, measure: str) -> None:
        project = self.session.project
        self.session.replace(tr("Choose measure"), project.showing(project.region, measure))


def _strata(dataset: Dataset, series: Series, held: list[Series]) -> tuple[Series, list[Series]]:
    """The series of all groups that the one in view belongs to, and those of its single groups."""
    wholes = (one for one in held if not one.stratum and series.measure.startswith(f"{one.measure}, "))
    whole = next(wholes, series) if series.stratum else series
    rates = [one for one in held if one.stratum and one.measure.startswith(f"{whole.measure}, ")]
    return whole, [*dataset.strata_of(whole).values(), *rates]

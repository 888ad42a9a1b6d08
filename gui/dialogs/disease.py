"""Chooses the disease, and edits its serial interval and delays."""

from functools import partial

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from core.data.disease import ANOTHER, EDITED, FIGURES, UNKNOWN, Disease, diseases_named, limits, presets
from core.data.names import fold
from core.text.i18n import shown, tr
from gui.state.session import Session
from gui.widgets.basic import Choice, Label, button, row
from gui.widgets.boxes import IN_DAYS, NumberBox


def _in_order() -> list[Disease]:
    return sorted(presets(), key=lambda preset: fold(preset.label))


class DiseaseDialog(QDialog):
    """A figure that the user changes loses its source."""

    def __init__(self, disease: Disease, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Disease"))
        self.setMinimumWidth(
            max(self.fontMetrics().horizontalAdvance(shown(label)) for label in FIGURES.values()) + 560
        )
        self._start, self._named = disease, ANOTHER if disease == UNKNOWN else disease
        self.name = QLineEdit(self._named.label, maxLength=60)
        self.name.setAccessibleName(tr("Name of the disease"))
        grid = QGridLayout()
        grid.setColumnStretch(2, 1)
        grid.addWidget(Label(tr("Name")), 0, 0)
        grid.addWidget(self.name, 0, 1, 1, 2)
        self.boxes: dict[str, NumberBox] = {}
        self.sources: dict[str, Label] = {}
        for line, (figure, label) in enumerate(FIGURES.items(), start=1):
            box = self.boxes[figure] = NumberBox(label, *limits(figure), decimals=1, unit=IN_DAYS)
            box.show_value(getattr(disease, figure))
            box.chosen.connect(self._show_sources)
            self.sources[figure] = Label(shade="quiet", scale=0.92)
            for column, widget in enumerate((Label(label, wrap=False), box, self.sources[figure])):
                grid.addWidget(widget, line, column)
        self._shown = {figure: box.value() for figure, box in self.boxes.items()}
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(
            Label(
                tr(
                    "The serial interval is the time from one person's first symptoms to those of the people they "
                    "infect. The standard deviation says how much a delay varies from person to person."
                )
            )
        )
        layout.addLayout(grid)
        layout.addStretch()
        layout.addWidget(self.buttons)
        self._show_sources()
        self.resize(self.minimumWidth(), layout.heightForWidth(self.minimumWidth()))

    def disease(self) -> Disease:
        changed = {
            figure: box.value() for figure, box in self.boxes.items() if box.value() != self._shown[figure]
        }
        stored = {one.label: one.name for one in (*presets(), self._named)}
        typed = self.name.text().strip()
        name = str.__str__(stored.get(typed, typed) or self._start.name)
        if not self._start.known and not changed.keys() & {"serial_mean", "serial_sd"}:
            return self._start.but(name=name)  # the figures shown are only stand-ins
        if changed and any(name == preset.name for preset in presets()):
            name += EDITED
        return self._start.edited(name, **changed)

    def _show_sources(self) -> None:
        disease = self.disease()
        for figure, label in self.sources.items():
            source = disease.source(figure)
            label.setText(tr(source))


class DiseasePicker(QWidget):
    """The presets, the user's own disease once there is one, and a button that opens the dialog."""

    def __init__(self, session: Session, narrow: bool = False) -> None:
        """A `narrow` one has the list alone."""
        super().__init__()
        self._session = session
        self._own: Disease | None = None
        self.dialog: DiseaseDialog | None = None
        self.choice = Choice(tr("Disease"))
        self.choice.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.choice.setMinimumContentsLength(13)
        self.choice.chosen.connect(self._choose)
        self.edit = button(
            tr("Edit…"), self._open, tr("See the disease's figures and sources, or enter your own")
        )
        self.edit.setAccessibleName(tr("Edit the disease"))
        layout = row(self.choice) if narrow else row(tr("Disease"), self.choice, self.edit)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def show_disease(self, disease: Disease, named: str = "") -> None:
        """`named` is the data's own word for a disease, shown where there are no figures for it."""

        def label(one: Disease) -> str:
            if one == UNKNOWN and named and not diseases_named(named):
                return named
            return tr("{disease} (assumed)", disease=one.label) if one.assumed else one.label

        if disease not in (*presets(), UNKNOWN, ANOTHER):
            self._own = disease
        self.choice.offer((label(one), one) for one in (UNKNOWN, *_in_order(), ANOTHER, self._own) if one)
        self.choice.show_value(disease)

    def _choose(self, disease: Disease) -> None:
        self._session.edit(tr("Change the disease"), disease=disease)

    def _open(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        dialog = self.dialog = DiseaseDialog(self._session.project.disease, self)
        dialog.accepted.connect(lambda: self._choose(dialog.disease()))
        dialog.open()


class DiseaseButtons(QWidget):
    """Every preset as one click, for a page that waits for the disease. `buttons` are by their English names."""

    def __init__(self, session: Session, across: int) -> None:
        super().__init__()
        self._across = across
        self._session, self._grid = session, QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 4)
        self.buttons: dict[str, QPushButton] = {}

    def setVisible(self, visible: bool) -> None:
        if visible and not self.buttons:  # most pages never need them
            self._grid.addWidget(Label(tr("Which disease is it?"), bold=True), 0, 0, 1, -1)
            self.buttons = {one.name: button(one.label, partial(self._choose, one)) for one in _in_order()}
            self.buttons["Another…"] = button(tr("Another…"), self._ask)
            for at, made in enumerate(self.buttons.values()):
                self._grid.addWidget(made, 1 + at // self._across, at % self._across)
        super().setVisible(visible)

    def _choose(self, disease: Disease) -> None:
        self._session.edit(tr("Change the disease"), disease=disease)

    def _ask(self) -> None:
        dialog = self.dialog = DiseaseDialog(ANOTHER, self)
        dialog.accepted.connect(lambda: self._choose(dialog.disease()))
        dialog.open()

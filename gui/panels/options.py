"""A model's own options, generated from what it declares."""

from PySide6.QtWidgets import QFormLayout, QWidget

from core.fitting.problem import LIST_SEPARATOR
from core.models.base import Model, Option
from core.text import words
from core.text.i18n import later, shown, tr
from gui.state.session import Session
from gui.widgets.basic import Choice, tooltip
from gui.widgets.boxes import NumberBox
from gui.widgets.picker import Picker

CHOICES = {
    "counts": later("Counts"),
    "logs": later("Logarithms"),
    "power": later("Smooth"),
    "step": later("In steps"),
    "automatic": later("Automatic"),
    "symptoms": later("Symptoms"),
    "death-lognormal": later("Death, lognormal"),
    "death-gamma": later("Death, gamma"),
    "own-lognormal": later("Own, lognormal"),
    "own-gamma": later("Own, gamma"),
}


class OptionsForm(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.fields: dict[str, Choice | NumberBox | Picker] = {}
        self.runs = NumberBox(tr("Independent runs"), 1, 1000)
        self.runs.setToolTip(
            tooltip(tr("Repeat the search. Details then shows the mean and spread of the runs."))
        )
        self.seed = NumberBox(tr("Seed"), 0, 2**31 - 1)
        self.earlier = Choice(tr("Earlier waves"), [(tr("Taken off"), False), (tr("Left in"), True)])
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(3)
        self._form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        for name, field in (("runs", self.runs), ("seed", self.seed), ("keep_earlier", self.earlier)):
            field.chosen.connect(lambda value, name=name: self._ask(name, value))
            self._form.addRow(field.accessibleName(), field)

    def show_model(self, kind: type[Model]) -> None:
        project = self.session.project
        if list(self.fields) != [option.name for option in kind.options]:
            for field in self.fields.values():
                self._form.removeRow(field)
            self.fields = {option.name: self._field(option) for option in kind.options}
            for position, (option, field) in enumerate(zip(kind.options, self.fields.values(), strict=True)):
                field.setToolTip(tooltip(option.help))
                self._form.insertRow(position, shown(option.label), field)
        for option in kind.options:
            field, value = (
                self.fields[option.name],
                dict(project.settings.options).get(option.name, option.default),
            )
            if isinstance(field, Picker):
                names = (
                    project.dataset.regions
                    if option.lists == "regions"
                    else project.dataset.measures(project.region)
                )
                field.show_value(tuple(names), [name for name in value.split(LIST_SEPARATOR) if name])
            elif isinstance(field, NumberBox):
                field.show_value(float(value))
            else:
                field.show_value(value)
        self.runs.show_value(project.settings.runs)
        self.seed.show_value(project.settings.seed)
        self.earlier.show_value(project.settings.keep_earlier)

    def _field(self, option: Option) -> Choice | NumberBox | Picker:
        field: Choice | NumberBox | Picker
        if option.limits:
            field = NumberBox(
                option.label, *option.limits, decimals=0 if isinstance(option.limits[0], int) else 1
            )
        elif option.choices:
            field = Choice(option.label, [(CHOICES.get(c, words.capital(c)), c) for c in option.choices])
        else:
            field = Picker(
                option.label, words.measure_name if option.lists == "measures" else words.region_name
            )
        field.chosen.connect(lambda value: self._set(option, value))
        return field

    def _set(self, option: Option, value: str | float | tuple[str, ...]) -> None:
        text = (
            LIST_SEPARATOR.join(value)
            if isinstance(value, tuple)
            else value
            if isinstance(value, str)
            else f"{value:g}"
        )
        project = self.session.project
        settings = project.settings.with_option(option.name, text)
        if option.reshapes:
            settings = settings.but(parameters=())
        self.session.replace(tr("Change {name:lower}", name=option.label), project.asking(settings))

    def _ask(self, name: str, value: float | bool) -> None:
        project = self.session.project
        self.session.replace(tr("Change fit settings"), project.asking(project.settings.but(**{name: value})))

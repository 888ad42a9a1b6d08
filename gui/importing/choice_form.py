"""The import choices as a form, each showing the reader's guess until the user changes it."""

from datetime import date
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from core.data.choices import Guesses, ImportChoices
from core.data.indicators import MEASURES
from core.text import words
from core.text.i18n import later, tr, trc
from gui.widgets.basic import Choice
from gui.widgets.boxes import DateBox, NumberBox

_Options = tuple[tuple[str, Any], ...]
_ENCODINGS = (
    (later("Unicode (UTF-8)"), "utf-8"),
    (later("Unicode (UTF-16)"), "utf-16"),
    (later("Western (Windows)"), "cp1252"),
    (later("Western (Mac)"), "mac_roman"),
    (later("Western (DOS)"), "cp850"),
    (later("Central European"), "cp1250"),
    (later("Cyrillic"), "cp1251"),
    (later("Greek"), "cp1253"),
    (later("Turkish"), "cp1254"),
    (later("Hebrew"), "cp1255"),
    (later("Arabic"), "cp1256"),
    (later("Baltic"), "cp1257"),
    (later("Vietnamese"), "cp1258"),
    (later("Thai"), "cp874"),
    (later("Japanese"), "cp932"),
    (later("Chinese, simplified"), "gb18030"),
    (later("Chinese, traditional"), "cp950"),
    (later("Korean"), "cp949"),
)
_LISTS: dict[str, tuple[str, _Options]] = {
    "sheet": (later("Sheet"), ()),
    "counts": (
        later("Numbers are"),
        (
            (later("New counts"), "new"),
            (later("Running totals"), "cumulative"),
            (later("People at that time"), "level"),
            (later("Rates or shares"), "rate"),
        ),
    ),
    "counts_of": (later("Counts of"), ()),
    "date_order": (
        later("Dates"),
        ((later("Day first"), "dmy"), (later("Month first"), "mdy"), (later("Year first"), "ymd")),
    ),
    "week_system": (later("Weeks"), ((later("ISO, to Sunday"), "iso"), (later("MMWR, to Saturday"), "mmwr"))),
    "calendar": (
        later("Calendar"),
        (
            (later("Gregorian"), "gregorian"),
            (later("Ethiopian"), "ethiopian"),
            (later("Nepali"), "nepali"),
            (later("Persian"), "persian"),
            (later("Thai"), "thai"),
        ),
    ),
    "step_days": (later("Rows are"), ((later("Daily"), 1), (later("Weekly"), 7), (later("Fortnightly"), 14))),
    "duplicates": (
        later("Same date twice"),
        ((later("Add them up"), "sum"), (later("Keep the last"), "last"), (later("Keep the first"), "first")),
    ),
    "missing_days": (
        later("Missing dates"),
        (
            (later("Not reported"), "unknown"),
            (later("Count as zero"), "zero"),
            (later("Estimate them"), "estimate"),
        ),
    ),
    "lone_date": (later("Stray dates"), ((later("Leave them out"), "drop"), (later("Keep them"), "keep"))),
    "header_row": (later("Header"), ()),
    "delimiter": (
        later("Between cells"),
        (
            (later("Comma"), ","),
            (later("Semicolon"), ";"),
            (later("Tab character"), "\t"),
            (later("Vertical bar"), "|"),
            (later("Space"), " "),
        ),
    ),
    "decimal": (later("Number style"), (("1,234.5", "."), ("1.234,5", ","))),
    "encoding": (later("Alphabet"), _ENCODINGS),
}
# What the reader may do of itself, and the user cannot choose.
_ONLY_GUESSED = {
    "counted once": later("counted once"),
    "highest kept": later("highest kept"),
    "zero or not reported": later("zero or not reported"),
}
_ALWAYS = ("counts", "calendar", "header_row", "decimal", "missing_days")


def _options(name: str, guesses: Guesses) -> _Options:
    match name:
        case "sheet":
            return *((sheet, sheet) for sheet in guesses.sheets), (tr("All sheets"), "*")
        case "counts_of":
            return tuple((words.capital(words.measure_name(measure)), measure) for measure in MEASURES)
        case "header_row":
            return (trc("header", "None"), 0), *((tr("Line {number}", number=n), n) for n in range(1, 61))
    return _LISTS[name][1]


class ChoiceForm(QWidget):
    """Only the choices that bear on this file are shown. `chosen` gives a field and its new value."""

    chosen = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.start = DateBox(tr("First date"))
        self.start.show_value(date.today())
        self.year = NumberBox(tr("First year"), 1300, 2700)
        self.year.setGroupSeparatorShown(False)
        self.year.show_value(date.today().year)
        self.region = QLineEdit()
        self.region.setAccessibleName(tr("Region's name"))
        self.lists = {name: Choice(label) for name, (label, _) in _LISTS.items()}
        self._rows: dict[str, QWidget] = {
            "start_date": self.start,
            "year": self.year,
            "region_name": self.region,
        }
        self._rows |= self.lists
        for widget in self._rows.values():
            self._form.addRow(widget.accessibleName(), widget)
        for name, box in self.lists.items():
            box.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(20)
            box.chosen.connect(lambda value, name=name: self.chosen.emit(name, value))
        self.start.chosen.connect(lambda day: self.chosen.emit("start_date", day))
        self.year.chosen.connect(lambda year: self.chosen.emit("year", int(year)))
        self.region.textEdited.connect(lambda text: self.chosen.emit("region_name", text.strip()))

    def show_choices(self, choices: ImportChoices, guesses: Guesses) -> None:
        unset = ImportChoices()
        for name, widget in self._rows.items():
            chosen = getattr(choices, name) != getattr(unset, name)
            self._form.setRowVisible(widget, chosen or name in guesses.values or name in _ALWAYS)
        for name, box in self.lists.items():
            options = _options(name, guesses)
            value, guess = getattr(choices, name), guesses.values.get(name)
            if value != getattr(unset, name):
                guess = None
                options += () if any(value == known for _, known in options) else ((str(value), value),)
            done = words.capital(tr(_ONLY_GUESSED[guess]) if guess in _ONLY_GUESSED else str(guess))
            label = next((label for label, known in options if known == guess), done)
            box.offer(
                [
                    (
                        tr("Guess") if guess is None else tr("{choice} (guessed)", choice=label),
                        getattr(unset, name),
                    ),
                    *options,
                ]
            )
            box.show_value(value)
        if choices.start_date:
            self.start.show_value(choices.start_date)
        if choices.year:
            self.year.show_value(choices.year)
        self.region.setPlaceholderText(words.region_name(guesses.values.get("region_name", "")))
        if self.region.text().strip() != choices.region_name and not self.region.hasFocus():
            self.region.setText(choices.region_name)

"""The first rows of a file, with what each column is taken to be above it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from core.data.choices import PREVIEW_COLUMNS, Guesses, ImportChoices
from core.data.indicators import MEASURES
from core.data.names import fold
from core.text import words
from core.text.i18n import later, tr
from gui.widgets.basic import Choice

_ROLES = {
    "date": later("Date"),
    "report-date": later("Date of report"),
    "region": later("Region"),
    "province": later("Part of a region"),
    **{measure: words.capital(words.measure_name(measure)) for measure in MEASURES},
    "split": later("Group to add up"),
    "measure": later("What is counted"),
    "population": later("Population"),
    "ignore": later("Left out"),
}


class Preview(QTableWidget):
    """`chosen` gives a column's name and its new role, which is empty for a guess."""

    chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Preview of the file"))
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultSectionSize(self.fontMetrics().horizontalAdvance("m") * 14)
        self.roles: dict[str, Choice] = {}
        self._shown: object = None

    def show_guesses(self, guesses: Guesses, choices: ImportChoices, finished: bool) -> None:
        if (guesses.header, guesses.rows) != self._shown:
            self._shown = (guesses.header, guesses.rows)
            self._fill(guesses)
        told = {fold(name): role for name, role in choices.columns} | {fold(choices.date_column): "date"}
        for name, box in self.roles.items():
            role, guess = told.get(fold(name), ""), guesses.roles.get(name, "ignore")
            guessed = not role and (finished or guess != "ignore")
            label = _ROLES.get(guess, words.capital(guess))
            first = tr("{choice} (guessed)", choice=label) if guessed else tr("Guess")
            options = [(first, ""), *((label, key) for key, label in _ROLES.items())]
            own = role if role and role not in _ROLES else name
            rate = role if role.endswith(":rate") else f"{name}:rate"
            own = name if own == rate else own
            options += [] if own in _ROLES else [(tr("Counts of its own"), own)]
            box.offer([*options, (tr("Rate or share"), rate)])
            box.show_value(role)
            needed = self.fontMetrics().horizontalAdvance(box.currentText()) + 40
            column = guesses.header.index(name)
            self.setColumnWidth(column, max(needed, self.columnWidth(column)))
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)

    def _fill(self, guesses: Guesses) -> None:
        header = guesses.header[:PREVIEW_COLUMNS]
        self.setRowCount(0)
        self.setColumnCount(len(header))
        self.setRowCount(len(guesses.rows) + 1)
        self.setHorizontalHeaderLabels(header)
        self.setVerticalHeaderLabels(
            [tr("Read as"), *(str(guesses.first_line + at) for at in range(len(guesses.rows)))]
        )
        self.roles = {}
        for column, name in enumerate(header):
            box = self.roles[name] = Choice(tr("What the column {name} holds", name=name))
            box.chosen.connect(lambda role, name=name: self.chosen.emit(name, role))
            self.setCellWidget(0, column, box)
            for row, cells in enumerate(guesses.rows, 1):
                self.setItem(row, column, QTableWidgetItem(cells[column][:200]))
        self.setRowHeight(0, self.fontMetrics().height() + 14)

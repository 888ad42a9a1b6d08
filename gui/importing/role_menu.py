"""All that a column can be, as the menu under its heading."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from core.data.choices import GROUP_ROLES, PERIOD_ROLES, REPORT_ROLES, ROLES, Guesses, ImportChoices
from core.data.indicators import MEASURES
from core.data.names import fold
from core.data.reading.roles import role_name
from core.text import words
from core.text.i18n import shown, tr

_OTHER_COUNTS = ("suspected cases", "confirmed cases", *MEASURES[2:], *REPORT_ROLES, "population")


def _plain(text: str) -> str:
    return shown(text)[:60].replace("&", "&&")


class RoleMenu(QMenu):
    """`chosen` gives the choices with the user's pick in them."""

    chosen = Signal(object)

    def __init__(
        self, parent: QWidget, guesses: Guesses, name: str, role: str, choices: ImportChoices
    ) -> None:
        super().__init__(parent)
        self._name, self._role, self._choices = name, role, choices
        self._offer(self, "cases", "deaths")
        counts = self.addMenu(_plain(tr("Other numbers")))
        self._offer(counts, *_OTHER_COUNTS)
        counts.addSeparator()
        if fold(name) not in (*ROLES, *MEASURES):
            self._add(counts, tr("Counts of its own"), name)
        self._add(counts, tr("Rate or share"), f"{name}:rate")
        counts.addAction(_plain(tr("Counts under another name…")), self._ask_name)
        self.addSeparator()
        self._offer(self, "date", *PERIOD_ROLES, "report-date")
        self.addSeparator()
        self._offer(self, "region", "province", "disease", "measure")
        self.addSeparator()
        self._offer(self, *GROUP_ROLES, "split")
        self.addSeparator()
        self._add(self, tr("Leave the column out"), "ignore")
        if cells := guesses.categories.get(name):
            rows = self.addMenu(_plain(tr("Leave out the rows with")))
            for cell in cells:
                action = rows.addAction(_plain(cell), partial(self._toggle_rows, cell))
                action.setCheckable(True)
                action.setChecked((name, cell) in choices.without_rows)
        if choices.with_role(name, "") != choices:
            self.addAction(_plain(tr("Go back to the guess")), partial(self._choose, ""))

    def _offer(self, menu: QMenu, *roles: str) -> None:
        for role in roles:
            self._add(menu, role_name(role), role)

    def _add(self, menu: QMenu, label: str, role: str) -> None:
        action = menu.addAction(_plain(label), partial(self._choose, role))
        action.setCheckable(True)
        action.setChecked(role == self._role)

    def _choose(self, role: str) -> None:
        self.chosen.emit(self._choices.with_role(self._name, role))

    def _toggle_rows(self, cell: str) -> None:
        pairs = set(self._choices.without_rows) ^ {(self._name, cell)}
        self.chosen.emit(self._choices.but(without_rows=tuple(sorted(pairs))))

    def _ask_name(self) -> None:
        box = QInputDialog(self.parentWidget())
        box.setWindowTitle(tr("What is counted"))
        box.setLabelText(
            tr("Name these counts, such as {example}.", example=words.named(tr("Cholera deaths")))
        )
        box.textValueSelected.connect(lambda text: self._choose(" ".join(text.split())))
        box.finished.connect(box.deleteLater)
        box.open()

"""Decides what becomes of data that was just read: a new project, or a new edition of the open one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from core.data.choices import ImportChoices
from core.data.dataset import Dataset
from core.errors import UserError
from core.project import on_the_whole
from core.project.reloading import changes_of, is_edition_of, lost_sight, reload_sentence
from core.text import words
from core.text.i18n import tr
from gui.state.documents import Documents
from gui.state.session import Session


class Arrivals(QObject):
    """New data is an edit like any other, so Undo brings back the work that it replaced."""

    begun = Signal()  # a new project
    told = Signal(str)
    warned = Signal(str)

    def __init__(self, session: Session, documents: Documents, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._documents, self._window = session, documents, window
        self.question: QMessageBox | None = None  # while one waits for its answer

    def offer(self, data: Dataset, choices: ImportChoices) -> None:
        """Opens a file as a new project, after asking if it has the shape of the open one."""
        if not is_edition_of(data, self._session.project):
            self.begin(data, choices)
            return
        self._ask(
            tr(
                "This looks like another edition of the data that is open. Update the project with it? Its "
                "populations, map, thresholds and corrections will stay."
            ),
            (tr("Update the project"), partial(self.renew, data, choices)),
            (tr("Open as a new project"), partial(self.begin, data, choices)),
        )

    def begin(self, data: Dataset, choices: ImportChoices) -> None:
        from_files = all(source.location for source in data.sources)
        self._documents.begin(tr("Open data"), on_the_whole(data, choices=choices), from_files)
        self.begun.emit()
        if unmatched := _unmatched(data):
            self.warned.emit(unmatched)

    def renew(self, data: Dataset, choices: ImportChoices) -> None:
        """Updates the project and says what changed. An older file is asked about first."""
        before = self._session.project
        try:
            after = before.renewed(data, choices)
        except UserError as error:
            self.warned.emit(str(error))
            return
        changes = changes_of(before, data, after)

        def take() -> None:
            self._documents.renew(after)
            unmatched = _unmatched(data) if _unmatched(data) != _unmatched(before.data) else ""
            grave = unmatched or changes.is_older or lost_sight(before, after)
            text = words.sentences(reload_sentence(before, after, changes), unmatched)
            (self.warned if grave else self.told).emit(text)

        if not changes.is_older or choices != before.choices:
            take()
            return
        self._ask(
            tr(
                "This file is older than the data that is open: it ends with {end}, and not with {former}. Which "
                "data should the project use?",
                end=changes.period.name(changes.end),
                former=changes.period.name(changes.former_end),
            ),
            (tr("Keep the newer data"), lambda: None),
            (tr("Use the older file"), take),
        )

    def _ask(self, text: str, *answers: tuple[str, Callable[[], None]]) -> None:
        """The first answer is the default. Closing the question does nothing."""
        box = self.question = QMessageBox(QMessageBox.Icon.Question, "Epipeak", text, parent=self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        buttons = [box.addButton(label, QMessageBox.ButtonRole.AcceptRole) for label, _ in answers]
        box.setDefaultButton(buttons[0])
        box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole)

        def answered() -> None:
            self.question = None
            box.deleteLater()
            for button, (_, act) in zip(buttons, answers, strict=True):
                if button is box.clickedButton():
                    act()

        box.finished.connect(answered)
        box.open()


def _unmatched(data: Dataset) -> str:
    """What the reader said of populations that fit no place."""
    return words.sentences(*(note.message for note in data.notes if note.code == "population"))

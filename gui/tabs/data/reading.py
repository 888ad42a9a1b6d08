"""The Data place's page on how the files were read."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.data.choices import Guesses
from core.data.load import preview
from core.sections.data.reading import reading_sentence
from core.text.i18n import tr
from gui.background.workers import Runner
from gui.importing.preview import Preview
from gui.importing.reading_summary import ReadingSummary
from gui.state.session import Session
from gui.widgets.basic import Choice, Label, button, row


class ReadingPage(QWidget):
    """A project keeps no cell of its files, so their first rows show only while they are still on this computer."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._shown: object = None
        self.sentence, self.hint = Label(bold=True, scale=1.15), Label(shade="quiet")
        self.file, self.preview, self.summary = Choice(tr("File")), Preview(), ReadingSummary()
        self.file.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.file.setMinimumContentsLength(20)
        self.change_button = button(
            tr("Change how it was read…"), lambda: session.reading_wanted.emit(session.project.choices)
        )
        above = row(self.file, self.hint, self.change_button)
        above.setStretch(1, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(self.sentence)
        layout.addLayout(above)
        layout.addWidget(self.preview, 1)
        layout.addWidget(self.summary, 1)
        self.runner = Runner(self)
        self.runner.done.connect(self._show_rows)
        self.file.chosen.connect(self._read_rows)
        self.preview.chosen.connect(session.reading_wanted)
        session.changed.connect(self.refresh)

    def refresh(self) -> None:
        project = self.session.project
        if project.empty or not self.isVisible() or project.data is self._shown:
            return
        self._shown, sources = project.data, project.data.sources
        self.sentence.setText(reading_sentence(project.data))
        self.summary.show_data(project.data)
        self.file.offer((source.name, at) for at, source in enumerate(sources))
        self.file.setVisible(len(sources) > 1)
        self.change_button.setEnabled(bool(sources) and all(source.location for source in sources))
        self._read_rows()

    def _read_rows(self) -> None:
        project = self.session.project
        self.preview.hide()
        if project.data.sources:
            source = project.data.sources[max(self.file.currentIndex(), 0)]
            self.runner.start(partial(preview, source, project.choices))

    def _show_rows(self, guesses: Guesses) -> None:
        project = self.session.project  # one from an older release does not know its columns
        self.preview.show_guesses(guesses, project.choices, project.data if guesses.roles else None)
        self.preview.setVisible(bool(guesses.header))
        self.hint.setText(
            tr("Click the heading of a column to change its role.")
            if guesses.rows
            else tr("The file is no longer there as it was read, so its rows cannot be shown.")
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

"""The reading screen: how a file is being read, before anything is made of it. Any guess can be changed there."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from core.data.choices import Guesses, ImportChoices, Question
from core.data.reading.attempt import Attempt
from core.sections.data.reading import reading_sentence
from core.text.i18n import tr
from gui.background.workers import Runner
from gui.importing.choice_form import ChoiceForm
from gui.importing.preview import Preview
from gui.importing.questions import Questions
from gui.importing.reading_summary import ReadingSummary
from gui.widgets.basic import Choice, Label, button, row


class ImportDialog(QDialog):
    """`attempt` is always the outcome of the choices shown, once `Open` is enabled."""

    def __init__(self, attempt: Attempt, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Check how the data is read"))
        self.resize(1220, 650)
        self.attempt, self._choices = attempt, attempt.choices
        self.sentence, self.status = Label(bold=True, scale=1.15), Label(shade="quiet")
        self.questions, self.preview, self.summary = Questions(), Preview(), ReadingSummary()
        self.form, self.file, self.layout_choice = (
            ChoiceForm(),
            Choice(tr("File")),
            Choice(tr("The table is")),
        )
        self.layout_choice.offer([(tr("A table of counts"), "table"), (tr("A list of cases"), "line-list")])
        self.more_button = button(
            tr("&More choices"), self._show_form, tr("The sheet, the header, the calendar and more.")
        )
        self.more_button.setCheckable(True)
        self.again_button = button(
            tr("&Read again"), lambda: self._try(self._choices), tr("After you have corrected the file.")
        )
        self.open_button = button(tr("&Open"), self.accept, main=True)
        self._lay_out()
        self._runner = Runner(self)
        self._runner.done.connect(self._show)
        self._runner.failed.connect(self.status.setText)
        self.finished.connect(self._runner.cancel)
        self.form.chosen.connect(lambda name, value: self._try(self._choices.but(**{name: value})))
        self.layout_choice.chosen.connect(lambda layout: self._try(self._choices.but(layout=layout)))
        self.questions.answered.connect(self._answer)
        self.preview.chosen.connect(self._try)
        self.file.chosen.connect(self._show_file)
        self._show(attempt)
        self.preview.setFocus()

    def _lay_out(self) -> None:
        self._form_area = QScrollArea(widgetResizable=True)
        self._form_area.setWidget(self.form)
        self._form_area.setFrameShape(QFrame.Shape.NoFrame)
        self._form_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._form_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._form_area.hide()
        self.file.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.file.setMinimumContentsLength(20)
        hint = Label(tr("Click the heading of a column to change its role."), shade="quiet")
        above = row(self.file, self.layout_choice, hint, self.more_button)
        above.setStretch(2, 1)
        middle = QHBoxLayout()
        middle.addWidget(self.preview, 1)
        middle.addWidget(self._form_area)
        cancel = button(tr("Cancel"), self.reject)
        foot = row(self.status, self.again_button, cancel, self.open_button)
        foot.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(self.sentence)
        layout.addWidget(self.questions)
        layout.addLayout(above)
        layout.addLayout(middle, 1)
        layout.addWidget(self.summary, 1)
        layout.addLayout(foot)
        for other in (self.more_button, self.again_button, cancel):
            other.setAutoDefault(False)
        self.open_button.setDefault(True)

    def _show_form(self) -> None:
        self._form_area.setFixedWidth(self.form.sizeHint().width() + 24)
        self._form_area.setVisible(self.more_button.isChecked())

    def _try(self, choices: ImportChoices) -> None:
        self._choices = choices
        self.questions.show_answers(choices)
        self.preview.choices = choices
        self.open_button.setEnabled(False)
        self.summary.setEnabled(False)
        self.status.setText(tr("Reading…"))
        self._runner.start(partial(self.attempt.made, choices))

    def _answer(self, question: Question, value: Any) -> None:
        self._try(self._choices.answered(question, value))

    def _show(self, attempt: Attempt) -> None:
        self.attempt, dataset = attempt, attempt.dataset or attempt.provisional
        refused = dataset is None and not attempt.questions
        self.sentence.set_shade("bad" if refused else "")
        self.sentence.say(reading_sentence(dataset) if dataset else attempt.problem if refused else "")
        self.questions.show_questions(attempt.questions, attempt.choices)
        current = len(attempt.guesses) - 1 if dataset is None else max(self.file.currentIndex(), 0)
        self.file.offer((guesses.name, at) for at, guesses in enumerate(attempt.guesses))
        self.file.show_value(current)
        self.file.setVisible(len(attempt.guesses) > 1)
        self._show_file()
        self.open_button.setEnabled(attempt.dataset is not None)
        self.again_button.setVisible(attempt.content is None)
        self.summary.setEnabled(True)
        self.summary.setVisible(dataset is not None)
        if dataset is not None:
            self.summary.show_data(dataset, attempt.doubts)
        if not attempt.questions:
            self.status.setText("" if refused else tr("If this is right, press Enter."))
        elif dataset is None:
            self.status.setText(tr("Answer the questions above."))
        else:
            self.status.setText(tr("Answer the questions above. Until then, the figures are provisional."))

    def _show_file(self) -> None:
        seen = self.attempt.guesses
        guesses = seen[self.file.currentIndex()] if seen else Guesses()
        self.form.show_choices(self._choices, guesses)
        self.layout_choice.show_value(self._choices.layout or guesses.values.get("layout", "table"))
        self.preview.show_guesses(guesses, self._choices, self.attempt.dataset or self.attempt.provisional)

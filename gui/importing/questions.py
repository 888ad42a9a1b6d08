"""The reader's questions, all together. One that has been answered stays, so that its answer can be changed."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QRadioButton, QWidget

from core.data.choices import ImportChoices, Question
from core.text import words
from core.text.i18n import english, shown, tr, trc
from gui.widgets.basic import Choice, Label, button, row
from gui.widgets.boxes import DateBox, NumberBox

_MOST_BUTTONS, _MOST_LETTERS = 4, 75  # answers that do not fit in these are offered as a list


class Answers(QWidget):
    """The ways to answer one question: `buttons`, or a `list`, or a `box` to type in with a button to confirm it."""

    given = Signal(object)

    def __init__(self, question: Question) -> None:
        super().__init__()
        self.question = question
        self.buttons: list[Any] = []
        self.list: Choice | None = None
        self.box: DateBox | NumberBox | None = None
        labels = [shown(words.capital(label))[:60] for label, _ in question.answers]
        if not labels:
            self._build_box()
        elif len(labels) > _MOST_BUTTONS or sum(map(len, labels)) > _MOST_LETTERS:
            values = (value for _, value in question.answers)
            self.list = Choice(
                question.text, [(trc("answer", "Choose…"), None), *zip(labels, values, strict=True)]
            )
            self.list.chosen.connect(self._give)
        else:
            for label, (_, value) in zip(labels, question.answers, strict=True):
                self.buttons.append(QRadioButton(label.replace("&", "&&")))
                self.buttons[-1].setAutoExclusive(False)  # or tabbing through them would answer
                self.buttons[-1].clicked.connect(partial(self._give, value))
        layout = row(*filter(None, (self.box, self.list)), *self.buttons, None)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def _give(self, value: Any, checked: bool = True) -> None:
        if value is not None:
            self.given.emit(value)

    def _build_box(self) -> None:
        if self.question.field == "year":
            year = self.box = NumberBox(tr("First year"), 1300, 2700)
            year.setGroupSeparatorShown(False)
        else:
            self.box = DateBox(tr("First date"))
        self.box.show_value(self.question.example)
        self.buttons = [button(tr("Use this"), self._confirm)]
        self.buttons[0].setAutoDefault(False)

    def _confirm(self) -> None:
        if self.box:
            self.box.interpretText()
            self.given.emit(
                self.box.date().toPython() if isinstance(self.box, DateBox) else int(self.box.value())
            )

    def show_answer(self, answer: Any) -> None:
        if self.list:
            self.list.show_value(answer)
        elif self.box and answer:
            self.box.show_value(answer)
        elif not self.box:
            for made, (_, value) in zip(self.buttons, self.question.answers, strict=True):
                made.setChecked(value == answer)


class Questions(QWidget):
    """`answered` gives a question and its answer."""

    answered = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self._rows: dict[str, tuple[Label, Answers]] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setColumnStretch(0, 1)

    @property
    def answers(self) -> list[Answers]:
        return [answers for _, answers in self._rows.values()]

    def show_questions(self, unanswered: Sequence[Question], choices: ImportChoices) -> None:
        still_open = {english(question.text): question for question in unanswered}
        for key, (label, answers) in list(self._rows.items()):
            if key not in still_open and choices.answer_to(answers.question) is None:
                for widget in self._rows.pop(key):
                    widget.hide()
                    widget.deleteLater()
            else:
                label.set_shade("caution" if key in still_open else "")
        for key, question in still_open.items():
            if key not in self._rows:
                label, answers = self._rows[key] = Label(question.text, "caution"), Answers(question)
                answers.given.connect(partial(self.answered.emit, question))
                at = self._grid.rowCount()
                self._grid.addWidget(label, at, 0)
                self._grid.addWidget(answers, at, 1, Qt.AlignmentFlag.AlignLeft)
        self.show_answers(choices)
        self.setVisible(bool(self._rows))

    def show_answers(self, choices: ImportChoices) -> None:
        for answers in self.answers:
            answers.show_answer(choices.answer_to(answers.question))

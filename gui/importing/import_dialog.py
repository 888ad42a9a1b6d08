"""Shows how a file is being read, with its table and its curve, and lets the user change any guess."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from core.data.choices import Guesses, ImportChoices, Question
from core.data.reading.attempt import Attempt
from core.data.series import Series
from core.sections.data.counts import data_chart
from core.text import words
from core.text.i18n import shown, tr, trc, trn
from gui.background.workers import Runner
from gui.importing.choice_form import ChoiceForm
from gui.importing.preview import Preview
from gui.plot.chart_view import ChartView
from gui.widgets.basic import Choice, Label, button, row

_MOST_BUTTONS = 5  # further answers are in a list beside them


class ImportDialog(QDialog):
    """`attempt` is always the outcome of the choices shown, once `Open` is enabled."""

    def __init__(self, attempt: Attempt, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Check how the data is read"))
        self.resize(1080, 640)
        self.attempt, self._choices = attempt, attempt.choices
        self.message = Label(bold=True)
        self.more_answers = Choice(tr("Other answers"))
        self.answers: list[QPushButton] = []
        self._answer_row = row(self.more_answers, None)
        self.form, self.preview, self.chart = ChoiceForm(), Preview(), ChartView()
        self.file, self.region, self.measure = (
            Choice(tr("File")),
            Choice(tr("Region")),
            Choice(trc("what is counted", "Measure")),
        )
        self.curve = Choice(tr("Curve"), [(tr("New counts"), True), (tr("Totals"), False)])
        self.summary = Label(shade="quiet")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.open_button = button(tr("&Open"), lambda: None)
        buttons.addButton(self.open_button, QDialogButtonBox.ButtonRole.AcceptRole)
        self._lay_out(buttons)
        self.open_button.setDefault(True)
        self._runner = Runner(self)
        self._runner.done.connect(self._show)
        self._runner.failed.connect(self.message.say)
        self.finished.connect(self._runner.cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.form.chosen.connect(lambda name, value: self._try(self._choices.but(**{name: value})))
        self.more_answers.chosen.connect(self._answer_from_list)
        self.preview.chosen.connect(self._set_role)
        self.file.chosen.connect(self._show_file)
        for box in (self.region, self.measure, self.curve):
            box.chosen.connect(self._draw)
        self._show(attempt)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        left, right, middle = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addWidget(self.file)
        left.addWidget(self.form)
        left.addStretch()
        right.addWidget(self.preview, 4)
        right.addLayout(row(self.region, self.measure, self.curve, None))
        right.addWidget(self.chart, 5)
        self.preview.setMinimumHeight(210)
        for box in (self.file, self.region, self.measure):
            box.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(20)
        middle.addLayout(left)
        middle.addLayout(right, 1)
        foot = QHBoxLayout()
        foot.addWidget(self.summary, 1)
        foot.addWidget(buttons)
        layout = QVBoxLayout(self)
        layout.addWidget(self.message)
        layout.addLayout(self._answer_row)
        layout.addLayout(middle, 1)
        layout.addLayout(foot)

    def _try(self, choices: ImportChoices) -> None:
        self._choices = choices
        self.open_button.setEnabled(False)
        self.chart.setEnabled(False)
        self.summary.setText(tr("Reading…"))
        self._runner.start(partial(self.attempt.made, choices))

    def _set_role(self, name: str, role: str) -> None:
        dating = (
            name if role == "date" else "" if self._choices.date_column == name else self._choices.date_column
        )
        self._try(self._choices.with_column(name, "" if role == "date" else role).but(date_column=dating))

    def _answer(self, question: Question, value: Any) -> None:
        self._try(
            self._choices.answered(
                question, self.form.shown_value(question.field) if value is None else value
            )
        )

    def _answer_from_list(self, at: int) -> None:
        if self.question and at >= 0:
            self._answer(self.question, self.question.answers[at][1])

    @property
    def question(self) -> Question | None:
        return self.attempt.error if isinstance(self.attempt.error, Question) else None

    def _show(self, attempt: Attempt) -> None:
        self.attempt, dataset = attempt, attempt.dataset
        said = attempt.problem or "\n".join(map(shown, attempt.doubts[:4]))
        self.message.set_shade("bad" if attempt.error and not self.question else "caution" if said else "")
        self.message.setText(said or tr("Nothing is in doubt. Check the curve, then open the data."))
        self._offer_answers()
        current = len(attempt.guesses) - 1 if attempt.error else max(self.file.currentIndex(), 0)
        self.file.offer((guesses.name, at) for at, guesses in enumerate(attempt.guesses))
        self.file.show_value(current)
        self.file.setVisible(len(attempt.guesses) > 1)
        self._show_file()
        self.open_button.setEnabled(dataset is not None)
        self.chart.setEnabled(True)
        for widget in (self.chart, self.region, self.measure, self.curve):
            widget.setVisible(dataset is not None)
        self.summary.setText("")
        if dataset is not None:
            kept = self.region.value
            self.region.offer((words.region_name(name), name) for name in dataset.regions)
            self.region.show_value(
                kept if kept in dataset.regions else max(dataset.series, key=lambda s: s.counts.max()).region
            )
            self._draw()

    def _offer_answers(self) -> None:
        for old in self.answers:
            old.hide()
            old.deleteLater()
        self.answers = []
        more = list(enumerate(self.question.answers))[_MOST_BUTTONS:] if self.question else []
        self.more_answers.offer(
            [(trc("answer", "Another…"), -1), *((shown(label)[:60], at) for at, (label, _) in more)]
        )
        self.more_answers.setVisible(bool(more))
        if question := self.question:
            answers = question.answers or (
                (
                    tr("Use the first year set below")
                    if question.field == "year"
                    else tr("Use the first date set below"),
                    None,
                ),
            )
            for at, (label, value) in enumerate(answers[:_MOST_BUTTONS]):
                made = button(
                    words.capital(shown(label)[:60]).replace("&", "&&"),
                    partial(self._answer, question, value),
                )
                made.setAutoDefault(False)
                self._answer_row.insertWidget(at, made)
                self.answers.append(made)
            self.answers[0].setFocus()

    def _show_file(self) -> None:
        seen = self.attempt.guesses
        guesses = seen[self.file.currentIndex()] if seen else Guesses()
        self.form.show_choices(self._choices, guesses, self.question)
        self.preview.show_guesses(guesses, self._choices, finished=self.attempt.error is None)

    def _draw(self) -> None:
        dataset = self.attempt.dataset
        if dataset is None:
            return
        measures, kept = dataset.measures(self.region.value), self.measure.currentText()
        names = {words.capital(series.noun): measure for measure, series in measures.items()}
        self.measure.offer(names.items())
        series = measures[names.get(kept, dataset.get(self.region.value).measure)]
        self.measure.show_value(series.measure)
        self.curve.setEnabled(not series.level)
        self.chart.show_chart(data_chart(series, new=self.curve.currentIndex() == 0))
        self.summary.setText(_summary(series, len(dataset.regions)))


def _summary(series: Series, regions: int) -> str:
    what, period, latest = series.noun, series.period, series.counts[-1]
    if series.rate:
        rate = f"{words.number(latest)} {tr(series.unit)}".strip()
        figure = tr("The last {measure} is {rate}.", measure=what, rate=rate)
    elif series.level:
        figure = tr("The last count is {number} {measure}.", number=words.count(latest), measure=what)
    else:
        figure = tr("They add up to {number} {measure}.", number=words.count(latest), measure=what)
    if period.unit == "day":
        reports = trn("{count} daily report", "{count} daily reports", len(series))
    elif period.unit == "week":
        reports = trn("{count} weekly report", "{count} weekly reports", len(series))
    else:
        reports = trn("{count} monthly report", "{count} monthly reports", len(series))
    extent = tr(
        "{region} has {reports}, from {first} to {last}.",
        region=words.region_name(series.region),
        reports=reports,
        first=period.name(series.dates[0]),
        last=period.name(series.dates[-1]),
    )
    return words.sentences(trn("{count} region.", "{count} regions.", regions), extent, figure)

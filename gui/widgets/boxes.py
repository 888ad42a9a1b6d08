"""Boxes that show and take numbers and dates as the window's language has them."""

import re
from datetime import date
from typing import Any

from PySide6.QtCore import QDate, QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QValidator
from PySide6.QtWidgets import QApplication, QDateEdit, QDoubleSpinBox, QLineEdit, QToolTip, QWidget

from core.text import words
from core.text.i18n import language, later, shown, tr
from core.text.typed import typed_date, typed_number
from gui.state.language import qt_locale
from gui.widgets.basic import tooltip

IN_DAYS, IN_PERCENT = later("{number} days"), later("{number}%")


def typed_count(text: str) -> float | None:
    """A whole number, in which a mark can only part thousands. So 25,00 is a slip, and not 25."""
    if any(len(digits) != 3 for digits in re.findall(r"[.,](\d*)", text)):
        return None
    number = typed_number(text, whole=True)
    one_mark = not ("." in text and "," in text) and not re.match(r"\W*(0|\d{4,})[.,]", text)
    return number if number is not None and number.is_integer() and one_mark else None


def unmistakable_date(text: str) -> date | None:
    """As `typed_date`, but 3/4/2020 only in a language that is known to put the day first."""
    in_digits = re.fullmatch(r"\s*\d\d?\W+\d\d?\W+\d+\s*", text)
    return None if in_digits and not _date_format().startswith("dd") else typed_date(text)


def _explain(box: QWidget, why: str) -> None:
    QToolTip.showText(box.mapToGlobal(box.rect().bottomLeft()), tooltip(why), box)


def _date_format() -> str:
    """English names the month, because its readers differ on whether the day comes first."""
    if language() == "en":
        return "d MMM yyyy"
    short = qt_locale().dateFormat(qt_locale().FormatType.ShortFormat)
    if not short.startswith("d"):
        return "yyyy-MM-dd"
    return "dd{0}MM{0}yyyy".format(next((mark for mark in ".-" if mark in short), "/"))


class DateBox(QDateEdit):
    """A date with a calendar. `chosen` fires only for the user's own, finished change.

    Qt takes a date part by part, and can make another of it: 22/03/2020 becomes 1 January 1800. So a date that is
    typed from its start goes into a plain line, and is taken whole or `refused`.
    """

    chosen = Signal(object)

    def __init__(self, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName(shown(name))
        self.setLocale(qt_locale())
        self.setDisplayFormat(_date_format())
        self.setCalendarPopup(True)
        self.setDateRange(QDate(words.YEARS[0], 1, 1), QDate(words.YEARS[-1], 12, 31))
        self.setKeyboardTracking(False)
        self.refused, self._line = False, QLineEdit(self, frame=False)
        self._line.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._line.hide()
        self.dateChanged.connect(lambda: setattr(self, "refused", False))
        self.dateChanged.connect(lambda when: self.chosen.emit(when.toPython()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        at_start = self.currentSectionIndex() == 0 or self.lineEdit().selectedText() == self.text()
        if self._line.isHidden() and at_start and event.text().isdigit():
            self._line.clear()
            self._line.setGeometry(self.lineEdit().geometry())
            self._line.show()
            self._line.raise_()
            QApplication.sendEvent(self._line, QFocusEvent(QEvent.Type.FocusIn))  # for its caret
        if self._line.isHidden():
            super().keyPressEvent(event)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.interpretText()
        elif event.key() == Qt.Key.Key_Escape:
            self._line.hide()
        else:
            self._line.keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.interpretText()
        super().focusOutEvent(event)

    def interpretText(self) -> None:
        if self._line.isHidden():
            super().interpretText()
            return
        text, now = self._line.text().strip(), self.date()
        self._line.hide()
        day_alone = len(text) <= 2 and self.displayFormat().startswith("d")
        when = unmistakable_date(f"{now.year()}-{now.month()}-{text}" if day_alone else text)
        self.refused = when is None
        if when:
            self.setDate(QDate(when.year, when.month, when.day))
        elif text:
            example = self.locale().toString(QDate(2020, 3, 22), self.displayFormat())
            _explain(
                self, tr("“{text}” was not taken. Type a date such as {example}.", text=text, example=example)
            )

    def show_value(self, when: date) -> None:
        with QSignalBlocker(self):
            self.setDate(QDate(when.year, when.month, when.day))


class NumberBox(QDoubleSpinBox):
    """A number. `chosen` fires only for the user's own, finished change.

    `unit` is a text such as `IN_DAYS`. What is out of range, or could be read in two ways, is `refused`: the box
    says so, and goes back to the number that it had.
    """

    chosen = Signal(float)
    retyped = Signal(float)  # the number that it already had was typed again

    def __init__(self, name: str, low: float, high: float, decimals: int = 0, unit: str = "") -> None:
        super().__init__()
        self.refused = self._typing = False
        self.setAccessibleName(shown(name))
        self.setGroupSeparatorShown(True)
        self.setDecimals(decimals)
        self.setRange(low, high)
        before, _, after = shown(unit).rpartition("{number}")
        self.setPrefix(before)
        self.setSuffix(after)
        self.setKeyboardTracking(False)
        self.valueChanged.connect(self.chosen)
        self.valueChanged.connect(self._forgive)
        self.lineEdit().textEdited.connect(self._forgive)
        self.lineEdit().textEdited.connect(lambda: setattr(self, "_typing", True))
        self.valueChanged.connect(lambda: setattr(self, "_typing", False))
        self.editingFinished.connect(self._finish)

    def _finish(self) -> None:
        typing, self._typing = self._typing, False
        if typing and not self.refused:
            self.retyped.emit(self.value())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if self.refused and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()  # or a dialog would close on the former number

    def _forgive(self) -> None:
        self.refused = False

    def _bare(self, text: str) -> str:
        return text.removeprefix(self.prefix()).removesuffix(self.suffix())

    def _typed(self, text: str) -> float | None:
        if text == self.specialValueText():
            return self.minimum()
        bare = self._bare(text)
        if bare == self.textFromValue(self.value()):  # as it was shown, thousands and all
            return self.value()
        return typed_number(bare) if self.decimals() else typed_count(bare)

    def textFromValue(self, value: float) -> str:
        return words.formatted(value, f"{',' * self.isGroupSeparatorShown()}.{self.decimals()}f")

    def valueFromText(self, text: str) -> float:
        number = self._typed(text)
        return self.value() if number is None else number

    def validate(self, text: str, position: int) -> Any:
        """Qt would drop a decimal comma as if it parted thousands, and make 26 of 2,6."""
        number, state = self._typed(text), QValidator.State
        if number is not None and self.minimum() <= number <= self.maximum():
            return state.Acceptable, text, position
        unfinished = re.fullmatch(r"[-\d\s.,'’]*", self._bare(text))
        return state.Intermediate if unfinished else state.Invalid, text, position

    def fixup(self, text: str) -> str:
        """Qt calls this when typing ends on what `validate` did not accept."""
        if typed := self._bare(text).strip():
            self.refused = True
            _explain(self, self._why(typed))
        return text

    def _why(self, typed: str) -> str:
        if self._typed(typed) is not None:
            low, high = (words.number(end) for end in (max(self.minimum(), 0), self.maximum()))
            return tr(
                "“{text}” was not taken. Type a number from {low} to {high}.", text=typed, low=low, high=high
            )
        if self.decimals():
            return tr(
                "“{text}” was not taken. Type a number such as 1250 or 2.6, with no thousands mark.",
                text=typed,
            )
        return tr("“{text}” was not taken. Type a whole number such as 1250.", text=typed)

    def show_value(self, value: float) -> None:
        with QSignalBlocker(self):
            self.setValue(value)

"""The controls for one measure of a scenario."""

from datetime import date, timedelta
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from core.analysis.scenarios.settings import LONGEST_RAMP, Intervention
from core.text.i18n import later, tr
from gui.state.session import Session
from gui.widgets.basic import button, phrase, row, tooltip
from gui.widgets.boxes import IN_DAYS, IN_PERCENT, DateBox, NumberBox

USUAL_LENGTH = timedelta(42)


def moved(measure: Intervention, start: date) -> Intervention:
    """With another start. The end stays, unless it would then come first."""
    passed = measure.end and measure.end <= start
    return measure.but(start=start, end=start + timedelta(1) if passed else measure.end)


def lifted(measure: Intervention, end: date) -> Intervention:
    return measure.but(end=max(end, measure.start + timedelta(1)))


class MeasureRow(QWidget):
    """`changed` gives the measure as the user wants it, or None to remove it."""

    changed = Signal(object)

    def __init__(self, session: Session, number: int) -> None:
        super().__init__()
        self.measure = Intervention(start=date.today())
        self.start = DateBox(tr("Start of measure {number}", number=number))
        self.end = DateBox(tr("End of measure {number}", number=number))
        self.cut = NumberBox(
            tr("Cut in transmission of measure {number}", number=number), 0, 100, unit=IN_PERCENT
        )
        self.ramp = NumberBox(
            tr("Days to take effect of measure {number}", number=number), 0, LONGEST_RAMP, 1, IN_DAYS
        )
        self.ramp.setToolTip(tooltip(tr("After this many days, about two thirds of the cut is reached.")))
        self.cut_slider = self._slider(session, self.cut, 100)
        self.ramp_slider = self._slider(session, self.ramp, LONGEST_RAMP)
        self.ends = QCheckBox(tr("until"))
        self.ends.setAccessibleName(tr("Lift measure {number}", number=number))
        self.remove = button("✕", lambda: self.changed.emit(None), tr("Remove this measure"))
        self.remove.setAccessibleName(tr("Remove measure {number}", number=number))
        self.remove.setFixedWidth(30)
        sentence = phrase(
            later("From {day} cut transmission by {share} over {days}"),
            day=self.start,
            share=self.cut,
            days=self.ramp,
        )
        for box, slider in ((self.cut, self.cut_slider), (self.ramp, self.ramp_slider)):
            sentence.insert(sentence.index(box), slider)
        layout = row(*sentence, self.ends, self.end, self.remove)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self.start.chosen.connect(lambda when: self.changed.emit(moved(self.measure, when)))
        self.end.chosen.connect(lambda when: self.changed.emit(lifted(self.measure, when)))
        self.cut.chosen.connect(lambda percent: self._change(cut=percent / 100))
        self.ramp.chosen.connect(lambda days: self._change(ramp_days=days))
        self.ends.toggled.connect(
            lambda on: self._change(end=self.measure.start + USUAL_LENGTH if on else None)
        )

    @staticmethod
    def _slider(session: Session, box: NumberBox, most: int) -> QSlider:
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setMaximum(most)
        slider.setMinimumWidth(70)
        slider.setAccessibleName(tr("{name}, slider", name=box.accessibleName()))
        slider.sliderPressed.connect(session.begin_gesture)
        slider.sliderReleased.connect(session.end_gesture)
        slider.valueChanged.connect(box.setValue)
        return slider

    def _change(self, **changes: Any) -> None:
        self.changed.emit(self.measure.but(**changes))

    def show_measure(self, measure: Intervention) -> None:
        self.measure = measure
        self.start.show_value(measure.start)
        self.end.show_value(measure.end or measure.start + USUAL_LENGTH)
        self.end.setEnabled(measure.end is not None)
        self.cut.show_value(100 * measure.cut)
        self.ramp.show_value(measure.ramp_days)
        with QSignalBlocker(self.cut_slider), QSignalBlocker(self.ramp_slider), QSignalBlocker(self.ends):
            self.cut_slider.setValue(round(100 * measure.cut))
            self.ramp_slider.setValue(round(measure.ramp_days))
            self.ends.setChecked(measure.end is not None)

"""The chosen series as an editable table. Every change is an undoable edit of the project."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QFont

from core.data.period import DAY, Period
from core.data.quality.edits import Edit, edited
from core.data.quality.findings import Finding
from core.data.series import Series
from core.sections.spec import cell_text, period_cell
from core.text import words
from core.text.i18n import tr, trc
from core.text.typed import typed_number
from gui.state.session import Session
from gui.widgets.basic import tooltip
from gui.widgets.boxes import typed_count
from gui.widgets.table_view import ROOT, Index, Role
from gui.widgets.theme import tone

DATE, TOTAL, NEW, REMARK = range(4)
_LEAVING = ("exclude", "trim")


def _text(value: float) -> str:
    return words.count(value) if value.is_integer() else words.decimal(value, 6)


class SeriesModel(QAbstractTableModel):
    """Newest first. A date's tick says whether its report is used. `refused` explains a change not made."""

    refused = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.days: list[date] = []
        self.editable = False
        self._series: Series | None = None
        self._used: dict[date, tuple[float, float]] = {}
        self._read: dict[date, float] = {}
        self._findings: dict[date, Finding] = {}

    def show_series(self, series: Series, original: Series | None, findings: Sequence[Finding]) -> None:
        """`original` is the series as read: none for one that is worked out from others."""
        self._series, self.editable = series, original is not None
        self._used = dict(
            zip(
                series.dates.tolist(),
                zip(series.counts.tolist(), series.new.tolist(), strict=True),
                strict=True,
            )
        )
        source = series if original is None else original
        self._read = dict(zip(source.dates.tolist(), source.counts.tolist(), strict=True))
        self._findings = {
            day: finding
            for finding in findings
            if finding.kind not in ("weekday", "unreported")
            for day in finding.estimates or (finding.day,)
        }
        added = {edit.day for edit in self.session.project.edits if self._is_own(edit)}
        days = sorted({*self._used, *self._read, *added, *series.unreported.tolist()}, reverse=True)
        if days != self.days:
            self.beginResetModel()
            self.days = days
            self.endResetModel()
        else:
            self.dataChanged.emit(self.index(0, 0), self.index(len(days) - 1, REMARK))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, REMARK)

    def _is_own(self, edit: Edit) -> bool:
        return (edit.region, edit.measure) == (self.session.project.region, self.session.project.measure)

    @property
    def level(self) -> bool:
        return self._series is not None and self._series.level

    @property
    def period(self) -> Period:
        return DAY if self._series is None else self._series.period

    def _never_reported(self, day: date) -> bool:
        return day not in self._used and day not in self._read

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.days)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or role != Role.DisplayRole or not 0 <= section <= REMARK:
            return None
        when = tr("Date") if self.period.daily else words.capital(self.period.noun)
        if self._series is not None and self._series.rate:
            return (when, tr("Rate"), trc("difference", "Change"), tr("Remark"))[section]
        return (
            (when, tr("People"), trc("difference", "Change"), tr("Remark"))
            if self.level
            else (when, tr("Total"), trc("counts", "New"), tr("Remark"))
        )[section]

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if not index.isValid() or not self.editable:
            return flags
        if self._never_reported(self.days[index.row()]):
            return (
                flags | Qt.ItemFlag.ItemIsEditable
                if index.column() == (TOTAL if self.level else NEW)
                else flags
            )
        if index.column() == DATE:
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        counted = index.column() == TOTAL or (index.column() == NEW and not self.level)
        return (
            flags | Qt.ItemFlag.ItemIsEditable if counted and self.days[index.row()] in self._used else flags
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        day, column = self.days[index.row()], index.column()
        used, finding = self._used.get(day), self._findings.get(day)
        changed = used is not None and used[0] != self._read.get(day)
        if role in (Role.DisplayRole, Role.EditRole):
            if column == DATE:
                return cell_text(period_cell(self.period, day))
            if column == REMARK and self._never_reported(day):
                return tr("Not reported")
            if column == REMARK:
                was = tr("Was {number}", number=_text(self._read[day])) if day in self._read else tr("Added")
                return (
                    tr("Left out")
                    if used is None
                    else tr(finding.title)
                    if finding
                    else was
                    if changed
                    else ""
                )
            value = used[column - TOTAL] if used else self._read.get(day) if column == TOTAL else None
            return (
                ""
                if value is None
                else _text(value)
                if role == Role.DisplayRole
                else words.formatted(value, ".12g")
            )
        if role == Role.CheckStateRole and column == DATE and self.editable and not self._never_reported(day):
            return Qt.CheckState.Checked if used else Qt.CheckState.Unchecked
        if role == Role.TextAlignmentRole and column in (TOTAL, NEW):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ForegroundRole and (used is None or (finding and column == REMARK)):
            return QColor(tone("caution" if used else "quiet"))
        if role == Role.FontRole and column == TOTAL and (changed or used is None):
            font = QFont()
            font.setBold(changed)
            font.setStrikeOut(used is None)
            return font
        return tooltip(finding.message) if role == Role.ToolTipRole and finding else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        day = self.days[index.row()] if index.isValid() and self.editable else None
        if day and role == Role.CheckStateRole and index.column() == DATE:
            return self.include(day) if Qt.CheckState(value) == Qt.CheckState.Checked else self.exclude([day])
        if not day or role != Role.EditRole or not self.flags(index) & Qt.ItemFlag.ItemIsEditable:
            return False
        text = str(value).strip()
        if not text:  # empty is not zero
            return self.exclude([day])
        if text == self.data(index, Role.EditRole):
            return True
        series = self._series
        whole = series is not None and not series.rate and not (series.counts % 1).any()
        number = typed_count(text) if whole else typed_number(text)
        if number is None or not abs(number) < 1e12 or (number < 0 and index.column() == TOTAL):
            self.refused.emit(
                tr(
                    "'{text}' is not a count. Type a whole number such as 1250, or nothing to leave the day out.",
                    text=text[:30],
                )
                if whole
                else tr(
                    "“{text}” was not taken. Type a number such as 1250 or 2.6, with no thousands mark.",
                    text=text[:30],
                )
            )
            return False
        return self.set_count(day, number, new=index.column() == NEW)

    def _edit(self, kind: str, day: date, value: float = 0.0) -> Edit:
        project = self.session.project
        return Edit.model_validate(
            {"kind": kind, "region": project.region, "measure": project.measure, "day": day, "value": value}
        )

    def push(self, text: str, edits: Sequence[Edit]) -> bool:
        """Make some edits as one step, unless they would leave nothing."""
        series: Series | None = self._series
        for edit in edits:
            series = None if series is None else edited(series, edit)
        if series is None:
            self.refused.emit(tr("That would leave no reports. At least one must stay."))
            return False
        self.session.edit(text, edits=(*self.session.project.edits, *edits))
        return True

    def set_count(self, day: date, value: float, new: bool) -> bool:
        """Correct a day, or add it."""
        when = self.period.name(day)
        text = tr("Correct {when}", when=when) if day in self._used else tr("Add {when}", when=when)
        return self.push(text, [self._edit("set-new" if new else "set", day, value)])

    def exclude(self, days: Sequence[date]) -> bool:
        edits = [self._edit("exclude", day) for day in days if day in self._used]
        return bool(edits) and self.push(tr("Leave out reports"), edits)

    def include(self, day: date) -> bool:
        """Take back whatever left a day out. The days after it that were trimmed with it stay out."""
        kept, later = [], [other for other in self.days if other > day]
        for edit in self.session.project.edits:
            if not (
                self._is_own(edit)
                and edit.kind in _LEAVING
                and (edit.day == day or edit.kind == "trim" and edit.day < day)
            ):
                kept.append(edit)
            elif edit.kind == "trim" and later:
                kept.append(edit.but(day=later[-1]))
        self.session.edit(tr("Use {when}", when=self.period.name(day)), edits=tuple(kept))
        return self._series is not None and bool(np.datetime64(day) in self._series.dates)

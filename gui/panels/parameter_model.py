"""The current model's parameters, as a table that can be edited."""

from datetime import date
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt, Signal

from core.errors import UserError
from core.fitting.result import Fit
from core.fitting.space import show
from core.models.base import Parameter
from core.sections.spec import cell_text
from core.text.i18n import in_force, later, shown, tr
from core.text.typed import typed_number
from gui.panels.slider_scale import position_of, value_at
from gui.state.session import Session
from gui.widgets.basic import tooltip
from gui.widgets.boxes import unmistakable_date
from gui.widgets.table_view import ROOT, Index, Role

LABEL, SLIDER, LOW, HIGH, VALUE, FIXED = range(6)
_HEADS = (later("Parameter"), "", later("Lowest"), later("Highest"), later("Value"), later("Fixed"))
Flag = Qt.ItemFlag


class ParameterModel(QAbstractTableModel):
    """`refused` says why a typed value was not taken."""

    refused = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.fit: Fit | None = None
        self.parameters: tuple[Parameter, ...] = ()
        self._anchors: dict[str, float] = {}

    def show_fit(self, fit: Fit | None) -> None:
        parameters = fit.problem.parameters if fit else ()
        same = [q.name for q in parameters] == [q.name for q in self.parameters]
        if not same:
            self.beginResetModel()
        changed, self.fit, self.parameters = fit is not self.fit, fit, parameters
        if fit and (fit.fitted or not same):
            self._anchors = fit.estimate.values
        if not same:
            self.endResetModel()
        elif parameters and changed:
            self.dataChanged.emit(self.index(0, SLIDER), self.index(len(parameters) - 1, FIXED))

    def show_move(self, fit: Fit) -> None:
        """Like `show_fit` for a step of a drag: only the numbers that changed are drawn again."""
        before, self.fit, self.parameters = self.fit, fit, fit.problem.parameters
        for row, q in enumerate(self.parameters):
            if before is None or before.estimate.of(q.name).value != fit.estimate.of(q.name).value:
                for column in (SLIDER, VALUE):
                    self.dataChanged.emit(self.index(row, column), self.index(row, column))

    def row_of(self, name: str) -> int:
        return [q.name for q in self.parameters].index(name)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.parameters)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(_HEADS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            shown(_HEADS[section])
            if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole
            else None
        )

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Flag.NoItemFlags
        q, flags = self.parameters[index.row()], Flag.ItemIsEnabled | Flag.ItemIsSelectable
        settable = not q.derived or bool(q.presets)
        if index.column() == FIXED:
            return flags | Flag.ItemIsUserCheckable if settable else flags
        editable = {LABEL: False, LOW: not q.derived, HIGH: not q.derived}.get(index.column(), settable)
        return flags | Flag.ItemIsEditable if editable else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid() or self.fit is None:
            return None
        q, column = self.parameters[index.row()], index.column()
        one, seen = self.fit.estimate.of(q.name), self.fit.seen
        if role == Role.ToolTipRole:
            lines = [f"{', '.join(filter(None, (q.symbol, shown(q.unit))))}. {shown(q.help)}"]
            if (one.low, one.high) != (None, None):
                low, high = (tr("no limit") if x is None else show(q, x, seen) for x in (one.low, one.high))
                lines.append(tr("95% range: {low} to {high}.", low=low, high=high))
            if not one.determined:
                lines.append(tr("The data does not determine it."))
            return tooltip("\n".join(lines))
        if column == FIXED:
            checkable = role == Role.CheckStateRole and self.flags(index) & Flag.ItemIsUserCheckable
            state = Qt.CheckState.Checked if q.fixed else Qt.CheckState.Unchecked
            if role == Role.AccessibleTextRole:
                return tr("{parameter}: fixed", parameter=q.label)
            return state if checkable else None
        if column == SLIDER:
            return position_of(q, self._anchors[q.name], one.value) if role == Role.EditRole else None
        if column == LABEL:
            return shown(q.label) if role == Role.DisplayRole else None
        number = {LOW: q.low, HIGH: q.high, VALUE: one.value}[column]
        if role == Role.DisplayRole:
            text = cell_text(seen.date_of(number)) if q.scale == "date" else show(q, number, seen)
            return f"{text} ?" if column == VALUE and not one.determined else text
        if role == Role.EditRole:
            return (
                seen.date_of(number).isoformat()
                if q.scale == "date"
                else in_force().digits(np.format_float_positional(number, 7, fractional=False, trim="-"))
            )
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return right if role == Role.TextAlignmentRole else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if not index.isValid() or self.fit is None or index.column() == LABEL:
            return False
        if role == Role.EditRole and value == self.data(index, role):
            return True
        try:
            self._set(self.fit, self.parameters[index.row()], index.column(), value)
        except UserError as error:
            self.refused.emit(shown(str(error)))
            return False
        return True

    def _set(self, fit: Fit, q: Parameter, column: int, value: Any) -> None:
        project, seen = self.session.project, fit.seen
        settings = project.settings.but(model=fit.model.name)
        if column in (SLIDER, VALUE):
            typed = value_at(q, self._anchors[q.name], value) if column == SLIDER else _parse(q, value)
            if typed is None:
                return
            number = seen.day_of(typed) if isinstance(typed, date) else typed
            changed = project.moving(q.name, round(number) if q.scale == "date" else number, fix=q.derived)
        elif column == FIXED:
            fixed, now = Qt.CheckState(value) == Qt.CheckState.Checked, fit.estimate.of(q.name).value
            held = (seen.date_of(now) if q.scale == "date" else now) if fixed else None
            changed = project.but(settings=settings.with_parameter(q.name, fixed=fixed, value=held))
        else:
            end = {"low" if column == LOW else "high": _parse(q, value)}
            changed = project.but(settings=settings.with_parameter(q.name, **end))
        _ = changed.problem  # an impossible value is refused here, before it becomes an edit
        self.session.replace(tr("Change {name:lower}", name=q.label), changed)


def _parse(q: Parameter, text: str) -> float | date | None:
    """What was typed. Nothing means the model's own choice."""
    text = str(text).strip()
    if not text:
        return None
    if q.scale == "date":
        if when := unmistakable_date(text):
            return when
        raise UserError(
            tr("“{parameter}” needs a date such as 2020-03-08, not '{text}'.", parameter=q.label, text=text)
        )
    if (number := typed_number(text)) is None:
        raise UserError(
            tr(
                "“{parameter}” needs a number such as 41300 or 0.02, with no thousands mark, not '{text}'.",
                parameter=q.label,
                text=text,
            )
        )
    return number

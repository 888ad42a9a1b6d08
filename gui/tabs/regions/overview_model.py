"""The overview's rows as a table that sorts itself, and the sparkline in it."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from core.analysis.alerts.regions import RegionAlert, RegionAlerts
from core.analysis.forecast.settings import usual_span
from core.analysis.overview.rows import Row
from core.analysis.trust import VERDICTS
from core.data.names import fold
from core.project import Project
from core.sections.common import value_text
from core.sections.overview.alerts import alert_cell
from core.sections.overview.table import (
    NO_POPULATION,
    figure_text,
    findings_text,
    headings,
    latest_text,
    peak_tip,
    places_text,
    rate_of,
    trend_text,
)
from core.sections.situation.forecast.wording import chance_text, peak_cell, range_text
from core.sections.spec import cell_text
from core.text import words
from core.text.i18n import later, shown, tr
from gui.widgets.basic import tooltip
from gui.widgets.table_view import ROOT, Index, Role
from gui.widgets.theme import tone

FIELDS = (
    "region",
    "alert",
    "spark",
    "latest",
    "rate",
    "trend",
    "coming",
    "peak",
    "above",
    "r",
    "verdict",
    "until",
    "findings",
)
_HEADS = {
    "region": later("Region"),
    "alert": later("Alert"),
    "rate": later("Per 100,000"),
    "trend": later("Trend"),
    "peak": later("Peak"),
    "r": "R",
    "verdict": later("Trust in the fit"),
    "findings": later("Findings"),
    "until": later("Data to"),
}
_OUTLOOK, _LATER = ("coming", "peak", "above"), ("r", "verdict", "findings")  # worked out in the background
_NUMBERS = ("latest", "rate", "r", "coming")
_VERDICTS = {"dependable": "good", "provisional": "caution", "too early to tell": "bad"}
# Painting asks for seven roles of every cell, and looking up an enum's member is slow.
_ROLES = _DISPLAY, _ALIGN, _COLOUR, _TIP = tuple(
    int(role) for role in (Role.DisplayRole, Role.TextAlignmentRole, Role.ForegroundRole, Role.ToolTipRole)
)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CENTRE = Qt.AlignmentFlag.AlignCenter


def _gap(row: Row, field: str) -> str | None:
    return dict(row.gaps).get("outlook" if field in _OUTLOOK else field)


def _awaited(row: Row, field: str) -> bool:
    return (field in _LATER and not row.done) or (field in _OUTLOOK and not row.outlook)


def _text(project: Project, row: Row, field: str) -> str:
    if _gap(row, field):
        return "–"
    if _awaited(row, field):
        return "…"
    match field:
        case "r" if row.r:
            return words.formatted(row.r.value, ".2f")
        case "coming" if row.outlook:
            return figure_text(project, row, row.outlook.coming.value, usual_span(row.period))
        case "peak" if row.outlook:
            return peak_cell(row.outlook.peak, row.period)
        case "above" if row.outlook:
            return "–" if row.outlook.above is None else chance_text(row.outlook.above)
        case "latest" if row.latest is not None:
            return words.bracketed(latest_text(project, row, row.latest), places_text(row))
        case "trend":
            return trend_text(row) or "–"
        case "findings":
            return findings_text(row)
        case "spark":
            return ""
        case "region":
            return project.dataset.short_name(row.region)
        case "verdict":
            return shown(VERDICTS.get(row.verdict, row.verdict))
    return cell_text(rate_of(row) if field == "rate" else getattr(row, field))


def _tip(project: Project, row: Row, field: str) -> str:
    if why := _gap(row, field):
        return why
    match field:
        case "r" if row.r:
            return tr("95% range {low:.2f} to {high:.2f}", low=row.r.low, high=row.r.high)
        case "coming" if row.outlook:
            return tr("95% range {range}", range=range_text(project.series, row.outlook.coming))
        case "peak":
            return peak_tip(project, row)
        case "rate" if row.rate is None and row.latest is not None:
            return NO_POPULATION
        case "verdict":
            return row.reason
    return (
        words.region_name(row.region)
        if field == "region"
        else findings_text(row)
        if field == "findings"
        else ""
    )


def _alert_tip(project: Project, found: RegionAlert) -> str:
    return tr(
        "{period}: {figure}, against an alert threshold of {threshold}.",
        period=words.capital(found.period.dated(found.when)),
        figure=value_text(project.series, found.observed, exact=not found.estimated),
        threshold=value_text(project.series, found.threshold, exact=True),
    )


def _key(row: Row, field: str) -> Any:
    """None, for a figure that is missing, sorts last either way."""
    if _awaited(row, field) or _gap(row, field):
        return None
    match field:
        case "r" if row.r:
            return row.r.value
        case "coming" if row.outlook:
            return row.outlook.coming.value
        case "peak" if row.outlook:
            return -row.outlook.peak.passed
        case "above" if row.outlook:
            return row.outlook.above
        case "verdict":
            return list(_VERDICTS).index(row.verdict)
        case "findings":
            return sum(count for _, count in row.findings), row.older_findings
        case "region":
            return fold(row.region)
        case "spark" | "trend":
            return row.change
    return getattr(row, field)


class OverviewModel(QAbstractTableModel):
    """It sorts with Python's own sort: a proxy would call back for every comparison, and stall the window."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._project, self._heads = Project(), _HEADS
        self._order = (FIELDS.index("alert"), True)
        self._alerts: RegionAlerts | None = None

    def show_project(self, project: Project) -> None:
        """Empties the table, and heads it for this project's measure."""
        self.beginResetModel()
        self._project, self._heads, self.rows = project, _HEADS | headings(project), []
        self.endResetModel()

    def show_rows(self, rows: Sequence[Row]) -> None:
        if len(rows) != len(self.rows) or {row.region for row in rows} != {row.region for row in self.rows}:
            self.beginResetModel()
            self.rows = self._sorted(rows)
            self.endResetModel()
        elif rows:
            before = {row.region: row for row in self.rows}
            self._rearrange(self._sorted(rows))
            for place, row in enumerate(self.rows):
                if row is not before[row.region]:
                    self.dataChanged.emit(self.index(place, 0), self.index(place, len(FIELDS) - 1))

    def show_alerts(self, alerts: RegionAlerts | None) -> None:
        """None while they are being worked out."""
        self._alerts, column = alerts, FIELDS.index("alert")
        if self.rows:
            self._rearrange(self._sorted(self.rows))
            self.dataChanged.emit(self.index(0, column), self.index(len(self.rows) - 1, column))

    def _alert_data(self, row: Row, role: int) -> Any:
        found = self._alerts.judged.get(row.region) if self._alerts else None
        if role == _DISPLAY:
            return cell_text(alert_cell(self._alerts, row.region)) if self._alerts else "…"
        if role == _COLOUR:
            return QColor(tone("bad")) if found and found.alert else None
        return tooltip(_alert_tip(self._project, found)) if found else None

    def _key(self, row: Row, field: str) -> Any:
        """Regions in alert go by how bad it is, and the others by their latest figure."""
        if field != "alert":
            return _key(row, field)
        worst = -self._alerts.rank(row.region) if self._alerts else 0.0
        return worst, -math.inf if row.latest is None else row.latest

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.DescendingOrder)
        self._rearrange(self._sorted(self.rows))

    def _sorted(self, rows: Sequence[Row]) -> list[Row]:
        column, descending = self._order
        keyed = [(self._key(row, FIELDS[column]), row) for row in sorted(rows, key=lambda row: row.region)]
        known = sorted(
            (pair for pair in keyed if pair[0] is not None), key=lambda p: p[0], reverse=descending
        )
        return [row for _, row in known] + [row for key, row in keyed if key is None]

    def _rearrange(self, rows: list[Row]) -> None:
        """The selection stays with its region."""
        if all(new.region == old.region for new, old in zip(rows, self.rows, strict=True)):
            self.rows = rows
            return
        self.layoutAboutToBeChanged.emit()
        places, held = {row.region: place for place, row in enumerate(rows)}, self.persistentIndexList()
        moved = [self.index(places[self.rows[index.row()].region], index.column()) for index in held]
        self.rows = rows
        self.changePersistentIndexList(held, moved)
        self.layoutChanged.emit()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(FIELDS)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ROLES or not index.isValid():
            return None
        row, field = self.rows[index.row()], FIELDS[index.column()]
        if field == "alert" and role != _ALIGN:
            return self._alert_data(row, role)
        if role == _DISPLAY:
            return _text(self._project, row, field)
        if role == _ALIGN:
            return _RIGHT if field in _NUMBERS else None if field == "region" else _CENTRE
        if role == _COLOUR:
            shade = _VERDICTS.get(row.verdict) if field == "verdict" else None
            shade = "bad" if (field, row.trend) == ("trend", "rising") else shade
            return QColor(tone(shade)) if shade else None
        return tooltip(_tip(self._project, row, field))

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or role != _DISPLAY or not 0 <= section < len(FIELDS):
            return None
        return shown(self._heads.get(FIELDS[section], ""))


class Sparkline(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        model = index.model()
        values = model.rows[index.row()].spark if isinstance(model, OverviewModel) else ()
        if len(values) < 2:
            return
        box, top = option.rect.adjusted(4, 4, -4, -4), max(value for value in values if value >= 0) or 1.0
        left, bottom, step, scale = (
            box.left(),
            box.bottom(),
            box.width() / (len(values) - 1),
            box.height() / top,
        )
        selected = option.state & QStyle.StateFlag.State_Selected
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(option.palette.highlightedText() if selected else option.palette.text(), 1))
        for place, (before, after) in enumerate(pairwise(values)):
            if before >= 0 and after >= 0:  # an unreported period leaves a gap
                start = QPointF(left + step * place, bottom - scale * before)
                painter.drawLine(start, QPointF(start.x() + step, bottom - scale * after))
        painter.restore()

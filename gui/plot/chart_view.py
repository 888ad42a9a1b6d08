"""Shows one `Chart`: its title and legend, the plot, and a read-out of what the pointer is over."""

import html
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QGraphicsItem, QLabel, QSizePolicy, QVBoxLayout, QWidget

from core.sections.limits import overflow, x_limits, y_limits
from core.sections.spec import (
    INK,
    Areas,
    Band,
    Bars,
    Chart,
    Layer,
    Line,
    Points,
    Rule,
    as_numbers,
    cell_text,
    colour_of,
    period_cell,
)
from core.sections.ticks import date_at, number_label
from core.text import words
from core.text.i18n import english, tr
from gui.plot import items
from gui.plot.axis import Axis
from gui.plot.exports import Shown, offer_chart_exports
from gui.widgets.basic import Label, tooltip
from gui.widgets.theme import is_dark

_Cache = QGraphicsItem.CacheMode


class _Plot(pg.PlotWidget):
    zoomable = False

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.zoomable:
            super().wheelEvent(event)
        else:
            event.ignore()  # let the page scroll


class ChartView(QWidget):
    """While a handle is dragged, `dragging` gives its name and new position; `dragged` does at the end.

    A position is a date on a date axis. A span gives a pair, and only at the end.
    """

    dragging = Signal(str, object)
    dragged = Signal(str, object)
    region_chosen = Signal(str)  # by a double click on a map or a heat map

    def __init__(self, parent: QWidget | None = None, zoomable: bool = False, bare: bool = False) -> None:
        """A `zoomable` chart pans and zooms along x. A `bare` one has no title, legend or read-out."""
        super().__init__(parent)
        self.chart: Chart | None = None
        self._frame = items.Frame(False, False, True, is_dark())
        self._drawn: list[tuple[Layer, Any]] = []
        self._shelved: list[tuple[Layer, Any]] = []
        self._x_range: tuple[float, float] | None = None
        self._captions: tuple[object, ...] = ()
        self._axes = {side: Axis(side) for side in ("bottom", "left")}
        self.plot = _Plot(axisItems=self._axes, enableMenu=False)
        self.plot.zoomable = zoomable
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.hideButtons()
        self.plot.setBackground(self.palette().base().color())
        self.plot.plotItem.setOpacity(0)  # no axes until there is a chart
        self.plot.plotItem.layout.setContentsMargins(1, 6, 34, 1)
        self.box = self.plot.getViewBox()
        self.box.disableAutoRange()
        self.box.setMouseEnabled(x=zoomable, y=False)
        self.box.sigRangeChangedManually.connect(self._fit_height)
        self.plot.scene().sigMouseMoved.connect(self._hover)
        self.plot.scene().sigMouseClicked.connect(self._click)
        self.beyond = pg.TextItem(anchor=(0.5, 0))  # marks a range that runs off the top
        self.beyond.setZValue(20)
        self.box.addItem(self.beyond, ignoreBounds=True)
        self.legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.readout = Label(" ", "quiet", 0.92, wrap=False)
        self.readout.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.legend)
        layout.addWidget(self.plot, 1)
        layout.addWidget(self.readout)
        self.legend.setHidden(bare)
        self.readout.setHidden(bare)
        for widget in (self.plot, self.plot.viewport()):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.legend.setToolTip(tooltip(tr("Right-click the chart to copy or save it.")))
        offer_chart_exports(self, self._in_view)

    def _in_view(self) -> Shown | None:
        if self.chart is None:
            return None
        low, high = (10**x if self.chart.log_x else x for x in self.box.viewRange()[0])
        return self.chart, (low, high)

    def show_chart(self, chart: Chart, hold: bool = False, span: Sequence[float] = ()) -> None:
        """Draw a chart. A layer that is the very object drawn last time is left as it is.

        `hold` keeps the axes still, as they must be under a drag. `span` is the stretch of x to show.
        """
        frame = items.Frame(
            chart.log_x, chart.log_y, chart.x_dates, is_dark(), self.devicePixelRatioF(), chart.bar_width
        )
        same_frame, self._frame, self.chart = frame == self._frame, frame, chart
        self.plot.plotItem.setOpacity(1)
        spare, self._drawn = self._drawn, []
        kept = {id(layer) for layer in chart.layers}
        rules = 0
        for order, layer in enumerate(chart.layers):
            kind = items.kind_of(layer)
            alike = [p for p in spare if p[0] is layer] or [
                p for p in spare if items.kind_of(p[0]) == kind and id(p[0]) not in kept
            ]
            if alike:
                before, item = alike[0]
                spare = [pair for pair in spare if pair[1] is not item]
            else:
                before, item = None, self._item_for(layer)
                self.box.addItem(item, ignoreBounds=True)
            if isinstance(layer, Bars):
                item.setZValue(order / 1000 - 1)
            if isinstance(layer, Line | Points):
                item.setZValue(order / 1000)
            if before != layer or not same_frame or (hasattr(layer, "handle") and not hold):
                items.update(item, layer, frame, rules)
            if isinstance(layer, Points):  # under a drag they are painted once
                mode = _Cache.DeviceCoordinateCache if hold and before is layer else _Cache.NoCache
                if item.cacheMode() != mode:  # setting it empties the cache
                    item.setCacheMode(mode)
            rules += isinstance(layer, Rule)
            self._drawn.append((layer, item))
        for layer, item in spare:
            self.box.removeItem(item)
            # Only a collection frees a rule, and one that frees many stalls the window.
            if isinstance(layer, Rule) and not layer.handle:
                self._shelved.append((layer, item))
        self._caption(chart)
        if hold and same_frame:
            return
        self.box.setAspectLocked(chart.is_map)
        if chart.is_map:
            across = x_limits(chart)
            self.box.setRange(xRange=across, yRange=y_limits(chart, across), padding=0)
            return
        if span:
            self.box.setXRange(*span, padding=0)
            self._fit_height()
        elif (wanted := x_limits(chart)) != self._x_range:  # otherwise keep the user's zoom
            self._x_range = wanted
            self.reset_zoom()
        else:
            self._fit_height()
        # Left until the painting, these would ask for a second one.
        self.plot.plotItem.layout.activate()
        self.box.updateMatrix()

    def _item_for(self, layer: Layer) -> Any:
        for at, (other, _) in enumerate(self._shelved):
            if items.kind_of(other) == items.kind_of(layer):
                return self._shelved.pop(at)[1]
        return items.create(layer, lambda: self._frame, self._report)

    def reset_zoom(self) -> None:
        if self._x_range:
            self.box.setXRange(*self._frame.x(np.array(self._x_range)), padding=0)
            self._fit_height()

    def item(self, handle: str) -> Any:
        """The graphics item that carries a handle."""
        return next(item for layer, item in self._drawn if getattr(layer, "handle", "") == handle)

    def _report(self, handle: str, position: object, finished: bool) -> None:
        (self.dragged if finished else self.dragging).emit(handle, position)

    def _fit_height(self) -> None:
        if self.chart:
            low, high = (10**x if self.chart.log_x else x for x in self.box.viewRange()[0])
            wanted = self._frame.y(np.array(y_limits(self.chart, (low, high))))
            if not np.allclose(wanted, self.box.viewRange()[1], rtol=1e-9):
                self.box.setYRange(*wanted, padding=0)
            self._mark_overflow(self.chart, (low, high), float(wanted[1]))

    def _mark_overflow(self, chart: Chart, across: tuple[float, float], top: float) -> None:
        found = overflow(chart, across, 10**top if chart.log_y else top)
        self.beyond.setVisible(found is not None)
        if found:
            late = found[0] > across[0] + 0.8 * (across[1] - across[0])
            self.beyond.setText(found[1], colour_of(INK, self._frame.dark))
            named = any(isinstance(one, Rule) and one.vertical and one.label for one in chart.layers)
            self.beyond.setAnchor((1 if late else 0.5, -0.8 if named else 0))  # under the rules' labels
            self.beyond.setPos(float(self._frame.x(found[0])), top)

    def _caption(self, chart: Chart) -> None:
        dark = self._frame.dark
        entries = [f"<b>{html.escape(chart.title)}</b>"] + [
            f"<span style='color:{_swatch(layer, dark)}'>{_glyph(layer)}</span>&nbsp;"
            + html.escape(layer.label).replace(" ", "&nbsp;")
            for layer in chart.layers
            if isinstance(layer, Line | Points | Bars | Band | Areas) and layer.label
        ]
        self.legend.setText(" &nbsp;&nbsp; ".join(dict.fromkeys(entries)))
        self.setAccessibleName(tr("Chart: {title}", title=chart.title))
        self._axes["bottom"].set_kind(chart.x_dates, chart.log_x, period=chart.period)
        self._axes["left"].set_kind(chart.y_dates, chart.log_y, chart.y_names)
        captions = (chart.x_label, chart.y_label, chart.x_dates, chart.y_names, dark, chart.period)
        if captions != self._captions:
            self._captions = captions
            self.plot.setBackground(self.palette().base().color())
            x_label = (
                ""
                if chart.x_dates and (english(chart.x_label) == "Date" or not chart.period.daily)
                else chart.x_label
            )
            for side, text in (("bottom", x_label), ("left", chart.y_label)):
                axis = self._axes[side]
                axis.setPen(self._frame.colour(INK, 0.45))
                axis.setTextPen(self._frame.colour(INK, 0.9))
                axis.setLabel(html.escape(text), color=colour_of(INK, dark))
            lines = 1 + (chart.period.unit == "week") + bool(x_label)
            self._axes["bottom"].setHeight(lines * self.fontMetrics().lineSpacing() + 8 + 4 * bool(x_label))
            names = max((self.fontMetrics().horizontalAdvance(name) for name in chart.y_names), default=0)
            numbers = max(self.fontMetrics().horizontalAdvance(number_label(n)) for n in (9e5, 1e8))
            self._axes["left"].setWidth(max(names + 16, numbers + self.fontMetrics().height() + 14))
            self._axes["left"].setGrid(40)
            for side in self._axes:
                self.plot.showAxis(side, self._axes[side].isVisible() and not chart.is_map)

    def _area_at(self, position: QPointF) -> tuple[str, str]:
        """The region under the pointer, and what is said of it."""
        point = self.box.mapSceneToView(position)
        for layer, item in self._drawn:
            if isinstance(layer, Areas) and item.path().contains(point):
                for ring, region, tip in zip(layer.rings, layer.regions, layer.tips, strict=True):
                    near = (ring.min(axis=0) <= point.toTuple()).all() and (
                        ring.max(axis=0) >= point.toTuple()
                    ).all()
                    if near and pg.arrayToQPath(*ring.T).contains(point):
                        return region, tip
        return "", ""

    def _click(self, event: Any) -> None:
        if event.double() and (region := self._area_at(event.scenePos())[0]):
            self.region_chosen.emit(region)

    def _hover(self, position: QPointF) -> None:
        if not self.chart or not self.box.sceneBoundingRect().contains(position):
            return
        if any(isinstance(layer, Areas) for layer in self.chart.layers):
            self.readout.setText(self._area_at(position)[1] or " ")
            return
        at = self._frame.position(self.box.mapSceneToView(position).x())
        if isinstance(at, date):  # each period stands at its last day
            half = timedelta(int(self.chart.period.days / 2))
            at = period_cell(self.chart.period, self.chart.period.end(at - half))
        x, parts = float(as_numbers(at)), []
        low, high = self.box.viewRange()[0]
        for layer in self.chart.layers:
            if isinstance(layer, Line | Points | Bars | Band) and layer.label and len(layer.x):
                distance = np.nan_to_num(np.abs(self._frame.x(layer.x) - self._frame.x(x)), nan=np.inf)
                near = int(np.argmin(distance))
                if distance[near] <= (
                    self.chart.period.days / 2 + 0.2 if self.chart.x_dates else (high - low) / 60
                ):
                    ys = (layer.low, layer.high) if isinstance(layer, Band) else (layer.y,)
                    values = [float(as_numbers(y[near : near + 1])[0]) for y in ys]
                    if self.chart.y_names:  # the value is only the number of a row
                        rows = (round(v) for v in values if -0.5 < v < len(self.chart.y_names) - 0.5)
                        parts += [words.labelled(layer.label, self.chart.y_names[row]) for row in rows]
                    elif np.isfinite(values).all():
                        texts = [
                            cell_text(date_at(v)) if self.chart.y_dates else words.number(v, 3)
                            for v in values
                        ]
                        figure = words.between(*texts) if len(texts) > 1 else texts[0]
                        parts.append(words.labelled(layer.label, figure))
        self.readout.setText("  ·  ".join([cell_text(at), *parts]))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.chart and is_dark() != self._frame.dark:
            self.show_chart(self.chart)
        super().changeEvent(event)


def _glyph(layer: Line | Points | Bars | Band | Areas) -> str:
    if isinstance(layer, Points):
        return {"circle": "●○", "diamond": "◆◇", "cross": "××"}[layer.symbol][layer.hollow]
    if isinstance(layer, Areas):
        return "■"
    if isinstance(layer, Bars):
        return "▨" if layer.hatched else "■"
    return "■" if isinstance(layer, Band) else "<b>&#8209;&nbsp;&#8209;</b>" if layer.dashed else "<b>—</b>"


def _swatch(layer: Line | Points | Bars | Band | Areas, dark: bool) -> str:
    if isinstance(layer, Areas):
        return layer.fill
    opacity = (
        min(2 * layer.opacity, 1)
        if isinstance(layer, Band)
        else layer.opacity
        if isinstance(layer, Bars)
        else 1
    )
    return f"#{round(255 * opacity):02x}{colour_of(layer.colour, dark)[1:]}"

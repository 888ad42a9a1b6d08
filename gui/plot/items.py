"""One graphics item for each kind of layer. An item is kept and updated, so a redraw costs little."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QBrush, QColor, QPainterPath, QPen
from PySide6.QtWidgets import QApplication, QGraphicsPathItem

from core.sections.spec import (
    GREY,
    Areas,
    Array,
    Band,
    Bars,
    Layer,
    Line,
    Mark,
    Points,
    Rule,
    Span,
    as_numbers,
    colour_of,
)
from core.sections.ticks import date_at

_SYMBOLS = {"circle": "o", "diamond": "d", "cross": "x"}
Report = Callable[[str, object, bool], None]  # handle, new position, and whether the drag is over


@dataclass(frozen=True)
class Frame:
    """How positions and colours map to the screen."""

    log_x: bool
    log_y: bool
    x_dates: bool
    dark: bool
    density: float = 1.0  # pixels to a point: Qt does not scale the width of a chart's pens
    bar_width: float = 1.0

    def x(self, values: Array | float | date) -> Array:
        return _scaled(as_numbers(values), self.log_x)

    def y(self, values: Array | float | date) -> Array:
        return _scaled(as_numbers(values), self.log_y)

    def position(self, x: float) -> float | date:
        """What a place along the screen's x axis stands for."""
        return date_at(x) if self.x_dates else 10**x if self.log_x else x

    def colour(self, colour: int, opacity: float = 1.0) -> QColor:
        made = QColor(colour_of(colour, self.dark))
        made.setAlphaF(opacity)
        return made


class Stroke(pg.PlotCurveItem):
    """A line that keeps its pen while only its points change."""

    _look: object = None

    def look_like(self, line: Line, frame: Frame) -> None:
        if (look := (frame, line.colour, line.opacity, line.width, line.dashed)) != self._look:
            self._look, style = look, Qt.PenStyle.DashLine if line.dashed else Qt.PenStyle.SolidLine
            self.setPen(
                frame.colour(line.colour, line.opacity), width=line.width * frame.density, style=style
            )
            # Qt draws a wide, solid line much faster in segments than as one path.
            self.setSegmentedLineMode("on" if not line.dashed and line.opacity == 1 else "off")


class Dots(pg.ScatterPlotItem):
    """Points that all look alike. pyqtgraph would look up the picture of each in turn."""

    def updateSpots(self, dataSet: Any = None) -> None:
        spots = self.data if dataSet is None else dataSet
        super().updateSpots(spots[:1])
        spots["sourceRect"] = spots["sourceRect"][:1]


@cache
def _dot_style(frame: Frame, colour: int, hollow: bool) -> tuple[QPen, QBrush]:
    """pyqtgraph draws and keeps another picture for every pen or brush that it has not met."""
    ink = frame.colour(colour, 0.8)
    return (
        (pg.mkPen(ink, width=frame.density), pg.mkBrush(None))
        if hollow
        else (pg.mkPen(None), pg.mkBrush(ink))
    )


def _scaled(values: Array, log: bool) -> Array:
    return np.log10(np.where(values > 0, values, np.nan)) if log else values


def kind_of(layer: Layer) -> tuple[object, ...]:
    """Layers of one kind can share an item."""
    return type(layer), getattr(layer, "handle", ""), getattr(layer, "vertical", True)


def create(layer: Layer, frame: Callable[[], Frame], report: Report) -> Any:
    """An empty item for a layer. A drag is reported in the chart's own units."""
    if isinstance(layer, Line):
        return Stroke(connect="finite", antialias=True)
    if isinstance(layer, Points):
        return Dots(antialias=True)
    if isinstance(layer, Bars):
        return pg.BarGraphItem(x0=[], x1=[], y0=[], y1=[])
    if isinstance(layer, Band | Areas):
        item = QGraphicsPathItem()
        item.setPen(Qt.PenStyle.NoPen)
        item.setZValue(-5)
        return item
    movable = bool(layer.handle)
    if isinstance(layer, Span):
        item = pg.LinearRegionItem(movable=movable, swapMode="block")
        item.setZValue(-10)
        item.sigRegionChangeFinished.connect(
            lambda: report(layer.handle, tuple(map(frame().position, item.getRegion())), True)
        )
        # Only its edges are dragged, so that a drag inside it still moves the chart.
        item.movable = False
        item.setAcceptHoverEvents(False)
        for edge in item.lines if movable else ():
            edge.setCursor(Qt.CursorShape.SizeHorCursor)
        return item
    if isinstance(layer, Rule):
        item = pg.InfiniteLine(angle=90 if layer.vertical else 0, movable=movable, label=" ")
        item.setZValue(5)
        item.label.setPosition(0.97 if layer.vertical else 0.02)
        item.label.anchors = [(0, 0), (1, 0)] if layer.vertical else [(0, 1), (0, 0)]
        moved, ended = item.sigDragged, item.sigPositionChangeFinished
    else:
        item = pg.TargetItem(size=15 if movable else 9, symbol="o" if movable else "d", movable=movable)
        item.caption = pg.TextItem(anchor=(0.5, 1.3))
        item.caption.setParentItem(item)
        moved, ended = item.sigPositionChanged, item.sigPositionChangeFinished
    if movable:
        item.setZValue(10)
        item.setCursor(Qt.CursorShape.SizeHorCursor)
        moved.connect(lambda: report(layer.handle, frame().position(item.pos().x()), False))
        ended.connect(lambda: report(layer.handle, frame().position(item.pos().x()), True))
    return item


def update(item: Any, layer: Layer, frame: Frame, slot: int = 0) -> None:
    """Make an item show a layer. `slot` staggers the labels of rules, so that neighbours do not overlap."""
    if isinstance(layer, Line):
        item.look_like(layer, frame)
        item.setData(frame.x(layer.x), np.clip(frame.y(layer.y), -1e12, 1e12))
    elif isinstance(layer, Points):
        x, y = frame.x(layer.x), frame.y(layer.y)
        keep, (pen, brush) = np.isfinite(x + y), _dot_style(frame, layer.colour, layer.hollow)
        item.setData(x[keep], y[keep], size=layer.size, symbol=_SYMBOLS[layer.symbol], pen=pen, brush=brush)
    elif isinstance(layer, Bars):
        _raise_bars(item, layer, frame)
    elif isinstance(layer, Areas):
        corners = np.vstack([part for ring in layer.rings for part in (ring, ring[:1], [[np.nan, np.nan]])])
        outline = pg.arrayToQPath(*corners.T, connect="finite")
        outline.setFillRule(Qt.FillRule.WindingFill)
        item.setPath(outline)
        item.setBrush(QColor(layer.fill))
        item.setPen(pg.mkPen(None) if frame.x_dates else pg.mkPen("#555555", width=0.6 * frame.density))
    elif isinstance(layer, Band):
        x, high = frame.x(layer.x), frame.y(layer.high)
        low = np.nan_to_num(frame.y(layer.low), nan=-12) if frame.log_y else frame.y(layer.low)
        known, path = np.flatnonzero(np.isfinite(x + low + high)), QPainterPath()
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):  # NaN leaves a gap, as in reports
            back = run[::-1]
            path.addPath(pg.arrayToQPath(np.append(x[run], x[back]), np.append(high[run], low[back])))
        item.setPath(path)
        item.setBrush(frame.colour(layer.colour, layer.opacity))
    else:
        item.blockSignals(True)
        _place(item, layer, frame, slot)
        item.blockSignals(False)


def _raise_bars(item: Any, bars: Bars, frame: Frame) -> None:
    x, top = frame.x(bars.x), frame.y(bars.y)
    base = np.nan_to_num(frame.y(np.zeros(len(x)) if bars.base is None else bars.base), nan=-12)
    keep, half, colour = np.isfinite(top), frame.bar_width / 2, frame.colour(bars.colour, bars.opacity)
    brush = QBrush(colour, Qt.BrushStyle.BDiagPattern if bars.hatched else Qt.BrushStyle.SolidPattern)
    pen = pg.mkPen(colour if bars.hatched else None)
    item.setOpts(x0=x[keep] - half, x1=x[keep] + half, y0=base[keep], y1=top[keep], pen=pen, brush=brush)


def _place(item: Any, layer: Span | Rule | Mark, frame: Frame, slot: int) -> None:
    if isinstance(layer, Span):
        if not any(edge.moving for edge in item.lines):
            item.setRegion((float(frame.x(layer.start)), float(frame.x(layer.end))))
        item.setBrush(frame.colour(GREY, 0.10))
        for edge in item.lines:
            edge.setPen(frame.colour(GREY, 0.7), width=(2 if layer.handle else 0.5) * frame.density)
            edge.setHoverPen(frame.colour(0), width=4 * frame.density)
    elif isinstance(layer, Rule):
        at = float((frame.x if layer.vertical else frame.y)(layer.at))
        item.setVisible(bool(np.isfinite(at)))
        if not item.moving and np.isfinite(at):
            item.setValue(at)
        width = (2 if layer.handle else 1) * frame.density
        item.setPen(frame.colour(layer.colour), width=width, style=Qt.PenStyle.DashLine)
        item.setHoverPen(frame.colour(layer.colour), width=2 * width)
        item.label.setColor(frame.colour(layer.colour))
        backdrop = QApplication.palette().base().color()
        backdrop.setAlphaF(0.8 if layer.label else 0)
        item.label.fill = pg.mkBrush(backdrop)
        item.label.setFormat(layer.label.replace("{", "{{").replace("}", "}}"))
        item.label.setText(layer.label)
        item.label.setPosition(0.99 - 0.07 * (slot % 5) if layer.vertical else 0.02)
    else:
        x, y = float(frame.x(layer.x)), float(frame.y(layer.y))
        item.setVisible(bool(np.isfinite(x + y)))
        if np.isfinite(x + y):
            item.setPos(x, y)
        item.setPen(frame.colour(layer.colour), width=2)
        item.setBrush(frame.colour(layer.colour, 0.35))
        item.caption.setText(layer.label, color=frame.colour(layer.colour))

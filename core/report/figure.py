"""Draws a `Chart` with Matplotlib, with the limits and ticks that it has on screen."""

import io
import math
from typing import Any

import numpy as np
from matplotlib import ft2font
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator

from core.data.period import DAY, Period
from core.report import typeset
from core.report.document import QUIET, TEXT, printable
from core.report.fonts import DRAWING, anchored, families, right_to_left, visual
from core.sections.limits import overflow, x_limits, y_limits
from core.sections.spec import (
    GREY,
    Areas,
    Band,
    Bars,
    Chart,
    Layer,
    Line,
    Mark,
    Points,
    Rule,
    Span,
    as_numbers,
    colour_of,
)
from core.sections.ticks import date_ticks, number_label
from core.text.i18n import tr

Limits = tuple[float, float]
SIZE, TITLE_SIZE = 7.5, 9.5
_THIN = 0.7  # points on paper for one pixel on screen
_SYMBOLS = {"circle": "o", "diamond": "D", "cross": "x"}
_HANDLE = 3.2 * SIZE  # the room that a legend entry takes besides its label
_IN_LEGEND = Line | Points | Bars | Band | Areas | Span
_LINE = 1.55 * SIZE


def height_for(chart: Chart, width: float) -> float:
    """A height that leaves the plot itself enough room."""
    plot = min(max(300.0 if chart.is_map else 140.0, 13.0 * len(chart.y_names)), 430)
    return plot + _head(chart, width)[2] + 32


def picture(
    chart: Chart,
    kind: str,
    size: tuple[float, float] | None = None,
    dpi: float = 220,
    x_range: Limits | None = None,
) -> bytes:
    """A chart as `png` or `svg`. Sizes are in points."""
    with DRAWING:
        width, height = size or (560, height_for(chart, 560) + 90)
        figure = draw_chart(chart, width, height, x_range)
        if not hasattr(ft2font, "__libraqm_version__"):  # before 3.11, Matplotlib neither joins nor reorders
            for text in figure.findobj(Text):
                text.set_text(visual(text.get_text(), right_to_left(text.get_text())))
        for text in figure.findobj(Text):
            text.set(fontfamily=families(text.get_text()), parse_math=False, usetex=False)
        made = io.BytesIO()
        figure.savefig(made, format=kind, dpi=dpi, metadata={"Date": None} if kind == "svg" else None)
    return made.getvalue()


def draw_chart(chart: Chart, width: float, height: float, x_range: Limits | None = None) -> Figure:
    """Hold `DRAWING` from this call until the figure has been drawn."""
    figure = Figure((width / 72, height / 72), dpi=72, facecolor="white")
    across = x_range or x_limits(chart)
    if across[0] == across[1]:
        across = (across[0] - 0.5, across[1] + 0.5)
    upward = y_limits(chart, across)
    title, columns, top = _head(chart, width)
    x_label = (
        "" if chart.x_dates and (chart.x_label == tr("Date") or not chart.period.daily) else chart.x_label
    )
    bottom = (30 if x_label else 18) + (9 if chart.period.unit == "week" else 0)
    tall = max(height - top - bottom, 20)
    y_ticks = [(float(at), _label(name, width / 3)) for at, name in enumerate(chart.y_names)] or _ticks(
        upward, chart.y_dates, chart.log_y, int(tall / 26)
    )
    left = max([26, *(typeset.width(label, SIZE) for _, label in y_ticks)]) + 20
    wide = width - left - 16
    axes = figure.add_axes((left / width, bottom / height, wide / width, tall / height))
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    axes.set_autoscale_on(False)
    _mark_axis(
        axes.xaxis,
        _ticks(across, chart.x_dates, chart.log_x, int(wide / 52), chart.period),
        _label(x_label, wide),
    )
    # A long label is set smaller, or it would run up into the legend.
    scale = min(max((tall + 8) / max(typeset.width(printable(chart.y_label), SIZE), 1), 0.8), 1)
    _mark_axis(axes.yaxis, y_ticks, _label(chart.y_label, (height - 8) / scale), scale * SIZE)
    axes.set(xlim=across, ylim=upward, axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set(color="#999999", linewidth=0.6)
    axes.grid(axis="y", color="#E4E4E4", linewidth=0.5)
    if chart.is_map:
        axes.set_position((0, 0, 1, (height - top) / height))
        axes.set_aspect("equal")
        axes.set_axis_off()
    if beyond := overflow(chart, across, upward[1]):
        share = _share(axes, beyond[0], upward[1])[0]
        _caption(
            axes, beyond[1], (share, 1), (0, 1), QUIET, ha="right" if share > 0.7 else "left", va="bottom"
        )
    entries: dict[str, Any] = {}
    rules = 0
    for order, layer in enumerate(chart.layers):
        artist = _draw(axes, chart, layer, 2 + order / 1000, rules)
        rules += isinstance(layer, Rule) and layer.vertical and bool(layer.label)
        if isinstance(layer, _IN_LEGEND) and layer.label:
            entries.setdefault(layer.label, artist)
    for row, line in enumerate(title):
        figure.text(
            1 / width, 1 - (11 + 12 * row) / height, line, size=TITLE_SIZE, color=TEXT, parse_math=False
        )
    if entries:
        legend = figure.legend(
            list(entries.values()), ["-"] * len(entries), loc="upper left", ncols=columns, fontsize=SIZE,
            bbox_to_anchor=(2 / width, 1 - (6 + 12 * len(title)) / height), frameon=False, borderpad=0,
            borderaxespad=0, handlelength=1.6, handletextpad=0.5, columnspacing=1.1, labelspacing=0.45,
        )  # fmt: skip
        for text, label in zip(legend.get_texts(), entries, strict=True):  # it would drop a name such as _a
            text.set(text=_label(label, width / 2 - _HANDLE), parse_math=False, color=TEXT)
    return figure


def _label(text: str, room: float) -> str:
    return typeset.shortened(anchored(printable(text)), room, SIZE)


def _head(chart: Chart, width: float) -> tuple[list[str], int, float]:
    """The title's lines, the legend's columns, and the height of both."""
    title = typeset.wrap(anchored(printable(chart.title)), width - 4, TITLE_SIZE)[:2]
    labels = dict.fromkeys(one.label for one in chart.layers if isinstance(one, _IN_LEGEND) and one.label)
    widths = np.array([typeset.width(_label(label, width / 2 - _HANDLE), SIZE) + _HANDLE for label in labels])
    fitting = (n for n in range(len(widths), 0, -1) if sum(map(max, np.array_split(widths, n))) <= width)
    columns = next(fitting, 1)
    return title, columns, 14 + 12 * len(title) + _LINE * math.ceil(len(widths) / columns)


def _ticks(
    limits: Limits, dates: bool, log: bool, most: int, period: Period = DAY
) -> list[tuple[float, str]]:
    low, high = limits
    if dates:
        return date_ticks(low, high, most, period)
    values: Any = MaxNLocator(max(most, 3), steps=[1, 2, 5, 10]).tick_values(low, high)
    if log and high > 5 * low:
        decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        steps = (1, 2, 5) if 3 * math.log10(high / low) <= max(most, 4) + 2 else (1,)
        values = [step * 10.0**power for power in decades for step in steps]
    return [(float(value), number_label(value)) for value in values if low <= value <= high]


def _mark_axis(axis: Axis, ticks: list[tuple[float, str]], label: str, size: float = SIZE) -> None:
    axis.set_ticks([at for at, _ in ticks], [text for _, text in ticks], parse_math=False)
    axis.set_ticks([], minor=True)
    axis.set_tick_params(labelsize=SIZE, labelcolor=TEXT, color="#999999", length=2.5, width=0.6, pad=2.5)
    axis.set_label_text(label, size=size, color=QUIET, parse_math=False)


def _shown(values: Any, log: bool) -> Any:
    numbers = as_numbers(values)
    usable = np.isfinite(numbers) & ((numbers > 0) | (not log))
    return np.where(usable, np.clip(numbers, -1e15, 1e15), np.nan)


def _draw(axes: Axes, chart: Chart, layer: Layer, order: float, slot: int) -> Any:
    if isinstance(layer, Span):
        ends = float(as_numbers(layer.start)), float(as_numbers(layer.end))
        return axes.axvspan(*ends, color=colour_of(GREY), alpha=0.09, linewidth=0, zorder=0.2)
    if isinstance(layer, Areas):
        outline = Path.make_compound_path(*(Path(np.vstack([r, r[:1]]), closed=True) for r in layer.rings))
        edge = 0.4 if chart.is_map else 0
        axes.add_artist(PathPatch(outline, facecolor=layer.fill, edgecolor="#555555", linewidth=edge))
        return Patch(facecolor=layer.fill, linewidth=0)
    colour = colour_of(layer.colour)
    if isinstance(layer, Rule):
        return _rule(axes, layer, colour, slot)
    x = _shown(layer.x, chart.log_x)
    if isinstance(layer, Band):
        floor, ceiling = axes.get_ylim()
        low, high = (np.clip(as_numbers(y), floor, ceiling) for y in (layer.low, layer.high))
        return axes.fill_between(x, low, high, color=colour, alpha=layer.opacity, linewidth=0, zorder=1)
    y = _shown(layer.y, chart.log_y)
    if isinstance(layer, Bars):
        return _bars(axes, layer, x, y, chart.bar_width, order - 0.5)
    if isinstance(layer, Line):
        style: dict[str, Any] = {"linewidth": _THIN * layer.width, "linestyle": "--" if layer.dashed else "-"}
        return axes.plot(x, y, color=colour, alpha=layer.opacity, zorder=order, **style)[0]
    if isinstance(layer, Points):
        return axes.plot(
            x, y, linestyle="", marker=_SYMBOLS[layer.symbol], markersize=0.6 * layer.size, color=colour,
            markerfacecolor="none" if layer.hollow else colour, alpha=0.85, zorder=order,
            markeredgewidth=0.6 if layer.hollow or layer.symbol == "cross" else 0,
        )[0]  # fmt: skip
    return _mark(axes, layer, float(x), float(y), colour)


def _bars(axes: Axes, bars: Bars, x: Any, top: Any, width: float, order: float) -> Any:
    floor = axes.get_ylim()[0] if axes.get_yscale() == "log" else 0.0
    base = np.full(len(x), floor) if bars.base is None else np.maximum(as_numbers(bars.base), floor)
    left, right = x - width / 2, x + width / 2
    corners = np.array([(left, base), (left, top), (right, top), (right, base)]).transpose(2, 0, 1)
    colour = colour_of(bars.colour)
    look: dict[str, Any] = {"facecolor": colour, "linewidth": 0}
    if bars.hatched:
        look = {"facecolor": "none", "edgecolor": colour, "linewidth": 0.5, "hatch": "//////"}
    drawn = PolyCollection(list(corners[np.isfinite(top)]), alpha=bars.opacity, zorder=order, **look)
    axes.add_collection(drawn, autolim=False)
    return Patch(alpha=bars.opacity, **look)


def _share(axes: Axes, x: float, y: float) -> Any:
    """A position as shares of the plot's width and height."""
    return (axes.transScale + axes.transLimits).transform((x, y))


def _caption(axes: Axes, text: str, at: Any, offset: tuple[float, float], colour: str, **style: Any) -> None:
    axes.annotate(
        _label(text, 0.45 * axes.bbox.width), at, offset, "axes fraction", "offset points",
        size=SIZE, color=colour, parse_math=False, zorder=5, **style,
    )  # fmt: skip


def _rule(axes: Axes, rule: Rule, colour: str, slot: int) -> None:
    at = float(as_numbers(rule.at))
    low, high = axes.get_xlim() if rule.vertical else axes.get_ylim()
    if not low <= at <= high:
        return
    (axes.axvline if rule.vertical else axes.axhline)(at, color=colour, linewidth=0.7, linestyle="--")
    if rule.label and rule.vertical:
        x = _share(axes, at, axes.get_ylim()[1])[0]
        side = 1 if x < 0.55 else -1
        offset = (3 * side, -2 - 10 * (slot % 5))
        _caption(axes, rule.label, (x, 1), offset, colour, ha="left" if side > 0 else "right", va="top")
    elif rule.label:
        y = _share(axes, axes.get_xlim()[0], at)[1]
        _caption(
            axes, rule.label, (0, y), (4, 2 if y < 0.9 else -2), colour, va="bottom" if y < 0.9 else "top"
        )


def _mark(axes: Axes, mark: Mark, x: float, y: float, colour: str) -> None:
    across, up = _share(axes, x, y)
    if 0 <= across <= 1 and 0 <= up <= 1:
        axes.plot(x, y, marker="D", markersize=5, color=colour, markerfacecolor=f"{colour}59", zorder=4)
        side = "left" if across < 0.15 else "right" if across > 0.85 else "center"
        _caption(axes, mark.label, (across, up), (0, 6), colour, ha=side, va="bottom")

"""Charts, tables and sections as plain data. The window and every report format draw these."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.data.period import DAY, Period
from core.text import words
from core.text.i18n import Said, later, shown, tr

Array = NDArray[Any]
Cell = str | int | float | date | None

# Okabe and Ito's colour-blind-safe set. A layer's colour is a position in it, or INK or GREY.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C6D31", "#7B68C8")
INK, GREY = -1, -2


def colour_of(colour: int, dark: bool = False) -> str:
    """The hex code of a layer's colour, on a light or a dark background."""
    if colour == INK:
        return "#E8E8E8" if dark else "#222222"
    if colour == GREY:
        return "#9A9A9A" if dark else "#777777"
    index = colour % len(PALETTE)
    return "#3D9BDC" if dark and index == 0 else PALETTE[index]


class _Worded:
    """Puts texts that were made earlier, and `later` constants, into the language in force."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, Said) or name in ("columns", "rows", "y_names"):
                object.__setattr__(self, name, _worded(value))


def _worded(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_worded, value))
    return shown(value) if isinstance(value, Said) else value


@dataclass(frozen=True, eq=False)
class Line(_Worded):
    """A curve. NaN leaves a gap. A layer with no label stays out of the legend and the read-out."""

    x: Array
    y: Array
    label: str = ""
    colour: int = 0
    dashed: bool = False
    width: float = 2.0
    opacity: float = 1.0
    sets_height: bool = True  # if not, it may leave the chart at the top, as a band does


@dataclass(frozen=True, eq=False)
class Points(_Worded):
    """Observations. Hollow ones are those that the fit or forecast did not see."""

    x: Array
    y: Array
    label: str = ""
    colour: int = INK
    hollow: bool = False
    symbol: Literal["circle", "diamond", "cross"] = "circle"
    size: float = 5.0


@dataclass(frozen=True, eq=False)
class Band(_Worded):
    """A shaded range. A band never sets the height of the chart beyond twice its lines and points."""

    x: Array
    low: Array
    high: Array
    label: str = ""
    colour: int = 0
    opacity: float = 0.18


@dataclass(frozen=True, eq=False)
class Bars(_Worded):
    """Counts by period, each as wide as the chart's period and centred on its date. NaN draws no bar.

    They rise from `base`, or from zero, to `y`. `hatched` ones are estimates, and never reports.
    """

    x: Array
    y: Array
    label: str = ""
    colour: int = 0
    opacity: float = 0.75
    base: Array | None = None
    hatched: bool = False


@dataclass(frozen=True, eq=False)
class Areas(_Worded):
    """Filled outlines of one colour: the cells of a heat map, or the districts of a map.

    Each ring has shape (corners, 2), in the numbers of `as_numbers`. It runs anticlockwise, or clockwise for a hole.
    `regions` and `tips` say, ring by ring, what it stands for.
    """

    rings: tuple[Array, ...]
    label: str
    fill: str
    regions: tuple[str, ...]
    tips: tuple[str, ...]


@dataclass(frozen=True)
class Rule(_Worded):
    """A labelled line across the chart: an event's date, or a capacity.

    The window lets the user drag a vertical rule that has a `handle`, and reports that name.
    """

    at: float | date
    label: str = ""
    colour: int = GREY
    vertical: bool = True
    handle: str = ""


@dataclass(frozen=True)
class Span(_Worded):
    """A shaded stretch of the x axis, draggable in the window if it has a `handle`."""

    start: float | date
    end: float | date
    label: str = ""
    handle: str = ""


@dataclass(frozen=True)
class Mark(_Worded):
    """A labelled point, draggable in the window if it has a `handle`."""

    x: float | date
    y: float
    label: str = ""
    colour: int = INK
    handle: str = ""


Layer = Line | Points | Bars | Band | Areas | Rule | Span | Mark


@dataclass(frozen=True, eq=False)
class Chart(_Worded):
    """Layers on one pair of axes. On a date axis, arrays are `datetime64` and single positions are dates.

    With a `period` of weeks or months, each stands at its last day, and the axis names it by its number.
    """

    title: str
    y_label: str
    layers: tuple[Layer, ...]
    x_label: str = later("Date")
    x_dates: bool = True
    y_dates: bool = False
    log_x: bool = False
    log_y: bool = False
    x_range: tuple[float | date, float | date] | None = None
    y_top: float | None = None  # a linear axis goes no higher, however far a curve runs
    y_names: tuple[str, ...] = ()  # names for the rows at y = 0, 1, 2, ... in place of numbers
    period: Period = DAY
    is_map: bool = False  # no axes, and one scale across and up

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.x_dates and not self.period.daily:
            object.__setattr__(self, "layers", tuple(map(self._in_its_period, self.layers)))

    def _in_its_period(self, layer: Layer) -> Layer:
        """An event stands on the bar of its own week or month, and not on that of the one before."""
        if isinstance(layer, Rule) and isinstance(layer.at, date) and not layer.handle:
            return replace(layer, at=self.period.end(layer.at))
        return layer

    @property
    def bar_width(self) -> float:
        return 0.82 * self.period.days if self.x_dates else 0.82


class PeriodCell(date):
    """A date to other programs, which people read as its week or month."""

    period: Period = DAY


def period_cell(period: Period, when: date | np.datetime64) -> date:
    """A table's cell for the period that holds a date. The date itself is kept."""
    plain = when if isinstance(when, date) else when.astype("datetime64[D]").item()
    if period.daily:
        return plain
    cell = PeriodCell(plain.year, plain.month, plain.day)
    cell.period = period
    return cell


@dataclass(frozen=True)
class Table(_Worded):
    """Cells keep their types, so that a workbook gets real numbers and dates. Round before you fill it."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]


class Figure(NamedTuple):
    """One key figure: what it is, the figure, and its range or a remark."""

    title: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Tiles(Table):
    """Key figures side by side. A format with no tiles shows them as the table that they are."""

    @classmethod
    def of(cls, figures: Sequence[Figure]) -> "Tiles":
        titles, values, details = zip(*figures, strict=True)
        return cls("", titles, (values, details))

    @property
    def figures(self) -> list[Figure]:
        return [Figure(*map(str, texts)) for texts in zip(self.columns, *self.rows, strict=True)]


@dataclass(frozen=True)
class Text(_Worded):
    """A paragraph of plain text, never markup. `headline` and `lead` are the answer; `note` is small print."""

    text: str
    style: Literal["headline", "lead", "body", "warning", "note"] = "body"


Block = Text | Chart | Table


@dataclass(frozen=True, eq=False)
class Section(_Worded):
    """What one tab shows, and one part of a report."""

    title: str
    blocks: tuple[Block, ...]


def cell_text(cell: Cell) -> str:
    """A cell as people read it."""
    if cell is None:
        return "–"
    if isinstance(cell, str):
        return shown(cell)
    if isinstance(cell, PeriodCell) and cell.period.unit == "week":
        last = DAY.label(cell.period.end(cell)).rpartition(" ")[0]
        return tr("{week} (to {short_day})", week=cell.period.label(cell), short_day=last)
    if isinstance(cell, PeriodCell):
        return cell.period.label(cell)
    if isinstance(cell, date):
        return DAY.label(cell)
    return words.number(cell) if np.isfinite(cell) else "–"


def as_numbers(values: Array | float | date) -> Array:
    """Positions on an axis as floats. Dates count days from 1 January 1970."""
    array = np.asarray(np.datetime64(values) if isinstance(values, date) else values)
    if array.dtype.kind != "M":
        return array.astype(float)
    return (array - np.datetime64("1970-01-01")) / np.timedelta64(1, "D")

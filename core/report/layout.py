"""Lays a document out on pages. The PDF and the window's preview both draw the result.

Positions are in points from the top left corner of the page.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from core.progress import Progress, silent
from core.report import document as look
from core.report import typeset
from core.report.document import MARGIN, PAPERS, Document, Part, heading_of, numeric_columns, printable
from core.report.figure import height_for
from core.report.fonts import anchored, right_to_left
from core.report.logo import logo_size
from core.sections.spec import Block, Chart, Table, Text, Tiles, cell_text
from core.text.i18n import tr


class Words(NamedTuple):
    """One line. `y` is its baseline."""

    x: float
    y: float
    text: str
    size: float
    colour: str = look.TEXT
    bold: bool = False
    from_right: bool = False


class Box(NamedTuple):
    """A rectangle that holds a colour, a chart or a PNG picture."""

    x: float
    y: float
    width: float
    height: float
    content: str | Chart | bytes


@dataclass
class Page:
    items: list[Words | Box]
    headings: list[str]


SIZES = {"headline": 14.5, "lead": 11.5, "body": 9.5, "warning": 9.5, "note": 8.0}
TABLE_SIZE = 8.0
_LEADING, _GAP, _PAD = 1.38, 8.0, 4.0
_FRONT_CHART = (190.0, 340.0)  # its least and greatest height
_MOST_CELL_LINES = 40  # a taller row is cut into several, so that each fits on a page


def lay_out(document: Document, progress: Progress = silent) -> list[Page]:
    flow = _Flow(document)
    for index, part in enumerate(document.parts):
        progress(index / len(document.parts))
        if document.starts_page(index):
            flow.turn()
        if part.front:
            flow.pages[-1] = front_page(document, part)[0]
        else:
            flow.part(part)
    width, height = PAPERS[document.paper]
    footer = typeset.shortened(anchored(printable(document.footer)), flow.room - 80, 7.5)
    for number, page in enumerate(flow.pages, start=1):
        count = tr("Page {number} of {pages}", number=number, pages=len(flow.pages))
        page.items += [
            Words(MARGIN, height - 30, footer, 7.5, look.QUIET),
            Words(width - MARGIN - typeset.width(count, 7.5), height - 30, count, 7.5, look.QUIET),
        ]
    return flow.pages


def front_page(document: Document, part: Part) -> tuple[Page, float, float]:
    """The page, the scale of its type and the height of its chart.

    The chart takes the room that the words leave. If that is too little, the type shrinks.
    """
    least, most = _FRONT_CHART
    scale, bottom = 1.0, PAPERS[document.paper][1] - MARGIN
    charts = sum(isinstance(block, Chart) for block in part.blocks)
    while (spare := bottom - _Flow(document, scale, least).front(part).y) < 0 and scale > 0.2:
        scale *= 0.96
    height = min(least + max(spare, 0) / max(charts, 1), most)
    return _Flow(document, scale, height).front(part).pages[0], scale, height


def indents(table: Table) -> list[float]:
    """Each column's extra margin on the left. Words that follow figures would otherwise run into them."""
    right = numeric_columns(table)
    return [6.0 * (before and not own) for before, own in zip([False, *right], right, strict=False)]


def table_parts(
    table: Table, room: float, size: float = TABLE_SIZE
) -> list[tuple[Table, float, list[float]]]:
    """A table with its type size and column widths. One that is too wide comes in several parts."""

    def widest(texts: list[str], bold: bool = False) -> float:
        return max((typeset.width(text.rstrip(), 1, bold) for text in texts), default=0)

    least, full = [], []
    for at, name in enumerate(map(printable, table.columns)):
        cells = {line for row in table.rows for line in printable(cell_text(row[at])).splitlines()}
        unbroken = [
            piece for text in cells for piece in ([text] if len(text) <= 12 else typeset.pieces(text))
        ]
        least.append(min(max(widest(unbroken), widest(typeset.pieces(name), True)), 16))
        full.append(max(widest(list(cells)), widest([name], True), least[-1]))
    pads = [2 * _PAD + indent for indent in indents(table)]
    inner = room - sum(pads)
    fitting = inner / max(sum(least), 1)
    if fitting < min(size, 6) and len(least) > 2:
        half = (len(least) + 1) // 2
        halves = (
            Table(
                title,
                tuple(table.columns[c] for c in kept),
                tuple(tuple(r[c] for c in kept) for r in table.rows),
            )
            for title, kept in ((table.title, range(half)), ("", (0, *range(half, len(least)))))
        )
        return [part for one in halves for part in table_parts(one, room, size)]
    size = min(size, fitting)
    spare, wishes = inner / size - sum(least), [high - low for low, high in zip(least, full, strict=True)]
    extra = [0.0] * len(least)
    for served, at in enumerate(sorted(range(len(least)), key=wishes.__getitem__)):  # the modest ones first
        extra[at] = min(wishes[at], spare / (len(least) - served))
        spare -= extra[at]
    slack = min(spare / len(least), 4)
    return [
        (table, size, [size * (a + b + slack) + pad for a, b, pad in zip(least, extra, pads, strict=True)])
    ]


class _Flow:
    """Fills pages from the top. Given the height of a chart, it makes a front page and never turns it."""

    def __init__(self, document: Document, scale: float = 1.0, chart_height: float | None = None) -> None:
        self.document, self.scale, self.chart_height = document, scale, chart_height
        width, height = PAPERS[document.paper]
        self.room, self.bottom = width - 2 * MARGIN, math.inf if chart_height else height - MARGIN
        self.pages: list[Page] = []
        self.turn()

    def turn(self) -> None:
        self.pages.append(Page([], []))
        self.y = MARGIN

    def need(self, height: float) -> bool:
        """Turn the page if it has less room left than this."""
        if turned := self.y + height > self.bottom and self.y > MARGIN:
            self.turn()
        return turned

    def put(self, item: Words | Box) -> None:
        self.pages[-1].items.append(item)

    def front(self, part: Part) -> "_Flow":
        document, room = self.document, self.room
        self.y -= 10
        below = self.y
        if document.logo:
            width, height = logo_size(document.logo)
            self.put(Box(MARGIN + room - width, self.y, width, height, document.logo))
            below, room = self.y + height, room - width - 12
        self.pages[-1].headings.append(part.title)
        self.words(document.organisation, 10, look.QUIET, room=room)
        self.words(part.title, 19, look.ACCENT, True, room)
        self.words(part.subtitle, 10, look.QUIET, room=room)
        self.y = max(self.y, below) + 6
        self.put(Box(MARGIN, self.y, self.room, 1.2, look.ACCENT))
        self.y += 12
        for block in part.blocks:
            self.block(block)
        return self

    def part(self, part: Part) -> None:
        first = next((block for block in part.blocks[:2] if isinstance(block, Chart)), None)
        self.need(90 + (height_for(first, self.room) if first else 70 * (len(part.blocks) > 1)))
        self.y += 10 * (self.y > MARGIN)
        self.pages[-1].headings.append(part.title)
        self.words(part.title, 14, look.ACCENT, True)
        self.y += 6
        for block in part.blocks:
            self.block(block)

    def block(self, block: Block) -> None:
        if isinstance(block, Chart):
            height = self.chart_height or height_for(block, self.room)
            self.need(height)
            self.put(Box(MARGIN, self.y, self.room, height, block))
            self.y += height
        elif isinstance(block, Tiles):
            self.tiles(block)
        elif isinstance(block, Table):
            for part in table_parts(block, self.room, TABLE_SIZE * self.scale) if block.columns else ():
                self.table(*part)
        else:
            self.text(block)
        self.y += _GAP * self.scale

    def tiles(self, tiles: Tiles) -> None:
        gap, pad = 6.0, 7.0
        width = (self.room + gap) / len(tiles.figures) - gap
        looks = ((8.0, look.QUIET, False), (13.0, look.ACCENT, True), (8.0, look.TEXT, False))
        rows = []  # the lines of every title, then of every value, then of every detail
        for texts, (size, colour, bold) in zip(zip(*tiles.figures, strict=True), looks, strict=True):
            widest = max(typeset.width(printable(text), 1, bold) for text in texts)
            size = self.scale * (max(min(size, (width - 2 * pad) / widest), 9.5) if bold else size)
            rows.append(
                (
                    [typeset.wrap(printable(text), width - 2 * pad, size, bold) for text in texts],
                    size,
                    colour,
                    bold,
                )
            )
        height = 2 * pad + sum(1.3 * size * max(map(len, cells)) for cells, size, _, _ in rows)
        self.need(height)
        lefts, y = [MARGIN + at * (width + gap) for at in range(len(tiles.figures))], self.y + pad
        for left in lefts:
            self.put(Box(left, self.y, width, height, look.TINT))
        for cells, size, colour, bold in rows:
            for left, lines in zip(lefts, cells, strict=True):
                for at, line in enumerate(lines):
                    self.put(Words(left + pad, y + size * (1 + 1.3 * at), line, size, colour, bold))
            y += 1.3 * size * max(map(len, cells))
        self.y += height

    def text(self, text: Text) -> None:
        colour = look.QUIET if text.style == "note" else look.TEXT
        self.words(
            text.text,
            SIZES[text.style],
            colour,
            text.style == "headline",
            boxed=text.style == "warning",
            heading=heading_of(text),
        )

    def words(
        self, text: str, size: float, colour: str, bold: bool = False, room: float = 0, boxed: bool = False,
        heading: str = "",
    ) -> None:  # fmt: skip
        size, inset = size * self.scale, 10 * boxed
        room, step = (room or self.room) - 2 * inset, size * _LEADING
        lines = [
            (line, heavy, right_to_left(paragraph))
            for stretch, heavy in ((heading, True), (text, bold))
            for paragraph in printable(stretch).splitlines()
            for line in typeset.wrap(anchored(paragraph), room, size, heavy)
        ]
        self.need(step * min(len(lines), 5) + inset)
        for at, (line, heavy, from_right) in enumerate(lines):
            above, below = 5 * (boxed and at == 0), 5 * (boxed and at == len(lines) - 1)
            self.need(above + step + below)
            if boxed:  # each strip overlaps the next, so that no seam shows
                self.put(Box(MARGIN, self.y - 0.4, self.room, above + step + below + 0.4, look.ALERT_TINT))
                self.put(Box(MARGIN, self.y - 0.4, 3, above + step + below + 0.4, look.ALERT))
            x = MARGIN + inset + (room - typeset.width(line, size) if from_right and not heavy else 0)
            self.put(Words(x, self.y + above + size, line, size, colour, heavy, from_right))
            self.y += above + step + below

    def table(self, table: Table, size: float, widths: list[float]) -> None:
        right, insets, step = numeric_columns(table), indents(table), size * 1.3

        def wrapped(texts: list[str], bold: bool = False) -> list[list[str]]:
            return [
                typeset.wrap(anchored(printable(text)), width - 2 * _PAD - inset, size, bold)
                for text, width, inset in zip(texts, widths, insets, strict=True)
            ]

        def height(cells: list[list[str]]) -> float:
            return step * max(map(len, cells)) + 5 * self.scale

        def put_row(cells: list[list[str]], bold: bool = False) -> None:
            if bold:
                self.put(Box(MARGIN, self.y, sum(widths), height(cells), look.TINT))
            x = MARGIN
            for lines, width, flush, inset in zip(cells, widths, right, insets, strict=True):
                for at, line in enumerate(lines):
                    left = x + width - _PAD - typeset.width(line, size, bold) if flush else x + _PAD + inset
                    y = self.y + 2.2 * self.scale + size + at * step
                    self.put(Words(left, y, line, size, look.TEXT, bold, right_to_left(line)))
                x += width
            self.y += height(cells)
            self.put(Box(MARGIN, self.y - 0.2, sum(widths), 0.4, look.RULE))

        header = [lines[:8] for lines in wrapped(list(table.columns), True)]
        rows = [
            [lines[first : first + _MOST_CELL_LINES] for lines in cells]
            for cells in (wrapped([cell_text(cell) for cell in row]) for row in table.rows)
            for first in range(0, max(map(len, cells)), _MOST_CELL_LINES)
        ]
        self.need(22 + height(header) + sum(map(height, rows if len(rows) <= 14 else rows[:3])))
        self.words(table.title, 9.5, look.TEXT, True)
        self.y += 3
        put_row(header, True)
        for cells in rows:
            if self.need(height(cells)):
                put_row(header, True)
            put_row(cells)
        self.y += 4

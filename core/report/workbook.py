"""A document as an Excel workbook: a sheet for each part, then the counts and the numbers behind each chart."""

import io
import locale
import math
import re
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
import xlsxwriter
from PIL import Image

from core.progress import Progress, silent
from core.report import document as look
from core.report import typeset
from core.report.document import Document, Part, heading_of, numeric_columns, printable
from core.report.figure import height_for, picture
from core.report.fonts import right_to_left
from core.report.logo import logo_size
from core.sections.limits import x_limits
from core.sections.spec import Band, Bars, Cell, Chart, Line, Points, Table, as_numbers, cell_text
from core.sections.ticks import date_at
from core.text.i18n import in_force, later, tr

_MOST_ROWS = 1_000_000
_CHARACTER, _ROW = 5.25, 15  # a column's unit of width and a row's height, in points
_CHART_WIDTH = 520
_CHART_COLUMNS = (
    later("Part"),
    later("Chart"),
    later("Series"),
    later("Date or x"),
    later("Value"),
    later("Low"),
    later("High"),
)
_TEXTS: dict[str, dict[str, Any]] = {
    "title": {"font_size": 16, "bold": True, "font_color": look.ACCENT},
    "caption": {"font_size": 11, "bold": True},
    "headline": {"font_size": 14, "bold": True},
    "lead": {"font_size": 12},
    "body": {"font_size": 11},
    "warning": {"font_size": 11, "bg_color": look.ALERT_TINT},
    "note": {"font_size": 9, "font_color": look.QUIET},
}


def render(document: Document, progress: Progress = silent) -> bytes:
    made = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(made, options) as book:
        book.set_properties({"title": printable(document.title), "author": printable(document.organisation)})
        writer = _Writer(book, document)
        for index, part in enumerate(document.parts):
            progress(0.9 * index / len(document.parts))
            writer.part(part, tr("Summary") if index == 0 else part.short_title or part.title)
        if document.counts:
            writer.listing(tr("Counts"), document.counts.columns, document.counts.rows, progress)
        writer.listing(tr("Chart data"), _CHART_COLUMNS, _chart_rows(document), progress)
    return made.getvalue()


def _chart_rows(document: Document) -> Iterator[tuple[Cell, ...]]:
    def cell(number: float, dates: bool) -> Cell:
        return None if not math.isfinite(number) else date_at(number) if dates else float(f"{number:.8g}")

    for part in document.parts:
        for chart in (block for block in part.blocks if isinstance(block, Chart)):
            low, high = x_limits(chart)
            for at, layer in enumerate(chart.layers, start=1):
                if isinstance(layer, Line | Points | Bars | Band):
                    x = as_numbers(layer.x)
                    gap = np.full(len(x), np.nan)
                    ys = (gap, layer.low, layer.high) if isinstance(layer, Band) else (layer.y, gap, gap)
                    names = (part.title, chart.title, layer.label or tr("Series {number}", number=at))
                    for where, *values in np.column_stack([x, *map(as_numbers, ys)])[
                        (x >= low) & (x <= high)
                    ]:
                        yield (*names, cell(where, chart.x_dates), *(cell(v, chart.y_dates) for v in values))


class _Writer:
    def __init__(self, book: Any, document: Document) -> None:
        self.book, self.document = book, document
        self.style = cache(lambda **properties: book.add_format({"valign": "top", **properties}))
        self.dates = _date_format(document.language)
        self.taken = {
            "history",
            "historique",
            "historial",
            "histórico",
        }  # Excel keeps this name for itself, in each language

    def sheet(self, title: str) -> Any:
        stem = " ".join(re.sub(r"[\[\]:*?/\\]", " ", printable(title)).split())
        stem = stem.encode("utf-16-le")[:54].decode("utf-16-le", "ignore").strip("' ") or tr("Sheet")
        name, number = stem, 1
        while name.lower() in self.taken:
            number += 1
            name = f"{stem[:25]} {number}"
        self.taken.add(name.lower())
        sheet = self.book.add_worksheet(name)
        sheet.set_paper(9 if self.document.paper == "A4" else 1)
        sheet.fit_to_pages(1, 0)
        return sheet

    def cell(self, sheet: Any, row: int, column: int, value: Cell, **style: Any) -> None:
        """Text is always written as text, so that nothing in it is taken for a formula."""
        if isinstance(value, date) and value.year > 1900:
            sheet.write_datetime(row, column, value, self.style(num_format=self.dates, **style))
        elif (
            isinstance(value, str)
            and column
            and (share := re.fullmatch(r"([+-]?[0-9]+(\.[0-9]+)?)%", _english_marks(value)))
        ):
            shape = f"0.{'0' * (len(share[2]) - 1)}%" if share[2] else "0%"
            sheet.write_number(row, column, float(f"{share[1]}e-2"), self.style(num_format=shape, **style))
        elif isinstance(value, str | date):
            text = printable(cell_text(value))
            if (
                not text.isascii()
            ):  # or an English sentence that opens with an Arabic name would run from the right
                side, order = ("right", 2) if right_to_left(text) and "align" not in style else ("left", 1)
                style = {"align": side, "reading_order": order, **style}
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take this for its own XML
                sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], self.style(**style))
            else:
                sheet.write_string(row, column, text, self.style(**style))
        elif value is not None and math.isfinite(value):
            shape = "#,##0" if abs(value) >= 1000 else "General"
            sheet.write_number(row, column, value, self.style(num_format=shape, **style))
        else:
            sheet.write_blank(row, column, None, self.style(**style))

    def header(
        self, sheet: Any, row: int, names: Iterable[str], sides: Iterable[str], clear: int = 0
    ) -> None:
        """`clear` is the indent that keeps a name on the right from under its filter's button."""
        for column, (name, side) in enumerate(zip(names, sides, strict=True)):
            placing = {"align": side, "indent": clear if side == "right" else _indent(column, side)}
            self.cell(sheet, row, column, name, bold=True, bg_color=look.TINT, text_wrap=True, **placing)

    def listing(
        self, title: str, columns: tuple[str, ...], rows: Iterable[tuple[Cell, ...]], progress: Progress
    ) -> None:
        """One plain table to sort and filter, on as many sheets as it takes."""
        remaining = iter(rows)
        while some := list(islice(remaining, _MOST_ROWS)):
            sheet = self.sheet(title)
            self.header(
                sheet, 0, columns, ["left" if isinstance(value, str) else "right" for value in some[0]], 2
            )
            for column, value in enumerate(some[0]):
                sheet.set_column(column, column, 30 if isinstance(value, str) else 18)
            for row, cells in enumerate(some, start=1):
                progress(0.95)
                for column, value in enumerate(cells):
                    self.cell(sheet, row, column, value)
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.autofilter(0, 0, len(some), len(columns) - 1)

    def part(self, part: Part, name: str) -> None:
        sheet, document = self.sheet(name), self.document
        sheet.hide_gridlines(2)
        widths = _widths([block for block in part.blocks if isinstance(block, Table)])
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        row = 0

        def say(text: str, style: str, **more: Any) -> None:
            nonlocal row
            size, shape = _TEXTS[style]["font_size"], {**_TEXTS[style], "text_wrap": True, **more}
            for paragraph in filter(str.strip, printable(text).splitlines()):
                lines = typeset.wrap(paragraph, _CHARACTER * sum(widths), 0.92 * size, style == "title")
                for first in range(0, len(lines), 22):  # a row can be only so tall
                    some = lines[first : first + 22]
                    sheet.merge_range(row, 0, row, len(widths) - 1, "", self.style(**shape))
                    self.cell(sheet, row, 0, paragraph if some == lines else " ".join(some), **shape)
                    sheet.set_row(row, 1.3 * size * len(some) + 5)
                    row += 1

        def show(png: bytes, size: tuple[float, float], description: str) -> None:
            nonlocal row
            image = Image.open(io.BytesIO(png))
            scale = size[0] / (72 * image.width / image.info.get("dpi", (96,))[0])
            placing = {
                "x_scale": scale,
                "y_scale": scale,
                "description": printable(description),
                "object_position": 2,
            }
            sheet.insert_image(row, 0, "picture.png", {"image_data": io.BytesIO(png), **placing})
            row += math.ceil(size[1] / _ROW) + 1

        if part.front and document.logo:
            show(document.logo, logo_size(document.logo), tr("Logo"))
        say(document.organisation if part.front else "", "body")
        say(part.title, "title")
        say(part.subtitle, "body")
        for block in part.blocks:
            if isinstance(block, Chart):
                size = (_CHART_WIDTH, height_for(block, _CHART_WIDTH) + 40)
                show(picture(block, "png", size, dpi=160), size, tr("Chart: {title}", title=block.title))
            elif isinstance(block, Table):
                say(block.title, "caption")
                row = self.table(sheet, row, block, widths) + 1
            else:
                say(heading_of(block), block.style, bold=True)
                say(block.text, block.style)

    def table(self, sheet: Any, row: int, table: Table, widths: list[float]) -> int:
        sides = ["right" if numeric else "left" for numeric in numeric_columns(table)]
        self.header(sheet, row, table.columns, sides)
        for at, cells in enumerate((table.columns, *table.rows)):
            lines = (
                len(typeset.wrap(printable(cell_text(value)), _CHARACTER * width, 10, not at))
                for value, width in zip(cells, widths, strict=False)
            )
            sheet.set_row(row + at, min(_ROW * max(lines, default=1), 409))
            for column, value in enumerate(cells if at else ()):
                style = {"text_wrap": True, "align": sides[column], "bottom": 1, "bottom_color": look.RULE}
                self.cell(sheet, row + at, column, value, indent=_indent(column, sides[column]), **style)
        return row + 1 + len(table.rows)


def _date_format(language: str) -> str:
    """With the number of the report's language, or Excel would name months in that of the reader's computer."""
    names = (language, f"{language}_{language.upper()}")
    known = [number for number, name in locale.windows_locale.items() if name in names]
    return f"[$-{max(known):X}]d mmm yyyy" if known and language != "en" else "d mmm yyyy"


def _english_marks(number: str) -> str:
    marks = in_force()
    return number.replace(marks.percent, "%").translate({ord(marks.decimal): ".", ord(marks.group): ","})


def _indent(column: int, side: str) -> int:
    return int(column > 0 and side == "left")


def _widths(tables: list[Table]) -> list[float]:
    """Columns that suit all of a sheet's tables, and together are as wide as a chart."""
    widths = [14.0] * max([2, *(len(table.columns) for table in tables)])
    for table in tables:
        for cells in table.rows:
            for at, value in enumerate(cells):
                widths[at] = max(widths[at], min(max(map(len, cell_text(value).split("\n"))) + 3, 42))
    return [width * max(1, (_CHART_WIDTH / _CHARACTER + 2) / sum(widths)) for width in widths]

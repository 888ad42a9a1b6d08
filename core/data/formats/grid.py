"""A table's header and columns, found among title rows, whatever the file's form."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.data.choices import PREVIEW_COLUMNS, PREVIEW_ROWS, Guesses, with_flag
from core.data.columns.dating.date_parts import bare_period, number_parts, parts
from core.data.columns.vocabulary import meaning
from core.data.formats.cells import Column, Mask, is_empty, marks, text_of
from core.data.reading import limits
from core.errors import UserError
from core.text.i18n import later, tr

Rows = Sequence[Sequence[str]]
HEAD_ROWS = 60  # how far down the header is looked for
_JUDGED = 40  # the cells of a row that are enough to tell what it is


@dataclass(frozen=True)
class Header:
    names: tuple[str, ...]
    body: int  # the row at which the data starts; 0 where there is no header
    title: str = ""
    remark: str = ""


@dataclass(eq=False)
class Grid:
    """The cells under a header."""

    columns: list[Column]
    first_line: int
    title: str = ""
    sheet: str = ""
    delimiter: str = ""
    overflow: Mask | None = None  # rows with more cells than the header has
    remarks: list[str] = field(default_factory=list)
    member: str = ""  # its name within an archive
    origins: NDArray[np.intp] | None = None  # each row's place in the file, where they were rearranged

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def origin(self, row: int) -> int:
        return row if self.origins is None else int(self.origins[row])

    def line(self, row: int) -> str:
        """A row as the user would find it in the file."""
        number = self.first_line + self.origin(row)
        return tr("Row {number}", number=number) if self.sheet else tr("Line {number}", number=number)

    def rearranged(self, columns: list[Column], rows: NDArray[np.intp]) -> "Grid":
        """The same table in other columns, whose cells came from these rows."""
        overflow = None if self.overflow is None else self.overflow[rows]
        return replace(
            self,
            columns=columns,
            overflow=overflow,
            origins=rows if self.origins is None else self.origins[rows],
        )

    def only(self, kept: Mask) -> "Grid":
        """The table without its other rows."""
        rows = np.flatnonzero(kept)
        return self.rearranged([Column(c.name, c.cells[rows], c.named) for c in self.columns], rows)

    def show(self, guesses: Guesses, around: int = 0) -> None:
        """Fill in the preview, from a little above a row."""
        shown, top = self.columns[:PREVIEW_COLUMNS], max(0, around - 3)
        guesses.header, guesses.first_line = tuple(column.name for column in shown), self.first_line + top
        cells = (map(text_of, column.cells[top : top + PREVIEW_ROWS].tolist()) for column in shown)
        guesses.rows = tuple(zip(*cells, strict=True))


def named_columns(header: Header, cells: Sequence[NDArray[Any]]) -> list[Column]:
    """Columns with a name each, none twice. Those with neither a name nor cells are dropped."""
    limits.check(
        len(cells), limits.COLUMNS, later("The table has {amount} columns, and the limit is {limit} columns.")
    )
    columns, taken = [], set()
    for at, values in enumerate(cells):
        name = header.names[at] if at < len(header.names) else ""
        column = Column(name or f"Column {at + 1}", values, bool(name))
        if name and name in taken and not parts(name):
            column.name = f"{name} ({at + 1})"
        taken.add(name)
        if name or any(column.labels):
            columns.append(column)
    if not columns or not len(cells[0]):
        raise UserError(
            tr("There are no rows of counts. Check that this is the right file, and that it is whole.")
        )
    return columns


def is_data(row: Sequence[str]) -> bool:
    """Whether a row holds a date or a number."""
    return any(marks(cell) or parts(cell) for cell in islice(filter(None, row), _JUDGED))


def dated_cells(row: Sequence[str]) -> list[int]:
    """Where a header has dates: written out, or as an even run of a spreadsheet's serial numbers."""
    written = [at for at, cell in enumerate(row) if parts(cell)]
    short = [at for at, cell in enumerate(row[:100]) if cell[:1].isalpha() and bare_period(cell)]
    if len({bare_period(row[at]) for at in short}) > 3:
        return sorted({*short, *written})
    if len(written) > 1:
        return written
    serial = [at for at, cell in enumerate(row) if cell.isdecimal() and number_parts(cell)]
    steps = np.abs(np.diff([int(row[at]) for at in serial]))
    even = len(serial) > 2 and np.median(steps) in (1, 7) and len(serial) == sum(c.isdecimal() for c in row)
    return serial if even else []


def year_cells(row: Sequence[str]) -> list[int]:
    """Where a header such as "week, 2023, 2024" has its years."""
    years = [at for at, cell in enumerate(row[:200]) if re.fullmatch(r"(19|20|25)\d\d", cell)]
    if not years or any(map(marks, (cell for at, cell in enumerate(row) if at not in years))):
        return []
    periods = [at for at in range(years[0]) if meaning(row[at]).role in ("week", "month")]
    named = periods and not any(letter.isdecimal() for letter in row[periods[0]])
    return years if named and not any(meaning(cell).role == "year" for cell in row[: years[0]]) else []


def _is_header(row: Sequence[str], below: Sequence[str]) -> bool:
    if not is_data(row) or year_cells(row[:_JUDGED]):
        return True
    row = row[:_JUDGED]
    if dated := dated_cells(row):
        under = [below[at] for at in dated if at < len(below) and below[at]]
        under = under or list(islice(filter(None, below[dated[0] :]), _JUDGED))
        return (
            bool(under) and not any(map(parts, under)) and not dated_cells(below[:_JUDGED]) and is_data(under)
        )
    # Regions may go by numbers: "date, 101, 102".
    return meaning(row[0]).role in ("date", "week") and not any(map(parts, row)) and bool(parts(below[0]))


def find_header(rows: Rows, chosen: int | None) -> Header:
    """The row of names that stands over the data, joined with the row above it where that groups them."""
    if chosen == 0:
        return Header((), 0)
    filled = [at for at, row in enumerate(rows) if any(row)]
    if chosen is not None:
        if chosen - 1 not in filled:
            raise UserError(
                with_flag(
                    tr("Line {chosen} is empty, so it is not the header. Choose another.", chosen=chosen),
                    "--header-row",
                )
            )
        best = chosen - 1
    else:
        found = _likeliest(rows, filled)
        if found is None:
            return Header((), 0)
        best = found
    names, top = list(rows[best]), best
    if _is_hxl(names) and best - 1 in filled and not is_data(rows[best - 1]):
        top = best - 1
        names = [name or tag for name, tag in zip_longest(rows[top], names, fillvalue="")]
    elif best + 1 in filled and _is_hxl(rows[best + 1]):
        best += 1
    elif best - 1 in filled and not names[0] and (dated := dated_cells(names[:_JUDGED])):
        over = rows[best - 1][: dated[0]]  # the names of the first columns stand over the line of dates
        if any(rows[best - 1][dated[0] :]):
            names[: len(over)] = [name or above for name, above in zip(names, over, strict=False)]
    elif best - 1 in filled and _groups_columns(rows[best - 1], names):
        top = best - 1
        names = _joined(rows[top], names)
    title = " ".join(cell for row in rows[:top] for cell in row if cell)
    counts = [at for at, row in enumerate(rows[:top]) if any(map(parts, row)) and any(map(marks, row))]
    remark = (
        tr(
            "Line {number} looks like data but stands above the header, so it was left out.",
            number=counts[0] + 1,
        )
        if counts
        else ""
    )
    return Header(tuple(names), best + 1, title, "" if chosen else remark)


def _is_hxl(row: Sequence[str]) -> bool:
    """Whether a row holds the hashtags of the Humanitarian Exchange Language, such as #date."""
    tags = list(filter(None, row[:_JUDGED]))
    return len(tags) > 1 and all(re.fullmatch(r"#[a-z]\w*( ?\+\w+)*", tag) for tag in tags)


def _likeliest(rows: Rows, filled: list[int]) -> int | None:
    following = dict(zip(filled, filled[1:], strict=False))
    for at, below in following.items():  # units, or a heading such as "March", may stand under the header
        if below in following and not is_data(rows[below]):
            heading = not any(rows[below][1:]) and any(rows[at][1:])
            if dated_cells(rows[at][:_JUDGED]):  # the first rows may have no counts at all
                following[at] = next((row for row in filled if row > at and is_data(rows[row])), below)
            elif heading:
                following[at] = following[below]
    headers = {at for at, below in following.items() if _is_header(rows[at], rows[below])}
    if len(filled) == 1 and any(map(parts, rows[filled[0]][2:])):
        return filled[0]
    data = [at for at in filled if at not in headers and is_data(rows[at])]
    if not data:
        return filled[0] if filled else None
    best, best_score = None, (False, 0)
    for at in sorted(headers):
        if following[at] not in data:
            continue
        width = sum(map(bool, rows[at]))
        above = [row for row in data if row < at and sum(map(bool, rows[row])) >= width]
        if len(above) >= 3 and (best is not None or above[0] == filled[0]) and width <= max(best_score[1], 1):
            break  # a remark within the data
        after = following.get(following[at])
        across = width > 5 and bool(dated_cells(rows[at][:_JUDGED]))
        score = (after is None or after in data or len(data) < 3 or across, width)
        if score > best_score and (best is None or rows[at] != rows[best]):
            best, best_score = at, score
    return best


def _groups_columns(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether a header takes two rows, as when "Cases" spans several regions."""
    if is_data(upper) or is_data(lower) or not any(upper[1:]):
        return False
    names = [name for name in lower if name]
    dated = [any(meaning(cell).role in ("date", "week") for cell in row) for row in (upper, lower)]
    return (
        len(set(names)) < len(names)
        or (dated[0] and not lower[0] and not dated[1])
        or len(names) == 1 < len(lower)
    )


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    if sum(map(bool, lower)) == 1 and lower[0]:  # a heading such as "March" over the first rows
        return list(upper)
    names, over = [], ""
    for at in range(max(len(upper), len(lower))):
        own, under = (row[at] if at < len(row) else "" for row in (upper, lower))
        over = own or over
        under = "" if own and (is_empty(under) or under[0] in "([") else under  # a unit adds nothing
        names.append(own if under in ("", own) else f"{over} {under}".strip())
    return names

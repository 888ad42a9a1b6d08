"""CSV, TSV and pasted text, as a grid."""

import csv
import io
import itertools
import re
import warnings
from typing import Any

import numpy as np
import pandas as pd

from core.data.choices import Guesses, ImportChoices
from core.data.columns.dating.date_parts import parts
from core.data.formats.cells import is_empty, marks, text_of
from core.data.formats.encoding import to_utf8
from core.data.formats.grid import HEAD_ROWS, Grid, find_header, is_data, named_columns
from core.data.reading import limits
from core.errors import UserError
from core.progress import Progress
from core.text.i18n import later, tr

_HEAD_BYTES = 1 << 20
_NO_MARK = "\x01"  # as the decimal mark, it makes pandas leave 1.234 as text for us to judge


def extra_cells(line: str, delimiter: str) -> UserError:
    return UserError(
        tr(
            "{line} has more cells than the header. If a name or a number there holds a '{delimiter}', put it "
            "in quotes; or save the file again from a spreadsheet.",
            line=line,
            delimiter=delimiter,
        )
    )


class _Watched(io.BytesIO):
    """Reports how far pandas has read, which also lets the user cancel."""

    def __init__(self, content: bytes, start: int, progress: Progress) -> None:
        super().__init__(content)
        self.seek(start)
        self._size, self._progress = len(content), progress

    def read(self, size: int | None = -1) -> bytes:
        return self.read1(size)

    def read1(self, size: int | None = -1) -> bytes:
        self._progress(self.tell() / self._size)
        return super().read1(size)


def read_text(raw: bytes, choices: ImportChoices, guesses: Guesses, progress: Progress) -> Grid:
    """The table in a text file."""
    content, encoding = to_utf8(raw, choices.encoding)
    guesses.values["encoding"] = encoding
    if b"\n" not in content[:_HEAD_BYTES]:
        content = content.replace(b"\r", b"\n")
    elif b"\r\r\n" in content[:_HEAD_BYTES]:
        content = content.replace(b"\r\r\n", b"\n")
    lines = list(itertools.islice(io.BytesIO(content), HEAD_ROWS + (choices.header_row or 0)))
    _refuse_other_text(b"".join(lines)[:2000].lstrip())
    texts = [line[:_HEAD_BYTES].decode(errors="replace") for line in lines]
    declared = re.match(r'"?sep=(.)', texts[0], re.IGNORECASE)
    if declared:
        texts[0] = "\n"
    delimiter = choices.delimiter or (declared[1] if declared else _delimiter(texts))
    if not delimiter.isascii() or delimiter in '"\r\n':
        raise UserError(
            tr(
                "Cells cannot be parted by {text}. Choose a comma, a semicolon or a tab.",
                text=repr(delimiter),
            )
        )
    guesses.values["delimiter"] = delimiter
    limits.check(
        max(line.count(delimiter.encode()) for line in lines),
        limits.COLUMNS,
        later("The table has {amount} columns, and the limit is {limit} columns."),
    )
    rows, ends = _rows(texts, delimiter)
    header = find_header(rows, choices.header_row)
    skipped = ends[header.body - 1] if header.body else int(bool(declared))
    guesses.values["header_row"] = header.body
    while skipped < len(texts) and not texts[skipped].strip():
        skipped += 1
    tail = _rows(content[-20_000:].decode(errors="replace").splitlines()[-30:], delimiter)[0]
    body = rows[header.body :]
    width = max(len(header.names), *map(len, body + tail[1:]), 1)
    start = sum(map(len, lines[:skipped]))
    cells = _cells(content, start, skipped, delimiter, width, body, progress)
    known = len(header.names) or width
    grid = Grid(named_columns(header, cells[:known]), skipped + 1, header.title, delimiter=delimiter)
    grid.remarks += filter(None, [header.remark])
    if extra := [~pd.isna(values) & (values != " ") for values in cells[known:]]:
        grid.overflow = np.any(extra, axis=0)
    if b'"' in content and _line_breaks(content, start) > len(grid):
        _check_quotes(grid)
    if not encoding.lower().startswith("utf") and not choices.encoding:
        guesses.values["legacy"] = True
    if tail and 1 < len(tail[-1]) < known and is_data(tail[-1]) and not content.endswith(b"\n"):
        grid.remarks.append(
            tr("The last line has fewer cells than the others, so the file may have been cut off.")
        )
    return grid


def _line_breaks(content: bytes, start: int) -> int:
    data, step = np.frombuffer(content, np.uint8), 1 << 18  # several times faster than bytes.count
    return sum(int(np.count_nonzero(data[at : at + step] == 10)) for at in range(start, len(data), step))


def _refuse_other_text(start: bytes) -> None:
    if not start:
        raise UserError(tr("The file is empty. Check that it was saved or downloaded whole."))
    if re.match(rb"<(!doctype|html|\?xml|head|body|table|!--)", start, re.IGNORECASE):
        raise UserError(
            tr("This is a web page or XML, not a table. Open it in a spreadsheet and save it as CSV.")
        )
    if re.match(rb'\{\s*"|\[\s*[{\[]', start):
        raise UserError(tr("This is JSON, not a table. Use the CSV or spreadsheet form of the same data."))


def _rows(lines: list[str], delimiter: str) -> tuple[list[list[str]], list[int]]:
    """Rows of cells, and the line on which each one ends."""
    reader = csv.reader(
        (line.replace("\r", "") for line in lines), delimiter=delimiter, skipinitialspace=True
    )
    rows, ends = [], []
    try:
        for row in reader:
            rows.append([cell if cell.isdecimal() else text_of(cell) for cell in row])
            ends.append(reader.line_num)
    except csv.Error:
        raise UserError(
            tr("A cell is far too long, so this does not look like a table. Check the file.")
        ) from None
    return rows, ends


def _delimiter(lines: list[str]) -> str:
    """The one that sets most dates and numbers apart. The comma comes last, as it also occurs in numbers."""
    short = [line[:400].rstrip("\r\n") for line in lines]

    def score(delimiter: str) -> int:
        split = [row[:12] for row in _rows(short, delimiter)[0] if len(row) > 1]
        return sum(2 * any(map(parts, row)) + any(map(marks, row)) for row in split)

    scores = {
        delimiter: score(delimiter) for delimiter in "\t;|," if any(delimiter in line for line in short)
    }
    alone = sum(  # "2020,Jan,12" is three cells, and no date
        2 * bool(parts(text) and len(re.findall(r",\S", text)) < 2) + bool(marks(text))
        for text in map(text_of, short)
    )
    best = max(scores, key=lambda delimiter: scores[delimiter], default=",")
    if alone > scores.get(best, 0):  # one column, whose commas belong to its dates or numbers
        return "\t"
    return " " if not scores.get(best) and score(" ") > len(short) else best


def _cells(
    content: bytes,
    start: int,
    skipped: int,
    delimiter: str,
    width: int,
    body: list[list[str]],
    progress: Progress,
) -> list[Any]:
    """Each column as an array: of numbers where they can be read in only one way, otherwise of text."""
    seen = [(at, cell) for row in body for at, cell in enumerate(row[:200]) if cell[:1] == "0" or "." in cell]
    decimals = {at for at, cell in seen if "." in cell and "," not in cell and marks(cell) == "."}
    as_text = {at: object for at, cell in seen if len(cell) > 1 and cell.isdecimal()}  # codes such as 05
    as_text |= {
        at: object
        for at, cell in enumerate(body[0][:200] if body else ())
        if cell and not marks(cell) and not is_empty(cell)
    }

    def read(**options: Any) -> pd.DataFrame:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            return pd.read_csv(
                _Watched(content, start, progress), sep=delimiter, header=None, names=range(width),
                keep_default_na=False, na_values=[""], skip_blank_lines=False, skipinitialspace=True, **options,
            )  # fmt: skip

    try:
        frame = read(decimal="." if decimals else _NO_MARK, dtype=as_text or None)
        cells = [np.asarray(values.array) for _, values in frame.items()]
        unsure = [
            at
            for at, values in enumerate(cells)
            if decimals and at not in decimals and at not in as_text and _has_floats(values)
        ]
        if unsure:
            for at, values in read(decimal=_NO_MARK, usecols=unsure).items():
                cells[at] = np.asarray(values.array)
    except pd.errors.ParserError as error:
        if wrong := re.search(r"in line (\d+)", str(error)):
            raise extra_cells(tr("Line {number}", number=int(wrong[1]) + skipped), delimiter) from None
        opened = re.search(r"row (\d+)", str(error))
        raise _open_quote(
            tr("Line {number}", number=int(opened[1]) + skipped + 1) if opened else tr("A line")
        ) from None
    return cells


def _has_floats(values: Any) -> bool:
    if values.dtype.kind == "f":
        return not np.isnan(values).all()
    return values.dtype == object and pd.api.types.infer_dtype(values) not in ("string", "empty")


def _open_quote(line: str) -> UserError:
    return UserError(
        tr('{line} opens a quotation mark (") that it does not close. Remove it or close it.', line=line)
    )


def _check_quotes(grid: Grid) -> None:
    """A stray quotation mark swallows all the rows up to the next one."""
    for column in grid.columns:
        if column.cells.dtype == object:
            for cell in pd.unique(column.cells):
                if isinstance(cell, str) and "\n" in cell:
                    inner = cell.split("\n")[1].split(grid.delimiter)
                    if len(inner) > 1 and any(parts(text.strip()) for text in inner):
                        raise _open_quote(grid.line(int(np.argmax(column.cells == cell))))

"""The sheets of an xlsx, xls or ods workbook, as grids."""

import io
import re
import zipfile
import zlib
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from core.data.choices import Guesses, ImportChoices, Question
from core.data.formats.cells import text_of
from core.data.formats.grid import HEAD_ROWS, Grid, find_header, is_data, named_columns
from core.data.names import fold
from core.data.reading import limits
from core.errors import UserError
from core.progress import Progress
from core.text import words
from core.text.i18n import later, tr

ALL_SHEETS = "*"
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A formula that gave an empty text is marked t="str".
_NO_RESULT = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_DAMAGED = later(
    "This is not a workbook that can be read: it may be damaged, protected by a password, or another "
    "kind of file. Open it in a spreadsheet and save it again, as xlsx or CSV."
)


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _OLE))


def check_size(raw: bytes) -> None:
    """Refuse a workbook that would unpack to too much, or whose cells lie too far apart to hold."""
    if not raw.startswith(_ZIP):
        return
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
            limits.check(
                unpacked,
                limits.UNPACKED_BYTES,
                later("Unpacked, the workbook is {amount} MB, and the limit is {limit} MB."),
                limits.MEGABYTE,
            )
            for name in archive.namelist():
                if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                    with archive.open(name) as part:
                        limits.check(
                            _spanned(part),
                            limits.SHEET_CELLS,
                            later("A sheet spans {amount} cells, and the limit is {limit} cells."),
                        )
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise UserError(tr(_DAMAGED)) from None


def _bare_formulas(raw: bytes) -> int:
    """How many cells of an xlsx workbook hold a formula and no result, as when a program wrote it."""
    if not raw.startswith(_ZIP):
        return 0
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        sheets = (
            archive.read(name) for name in archive.namelist() if re.match(r"xl/worksheets/.*\.xml$", name)
        )
        return sum(len(_NO_RESULT.findall(sheet)) for sheet in sheets if b"</f>" in sheet)


def _spanned(part: Any) -> int:
    """The cells in the rectangle around those of a sheet that hold something."""
    rows = columns = 0
    while block := part.read(1 << 22):
        if found := re.findall(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', block):
            rows = max(rows, int(found[-1][1]))
            for letters in {letters for letters, _ in found}:
                columns = max(columns, sum((c - 64) * 26**at for at, c in enumerate(reversed(letters))))
    return rows * columns


def read_workbook(raw: bytes, choices: ImportChoices, guesses: Guesses, progress: Progress) -> list[Grid]:
    """The chosen sheet, all sheets, or the only one that holds a table."""
    check_size(raw)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        guesses.sheets = tuple(book.sheet_names)
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        if choices.sheet not in ("", ALL_SHEETS):
            names = [name for name in book.sheet_names if fold(name) == fold(choices.sheet)]
            if not names:
                known = words.listed([words.named(name) for name in book.sheet_names], "or")
                raise UserError(
                    tr("There is no sheet '{name}'. Choose {known}.", name=choices.sheet, known=known)
                )
        sheets = {}
        for at, name in enumerate(names):
            progress(at / len(names))
            sheets[name] = _rows(book.get_sheet_by_name(name))
    except CalamineError:
        raise UserError(tr(_DAMAGED)) from None
    heads = {
        name: [[text_of(cell) for cell in row] for row in rows[: HEAD_ROWS + (choices.header_row or 0)]]
        for name, rows in sheets.items()
    }
    filled = {name: sum(map(is_data, head)) for name, head in heads.items()}
    tables = [name for name in names if filled[name] > 2] or [name for name in names if filled[name]]
    if not tables:
        raise UserError(
            tr("The workbook has no sheet with dates or counts. Check that it is the right file.")
        )
    if len(tables) > 1 and choices.sheet != ALL_SHEETS:
        answers = [*((name, name) for name in tables), (tr("all of them"), ALL_SHEETS)]
        raise Question(tr("Several sheets hold tables. Which one should be read?"), "sheet", answers)
    guesses.values["sheet"] = choices.sheet or tables[0]
    grids = []
    for name in tables:
        header = find_header(heads[name], choices.header_row)
        guesses.values["header_row"] = header.body
        cells = np.array(sheets[name], dtype=object)[header.body :]
        grids.append(Grid(named_columns(header, list(cells.T)), header.body + 1, header.title, name))
        grids[-1].remarks += filter(None, [header.remark])
    if bare := _bare_formulas(raw):
        grids[0].remarks.append(
            tr(
                "Formulas with no stored result were read as empty cells ({bare:,} in all). To include them, open "
                "the workbook in a spreadsheet and save it again.",
                bare=bare,
            )
        )
    return grids


def _rows(sheet: Any) -> list[list[Any]]:
    """A sheet's cells. A name or a date that is merged down several rows stands in each of them."""
    limits.check(
        (sheet.total_height + 1) * (sheet.total_width + 1),
        limits.SHEET_CELLS,
        later("A sheet spans {amount} cells, and the limit is {limit} cells."),
    )
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]) and not isinstance(rows[top][left], int | float):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return rows

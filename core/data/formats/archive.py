"""The tables in a gzip or zip file."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from core.data.choices import Guesses, ImportChoices, Question
from core.data.formats.workbook import ALL_SHEETS
from core.data.reading import limits
from core.errors import UserError
from core.text import words
from core.text.i18n import later, tr

_TABLES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
_DAMAGED = later(
    "This archive is damaged, incomplete or protected by a password. Download it again, or unpack it "
    "yourself."
)


def unpack(raw: bytes, choices: ImportChoices, guesses: Guesses) -> list[tuple[str, bytes]]:
    """The name and content of each chosen table. Anything that is no archive comes back whole, with no name."""
    try:
        if raw.startswith(b"\x1f\x8b"):
            with gzip.GzipFile(fileobj=io.BytesIO(raw)) as file:
                content = file.read(limits.TABLE_BYTES + 1)
            limits.check(
                len(content),
                limits.TABLE_BYTES,
                later("Unpacked, the file is at least {amount} MB, and the limit is {limit} MB."),
                limits.MEGABYTE,
            )
            return [("", content)]
        if not raw.startswith(b"PK\x03\x04") or _is_workbook(raw):
            return [("", raw)]
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            chosen = _chosen(archive, choices, guesses)
            size = sum(archive.getinfo(name).file_size for name in chosen)
            limits.check(
                size,
                limits.TABLE_BYTES,
                later("Unpacked, the file is {amount} MB, and the limit is {limit} MB."),
                limits.MEGABYTE,
            )
            return [(PurePosixPath(name).stem, archive.read(name)) for name in chosen]
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError):
        raise UserError(tr(_DAMAGED)) from None


def _is_workbook(raw: bytes) -> bool:
    """Workbooks are zip files too. A damaged one is told by its first part."""
    marks = ("[Content_Types].xml", "mimetype", "xl/", "docProps/", "_rels/")
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            return any(name.startswith(marks) for name in archive.namelist())
    except zipfile.BadZipFile:
        return not any(ending.encode() in raw[30:300].lower() for ending in _TABLES[:4])


def _chosen(archive: zipfile.ZipFile, choices: ImportChoices, guesses: Guesses) -> list[str]:
    paths = {name: PurePosixPath(name) for name in archive.namelist()}
    names = [name for name, path in paths.items() if path.suffix.lower() in _TABLES and path.name[0] != "."]
    names = [name for name in names if paths[name].suffix.lower() != ".txt"] or names  # not a read-me
    if not names:
        raise UserError(tr("The archive holds no table. It needs a CSV file or a workbook in it."))
    if len(names) == 1:
        return names
    guesses.sheets = tuple(names)
    if not choices.sheet:
        answers = [*((name, name) for name in names), (tr("all of them"), ALL_SHEETS)]
        raise Question(tr("The archive holds several tables. Which one should be read?"), "sheet", answers)
    if choices.sheet not in (ALL_SHEETS, *names):
        known = words.listed([words.named(name) for name in names], "or")
        raise UserError(
            tr("The archive has no table '{name}'. Choose {known}.", name=choices.sheet, known=known)
        )
    return names if choices.sheet == ALL_SHEETS else [choices.sheet]

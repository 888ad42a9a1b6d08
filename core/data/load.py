"""Files in, one data set out.

A file becomes a grid of cells (`delimited`, `workbook`), the grid becomes panels of numbers by key and
date (`table`), panels become series (`sums`), and the series of all files are joined (`joining`).
"""

import contextlib
import hashlib
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from core.data.assembly.diseases import file_disease, name_diseases, reconcile_diseases
from core.data.assembly.joining import join, joined_triangles
from core.data.assembly.populations import populations_for
from core.data.assembly.slips import remark_deaths, remark_slips
from core.data.assembly.sums import Read, series_of
from core.data.choices import Guesses, ImportChoices, PopulationsAlone, Question, with_flag
from core.data.columns.row_keys import default_region
from core.data.columns.vocabulary import readable
from core.data.dataset import Dataset, Note, Source
from core.data.formats.archive import unpack
from core.data.formats.cells import name_key
from core.data.formats.delimited import read_text
from core.data.formats.grid import Grid
from core.data.formats.workbook import is_workbook, read_workbook
from core.data.layouts.panels import Table
from core.data.layouts.population_table import Population
from core.data.layouts.table import read_table
from core.data.names import fold
from core.data.reading import limits
from core.data.reading.columns_read import columns_read
from core.data.reading.context import Context
from core.data.reading.roles import ColumnRead
from core.data.sources import cache
from core.data.sources.bundled import SAMPLES
from core.data.sources.credits import downloaded
from core.data.sources.publishers import JHU_CREDIT, recognise
from core.errors import UserError
from core.progress import Progress, portion, silent
from core.text import words
from core.text.i18n import later, tr

GUESS = ImportChoices()
_SIMULATED = re.compile(r"(?<![a-z])(simulated|synthetic)(?![a-z])", re.IGNORECASE)


def load(
    paths: Sequence[Path],
    choices: ImportChoices = GUESS,
    progress: Progress = silent,
    guesses: list[Guesses] | None = None,
    content: bytes | None = None,
) -> Dataset:
    """Read files that belong together.

    `guesses` is given what was made of each file, even if one then fails. With `content`, such as a paste,
    nothing is read from disk, and the one path only gives it a name.
    """
    if not paths:
        raise UserError(tr("There is nothing to read. Choose a file of counts."))
    reader = _Reader(choices)
    paths = list(dict.fromkeys(map(Path, paths)))
    for at, path in enumerate(paths):
        made = Guesses(path.name)
        if guesses is not None:
            guesses.append(made)
        try:
            reader.read(path, content, made, portion(progress, at / len(paths), (at + 1) / len(paths)))
        except Question as question:
            made.ask(Question(question.text, question.field, question.answers, question.example))
            text = words.labelled(path.name, question.text)
            raise Question(text, question.field, question.answers, question.example) from None
        except UserError as error:
            raise UserError(words.labelled(path.name, str(error))) from None
        except MemoryError:
            raise UserError(
                words.labelled(path.name, tr("There is not enough memory to read it. Use a smaller part."))
            ) from None
    return reader.dataset()


def read_bytes(path: Path) -> bytes:
    """A file's content, unless it is past the limit."""
    try:
        limits.check(
            path.stat().st_size,
            limits.TABLE_BYTES,
            later("The file is {amount} MB, and the limit is {limit} MB."),
            limits.MEGABYTE,
        )
        with path.open("rb") as file:
            raw = file.read() if path.is_file() else file.read(limits.TABLE_BYTES + 1)
    except FileNotFoundError:
        raise UserError(
            tr("There is no such file in {folder}. Check its name and folder.", folder=path.absolute().parent)
        ) from None
    except OSError as error:
        if path.is_dir():
            raise UserError(tr("This is a folder. Choose the files in it.")) from None
        raise UserError(
            tr(
                "It could not be opened ({reason}). Close it in other programs, and check that you may read it.",
                reason=error.strerror,
            )
        ) from None
    return raw


def preview(source: Source, choices: ImportChoices, progress: Progress = silent) -> Guesses:
    """The columns of a file that was read before and, if it is still there unchanged, its first rows."""
    guesses = Guesses(source.name, header=tuple(column.name for column in source.columns))
    with contextlib.suppress(UserError):
        raw = (
            read_bytes(Path(source.location)) if source.location and Path(source.location).is_file() else b""
        )
        if hashlib.sha256(raw).hexdigest() == source.sha256:
            grids_of(raw, choices, guesses, progress)[0].show(guesses)
    guesses.roles = {column.name: column.role for column in source.columns}
    return guesses


def grids_of(raw: bytes, choices: ImportChoices, guesses: Guesses, progress: Progress = silent) -> list[Grid]:
    """The tables in a file. Its form is told from its content, as endings often lie."""
    grids: list[Grid] = []
    members = unpack(raw, choices, guesses)
    if guesses.sheets:  # the choice of sheet was spent on the archive's tables
        choices = choices.but(sheet="")
    for name, content in members:
        if is_workbook(content):
            found = read_workbook(content, choices, guesses, progress)
        else:
            found = [read_text(content, choices, guesses, progress)]
        for grid in found:
            grid.member = name
        grids += found
    return grids


class _Reader:
    """Gathers what the files hold."""

    def __init__(self, choices: ImportChoices) -> None:
        self.choices = choices
        self.found: list[Read] = []
        self.sources: list[Source] = []
        self.notes: list[Note] = []
        self.own_populations: list[Population] = []  # in the tables of counts
        self.listed_populations: list[Population] = []  # in tables of populations
        self.names: dict[str, str] = {}
        self.codes: dict[str, str] = {}

    def read(self, path: Path, content: bytes | None, guesses: Guesses, progress: Progress) -> None:
        progress(0.0)
        raw = read_bytes(path) if content is None else content
        limits.check(
            len(raw),
            limits.TABLE_BYTES,
            later("The table is {amount} MB, and the limit is {limit} MB."),
            limits.MEGABYTE,
        )
        grids = grids_of(raw, self.choices, guesses, portion(progress, 0.0, 0.7))
        credit = next((s.credit for s in SAMPLES if s.file == path.name and read_bytes(s.path) == raw), "")
        bundled = bool(credit)
        digest = hashlib.sha256(raw).hexdigest()
        del raw
        grids[0].show(guesses)
        first, told, disease = len(self.found), [path.name], ""
        about: list[str] = []
        aliases: dict[str, str] = {}
        columns: tuple[ColumnRead, ...] = ()
        for grid in grids:
            progress(0.75)
            publisher = recognise(grid)
            choices = publisher.fill(self.choices, grid) if publisher else self.choices
            credit = credit or (publisher.credit if publisher else "")
            guesses.period, guesses.known_publisher = None, publisher is not None
            context = Context(grid, _table_name(path, grid), choices, guesses, jhu=credit == JHU_CREDIT)
            context.units = dict(publisher.units if publisher else ())
            table = read_table(context)
            progress(0.9)
            unnamed = partial(default_region, context, len(grids) > 1)
            self.found += series_of(context, table, path.name, unnamed)
            (self.own_populations if table.panels else self.listed_populations).extend(table.populations)
            if len(self.found) == first and (table.panels or not table.populations):
                raise UserError(tr("Every cell of counts is empty. Check that this is the right file."))
            _remark(context, table, self.found[first:])
            self.notes += context.notes
            self.names |= {fold(name): name for name in guesses.roles}
            about += [
                grid.title,
                *context.about,
                publisher.subject if publisher else "",
                grid.sheet,
                grid.member,
            ]
            aliases |= context.aliases
            guesses.rearranged |= context.grid is not grid or any(
                note.code == "skipped" for note in context.notes
            )
            columns = columns or columns_read(context, self.choices)
            disease = disease or context.disease
            self.codes |= context.codes
            told += [grid.title, *guesses.header]
        guesses.known_publisher |= bundled
        simulated = _SIMULATED.search(" ".join([*told, *(r.series.region for r in self.found[first:][:500])]))
        if copy := cache.record_of(path):
            credit = downloaded(credit or copy.host, copy.fetched.date())
        self.sources.append(
            Source(
                name=path.name,
                sha256=digest,
                location=str(path.absolute()) if content is None else "",
                credit=credit,
                simulated=bool(simulated),
                about="\n".join(dict.fromkeys(text[:300] for text in (*about, readable(path.stem)) if text)),
                aliases=tuple((name, measure) for name, measure in aliases.items() if name != measure),
                columns=columns,
            )
        )
        name_diseases(self.found[first:], disease or file_disease(self.sources[-1]))
        progress(1.0)

    def dataset(self) -> Dataset:
        if not self.found:
            raise PopulationsAlone(
                tr("This is a table of populations. Open it together with the files of counts.")
            )
        for name, role in self.choices.columns:
            if fold(name) not in self.names and role != "ignore":
                known = words.listed([words.named(name) for name in list(self.names.values())[:12]], "or")
                raise UserError(tr("There is no column '{name}'. Choose {known}.", name=name, known=known))
        for name, _ in self.choices.without_rows:
            if fold(name) not in self.names:
                raise UserError(tr("There is no column '{name}' whose rows could be left out.", name=name))
        timed = [read for read in self.found if read.triangle]
        if len(self.sources) > 1:
            reconcile_diseases(self.found)
        series, strata = join(self.found, self.notes)
        regions = list(dict.fromkeys(one.region for one in series))
        spelling = {name_key(region): region for region in regions}
        codes = {
            spelling[key]: code for name, code in self.codes.items() if (key := name_key(name)) in spelling
        }
        if self.own_populations or self.listed_populations:
            people, notes = populations_for(regions, codes, self.own_populations, self.listed_populations)
            series = tuple(one.with_population(people.get(one.region, ())) for one in series)
            self.notes += notes
        triangles = joined_triangles(timed, series) if timed else ()
        return Dataset(
            series, tuple(self.sources), tuple(dict.fromkeys(self.notes)), triangles, codes, strata
        )


def _table_name(path: Path, grid: Grid) -> str:
    """The file's name without its endings, or the table's own name within an archive where that says more."""
    if grid.member and fold(grid.member) != "data":
        return grid.member
    return Path(path.stem).stem if path.suffix.lower() in (".gz", ".zip") else path.stem


def _remark(context: Context, table: Table, found: list[Read]) -> None:
    """Doubts about a table as a whole."""
    for remark in context.grid.remarks:
        context.doubt(remark)
    if context.guesses.values.pop("legacy", False):
        names = (name for read in found for name in (read.series.region, read.series.measure))
        if example := next((name for name in names if not name.isascii()), ""):
            encoding = context.guesses.values["encoding"]
            message = with_flag(
                tr(
                    "The text was read as {encoding}. If '{example}' looks wrong, choose another.",
                    encoding=encoding,
                    example=example,
                ),
                "--encoding",
            )
            if encoding == "cp1252":
                context.note(
                    "encoding",
                    message,
                    next((r.series.region for r in found if r.series.region == example), ""),
                )
            else:
                context.doubt(message)
    remark_slips(context, table)
    remark_deaths(context, [read.series for read in found])

"""FILE... and the import flags, shared by every command that reads data."""

import functools
import glob
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from pydantic import ValidationError

from core.cli.options import flag_parameters, iso_date
from core.cli.output import tell, warn
from core.data.choices import REPORT_ROLES, ROLES, Guesses, ImportChoices, Question
from core.data.dataset import Dataset, Note
from core.data.quality.edits import Edit, apply_edits, describe, no_cases_until
from core.errors import UserError
from core.text import words

if TYPE_CHECKING:
    from core.analysis.nowcast.settings import LateSettings
    from core.data.disease import Disease
    from core.project import Project

_DELIMITERS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_FLAGS: dict[str, tuple[Any, str, str]] = {
    "sheet": (str, "NAME", "The sheet of a workbook, or the table in a zip file."),
    "encoding": (str, "NAME", "The text encoding, such as utf-8 or cp1252."),
    "delimiter": (str, "CHAR", "What parts the cells: comma, semicolon, tab or any one character."),
    "header_row": (int, "N", "The line that names the columns, or 0 for none."),
    "decimal": (str, ".|,", "The decimal mark. The other one parts thousands."),
    "layout": (str, "table|line-list", "A table of counts, or a list with one row per case."),
    "date_column": (str, "NAME", "The column of dates."),
    "date_order": (str, "dmy|mdy|ymd", "The order of day, month and year."),
    "week_system": (str, "iso|mmwr", "Weeks end on Sunday (iso) or on Saturday (mmwr)."),
    "calendar": (str, "NAME", "The dates' calendar: gregorian, ethiopian, nepali, persian or thai."),
    "year": (int, "YEAR", "The year of the first date, where dates name none."),
    "start_date": (str, "DATE", "The date of the first row, where there are no dates."),
    "step_days": (int, "N", "Days between rows, where there are no dates."),
    "counts": (str, "new|cumulative|level|rate", "What the numbers are."),
    "duplicates": (str, "sum|first|last", "What to do with rows for the same date and region."),
    "missing_days": (str, "unknown|zero|estimate", "What a date with no count means, among new counts."),
    "lone_date": (str, "drop|keep", "What to do with a few dates far from all the others."),
    "bad_cells": (str, "skip", "Go on without the cells that are no counts or dates, however many they are."),
    "region_name": (str, "NAME", "The region, where the file names none."),
    "counts_of": (str, "MEASURE", "The measure, where the file names none."),
    "column": (
        list[str],
        "NAME=ROLE",
        f"What a column is: a measure, {words.listed((*ROLES, *REPORT_ROLES), 'or')}.",
    ),
    "without_rows": (list[str], "NAME=CELL", "Do not count the rows that have this cell in this column."),
    "no_cases_until": (str, "DATE|today", "There has been no case from the last report up to this day."),
    "repair": (list[str], "KIND", "Repair each finding of this kind. `epipeak check` lists them."),
}


@dataclass(frozen=True)
class Inputs:
    """The files and import flags as typed. In place of the files there may be a project, or one before them."""

    paths: tuple[Path, ...]
    choices: ImportChoices
    repairs: tuple[str, ...] = ()
    regions: tuple[str, ...] = ()  # those that the command is about, so that only they are warned of
    picks: bool = False  # whether the command takes one measure, and the user named none
    measure: str | None = None  # the one that was named
    reload: bool = False  # whether a project's own sources are to be read again
    no_cases_until: date | None = None
    taken: list[str] = field(
        default_factory=list
    )  # the measures that the command took, to name when it is done

    @functools.cached_property
    def saved(self) -> "Project | None":
        """The project among the paths, on any files that follow it, and showing the measure that was named."""
        projects = [path for path in self.paths if path.suffix.lower() == ".epipeak"]
        if not projects:
            return None
        if len(projects) > 1:
            raise UserError("Give one project at a time.")
        from core.cli.projects import opened

        def read(paths: tuple[Path, ...], choices: ImportChoices) -> Dataset:
            return replace(self, paths=paths, choices=choices, regions=(), picks=False, measure=None).read()

        fresh = tuple(path for path in self.paths if path not in projects)
        project = opened(projects[0], fresh, self.choices, self.reload, read)
        if self.measure is None:
            return project
        having = (
            r for r in (project.region, *project.dataset.regions) if project.dataset.find(r, self.measure)
        )
        return project.showing(next(having, project.region), self.measure)

    def start(self, region: str | None) -> "Project":
        """A project on one region. It has the saved one's settings, and is on its region if none is named."""
        from core.project import start_project

        if not self.saved:
            dataset = self.load()
            return start_project(dataset, dataset.find_region(region), self.measure)
        project = self.saved.but(edits=(*self.saved.edits, *self.edits(self.saved.dataset)))
        project = project.showing(project.dataset.find_region(region)) if region else project
        self._name_measure(project.dataset, [project.region])
        return project

    @property
    def followed(self) -> str | None:
        """The measure that was named, or else the one that a saved project follows."""
        return self.saved.measure if self.saved else self.measure

    def late(self, as_reported: bool) -> "LateSettings":
        """What a saved project says of last periods, with the flag --as-reported."""
        from core.analysis.nowcast.settings import LateSettings

        kept = self.saved.late if self.saved else LateSettings()
        return kept.but(as_reported=True) if as_reported else kept

    def second_indicator(self, turned_off: bool) -> bool:
        """What a saved project says, with the flag --no-second-indicator."""
        return not turned_off and (self.saved.forecast.second_indicator if self.saved else True)

    @property
    def disease(self) -> "Disease | None":
        """A saved project's figures for the disease that it follows."""
        return self.saved.disease if self.saved and self.saved.disease.known else None

    def read(self, quiet: bool = False) -> Dataset:
        """The data as published, or as a project has it. The reader's notes go to standard error, unless `quiet`."""
        from core.data.load import load
        from core.data.quality.findings import MISSING
        from core.sections.data.reading import LEFT_OUT, reading_sentence

        if self.saved:
            if not quiet:
                self._name_measure(self.saved.dataset, self._about(self.saved.dataset))
            return self.saved.dataset
        seen: list[Guesses] = []
        try:
            dataset = load(self.paths, self.choices, guesses=seen)
        except Question as first:
            raise _with_other_questions(first, self.paths, self.choices) from None
        if not quiet and any(one.made_any for one in seen):
            tell(f"Read: {reading_sentence(dataset)}")
        about = {"", *self._about(dataset)}
        notes = [note for note in dataset.notes if note.region in about and note.code != "ends"]
        if self.measure and len(dataset.diseases) > 1:  # the notes on other diseases would crowd out its own
            own = dataset.find_measure(self.measure, self._about(dataset))
            notes = [note for note in notes if note.measure in ("", own)]
        notes.sort(
            key=lambda note: (note.code not in ("guess", *LEFT_OUT), note.code not in MISSING)
        )  # only some are printed
        messages = list(dict.fromkeys(_with_flag(note) for note in notes if not quiet))
        for message in messages[:8]:
            warn(message)
        if len(messages) > 8:
            warn(f"There are {len(messages) - 8} more notes on this data. `epipeak check` lists them all.")
        if self.picks and not quiet:
            _warn_of_rivals(dataset, self._about(dataset)[0])
        if not quiet:
            self._name_measure(dataset, self._about(dataset))
        return dataset

    def _name_measure(self, dataset: Dataset, regions: Sequence[str]) -> None:
        """Notes which measure a command takes, and by which of the file's names it came."""
        if self.followed and (self.picks or self.measure):
            labels = [dataset.find_measure(self.followed, regions)]
        else:
            labels = (
                list(dict.fromkeys(dataset.get(region).measure for region in regions)) if self.picks else []
            )
        names = {label: name for source in dataset.sources for name, label in reversed(source.aliases)}
        self.taken[:] = [f"{label} (from '{names[label]}')" if label in names else label for label in labels]

    def edits(self, dataset: Dataset) -> tuple[Edit, ...]:
        """Those that --repair and --no-cases-until ask for."""
        quiet_since = self._no_cases(dataset, self.no_cases_until) if self.no_cases_until else ()
        if not self.repairs:
            return quiet_since
        from core.data.quality.findings import repair_all

        edits = repair_all(dataset, self.repairs, self._about(dataset))
        for edit in edits:
            warn(f"Repaired {describe(edit, dataset.find(edit.region, edit.measure))}")
        return (*edits, *quiet_since)

    def _no_cases(self, dataset: Dataset, day: date) -> tuple[Edit, ...]:
        """For the measure that was named, or else for every count of cases, in the regions named or in all."""
        regions = self._about(dataset) if self.regions else [dataset.whole or dataset.regions[0]]
        chosen = []
        for region in regions:
            cases = [
                one for one in dataset.measures(region).values() if one.counts_cases and not self.followed
            ]
            chosen += cases or [dataset.get(region, self.followed)]
        edits = []
        for series in chosen:
            if series.level or series.period.shifted(series.last, 1) <= day or day > date.today():
                edits.append(no_cases_until(series, day))
                warn(describe(edits[-1], series))
        return tuple(edits)

    def load(self) -> Dataset:
        """The data with its repairs made."""
        dataset = self.read()
        return apply_edits(dataset, self.edits(dataset))

    def _about(self, dataset: Dataset) -> tuple[str, ...]:
        return tuple(dataset.find_region(name) for name in self.regions) or dataset.regions


def _with_other_questions(first: Question, paths: tuple[Path, ...], choices: ImportChoices) -> UserError:
    """So that one more run can answer them all."""
    from core.data.reading.attempt import Attempt

    others = [one for one in Attempt(paths).made(choices).questions if not first.text.endswith(one.text)]
    return UserError("\nAlso: ".join(map(str, (first, *others)))) if others else first


def _with_flag(note: Note) -> str:
    return f"{note.message.removesuffix('.')} ({note.flag})." if note.flag else note.message


def _warn_of_rivals(dataset: Dataset, region: str) -> None:
    if rivals := [f"'{name}'" for name in dataset.rivals(region)]:
        warn(
            f"The data has several measures, and '{dataset.get(region).measure}' was taken. Choose another with "
            f"--measure, such as {words.listed(rivals[:4], 'or')}."
        )


def reads_data(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's first parameter, its `Inputs`, with FILE... and the import flags."""
    _, *own = inspect.signature(command, eval_str=True).parameters.values()

    @functools.wraps(command)
    def run(files: list[Path], **given: Any) -> None:
        flags = {name: given.pop(f"import_{name}") for name in _FLAGS}
        repairs, region = tuple(flags.pop("repair") or ()), given.get("region") or ()
        regions = (region,) if isinstance(region, str) else tuple(region)
        picks, measure = given.get("measure", "") is None, given.get("measure")
        until = flags.pop("no_cases_until")
        day = date.today() if until == "today" else iso_date(until, "--no-cases-until")
        inputs = Inputs(
            _expanded(files), _choices(flags), repairs, regions, picks, measure, no_cases_until=day
        )
        command(inputs, **given)
        if inputs.taken:
            tell(f"Measure: {words.abridged(inputs.taken, 4)}.")

    keyword = inspect.Parameter.KEYWORD_ONLY
    files = typer.Argument(metavar="FILE...", help="Tables of counts, which make one data set, or a project.")
    parameters = [inspect.Parameter("files", keyword, annotation=Annotated[list[Path], files])]
    parameters += [parameter.replace(kind=keyword) for parameter in own]
    parameters += flag_parameters(_FLAGS, "import")
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _expanded(files: list[Path]) -> tuple[Path, ...]:
    """Windows' shells leave *.csv to the program. A file that exists is never taken for a pattern."""
    found = (
        [path] if path.exists() else sorted(glob.glob(str(path), recursive=True)) or [path] for path in files
    )
    return tuple(Path(one) for matches in found for one in matches)


def _choices(flags: dict[str, Any]) -> ImportChoices:
    pairs = [text.rpartition("=") for text in flags.pop("column") or ()]
    if not all(name.strip() and role.strip() for name, _, role in pairs):
        raise UserError('--column needs a name and what it is, such as --column "PCR+=cases".')
    flags["columns"] = tuple((name.strip(), role.strip()) for name, _, role in pairs)
    cells = [text.partition("=") for text in flags["without_rows"] or ()]
    if not all(name.strip() and sign for name, sign, _ in cells):
        raise UserError('--without-rows needs a column and a cell, such as --without-rows "result=negative".')
    flags["without_rows"] = tuple((name.strip(), cell.strip()) for name, _, cell in cells)
    flags["start_date"] = iso_date(flags["start_date"], "--start-date")
    flags["delimiter"] = _DELIMITERS.get(flags["delimiter"], flags["delimiter"])
    try:
        return ImportChoices(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0]).replace("_", "-")
        reason = problem["msg"].replace("Input", "It").replace("String", "It").replace("'', ", "")
        raise UserError(f"--{name} cannot be '{problem['input']}'. {reason}.") from None

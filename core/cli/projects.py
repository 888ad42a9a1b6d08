"""A saved project in place of a command's files: alone, with newer files after it, or read again from its sources."""

from collections.abc import Callable
from pathlib import Path

from core.cli.output import warn
from core.data.choices import ImportChoices
from core.data.dataset import Dataset
from core.errors import UserError
from core.project import Project
from core.project.file import open_project
from core.text import words

Reader = Callable[[tuple[Path, ...], ImportChoices], Dataset]


def opened(saved: Path, fresh: tuple[Path, ...], typed: ImportChoices, reload: bool, read: Reader) -> Project:
    """The project in a file, on the `fresh` files or, with `reload`, on today's edition of its own."""
    project = open_project(saved)
    paths = _own_sources(project, saved) if reload else fresh
    if not paths:
        if typed != ImportChoices():
            raise UserError(
                "A project holds its data as it was read. To read it another way, give its files after it, or add "
                "--reload to `epipeak report`."
            )
        return project
    choices, before = project.choices.but(**typed.model_dump(exclude_defaults=True)), project.series.last
    project = project.renewed(read(paths, choices), choices)
    last = project.series.last
    if last <= before:
        warn(f"The new data ends on {words.day(last)}, and the project's ended on {words.day(before)}.")
    # A date that stood at the end of the old data moves on with it. An earlier one was chosen on purpose.
    for field, name, what in (
        ("settings", "end", "fitting window ends"),
        ("forecast", "as_of", "forecast is made"),
    ):
        when = getattr(getattr(project, field), name)
        if when and when >= before:
            project = project.but(**{field: getattr(project, field).but(**{name: None})})
        elif when and when < last:
            warn(f"The project's {what} on {words.day(when)}. To use all the new data, add --to {last}.")
    return project


def _own_sources(project: Project, saved: Path) -> tuple[Path, ...]:
    """Today's edition of each source. A file that is not where it was is looked for beside the project."""
    from core.data.reading.remembered import latest_editions
    from core.data.sources import downloads

    if not project.data.sources or not all(source.location for source in project.data.sources):
        raise UserError("This project's data came from no file. Give the new file after the project's name.")
    paths = [Path(source.location) for source in project.data.sources]
    if remote := downloads.remote_of(paths[0]):
        return downloads.download(remote).paths
    beside = [saved.parent / Path(source.name).name for source in project.data.sources]
    return latest_editions(
        [
            path if path.parent.is_dir() and path.is_absolute() else other
            for path, other in zip(paths, beside, strict=True)
        ]
    )

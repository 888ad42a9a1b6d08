"""A saved project in place of a command's files: alone, with newer files after it, or read again from its sources."""

from collections.abc import Callable
from pathlib import Path

from core.cli.output import warn
from core.data.choices import ImportChoices
from core.data.dataset import Dataset
from core.errors import UserError
from core.project import Project
from core.project.file import open_project
from core.project.reloading import changes_of, reload_sentence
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
    choices = project.choices.but(**typed.model_dump(exclude_defaults=True))
    data = read(paths, choices)
    renewed = project.renewed(data, choices)
    warn(reload_sentence(project, renewed, changes_of(project, data, renewed)))
    last = renewed.series.last
    for when, what in (
        (renewed.settings.end, "fitting window ends"),
        (renewed.forecast.as_of, "forecast is made"),
    ):
        if when and when < last:
            warn(f"The project's {what} on {words.day(when)}. To use all the new data, add --to {last}.")
    return renewed


def _own_sources(project: Project, saved: Path) -> tuple[Path, ...]:
    """Today's edition of each source. A file that is not where it was is looked for beside the project."""
    from core.data.reading.next_edition import latest_editions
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

"""Reads data in the background, and shows the reading first, unless such a file has been seen before."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QWidget

from core.data.choices import ImportChoices, PopulationsAlone, split_flag
from core.data.reading.attempt import Attempt
from core.errors import UserError
from core.progress import Progress, portion
from core.text import words
from core.text.i18n import shown, tr
from gui.background.workers import Runner
from gui.state.session import Session

if TYPE_CHECKING:
    from gui.importing.import_dialog import ImportDialog

_TABLES = "*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods *.gz *.zip"


def file_types(name: str, others: str = "") -> str:
    return f"{name} ({others}{_TABLES});;{tr('All files')} (*)"


class Importer(QObject):
    """`loaded` gives the data, the choices that read it, and whether it renews the project's own sources.

    `dialog` is the import or download dialog while one is open.
    """

    loaded = Signal(object, object, bool)
    failed = Signal(object)
    progressed = Signal(float)
    busy = Signal(bool)

    def __init__(self, session: Session, parent_widget: QWidget) -> None:
        super().__init__(parent_widget)
        self.session, self._window = session, parent_widget
        self.dialog: QDialog | None = None
        self._review = self._renewal = False
        self._runner = Runner(self)
        self._runner.progressed.connect(self.progressed)
        self._runner.busy.connect(self.busy)
        self._runner.failed.connect(self.failed)
        self._runner.done.connect(self._arrived)
        session.reading_wanted.connect(lambda choices: self.reload(review=True, choices=choices))

    @property
    def running(self) -> bool:
        return self._runner.running

    def open_files(self, paths: Sequence[Path | str], review: bool = False) -> None:
        """Read files as one data set. With `review`, the dialog opens even for a familiar file."""
        self._begin(review)
        self._runner.start(Attempt(tuple(map(Path, paths))).first)

    def choose_files(self, review: bool = False) -> None:
        known = self._locations()
        folder = str(known[0].parent) if known else ""
        paths, _ = QFileDialog.getOpenFileNames(
            self._window, tr("Open counts"), folder, file_types(tr("Tables"))
        )
        if paths:
            self.open_files(paths, review)

    def paste(self) -> None:
        """Read cells that were copied in a spreadsheet, or files that were copied in a file manager."""
        held = QApplication.clipboard().mimeData()
        if held and (files := [url.toLocalFile() for url in held.urls() if url.isLocalFile()]):
            self.open_files(files)
        elif held and held.text().strip():
            self._begin()
            self._runner.start(
                Attempt((Path(str.__str__(tr("Pasted table"))),), held.text().encode(errors="replace")).first
            )
        else:
            self.failed.emit(
                tr("There is no table to paste. Copy the cells in a spreadsheet, with their header.")
            )

    def download(self) -> None:
        from gui.importing.download_dialog import DownloadDialog

        self._begin()
        dialog = DownloadDialog(self._window)
        dialog.accepted.connect(lambda: self.open_files(dialog.paths))
        self._open(dialog)

    def reload(self, review: bool = False, choices: ImportChoices | None = None) -> None:
        """Read the project's sources again with the same choices: a newer file, or a fresh download."""
        paths = self._locations()
        if not paths or len(paths) < len(self.session.project.data.sources):
            self.failed.emit(
                tr("This data came from no file, so it cannot be read again. Open or paste the new table.")
            )
            return
        self._read_again(paths, not review, review, choices)

    def _read_again(
        self, paths: list[Path], newer: bool, review: bool = False, other: ImportChoices | None = None
    ) -> None:
        self._begin(review, renewal=True)
        choices = other or self.session.project.choices
        seen = {split_flag(shown(note.message))[0] for note in self.session.project.data.notes}
        self._runner.start(lambda progress: _renewed(paths, choices, seen, newer, progress))

    def cancel(self) -> None:
        self._runner.cancel()

    def shutdown(self) -> None:
        """Stop all work and close any dialog."""
        self.cancel()
        if self.dialog:
            self.dialog.reject()

    def _locations(self) -> list[Path]:
        return [Path(source.location) for source in self.session.project.data.sources if source.location]

    def _begin(self, review: bool = False, renewal: bool = False) -> None:
        if self.dialog and self.dialog.isVisible():
            self.dialog.reject()
        self._review, self._renewal = review, renewal

    def _arrived(self, attempt: Attempt) -> None:
        if attempt.settled and attempt.accepted and not self._review:
            self.loaded.emit(attempt.dataset, attempt.choices, self._renewal)
        elif isinstance(attempt.error, PopulationsAlone) and self._add_populations(attempt.paths):
            return
        elif attempt.hopeless or isinstance(attempt.error, PopulationsAlone):
            self.failed.emit(attempt.problem)
        else:
            from gui.importing.import_dialog import ImportDialog

            dialog = ImportDialog(attempt, self._window)
            dialog.accepted.connect(lambda: self._accept(dialog))
            self._open(dialog)

    def _add_populations(self, tables: tuple[Path, ...]) -> bool:
        """A table of populations, opened alone, joins the open project's files. False if it has none."""
        project, paths = self.session.project, self._locations()
        if not paths or len(paths) < len(project.data.sources) or self._renewal:
            return False
        counts = {series.source for series in project.data.series}
        self._read_again([path for path in paths if path.name in counts] + list(tables), newer=False)
        return True

    def _accept(self, dialog: "ImportDialog") -> None:
        dialog.attempt.remember()
        self.loaded.emit(dialog.attempt.dataset, dialog.attempt.choices, self._renewal)

    def _open(self, dialog: QDialog) -> None:
        self.dialog = dialog
        dialog.finished.connect(lambda: self._closed(dialog))
        dialog.open()

    def _closed(self, dialog: QDialog) -> None:
        if dialog is self.dialog:
            self.dialog = None
        dialog.deleteLater()


def _renewed(
    paths: list[Path], choices: ImportChoices, seen: set[str], newer: bool, progress: Progress
) -> Attempt:
    from core.data.reading.next_edition import latest_editions
    from core.data.sources import cache, downloads

    remote = downloads.remote_of(paths[0])
    if remote is None:
        current = latest_editions(paths) if newer else tuple(paths)
    elif newer or (copy := cache.saved(remote.urls)) is None:
        try:
            current = downloads.download(remote, portion(progress, 0.0, 0.8)).paths
        except UserError as error:
            raise UserError(
                words.sentences(split_flag(str(error))[0], tr("The data that is open is unchanged."))
            ) from None
        progress = portion(progress, 0.8, 1.0)
    else:
        current = copy.paths
    attempt = Attempt(current).made(choices, progress)
    return replace(attempt, accepted=seen.issuperset(attempt.doubts))

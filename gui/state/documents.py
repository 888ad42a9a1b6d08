"""Opening and saving projects, and knowing which file the work belongs to."""

from dataclasses import dataclass
from pathlib import Path
from weakref import WeakKeyDictionary

from PySide6.QtCore import QEventLoop, QObject, QTimer, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from core.data.dataset import Dataset
from core.progress import Progress
from core.project import Project
from core.project.file import ENDING, open_project, save_project
from core.text import words
from core.text.i18n import tr
from gui.background.workers import Runner
from gui.dialogs.exports import ask_path, file_name, message
from gui.state import preferences
from gui.state.session import Session

Answer = QMessageBox.StandardButton
_NO_DATA = Dataset()


@dataclass
class _Work:
    """One piece of work. `kept` is its `_essence` as last saved or opened; None if no file holds it."""

    kept: object = None
    path: Path | None = None
    stamp: object = None


def _essence(project: Project) -> object:
    """What the user would lose. A fit that arrives by itself can be had again, so it is no change."""
    return project.but(data=_NO_DATA, estimate=None), project.data.sources


def _stamp(path: Path) -> object:
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size


class Documents(QObject):
    """A file belongs to the data that was saved in it, not to the window.

    So new data has no file, and Undo brings the former file back with the former work. `displaced` gives
    unsaved work that something else has just replaced.
    """

    changed = Signal()
    opened = Signal()
    displaced = Signal(object)
    failed = Signal(object)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self.session, self._window = session, window
        self._works: WeakKeyDictionary[Dataset, _Work] = WeakKeyDictionary()
        self.runner, self._writer = Runner(self), Runner(self)
        self._writer.failed.connect(
            lambda why: self.failed.emit(words.sentences(why, tr("Your work is still open.")))
        )
        self._close_asked = False
        self.runner.done.connect(self._arrived)
        self.runner.failed.connect(self.failed)
        session.changed.connect(self.changed)
        session.undo_stack.cleanChanged.connect(self.changed)

    @property
    def _work(self) -> _Work:
        return self._works.setdefault(self.session.project.data, _Work())

    @property
    def path(self) -> Path | None:
        return self._work.path

    @property
    def name(self) -> str:
        return self.path.stem if self.path else words.region_name(self.session.project.region)

    @property
    def modified(self) -> bool:
        project = self.session.project
        return not (
            project.empty or self.session.undo_stack.isClean() or _essence(project) == self._work.kept
        )

    def begin(
        self, text: str, project: Project, on_disk: bool, path: Path | None = None, stamp: object = None
    ) -> None:
        """Put other work in the window. Its data must be a new object. `on_disk` says that a file holds it all."""
        former = self.session.project if self.modified else None
        self._works[project.data] = _Work(_essence(project) if on_disk else None, path, stamp)
        self.session.end_gesture()
        self.session.replace(text, project)
        self.opened.emit()
        if former:
            self.displaced.emit(former)

    def renew(self, project: Project) -> None:
        """The same work, and so the same file, with a newer edition of the data."""
        self._works[project.data] = self._work
        self.session.replace(tr("Reload the data"), project)

    def open(self, path: Path) -> None:
        path = path.absolute()
        if not path.exists():
            preferences.note_recent(path, present=False)
            self.changed.emit()
        self.runner.start(lambda progress: (path, _stamp(path), open_project(path)))

    def _arrived(self, found: tuple[Path, object, Project]) -> None:
        path, stamp, project = found
        preferences.note_recent(path)
        self.begin(tr("Open project"), project, True, path, stamp)

    def save(self) -> bool:
        """Whether the work is now in a file."""
        work = self._work
        if self._writer.running:
            return False
        if work.path is None:
            return self.save_as()
        if _stamp(work.path) not in (work.stamp, None):
            text = tr(
                "{file} has changed since you opened or saved it. Replace it with your version?",
                file=work.path.name,
            )
            box = message(self._window, text, Answer.Yes | Answer.No | Answer.Cancel)
            box.button(Answer.Yes).setText(tr("Replace"))
            box.button(Answer.No).setText(tr("Save under another name…"))
            box.setDefaultButton(Answer.No)
            if (answer := box.exec()) != Answer.Yes:
                return answer == Answer.No and self.save_as()
        return self._write(work.path) if work is self._work else False

    def save_as(self) -> bool:
        work, recent = self._work, preferences.recall().recent
        folder = Path(recent[0]).parent if recent else Path.home()
        suggested = work.path or folder / f"{file_name(self.name)}{ENDING}"
        path = ask_path(self._window, tr("Save the project"), suggested, {ENDING: tr("Epipeak project")})
        return path is not None and work is self._work and self._write(path.absolute())

    def _write(self, path: Path) -> bool:
        """Returns once the file is written. Meanwhile the window goes on, and so the work may change."""
        if self._writer.running:
            return False
        project, work, stamps, waiting = self.session.project, self._work, [], QEventLoop()

        def job(_: Progress) -> None:
            save_project(project, path)
            stamps.append(_stamp(path))

        self._writer.start(job)
        self._writer.busy.connect(waiting.quit)
        waiting.exec()
        self._writer.busy.disconnect(waiting.quit)
        if self._close_asked:
            self._close_asked = False
            QTimer.singleShot(0, self._window, self._window.close)
        if not stamps:
            return False
        work.kept, work.path, work.stamp = _essence(project), path, stamps[0]
        preferences.note_recent(path)
        if _essence(self.session.project) == work.kept:
            self.session.undo_stack.setClean()
        else:
            self.session.undo_stack.resetClean()
        self.changed.emit()
        return True

    def may_close(self) -> bool:
        """Offers to save unsaved work. False if the user thinks again, or the save fails."""
        if self._writer.running:  # closing is tried again when the save has ended
            self._close_asked = True
            return False
        if not self.modified:
            return True
        text = tr("Save your work on {name} before closing?", name=self.name)
        box = message(self._window, text, Answer.Save | Answer.Discard | Answer.Cancel)
        box.setDefaultButton(Answer.Save)
        answer = box.exec()
        return self.save() and self.may_close() if answer == Answer.Save else answer == Answer.Discard

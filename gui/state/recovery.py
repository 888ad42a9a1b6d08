"""Autosave, and the copies of unsaved work that can be recovered."""

import contextlib
import time
import uuid
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from core.errors import UserError
from core.files import app_folder
from core.project import Project
from core.project.file import ENDING, open_project, save_project
from core.text import words
from core.text.i18n import tr
from gui.background.workers import Runner
from gui.state.documents import Documents

AUTOSAVE_MILLISECONDS = 2000
MOST_SET_ASIDE = 10
_RUNNING, _ASIDE = "session-", "replaced-"


class Copy(NamedTuple):
    """Unsaved work: left by a window that `crashed`, or else replaced by other work."""

    path: Path
    when: datetime
    crashed: bool

    @property
    def time(self) -> str:
        return tr("{day} at {time}", day=words.day(self.when.date()), time=f"{self.when:%H:%M}")


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
    return lock


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


class Recovery(QObject):
    """Keeps a copy of unsaved work, behind a lock that tells other windows that this one is alive."""

    failed = Signal(object)

    def __init__(self, documents: Documents) -> None:
        super().__init__(documents)
        self.documents, self.folder = documents, app_folder("autosave")
        self.path = self.folder / f"{_RUNNING}{uuid.uuid4().hex[:12]}{ENDING}"
        self._lock = _lock_for(self.path)
        self._written: Project | None = None
        self._unwritten: dict[Path, Project] = {}  # replaced work that is still to be set aside
        self._warned = self._closed = False
        self._timer = QTimer(self, singleShot=True, interval=AUTOSAVE_MILLISECONDS)
        self._timer.timeout.connect(self.autosave)
        self._runner, self._shelver = Runner(self), Runner(self)
        self._shelver.done.connect(self._shelved)
        self._shelver.failed.connect(self._warn)
        self._runner.done.connect(self._saved)
        self._runner.failed.connect(self._warn)
        self._reader = Runner(self)
        self._reader.done.connect(self._recovered)
        self._reader.failed.connect(self.failed)
        documents.changed.connect(self._follow)
        documents.displaced.connect(self.set_aside)

    def _follow(self) -> None:
        if not self._closed and not self._timer.isActive():  # not restarted, or steady work would put it off
            self._timer.start()

    def autosave(self) -> None:
        project = self.documents.session.project
        if self._runner.running or self._shelver.running:
            self._follow()
        elif not self.documents.modified:
            self._forget()
        elif project is not self._written:
            self._prepare()
            self._runner.start(lambda progress: self._write(project))

    def _prepare(self) -> None:
        with contextlib.suppress(OSError):  # the save that follows says what is wrong
            self.folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

    def _write(self, project: Project) -> Project:
        save_project(project, self.path)
        return project

    def _saved(self, project: Project) -> None:
        self._written, self._warned = project, False

    def _warn(self, why: str) -> None:
        if not self._warned:
            self._warned = True
            self.failed.emit(words.sentences(tr("Autosave is not working, so save your work yourself."), why))

    def _forget(self) -> None:
        self._written = None
        _remove(self.path)

    def close(self) -> None:
        """The window closes as the user meant it to. Call this once background work has stopped."""
        self._closed = True
        self._timer.stop()
        with contextlib.suppress(UserError):
            self._shelve(self._unwritten)
        self._forget()
        self._lock.unlock()

    def set_aside(self, project: Project) -> None:
        """Keep a copy of work among the last few that were replaced."""
        self._prepare()
        self._unwritten[self._aside_path()] = project
        waiting = dict(self._unwritten)
        self._shelver.start(lambda progress: self._shelve(waiting))

    def _aside_path(self) -> Path:
        return self.folder / f"{_ASIDE}{time.time_ns()}{ENDING}"

    def _shelve(self, waiting: dict[Path, Project]) -> list[Path]:
        for path, project in waiting.items():
            save_project(project, path)
        for old in sorted(self.folder.glob(f"{_ASIDE}*{ENDING}"))[:-MOST_SET_ASIDE]:
            _remove(old)
        return list(waiting)

    def _shelved(self, paths: list[Path]) -> None:
        for path in paths:
            del self._unwritten[path]

    def copies(self) -> list[Copy]:
        """The newest first, without those of windows that are still open."""
        found = []
        for path in self.folder.glob("*"):
            with contextlib.suppress(OSError):
                written = path.stat().st_mtime
                if path.suffix == ".tmp" and written < time.time() - 3600:  # a save that was cut short
                    path.unlink()
                elif path.suffix == ENDING and path != self.path and (lock := _lock_for(path)).tryLock(0):
                    lock.unlock()
                    found.append(Copy(path, datetime.fromtimestamp(written), path.name.startswith(_RUNNING)))
        return sorted(found, key=lambda copy: copy.when, reverse=True)

    def recover(self, copy: Copy) -> None:
        """The work comes back with no file, so that saving it overwrites nothing unasked."""
        self._reader.start(lambda progress: (copy, open_project(copy.path)))

    def _recovered(self, found: tuple[Copy, Project]) -> None:
        copy, project = found
        self.documents.begin(tr("Recover work"), project, on_disk=False)
        self.dismiss(copy)

    def dismiss(self, copy: Copy) -> None:
        """Stop offering a copy at launch. It stays in the File menu until newer ones push it out."""
        if copy.crashed:
            with contextlib.suppress(OSError):
                copy.path.rename(self._aside_path())

"""The project that the window holds, and its undo history."""

import itertools
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.project import Project
from core.text.i18n import english, shown
from gui.state.fitter import Fitter

UNDO_STEPS = 500


class Session(QObject):
    """Panels read `project`, redraw on `changed`, and change it only through `edit` or `replace`."""

    changed = Signal()
    place_wanted = Signal(str)  # the title of a page that the window should show
    reading_wanted = Signal(
        object
    )  # the choices with which the reading screen should show the project's files
    gesture_ended = Signal()

    def __init__(self, project: Project | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._project = project or Project()
        self._gestures = itertools.count()
        self._gesture = -1
        self._step_names: dict[str, str] = {}  # by the English, which is all that the stack holds
        self.undo_stack = QUndoStack(self, undoLimit=UNDO_STEPS)
        self.fitter = Fitter(self, self)
        self.gesture_ended.connect(self.fitter.catch_up)

    def start_fitting(self) -> None:
        """From now on, keep the fit up to date with the project."""
        self.changed.connect(self.fitter.follow)
        self.fitter.follow()

    @property
    def project(self) -> Project:
        return self._project

    def edit(self, text: str, **changes: Any) -> None:
        """Change some fields as one step that can be undone. `text` names it in the Edit menu."""
        self.replace(text, self._project.but(**changes))

    def replace(self, text: str, project: Project) -> None:
        if project != self._project:
            self._step_names[key := english(text)] = text
            self.undo_stack.push(_Swap(self, key, project, self._gesture))

    def step_name(self, key: str) -> str:
        """The stack's text for a step, in the language in force."""
        return shown(self._step_names.get(key, key))

    def amend(self, project: Project) -> None:
        """Fill in a result. It is not a step of its own, but belongs to the edit that asked for it."""
        self._project = project
        self.changed.emit()

    def reset(self, project: Project) -> None:
        """Start afresh on another project."""
        self.undo_stack.clear()
        self.amend(project)

    def begin_gesture(self) -> None:
        """Until `end_gesture`, edits with the same text merge into one step: a whole drag is one undo."""
        self._gesture = next(self._gestures)

    def end_gesture(self) -> None:
        self._gesture = -1
        self.gesture_ended.emit()

    @property
    def in_gesture(self) -> bool:
        return self._gesture != -1


class _Swap(QUndoCommand):
    """Holds the project that is not in force: the new one before `redo`, the old one after it."""

    def __init__(self, session: Session, text: str, project: Project, gesture: int) -> None:
        super().__init__(text)
        self._session, self._other, self._gesture = session, project, gesture

    def redo(self) -> None:
        project, self._other = self._other, self._session.project
        self._session.amend(project)

    def undo(self) -> None:
        self.redo()

    def id(self) -> int:
        return self._gesture

    def mergeWith(self, other: QUndoCommand) -> bool:
        return other.text() == self.text()

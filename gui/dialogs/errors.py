"""An unexpected error is logged on this computer and shown, and the window carries on."""

import contextlib
import logging
import platform
import sys
import threading
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, QUrl, Signal
from PySide6.QtGui import QDesktopServices

from core.errors import UserError
from core.files import app_folder
from core.text.i18n import shown, tr
from core.version import __version__

_log = logging.getLogger("epipeak")


def log_path() -> Path:
    return app_folder("logs") / "epipeak.log"


def show_file(path: Path) -> bool:
    """Open a file in the program that the system has for it."""
    return QDesktopServices.openUrl(QUrl.fromLocalFile(path))


class ErrorCatcher(QObject):
    """While it is installed, `caught` gives a message for each error that nothing else handled."""

    caught = Signal(str)
    _raised = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._former = sys.excepthook, threading.excepthook
        self._handler: logging.Handler = logging.NullHandler()
        # Queued, as the error may come from another thread or from the middle of painting.
        self._raised.connect(self.caught, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        with contextlib.suppress(OSError):
            log_path().parent.mkdir(parents=True, exist_ok=True)
            self._handler = RotatingFileHandler(log_path(), maxBytes=500_000, backupCount=2, encoding="utf-8")
        about = f"Epipeak {__version__} on {platform.system()} {platform.release()}".replace("%", "%%")
        self._handler.setFormatter(logging.Formatter(f"%(asctime)s {about}: %(message)s"))
        _log.addHandler(self._handler)
        sys.excepthook = self._catch
        threading.excepthook = lambda seen: self._catch(seen.exc_type, seen.exc_value, seen.exc_traceback)

    def remove(self) -> None:
        sys.excepthook, threading.excepthook = self._former
        _log.removeHandler(self._handler)
        self._handler.close()

    def _catch(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if isinstance(error, UserError):
            self._raised.emit(shown(str(error)))
        elif error is not None:
            _log.error("Unexpected error", exc_info=(kind, error, trace))
            self._raised.emit(
                tr(
                    "Epipeak met an unexpected error ({kind}), and the last step may not have been done. "
                    "Your work is still open and can be saved. The details are in the log on this computer.",
                    kind=kind.__name__,
                )
            )

"""Background work: start, progress, partial result, cancel, and exactly one of done or failed."""

import logging
import math
import threading
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QThread, Signal

from core.errors import Cancelled, UserError
from core.progress import Progress
from core.text.i18n import language, shown, speaking, tr
from gui.background.garbage import collector
from gui.background.turns import turns

Job = Callable[[Progress], object]
_SECONDS_BETWEEN_REPORTS = 0.05
# Workers pause while a result is drawn, which is slower if they share Python's lock with it.
drawing = threading.RLock()
_LONGEST_WAIT = 0.2  # seconds, since a result may open a dialog
_running: set["_Worker"] = set()  # a thread must outlive whoever started it


class _Worker(QThread):
    reported = Signal(object, float, object)
    ended = Signal(object)

    def __init__(self, job: Job) -> None:
        super().__init__()
        self.job: Job | None = job
        self.stopped = False
        self._language = language()  # held, so that no result is half in one language and half in the next
        self.result: object = None
        self.error: Exception | None = None
        self._reported_at = -math.inf
        self.finished.connect(self._retire)

    def begin(self) -> None:
        if self.stopped:
            self._retire()
        else:
            self.start()

    def run(self) -> None:
        try:
            with speaking(self._language):
                self.result = self.job(self._report) if self.job else None
        except (Cancelled, UserError) as error:
            self.error = error.with_traceback(None)
        except Exception as error:
            logging.getLogger("epipeak").exception("Background work failed")
            self.error = error.with_traceback(None)

    def _report(self, fraction: float, partial: object = None) -> None:
        if drawing.acquire(timeout=_LONGEST_WAIT):
            drawing.release()
        if self.stopped:
            raise Cancelled
        if (now := time.perf_counter()) - self._reported_at > _SECONDS_BETWEEN_REPORTS:
            self._reported_at = now
            self.reported.emit(self, fraction, partial)

    def _retire(self) -> None:
        if self not in _running:
            return
        self.wait()
        self.job = None
        _running.discard(self)
        self.ended.emit(self)
        self.result = None
        self.deleteLater()


class Runner(QObject):
    """Runs one job at a time. A job that is cancelled or replaced is never heard from again.

    Reports are thinned to twenty a second, so each `partial` must hold all that is known so far.
    After `failed`, `error` holds the exception.
    """

    progressed = Signal(float)
    partial = Signal(object)
    done = Signal(object)
    failed = Signal(object)  # a text, which Qt would strip of its memory
    busy = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._worker: _Worker | None = None
        self.error: Exception | None = None
        collector().take_over()

    @property
    def running(self) -> bool:
        return self._worker is not None

    def start(self, job: Job) -> None:
        """`job` gets a `Progress` to call, and must touch no widget."""
        if self._worker:
            self._worker.stopped = True
        worker = self._worker = _Worker(job)
        worker.reported.connect(self._on_report)
        worker.ended.connect(self._on_end)
        _running.add(worker)
        turns().add(worker, worker.begin, last=True)
        self.busy.emit(True)

    def cancel(self) -> None:
        if self._worker:
            self._worker.stopped = True
            self._worker = None
            self.busy.emit(False)

    def _on_report(self, worker: _Worker, fraction: float, partial: object) -> None:
        if worker is self._worker:
            self.progressed.emit(fraction)
            if partial is not None:
                with drawing:
                    self.partial.emit(partial)

    def _on_end(self, worker: _Worker) -> None:
        if worker is not self._worker:
            return
        self._worker, self.error = None, worker.error
        self.busy.emit(False)
        if worker.stopped or isinstance(worker.error, Cancelled):
            return
        if worker.error is None:
            with drawing:
                self.done.emit(worker.result)
        elif isinstance(worker.error, UserError):
            self.failed.emit(shown(str(worker.error)))
        else:
            self.failed.emit(
                tr(
                    "This step met an unexpected error ({kind}). Your work is safe. "
                    "The details are in the log, under Help.",
                    kind=type(worker.error).__name__,
                )
            )


def workers_running() -> int:
    """Steps that wait for their turn count too."""
    return len(_running) + len(turns().waiting)


def stop_workers() -> None:
    """Stop all background work and wait for its threads, as the window must before it closes."""
    while _running:
        for worker in list(_running):
            worker.stopped = True
        next(iter(_running))._retire()
    turns().waiting.clear()

"""`epipeak self-test`: does this copy work on this computer?"""

import os
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

import resources
from core.analysis.overview import survey
from core.progress import Progress
from core.project.file import save_project
from core.project.report_settings import ReportSettings
from core.report.compose import compose
from core.report.formats import FORMATS, save_report
from core.sections.situation.forecast.chosen import outlook_of
from core.version import __version__
from gui.app import start
from gui.background.workers import Runner, stop_workers, workers_running
from gui.dialogs.manual import ManualWindow
from gui.tabs.places import PLACES
from gui.window import MainWindow

_PATIENCE = 300  # seconds for one step


def self_test() -> int:
    """Prints a line for each step, and returns the exit status. The user's own settings are not touched."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    with tempfile.TemporaryDirectory(prefix="epipeak-é-Ω-", ignore_cleanup_errors=True) as folder:
        os.environ.update(EPIPEAK_HOME=folder, EPIPEAK_LANGUAGE="en")
        _app, window = start([])
        problems: list[object] = []
        window.errors.caught.connect(lambda *what: problems.append(what))
        try:
            for step in _steps(window, Path(folder)):
                _expect(not problems, f"no unexpected error, but there was: {problems}")
                print(f"ok  {step}", flush=True)
        except Exception:
            traceback.print_exc()
            print(f"Epipeak {__version__} failed its self-test.")
            return 1
        finally:
            stop_workers()
            window.errors.remove()
            window.hide()
    print(f"Epipeak {__version__} passed its self-test.")
    return 0


def _steps(window: MainWindow, folder: Path) -> Iterator[str]:
    session = window.session
    settle()
    _expect(window.isVisible() and not window.windowIcon().pixmap(32).isNull(), "a window with its icon")
    yield f"the window opens ({QApplication.platformName()})"
    window.open_sample("regions")
    settle()
    _expect(session.fitter.assessment is not None, f"a fit of the sample. {window.banner.label.text()}")
    yield "the simulated sample loads, and is fitted in a worker"
    outlook = outlook_of(session.project)
    _expect(bool(np.isfinite(outlook.paths).all()) and outlook.paths.max() > 0, "an outlook")
    yield "the outlook's weights load, and give an outlook"
    pages = [page for place in PLACES for page in place.pages]
    for title in pages:
        window.open_tab(title)
        settle()
    yield f"all {len(pages)} pages open"
    yield f"the overview runs: {_in_worker(lambda progress: survey.self_test())}"
    for ending, kind in FORMATS.items():
        path = folder / f"report{ending}"
        _in_worker(partial(_write_report, window, path))
        whole = zipfile.is_zipfile(path) or path.read_bytes()[:15].lower().startswith(
            (b"%pdf", b"<!doctype html")
        )
        _expect(whole and path.stat().st_size > 5000, f"a readable {path.name}")
        yield f"a report is written: {kind}"
    before, said = session.project, window.answer.text()
    save_project(before, folder / "project.epipeak")
    window.open_paths([folder / "project.epipeak"])
    settle()
    reopened = session.project.data is not before.data and session.project.estimate == before.estimate
    _expect(reopened and window.answer.text() == said, "the same figures from the reopened project")
    yield "a project is saved, and reopens with the same figures"
    window.open_paths([resources.path("samples", "version-1.epipeak")])
    settle()
    _expect(
        session.project.report.title == "Simulated briefing" and session.project.estimate is not None,
        "the old project's work",
    )
    yield "a project of format version 1 opens"
    english = compose(session.project.but(report=ReportSettings(sections=()))).parts[0].title
    for code in ("es", "fr", "pt"):
        document = compose(session.project.but(report=ReportSettings(sections=(), language=code)))
        _expect(document.parts[0].title != english, f"a bulletin in '{code}'")
    yield "the catalogues give a bulletin in Spanish, French and Portuguese"
    _expect("DHIS2" in ManualWindow(window).page.toPlainText(), "the manual's first page")
    yield "the manual is there"


def _write_report(window: MainWindow, path: Path, progress: Progress) -> None:
    save_report(compose(window.session.project, progress), path, progress)


def _expect(holds: bool, what: str) -> None:
    if not holds:
        raise RuntimeError(f"Expected {what}")


def settle() -> None:
    """Run the window until no background work is left."""
    deadline, quiet = time.monotonic() + _PATIENCE, 0
    while quiet < 5:
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.AllEvents)
        time.sleep(0.01)
        quiet = 0 if workers_running() else quiet + 1
        _expect(time.monotonic() < deadline, "background work to end")


def _in_worker(job: Callable[[Progress], object]) -> object:
    runner, results = Runner(), list[object]()
    runner.done.connect(results.append)
    runner.start(job)
    settle()
    _expect(bool(results), f"the work to succeed, but it raised {runner.error!r}")
    return results[0]

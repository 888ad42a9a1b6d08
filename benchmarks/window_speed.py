"""The window beside bare pyqtgraph: a slider's move, the launch, stalls of the event loop, and memory."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest import mock

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from benchmarks.forecast.places import DATA
from core.project import Curve, Project
from core.report.formats import FORMATS
from core.sections.spec import Band, Line, Points, as_numbers
from gui.app import start
from gui.background.workers import stop_workers, workers_running
from gui.window import MainWindow

ROOT = Path(__file__).resolve().parents[1]
SLIDERS = {
    "richards": "final_size",
    "logistic": "final_size",
    "growth-decay": "growth_rate",
    "lag-map": "scale",
    "tangent": "peak_delay",
    "sird": "susceptible",
    "sird-lockdown": "susceptible",
    "seit": "growth_rate",
}
SHOW = "{}\napp.processEvents()\nimport os\nos._exit(0)"
BARE_LAUNCH = SHOW.format(
    "import pandas, PySide6, pyqtgraph as pg\napp = pg.mkQApp()\nplot = pg.plot([1, 3, 2])"
)
OUR_LAUNCH = (
    "import os, main\nfrom PySide6.QtWidgets import QApplication\n"
    "QApplication.exec = lambda app: (app.processEvents(), os._exit(0))\nmain.main()"
)


def launch() -> str:
    def seconds(script: str) -> float:
        began = time.perf_counter()
        subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True, stderr=subprocess.DEVNULL)
        return time.perf_counter() - began

    ours, bare = np.min([(seconds(OUR_LAUNCH), seconds(BARE_LAUNCH)) for _ in range(5)], axis=0)
    return f"Launch: {ours:.2f} s against {bare:.2f} s, {ours / bare:.2f} times"


def longest_stall(start: Callable[[], object]) -> float:
    """The longest gap, in milliseconds, between ticks of a timer while some work runs to its end."""
    ticks, loop, timer = [time.perf_counter()], QEventLoop(), QTimer(timerType=Qt.TimerType.PreciseTimer)
    idle = 0

    def tick() -> None:
        nonlocal idle
        ticks.append(time.perf_counter())
        idle = 0 if workers_running() else idle + 1
        if idle > 5:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start(2)
    QTimer.singleShot(0, start)
    loop.exec()
    return 1000 * float(np.diff(ticks).max())


def frame_times(move: Callable[[int], object], steps: range) -> list[float]:
    """From each move to the painted window, in milliseconds."""
    frames = []
    for step in steps:
        began = time.perf_counter()
        move(step)
        QApplication.processEvents()
        QApplication.processEvents()
        frames.append(1000 * (time.perf_counter() - began))
    return frames


def slider_move(window: MainWindow, model: str, parameter: str, curve: Curve) -> str:
    """The last 1,100 days of Italy are in the window and under the curve."""
    project = window.session.project.showing("Italy").using(model)
    project = project.but(view=project.view.but(curve=curve))
    settings = project.settings.but(start=project.series.dates[-1100].item(), keep_earlier=True)
    window.open_tab("Curve")
    longest_stall(lambda: window.session.replace("Set up", project.asking(settings)))
    slider, view = window.model_panel.parameters.slider(parameter), window.open_tab("Curve").chart
    resting = slider.value()
    inwards = 1 if resting < (slider.minimum() + slider.maximum()) / 2 else -1
    bare, curves = pg.PlotWidget(), []
    bare.resize(view.plot.size())
    for layer in view.chart.layers:
        if isinstance(layer, Band):
            edges = (pg.PlotCurveItem(as_numbers(layer.x), np.nan_to_num(y)) for y in (layer.low, layer.high))
            bare.addItem(pg.FillBetweenItem(*edges, brush=(0, 114, 178, 50)))
        elif isinstance(layer, Points):
            bare.addItem(pg.ScatterPlotItem(as_numbers(layer.x), layer.y, size=layer.size))
        elif isinstance(layer, Line):
            curves.append(
                (bare.plot(pen=pg.mkPen("b", width=2), antialias=True), as_numbers(layer.x), layer.y)
            )
    bare.setRange(None, *view.box.viewRange())
    bare.show()
    our_frames, their_frames = [], []
    for first in range(0, 600, 60):  # in turn, as the machine drifts
        steps = range(first, first + 60)
        slider.setSliderDown(True)
        shown = view.chart
        our_frames += frame_times(lambda step: slider.setValue(resting + inwards * (1 + step % 60)), steps)
        assert view.chart is not shown, f"The slider of {parameter} did not move the curve"
        slider.setSliderDown(False)
        longest_stall(lambda: None)
        their_frames += frame_times(
            lambda step: [line.setData(x, y * (1 - step / 1000)) for line, x, y in curves], steps
        )
    bare.close()
    ours, slow, theirs = np.median(our_frames), np.quantile(our_frames, 0.95), np.median(their_frames)
    reports = sum(len(layer.x) for layer in view.chart.layers if isinstance(layer, Points))
    return (
        f"Slider, {model}, {parameter}, {curve}, {reports} reports: {ours:.1f} ms against {theirs:.1f} ms, "
        f"{ours / theirs:.1f} times (target 16 ms); one frame in twenty takes {slow:.0f} ms"
    )


def megabytes(field: str) -> float:
    """Of this process, on Linux."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) / 1024 for line in lines if line.startswith(field))


def rows() -> Iterator[str]:
    yield launch()
    _app, window = start([])
    window.errors.remove()
    window.resize(1280, 660)
    session, files = window.session, sorted((DATA / "jhu-final").glob("*.csv"))
    QTest.qWait(200)
    longest_stall(lambda: None)

    def show(project: Project) -> float:
        return longest_stall(lambda: session.replace("Change", project))

    stalls = {"loading": longest_stall(lambda: window.open_paths(files))}
    first = session.project
    stalls["fitting"] = show(first.showing("Italy").using("sird"))
    with tempfile.TemporaryDirectory() as folder:
        for ending in FORMATS:
            stalls[f"exporting {ending}"] = exporting(window, Path(folder, f"report{ending}"))
    yield "Longest stall (target 100 ms): " + ", ".join(f"{name} {ms:.0f} ms" for name, ms in stalls.items())
    for model, parameter in SLIDERS.items():
        yield slider_move(window, model, parameter, "new")
    yield slider_move(window, "seit", "incubation_days", "new")  # a fixed parameter poses a new problem
    yield slider_move(window, "sird", "susceptible", "active")  # recoveries stop being reported half-way
    for keep_history in (True, False):
        used, stalled = [], []
        for region in first.dataset.regions[:200]:
            stalled.append(show(first.showing(region)))
            used.append(megabytes("VmRSS"))
            if not keep_history:
                session.undo_stack.clear()
        yield (
            f"200 fits, {'each of a new region' if keep_history else 'again, with no undo history'}: longest stall "
            f"{np.median(stalled):.0f} ms at the median and {max(stalled):.0f} ms at worst; memory "
            f"{np.median(used[:20]):.0f} MB over the first 20 and {np.median(used[-20:]):.0f} MB over the last"
        )
    yield f"Peak memory (target 500 MB): {megabytes('VmHWM'):.0f} MB"
    stop_workers()


def exporting(window: MainWindow, path: Path) -> float:
    """The longest stall from pressing Report to the saved file, the preview included."""
    previewing = longest_stall(window.report_button.click)
    with mock.patch.object(QFileDialog, "getSaveFileName", return_value=(str(path), "")):
        saving = longest_stall(window.report_dialog.save_button.click)
    assert path.is_file()
    return max(previewing, saving)


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ["EPIPEAK_LANGUAGE"] = "en"
    with tempfile.TemporaryDirectory() as os.environ["EPIPEAK_HOME"]:
        for row in rows():
            print(row, flush=True)

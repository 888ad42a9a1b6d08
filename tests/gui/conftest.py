import logging
import os

import pypdf
import pytest
from PySide6.QtCore import QDate, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from core.text.i18n import language
from gui.background.workers import stop_workers, workers_running
from gui.state.language import speak
from gui.tabs.places import PLACES
from tests.gui.driving import LEFT, accept_reading, choose_region, click_cell, curve_page

os.environ["EPIPEAK_LANGUAGE"] = (
    "en"  # whatever the computer's own, here and in the programs that tests start
)


@pytest.fixture(autouse=True)
def no_hidden_failure(qapp, caplog):
    """An unexpected error in a worker is only logged, so a test must look for it."""
    yield
    stop_workers()
    if language() != "en":
        speak("en")
    assert not [r.getMessage() for r in caplog.get_records("call") if r.levelno >= logging.ERROR]


@pytest.fixture
def settle(qtbot):
    """Waits until no background work is left."""

    def wait():
        for _ in range(2):
            qtbot.waitUntil(lambda: not workers_running(), timeout=120_000)
            qtbot.wait(5)

    return wait


@pytest.fixture
def window(qtbot):
    """The real window, empty, at the smallest size that it must fit."""
    from gui.window import MainWindow

    made = MainWindow()
    qtbot.addWidget(made, before_close_func=lambda w: w.session.undo_stack.setClean())
    made.resize(1280, 660)
    made.show()
    qtbot.waitExposed(made)
    return made


@pytest.fixture
def drag(qtbot):
    """Drags with the mouse on a ChartView, between two (x, y) places in the plot's own numbers."""

    def move(view, start, end):
        a, b = (view.plot.mapFromScene(view.box.mapViewToScene(QPointF(*place))) for place in (start, end))
        port = view.plot.viewport()
        QTest.mouseMove(port, a)
        qtbot.wait(20)
        QTest.mousePress(port, Qt.MouseButton.LeftButton, pos=a)
        for step in range(1, 5):
            qtbot.wait(20)  # pyqtgraph drops moves that come faster
            QTest.mouseMove(port, a + (b - a) * step / 4)
        QTest.mouseRelease(port, Qt.MouseButton.LeftButton, pos=b)

    return move


@pytest.fixture
def march(window, shared, settle, monkeypatch):
    """Italy under SIRD from 11 February to 15 March 2020, reached as a user would."""
    files = [str(path) for path in (shared / "jhu-2020-03-15").glob("*.csv")]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (files, ""))
    QTest.mouseClick(window.welcome.buttons["open"], LEFT)
    settle()
    choose_region(window, "Italy")
    curve_page(window)
    window.model_panel.model.choose("sird")
    window.model_panel.method.choose("published")
    curve_page(window).start.setDate(QDate(2020, 2, 11))
    settle()
    return window


@pytest.fixture
def italy(window, settle):
    QTest.mouseClick(window.welcome.buttons["italy"], LEFT)
    settle()
    curve_page(window).end.setDate(QDate(2020, 4, 10))
    settle()
    return window


@pytest.fixture
def user(window, settle, monkeypatch, tmp_path):
    """Counts the clicks. A choice from a list, a typed value and a file dialog are one each."""

    class User:
        clicks = 0

        def done(self, clicks=1):
            self.clicks += clicks
            settle()

        def click(self, button):
            assert button.isVisible()
            QTest.mouseClick(button, LEFT)
            self.done()

        def open(self, path):
            monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
            self.click(window.welcome.buttons["open"])
            self.done()
            self.clicks += accept_reading(window, settle)
            assert window.places.page_title == "Now"
            return window.open_tab("Now")

        def go(self, page):
            place = next(place for place in PLACES if page in place.pages)
            for tabs, at in (
                (window.places, PLACES.index(place)),
                (window.places.pages[place], place.pages.index(page)),
            ):
                if tabs.currentIndex() != at:
                    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(at).center())
                    self.done()
            return window.places.pages[place].built[page]

        def region(self, name):
            click_cell(window.regions.view, window.regions.index_of(name))
            self.done()

        def report(self):
            """The text of each page. Naming the file is not counted."""
            monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "r.pdf"), ""))
            self.click(window.report_button)
            self.click(window.report_dialog.save_button)
            return [
                " ".join(page.extract_text().split()) for page in pypdf.PdfReader(tmp_path / "r.pdf").pages
            ]

    return User()

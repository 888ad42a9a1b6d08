"""Reports, saving and recovery, driven through the real window."""

import errno
import logging
import os
import subprocess
import sys
import threading
from datetime import date
from pathlib import Path

import pypdf
import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QContextMenuEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QMessageBox

from core.data.events import Event
from core.project.file import open_project
from gui.dialogs.errors import log_path
from gui.state import preferences
from gui.widgets.table_view import TableView
from gui.window import MainWindow
from tests.project.full_project import SAVED

LEFT, CONTROL, Answer = (
    Qt.MouseButton.LeftButton,
    Qt.KeyboardModifier.ControlModifier,
    QMessageBox.StandardButton,
)
ROOT = Path(__file__).parents[3]


@pytest.fixture
def user(monkeypatch, tmp_path):
    """Answers the system's dialogs: `name` is typed into a file dialog, and `reply` pressed in a message box."""

    class User:
        name, reply, asked = "work", Answer.Cancel, []

    def choose(*_):
        User.asked.append("where")
        return (str(tmp_path / User.name) if User.name else ""), ""

    def reply(box):
        User.asked.append(box.text())
        return User.reply

    monkeypatch.setattr(QFileDialog, "getSaveFileName", choose)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", choose)
    monkeypatch.setattr(QMessageBox, "exec", reply)
    return User


@pytest.fixture
def working(window, settle):
    """The Italy sample, with one edit."""
    QTest.mouseClick(window.welcome.buttons["italy"], LEFT)
    settle()
    assert not window.isWindowModified()
    add_event(window, "Mine")
    return window


@pytest.fixture
def another(qtbot):
    def launch():
        made = MainWindow()
        qtbot.addWidget(made, before_close_func=lambda w: w.session.undo_stack.setClean())
        made.show()
        return made

    return launch


def add_event(window, label):
    window.session.edit("Add event", events=(Event(when=date(2020, 3, 1), label=label),))


def label_in(project):
    return project.events[0].label


def submenu(window, title):
    menu = next(m for m in window.findChildren(QMenu) if m.title().replace("&", "") == title)
    menu.aboutToShow.emit()
    return menu.actions()


def test_the_report_is_set_up_previewed_and_saved(working, user, qtbot, settle, tmp_path):
    Image.new("RGB", (90, 30), "navy").save(tmp_path / "logo.png")
    QTest.mouseClick(working.report_button, LEFT)
    dialog, steps = working.report_dialog, working.session.undo_stack.count()
    QTest.keyClicks(dialog.title, "<b>Brief</b>")
    assert working.session.undo_stack.count() == steps + 1 and not dialog.preview.isEnabled()
    QTest.keyClicks(dialog.commentary, "Stay home")
    QTest.mouseClick(dialog.sections["rt"], LEFT, pos=QPoint(8, 8))
    user.name = "logo.png"
    QTest.mouseClick(dialog.logo, LEFT)
    dialog.paper.choose("Letter")
    qtbot.waitUntil(lambda: dialog.settled, timeout=60_000)
    settle()
    assert "<b>Brief</b>" in dialog.preview.text(0) and "Stay home" in dialog.preview.text(0)
    previewed = len(dialog.preview.pages)

    user.name = "missing/brief"
    QTest.mouseClick(dialog.save_button, LEFT)
    settle()
    assert dialog.isVisible() and "does not exist" in dialog.message.text()
    user.name = "brief"
    QTest.mouseClick(dialog.save_button, LEFT)
    settle()
    made = pypdf.PdfReader(tmp_path / "brief.pdf")
    assert len(made.pages) == previewed and made.pages[0].mediabox.height == 792 and made.pages[0].images
    assert "Spread (R)" in [entry.title for entry in made.outline]
    assert working.report_dialog is None and "brief.pdf" in working.banner.label.text()


def test_a_save_can_be_cancelled_and_the_window_closed_during_a_preview(working, user, settle, tmp_path):
    working.open_report()
    dialog = working.report_dialog
    QTest.mouseClick(dialog.save_button, LEFT)
    QTest.mouseClick(dialog.close_button, LEFT)
    assert dialog.isVisible() and dialog.save_button.isEnabled()
    user.reply = Answer.Discard
    assert working.close()
    settle()
    assert not list(tmp_path.iterdir())


def test_a_chart_and_a_table_can_be_copied_and_saved(working, user, settle, qtbot, tmp_path):
    chart = working.open_tab("Curve").chart
    settle()
    port = chart.plot.viewport()
    offered = []

    def read_menu():  # the menu runs an event loop of its own until it is closed
        menu = QApplication.activePopupWidget()
        offered.extend(menu.actions())
        menu.close()

    QTimer.singleShot(0, read_menu)
    QApplication.sendEvent(
        port, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, QPoint(90, 90), QPoint(90, 90))
    )
    copy, png, svg = offered
    png.trigger(), svg.trigger(), copy.trigger()
    settle()
    assert Image.open(tmp_path / "work.png").width == QApplication.clipboard().image().width() > 1500
    assert "Mine" in (tmp_path / "work.svg").read_text()

    page = working.open_tab("Details")
    settle()
    table = next(t for t in page.findChildren(TableView) if t.model.table.title == "Parameters").view
    working.activateWindow()
    table.setFocus()
    qtbot.waitUntil(table.hasFocus)
    QTest.keyClick(table, Qt.Key.Key_C, CONTROL)
    assert QApplication.clipboard().text().startswith("Parameter\tSymbol\tValue")
    working.open_tab("Counts").table.actions()[1].trigger()
    settle()
    assert (tmp_path / "work.csv").read_text("utf-8-sig").splitlines()[1].startswith("2020-06-10,yes,235763,")
    QApplication.clipboard().clear()


def test_a_project_reopens_without_a_new_fit_and_is_offered_again(
    working, user, another, settle, monkeypatch
):
    QTest.mouseClick(working.save_button, LEFT)
    assert working.windowTitle().startswith("work") and not working.isWindowModified()
    working.side_split.setSizes([300, 1000])
    said, widths = working.answer.text(), working.side_split.sizes()
    assert working.close() and user.asked == ["where"]

    monkeypatch.setattr("gui.state.fitter.solve", lambda *_: pytest.fail("it was fitted again"))
    second = another()
    assert [action.text() for action in submenu(second, "Open recent")] == ["work.epipeak"]
    second.resize(working.size())  # Qt has shrunk it to the tests' small screen
    QTest.mouseClick(second.welcome.recent[0], LEFT)
    settle()
    assert second.answer.text() == said and label_in(second.session.project) == "Mine"
    assert second.side_split.sizes()[0] == pytest.approx(widths[0], abs=3) != 185


def test_new_data_never_overwrites_the_former_project(working, user, settle, tmp_path):
    working.save()
    working.open_sample("regions")
    settle()
    user.name = "other"
    working.save()
    assert (
        open_project(tmp_path / "work.epipeak").region
        == "Italy"
        != open_project(tmp_path / "other.epipeak").region
    )
    working.session.undo_stack.undo()
    add_event(working, "Later")
    working.commands["reload"].trigger()
    settle()
    working.save()
    assert user.asked == ["where", "where"] and label_in(open_project(tmp_path / "work.epipeak")) == "Later"


def test_a_file_that_someone_else_changed_is_not_replaced_unasked(working, user, tmp_path):
    working.save()
    (tmp_path / "work.epipeak").write_bytes(b"a colleague's version")
    add_event(working, "Later")
    working.save()
    assert "has changed since" in user.asked[-1] and working.isWindowModified()
    assert (tmp_path / "work.epipeak").read_bytes() == b"a colleague's version"


def test_closing_asks_and_stays_open_if_the_save_fails(working, user, monkeypatch, tmp_path):
    def full(_):
        raise OSError(errno.ENOSPC, "full")

    assert not working.close() and user.asked == ["Save your work on Italy before closing?"]
    user.reply = Answer.Save
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        assert not working.close() and "disk is full" in working.banner.label.text()
    assert working.close() and label_in(open_project(tmp_path / "work.epipeak")) == "Mine"


def test_the_window_goes_on_during_a_slow_save_and_loses_no_edit(working, user, qtbot, monkeypatch, tmp_path):
    disk, sync = threading.Event(), os.fsync
    monkeypatch.setattr(os, "fsync", lambda file: (disk.wait(10), sync(file)))

    def meanwhile():
        add_event(working, "Later")
        closed.append(working.close())
        disk.set()

    closed = []
    QTimer.singleShot(50, meanwhile)
    working.save()
    assert closed == [False] and label_in(open_project(tmp_path / "work.epipeak")) == "Mine"
    assert working.isWindowModified()
    qtbot.waitUntil(lambda: "before closing" in user.asked[-1])
    working.session.undo_stack.undo()
    assert not working.isWindowModified()


def test_an_export_that_fails_says_why(working, user, settle):
    user.name = "missing/chart"
    chart = working.open_tab("Curve").chart
    settle()
    chart.actions()[2].trigger()
    settle()
    box = working.findChild(QMessageBox)
    assert box.isVisible() and "Could not write chart.svg" in box.text()
    box.accept()


def test_work_that_is_replaced_just_before_closing_is_still_set_aside(working, another):
    working.documents.begin("Open", open_project(SAVED / "version-1.epipeak"), on_disk=True)
    assert working.close()
    (copy,) = another().recovery.copies()
    assert label_in(open_project(copy.path)) == "Mine"


def test_replaced_work_can_be_recovered_after_closing(working, another, settle):
    working.open_sample("regions")
    settle()
    assert "not saved" in working.banner.label.text() and working.close()
    second = another()
    assert second.recovery_banner.isHidden()
    submenu(second, "Recover unsaved work")[0].trigger()
    settle()
    assert label_in(second.session.project) == "Mine" and second.isWindowModified()


def test_a_dropped_project_opens_and_a_damaged_one_changes_nothing(window, settle, tmp_path):
    (tmp_path / "bad.epipeak").write_bytes(b"PK nonsense")
    for path in (SAVED / "version-1.epipeak", tmp_path / "bad.epipeak"):
        held = QMimeData()
        held.setUrls([QUrl.fromLocalFile(path)])
        window.dropEvent(
            QDropEvent(QPointF(), Qt.DropAction.CopyAction, held, LEFT, Qt.KeyboardModifier.NoModifier)
        )
        settle()
        assert window.session.project.report.title == "Simulated briefing"
    assert "bad.epipeak is damaged" in window.banner.label.text() and len(preferences.recall().recent) == 1


def test_an_unexpected_error_is_shown_and_logged_and_the_work_survives(
    working, user, qtbot, monkeypatch, tmp_path
):
    monkeypatch.setattr(logging.getLogger("epipeak"), "propagate", False)
    working.errors.install()
    try:
        QTimer.singleShot(0, lambda: 1 / 0)
        qtbot.waitUntil(working.banner.isVisible)
    finally:
        working.errors.remove()
    assert "ZeroDivisionError" in working.banner.label.text() and "Traceback" in log_path().read_text()
    QTest.mouseClick(working.save_button, LEFT)
    assert label_in(open_project(tmp_path / "work.epipeak")) == "Mine"


# The app is started as its launcher starts it, and is handed its project as macOS would hand it over. After one
# autosave it makes another edit, and stops half way through the save that is named, where the test kills it.
DOOMED = """
import os, pathlib, sys, time
from PySide6.QtGui import QFileOpenEvent
from gui.state import recovery
from gui import app
recovery.AUTOSAVE_MILLISECONDS = 50
application, window = app.start([])
def until(condition):
    while not condition():
        application.processEvents()
        time.sleep(0.005)
def retitle(title):
    window.session.edit("Title", report=window.session.project.report.but(title=title))
def half(path, content):
    with open(path, "wb") as file:
        file.write(content[: len(content) // 2])
    os.write(1, b"now\\n")  # in one piece: a save and an autosave may get here together
    sys.stdin.read()
    os._exit(1)
application.sendEvent(application, QFileOpenEvent(sys.argv[1]))
until(lambda: not window.session.project.empty)
retitle("Autosaved")
until(window.recovery.path.exists)
pathlib.Path.write_bytes = half
retitle("Cut short")
window.save() if sys.argv[2] == "save" else until(lambda: False)
"""


@pytest.mark.parametrize("during", ["save", "autosave"])
def test_work_is_recovered_after_the_process_is_killed(during, another, settle, tmp_path):
    whole, path = (SAVED / "version-1.epipeak").read_bytes(), tmp_path / "work.epipeak"
    path.write_bytes(whole)
    command = [sys.executable, "-c", DOOMED, str(path), during]
    with subprocess.Popen(
        command, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            assert process.stdout.readline() == "now\n"
            assert another().recovery_banner.isHidden()  # a window that is alive keeps its work to itself
        finally:
            process.kill()
    window = another()
    assert path.read_bytes() == whole and "did not close" in window.recovery_banner.label.text()
    QTest.mouseClick(window.recovery_banner.offers["Recover it"], LEFT)
    settle()
    assert window.session.project.report.title == "Autosaved" and window.session.project.last_fit
    assert window.isWindowModified() and window.documents.path is None
    assert another().recovery_banner.isHidden()

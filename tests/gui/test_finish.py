"""The window as a whole: few clicks, the keyboard, a small screen, the manual and the self-test."""

import re
import subprocess
import sys
from pathlib import Path

from PySide6.QtCore import QDate, Qt, QUrl
from PySide6.QtGui import QColor, QPalette
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QLineEdit,
    QWidget,
)

import resources
from gui.dialogs.manual import ManualWindow
from gui.plot.chart_view import ChartView
from gui.tabs.places import PLACES
from tests.gui.driving import LEFT, accept_reading, curve_page

ROOT = Path(__file__).parents[2]
CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit)
CONTROL = Qt.KeyboardModifier.ControlModifier


def activate(window, qtbot):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def test_every_tab_fits_a_small_screen_and_is_named_and_reached_by_keyboard(window, qtbot, settle):
    window.open_sample("regions")
    settle()
    activate(window, qtbot)
    for place, title in [(one, title) for one in PLACES for title in one.pages]:
        QTest.keyClick(window, str(PLACES.index(place) + 1), CONTROL)
        assert window.places.place == place
        page = window.open_tab(title)
        settle()
        for chart in [one for one in page.findChildren(ChartView) if one.isVisible()][:1]:
            assert (
                chart.plot.viewport().visibleRegion().boundingRect().height()
                == chart.plot.viewport().height()
                >= 150
            ), title
        assert window.minimumSizeHint().width() <= 1280 and window.minimumSizeHint().height() <= 660
        controls = {
            w
            for w in window.centralWidget().findChildren(QWidget)
            if isinstance(w, CONTROLS) and w.isVisible() and w.isEnabled() and not w.focusProxy()
            if w.focusPolicy() != Qt.FocusPolicy.NoFocus and not isinstance(w.parent(), CONTROLS)
        }
        assert not [
            w for w in controls if not (w.accessibleName() or isinstance(w, QAbstractButton) and w.text())
        ]
        reached = set()
        for _ in range(3 * len(controls) + 10):
            QTest.keyClick(QApplication.focusWidget() or window, Qt.Key.Key_Tab)
            reached.add(QApplication.focusWidget())
        assert not [(title, w.accessibleName()) for w in controls - reached]


def test_a_value_is_moved_and_fitted_by_keyboard(italy, qtbot, settle):
    activate(italy, qtbot)
    fitted = italy.session.fitter.shown.estimate.values["final_size"]
    QTest.keyClick(italy.model_panel.parameters.slider("final_size"), Qt.Key.Key_PageUp)
    assert italy.session.fitter.shown.estimate.values["final_size"] > 1.01 * fitted
    QTest.keyClick(italy, Qt.Key.Key_F5)
    settle()
    assert italy.session.fitter.shown.estimate.values["final_size"] == fitted


def test_the_forecast_starts_where_the_fitting_window_ends(italy, settle):
    tab = italy.open_tab("Forecast")
    settle()
    assert "no data after 10 April 2020" in tab.page.text()
    QTest.mouseClick(tab.latest, LEFT)
    settle()
    assert "no data after 10 June 2020" in tab.page.text()
    assert curve_page(italy).end.date() == QDate(2020, 4, 10)


def test_the_manual_opens_with_f1_and_its_links_and_pictures_exist(window, qtbot):
    activate(window, qtbot)
    QTest.keyClick(window, Qt.Key.Key_F1)
    manual, folder = window.findChild(ManualWindow), resources.manual()
    assert set(manual.pages) == {page.name for page in folder.glob("*.md")} - {"README.md"}
    for name in manual.pages:
        text = (folder / name).read_text(encoding="utf-8")
        manual.page.anchorClicked.emit(QUrl(name))
        assert manual.page.toPlainText().startswith(text.splitlines()[0].removeprefix("# "))
        assert not [
            link for link in re.findall(r"\]\((?!http)([^)#]+)", text) if not (folder / link).is_file()
        ]


def test_the_self_test_passes(tmp_path):
    done = subprocess.run([sys.executable, ROOT / "main.py", "self-test"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_part_follows_the_system_from_light_to_dark(window, settle, qapp):
    window.open_sample("seasons")
    settle()
    light = QPalette(qapp.palette())
    qapp.setPalette(QPalette(QColor(45, 45, 48)))
    try:
        settle()
        picture = window.grab().toImage().scaled(64, 33)
        assert sum(picture.pixelColor(x, y).lightness() > 200 for x in range(64) for y in range(33)) < 100
    finally:
        qapp.setPalette(light)


def test_the_window_starts_without_the_reader():
    script = "import sys, gui.app; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2]).returncode == 0


def test_the_span_is_not_cut_off_when_months_follow_weeks(window, shared, settle):
    for name in ("weekly/dengue_singapore.csv", "monthly/dengue_laos.csv"):
        window.open_paths([shared / "diseases" / name])
        accept_reading(window, settle)
        span = window.open_tab("Forecast").weeks
        settle()
    fresh = QComboBox()
    fresh.addItems([span.itemText(at) for at in range(span.count())])
    assert "months" in span.currentText() and span.width() >= fresh.sizeHint().width()

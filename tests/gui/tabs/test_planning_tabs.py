"""The Scenarios, Hospital and Overview tabs, driven through the real window."""

import multiprocessing
from datetime import date

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QAbstractItemModelTester, QTest
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QSlider

from core.analysis.overview.survey import forget
from core.fitting.settings import FitSettings
from core.project import start_project
from core.project.examples import EXAMPLES
from core.sections.spec import Chart, Points, Table, as_numbers
from gui.plot.chart_view import ChartView
from gui.tabs.regions.overview_model import FIELDS

LEFT = Qt.MouseButton.LeftButton


def click(widget):
    QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))


def type_into(box, text):
    box.setFocus()
    box.selectAll()
    QTest.keyClick(box, Qt.Key.Key_Delete)
    QTest.keyClicks(box, text)
    QTest.keyClick(box, Qt.Key.Key_Return)


def table(tab, title):
    return next(b for b in tab.page.section.blocks if isinstance(b, Table) and b.title.startswith(title)).rows


@pytest.fixture
def opened(window, settle):
    def show(project, title):
        forget()
        window.session.reset(project)
        tab = window.open_tab(title)
        settle()
        return tab

    return show


@pytest.fixture
def lombardia(public):
    data = public("italy-dpc", "*regioni*")
    return start_project(data, "Lombardia", settings=FitSettings(end=date(2020, 3, 26)))


def test_the_published_table_by_mouse(opened, public, settle, drag):
    tab = opened(EXAMPLES[-1].project(public("jhu-2020-03-15")), "Scenarios")
    click(tab.add)
    settle()
    start, end = (float(as_numbers(date(2020, 3, day))) for day in (16, 8))
    steps = tab.session.undo_stack.count()
    drag(tab.page.charts[0], (start, 5000), (end, 5000))
    assert tab.session.undo_stack.count() == steps + 1
    slider, ramp = tab.rows[0].cut_slider, tab.rows[0].ramp
    for edge, shorter in ((slider.width() - 2, 0), (2, 5), (slider.width() - 2, 0)):
        click(tab.add)
        for _ in range(4):  # a click on the groove moves the cut by ten points
            QTest.mouseClick(slider, LEFT, pos=QPoint(edge, slider.height() // 2))
        for _ in range(shorter):
            QTest.mouseClick(ramp, LEFT, pos=QPoint(ramp.width() - 6, ramp.height() - 5))
    settle()
    assert [(row[1], row[2].day, row[4]) for row in table(tab, "Each")] == [
        (26_253, 23, 17_902),
        (21_274, 26, 17_743),
        (13_516, 22, 12_596),
        (18_968, 31, 17_687),
        (6_954, 14, 8_072),
    ]


def test_curves_follow_a_slider_and_one_undo_takes_it_back(opened, lombardia, settle):
    tab = opened(lombardia, "Scenarios")
    click(tab.add)
    settle()
    before, slider = table(tab, "Each"), tab.rows[0].cut_slider
    QTest.mousePress(slider, LEFT, pos=slider.rect().center())
    for step in (20, 50):
        QTest.mouseMove(slider, slider.rect().center() + QPoint(step, 0))
    settle()
    assert table(tab, "Each")[1][-1] < before[1][-1]  # while the button is still down
    QTest.mouseRelease(slider, LEFT, pos=slider.rect().center() + QPoint(50, 0))
    tab.session.undo_stack.undo()
    settle()
    assert table(tab, "Each") == before


def test_lifting_renaming_and_the_real_population(opened, lombardia, settle, window):
    tab = opened(lombardia, "Scenarios")
    click(tab.add)
    click(tab.rows[0].ends)
    type_into(tab.name, "No action")
    assert "is taken" in tab.problem.text() and tab.name.text() == "Scenario 1"
    hospital = window.open_tab("Hospital")
    hospital.source.choose(("scenario", "Scenario 1"))
    window.open_tab("Scenarios")
    type_into(tab.name, "<b>Curfew</b>")
    settle()
    assert (
        "understates the rebound" in tab.page.text()
        and tab.session.project.hospital.scenario == "<b>Curfew</b>"
    )
    click(tab.real)
    settle()
    assert "population of Lombardia is not known" in tab.page.text()
    type_into(tab.people, "10000000")
    click(tab.add_measure)
    settle()
    assert "among 10,000,000 people" in tab.page.text() and len(table(tab, "The measures")) == 2
    click(tab.rows[0].remove)
    assert [m.cut for m in tab.session.project.scenarios.current.measures] == [0.25]
    click(tab.delete)
    assert tab.session.project.hospital.source == "forecast" and not tab.session.project.scenarios.all


def test_capacities_and_shares(opened, lombardia, settle):
    tab = opened(lombardia, "Hospital")
    type_into(tab.capacities["icu"], "1300")
    settle()
    assert (
        table(tab, "Against")[0][:2] == ("Intensive care", 1300)
        and "1,300 intensive-care beds" in tab.page.text()
    )
    click(tab.more)
    shown = tab.boxes["admitted"].value()
    assert table(tab, "Shares")[0][1:] == (f"{shown:g}%", "fitted to reported occupancy")
    type_into(tab.boxes["intensive"], "40")
    settle()
    assert [row[1:] for row in table(tab, "Shares")[:2]] == [
        (f"{shown:g}%", "your figure"),
        ("40%", "your figure"),
    ]
    tab.session.replace("Choose region", tab.session.project.showing("Veneto"))
    settle()
    assert tab.capacities["icu"].text() == "" and "1,300" not in tab.page.text()
    tab.session.undo_stack.undo()
    type_into(tab.capacities["icu"], "")
    assert not tab.session.project.hospital.capacities


def test_intensive_care_in_mid_march_keeps_its_day_for_every_source(opened, lombardia, settle):
    tab = opened(lombardia.asking(FitSettings()), "Hospital")
    tab.as_of.setDate(date(2020, 3, 15))
    type_into(tab.capacities["icu"], "900")
    for source in ("forecast", "fit"):
        tab.source.choose((source, ""))
        settle()
        assert tab.page.text().startswith("Lombardia as of 15 March 2020")
        assert table(tab, "Patients")[1][:2] == ("Intensive care", 767)
        assert abs((table(tab, "Against")[0][3] - date(2020, 3, 18)).days) <= 2  # when it did pass 900


def test_the_overview_fills_sorts_groups_and_opens(opened, lombardia, settle, window):
    tab = opened(lombardia, "Table")
    tester = QAbstractItemModelTester(tab.model, QAbstractItemModelTester.FailureReportingMode.Fatal)
    assert len(tab.model.rows) == 21 and all(row.verdict for row in tab.model.rows)
    header = tab.view.horizontalHeader()
    QTest.mouseClick(
        header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(FIELDS.index("r")) + 15, 8)
    )
    order = [row.r.value for row in tester.model().rows if row.r]
    assert len(order) > 15 and order == sorted(order)

    click(tab.add)
    assert "needs a name" in tab.problem.text()
    click(tab.members)
    for item in tab.members.dialog.items()[:2]:
        item.setCheckState(Qt.CheckState.Checked)
    tab.members.dialog.accept()
    type_into(tab.name, "South")
    settle()
    place = [row.region for row in tab.model.rows].index("South")
    index = tab.model.index(place, 0)
    tab.view.scrollTo(index)
    QTest.mouseClick(tab.view.viewport(), LEFT, pos=tab.view.visualRect(index).center())
    settle()
    assert (window.session.project.region, window.places.page_title) == ("South", "Now")
    assert window.session.fitter.shown.fitted
    window.open_tab("Table")
    click(tab.remove)
    settle()
    assert window.session.project.region == "Abruzzo" and len(tab.model.rows) == 21


def test_cancel_and_close_leave_no_process(window, public, qtbot, settle):
    forget()
    window.session.reset(start_project(public("jhu-2020-03-15")))
    tab = window.open_tab("Table")
    qtbot.waitUntil(lambda: any(row.verdict for row in tab.model.rows), timeout=60_000)
    assert multiprocessing.active_children()
    click(tab.stop)
    settle()
    assert not multiprocessing.active_children() and not all(row.done for row in tab.model.rows)
    click(tab.resume)
    qtbot.waitUntil(lambda: bool(multiprocessing.active_children()), timeout=60_000)
    assert window.close() and not multiprocessing.active_children()


@pytest.mark.parametrize("title", ["Scenarios", "Hospital"])
def test_controls_have_names_and_fit_the_window(opened, lombardia, window, settle, title):
    tab = opened(lombardia, title)
    click(tab.add if title == "Scenarios" else tab.more)
    settle()
    for kind in (QAbstractSpinBox, QComboBox, QSlider, QAbstractButton):
        assert all(w.accessibleName() or w.text() for w in tab.findChildren(kind) if w.isVisible())
    assert window.minimumSizeHint().width() <= 1366


def test_weekly_counts_are_offered_by_the_week_and_a_stage_is_named_under_the_mouse(window, settle, qtbot):
    window.open_sample("seasons")
    settle()
    scenarios = window.open_tab("Scenarios")
    settle()
    assert scenarios.curve.itemText(0) == "New per week"
    view = ChartView()
    qtbot.addWidget(view)
    view.show()
    mark = Points(np.array([5.0]), np.array([-0.15]), "Cases")
    view.show_chart(Chart("", "", (mark,), x_range=(0, 10), y_names=("Peak", "Outbreak")))
    qtbot.wait(30)
    view.plot.scene().sigMouseMoved.emit(view.box.mapViewToScene(QPointF(5, 0)))
    assert view.readout.text().endswith("Cases: Peak")


def test_typing_the_default_share_again_makes_it_the_users_own(window, settle):
    window.open_sample("seasons")
    settle()
    tab = window.open_tab("Hospital")
    click(tab.more)
    type_into(tab.boxes["ward_days"], "10")
    settle()
    assert window.session.project.hospital.typed == {"ward_days"}

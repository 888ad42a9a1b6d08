"""The fit, driven through the real window."""

from datetime import date

import numpy as np
import pypdf
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QAbstractItemModelTester, QTest
from PySide6.QtWidgets import QFileDialog
from pytest import approx

from core.fitting.outcome import outcome_of
from core.models import MODELS
from core.models.base import Parameter
from core.sections.spec import Band, Line, Points
from core.text import words
from gui.background.workers import workers_running
from gui.panels.parameter_model import FIXED, HIGH, VALUE
from gui.panels.slider_scale import STEPS, position_of, value_at
from tests.gui.driving import (
    LEFT,
    accept_reading,
    choose_region,
    click_cell,
    curve_page,
    layers,
    slide,
    type_parameter,
    x_of,
)


def test_the_main_job(march, settle, monkeypatch, tmp_path):
    chart, steps = curve_page(march).chart, march.session.undo_stack.count()
    before = layers(chart.chart, Line)[0].y
    slide(march.model_panel.parameters.slider("susceptible"), 20)
    assert np.nanmax(layers(chart.chart, Line)[0].y) > 1.5 * np.nanmax(before)
    assert "set by hand" in march.answer.text() and march.session.undo_stack.count() == steps + 1

    QTest.mouseClick(march.model_panel.fit_button, LEFT)
    settle()
    fit = march.session.fitter.shown
    assert (fit.seen.start, fit.seen.end) == (date(2020, 2, 11), date(2020, 3, 15))
    assert outcome_of(fit).peak.value == approx(25773, abs=2)
    for text in (
        "22 March 2020",
        "people ill at once\nabout 26,000",
        "about 41,000",
        "about 18,000",
        "Too early to tell",
    ):
        assert text in march.answer.text()

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "italy.pdf"), ""))
    QTest.mouseClick(march.report_button, LEFT)
    QTest.mouseClick(march.report_dialog.save_button, LEFT)
    settle()
    first, *rest = (" ".join(p.extract_text().split()) for p in pypdf.PdfReader(tmp_path / "italy.pdf").pages)
    assert "about 26,000 people ill at once, around 22 March 2020" in " ".join(rest)
    assert "COVID-19 cases in Italy: " in first and "no clear rise" not in first
    assert f"people ill at once {outcome_of(fit).peak.value:,.0f}" in " ".join(rest)


def test_the_item_models_keep_qts_rules(march, settle):
    fatal = QAbstractItemModelTester.FailureReportingMode.Fatal
    events = march.open_tab("Timeline").events
    models = (march.regions.filter, march.model_panel.parameters.table, events.model)
    testers = [QAbstractItemModelTester(model, fatal) for model in models]
    march.regions.search.setText("italy")
    assert march.regions.filter.rowCount() == 1 and march.session.project.region == "Italy"
    march.regions.search.setText("hube")
    QTest.keyClick(march.regions.search, Qt.Key.Key_Return)
    march.model_panel.model.choose("logistic")
    events.add.click()
    settle()
    assert march.session.project.region == "China / Hubei"
    assert [tester.model().rowCount() for tester in testers] == [1, 3, 1]


def test_views_scales_residuals_and_read_out(march, qtbot):
    page = curve_page(march)
    for view, label, last in (
        ("cumulative", "People", 24747),
        ("new", "New cases per day", 3590),
        ("active", "People ill at once", 20603),
    ):
        page.curve.choose(view)
        assert (page.chart.chart.y_label, layers(page.chart.chart, Points)[0].y[-1]) == (label, last)
    model = march.session.fitter.shown.curves(np.array([33.0]))["active"].item()
    assert layers(page.residuals.chart, Points)[0].y[-1] == approx(20603 - model)
    QTest.mouseClick(page.log, LEFT, pos=QPoint(8, page.log.height() // 2))
    assert page.chart.box.viewRange()[1][1] == approx(4.5, abs=0.3)
    qtbot.wait(30)
    QTest.mouseMove(
        page.chart.plot.viewport(),
        page.chart.plot.mapFromScene(page.chart.box.mapViewToScene(QPointF(x_of(3, 15), 3))),
    )
    qtbot.waitUntil(lambda: "15 Mar 2020  ·  Reported: 20,603" in page.chart.readout.text())
    page.curve.choose("acceleration")
    assert not page.chart.chart.log_y and np.nanmin(layers(page.chart.chart, Line)[0].y) < 0


def test_dragging_the_window_refits_and_hollows_later_data(italy, drag, settle):
    view = curve_page(italy).chart
    drag(view, (x_of(4, 10), 3000), (x_of(3, 28), 3000))
    settle()
    fit = italy.session.fitter.shown
    assert fit.fitted and fit.seen.end == date(2020, 3, 28)
    solid, hollow = layers(view.chart, Points)
    assert hollow.hollow and solid.x.max() < hollow.x.min() and len(layers(view.chart, Band)) == 2


def test_fixing_typing_bounding_and_undoing(italy, settle):
    italy.model_panel.model.choose("logistic")
    settle()
    view = italy.model_panel.parameters
    type_parameter(italy, "growth_rate", "1,150")
    assert "no thousands mark" in italy.model_panel.message.text() and italy.session.fitter.shown.fitted
    type_parameter(italy, "growth_rate", "0.15")
    click_cell(view, view.table.index(view.table.row_of("growth_rate"), FIXED), at_left=True)
    italy.model_panel.bounds.click()
    type_parameter(italy, "final_size", "150000", HIGH)
    italy.model_panel.fit_button.click()
    settle()
    values = italy.session.fitter.shown.estimate.values
    assert (values["growth_rate"], values["final_size"]) == (0.15, approx(150_000))
    for _ in range(4):
        italy.session.undo_stack.undo()
    assert (
        italy.session.fitter.shown.fitted
        and italy.session.fitter.shown.estimate.values["growth_rate"] != 0.15
    )


def slow_fit(window):
    window.model_panel.options.runs.setValue(1000)
    assert window.session.fitter.runner.running and "Fitting" in window.answer.text()


def test_a_fit_shows_its_best_so_far_and_cancels(march, qtbot, settle):
    slow_fit(march)
    first = march.session.fitter.shown
    qtbot.waitUntil(
        lambda: march.model_panel.bar.value() > 0 and march.session.fitter.shown is not first, timeout=60_000
    )
    QTest.mouseClick(march.model_panel.cancel_button, LEFT)
    assert not march.session.fitter.runner.running and "cancelled" in march.answer.text()
    settle()
    assert not march.session.fitter.shown.fitted and "26,000" not in march.answer.text()


def test_changing_region_or_closing_during_a_fit_is_safe(march, settle):
    slow_fit(march)
    choose_region(march, "Iran")
    march.model_panel.options.runs.setValue(1)
    settle()
    assert march.session.fitter.assessment.fit.seen.region == "Iran"
    slow_fit(march)
    march.session.undo_stack.setClean()
    assert march.close() and workers_running() == 0


def test_dropped_files_open_and_bad_ones_lose_nothing(italy, tmp_path, settle):
    def drop(path):
        held = QMimeData()
        held.setUrls([QUrl.fromLocalFile(str(path))])
        italy.dropEvent(
            QDropEvent(QPointF(), Qt.DropAction.CopyAction, held, LEFT, Qt.KeyboardModifier.NoModifier)
        )
        accept_reading(italy, settle)

    drop(tmp_path / "gone.csv")
    assert "gone.csv" in italy.banner.label.text() and italy.session.project.region == "Italy"
    (tmp_path / "zero.csv").write_text(
        "date,region,cases\n" + "".join(f"2021-01-{d},<b>x</b>,0\n" for d in range(10, 30))
    )
    drop(tmp_path / "zero.csv")
    assert "in <b>x</b> up to 29 January 2021 is zero" in italy.answer.text()
    assert not italy.model_panel.fit_button.isEnabled()
    italy.session.undo_stack.undo()
    assert italy.session.fitter.shown.fitted and italy.session.project.region == "Italy"


def test_a_model_that_the_data_cannot_support_is_greyed_with_the_reason(march, settle):
    march.regions.measure.choose("active")
    choice = march.model_panel.model
    choice.showPopup()
    choice.hidePopup()
    logistic, sird = (choice.model().item(list(MODELS).index(name)) for name in ("logistic", "sird"))
    assert sird.isEnabled() and not logistic.isEnabled() and "running total" in logistic.toolTip()


def test_under_a_drag_the_axes_hold_and_the_answer_catches_up(march, qtbot):
    chart, table = curve_page(march).chart, march.model_panel.parameters.table
    slider, axes = march.model_panel.parameters.slider("susceptible"), chart.box.viewRange()
    slider.setSliderDown(True)
    seen = []
    for _ in range(4):
        slider.setValue(slider.value() + 20)
        number = table.index(table.row_of("susceptible"), VALUE).data(Qt.ItemDataRole.EditRole)
        seen.append((float(number), np.nanmax(layers(chart.chart, Line)[0].y)))
    assert (np.diff(seen, axis=0) > 0).all() and chart.box.viewRange() == axes
    qtbot.waitUntil(lambda: f"people ill at once\nabout {words.about(seen[-1][1])}" in march.answer.text())
    slider.setSliderDown(False)
    assert chart.box.viewRange()[1][1] > seen[-1][1] > axes[1][1]


@pytest.mark.parametrize("anchor", [10, 41_300, 1e9])
def test_a_slider_reaches_both_bounds_and_is_finest_at_the_fit(anchor):
    q = Parameter("n", "N", "N", "people", 10, 1e9, "log", "")
    values = np.array([value_at(q, anchor, position) for position in range(STEPS + 1)])
    assert values[[0, -1]] == approx([10, 1e9])
    assert [position_of(q, anchor, value) for value in values] == list(range(STEPS + 1))
    assert np.argmin(np.diff(np.log(values))) == approx(position_of(q, anchor, anchor), abs=2)

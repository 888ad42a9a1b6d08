"""The main jobs, by mouse from launch to PDF. Each that reads public data has a twin on the bundled samples."""

import re
from datetime import date, timedelta

import pytest
from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from core.data.disease import assumed_disease
from core.data.samples import SAMPLES
from core.sections.spec import Areas, Bars
from tests.analysis.forecast.test_related import write_visits
from tests.gui.driving import layers
from tests.sections.outlines import squares

SAMPLE = {sample.key: sample.path for sample in SAMPLES}


def data_file(request, name):
    return SAMPLE.get(name) or request.getfixturevalue("shared") / name


def number(text):
    return float(re.search(r"\d[\d,]*", text)[0].replace(",", ""))


def on_page_one(page, first):
    """The window and the bulletin give the same answer, and neither names a model."""
    situation = page.situation
    assert page.page.verticalScrollBar().maximum() == 0 and layers(page.page.charts[0].chart, Bars)
    assert situation.sentence in first and "How far to trust it" in first
    for name in ("last", "coming", "when", "height"):
        assert situation.tiles[name].value in first and situation.tiles[name].value in page.page.text()
    assert not re.search("Richards|Logistic|SIRD|ensemble|e-0", first + page.page.text())


def test_us_influenza_on_20_december_2025(user, shared):
    page = user.open(shared / "published" / "target-hospital-admissions.csv")
    page.as_of.setDate(QDate(2025, 12, 20))
    user.done()
    tiles = page.situation.tiles
    assert user.clicks == 3 and page.situation.sentence.startswith(
        "Influenza admissions in US: expected to rise"
    )
    assert tiles["last"].value == "20,564" and 30_000 < number(tiles["height"].value) < 60_000
    first, *_ = user.report()
    assert user.clicks == 5 and "Later reports are left out" in first and "New York" in first
    on_page_one(page, first)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("seasons", "week"),
        ("published/laos_subset.csv", "month"),
        ("diseases/weekly/dengue_singapore.csv", "week"),
    ],
)
def test_a_seasonal_file_is_answered_in_its_own_period_and_can_be_fitted(user, window, request, name, unit):
    page = user.open(data_file(request, name))
    assert (
        page.situation.tiles["last"].title == f"Last {unit}"
        and f"{unit}s" in page.situation.tiles["coming"].title
    )
    first, *_ = user.report()
    assert user.clicks <= 5  # one of them accepts the reading, unless it is a sample
    on_page_one(page, first)
    assert f"per {unit}" in user.go("Curve").chart.chart.y_label
    user.click(window.model_panel.fit_button)
    assert window.session.fitter.shown.fitted and f"a {unit}" in window.answer.text()


@pytest.mark.parametrize("name", ["seasons", "diseases/monthly/dengue_laos.csv"])
def test_provinces_on_a_heat_map_and_on_the_users_own_map(user, window, request, name, tmp_path, monkeypatch):
    page = user.open(data_file(request, name))
    *known, misspelt = regions = window.session.project.dataset.regions
    assert set(user.go("Heat map").page.charts[0].chart.y_names) == set(regions)
    drawn = user.go("Map")
    assert "GeoJSON" in drawn.page.text() and not drawn.match.isVisible()
    for content, problem in (
        ("{", "is not a map that can be read"),
        (squares([*known, "<b>Elsewhere</b>"]), ""),
    ):
        (path := tmp_path / "provinces.geojson").write_text(content)
        monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_, path=path: (str(path), ""))
        user.click(drawn.open)
        assert problem in drawn.problem.text() and drawn.problem.isVisible() == bool(problem)
    assert "1 district matches no region of the data: <b>Elsewhere</b>." in drawn.page.text()
    user.click(drawn.match)
    drawn.dialog.region.choose(misspelt)
    user.click(drawn.dialog.buttons.buttons()[0])
    assert "matches no region" not in drawn.page.text()
    drawn.colouring.choose("trend")
    user.done()
    chart = drawn.page.charts[0].chart
    assert {region for areas in layers(chart, Areas) for region in areas.regions} == set(regions)
    user.go("Now")
    first, *_ = user.report()
    assert chart.title in first
    on_page_one(page, first)


def test_a_new_outbreak_of_three_weeks_as_a_line_list(user, tmp_path):
    daily = [round(1.5 * 1.13**day) for day in range(21)]  # simulated
    onsets = [date(2026, 11, 30) + timedelta(day) for day, cases in enumerate(daily) for _ in range(cases)]
    (path := tmp_path / "Camp.csv").write_text(
        "id,date_onset,sex\n" + "".join(f"{n},{day},F\n" for n, day in enumerate(onsets))
    )
    page = user.open(path)
    assert re.match("Cases in Camp: (expected to rise|rising)", page.situation.sentence)
    assert page.situation.tiles["last"].value == str(sum(daily[-7:])) and "Only 3 weeks" in page.page.text()
    first, *_ = user.report()
    assert user.clicks == 5 and "too short" in first
    on_page_one(page, first)
    spread = user.go("Spread")
    user.click(spread.diseases.buttons["Cholera"])
    assert not spread.diseases.isVisible() and "R " in spread.page.text()


@pytest.mark.parametrize(
    ("name", "region", "day"),
    [
        ("regions", "Eastvale (simulated)", QDate(2025, 3, 20)),
        ("italy-dpc/dpc-covid19-ita-regioni.csv", "Lombardia", QDate(2020, 3, 15)),
    ],
)
def test_intensive_care_under_sird(user, window, request, name, region, day):
    page = user.open(data_file(request, name))
    user.region(region)
    assert user.clicks == 3 and region in page.situation.sentence
    user.go("Curve").end.setDate(day)
    window.model_panel.model.choose("sird")
    user.done()
    peak = window.answer.tiles["peak"].value.text()
    hospital = user.go("Hospital")
    hospital.source.choose(("fit", ""))
    hospital.capacities["icu"].setValue(5)
    user.go("Now")
    first, *rest = user.report()
    assert "Hospital capacity" in first and "5 intensive-care beds" in first
    assert any("The fitted model" in text and "SIRD" in text and peak in text for text in rest)
    assert page.situation.sentence in first


def test_next_weeks_bulletin_is_reload_and_report(user, window, tmp_path):
    head, *rows = SAMPLE["seasons"].read_text().splitlines()
    last = max(re.findall(r"\d{4}-\d\d-\d\d", " ".join(rows)))
    (path := tmp_path / "flu.csv").write_text("\n".join([head, *(row for row in rows if last not in row)]))
    page = user.open(path)
    assert "Since the last bulletin" not in user.report()[0]
    foretold = window.session.project.report.issued[0].predicted[0]
    path.write_text("\n".join([head, *rows]))
    user.click(window.reload_button)
    first, *_ = user.report()
    said = re.search(r"it forecast (\S+) \(.*?\), and (\S+) was reported: (within|outside)", first)
    assert (
        number(said[1]) == pytest.approx(foretold.value, rel=0.05)
        and said[2] == page.situation.tiles["last"].value
    )
    assert (said[3] == "within") == (foretold.low <= number(said[2]) <= foretold.high)


def test_choosing_the_disease_changes_a_first_seasons_outlook(user, window, tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text("date,new cases\n2025-11-09,200\n2025-11-16,240\n2025-11-23,290\n2025-11-30,350\n")
    page, picker = user.open(path), window.regions.disease.choice
    window.session.edit("As in an older project", disease=assumed_disease())
    user.done()
    before = page.situation.outlook.paths
    assert picker.currentText() == "COVID-19 (assumed)" and "other epidemics" in page.situation.headline.basis
    picker.setCurrentIndex(picker.findText("COVID-19"))
    user.done()
    assert "since 2022" in page.situation.headline.basis and (page.situation.outlook.paths != before).any()


def test_a_file_of_several_diseases_has_a_picker(user, window, shared):
    page = user.open(shared / "published" / "weekly-infectious-disease-bulletin-cases.csv")
    picker = window.regions.diseases
    picker.setCurrentIndex(
        next(at for at in range(picker.count()) if picker.itemText(at).lower() == "dengue fever")
    )
    user.done()
    assert user.clicks == 4 and page.situation.sentence.lower().startswith("dengue fever cases in ")
    assert window.session.project.disease.name == "Dengue"


def test_next_seasons_orders_are_two_clicks_from_the_first_screen(user, window):
    user.open(next(sample.path for sample in SAMPLES if "influenza" in sample.title.lower()))
    page = user.go("Season's outlook")
    lead, tiles, *_ = page.page.section.blocks
    assert "in all in season" in lead.text and "for a high one" in lead.text
    assert [figure.title for figure in tiles.figures][:4] == [
        "Onset",
        "Peak week",
        "Peak height",
        "Season's total",
    ]


def test_the_second_indicator_is_named_and_can_be_turned_off(user, window, tmp_path):
    path = write_visits(tmp_path)
    page = user.open(path)
    before = page.situation.outlook.paths
    assert page.second.isChecked() and "'% of ED visits'" in page.situation.headline.basis
    assert any("A second indicator" in text for text in user.report())
    QTest.mouseClick(page.second, Qt.MouseButton.LeftButton, pos=QPoint(6, page.second.height() // 2))
    user.done()
    assert not window.session.project.forecast.second_indicator
    assert "indicator" not in page.situation.headline.basis and (page.situation.outlook.paths != before).any()

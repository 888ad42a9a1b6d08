"""A whole country's export, by mouse."""

from dataclasses import fields

import pytest
from PySide6.QtWidgets import QFileDialog

from core.project import Project
from gui.panels.place_tree import spark_values
from gui.tabs.base import AnalysisTab
from gui.tabs.places import PLACES
from tests.country import DISTRICTS, export, written
from tests.project.full_project import full_project


def entries(choice):
    return [choice.itemText(at) for at in range(choice.count())]


@pytest.mark.parametrize(
    ("files", "whole", "diseases", "last_week"),
    [
        (
            ["simulated_2024_S12.csv", "simulated_population.csv"],
            "Simulie",
            {
                "Paludisme": "5,575",
                "Méningite": "52",
                "Choléra": "3",
                "Fièvre jaune": "1",
                "Morsure de serpent": None,
            },
            "37 of 40 places",
        ),
        (
            ["weekly_data_by_province.csv"],
            "All areas",
            {
                "Malaria": "144,640",
                "AFP": "6",
                "Anthrax": "8",
                "Diarrhoea Non-Bloody": "35,175",
                "Typhoid fever": "33",
            },
            "week 34",
        ),
    ],
)
def test_an_export_opens_on_its_country_and_goes_to_a_pdf(
    user, window, shared, monkeypatch, files, whole, diseases, last_week
):
    paths = [str(shared / "national" / name) for name in files]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (paths, ""))
    user.click(window.welcome.buttons["open"])
    user.click(window.importer.dialog.open_button)
    assert window.session.project.region == whole
    page = user.go("Now")
    assert last_week in page.situation.tiles["last"].detail
    for name, count in reversed(diseases.items()):
        window.regions.diseases.choose(name)
        user.done()
        assert name.lower() in page.situation.sentence.lower() and count in (
            None,
            page.situation.tiles["last"].value,
        )
    user.go("Curve")
    window.model_panel.model.choose("logistic")
    user.done()
    assert window.session.project.last_fit.seen.region == whole
    user.go("Now")
    first, *rest = user.report()
    assert page.situation.sentence in first and any("The fitted model" in text for text in rest)


def test_the_sidebar_follows_the_disease_and_levels_are_not_mixed(user, window, tmp_path):
    user.open(written(export(), tmp_path / "simulated.csv"))
    side = window.regions
    assert entries(side.diseases) == ["Choléra", "Lèpre", "Paludisme", "Other counts"]
    assert entries(side.measure) == ["Cases", "Deaths"] and not side.stratum.isVisible()
    assert side.index_of("Simulia / North / D2").parent() == side.index_of("Simulia / North")
    side.diseases.choose("Choléra")
    assert spark_values(side.model.dataset.get("Simulia / North / D2", side.model.measure))[-2:].tolist() == [
        0,
        3,
    ]
    assert "1 of 10 regions is in alert" in user.go("Alerts").page.text()
    table = user.go("Table")
    assert [row.region for row in table.model.rows][:1] == ["Simulia / North / D2"] and len(
        table.model.rows
    ) == 10
    table.level.setCurrentIndex(1)
    user.done()
    assert {(row.region, row.places) for row in table.model.rows} == {
        ("Simulia / North", (4, 5)),
        ("Simulia / South", (4, 5)),
    }
    side.diseases.choose("")
    assert "not forecast" in user.go("Now").page.text()


def test_a_table_of_populations_joins_the_open_project(user, window, tmp_path):
    user.open(written(export(), tmp_path / "simulated.csv"))
    window.regions.diseases.choose("Lèpre")
    (path := tmp_path / "people.csv").write_text(
        "district,population\nNowhere,5\n" + "\n".join(f"{d},1000" for d in DISTRICTS)
    )
    window.open_paths([path])
    user.done()
    project = window.session.project
    assert (project.measure, project.series.population) == (
        "Lèpre cas",
        10_000,
    ) and "'Nowhere'" in window.banner.label.text()


def test_every_field_of_the_project_refreshes_every_page_that_is_given_it(user, window):
    window.open_sample("regions")
    user.done()
    full = full_project()
    pages = [window.open_tab(title) for place in PLACES for title in place.pages]
    pages = [
        one
        for page in pages
        for one in (page, *page.findChildren(AnalysisTab))
        if isinstance(one, AnalysisTab)
    ]
    assert len(pages) >= 15
    for page in pages:
        unnoticed = {
            f.name for f in fields(Project) if page.inputs(full.without(f.name)) == page.inputs(full)
        }
        assert unnoticed == {"report", *page.ignores} and unnoticed <= {"report", "estimate", "values"}

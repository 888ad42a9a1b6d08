"""Reload: what it learns from a new edition, what it keeps, and what it says."""

import os
from datetime import date

import numpy as np
import pandas as pd
import pytest

from core.analysis.alerts.settings import AlertSettings
from core.data.choices import ImportChoices
from core.data.load import load
from core.data.reading.next_edition import latest_editions
from core.errors import UserError
from core.project import on_the_whole
from core.project.file import open_project, save_project
from core.project.reloading import changes_of, is_edition_of, reload_sentence
from core.sections.situation.forecast.chosen import outlook_of
from core.sections.situation.forecast.headline import outlook_tiles
from core.sections.situation.now import situation_of
from core.sections.situation.surveillance.extras import situation_extras
from tests.country import export, written

WEEKS = pd.date_range("2021-01-03", periods=220, freq="7D")
COUNTS = np.random.default_rng(0).poisson(100, (len(WEEKS), 3)).astype(float)


@pytest.fixture
def edition(tmp_path):
    """The first weeks of simulated counts in three districts, times some factors."""

    def read(weeks, factors=1.0, since=0, name="simulated.csv"):
        table = pd.DataFrame(COUNTS[:weeks] * factors, WEEKS[:weeks].rename("date"), list("ABC"))[since:]
        rows = table.round().rename_axis(columns="district").stack().dropna().rename("new cases")
        return load([written(rows.reset_index(), tmp_path / name)])

    return read


def reloaded(project, data):
    after = project.renewed(data, ImportChoices())
    return after, reload_sentence(project, after, changes_of(project, data, after))


def late(weeks, shares=(0.97, 0.9, 0.7)):
    return np.append(np.ones(weeks - len(shares)), shares)[:, None]


@pytest.mark.parametrize("factor", [1.1, 2, 0.5])
def test_after_a_revision_of_history_the_project_says_what_the_file_says_alone(edition, factor):
    project, _ = reloaded(on_the_whole(edition(199, late(199))), edition(200, late(200)))
    project, said = reloaded(project, data := edition(201, factor))
    assert np.array_equal(outlook_of(project).paths, outlook_of(on_the_whole(data)).paths)
    assert said.startswith("New: 1 week, up to week 44 of 2024.") and "earlier counts were revised" in said


def test_a_corrected_slip_does_not_hide_an_alert(edition):
    slip, outbreak = np.ones((200, 1)), np.ones((201, 1))
    slip[-1], outbreak[-1] = 10, 3
    assert "typing error" in situation_of(project := on_the_whole(edition(200, slip))).warnings[0]
    project, said = reloaded(project, edition(201, outbreak))
    assert f"from {10 * COUNTS[199].max():,.0f} to {COUNTS[199].max():.0f}." in said
    assert situation_extras(project).in_alert
    assert outlook_tiles(outlook_of(project))["last"].value == f"{3 * COUNTS[200].sum():,.0f}"


def test_late_reports_are_learned_and_labelled(edition):
    project = on_the_whole(edition(195, late(195)))
    for weeks in range(196, 202):
        project, _ = reloaded(project, edition(weeks, late(weeks)))
    outlook = outlook_of(project)
    assert outlook.history.values[-1] == pytest.approx(COUNTS[200].sum(), rel=0.1)
    tile = outlook_tiles(outlook)["last"]
    low, high = np.quantile(outlook.late.nowcast.to_come[:, -1], [0.025, 0.975])
    assert low < np.median(outlook.late.nowcast.to_come[:, -1]) < high < 300
    assert tile.value.startswith("about") and tile.detail == f"{project.series.new[-1]:.0f} reported so far"


def test_one_districts_revision_is_no_late_report_of_the_others(edition):
    project = on_the_whole(edition(195, late(195)))
    for weeks in range(196, 202):
        project, _ = reloaded(project, edition(weeks, late(weeks) * [2 if weeks > 198 else 1, 1, 1]))
    for district, truth in zip("ABC", COUNTS[200] * [2, 1, 1], strict=True):
        assert 0.65 * truth < outlook_of(project.showing(district)).history.values[-1] < 1.2 * truth


def test_a_district_that_catches_up_adds_nothing_to_a_week_that_is_whole(edition):
    def silent(weeks):
        factors = np.ones((weeks, 3))
        factors[-1, weeks % 3] = np.nan
        return factors

    project = on_the_whole(edition(197, silent(197)))
    for data in (edition(198, silent(198)), edition(199, silent(199)), edition(200)):
        project, said = reloaded(project, data)
    assert outlook_of(project).history.values[-1] == COUNTS[199].sum()
    assert said == "New: 1 week, up to week 43 of 2024. Late reports came from B."


def test_a_shorter_export_is_joined_to_the_history_and_saved_with_it(edition, tmp_path):
    project, said = reloaded(on_the_whole(edition(200)), edition(201, since=189))
    save_project(project, tmp_path / "p.epipeak")
    assert np.array_equal(open_project(tmp_path / "p.epipeak").series.new, COUNTS[:201].sum(axis=1))
    assert "the earlier history was kept" in said


def test_an_answer_to_a_question_on_a_shorter_export_does_not_lose_the_history(edition):
    project = on_the_whole(edition(200)).renewed(edition(201, since=189), ImportChoices(date_order="ymd"))
    assert len(project.series) == 201


def test_it_says_when_nothing_is_new_and_then_keeps_the_commentary(edition):
    project = on_the_whole(edition(200))
    project = project.but(report=project.report.but(commentary="Nets were sent."))
    same, said = reloaded(project, edition(200))
    assert said.startswith("Nothing is new") and same.report.commentary == "Nets were sent."
    after, said = reloaded(project, edition(201))
    assert not after.report.commentary and said.endswith("commentary was cleared.")


def test_it_says_when_the_disease_in_view_has_gone(tmp_path):
    project = on_the_whole(load([written(export(), tmp_path / "a.csv")]))
    project = project.showing(project.region, "Lèpre cas")
    data = load([written(export(61).drop(columns="Lèpre cas"), tmp_path / "a.csv")])
    said = reloaded(project, data)[1]
    assert said.startswith("The new data has no lèpre cases") and "Not in the new file: Lèpre" in said


def test_a_command_warns_of_an_older_file(edition, cli, tmp_path):
    save_project(on_the_whole(edition(200)), tmp_path / "p.epipeak")
    edition(150, name="old.csv")
    done = cli("forecast", tmp_path / "p.epipeak", tmp_path / "old.csv", "--region", "A")
    assert "now ends with week 45 of 2023, and ended with week 43 of 2024 before" in done.err


def test_only_a_file_of_the_same_shape_is_another_edition(edition, tmp_path):
    project = on_the_whole(edition(200))
    assert is_edition_of(edition(201, name="next.csv"), project)
    assert not is_edition_of(load([written(export(), tmp_path / "other.csv")]), project)


@pytest.mark.parametrize(
    "names",
    [
        ("bulletin_S9.csv", "bulletin_S12.csv", "bulletin_S13.csv"),
        ("cases 2024W45.csv", "cases 2024W52.csv", "cases 2025W01.csv"),
        ("SE51.csv", "SE52.csv", "SE1.csv"),
        ("dengue_2024-10.csv", "dengue_2024-11.csv", "dengue_2024-12.csv"),
    ],
)
def test_next_weeks_file_is_found(tmp_path, names):
    for age, name in enumerate((*names, "other_S20.csv")):
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (1e9 + age, 1e9 + age))
    assert latest_editions([tmp_path / names[1]]) == (tmp_path / names[2],)


def test_a_threshold_for_cases_is_not_one_for_deaths(tmp_path):
    project = on_the_whole(load([written(export(), tmp_path / "a.csv")]))
    fixed = AlertSettings(method="fixed", fixed=500, left_out=(2023,))
    cases = project.but(alerts=fixed, forecast=project.forecast.but(threshold=900, as_of=date(2024, 1, 7)))
    deaths = cases.showing(cases.region, "Paludisme décès")
    assert deaths.alerts == AlertSettings(left_out=(2023,)) and deaths.forecast.threshold is None
    back = deaths.showing(cases.region, "Lèpre cas").showing(cases.region, cases.measure)
    assert (back.alerts, back.forecast) == (fixed, cases.forecast)


def test_a_file_of_another_disease_is_refused(tmp_path):
    def of(disease, weeks):
        rows = pd.DataFrame(
            {"date": WEEKS[:weeks], "disease": disease, "new cases": COUNTS[:weeks, weeks % 3]}
        )
        return load([written(rows, tmp_path / "bulletin.csv")])

    project = on_the_whole(of("Dengue", 100))
    with pytest.raises(UserError, match="has Cholera, and nothing on Dengue"):
        reloaded(project, of("Cholera", 101))
    assert len(reloaded(project, of("DENGUE", 101))[0].series) == 101

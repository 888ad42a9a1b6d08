"""A project keeps its work by disease, and follows the same disease through new editions and old files."""

import csv
import json
import zipfile
from datetime import date

import pytest

from core.analysis.alerts.settings import AlertSettings
from core.data.load import load
from core.data.quality.edits import Edit
from core.project import on_the_whole, start_project
from core.project.file import open_project, save_project
from tests.country import export, loaded, written
from tests.project.full_project import SAVED


def test_figures_thresholds_and_care_are_kept_for_each_disease(tmp_path):
    malaria = on_the_whole(loaded(tmp_path))
    malaria = malaria.but(
        disease=malaria.disease.edited(serial_mean=30),
        alerts=AlertSettings(method="fixed", fixed=10),
        hospital=malaria.hospital.with_capacity("Simulia", "beds", 40),
        forecast=malaria.forecast.but(threshold=500),
    )
    assert malaria.showing("Simulia", "Paludisme décès").disease.serial_mean == 30
    cholera = malaria.showing("Simulia", "Choléra cas")
    assert (cholera.disease.name, cholera.alerts, cholera.forecast.threshold) == (
        "Cholera",
        AlertSettings(),
        None,
    )
    assert not cholera.hospital.capacities
    save_project(cholera, tmp_path / "work.epipeak")
    back = open_project(tmp_path / "work.epipeak").showing("Simulia", "Paludisme cas")
    assert back.but(data=malaria.data, other_diseases=()) == malaria


def test_a_project_follows_its_disease_when_others_join_the_file(tmp_path):
    table = export()
    alone = start_project(loaded(tmp_path, table=table[[*table.columns[:5], "Lèpre cas"]]), "Simulia")
    edit = Edit(kind="set-new", region="Simulia", measure="cases", day=date(2023, 3, 5), value=99)
    alone = alone.but(edits=(edit,), alerts=AlertSettings(method="fixed", fixed=7))
    assert (alone.measure, alone.series.disease) == ("cases", "Lèpre")
    renewed = alone.renewed(loaded(tmp_path), alone.choices)
    assert (renewed.measure, renewed.alerts.fixed, renewed.series.new.max()) == ("Lèpre cas", 7, 99)


def test_a_version_1_project_reloads_its_unchanged_file():
    project = open_project(SAVED / "version-1-dengue.epipeak")
    renewed = project.renewed(load([SAVED / "dengue.csv"]), project.choices)
    assert renewed.region == "Dengue" and renewed.last_fit is not None
    assert renewed.series.counts.tolist() == project.series.counts.tolist()


def test_an_older_project_learns_its_diseases_and_keeps_its_fit():
    project = open_project(SAVED / "version-3-diseases.epipeak")
    names = {one.measure: (one.disease, one.indicator) for one in project.data.series}
    assert names == {"cases": ("Malaria", "cases"), "deaths": ("Maternal deaths", "deaths")}
    assert project.last_fit is not None and "deaths" not in project.last_fit.seen.tracks


def test_a_saved_message_names_no_python_function():
    wordings = json.loads(zipfile.Path(SAVED / "version-4.epipeak", "project.json").read_text())["wordings"]
    assert '"maker": "day"' in json.dumps(wordings) and "core." not in json.dumps(wordings)


COMMANDS = [
    ("convert",), ("check",), ("forecast",), ("outlook",), ("alerts",), ("seasons",), ("rt",), ("fit",),
    ("backtest", "--no-curves", "--from", "2024-01-01"), ("timeline",), ("compare", "--against", "logistic"),
    ("hospital", "--care", "admitted=0.1"), ("scenarios", "--scenario", "Nets=2024-03-01,30%"),
]  # fmt: skip


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_a_command_gives_the_same_for_a_project_as_for_its_file(cli, tmp_path, command):
    path = written(export(), tmp_path / "simulated.csv")
    save_project(start_project(load([path]), "Simulia / South", "Lèpre cas"), tmp_path / "work.epipeak")
    chosen = (*command[1:], "--region", "North", "--measure", "Paludisme cas")
    from_file, from_project = (cli(command[0], given, *chosen) for given in (path, tmp_path / "work.epipeak"))
    assert from_project.status == 0, from_project.err
    assert from_project.out == from_file.out


def test_commands_use_a_projects_own_series_threshold_and_corrections(cli, tmp_path):
    project = start_project(loaded(tmp_path), "Simulia / North / D2", "Choléra cas")
    edit = Edit(
        kind="set-new", region=project.region, measure=project.measure, day=project.series.last, value=8
    )
    save_project(
        project.but(alerts=AlertSettings(method="fixed", fixed=5), edits=(edit,)),
        path := tmp_path / "w.epipeak",
    )
    last = list(csv.DictReader(cli("alerts", path, "--region", "All areas").out.splitlines()))[-1]
    assert (last["region"], last["observed"], last["threshold"], last["alert"]) == (
        "Simulia",
        "8",
        "5",
        "true",
    )
    rows = list(csv.DictReader(cli("overview", path, "--csv", "--no-fits").out.splitlines()))
    assert {(row["region"], row["reported"], row["places"]) for row in rows} >= {("Simulia", "8", "10")}
    assert "report dates" in cli("nowcast", path).err


def test_a_diseases_beds_are_the_same_beside_other_diseases(cli, tmp_path):
    table = export().fillna(0)
    among = written(table, tmp_path / "among.csv")
    alone = written(table[[*table.columns[:7], *table.columns[10:]]], tmp_path / "alone.csv")
    chosen = ("--region", "D0", "--care", "admitted=0.3", "--measure", "Paludisme décès")
    assert (
        cli("hospital", among, *chosen).out.splitlines()[2]
        == cli("hospital", alone, *chosen).out.splitlines()[2]
    )

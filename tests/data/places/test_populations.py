"""Populations are matched by name, code or path, kept by year, and summed upwards."""

import pytest

from core.analysis.alerts.monitor import monitor
from core.analysis.alerts.settings import AlertSettings
from core.analysis.nowcast.late import late_for
from core.project import start_project
from tests.country import DISTRICTS, export, loaded


def with_table(folder, header, line, table=None, districts=DISTRICTS):
    lines = [header, *(line.format(d=name, p=DISTRICTS.get(name, "")) for name in districts)]
    (path := folder / "population.csv").write_text("\n".join(lines), encoding="utf-8")
    return loaded(folder, path, table=table)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("District,Population", "{d},1000"),
        ("Name,Pop", "{d} District,1000"),
        ("code,population", "id{d},1000"),
        ("province,district,population", "{p},{d},1000"),
        ("region,population", "Simulia / {p} / {d},1000"),
        ("district,sex,population", "{d},F,400\n{d},M,600"),
        ("district,Male population,Total population", "{d},600,1000"),
    ],
)
def test_a_table_of_populations_in_any_usual_form(tmp_path, header, line):
    data = with_table(tmp_path, header, line)
    sizes = [
        data.get(name, "Choléra cas").population
        for name in ("Simulia / North / D0", "Simulia / North", "Simulia")
    ]
    assert sizes == [1000, 5000, 10_000] and not [note for note in data.notes if note.code == "population"]


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("district,year,population", "{d},2024,2000\n{d},2023,1000"),
        ("district,2023,2024", "{d},1000,2000"),
        ("district,Population 2023,Population 2024", "{d},1000,2000"),
    ],
)
def test_each_year_has_its_own_population(tmp_path, header, line):
    data = with_table(tmp_path, header, line)
    whole = data.get("Simulia")
    assert (whole.population, whole.between(end=whole.dates[30].item()).population) == (20_000, 10_000)
    alerts = monitor(late_for(data, "Simulia"), AlertSettings(method="fixed", fixed=10, per_100k=True))
    assert alerts.threshold[[0, 51, 52]].tolist() == [1, 1, 2]


def test_a_column_beside_the_counts_reaches_the_third_level_by_year(tmp_path):
    table = export()
    table["population"] = [
        1000 * (1 + at % 10) * (1 + period.startswith("2024")) for at, period in enumerate(table.periodid)
    ]
    data = loaded(tmp_path, table=table)
    assert data.places["Simulia / North / D2"].populations == ((2023, 3000), (2024, 6000))
    assert data.places["Simulia"].populations == ((2023, 55_000), (2024, 110_000))


def test_what_did_not_match_is_listed_and_no_partial_sum_is_given(tmp_path):
    data = with_table(
        tmp_path, "district,population", "{d},1000", districts=[*list(DISTRICTS)[1:], "Atlantis"]
    )
    lacking, unmatched = (note.message for note in data.notes if note.code == "population")
    assert "'Simulia / North / D0'" in lacking and "'Atlantis'" in unmatched
    assert [data.get(name).population for name in ("Simulia", "Simulia / South")] == [None, 5000]
    typed = start_project(data, "Simulia", populations=(("Simulia / North / D0", 700),))
    assert typed.series.population == 9700


def test_a_district_is_told_from_its_province_of_the_same_name(tmp_path):
    table = export().replace({"orgunitlevel3": {"D0": "North"}})
    data = with_table(tmp_path, "district,population", "{d},1000", table, ["North", *list(DISTRICTS)[1:]])
    assert [data.get(name).population for name in ("Simulia / North / North", "Simulia / North")] == [
        1000,
        5000,
    ]

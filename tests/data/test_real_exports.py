"""Real exports that are easy to misread, with the figures that their own sums give."""

import json
from datetime import date

import pytest

from core.data.choices import ImportChoices
from core.data.load import load
from tests.data.test_cases import assert_converts

ISO_2022 = {"year": 2022, "week_system": "iso", "duplicates": "sum"}
TAIWAN = {"week_system": "mmwr", "columns": (("是否為境外移入", "split"),)}
MPOX = "track-outbreak-DRC-2024-by-province.csv", {"year": 2024, "week_system": "iso"}


def test_each_small_case_of_a_misread_column(cli, shared):
    folder = shared.parent / "cases" / "meaning"
    cases = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    assert len(cases) >= 26
    for case in cases:
        assert_converts(cli, folder, case)


@pytest.mark.parametrize(
    ("name", "answers", "region", "measure", "total"),
    [
        ("404-table-web-epi-curve-data.xlsx", {}, "Afghanistan", None, 40_488),
        ("INFLUENZA_oblig_data.csv", {}, "CH", None, 102_214),
        ("INFLUENZA_oblig_data.csv", {}, "All areas", None, 102_772),
        ("OpenData_NYC_Respiratory_Illness_Data.csv", {}, "All areas", None, 590_218),
        ("data_ids_sem20_2022_fr.xlsx", ISO_2022, "All areas", None, 22_197),
        ("data_ids_sem20_2022_fr.xlsx", ISO_2022, "Manono", None, 4_908),
        ("Dengue y Zika - Dic. 2019.xlsx", {"duplicates": "sum"}, "Santa Fe", None, 495),
        ("Weekly_Age_County_Gender_061.csv", TAIWAN, "高雄市", None, 40_792),
        ("figure3.csv", {}, "AB", "aTotal", 21_027),
        (*MPOX, "Tshuapa", "TotalSuspectedCases", 749),
        (*MPOX, "Tshuapa", None, 193),
    ],
)
def test_its_total_is_the_files_own(shared, name, answers, region, measure, total):
    data = load([shared / "exports" / name], ImportChoices(**answers))
    assert data.get(data.find_region(region), measure).counts[-1] == total


def test_percentages_of_new_york_are_no_admissions(shared):
    data = load([shared / "exports" / "OpenData_NYC_Respiratory_Illness_Data.csv"])
    assert all(one.rate for one in data.series if "hospital" in one.measure)
    assert data.get("Total", "Respiratory illness hospitalizations (%)").counts[-1] == 6.13


def test_pahos_one_week_holds_totals_of_the_year_so_far(shared):
    data = load([shared / "exports" / "PAHO_2023_W36_202407040807.csv"], ImportChoices(week_system="mmwr"))
    belize = data.get("Belize")
    assert (belize.first, belize.counts[0], belize.population) == (date(2023, 9, 9), 822, 411_000)
    assert not belize.from_new and "The Americas" not in data.regions


def test_burundis_last_report_stays_whole(cli, shared):
    path = shared / "exports" / "Surveillance-data-mpox-outbreak-2024-by-country.csv"
    assert (
        cli("alerts", path, "--region", "Burundi").out.splitlines()[-1].startswith("Burundi,2024-08-31,91,")
    )

import csv
import io
import json
from datetime import date, timedelta
from pathlib import Path

import pytest

ITALY = Path(__file__).resolve().parents[2] / "resources" / "samples" / "italy-2020.csv"


def rows(result):
    assert result.status == 0, result.err
    return list(csv.DictReader(io.StringIO(result.out)))


def test_forecast_prints_hubverse_rows_for_each_region_and_date(cli, shared):
    file = shared / "italy-dpc" / "dpc-covid19-ita-regioni.csv"
    flags = ["--measure", "deaths", "--as-of", "2020-04-04", "--region", "Lombardia"]
    many = rows(cli("forecast", file, *flags, "--region", "veneto", "--as-of", "2020-04-08", "--weeks", 3))
    assert len(many) == 2 * 2 * 3 * 23
    assert list(many[0].items())[:7] == [
        ("reference_date", "2020-04-04"),
        ("location", "Lombardia"),
        ("target", "wk inc deaths"),
        ("horizon", "1"),
        ("target_end_date", "2020-04-11"),
        ("output_type", "quantile"),
        ("output_type_id", "0.01"),
    ]
    assert [row["output_type_id"] for row in many[1:5]] == ["0.025", "0.05", "0.1", "0.15"]
    assert rows(cli("forecast", file, *flags))[:69] == many[:69]


def test_forecast_covers_all_regions_and_names_those_left_out(cli, shared):
    result = cli(
        "forecast",
        shared / "ebola-2014" / "country_timeseries.csv",
        "--as-of",
        "2014-07-05",
        "--disease",
        "ebola",
    )
    assert {row["location"].replace(" ", "") for row in rows(result)} == {"Guinea", "Liberia", "SierraLeone"}
    assert "Left out" in result.err and "Mali" in result.err


def test_forecast_by_day(cli):
    printed = rows(cli("forecast", ITALY, "--daily", "--weeks", 1))
    assert len(printed) == 7 * 23 and printed[0]["target_end_date"] == "2020-06-11"


def test_rt_matches_epiestim(cli, shared):
    file = shared / "epiestim" / "H1N1Pennsylvania2009-incidence.csv"
    printed = rows(cli("rt", file, "--start-date", "2009-04-27", "--si-mean", 2.6, "--si-sd", 1.5))
    assert list(printed[0]) == ["date", "mean", "low", "high"]
    assert (printed[0]["date"], printed[0]["mean"]) == ("2009-05-04", "1.735798")


def test_rt_gives_growth_and_says_which_disease_it_assumed(cli):
    result = cli("rt", ITALY, "--growth")
    by_date = {row["date"]: float(row["doubling_days"]) for row in rows(result)}
    assert 2 < by_date["2020-03-10"] < 5 and by_date["2020-05-10"] < 0
    assert "COVID-19" in result.err


def test_backtest_ranks_the_models(cli):
    result = cli("backtest", ITALY, "--model", "logistic", "--json")
    scores = {one["name"]: one["relative"] for one in json.loads(result.out)["rankings"][-1]["standings"]}
    assert scores["ensemble"] < scores["baseline"] == 1 and "logistic" in scores
    assert "has done best" in cli("backtest", ITALY, "--no-curves").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["forecast", "--as-of", "2019-01-01"], "within the data"),
        (["forecast", "--as-of", "soon"], "needs a date"),
        (["forecast", "--weeks", "0"], "1 to 78"),
        (["forecast", "--measure", "icu"], "no measure"),
        (["forecast", "--disease", "plague"], "no preset"),
        (["forecast", "--delay", "soon=3"], "--delay needs"),
        (["rt", "--si-mean", "3"], "together"),
        (["rt", "--si-mean", "nan", "--si-sd", "1"], "between"),
        (["rt", "--si-mean", "3", "--si-sd", "-1"], "between"),
        (["backtest", "--from", "2021-01-01"], "widen the dates"),
        (["backtest", "--model", "magic"], "no model"),
    ],
)
def test_bad_input_gives_one_message(cli, arguments, message):
    result = cli(arguments[0], ITALY, *arguments[1:])
    assert (result.status, result.out) == (2, "") and message in result.err


SEASONS = ITALY.with_name("simulated-seasons.csv")


def months(tmp_path, header="new cases", values=(30, 50, 120, 300, 620, 900, 700, 380, 150, 60, 20, 15) * 3):
    ends = (date(2021 + (n + 1) // 12, (n + 1) % 12 + 1, 1) - timedelta(1) for n in range(len(values)))
    path = tmp_path / "months.csv"
    path.write_text(f"date,{header}\n" + "".join(f"{e},{v}\n" for e, v in zip(ends, values, strict=True)))
    return path


def test_outlook_prints_the_total_the_highest_and_the_chances(cli):
    printed = rows(cli("outlook", SEASONS, "--region", "Southmoor (simulated)", "--weeks", 8, "--above", 0))
    assert list(printed[0]) == [
        "reference_date",
        "location",
        "target",
        "output_type",
        "output_type_id",
        "value",
    ]
    values = {
        row["target"]: [float(r["value"]) for r in printed if r["target"] == row["target"]] for row in printed
    }
    assert [len(one) for one in values.values()] == [23, 23, 8, 1, 1]
    assert values["total"][11] > values["highest"][11] > 179 and sum(values["highest at"]) == pytest.approx(1)
    assert values["passed"][0] < 0.1 and values["above"] == [1]


def test_monthly_data_goes_by_month_unless_weeks_are_asked_for(cli, tmp_path):
    path = months(tmp_path)
    printed = rows(cli("forecast", path))[::23]
    assert [row["target_end_date"] for row in printed] == ["2024-01-31", "2024-02-29", "2024-03-31"]
    assert (
        printed[0]["target"] == "month inc cases"
        and len(rows(cli("forecast", path, "--months", 6))) == 6 * 23
    )
    assert rows(cli("forecast", path, "--weeks", 13))[-1]["target_end_date"] == "2024-03-31"
    assert "Use --months" in cli("outlook", path, "--weeks", 4).err
    assert "either --weeks or --months" in cli("forecast", path, "--weeks", 4, "--months", 2).err
    assert json.loads(cli("backtest", path, "--json").out)["period"] == "month"


def test_the_overview_of_monthly_data_compares_months(cli, tmp_path):
    [row] = rows(cli("overview", months(tmp_path, values=(300, 620, 900, 700, 380, 150, 60, 20)), "--csv"))
    assert (row["trend"], row["change"], row["last_period"], row["last_week"]) == (
        "falling",
        "-0.667",
        "20",
        "",
    )


def test_a_rate_has_no_total_and_keeps_its_decimals(cli, tmp_path):
    printed = rows(cli("outlook", months(tmp_path, "ILI rate per 1000", (0.21, 0.35, 0.6, 0.42) * 6)))
    assert "total" not in {row["target"] for row in printed} and 0.3 < float(printed[11]["value"]) < 0.9


def test_flusight_labels_count_from_the_coming_saturday(cli):
    usual = rows(cli("forecast", ITALY, "--as-of", "2020-04-04"))
    labelled = rows(cli("forecast", ITALY, "--as-of", "2020-04-08", "--flusight"))
    assert [row["value"] for row in labelled] == [row["value"] for row in usual]
    assert [row["horizon"] for row in labelled[::23]] == ["0", "1", "2", "3"]
    assert labelled[0]["reference_date"] == labelled[0]["target_end_date"] == "2020-04-11"


def test_flusight_output_has_the_files_own_location_codes(cli, tmp_path):
    weeks = [date(2025, 10, 4) + timedelta(7 * n) for n in range(12)]
    places = (("02", "Alaska"), ("72", "Puerto Rico"), ("US", "US"))
    lines = [f"{day},{code},{name},{40 + 9 * n},1.5" for n, day in enumerate(weeks) for code, name in places]
    for kept in (lines, [line for line in lines if "US" not in line]):  # with and without a code of letters
        file = tmp_path / "target.csv"
        file.write_text("\n".join(["date,location,location_name,value,weekly_rate", *kept]))
        labelled = rows(cli("forecast", file, "--flusight"))
        assert {row["location"] for row in labelled} == {line.split(",")[1] for line in kept}
        assert {row["target"] for row in labelled} == {"wk inc flu hosp"}
    assert {row["location"] for row in rows(cli("forecast", file))} == {"Alaska", "Puerto Rico"}


def test_the_overview_gives_r_for_the_disease_that_the_file_names(cli, shared):
    file = shared / "diseases" / "outbreaks" / "measles_niamey_2003.csv"
    named, measles, covid = (
        [row["r"] for row in rows(cli("overview", file, "--csv", *flags))]
        for flags in ((), ("--disease", "measles"), ("--disease", "covid"))
    )
    assert named == measles != covid

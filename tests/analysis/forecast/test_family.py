"""What the outlook makes of the disease's name."""

from datetime import date

import numpy as np
import pytest

from core.analysis import scoring
from core.analysis.forecast.basis import basis
from core.analysis.forecast.learned.family import Family
from core.analysis.forecast.predict import Outlooks
from core.data.dataset import Dataset
from core.data.disease import UNKNOWN, assumed_disease, find_disease
from core.data.load import load
from core.project import start_project
from core.sections.situation.now import situation_of
from tests.analysis.forecast.test_outlook import series_of, winters

COVID, INFLUENZA = find_disease("covid"), find_disease("influenza")
RISING = [260, 290, 325, 360, 400]  # too slowly for a young outbreak, whose serial interval would count


def paths(values, disease, first=date(2025, 11, 9)):
    return Outlooks(Dataset((series_of(values, first=first),)), disease=disease).one("Town").paths


def written(folder, header):
    rows = (f"{np.datetime64('2025-11-09') + 7 * week},{count}" for week, count in enumerate(RISING))
    (path := folder / "counts.csv").write_text("\n".join([f"date,{header}", *rows]))
    return path


def test_with_no_history_influenza_is_expected_to_climb_higher_than_covid():
    highest = [np.median(paths(RISING, disease).max(axis=1)) for disease in (INFLUENZA, COVID)]
    assert highest[0] > 1.15 * highest[1]


@pytest.mark.parametrize("disease", [None, assumed_disease(), find_disease("dengue")])
def test_a_disease_that_nobody_chose_is_not_taken_for_covid(disease):
    assert np.array_equal(paths(RISING, disease), paths(RISING, UNKNOWN))
    assert not np.array_equal(paths(RISING, disease), paths(RISING, COVID))


def test_the_name_is_ignored_in_the_pandemic_and_where_influenza_has_earlier_seasons():
    assert np.array_equal(*(paths(RISING, one, date(2020, 11, 8)) for one in (COVID, UNKNOWN)))
    assert np.array_equal(*(paths(winters(130), one, date(2018, 7, 1)) for one in (INFLUENZA, UNKNOWN)))


def test_earlier_seasons_overrule_a_wrong_name():
    peak = np.median(paths(winters(4 * 52 + 25), COVID, date(2021, 7, 4)).max(axis=1))
    assert peak == pytest.approx(1020, rel=0.4)


def test_a_first_season_may_rise_in_the_southern_winter():
    assert np.median(paths(RISING, INFLUENZA, date(2025, 4, 27))[:, 2]) > RISING[-1]


@pytest.mark.parametrize(
    ("header", "family", "said"),
    [
        ("new influenza admissions", Family.WINTER_VIRUS, "how influenza and RSV have run"),
        ("new COVID-19 admissions", Family.LATER_COVID, "how COVID-19 has run since 2022"),
        ("new admissions", Family.OTHER, "how other epidemics have run"),
    ],
)
def test_the_window_and_the_commands_take_the_disease_from_the_file(cli, tmp_path, header, family, said):
    path = written(tmp_path, header)
    outlook = situation_of(start_project(load([path]))).outlook
    assert outlook.family is family and said in basis(outlook)
    printed = [line.split(",") for line in cli("forecast", path).out.splitlines() if ",0.5," in line]
    assert [float(row[-1]) for row in printed] == outlook.quantiles[:4, scoring.MEDIAN].tolist()
    row = dict(
        zip(
            *(line.split(",") for line in cli("overview", path, "--csv", "--no-fits").out.splitlines()),
            strict=False,
        )
    )
    assert float(row["peak"]) == outlook.peak().height.value


def test_a_report_that_assumes_covids_delays_keeps_its_outlook(cli, tmp_path):
    path, page = written(tmp_path, "new cases"), tmp_path / "report.html"
    done = cli("report", path, "--section", "forecast", "--beds", 100, "--output", page)
    assert "uses the delays of COVID-19" in done.err
    assert "how other epidemics have run" in page.read_text(encoding="utf-8")

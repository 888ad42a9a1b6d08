"""Real files as their publishers and DHIS2 export them, against their own sums."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from core.data.choices import ImportChoices
from core.data.reading.attempt import Attempt

TOTALS = [
    ("target-hospital-admissions.csv", "US", "admissions", 1_238_276, "2026-01-03", 39_067),
    ("ILINet.csv", "Alabama", "ILITOTAL", 668_208, "2026-05-16", 637),
    ("ukhsa-chart-data1.csv", "England", "cases", 129_324, "2025-01-21", 20),
    ("IfSG_Influenzafaelle.tsv", "Bremen", "cases", 4_178, "2026-06-21", 1),
    ("survstat_Data.csv", None, "Norovirus-Gastroenteritis", 1_368_695, None, None),
    ("survstat_Data.csv", None, "Influenza", 1_034_229, None, None),
    ("dengue_2013.csv", "CLARAVAL", "cases", 47, "2013-12-28", 0),
    ("dengue_1-52.csv", None, "cases", 372_937, "2024-04-06", 3_905),
    ("laos_subset.csv", "Bokeo", "cases", 288, None, None),
    ("laos_subset.csv", "Savannakhet", "cases", 5_049, "2012-12-31", 108),
    ("weekly-infectious-disease-bulletin-cases.csv", None, "Dengue Fever", 164_023, None, None),
    ("incidence-PAY-3.csv", "France", "inc", 113_099_387, "2019-12-08", 25_975),
    ("lassa_fever_timeseries_full.csv", None, "cases", 6_306, "2025-11-16", 19),
    ("lassa_fever_timeseries_full.csv", None, "deaths", 977, "2025-11-16", 6),
]


def on(series, day):
    return series.reports.values[series.reports.dates == np.datetime64(day)].item()


@pytest.mark.parametrize(("name", "region", "measure", "total", "last", "new"), TOTALS)
def test_totals_are_the_files_own(public, name, region, measure, total, last, new):
    data = public("published", name)
    series = data.get(data.find_region(region), measure)
    assert series.kind == "new" and series.counts[-1] == total
    assert last is None or (str(series.last), series.new[-1]) == (last, new)
    assert not [note for note in data.notes if note.code == "guess" or "--" in note.message]


def test_shares_and_rates_are_never_summed(public):
    share = public("published", "target-ed-visits-prop.csv").get("Nebraska")
    assert (share.kind, share.unit, share.counts[-1]) == ("rate", "", 0.0007)
    data = public("published", "ILIARIRates.csv")
    whole, young = data.get("Austria"), data.get("Austria", "ILI consultation rate, 0-4")
    assert (whole.measure, whole.unit) == ("ILI consultation rate", "per 100,000")
    assert (whole.counts[-1], young.counts[-1]) == (1748.4, 857.6)
    assert data.get("Malta").unit == "per 100 consultations"


def test_inpatients_are_a_level(public):
    series = public("published", "nonSentinelSeverity.csv").get("Ireland", "SARS-CoV-2 hospital inpatients")
    assert series.kind == "level" and on(series, "2024-01-14") == 342


def test_dhis2_analytics(public):
    data = public("published", "dhis2_cholera.csv")
    assert sum(series.counts[-1] for series in data.series) == 105_800
    series = data.get("O6uvpzGd5pu")
    assert series.period.unit == "month" and on(series, "2017-10-31") == 300


def test_week_53_tells_the_system(public):
    series = public("published", "weekly-infectious-disease-bulletin-cases.csv").get("All areas")
    assert series.measure == "Dengue Fever" and np.datetime64("2015-01-03") in series.dates


def test_a_nowcast_marks_the_last_weeks_incomplete(public):
    notes = public("published", "dengue_1-52.csv").notes
    assert next(n for n in notes if (n.code, n.measure) == ("incomplete", "cases")).dates[-1] == "2024-04-06"


def test_two_spellings(public):
    data = public("published", "Yemen_Governorate_Level.csv")
    series = data.get(data.find_region("Al-Hudaydah"))
    assert (series.first, series.last) == (date(2017, 5, 22), date(2018, 2, 18))
    assert any("'Ma'areb'" in note.message and "'Marib'" in note.message for note in data.notes)


def test_reports_that_stop_end_the_series(public):
    data = public("published", "WHO-COVID-19-global-data.csv")
    assert data.get("United States of America").last == date(2023, 5, 14)
    assert on(data.get("Afghanistan"), "2020-01-19") == 0


def test_mpox_peaks_in_july(public):
    series = public("published", "owid-monkeypox-data.csv").get("Spain")
    monthly = pd.Series(series.new, pd.DatetimeIndex(series.dates)).resample("ME").sum()
    assert monthly.idxmax().strftime("%Y-%m") == "2022-07"


@pytest.mark.parametrize(
    ("name", "word"),
    [
        ("target-hospital-admissions.csv", "influenza"),
        ("IfSG_Influenzafaelle.tsv", "Influenza faelle"),
        ("dengue_2013.csv", "Dengue"),
    ],
)
def test_a_source_keeps_the_words_that_name_its_disease(public, name, word):
    assert word in public("published", name).sources[0].about


@pytest.mark.parametrize("folder", ["weekly", "monthly", "outbreaks", "delays"])
def test_series_of_many_diseases_are_read_whole(shared, folder):
    paths = sorted((shared / "diseases" / folder).glob("*.csv"))
    assert paths
    for path in paths:
        attempt = Attempt((path,)).made(ImportChoices())
        assert attempt.settled, path.name
        table = pd.read_csv(path, keep_default_na=False, na_values={"new_cases": [""]}, parse_dates=["date"])
        for region, rows in table.dropna().groupby("region"):
            series, given = attempt.dataset.get(region), rows.groupby("date").new_cases.sum()
            read = pd.Series(series.new, pd.DatetimeIndex(series.dates))
            at = read.index.get_indexer(given.index, "pad", tolerance=pd.Timedelta(days=2))  # if dated late
            assert np.allclose(read.iloc[at], given) and np.isclose(read.sum(), given.sum()), path.name
            assert folder == "delays" or len(read) == len(given), path.name
            assert folder not in ("weekly", "monthly") or series.period.adjective == folder, path.name

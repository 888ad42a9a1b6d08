"""No figure on the first page is absurd, or contradicts the counts or another figure."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.consistency.pages import at_many_dates, reloaded
from benchmarks.consistency.rules import bed_violations, violations
from benchmarks.consistency.sweep import reload_violations
from core.analysis.alerts.settings import AlertSettings
from core.analysis.forecast import alone
from core.analysis.forecast.basis import basis
from core.analysis.forecast.wave import current_wave
from core.analysis.reproduction import current, reproduction
from core.analysis.scoring import bounds
from core.data.disease import find_disease
from core.data.load import load
from core.data.period import MONTH, Period
from core.errors import UserError
from core.progress import silent
from core.project import on_the_whole, start_project
from core.report.front import bulletin_for, summary_headline
from core.sections.overview.maps import _breaks
from core.sections.plan.hospital.inputs import plan_of
from core.sections.situation.forecast.chosen import outlook_of
from core.sections.situation.now import situation_of
from core.sections.situation.surveillance.wording import excess_text
from core.sections.spec import Points
from tests.country import export, loaded


@pytest.fixture
def counts(tmp_path):
    """A project on simulated counts, one a week unless told otherwise."""

    def project(values, every="7D", **fields):
        dates = pd.date_range(end="2025-12-28", periods=len(values), freq=every)
        pd.DataFrame({"date": dates, "new cases": values}).to_csv(tmp_path / "simulated.csv", index=False)
        return start_project(load([tmp_path / "simulated.csv"]), **fields)

    return project


@pytest.mark.parametrize(
    "name",
    [
        "weekly/measles_nrw",
        "weekly/rsv_countries",
        "monthly/malaria_ecuador",
        "outbreaks/cholera_haiti_2010",
        "delays/hus_o104_germany_2011",
    ],
)
def test_real_series_break_no_rule(shared, name):
    checked = 0
    for project in at_many_dates([shared / "diseases" / f"{name}.csv"], 8, np.random.default_rng(1)):
        with suppress(UserError):
            assert [*violations(project), *(bed_violations(project) if checked < 2 else ())] == []
            checked += 1
    assert checked >= 4


def test_months_of_reloads_break_no_rule(tmp_path):
    random, weeks = np.random.default_rng(3), pd.date_range("2021-01-03", periods=200, freq="7D", name="date")
    table = pd.DataFrame(random.poisson([20, 80, 300], (200, 3)), weeks, pd.Index(list("ABC"), name="region"))
    found = [list(reload_violations(*pair)) for pair in reloaded(table, tmp_path, 16, random)]
    assert len(found) > 20 and not any(found)


def test_the_rules_notice_an_outlook_without_its_limits(counts, monkeypatch):
    monkeypatch.setattr(alone, "within_limits", lambda observed, paths: paths)
    assert "an outbreak is foreseen where there never was a case" in violations(counts([0] * 90, "D"))


def test_the_range_has_no_seam_and_stays_within_what_epidemics_do(public):
    outlook = outlook_of(start_project(public("jhu-2020-03-15"), "China"))
    high = bounds(outlook.quantiles)[1]
    assert high[4] < 3 * high[3] and outlook.peak().height.high < 6 * outlook.peak().so_far


def test_no_more_cases_are_foreseen_than_there_are_people(counts):
    project = counts([5, 15, 45, 135, 405])
    assert outlook_of(project).total()[-1] > 20_000
    assert outlook_of(project.but(populations=((project.region, 8000),))).total()[-1] <= 8010


def test_after_only_zeros_next_to_nothing_is_foreseen_and_no_record_is_claimed(counts):
    situation = situation_of(counts([0] * 90, "D"))
    assert situation.outlook.highest()[-2] <= 2 and situation.tiles["record"].value == "–"


def test_a_headline_leads_with_the_rise_that_was_seen(counts):
    situation = situation_of(counts([*np.random.default_rng(0).poisson(40, 60), 40, 240]))
    assert "expected to fall" not in situation.sentence and "ris" in situation.sentence
    assert situation.headline.sentence.startswith("Reports rose sharply in week 52 of 2025, from 40 to 240.")


def test_a_first_report_is_no_backlog(counts):
    outlook = outlook_of(counts([0] * 60 + [500], "D"))
    assert outlook.latest == 500 and np.median(outlook.paths[:, 0]) > 100 and not outlook.notes


def test_the_highest_week_is_told_apart_from_the_forecast_line_and_marked(counts):
    situation = situation_of(counts([5, 15, 45, 135, 405]))
    assert "The highest week, whenever it comes" in situation.peak and "line stays lower" in situation.peak
    (mark,) = (layer for layer in situation.chart.layers if isinstance(layer, Points))
    assert mark.y[0] == situation.outlook.peak().height.value


def test_too_few_cases_for_an_alert_are_not_called_below_the_threshold(counts):
    situation = situation_of(counts([0] * 255 + [1, 0, 0, 0, 0, 3]))
    assert "below" not in situation.sentence and "3 is above the threshold, but too few" in situation.sentence
    assert situation.tiles["usual"].detail == "too few cases to judge by"


def test_a_missed_report_is_not_judged(counts):
    situation = situation_of(
        counts([12, 14, 11, 13] * 8 + [0], alerts=AlertSettings(method="fixed", fixed=10))
    )
    assert any("missed reports" in warning for warning in situation.warnings)
    assert "above the alert threshold for week 51" in situation.sentence


@pytest.mark.parametrize(("every", "late"), [("7D", 1), ("7D", 2), ("ME", 1)])
def test_a_report_that_is_dated_late_stays_whole_in_its_period(tmp_path, every, late):
    due = pd.date_range("2024-01-31", periods=12, freq=every)
    table = pd.DataFrame(
        [(day, place, 20) for day in due for place in "AB"], columns=["date", "region", "new cases"]
    )
    table.loc[[10, 23], "date"] += pd.Timedelta(days=late)
    table.loc[23, "new cases"] = 200
    table.to_csv(tmp_path / "simulated.csv", index=False)
    data = load([tmp_path / "simulated.csv"])
    assert data.get(data.whole).reports.values.tolist() == [40] * 11 + [220]


def test_a_week_with_no_cases_has_no_r(counts):
    series, measles = counts([40] * 30 + [20, 10, 4, 2, 0, 0, 0]).series, find_disease("measles")
    assert reproduction(series, measles).dates[-1].item() == date(2025, 12, 7)
    with pytest.raises(UserError, match="too few recent"):
        current(series, measles)


def test_r_by_onset_allows_for_cases_not_yet_admitted(shared, cli, tmp_path):
    cases = pd.read_csv(shared / "line-lists" / "ebola_simulated.csv")
    cases[cases.date_of_hospitalisation <= "2014-07-27"].to_csv(tmp_path / "list.csv", index=False)
    flags = ("--layout", "line-list", "--date-column", "date_of_onset", "--disease", "ebola")
    done = cli("rt", tmp_path / "list.csv", *flags)
    assert float(done.out.split()[-1].split(",")[1]) == pytest.approx(1.26, abs=0.1)


def test_another_diseases_intensive_care_is_used_only_when_it_is_typed(counts):
    project = counts([700] * 30, disease=find_disease("influenza"))

    def beds(**care):
        hospital = project.hospital.with_care(admitted=0.15, ward_days=4, **care)
        plan = plan_of(project.but(hospital=hospital))
        assert not plan.placeholders["beds"]  # though 15% is also the default
        return np.median(plan.demand.occupancy["beds"][:, 0])

    assert beds() == pytest.approx(100 * 0.15 * 4, rel=0.15) and beds(intensive=0.2) > 1.4 * beds()


def test_a_verdict_covers_the_deaths_beside_it(shared, cli):
    files = sorted((shared / "jhu-2020-03-15").glob("*.csv"))
    done = cli("fit", *files, "--region", "China", "--model", "sird", "--method", "published")
    assert "provisional" in done.err and "disagree on the total of deaths" in done.err


def test_seits_total_and_growth_follow_its_record_day(counts):
    project = counts(np.rint(3 * np.exp(0.15 * np.arange(30))).astype(int), "D").using("seit")
    project = project.but(settings=project.settings.but(method="published"))
    moved = project.moving("record_count", 500).moving("record_date", 15).fit()
    total = np.interp(15, *moved.seen.main)
    assert moved.estimate.values["record_count"] == total
    assert moved.estimate.values["growth_rate"] == pytest.approx(
        np.log(total - moved.seen.main.y[0] + 1) / 15
    )


def test_a_peak_that_was_seen_has_a_range_to_match(public):
    from core.fitting.outcome import outcome_of

    project = start_project(public("jhu-final"), "Italy").using("growth-decay")
    peak = outcome_of(replace(project, settings=project.settings.but(end=date(2020, 4, 19))).fit()).peak
    assert 5000 < peak.value < 6500 and peak.high < 2.5 * peak.value


def test_small_things_that_misled():
    assert excess_text(0.2, 100) is None and excess_text(12, 100) == "+12%"
    week = Period("week", 6)
    assert week.between(date(2024, 8, 25), date(2025, 6, 29)) == "week 34 of 2024 to week 26 of 2025"
    assert week.between(date(2024, 8, 25), date(2024, 9, 1)) == "week 34 to week 35"
    assert _breaks(np.array([0, 0, 3.46])) == [3.4]  # so that the only cases are not in the zeros' class


def test_first_cases_and_a_silent_place_are_said_to_be_so(tmp_path):
    project = on_the_whole(loaded(tmp_path))
    cholera = situation_of(project.showing(project.region, "Choléra cas"))
    assert "reported in week 8 of 2024, after 59 weeks with none" in cholera.sentence
    district = situation_of(project.showing(project.dataset.find_region("D1")))
    assert "has not reported for week 8 of 2024" in district.warnings[0]
    districts = [project.showing(project.dataset.find_region(name), "Choléra cas") for name in ("D2", "D3")]
    headline = summary_headline([bulletin_for(one, silent) for one in districts])
    assert headline.text.endswith(
        "a sharp rise, or new reports after a long time with none, in 1 of 2 regions."
    )


def test_a_busy_districts_zero_is_a_missed_report_in_the_sum(tmp_path):
    table = export(silent=())
    table.loc[len(table) - 1, "Paludisme cas"] = 0
    outlook = outlook_of(on_the_whole(loaded(tmp_path, table=table)))
    assert "Silent: D9" in outlook.notes[0] and outlook.latest > outlook.series.new[-1] + 200


def test_monthly_peaks_are_told_as_they_came(counts):
    months = np.arange(12 * 8 - 6)  # from June 2018
    crests = np.where(months // 12 % 2, 4, 2)  # in October and August by turns
    values = np.rint(20 + 900 * np.exp(-((months % 12 - crests) ** 2) / 8)).astype(int)
    assert "between August and October" in basis(outlook_of(counts(values, "ME")))
    falling = np.array([*[10.0] * 10, 890, 720, 500, 549, 300, 200, 100, 50, 30, 20, 20, 20])
    assert current_wave(falling, np.full(6, 20.0), MONTH, False).start == 10


def test_beds_allow_for_the_patients_of_silent_places(tmp_path):
    def today(*silent):
        project = on_the_whole(loaded(tmp_path, table=export(silent=silent)))
        hospital = project.hospital.with_care(admitted=0.1, admission_days=0, ward_days=4)
        return np.median(plan_of(project.but(hospital=hospital)).demand.occupancy["beds"][:, 0])

    assert today("D1", "D4", "D7") == pytest.approx(today(), rel=0.08)

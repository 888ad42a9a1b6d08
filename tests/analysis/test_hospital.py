"""Hospital demand: conservation, nesting, matching and risk."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from core.analysis.hospital.demand import demand, risk
from core.analysis.hospital.matching import Past, match
from core.analysis.hospital.record import record
from core.analysis.hospital.settings import DAYS, SHARES, Care, Hospital
from core.analysis.scenarios.settings import Intervention, Scenario, Scenarios
from core.data.dataset import Dataset
from core.data.disease import Disease, find_disease
from core.data.series import Series
from core.errors import UserError
from core.fitting.settings import FitSettings
from core.models import MODELS
from core.models.delays import gamma_kernel, survival
from core.project import start_project
from core.sections.plan.hospital.inputs import plan_of
from core.sections.plan.hospital.section import capacity_warning, hospital_section
from core.sections.spec import Text

DATES = np.datetime64("2024-01-01") + np.arange(200)
TODAY = DATES[-1].item()
STEADY = Series("Town", "cases", DATES, 1000.0 * np.arange(1, 201))
WAVE = Series("Town", "cases", DATES, np.cumsum(3000 * np.exp(-(((np.arange(200) - 170) / 20) ** 2))))


def level(measure, counts):
    return Series("Town", measure, DATES, np.broadcast_to(counts, 200), level=True)


def run(care, future, cases=STEADY, what="none", **reported):
    past = Past.of(cases, {name: level(name, counts) for name, counts in reported.items()}, TODAY)
    return demand(past, match(past, care, Disease(), what), Disease(), np.full((1, 28), future))


@pytest.fixture(scope="module")
def lombardia(public):
    return start_project(
        public("italy-dpc", "*regioni*"), "Lombardia", settings=FitSettings(end=date(2020, 3, 26))
    )


@pytest.mark.parametrize("mean", [0, 0.3, 1, 8.5, 60])
def test_a_stay_keeps_its_mean(mean):
    assert gamma_kernel(mean) @ np.arange(len(gamma_kernel(mean))) == approx(mean, rel=1e-3, abs=1e-9)
    assert survival(mean).sum() == approx(mean, rel=1e-3, abs=1e-9)


def test_steady_occupancy_is_arrivals_times_stay():
    needed = run(Care(admitted=0.1, intensive=0.2, ventilated=0.5), 1000.0)
    expected = {"beds": 80 * 10 + 20 * (2 + 10 + 4), "icu": 20 * 10, "ventilators": 10 * 8}
    for unit, patients in expected.items():
        assert np.median(needed.occupancy[unit], axis=0) == approx(patients, rel=0.03)
    assert np.median(needed.admissions["beds"]) == approx(100, rel=0.01)


@settings(max_examples=25)
@given(
    st.fixed_dictionaries({n: st.floats(0, 1) for n in SHARES} | {n: st.floats(1, 60) for n in DAYS}),
    st.sampled_from([{}, {"icu": 300}, {"hospitalized": 50}, {"hospitalized": 10, "icu": 40}]),
    st.sampled_from(["none", "shares"]),
    st.sampled_from([0.0, 5000.0]),
)
def test_the_kinds_of_bed_nest_whatever_the_stays(figures, reported, what, future):
    beds, icu, ventilators = run(Care(**figures), future, WAVE, what, **reported).occupancy.values()
    assert (ventilators >= 0).all() and (ventilators <= icu).all() and (icu <= beds).all()
    assert np.isfinite(beds).all()
    if "icu" in reported:
        assert (icu[:, 0] == reported["icu"]).all()


def test_patients_already_admitted_count_and_leave():
    beds = np.median(run(Care(), 0.0).occupancy["beds"], axis=0)
    assert beds[0] > 1500 and 0.2 * beds[0] < beds[10] < 0.6 * beds[0] and beds[-1] < 0.06 * beds[0]
    needed = run(Care(), 0.0, hospitalized=500, icu=90)
    assert (needed.occupancy["beds"][:, 0] == 500).all() and (needed.occupancy["icu"][:, 0] == 90).all()


def test_shares_and_stays_are_found_again():
    true = Care(admitted=0.3, intensive=0.1, icu_days=20)
    made = match(Past.of(WAVE, {}, TODAY), true, Disease(), "none").occupancy
    reported = {
        "hospitalized": level("hospitalized", made["beds"][-200:]),
        "icu": level("icu", made["icu"][-200:]),
    }
    past = Past.of(WAVE, reported, TODAY)
    shares = match(past, Care(icu_days=20), Disease(), "shares")
    assert (shares.care.admitted, shares.care.intensive) == approx((0.3, 0.1), rel=1e-3)
    assert shares.drifts == approx((0, 0), abs=1e-4)
    assert match(past, Care(), Disease(), "stays").care.icu_days == approx(20, rel=0.2)


def test_risk_counts_the_futures_that_pass():
    occupancy = np.array([[5, 9, 12, 14, 8], [5, 6, 7, 10, 9], [5, 9, 12, 14, 8], [1, 1, 1, 1, 1]])
    found = risk(DATES[:5], occupancy, 10)
    assert (found.chance, found.first[1], found.days[1], found.shortfall[1]) == (0.5, date(2024, 1, 3), 2, 4)
    assert risk(DATES[:5], occupancy, 14).chance == 0


def test_a_capacity_belongs_to_its_region(lombardia):
    project = lombardia.but(hospital=Hospital().with_capacity("Lombardia", "icu", 1000))
    assert "already above the capacity of 1,000 intensive-care beds" in capacity_warning(project)
    assert capacity_warning(project.showing("Veneto")) is None
    assert (
        capacity_warning(project.but(hospital=Hospital().with_capacity("Lombardia", "icu", 900_000))) is None
    )


def test_nothing_after_the_as_of_date_is_used(lombardia):
    cut = replace(
        lombardia.data, series=tuple(s.between(end=date(2020, 3, 26)) for s in lombardia.data.series)
    )
    whole, blind = (plan_of(one).demand.occupancy["icu"] for one in (lombardia, lombardia.but(data=cut)))
    assert (whole == blind).all() and whole[0, 0] == 1263


@pytest.mark.parametrize("model", MODELS)
def test_demand_follows_from_any_model(lombardia, model):
    project = lombardia.using(model).but(hospital=Hospital(source="fit")).fitted()
    text = " ".join(block.text for block in hospital_section(project).blocks if isinstance(block, Text))
    assert "Trust in the fit behind this" in text and "Cross-check" in text and MODELS[model].label in text


def test_a_scenario_lowers_demand_from_its_own_start(lombardia):
    def icu(start, cut):
        scenario = Scenario(name="Plan", measures=(Intervention(start=start, cut=cut, ramp_days=1),))
        chosen = Hospital(source="scenario", scenario="Plan")
        project = fitted.but(scenarios=Scenarios(all=(scenario,)), hospital=chosen)
        return np.median(plan_of(project).demand.occupancy["icu"], axis=0)

    fitted = lombardia.using("sird").fitted()
    none, future, past = icu(date(2020, 3, 26), 0), icu(date(2020, 3, 26), 0.9), icu(date(2020, 3, 5), 0.9)
    assert none[0] == future[0] == 1263 and future[14] < 0.9 * none[14] and past[0] < 0.5 * none[0]


@pytest.mark.parametrize("region", ["Lombardia", "Veneto"])
def test_two_week_forecasts_of_intensive_care_beat_a_flat_one(lombardia, region):
    dates = [date(2020, 3, 2) + timedelta(3 * step) for step in range(18)]
    found = record(lombardia.data, lombardia.data.get(region), "icu", dates, Care(), Disease(), "shares")
    assert found.forecasts == 18 and found.error < found.flat_error and found.covered > 0.85


def test_no_chance_is_stated_from_placeholder_shares():
    hospital = Hospital().with_capacity("Town", "beds", 5)
    project = start_project(Dataset((STEADY,)), hospital=hospital, disease=Disease())
    assert capacity_warning(project).startswith("No chance of running out of hospital beds is stated")
    typed = capacity_warning(project.but(hospital=hospital.but(care=Care(admitted=0.1))))
    assert "placeholder" not in typed and "already above the capacity" in typed


def test_covid_shares_give_no_figure_for_another_disease():
    section = hospital_section(start_project(Dataset((STEADY,)), disease=find_disease("dengue")))
    assert [block.text[:42] for block in section.blocks] == ["No demand for beds can be given for Dengue"]


def test_admissions_fill_beds_as_admissions():
    weeks = np.arange("2025-01-04", "2025-07-01", 7, dtype="datetime64[D]")
    series = Series("Town", "admissions", weeks, 700.0 * np.arange(1, len(weeks) + 1), from_new=True)
    plan = plan_of(start_project(Dataset((series,)), hospital=Hospital(care=Care(ward_days=5, intensive=0))))
    assert np.median(plan.demand.occupancy["beds"][:, 0]) == pytest.approx(100 * 5, rel=0.03)


def test_a_typed_share_is_not_fitted_over_in_silence(lombardia):
    section = hospital_section(lombardia.but(hospital=Hospital(care=Care(admitted=0.3))))
    assert any("take the place of yours" in block.text for block in section.blocks if isinstance(block, Text))


def test_a_replayed_forecast_sees_nothing_after_its_day(lombardia):
    """Later counts are tripled, but for the one that is scored."""
    as_of = np.datetime64("2020-03-20")
    changed = (
        replace(
            s,
            counts=s.counts
            * np.where((s.dates > as_of) & (s.dates != as_of + np.timedelta64(14, "D")), 3, 1),
        )
        for s in lombardia.data.series
    )
    true, blind = (
        record(data, data.get("Veneto"), "icu", [as_of.item()], Care(), Disease(), "shares")
        for data in (lombardia.data, Dataset(tuple(changed)))
    )
    assert true.forecasts == 1 and true == blind


def test_without_cases_it_says_so():
    project = start_project(Dataset((replace(STEADY, measure="deaths"),)))
    with pytest.raises(UserError, match="follows from cases"):
        hospital_section(project)
    assert "could not be checked" in capacity_warning(
        project.but(hospital=Hospital().with_capacity("Town", "beds", 5))
    )

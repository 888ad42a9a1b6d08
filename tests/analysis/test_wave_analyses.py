import re
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from core.analysis.assessment import assess
from core.analysis.compare import origin, profile
from core.analysis.cutoffs import at_cutoffs
from core.analysis.settings import Comparison
from core.analysis.spikes import find_spikes
from core.analysis.timeline import STAGES, timeline
from core.analysis.trust import judge
from core.data.dataset import Dataset
from core.data.disease import find_disease
from core.data.events import Event
from core.data.load import load
from core.data.samples import load_sample
from core.data.series import Series
from core.fitting.fit import by_hand, fit
from core.fitting.outcome import outcome_of
from core.fitting.settings import FitSettings
from core.models import MODELS
from core.project import start_project
from core.sections.fit import answer
from core.sections.fit.timeline import timeline_section

START = date(2021, 1, 4)
WAVE = np.diff(100_000 / (1 + np.exp(0.12 * (50 - np.arange(-1, 100)))))


def fitted(new, lockdowns=(), **settings):
    series = Series("Simulated", "cases", np.datetime64(START) + np.arange(len(new)), np.cumsum(new).round())
    return fit(
        Dataset((series,)), "Simulated", None, FitSettings(model="logistic", **settings), lockdowns=lockdowns
    )


@pytest.mark.parametrize("method", ["counts", "published"])
@pytest.mark.parametrize(
    ("folder", "region", "model", "start", "end", "verdict"),
    [
        ("jhu-2020-03-15", "Italy", "sird", date(2020, 2, 11), None, "too early to tell"),
        ("jhu-final", "Italy", "logistic", date(2020, 2, 15), date(2020, 4, 3), "too early to tell"),
        ("jhu-final", "Italy", "richards", None, date(2020, 4, 30), "provisional"),
        ("jhu-2020-03-15", "China", "logistic", None, None, "dependable"),
        ("jhu-2020-03-15", "China", "richards", None, None, "dependable"),
    ],
)
def test_verdicts(public, method, folder, region, model, start, end, verdict):
    trust = judge(
        fit(public(folder), region, "cases", FitSettings(model=model, method=method, start=start, end=end))
    )
    assert trust.verdict == verdict
    assert ("peak-not-reached" in [reason.code for reason in trust.reasons]) == (
        verdict == "too early to tell"
    )


def test_each_ground_for_doubt_is_named(public):
    def reasons(found):
        return {reason.code for reason in judge(found).reasons}

    settings = FitSettings(model="sird", method="published", start=date(2020, 2, 11))
    assert reasons(fit(public("jhu-2020-03-15"), "Italy", None, settings)) >= {
        "drifting",
        "models-disagree",
        "poor-record",
    }
    assert reasons(fitted(WAVE)) == set()
    assert reasons(fitted(np.maximum(WAVE, 600 * (np.arange(100) > 50)), method="published")) >= {
        "misses-recent-days"
    }
    assert "no-upper-limit" in reasons(fitted(np.random.default_rng(0).poisson(WAVE[:15])))
    capped = fitted(WAVE[:65]).problem.settings.with_parameter("growth_rate", high=0.1).parameters
    assert "at-bound" in reasons(fitted(WAVE[:65], parameters=capped, method="published"))
    assert reasons(by_hand(fitted(WAVE).problem, {"final_size": 1e5})) == {"set-by-hand"}


def test_reports_that_stop_are_not_the_end_of_a_wave():
    found = fitted(np.where(np.arange(100) < 35, WAVE, 0))
    assert judge(found).reasons[0].code == "reports-stopped" and judge(found).verdict == "too early to tell"
    assert outcome_of(found).peak_day.value > 35


def test_a_wave_with_days_missing_is_not_dependable(tmp_path):
    rows = [f"{START + timedelta(day)},{round(new)}" for day, new in enumerate(WAVE) if not 30 <= day < 35]
    (tmp_path / "counts.csv").write_text("\n".join(["date,new cases", *rows]))
    project = start_project(load([tmp_path / "counts.csv"]))
    assert [reason.code for reason in judge(project.fit()).reasons] == ["counts-missing"]


def test_a_missed_peak_is_not_dependable_however_sure_the_total():
    def reasons(model):
        found = fit(load_sample("italy"), "Italy", None, FitSettings(model=model))
        return [reason.code for reason in judge(found).reasons]

    assert reasons("richards") == [] and reasons("logistic") == ["misses-peak"]
    assert "assumed-rate" in reasons("sird")


def test_a_peak_before_the_first_report_gets_no_date():
    found = fitted(np.append(50_000, WAVE[60:]))
    assert [reason.code for reason in judge(found).reasons] == ["peak-before-window"]
    assert "on or before 4 January 2021" in answer.sentences(found)[0]


def test_a_total_that_the_reports_have_passed_says_so():
    found = fitted(WAVE)
    values = {parameter.name: parameter.value for parameter in found.estimate.parameters}
    halved = by_hand(found.problem, {**values, "final_size": 50_000})
    remark = f"too low: {found.seen.main.y[-1]:,.0f} counted"
    assert answer.figures(halved)[2].detail == remark and remark in answer.sentences(halved)[1]
    for near_enough in (found, by_hand(found.problem, {**values, "final_size": 99_000})):
        assert "too low" not in answer.sentences(near_enough)[1]


def test_a_total_that_the_forecast_would_soon_pass_is_doubted(public):
    settings = FitSettings(model="sird", method="published", start=date(2020, 2, 11))
    trust = judge(fit(public("jhu-2020-03-15"), "Italy", None, settings))
    assert "forecast-disagrees" in [reason.code for reason in trust.reasons]


def test_deaths_count_from_the_same_day_as_cases(public):
    data = public("ebola-2014")
    cases = fit(data, "Guinea", "cases", FitSettings())
    this_wave = data.get("Guinea", "deaths").counts[-1] - cases.seen.baseline["deaths"]
    assert assess(cases).deaths.seen.main.y[-1] == this_wave < cases.seen.main.y[-1]


def test_a_slow_outbreak_has_an_r0_above_one_and_no_end_in_a_reporting_gap(public):
    section = timeline_section(start_project(public("ebola-2014"), "Guinea", disease=find_disease("ebola")))
    assert 1.1 < float(re.search(r"R0 of ([\d.]+\d)", section.blocks[0].text)[1]) < 2
    stages = next(block for block in section.blocks if getattr(block, "title", "") == "Stages for cases")
    assert stages.rows[-1][:2] == ("End of the wave", None)


@pytest.mark.parametrize("model", MODELS)
def test_a_cut_off_gives_what_a_fit_up_to_that_day_gives(model):
    data, settings = load_sample("italy"), FitSettings(model=model, method="published", end=date(2020, 4, 15))
    whole = fit(data, "Italy", None, settings)
    cut = at_cutoffs(whole, np.array([38.0, 44.0]))
    for day, total in zip(cut.days, cut.total, strict=True):
        alone = fit(data, "Italy", None, settings.but(start=whole.seen.start, end=whole.seen.date_of(day)))
        assert total == approx(outcome_of(alone).totals["cases"].value, rel=0.03)


def test_spikes_tell_an_excess_from_reporting():
    new = WAVE * np.random.default_rng(0).normal(1, 0.04, 100)
    new[30] *= 1.8
    new[61], new[60] = new[60] + new[61], 0
    new[75] *= 8
    fair = Event(when=START + timedelta(24), label="Fair")
    spikes = {(spike.day - START).days: spike for spike in find_spikes(fitted(new), [fair])}
    assert {day: spike.kind for day, spike in spikes.items()} == {30: "excess", 61: "catch-up", 75: "backlog"}
    assert (spikes[30].exposure, spikes[30].events) == (START + timedelta(25), (fair,))
    tuesdays = find_spikes(fitted(WAVE * np.resize([1, 1.8, 1, 1, 1, 1, 1], 100)))
    assert len(tuesdays) > 5 and {spike.kind for spike in tuesdays} == {"weekday"}


def test_spains_spike_of_13_march_is_partly_a_catch_up(public):
    settings = FitSettings(
        model="logistic", method="published", start=date(2020, 2, 15), end=date(2020, 4, 3)
    )
    spike = next(
        s
        for s in find_spikes(fit(public("jhu-final"), "Spain", None, settings))
        if s.day == date(2020, 3, 13)
    )
    assert (spike.kind, spike.exposure) == ("catch-up", date(2020, 3, 8)) and spike.explained < 0.8


def test_timeline_of_italys_first_wave(public):
    data, lines = public("ecdc"), {}
    for measure in ("cases", "deaths"):
        settings = FitSettings(model="growth-decay", method="published")
        lines[measure] = timeline(fit(data, "Italy", measure, settings, lockdowns=[date(2020, 3, 10)]))
    cases, series = lines["cases"], data.get("Italy", "cases")
    assert set(cases.data) == set(cases.model) == set(STAGES)
    assert (
        cases.data["Outbreak"].day == series.dates[np.argmax(series.counts >= series.population / 1e5)].item()
    )
    assert abs((cases.data["Peak"].day - date(2020, 3, 25)).days) <= 2
    assert cases.model["Half the peak"].per_day == approx(cases.model["Peak"].per_day / 2, rel=0.05)
    assert 3 <= (lines["deaths"].data["Peak"].day - cases.data["Peak"].day).days <= 9
    assert lines["deaths"].model["End of the wave"].per_day == approx(series.population / 1e6, rel=0.07)


def test_a_waves_profile_follows_from_the_logistic():
    found = fitted(WAVE, [START + timedelta(30)], method="published", parameters=())
    shape, share = profile(found), 1 / (1 + np.exp(0.12 * 20))
    assert (shape.peak_day, shape.peak) == approx((50, 3000), rel=0.02)
    assert shape.length == approx(
        2 * np.arccosh(19) / 0.12, abs=2
    )  # where the slope is a tenth of its highest
    assert shape.lockdown_count == approx(WAVE[:31].sum(), abs=1)
    assert shape.lockdown_acceleration == approx(
        1e5 * 0.12**2 * share * (1 - share) * (1 - 2 * share), rel=0.03
    )
    zeros = [origin(found, Comparison(align=align, nth=1000)) for align in ("peak", "lockdown", "nth")]
    assert zeros == [50, 30, np.argmax(WAVE.cumsum() >= 1000)]

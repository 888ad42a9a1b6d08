from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx
from scipy import special, stats

from benchmarks.fitting.coverage import coverage
from benchmarks.fitting.every_country import attempt, wave_ends
from core.data.dataset import Dataset
from core.data.samples import load_sample
from core.data.series import Series
from core.data.waves import find_waves
from core.errors import Cancelled, UserError
from core.fitting import counts, intervals, search
from core.fitting.fit import by_hand, fit
from core.fitting.outcome import outcome_of
from core.fitting.problem import pose
from core.fitting.settings import FitSettings
from core.models import MODELS, delays
from core.models.integrate import roughly
from core.models.observations import Track
from core.sections.fit import answer


def dataset(values, step=1, measure="cases"):
    dates = np.datetime64("2021-01-04") + step * np.arange(len(values))
    return Dataset((Series("Simulated", measure, dates, values),))


def logistic(t, size=50_000, rate=0.15, middle=50):
    return size / (1 + np.exp(rate * (middle - t)))


def noisy(days, weekdays=(1,) * 7, seed=0):
    rng, mean = (
        np.random.default_rng(seed),
        np.diff(logistic(np.arange(-1, days))) * np.resize(weekdays, days),
    )
    return np.cumsum(rng.poisson(rng.gamma(50, mean / 50)))


def codes(found):
    return [caution.code for caution in found.estimate.cautions]


@pytest.mark.parametrize("method", ["counts", "published"])
@pytest.mark.parametrize(
    "t", [np.arange(0, 100, 7), np.array([0, 3, 11, 20, 22, 35, 41, 52, 54, 66, 80, 95])]
)
def test_weekly_and_irregular_series_are_fitted_at_their_own_dates(method, t):
    data = Dataset((Series("Simulated", "cases", np.datetime64("2021-01-04") + t, logistic(t)),))
    found = fit(data, "Simulated", None, FitSettings(model="logistic", method=method))
    assert (found.estimate.values["final_size"], found.estimate.values["growth_rate"]) == approx(
        (50_000, 0.15), rel=1e-3
    )
    assert outcome_of(found).peak_date == date(2021, 2, 23)


@pytest.mark.parametrize("model", MODELS)
def test_the_same_input_gives_the_same_answer(model):
    settings = FitSettings(model=model, end=date(2020, 4, 10))
    first, second = (fit(load_sample("italy"), "Italy", None, settings).estimate for _ in range(2))
    assert first.but(seconds=0) == second.but(seconds=0)


def test_any_parameter_can_be_fixed_or_bounded():
    data, settings = dataset(noisy(90)), FitSettings(model="logistic")
    held = fit(data, "Simulated", None, settings.with_parameter("growth_rate", fixed=True, value=0.2))
    assert held.estimate.of("growth_rate").value == 0.2 and held.estimate.of("growth_rate").low is None
    capped = fit(data, "Simulated", None, settings.with_parameter("growth_rate", high=0.1))
    assert (
        capped.estimate.of("growth_rate").value == approx(0.1) and capped.estimate.of("growth_rate").at_bound
    )


@pytest.mark.parametrize(
    ("kept", "assumed"), [(("cases",), 2), (("cases", "deaths"), 1), (("cases", "deaths", "recovered"), 0)]
)
def test_sird_says_which_rates_it_assumed(kept, assumed):
    whole = load_sample("regions")
    region = whole.regions[0]
    data = Dataset(tuple(whole.get(region, measure) for measure in kept))
    found = fit(data, region, None, FitSettings(model="sird", method="published"))
    assert sum(code.startswith("assumed-") for code in codes(found)) == assumed
    assert ("deaths" in outcome_of(found).totals) == ("deaths" in kept)
    assert found.squares[2] > 0.95


def test_before_the_peak_there_is_no_upper_limit_and_no_number_for_it():
    found = fit(dataset(noisy(25)), "Simulated", None, FitSettings(model="logistic"))
    total = outcome_of(found).totals["cases"]
    assert total.open and total.high is None and found.estimate.of("final_size").high is None
    assert total.low >= found.seen.total
    assert "no upper limit" in " ".join(answer.sentences(found)) and "about" not in answer.sentences(found)[1]


def test_a_weekday_pattern_does_not_widen_the_intervals():
    settings = FitSettings(model="logistic")
    plain, patterned = (
        fit(dataset(noisy(90, weekdays)), "Simulated", None, settings).estimate.of("final_size")
        for weekdays in ((1,) * 7, (1.6, 1.3, 1.3, 1.2, 1.0, 0.4, 0.2))
    )
    assert patterned.low < 50_000 < patterned.high
    assert patterned.high - patterned.low < 1.4 * (plain.high - plain.low)


def test_missed_and_revised_reports_are_pooled_with_their_neighbours():
    y = np.array([0, 50, 100, 100, 200, 260, 250, 300, 350, 400.0])
    assert counts.report_periods(Track(np.arange(10.0), y)).tolist() == [0, 1, 2, 4, 6, 7, 8, 9]
    small = np.array([0, 1, 1, 1, 2, 2, 3, 3.0])
    assert len(counts.report_periods(Track(np.arange(8.0), small))) == 8


def test_the_deviance_is_the_negative_binomials():
    y, mean, size = np.array([0.0, 3, 250]), np.array([2.0, 9, 180]), 4.0
    best, ours = (stats.nbinom.logpmf(y, size, size / (size + m)) for m in (y, mean))
    assert counts._deviance(y, mean, size) == approx(2 * (best - ours))
    x = np.geomspace(0.05, 1e6, 30)
    assert np.ptp(counts._log_gamma(x) - special.gammaln(x)) < 1e-5


def test_intervals_hold_the_truth_about_as_often_as_they_claim():
    shares = [share for days in (-5, 20) for share in coverage("logistic", days, 40).values()]
    assert min(shares) >= 0.85 and 0.9 <= np.mean(shares) <= 0.98


def test_the_delay_to_symptoms_is_the_papers_lognormal():
    expected = stats.lognorm.cdf(np.arange(200) - 2.5, 0.418, scale=np.exp(1.621))
    assert delays.reported_by(delays.SYMPTOMS) == approx(expected, abs=1e-4)
    for stages in (delays.DEATH_GAMMA, delays.DEATH_LOGNORMAL):
        assert (1 - delays.reported_by(stages)).sum() == approx(delays.mean_days(stages) + 1, abs=0.05)


def test_decaying_growth_options_change_the_fit_as_they_should():
    def fitted(**options):
        settings = FitSettings(model="growth-decay", method="published", options=tuple(options.items()))
        return fit(load_sample("italy"), "Italy", None, settings)

    plain, two, three = fitted(), fitted(phase2_days="50"), fitted(phase2_days="25", phase3_days="25")
    first = fit(
        load_sample("italy"),
        "Italy",
        None,
        plain.problem.settings.but(end=two.seen.date_of(two.seen.span - 50)),
    )
    assert "growth_rate_3" in three.estimate.values and three.squares[2] > 0.999
    assert (
        two.estimate.values["growth_rate"] == three.estimate.values["growth_rate"]
    )  # phase 1 sees the same days
    assert (
        two.squares[1] < np.sqrt(np.mean((first.curves(two.seen.main.t)["cases"] - two.seen.main.y) ** 2)) / 3
    )
    assert "second_rate" in fitted(form="step").estimate.values and fitted(form="step").squares[2] > 0.99

    def miss(found, power):
        t, y = found.seen.main
        return np.average((found.curves(t)["cases"][0] - y) ** 2, weights=(t + 1) ** power)

    recent = fitted(weight_power="4")
    assert miss(recent, 4) < miss(plain, 4) and miss(recent, 0) > miss(plain, 0)
    slow = fitted(delay="own-gamma", delay_mean="20", delay_sd="4")
    assert delays.mean_days(slow.model.delay) == 22 and slow.squares[2] > 0.99


def test_waves_are_found_and_one_dump_is_not_a_wave():
    t = np.arange(300)
    two = logistic(t) + logistic(t, 200_000, 0.1, 200)
    waves = find_waves(dataset(two.round()).series[0])
    assert [(wave.peak - date(2021, 1, 4)).days for wave in waves] == approx([50, 200], abs=2)
    assert len(find_waves(dataset((logistic(t) + 20 * t + 5000 * (t >= 150)).round()).series[0])) == 1


def test_weekly_reports_in_daily_rows_fit_as_weekly_rows_do():
    totals = logistic(np.arange(21, 99, 7)).round()
    settings = FitSettings(model="logistic", start=date(2021, 1, 4))
    found = fit(dataset(np.repeat(totals, 7)), "Simulated", None, settings)
    assert outcome_of(found).peak.value == approx(np.diff(logistic(np.arange(100))).max(), rel=0.01)


def test_values_set_by_hand_give_the_models_own_total():
    found = fit(dataset(noisy(100)), "Simulated", None, FitSettings(model="richards"))
    moved = by_hand(found.problem, found.estimate.values | {"final_size": 400_000})
    assert outcome_of(moved).totals["cases"].value == approx(400_000)


def test_a_downward_revision_starts_no_wave(public):
    cases = public("ebola-2014").get("Sierra Leone")
    assert cases.new.min() < -500 and len(find_waves(cases)) == 1


@pytest.mark.parametrize("model", ["logistic", "richards", "sird", "growth-decay"])
@pytest.mark.parametrize(
    ("region", "end", "starts_after", "peak"),
    [
        ("Italy", date(2020, 11, 30), date(2020, 7, 1), date(2020, 11, 13)),
        ("South Africa", date(2021, 12, 31), date(2021, 10, 15), date(2021, 12, 15)),
    ],
)
def test_a_later_wave_is_proposed_with_earlier_counts_taken_off(
    public, model, region, end, starts_after, peak
):
    data = public("jhu-final")
    found = fit(data, region, "cases", FitSettings(model=model, method="published", end=end))
    before = data.get(region, "cases").between(end=found.seen.start).counts[-2]
    assert found.seen.start > starts_after and found.seen.baseline["cases"] == before
    steepest = np.diff(found.curves(np.arange(200.0))["cases"][0]).argmax() + 1
    assert abs((found.seen.date_of(steepest) - peak).days) <= 5 and found.squares[2] > 0.98


def test_nothing_after_the_window_reaches_a_fit(public):
    data, end = public("jhu-final"), date(2020, 11, 30)
    cut = Dataset(tuple(series.between(end=end) for series in data.series if series.region == "Italy"))
    whole, part = (fit(d, "Italy", "cases", FitSettings(model="sird", end=end)).estimate for d in (data, cut))
    assert whole.but(seconds=0) == part.but(seconds=0)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("region", ["Spain", "Tuvalu"])
def test_awkward_countries_give_a_result_or_a_reason(public, model, region):
    data = public("jhu-final")
    for end, method in zip(wave_ends(data, region) * 2, ("counts", "published"), strict=False):
        outcome = attempt(data, region, FitSettings(model=model, method=method, end=end))
        assert outcome.startswith(
            ("result", "SEIT needs", "The lag map needs", "Too few", "There are no new")
        )


@pytest.mark.parametrize(
    ("values", "settings", "cause"),
    [
        ([1, 2, 3], {}, "Too few points"),
        ([0] * 30, {}, "is zero"),
        ([7] * 30, {}, "no new cases"),
        (range(30), {"start": date(2021, 1, 20), "end": date(2021, 1, 10)}, "Swap the two dates"),
        (range(30), {"end": date(2020, 1, 1)}, "The data runs from 4 January 2021"),
        (range(30), {"model": "sir"}, "no model called 'sir'"),
        (range(30), {"model": "logistic", "options": (("lag", "2"),)}, "no option 'lag'"),
        (range(30), {"model": "growth-decay", "options": (("phase2_days", "28"),)}, "first phase must keep"),
        (range(1, 7), {"model": "sird-lockdown"}, "cannot settle"),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(values, settings, cause):
    with pytest.raises(UserError, match=cause):
        fit(dataset(list(values)), "Simulated", None, FitSettings(**settings))


def test_a_level_is_not_fitted_as_a_running_total():
    data = Dataset((replace(dataset(noisy(40), measure="icu").series[0], level=True),))
    with pytest.raises(UserError, match="running total"):
        fit(data, "Simulated", "icu", FitSettings(model="logistic"))


def test_progress_gives_the_best_values_so_far_and_can_stop_the_fit():
    seen = []

    def progress(fraction, partial=None):
        seen.append(partial)
        if len(seen) == 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit(dataset(noisy(90)), "Simulated", None, FitSettings(model="logistic"), progress=progress)
    assert len(seen) == 4 and 20_000 < seen[-1]["final_size"] < 100_000


@pytest.mark.parametrize("fixed", [(), ("shape",), ("final_size", "decline_rate")])
def test_derivatives_in_closed_form_agree_with_differences(fixed):
    settings = FitSettings(model="richards")
    for name in fixed:
        value = {"shape": 0.7, "final_size": 60_000, "decline_rate": 0.1}[name]
        settings = settings.with_parameter(name, fixed=True, value=value)
    problem = pose(dataset(noisy(90)), "Simulated", None, settings)
    loss, space = counts.Counts(problem.model), problem.space
    points = space.guesses(problem.model, np.random.default_rng(0), 20)
    assert loss.jacobian(space.batch(points), space.names) is not None
    predicted, slopes = search.linearise(loss, space, points)
    assert predicted == approx(search.predictions(loss, space, points), abs=1e-6)
    for index, nudge in enumerate(1e-5 * np.eye(len(space.free))):
        above, below = (search.predictions(loss, space, points + side * nudge) for side in (1, -1))
        assert slopes[:, index] == approx((above - below) / 2e-5, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize(("size", "tolerance"), [(2.0, 1e-3), (1e5, 1e-4)])
def test_refits_are_solved_roughly_only_where_the_noise_hides_it(size, tolerance):
    data = dataset(logistic(np.arange(60), size=5e6))
    found = fit(data, "Simulated", None, FitSettings(model="sird"))
    loss, space = counts.Counts(found.model), found.problem.space
    loss.size[:], best = size, space.points(found.best)
    assert intervals._tolerance(loss, space, best[0], search.predictions(loss, space, best)) == tolerance


def test_a_rough_outcome_is_never_given_for_an_exact_one():
    found = fit(load_sample("italy"), "Italy", None, FitSettings(model="sird", end=date(2020, 4, 10)))
    moved = by_hand(found.problem, found.estimate.values)
    with roughly(1e-2):
        of_fit, rough = outcome_of(found), outcome_of(moved)
    assert of_fit == outcome_of(replace(found))
    assert rough != outcome_of(moved) == outcome_of(replace(moved))


@pytest.mark.parametrize("model", ["richards", "sird"])
def test_refits_taken_in_pieces_give_the_ranges_of_one_batch(model, monkeypatch):
    def ranges():
        found = fit(load_sample("italy"), "Italy", "cases", FitSettings(model=model, end=date(2020, 4, 30)))
        return [end for one in found.estimate.parameters for end in (one.low, one.high) if end is not None]

    whole, sizes, linearise = ranges(), [], search.linearise
    monkeypatch.setattr(search, "_MOST_VALUES", 20_000)
    monkeypatch.setattr(search, "linearise", lambda *args: sizes.append(len(args[2])) or linearise(*args))
    assert len(whole) >= 6 and ranges() == approx(whole, rel=1e-4)
    assert 1 < max(sizes) < intervals.REPLICATES / 2

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.analysis import scoring
from core.analysis.backtest import baseline, outcomes
from core.analysis.forecast.ensemble import Forecaster, forecast
from core.data.dataset import Dataset
from core.data.disease import find_disease
from core.data.series import Series
from core.errors import UserError

START = np.datetime64("2021-01-01")


def town(new, measure="cases", step=1, level=False):
    counts = new if level else np.cumsum(new)
    return Series("Town", measure, START + step * np.arange(len(new)), counts, level=level)


def made(*series, **options):
    return forecast(Dataset(series), "Town", series[-1].measure, **options)


def medians(result):
    return result.weekly[:, scoring.MEDIAN]


def steady(days=84, pace=200):
    return np.random.default_rng(1).poisson(pace, days).astype(float)


@pytest.mark.parametrize("measure", ["cases", "deaths", "active"])
@pytest.mark.parametrize("region", ["Spain", "Sweden"])
def test_cutting_the_file_at_the_as_of_date_changes_nothing(public, region, measure):
    jhu = public("jhu-final")
    whole = Forecaster(jhu, region, measure)
    for as_of in (date(2020, 3, 28), date(2020, 4, 26), date(2021, 1, 2), date(2021, 6, 5)):
        cut = Dataset(tuple(s.between(end=as_of) for s in jhu.series))
        ours, theirs = whole.forecast(as_of), forecast(cut, region, measure, as_of)
        assert np.array_equal(ours.weekly, theirs.weekly)
        assert np.array_equal(ours.paths(20), theirs.paths(20))
        assert ours.notes == theirs.notes


awkward = st.lists(
    st.tuples(
        st.sampled_from([1, 1, 1, 2, 7, 12]), st.sampled_from([0, 0, 1, 3, 40, 55, 900, -30, 2_000_000])
    ),
    min_size=10,
    max_size=70,
)


@settings(max_examples=40)
@given(awkward, awkward, st.sampled_from(["deaths", "icu"]), st.integers(0, 20))
def test_any_data_gives_ordered_quantiles_that_ignore_the_future(first, second, measure, days_back):
    both = [
        Series("Town", name, START + gaps.cumsum(), new.cumsum(), level=name == "icu")
        for name, (gaps, new) in (("cases", np.array(first).T), (measure, np.array(second).T))
    ]
    as_of = both[1].last - timedelta(days_back)
    if not Forecaster(Dataset(tuple(both)), "Town", measure).possible([as_of]):
        return
    result = made(*both, as_of=as_of)
    for quantiles in (result.weekly, result.daily):
        assert np.isfinite(quantiles).all() and (quantiles >= 0).all() and (np.diff(quantiles) >= 0).all()
    cut = [one for series in both if len(one := series.between(end=as_of))]
    assert np.array_equal(made(*cut, as_of=as_of).weekly, result.weekly)


def test_a_steady_count_stays_steady_and_the_range_widens():
    result = made(town(steady()))
    low, high = scoring.bounds(result.weekly)
    assert medians(result) == pytest.approx(1400, rel=0.06)
    assert (np.diff(high - low) > 0).all() and result.notes == ()


@pytest.mark.parametrize("rate", [0.04, -0.04])
def test_a_trend_carries_on(rate):
    new = np.round(2000 * np.exp(rate * np.arange(70)))
    result = made(town(new[:56]))
    assert medians(result)[0] == pytest.approx(new[56:63].sum(), rel=0.12)
    assert np.sign(medians(result)[1] - medians(result)[0]) == np.sign(rate)


@pytest.mark.parametrize(
    ("days", "value", "note"),
    [
        (slice(-2, None), 0, "missed report"),
        (-4, 9000, "dump"),
        (-1, 9000, "dump"),
        (-3, -5000, "correction"),
    ],
)
def test_a_reporting_accident_does_not_move_the_forecast(days, value, note):
    new = steady()
    new[days] = value
    result = made(town(new))
    assert medians(result) == pytest.approx(1400, rel=0.15)
    assert note in " ".join(result.notes)


def test_silent_weekends_are_routine_and_show_in_the_daily_forecast():
    new = steady(84) * np.tile([3, 1, 1, 1, 1, 0, 0], 12)
    result = made(town(new))
    assert result.notes == () and medians(result)[0] == pytest.approx(1400, rel=0.08)
    daily = result.daily[:7, scoring.MEDIAN]
    assert daily[0] > 2 * daily[1] and daily[5:].max() < 15


def test_weekly_data_gives_much_the_same_as_daily():
    daily = town(np.round(300 * np.exp(0.02 * np.arange(85))))
    weekly = replace(daily, dates=daily.dates[::7], counts=daily.counts[::7])
    assert medians(made(weekly))[:2] == pytest.approx(medians(made(daily))[:2], rel=0.1)


@pytest.mark.parametrize("series", [town(steady(21)), town([1400, 1350, 1420], step=7)])
def test_three_weeks_of_history_are_enough_but_give_a_wider_range(series):
    short, long = made(series), made(town(steady()))
    assert medians(short)[0] == pytest.approx(1400, rel=0.1)
    assert short.week(1).high > long.week(1).high and "Only" in short.notes[0]


def test_small_counts_are_covered():
    series = town(steady(700, pace=0.3))
    forecaster = Forecaster(Dataset((series,)), "Town")
    dates = [series.first + timedelta(days) for days in range(28, 660, 7)]
    truth = np.array([outcomes(series, when) for when in dates])
    quantiles = np.array([forecaster.forecast(when).weekly for when in dates])
    assert scoring.covered(quantiles, truth).mean() > 0.93
    assert np.median(scoring.bounds(quantiles)[1][:, 0]) < 20


def test_no_cases_forecast_none():
    result = made(town(np.zeros(60)))
    assert not medians(result).any() and result.week(1).high <= 6


def test_past_errors_widen_the_range():
    calm, wild = steady(196), steady(196)
    wild[:112] *= np.repeat(
        np.random.default_rng(2).lognormal(0, 0.8, 16), 7
    )  # the last 12 weeks are the same
    assert made(town(wild.round())).week(1).low < made(town(calm)).week(1).low


def test_deaths_follow_a_rise_in_cases_after_the_diseases_delay():
    cases, deaths = steady(84, 2000), town(steady(84, 30), "deaths")
    cases[-14:] *= np.exp(0.08 * np.arange(14))
    led = made(town(cases.round()), deaths)
    assert medians(led)[2] > 1.3 * medians(made(deaths))[2]
    quick = made(town(cases.round()), deaths, disease=find_disease("cholera"))
    assert quick.members["share"][0] != led.members["share"][0]


def test_cases_that_are_no_longer_reported_do_not_lead_deaths():
    deaths = town(steady(140, 30), "deaths")
    assert np.array_equal(made(town(steady(60)), deaths).weekly, made(deaths).weekly)


def test_a_level_starts_from_where_it_stands():
    result = made(town(np.linspace(300, 400, 50).round(), "icu", level=True))
    assert result.daily[0, scoring.MEDIAN] == pytest.approx(402, abs=6)
    assert result.total(2) == result.week(2) and "renewal" not in result.members


def test_paths_are_seeded_and_add_up_to_the_weekly_quantiles():
    result = made(town(steady()))
    assert np.array_equal(result.paths(9, seed=3), result.paths(9, seed=3))
    assert not np.array_equal(result.paths(9, seed=3), result.paths(9, seed=4))
    for reported in (True, False):
        weeks = result.paths(4000, reported=reported).reshape(4000, 4, 7).sum(axis=2)
        assert (
            pytest.approx(result.weekly[:, [3, 11, 19]], rel=0.05)
            == np.quantile(weeks, [0.1, 0.5, 0.9], axis=0).T
        )
    total = result.total(2)
    assert total.value == medians(result)[:2].sum()
    assert (
        result.week(1).low + result.week(2).low
        < total.low
        < total.high
        < result.week(1).high + result.week(2).high
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"as_of": date(2020, 1, 1)}, "Choose a date within the data"),
        ({"as_of": date(2030, 1, 1)}, "Choose a date within the data"),
        ({"as_of": date(2021, 1, 4)}, "at least a week"),
        ({"weeks": 14}, "under three years"),
        ({"weeks": 79}, "1 to 78 weeks"),
    ],
)
def test_impossible_requests_say_why(options, message):
    with pytest.raises(UserError, match=message):
        made(town(steady()), **options)


@pytest.mark.parametrize(("measure", "target"), [("cases", 0.8), ("deaths", 0.7)])
def test_it_beats_the_baseline_in_countries_and_on_dates_it_was_not_tuned_on(public, measure, target):
    dates = [date(2021, 3, 6) + timedelta(28 * step) for step in range(13)]
    ratios, inside = [], []
    for region in ("Austria", "Czechia", "Germany", "Greece", "Italy", "Poland", "Portugal"):
        forecaster = Forecaster(public("jhu-final"), region, measure)
        truth = np.array([outcomes(forecaster.series, when) for when in dates])
        ours = np.array([forecaster.forecast(when).weekly for when in dates])
        flat = np.array([baseline(forecaster.series, when) for when in dates])
        ratios.append(
            np.nansum(scoring.interval_score(ours, truth)) / np.nansum(scoring.interval_score(flat, truth))
        )
        inside.append(scoring.covered(ours, truth).mean())
    assert np.median(ratios) < target and np.mean(inside) > 0.88

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from core.analysis import scoring
from core.analysis.backtest import Replay
from core.analysis.forecast.basis import basis, season_peaks
from core.analysis.forecast.ensemble import forecast
from core.analysis.forecast.observed import values_on
from core.analysis.forecast.outlook import Outlook, estimate_of
from core.analysis.forecast.predict import Outlooks
from core.data.dataset import Dataset
from core.data.period import MONTH, Period
from core.data.samples import load_sample
from core.data.series import Series
from core.errors import UserError

WEEK = Period("week")
RANDOM = np.random.default_rng


def series_of(values, period=WEEK, region="Town", first=date(2018, 7, 1), **more):
    """NaN is a period that was not reported."""
    values = np.asarray(values, float)
    ends, known = period.following(first, np.arange(len(values))), np.isfinite(values)
    counts = values[known] if more.get("rate") or more.get("level") else values[known].cumsum()
    return Series(region, "cases", ends[known], counts, unreported=ends[~known], from_new=True, **more)


def of(values, period=WEEK, as_of=None, by=None, **more):
    return Outlooks(Dataset((series_of(values, period, **more),)), by=by).one("Town", as_of)


def winters(weeks, height=1000, seed=0):
    """Peaks 30 weeks into each year, which is late January."""
    away = (np.arange(weeks) - 30 + 26) % 52.18 - 26
    return RANDOM(seed).poisson(height * (0.02 + np.exp(-(away**2) / 32))).astype(float)


def medians(outlook):
    return outlook.quantiles[:, scoring.MEDIAN]


def test_a_seasonal_peak_is_foreseen_six_weeks_before_it_comes():
    outlook = of(winters(4 * 52 + 25))
    peak = outlook.peak()
    assert outlook.trend == "rising" and peak.passed < 0.1 and peak.beyond < 0.1
    assert peak.height.low < 1020 < peak.height.high and peak.height.value == approx(1020, rel=0.4)
    assert abs((peak.when[1] - date(2023, 1, 29)).days) <= 14
    assert "Reports have risen for" in basis(outlook) and "4 earlier seasons peaked" in basis(outlook)
    assert {when.month for when in season_peaks(outlook)} <= {1, 2}


def test_after_the_peak_it_has_passed():
    values = winters(4 * 52 + 38)
    outlook = of(values)
    peak = outlook.peak()
    assert outlook.trend == "falling" and peak.passed > 0.9
    assert peak.so_far == peak.height.value == values[-20:].max()


def test_a_season_that_is_beginning_is_not_judged_against_the_last_one():
    peak = of(winters(4 * 52 + 20)).peak()
    assert peak.so_far < 100 and peak.passed < 0.1


def test_a_peak_that_may_lie_beyond_the_horizon_is_said_to():
    assert of(winters(4 * 52 + 15)).peak().beyond > 0.4


def test_every_figure_comes_from_the_same_paths():
    outlook = of(winters(130))
    paths = outlook.paths
    assert paths.shape == (1000, 13) and (paths == np.rint(paths)).all()
    assert estimate_of(outlook.total(4)).value == approx(np.median(paths[:, :4].sum(axis=1)), rel=0.01)
    assert (outlook.highest() >= outlook.quantiles.max(axis=0)).all()
    assert outlook.highest_at().sum() == approx(1)
    assert outlook.chance_above(outlook.peak().so_far) == approx(1 - outlook.peak().passed)
    assert outlook.chance_above(medians(outlook)[:1]) == approx(0.5, abs=0.03)
    assert outlook.chances_above(np.array([np.nan, -1.0])).tolist() == [0, 1]
    assert np.corrcoef(paths[:, 3], paths[:, 4])[0, 1] > 0.5
    days = outlook.daily_paths(1000).reshape(1000, 13, 7).sum(axis=2)
    assert np.sort(days, axis=0) == approx(np.sort(paths, axis=0))


def test_months_are_calendar_months():
    values = RANDOM(0).poisson(300 * np.exp(np.cos(2 * np.pi * (np.arange(67) - 10) / 12)))
    outlook = of(values, MONTH)
    assert outlook.ends[:2].tolist() == [date(2024, 2, 29), date(2024, 3, 31)] and outlook.span == 6
    assert outlook.highest_at().argmax() == 3 and medians(outlook)[3] == approx(815, rel=0.25)
    assert outlook.daily_paths(5)[:, :29].sum(axis=1) == approx(
        np.rint(outlook.daily_paths(5)[:, :29].sum(axis=1))
    )
    weeks = forecast(Dataset((series_of(values, MONTH),)), "Town").weekly[:, scoring.MEDIAN]
    assert weeks.sum() == approx(medians(outlook)[0] * 28 / 29, rel=0.1)


def test_weeks_can_be_forecast_by_month():
    outlook = of(RANDOM(0).poisson(700, 160), by="month")
    assert outlook.period == MONTH and medians(outlook)[0] == approx(3100, rel=0.06)


def test_a_rate_is_neither_summed_nor_rounded_and_its_unit_does_not_matter():
    values = winters(180) / 400
    small, large = of(values, rate=True), of(values * 1000, rate=True)
    assert small.quantiles * 1000 == approx(large.quantiles, rel=1e-3, abs=0.01)
    assert small.quantiles[0, scoring.MEDIAN] % 1 and small.quantiles[0, scoring.MEDIAN] == approx(
        values[-1], rel=0.6
    )
    with pytest.raises(UserError, match="no total"):
        small.total()


def test_a_share_stays_within_a_hundred_percent():
    assert of(np.linspace(20, 98, 12), rate=True, unit="%").paths.max() == 100


def test_unreported_weeks_are_unknown_and_not_zero():
    values = RANDOM(0).poisson(200, 80).astype(float)
    values[[-6, -3, -2]] = np.nan
    outlook = of(values)
    assert medians(outlook)[:4] == approx(200, rel=0.15) and np.isnan(outlook.history.values[-2])


def test_reports_that_stopped_are_never_forecast_as_zero():
    busy = RANDOM(0).poisson(200, 60)
    lately = of([*busy, 0, 0])
    assert medians(lately)[0] == approx(200, rel=0.15) and "missed reports" in lately.notes[0]
    with pytest.raises(UserError, match="reporting stopped"):
        of([*busy, *[0] * 9])
    with pytest.raises(UserError, match="reporting stopped"):
        of([*busy, *[0] * 30], Period("day"))
    with pytest.raises(UserError, match="no report"):
        of(busy, as_of=date(2020, 1, 1))
    assert not medians(of([40, 90, 60, 25, 9, 3, 1, *[0] * 9]))[:4].any()


def test_a_last_week_that_is_too_low_is_set_aside():
    values = np.append(RANDOM(0).poisson(500, 80), 150)
    made = of(values)
    assert medians(made)[0] == approx(500, rel=0.08) and np.isnan(made.history.values[-1])
    assert (made.ends == of(np.append(values[:-1], 500)).ends).all()


def test_the_less_sure_the_silent_places_count_the_wider_the_range():
    def whole(scatter):
        erratic = np.rint(100 * RANDOM(1).lognormal(0, scatter, (3, 81)))
        steady = RANDOM(0).poisson(300, 81)
        parts = [
            series_of(erratic[0, :-1], region="Silent"),
            *(series_of(values, region=f"Town {n}") for n, values in enumerate((*erratic[1:], steady))),
        ]
        return Outlooks(Dataset(tuple(parts))).one("All areas")

    sure, unsure = whole(0.01), whole(0.8)
    assert medians(sure)[0] == approx(600, rel=0.08) and sure.history.values[-1] == approx(600, rel=0.06)
    assert np.ptp(scoring.bounds(unsure.quantiles[0])) > 1.5 * np.ptp(scoring.bounds(sure.quantiles[0]))


def test_a_batch_gives_what_each_gives_alone_and_names_failures():
    data = load_sample("seasons")
    requests = [
        (region, when) for region in data.regions[:2] for when in (date(2010, 1, 1), date(2024, 12, 1))
    ]
    made = list(Outlooks(data).each(requests))
    assert [type(one) for one in made] == [UserError, Outlook] * 2
    assert np.array_equal(made[3].paths, Outlooks(data).one(data.regions[1], date(2024, 12, 1)).paths)


def test_other_regions_that_are_rising_lift_a_small_one():
    def panel(growth):
        course = 400 * np.exp(growth * np.maximum(np.arange(60) - 55, 0))
        others = (series_of(RANDOM(n).poisson(course), region=f"R{n}") for n in range(8))
        return medians(Outlooks(Dataset((series_of(RANDOM(9).poisson(12, 60)), *others))).one("Town"))

    assert panel(0.3)[:4].sum() > panel(-0.3)[:4].sum()


@pytest.mark.parametrize(
    ("folder", "name", "as_of"),
    [
        ("weekly", "dengue_srilanka", date(2017, 6, 2)),
        ("weekly", "ili_italy", date(2015, 10, 27)),
        ("monthly", "malaria_madagascar", date(2021, 1, 31)),
        ("outbreaks", "ebola_sierra_leone_2014", date(2014, 10, 4)),
    ],
)
def test_cutting_the_whole_file_at_the_as_of_date_changes_nothing(cli, shared, tmp_path, folder, name, as_of):
    whole, cut = shared / "diseases" / folder / f"{name}.csv", tmp_path / f"{name}.csv"
    header, *lines = whole.read_text(encoding="utf-8").splitlines()
    cut.write_text(
        "\n".join([header, *(line for line in lines if line[:10] <= str(as_of))]), encoding="utf-8"
    )
    for command in ("forecast", "outlook"):
        ours, blind = (cli(command, path, "--as-of", as_of) for path in (whole, cut))
        assert ours.status == 0 and ours.out == blind.out


def test_the_record_knows_only_what_had_happened_by_its_date():
    values, as_of = winters(200), date(2021, 6, 6)
    whole = Dataset((series_of(values),))
    cut = Dataset((whole.series[0].between(end=as_of),))
    record = Replay(whole, "Town").record(as_of)
    assert record == Replay(cut, "Town").record(as_of)
    assert record.soon.checked >= 25 and record.soon.miss < 0.3 and record.highest.within_95 > 0.8


def test_periods_that_are_partly_unreported_have_no_value():
    days = series_of([1] * 9 + [np.nan] + [1] * 14, Period("day"), first=date(2024, 1, 1))
    ends = WEEK.calendar(date(2024, 1, 1), date(2024, 1, 28))
    assert np.array_equal(values_on(days, WEEK, ends), [7, np.nan, 7, np.nan], equal_nan=True)
    rates = replace(days, counts=np.arange(23.0), rate=True)
    assert values_on(rates, WEEK, ends)[0] == 3


def test_between_seasons_the_last_peak_is_not_confused_with_the_next():
    values = RANDOM(0).poisson(300 * np.exp(1.5 * np.cos(2 * np.pi * (np.arange(75) - 7) / 12)))
    peak = of(values[:73], MONTH).peak()
    assert peak.so_far_on == date(2024, 2, 29) and peak.lull == date(2024, 8, 31)


def test_a_steady_series_has_no_wave():
    assert not of(RANDOM(0).poisson(500, 60)).peak().clear and of(winters(4 * 52 + 25)).peak().clear


def test_a_day_missing_from_every_week_leaves_an_outlook():
    days = RANDOM(0).poisson(100, 120).astype(float)
    days[3::5] = np.nan
    outlook = of(days, Period("day"))
    assert np.isnan(outlook.history.values).all() and "Some days" in outlook.notes[0]
    assert outlook.peak().so_far == approx(750, rel=0.1) and medians(outlook)[0] == approx(700, rel=0.1)


def test_quiet_weeks_do_not_hide_the_misses_in_an_outbreak():
    values = np.concatenate([np.zeros(190), [1, 4, 9, 22, 44, 29, 13, 2]])
    values[0] = 1
    data = Dataset((series_of(values),))
    assert Replay(data, "Town").record(data.series[0].last).soon.miss > 0.3

from datetime import date

import numpy as np
import pytest

from core.analysis.alerts.channel import channel
from core.analysis.alerts.ears import ears
from core.analysis.alerts.farrington import farrington
from core.analysis.alerts.monitor import monitor
from core.analysis.alerts.regions import survey_alerts
from core.analysis.alerts.seasons import season_start, seasons_in
from core.analysis.alerts.settings import AlertSettings
from core.analysis.nowcast.late import USUAL, late_for
from core.data.dataset import Dataset
from core.data.period import MONTH, Period
from core.data.series import Reports, Series
from core.errors import UserError

WEEK = Period("week")
T = np.arange(330)
COUNTS = np.round(
    20 + 12 * np.sin(2 * np.pi * T / 52) + 0.02 * T + (T * T * 7 + 3 * T) % 23 + 90 * ((T >= 170) & (T < 175))
)
# From farringtonFlexible and earsC of R's surveillance, with the settings of benchmarks/farrington.R.
THRESHOLDS = [71, 72, 63, 53, 43, 40, 45, 58, 67, 72]
EXPECTED = [47.586, 48.322, 41.352, 33.312, 25.998, 23.635, 27.526, 37.734, 45.223, 49.331]
EARS = [56.067, 66.732, 67.34]


def series(values, period=WEEK, region="Here", **fields):
    ends = period.following(date(2015, 1, 1), np.arange(len(values)))
    return Series(region, "cases", ends, np.cumsum(values), from_new=True, **fields)


def judged(one, as_of=None, **settings):
    return monitor(late_for(Dataset((one,)), one.region, None, as_of), AlertSettings(**settings))


def test_farrington_and_ears_agree_with_r():
    at = np.arange(270, 330, 6)
    expected, threshold = farrington(COUNTS, at)
    assert threshold.tolist() == THRESHOLDS
    assert expected == pytest.approx(EXPECTED, abs=0.01)
    assert ears(COUNTS, at[:3])[1] == pytest.approx(EARS, abs=0.001)


def test_farrington_copes_with_zeros_and_needs_five_cases():
    few, many = (judged(series([0] * 299 + [last]), method="farrington") for last in (4, 5))
    assert few.threshold[-1] == 0
    assert (few.alert[-1], many.alert[-1]) == (False, True)


def test_the_channel_takes_the_last_five_years_that_are_not_left_out():
    months = series(np.repeat([1, 10, 20, 300, 40, 50, 45], 12), MONTH)
    assert judged(months, method="quartile").threshold[-1] == 50
    kept = judged(months, method="mean-2sd", left_out=(2018,))
    usual = [1, 10, 20, 40, 50]
    assert kept.threshold[-1] == pytest.approx(np.mean(usual) + 2 * np.std(usual, ddof=1))
    assert np.isnan(kept.threshold[:36]).all()


def test_week_53_is_held_against_the_weeks_around_new_year():
    ends = WEEK.calendar(date(2016, 1, 10), date(2021, 1, 3))
    values = np.array([{52: 10.0, 1: 30.0}.get(WEEK.number(end)[1], 0.0) for end in ends])
    assert WEEK.number(ends[-1]) == (2020, 53)
    assert channel(Reports(ends, values), WEEK, ends[-1:]).mean[0] == 20


@pytest.mark.parametrize(
    ("one", "method"),
    [
        (series(COUNTS), "farrington"),
        (series(COUNTS[:100]), "ears"),
        (series(COUNTS[:50], MONTH), "mean-2sd"),
    ],
)
def test_the_default_follows_the_history_and_sees_nothing_later(one, method):
    whole = judged(one)
    assert whole.method == method
    earlier = judged(one, one.dates[-6].item(), method=method)
    np.testing.assert_allclose(earlier.threshold, whole.threshold[:-5], rtol=1e-6)


def test_a_fixed_threshold_is_reached_and_a_rate_needs_the_population():
    assert judged(series([0, 0, 1, 0]), method="fixed").alert.tolist() == [False, False, True, False]
    rate = {"method": "fixed", "fixed": 10, "per_100k": True}
    assert judged(series([4, 5, 6], population=50_000), **rate).alert.tolist() == [False, True, True]
    with pytest.raises(UserError, match="population"):
        judged(series([4, 5, 6]), **rate)


def test_a_winter_is_one_season():
    ends = WEEK.calendar(date(2015, 8, 2), date(2020, 7, 12))
    weeks = np.array([WEEK.number(end)[1] for end in ends])
    history = Reports(ends, np.round(5 + 500 * np.exp(-(((weeks + 24) % 52 - 26) ** 2) / 30)))
    start = season_start(history, WEEK)
    assert 14 <= start <= 40
    winter = next(one for one in seasons_in(history, WEEK, start) if one.label == "2017/18")
    assert (WEEK.number(winter.peak), WEEK.number(winter.onset), winter.height) == (
        (2018, 2),
        (2017, 48),
        505,
    )


def test_regions_come_worst_first_and_one_that_stopped_is_not_judged():
    usual = [10, 12, 9, 11, 10, 13, 9, 10, 11, 12] * 2
    lasts = {"Calm": [11], "Bad": [30], "Worse": [90]}
    regions = [series(usual + last, region=name) for name, last in lasts.items()]
    data = Dataset((*regions, series([*usual[:10], 99], region="Stopped")))
    found = survey_alerts(data, data.regions, "cases", None, AlertSettings(), USUAL)
    assert [row.region for row in found.rows] == ["Worse", "Bad"]
    assert found.states == {"Calm": False, "Bad": True, "Worse": True, "Stopped": None}

"""The far periods and the season's outlook, on simulated counts."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from core.analysis.alerts.seasons import season_start, seasons_in
from core.analysis.forecast.ensemble import forecast
from core.analysis.forecast.predict import Outlooks
from core.analysis.forecast.season.figures import leading, season_outlooks
from core.analysis.scoring import bounds
from core.data.dataset import Dataset
from core.data.disease import find_disease
from core.errors import UserError
from core.project import start_project
from core.sections.situation.forecast.season import season_section
from tests.analysis.forecast.test_outlook import series_of

FIRST = date(2016, 7, 3)


def counts(weeks, seed=0):
    """A peak of about 1,000 in each early January."""
    phase = np.cos(2 * np.pi * (np.arange(weeks) / 52.18 - 0.5))
    return np.random.default_rng(seed).poisson(1000 * np.exp(2.2 * (phase - 1))).astype(float)


def data(values):
    return Dataset((series_of(values, first=FIRST),))


def far(values):
    return Outlooks(data(values), far=True).one("Town")


def test_the_far_periods_go_on_from_the_near_ones_with_no_seam():
    made, near = far(counts(330)), Outlooks(data(counts(330))).one("Town")
    assert made.span == 78 and np.array_equal(made.paths[:, :13], near.paths)
    logs = np.log1p(made.paths)
    for edge in (*bounds(made.quantiles), made.quantiles[:, 11]):
        assert abs(np.diff(np.log1p(edge), 2)[10:14]).max() < 0.2
    assert np.corrcoef(logs[:, 12], logs[:, 13])[0, 1] > 0.7 > np.corrcoef(logs[:, 12], logs[:, 70])[0, 1]
    assert np.array_equal(forecast(data(counts(330)), "Town", weeks=78).weekly, made.quantiles)


def test_the_next_season_is_like_the_earlier_ones():
    values = counts(6 * 52 + 45)
    now, coming = season_outlooks(made := far(values))
    assert leading([now, coming]) is coming and (now.label, coming.label) == ("2022/23", "2023/24")
    assert now.passed > 0.9 and now.height.value == values[-45:].max() and now.total.low >= now.so_far
    usual = values[:52].sum()
    assert coming.total.low < usual < coming.total.high and coming.total.value == pytest.approx(
        usual, rel=0.2
    )
    assert abs((coming.peak[1] - date(2024, 1, 1)).days) <= 21 and coming.onset[1] < coming.peak[0]
    assert sum(coming.chances) == pytest.approx(1)
    past = seasons_in(made.history, made.period, season_start(made.history, made.period))
    assert now.onset == (past[-1].onset,) * 3


def test_a_season_far_above_the_usual_is_called_high():
    values = counts(5 * 52 + 24)
    values[-20:] *= 4
    assert season_outlooks(far(values))[0].chances[2] > 0.9


def test_weeks_that_are_never_reported_are_in_no_total():
    series = series_of(counts(6 * 52 + 30), first=FIRST)
    watched = np.isin(series.dates.astype("datetime64[M]").astype(int) % 12, (9, 10, 11, 0, 1, 2, 3, 4))
    gappy = replace(
        series,
        dates=series.dates[watched],
        counts=series.new[watched].cumsum(),
        unreported=series.dates[~watched],
    )
    season = season_outlooks(Outlooks(Dataset((gappy,)), far=True).one("Town"))[-1]
    assert 33 <= len(season.ends) <= 37 and season.compared >= 5 and season.unknown <= 1


def test_no_wave_is_foreseen_in_the_weeks_that_are_never_reported():
    values = counts(6 * 52 + 36)
    values[np.isin(np.rint(np.arange(len(values)) % 52.18), [*range(44, 54), *range(13)])] = np.nan
    made = far(values)
    medians = made.quantiles[:, 11]
    assert medians[8:13].max() <= medians[7] + 1 and medians[13:26].max() < 2.5 * medians[7]
    assert "only a guess" in made.notes[-1]
    orders = next(
        one
        for one in season_section(start_project(data(values))).blocks
        if "orders" in getattr(one, "title", "")
    )
    assert orders.rows[0][2:] == orders.rows[1][2:]


def test_orders_show_no_zero_for_a_span_that_is_never_reported():
    values = counts(6 * 52 + 44)
    values[np.isin(np.rint(np.arange(len(values)) % 52.18), [*range(43, 54), *range(13)])] = np.nan
    values = values[: np.flatnonzero(np.isfinite(values))[-1] + 1]
    blocks = season_section(start_project(data(values))).blocks
    orders = next(one for one in blocks if "orders" in getattr(one, "title", ""))
    assert [row[0] for row in orders.rows] == ["26 weeks", "52 weeks", "78 weeks"]


def test_a_season_just_past_its_peak_still_leads():
    now, coming = season_outlooks(far(counts(6 * 52 + 31)))
    assert now.passed > 0.7 and leading([now, coming]) is now


def test_seasons_with_no_case_have_no_peak_and_earn_no_record():
    lead, tiles, *rest = season_section(start_project(data(np.zeros(7 * 52)))).blocks
    assert (
        "Most earlier seasons had none" in lead.text
        and tiles.figures[1].value == tiles.figures[-1].value == "–"
    )


def test_the_pandemics_years_do_not_come_back_for_covid():
    values = counts(8 * 52) * np.where(np.arange(8 * 52) < 5 * 52 + 30, 100, 1)
    made = Outlooks(data(values), disease=find_disease("covid"), far=True).one("Town")
    assert made.total(52)[11] < 1.5 * values[-52:].sum()


def test_under_three_years_it_cannot_be_told():
    with pytest.raises(UserError, match="cannot be told from under three years"):
        season_section(start_project(data(counts(150))))
    assert far(counts(157)).span == 78


def test_the_track_record_uses_nothing_after_its_dates():
    project = start_project(data(counts(7 * 52)))
    day = project.series.dates[5 * 52 + 45].item()
    sections = [
        season_section(one)
        for one in (
            project.but(forecast=project.forecast.but(as_of=day)),
            start_project(data(counts(7 * 52)[: 5 * 52 + 46])),
        )
    ]
    tables = [[block.rows for block in one.blocks if hasattr(block, "rows")] for one in sections]
    assert tables[0] == tables[1] and len(tables[0][-1]) == 1


def test_the_commands_go_eighteen_months_ahead(cli, tmp_path):
    months = np.arange("2017-01", "2024-01", dtype="datetime64[M]")
    rows = (
        f"{month},{round(300 + 200 * np.sin(at * np.pi / 6)) + at % 7}" for at, month in enumerate(months)
    )
    (path := tmp_path / "a.csv").write_text("\n".join(["month,new cases", *rows]))
    last = cli("forecast", path, "--months", "18").out.splitlines()[-1].split(",")
    assert last[3:5] == ["18", "2025-06-30"]
    assert cli("outlook", path, "--months", "18").out.count("highest at") == 18
    assert "in all in season 2023/24" in cli("season", path).out
    assert "goes by months" in cli("forecast", path, "--weeks", "30").err
    assert cli("report", path, "--section", "next-season", "-o", tmp_path / "r.html").status == 0
    assert "Season by season" in (tmp_path / "r.html").read_text(encoding="utf-8")

"""On simulated reports, whose final counts are known."""

from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from core.analysis.alerts.monitor import monitor
from core.analysis.alerts.settings import AlertSettings
from core.analysis.forecast import predict
from core.analysis.forecast.ensemble import forecast
from core.analysis.forecast.related import inputs
from core.analysis.nowcast.final import final_counts
from core.analysis.nowcast.late import late_for
from core.analysis.reproduction import current
from core.data.choices import ImportChoices
from core.data.disease import Disease
from core.data.groups import Group
from core.data.load import GUESS, load
from core.data.quality.findings import find
from core.data.quality.incomplete import looks_incomplete
from core.errors import UserError
from core.project import start_project
from core.project.file import open_project, save_project
from core.sections.situation.forecast.chart import outlook_chart
from core.sections.situation.forecast.chosen import late_of, outlook_of, replay_of
from core.sections.situation.reproduction import current_r
from core.sections.situation.surveillance.chosen import using_last_period
from core.sections.situation.surveillance.extras import situation_extras
from core.sections.spec import Bars

INCOMPLETE = Path(__file__).with_name("incomplete_last_week.csv")


def read(table, choices=GUESS):
    return load([Path("counts.csv")], choices, content=table.to_csv(index=False).encode())


def reports(frequency="W-SUN", periods=30, shares=(0.4, 0.4, 0.2), mean=500):
    """Every report that will ever come, and the last period's end."""
    random, ends = (
        np.random.default_rng(1),
        pd.date_range("2023-01-01", periods=periods + len(shares), freq=frequency),
    )
    rows = [
        (ends[at], ends[at + delay], region, random.poisson(mean * share))
        for region in ("North", "South")
        for at in range(periods)
        for delay, share in enumerate(shares)
    ]
    return pd.DataFrame(rows, columns=["date", "report_date", "region", "new_cases"]), ends[periods - 1]


def edition(table, day):
    return table[table.report_date <= day].groupby(["date", "region"], as_index=False).new_cases.sum()


def holds(draws, truth, within=0.25):
    low, middle, high = np.quantile(draws, [0.025, 0.5, 0.975])
    return low <= truth <= high and abs(middle / truth - 1) < within and high < 2 * truth


@pytest.mark.parametrize(("frequency", "periods", "days"), [("D", 90, 7), ("W-SUN", 30, 7), ("ME", 24, 28)])
def test_the_nowcast_finds_the_final_count_and_sees_no_later_report(frequency, periods, days):
    table, _ = reports(frequency, periods)
    day = table.date.unique()[-4]
    whole, cut = (
        final_counts(read(rows), "North", None, day.date(), 4)
        for rows in (table, table[table.report_date <= day])
    )
    np.testing.assert_array_equal(whole.draws, cut.draws)
    own = table[(table.region == "North") & (table.date <= day) & (table.date > day - timedelta(days))]
    assert whole.reported[-1] == own.new_cases[own.report_date <= day].sum()
    assert holds(whole.draws[:, -1], own.new_cases.sum(), 0.1)


def test_a_list_with_two_dates_gives_what_its_table_does():
    table, last = reports("D", 40, mean=8)
    table = table[table.report_date <= last]
    cases = table.loc[table.index.repeat(table.new_cases)].drop(columns="new_cases").assign(age=40)
    cases.columns = ["date of onset", "date of notification", "region", "age"]
    listed = read(cases, ImportChoices(date_column="date of onset", layout="line-list"))
    np.testing.assert_array_equal(
        *(final_counts(data, "North", None, None, 4).draws for data in (listed, read(table)))
    )


def test_a_table_of_editions_restates_its_counts():
    table, last = reports()
    days = table.date.unique()[-8:]
    data = read(pd.concat(edition(table, day).assign(as_of=day + timedelta(4)) for day in days))
    truth = table[(table.region == "North") & (table.date == last)].new_cases.sum()
    assert holds(final_counts(data, "North", None, None, 1).draws, truth)


def test_reloads_teach_the_delay_and_are_saved(tmp_path):
    table, last = reports()
    first, *later = table.date.unique()[-7:]
    project = start_project(read(edition(table, first)), "North")
    with pytest.raises(UserError, match="does not say when"):
        final_counts(project.data, "North", None, None, 1)
    for day in (*later, last):  # the last twice, which adds nothing
        project = project.renewed(read(edition(table, day)), GUESS)
    save_project(
        project.but(groups=(Group(name="Both", regions=("North", "South")),)), tmp_path / "p.epipeak"
    )
    data = open_project(tmp_path / "p.epipeak").dataset
    assert len(data.triangle(data.get("North")).editions) == 7
    final = table[table.date == last]
    assert holds(
        final_counts(data, "North", None, None, 1).draws, final.new_cases[final.region == "North"].sum()
    )
    assert holds(final_counts(data, "Both", None, None, 1).draws, final.new_cases.sum())


def test_downward_corrections_are_expected_too():
    table, last = reports(shares=(1.0, 0.2))
    table.loc[table.report_date > table.date, "new_cases"] *= -1
    editions = pd.concat(edition(table, day).assign(as_of=day) for day in table.date.unique()[-10:])
    final = final_counts(read(editions), "North", None, None, 1)
    assert np.median(final.draws) == pytest.approx(0.8 * final.reported[-1], rel=0.08)


def test_late_reports_reach_the_outlook_r_and_the_chart():
    table, last = reports()
    project = start_project(read(table[table.report_date <= last]), "North", disease=Disease())
    outlook, r = outlook_of(project), current_r(project)
    assert outlook.quantiles[0, 11] == pytest.approx(500, rel=0.15)
    plain = current(late_of(project).settled, project.disease)
    assert r.low < plain.low < 1 < r.high
    assert current(project.series, project.disease).value < 0.8
    hatched = next(
        one for one in outlook_chart(project, outlook).layers if isinstance(one, Bars) and one.hatched
    )
    assert hatched.base[-1] == project.series.new[-1]
    assert hatched.y[-1] == pytest.approx(500, rel=0.15)
    assert "still coming in" in situation_extras(project).late
    assert outlook_of(using_last_period(project)).quantiles[0, 11] < 400


def test_an_incomplete_week_is_left_out_until_the_user_overrules_that():
    project = start_project(load([INCOMPLETE]), disease=Disease())
    extras = situation_extras(project)
    assert extras.left_out and "4,100" in extras.late
    assert outlook_of(project).quantiles[0, 11] > 15_000 and current_r(project).value > 0.9
    anyway = using_last_period(project)
    assert situation_extras(anyway).overruled and outlook_of(anyway).quantiles[0, 11] < 8_000
    assert using_last_period(anyway, use=False) == project


@pytest.mark.parametrize(
    ("values", "incomplete"),
    [
        ([900, 950, 1000, 980, 200], True),
        ([900, 950, 1000, 980, 600], False),
        ([8000, 4000, 1600, 600, 200], False),  # a fall that was under way
        ([9, 12, 10, 11, 2], False),
        (([1000] * 51 + [300]) * 2, False),  # as at this time last year
    ],
)
def test_only_an_unheard_of_drop_looks_incomplete(values, incomplete):
    assert looks_incomplete(np.array(values, float), 52) == incomplete


def test_a_period_that_the_file_marks_is_left_out():
    dates = pd.date_range("2024-01-07", periods=12, freq="7D")
    data = read(
        pd.DataFrame({"date": dates, "new cases": 100, "status": ["final"] * 10 + ["provisional"] * 2})
    )
    late = late_for(data, data.regions[0])
    assert (late.reason, late.settled.last) == ("marked", dates[-3].date())


@pytest.mark.parametrize(("silent", "left_out"), [("A", False), ("AB", True)])
def test_a_sum_that_lacks_a_large_part_is_no_fall(silent, left_out):
    dates = pd.date_range("2024-01-07", periods=30, freq="7D")
    rows = [
        (day, "Land", part, size + at % 3)
        for at, day in enumerate(dates)
        for part, size in (("A", 400), ("B", 330), ("C", 200))
        if part not in silent or at not in (26, 27)
    ]
    data = read(pd.DataFrame(rows, columns=["date", "country", "province", "new cases"]))
    late = late_for(data, "Land", None, dates[27].date())
    assert (late.left_out, late.settled.last) == (left_out, dates[25 if left_out else 27].date())
    assert late.settled.new[-3:] == pytest.approx(933, rel=0.03)
    alerts = monitor(late_for(data, "Land"), AlertSettings())
    assert np.flatnonzero(np.isnan(alerts.chance[20:])).tolist() == ([6, 7] if left_out else [])
    assert not alerts.alert.any()


def test_regions_with_a_doubted_last_week_share_one_reading_of_their_siblings(monkeypatch):
    random, weeks = np.random.default_rng(2), pd.date_range("2024-01-07", periods=40, freq="W-SUN")
    rows = [
        (week, f"{parent} / Town {town}", random.poisson(500 if week < weeks[-1] or town % 2 else 100))
        for parent in ("North", "South")
        for town in range(6)
        for week in weeks
    ]
    data = read(pd.DataFrame(rows, columns=["date", "region", "new cases"]))
    towns = [name for name in data.regions if "Town" in name]
    alone = [predict.Outlooks(data).one(name) for name in towns]
    assert sum(bool(late_for(data, name, "cases", None).doubted) for name in towns) == 6
    sorted_sizes, largest = [], inputs.largest
    monkeypatch.setattr(
        inputs, "largest", lambda kin, day: sorted_sizes.append(len(kin)) or largest(kin, day)
    )
    together = list(predict.Outlooks(data).each([(name, None) for name in towns]))
    assert all(np.array_equal(one.paths, other.paths) for one, other in zip(alone, together, strict=True))
    assert [size for size in sorted_sizes if size] == [
        6
    ] * 4  # for each parent: with its last week, and without


def test_the_public_forecast_the_window_and_the_track_record_share_one_outlook():
    weeks = pd.date_range("2024-01-07", periods=40, freq="7D")
    rows = [(week, week + timedelta(7 * late), 150 - 50 * late) for week in weeks for late in range(3)]
    table = pd.DataFrame(rows, columns=["date", "report_date", "new cases"])
    data = read(table[table.report_date <= weeks[-1]])
    project = start_project(data)
    assert project.series.new[-1] == 150
    assert forecast(data, project.region).week(1).value == pytest.approx(300, rel=0.1)
    assert np.array_equal(forecast(data, project.region).weekly, outlook_of(project).quantiles[:4])
    then = project.but(forecast=project.forecast.but(as_of=weeks[30].date()))
    assert np.array_equal(replay_of(project).answers(weeks[30].date()).quantiles, outlook_of(then).quantiles)


@pytest.mark.parametrize("step", ["1D", "7D", "ME"])
@pytest.mark.parametrize("last", [5, 60, 140, 190, 290])
def test_the_findings_and_the_outlook_agree_on_an_incomplete_period(step, last):
    counts = np.append(np.random.default_rng(1).poisson(300, 29), last)
    data = read(
        pd.DataFrame({"date": pd.date_range("2022-01-01", periods=30, freq=step), "new cases": counts})
    )
    found = [finding.kind for finding in find(data.series[0])]
    assert ("incomplete" in found) == late_for(data, data.regions[0]).left_out == (last < 145)

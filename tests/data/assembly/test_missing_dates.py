"""Dates with no count, in a table of new counts and in the parts of a sum."""

from datetime import date, timedelta

import pytest

from core.data.choices import ImportChoices
from core.data.groups import Group, apply_groups
from core.data.load import load
from core.data.quality.findings import find
from core.project import start_project
from core.sections.data.counts import data_section

MONDAY = date(2024, 1, 1)


def rows(counts, before="", step=1, start=0):
    """None is an absent row."""
    days = (MONDAY + timedelta(step * (start + at)) for at in range(len(counts)))
    return "".join(f"\n{day},{before}{n}" for day, n in zip(days, counts, strict=True) if n is not None)


def kinds(data, region=None, measure=None):
    return [found.kind for found in find(data.get(region or data.regions[0], measure), data.notes)]


@pytest.mark.parametrize("step", [1, 7])
@pytest.mark.parametrize("hole", [None, "", -999])
def test_unknown_dates_get_a_count_only_on_request(read, hole, step):
    text = "date,new cases" + rows([100] * 20 + [hole] * 6 + [100] * 2, step=step)
    data = read(text)
    (series,) = data.series
    assert series.counts[-1] == 2200 and series.from_new
    assert series.unreported.tolist() == [MONDAY + timedelta(step * at) for at in range(20, 26)]
    assert [len(note.dates) for note in data.notes if note.code == "unreported"] == [6]
    estimated = read(text, missing_days="estimate")
    assert estimated.series[0].new.tolist() == [100] * 28 and kinds(estimated) == ["estimated"]
    assert read(text, missing_days="zero").series[0].new.tolist() == [100] * 20 + [0] * 6 + [100] * 2


@pytest.mark.parametrize("step", [1, 7])
def test_a_table_that_writes_no_zeros_leaves_them_out(read, step):
    small = [1, 2, None, 1, 3, None, None, 2, 1, 1]
    text = "date,region,new cases" + rows(small, "A,", step) + rows([40] * 12, "B,", step)
    assert read(text).get("A").new.tolist() == [n or 0 for n in small] + [0, 0]
    assert len(read(text, missing_days="unknown").get("A").unreported) == 3
    written = read(text + rows([0] * 12, "C,", step)).get("A")
    assert (len(written), len(written.unreported)) == (7, 3)


def test_large_counts_that_stop_are_not_zeros(read):
    data = read("date,region,new cases" + rows([90] * 8, "A,", 7) + rows([1, None, 2] * 6, "B,", 7))
    assert len(data.get("A")) == 8 and [note.region for note in data.notes if note.code == "ends"] == ["A"]


def test_regions_keep_their_own_last_weekday(read):
    counts = [50] * 7 + [None] + [50] * 4
    data = read("date,region,new cases" + rows(counts, "A,", 7) + rows([50] * 12, "B,", 7, start=3 / 7))
    assert data.get("A").unreported.tolist() == [MONDAY + timedelta(49)] and len(data.get("B")) == 12


def test_estimates_follow_growth(read):
    true = [round(20 * 1.15**day) for day in range(25)]
    series = read(
        "date,new cases" + rows(true[:12] + [None] * 6 + true[18:]), missing_days="estimate"
    ).series[0]
    assert series.new.tolist() == pytest.approx(true, rel=0.05)


def test_a_missing_month_is_dated_by_its_last_day(read):
    series = read("month,new cases|" + "|".join(f"2024-{m:02},90" for m in (1, 3, 4, 5, 6, 7))).series[0]
    assert (series.unreported.tolist(), series.counts[-1]) == ([date(2024, 2, 29)], 540)


NOTHING_TO_ADD = {
    "tiny counts": [1, 2, 1, 3, None, None, 2, 1, 1, None, 4, 2],
    "a catch-up": [100] * 9 + [None] * 3 + [380] + [100] * 5,
    "closed at weekends": ([100] * 5 + [None] * 2) * 4,
    "weekends reported on Monday": [300, 100, 100, 100, 100, None, None] * 4,
    "daily, then weekly": [100] * 14 + ([None] * 6 + [700]) * 4,
}


@pytest.mark.parametrize("counts", NOTHING_TO_ADD.values(), ids=NOTHING_TO_ADD)
def test_other_gaps_keep_the_reported_total(read, counts):
    data = read("date,new cases" + rows(counts), missing_days="estimate")
    assert data.series[0].counts[-1] == sum(n for n in counts if isinstance(n, int))
    assert not len(data.series[0].unreported)


def test_a_lost_week_among_closed_weekends_lacks_five_days(read):
    week = [100] * 5 + [None] * 2
    assert len(read("date,new cases" + rows(week * 4 + [None] * 7 + week * 4)).series[0].unreported) == 5


def test_a_long_gap_is_never_estimated(read):
    data = read("date,new cases" + rows([100] * 10 + [None] * 40 + [100] * 10), missing_days="estimate")
    assert data.series[0].counts[-1] == 2000 and len(data.series[0].unreported) == 40


def test_few_deaths_are_unknown_where_the_cases_are(read):
    data = read("date,new deaths,new cases" + rows(["2,100"] * 9 + [None] * 3 + ["2,100"] * 8))
    assert len(data.get("All areas", "deaths").unreported) == 3


def test_an_estimate_is_told_of_in_every_sum_that_holds_it(read):
    parts = rows([50] * 20, "X,A,") + rows([50] * 9 + [None] * 3 + [50] * 8, "X,B,") + rows([9] * 20, "Y,C,")
    data = apply_groups(
        read("date,country,province,new cases" + parts, missing_days="estimate"),
        [Group(name="G", regions=("X", "Y"))],
    )
    assert data.get("X").new.tolist() == [100] * 20
    assert [name for name in data.regions if kinds(data, name) == ["estimated"]] == ["G", "X", "X / B"]


@pytest.mark.parametrize(("start", "found"), [(14, ["estimated"]), (4, [])])
def test_files_are_bridged_and_a_report_beats_an_estimate(tmp_path, start, found):
    first, second = tmp_path / "north_1.csv", tmp_path / "north_2.csv"
    first.write_text("date,new cases" + rows([100] * 10))
    second.write_text("date,new cases" + rows([100] * 3 + [None] + [100] * (20 - start), start=start))
    data = load([first, second], ImportChoices(missing_days="estimate"))
    assert data.series[0].new.tolist() == [100] * 24 and kinds(data) == found


def test_commands_and_the_report_say_so(cli, tmp_path):
    path = tmp_path / "north.csv"
    path.write_text("date,new cases" + rows([100] * 20 + [None] * 6 + [100] * 2))
    warned = cli("convert", path, "--missing-days", "estimate").err
    assert "About 600 were estimated" in warned and "only what was reported" in cli("convert", path).err
    assert not cli("convert", path, "--missing-days", "zero").err
    said = " ".join(
        getattr(block, "text", "")
        for block in data_section(start_project(load([path], ImportChoices(missing_days="estimate")))).blocks
    )
    assert "About 600 were estimated" in said and "as they were read" not in said


@pytest.mark.parametrize("empty_rows", [5, 200])
def test_a_total_filled_down_over_empty_rows_is_no_report(read, empty_rows):
    cells = [f"50,{50 * day}" for day in range(1, 11)] + [",500"] * empty_rows
    data = read("date,new cases,total cases" + rows(cells))
    assert data.series[0].new.tolist() == [50] * 10 and "only repeats" in data.notes[-1].message


def test_a_total_filled_down_over_a_gap_lacks_its_counts(read):
    cells = [f"50,{50 * day}" for day in range(1, 11)] + [",500"] * 3 + ["50,550", "50,600"]
    (series,) = read("date,new cases,total cases" + rows(cells)).series
    assert series.new.tolist() == [50] * 12 and len(series.unreported) == 3


@pytest.mark.parametrize("header", ["new cases", "total cases"])
def test_a_sum_goes_on_without_a_late_place_but_ends_with_a_late_group(read, header):
    counts = [50 if header == "new cases" else 50 * day for day in range(1, 21)]
    both = rows(counts, "X,A,") + rows(counts[:14], "X,B,")
    data = read(f"date,country,province,{header}" + both)
    reporting = data.returns(data.get("X")).up_to(data.get("X").last)
    assert data.get("X").new.tolist() == [100] * 14 + [50] * 6
    assert (reporting.missing.tolist(), reporting.silent) == ([0] * 14 + [50] * 6, ("X / B",))
    data = read(f"date,country,age group,{header}" + both)
    assert data.get("X").new.tolist() == [100] * 14
    assert kinds(data, "X") == ["late"] and "'B' after 14 January" in data.notes[0].message


@pytest.mark.parametrize(("other", "found"), [([2] * 54, []), ([500] * 10, ["gap"])])
def test_a_sum_outlasts_a_small_part_and_one_that_is_long_gone(read, other, found):
    data = read("date,country,province,new cases" + rows([500] * 60, "X,A,") + rows(other, "X,B,"))
    assert len(data.get("X")) == 60 and kinds(data, "X") == found

"""Weeks and months as exports name them."""

from datetime import date, timedelta

import pytest
from epiweeks import Week

from core.data.choices import ImportChoices
from core.data.columns.dating.date_parts import week_end
from core.data.reading.attempt import Attempt

COUNTS = [12, 19, 15, 31, 22, 40]
MONDAYS = [date(2024, 1, 1) + timedelta(7 * at) for at in range(6)]
FRENCH = ["Janvier", "Février", "Mars", "Avril", "Mai", "Juin"]


def weeks(form):
    return [form.format(n=at + 1, a=day, z=day + timedelta(6)) for at, day in enumerate(MONDAYS)]


PERIODS = [
    (weeks("2024W{n}"), "2024-02-11"),
    (weeks("2024WedW{n}"), "2024-02-13"),
    (weeks("2024ThuW{n}"), "2024-02-14"),
    (weeks("2024FriW{n}"), "2024-02-08"),
    (weeks("2024SatW{n}"), "2024-02-09"),
    (weeks("2024SunW{n}"), "2024-02-10"),
    (weeks("2024BiW{n}"), "2024-03-24"),
    (weeks("W{n} 2024"), "2024-02-11"),
    (weeks("Week {n} {a} - {z}"), "2024-02-11"),
    (weeks("Week {n} - {a} - {z}"), "2024-02-11"),
    (weeks("Semaine {n} {a} - {z}"), "2024-02-11"),
    (weeks("2024W{n} ({a} - {z})"), "2024-02-11"),
    (weeks("{a} - {z}"), "2024-02-11"),
    (weeks("{a}/{z}"), "2024-02-11"),
    (weeks("{a:%d/%m/%Y} au {z:%d/%m/%Y}"), "2024-02-11"),
    (weeks("{a:%d/%m/%Y}-{z:%d/%m/%Y}"), "2024-02-11"),
    (weeks("{a:%d %b} to {z:%d %b %Y}"), "2024-02-11"),
    (weeks("2024010{n}"), "2024-01-06"),
    (weeks("20240{n}"), "2024-06-30"),
    (weeks("2024-0{n}-01"), "2024-06-30"),
    (weeks("2024M0{n}"), "2024-06-30"),
    ([f"{month} 2024" for month in FRENCH], "2024-06-30"),
    ([f"{month}-24" for month in ("Jan", "Feb", "Mar", "Apr", "May", "Jun")], "2024-06-30"),
]


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(("labels", "last"), PERIODS, ids=[labels[0] for labels, _ in PERIODS])
def test_a_period_is_dated_by_its_last_day(read, labels, last, across):
    if across:
        text = f"Organisation unit,{','.join(labels)}|Bo,{','.join(map(str, COUNTS))}|Kono,1,2,1,2,1,2"
    else:
        text = "Period,Organisation unit,Value" + "".join(
            f"|{p},Bo,{n}" for p, n in zip(labels, COUNTS, strict=True)
        )
    series = read(text, counts="new").get("Bo")
    assert (str(series.last), series.new.tolist()) == (last, COUNTS)


@pytest.mark.parametrize(("system", "theirs"), [("iso", "iso"), ("mmwr", "cdc")])
def test_weeks_agree_with_epiweeks(system, theirs):
    for year in range(1990, 2040):
        last = Week.fromdate(date(year + 1, 1, 4), theirs) - 1
        assert week_end(year, last.week, system) == last.enddate()
        assert week_end(year, last.week + 1, system) is None


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("start_date,end_date", "{a},{z}"),
        ("week", "{a}"),
        ("from,to", "{a},{z}"),
        ("date,week", "{a},{n}"),
        ("periodid,periodname,periodcode", "2024W{n},Week {n} {a} - {z},2024W{n}"),
        ("week starting,last updated", "{a},2024-03-0{n}"),
    ],
)
def test_columns_that_give_one_period_need_no_question(read, header, form):
    rows = "".join(f"|{period},{n}" for period, n in zip(weeks(form), COUNTS, strict=True))
    (series,) = read(f"{header},new cases{rows}").series
    assert (series.last, series.period.unit) == (date(2024, 2, 11), "week")


@pytest.mark.parametrize(
    "text",
    [
        "Casos de dengue, 2023|Município;Jan;Fev;Mar;Abr;Total|Alto;5;-;9;4;18|Baixo;7;3;8;1;19",
        "Casos de dengue, 2023|Mês;Alto;Baixo|Janeiro;5;7|Fevereiro;0;3|Março;9;8|Abril;4;1",
        "Município;2023/Jan;2023/Fev;2023/Mar;2023/Abr;Total|Alto;5;-;9;4;18|Baixo;7;3;8;1;19",
    ],
)
def test_months_take_their_year_from_the_title(read, text):
    series = read(text).get("Alto")
    assert (series.last, series.new.tolist()) == (date(2023, 4, 30), [5, 0, 9, 4])


def test_a_running_total_stands_on_the_first_of_the_month(read):
    assert read("date,cumulative cases|2024-01-01,5|2024-02-01,9|2024-03-01,20").series[0].last.day == 1


def test_a_lone_late_date_is_asked_about_and_left_out(read, tmp_path):
    text = (
        "date,new cases"
        + "".join(f"|{day},{n}" for day, n in zip(MONDAYS, COUNTS, strict=True))
        + "|2042-02-12,7"
    )
    assert read(text).series[0].last == MONDAYS[-1]
    assert read(text, lone_date="keep").series[0].last.year == 2042
    asked = Attempt((tmp_path / "table.csv",)).made(ImportChoices())
    assert asked.error.field == "lone_date" and "Line 8" in asked.problem


def test_the_latest_edition_of_each_count_is_kept(read):
    rows = [
        f"|2024-03-0{edition},{day},{n + edition}"
        for edition in (1, 2, 3)
        for day, n in zip(MONDAYS, COUNTS, strict=True)
    ]
    assert read("as_of,date,new cases" + "".join(rows)).series[0].new.tolist() == [n + 3 for n in COUNTS]


def test_rows_that_the_file_flags_are_incomplete(read):
    rows = [f"|{day},Bo,{n},{day > MONDAYS[3]}" for day, n in zip(MONDAYS, COUNTS, strict=True)]
    (note,) = read("date,region,new cases,provisional" + "".join(rows)).notes
    assert (note.code, note.region, note.dates) == ("incomplete", "Bo", ("2024-01-29", "2024-02-05"))

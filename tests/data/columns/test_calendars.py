"""Other calendars, DHIS2's names of periods, and weeks at New Year. The dates are from printed calendars."""

from datetime import date

import pytest

from core.data.period import Period
from core.errors import UserError
from core.project import on_the_whole
from core.project.file import open_project, save_project
from core.sections.situation.now import situation_of, situation_section
from core.sections.spec import Text

ETHIOPIAN = [
    "Meskerem",
    "Tikemet",
    "Hidar",
    "Tahesas",
    "Tir",
    "Yekatit",
    "Megabit",
    "Miazia",
    "Genbot",
    "Sene",
    "Hamle",
    "Nehase",
]
NEPALI = [
    "Baisakh",
    "Jestha",
    "Ashadh",
    "Shrawan",
    "Bhadra",
    "Ashwin",
    "Kartik",
    "Mangsir",
    "Poush",
    "Magh",
    "Falgun",
    "Chaitra",
]
AFGHAN = [
    "Hamal",
    "Sawr",
    "Jawza",
    "Saratan",
    "Asad",
    "Sonbola",
    "Mizan",
    "Aqrab",
    "Qaws",
    "Jadi",
    "Dalw",
    "Hut",
]
THAI = [
    "มกราคม",
    "กุมภาพันธ์",
    "มีนาคม",
    "เมษายน",
    "พฤษภาคม",
    "มิถุนายน",
    "กรกฎาคม",
    "สิงหาคม",
    "กันยายน",
    "ตุลาคม",
    "พฤศจิกายน",
    "ธันวาคม",
]
COUNTS = [200 + 90 * (at % 12 in (3, 4, 5)) + 7 * (at % 5) for at in range(40)]


def months(first_year, label):
    return [label(first_year + at // 12, at % 12) for at in range(40)]


def down(periods, header="period"):
    return "|".join(
        [f"{header},cases", *(f"{period},{n}" for period, n in zip(periods, COUNTS, strict=False))]
    )


@pytest.mark.parametrize(
    ("periods", "choices", "last", "name"),
    [
        (months(2013, lambda y, m: f"{ETHIOPIAN[m]} {y}"), {}, date(2024, 1, 9), "Tahsas 2016"),
        (
            months(2013, lambda y, m: f"{y}{m + 1:02}"),
            {"calendar": "ethiopian"},
            date(2024, 1, 9),
            "Tahsas 2016",
        ),
        (months(2078, lambda y, m: f"{NEPALI[m]} {y}"), {}, date(2024, 8, 16), "Shrawan 2081"),
        (months(2078, lambda y, m: f"{y}{m + 1:02}"), {}, date(2024, 8, 16), "Shrawan 2081"),
        (months(2078, lambda y, m: f"{y}-{m + 1:02}-01"), {}, date(2024, 8, 16), "Shrawan 2081"),
        (months(1400, lambda y, m: f"{AFGHAN[m]} {y}"), {}, date(2024, 7, 21), "Tir 1403"),
        (months(1400, lambda y, m: f"{y}{m + 1:02}"), {}, date(2024, 7, 21), "Tir 1403"),
        (months(2564, lambda y, m: f"{THAI[m]} {y}"), {}, date(2024, 4, 30), "April 2567"),
        (months(2564, lambda y, m: f"{y}{m + 1:02}"), {}, date(2024, 4, 30), "April 2567"),
    ],
)
def test_months_of_another_calendar(read, periods, choices, last, name):
    across = f"unit,{','.join(periods)}|Bo,{','.join(map(str, COUNTS))}"
    for text in (down(periods), across) if not periods[0].isdecimal() else (down(periods),):
        (series,) = read(text, **choices).series
        assert (series.last, series.period.name(series.last)) == (last, name)
        assert series.reports.values.tolist() == COUNTS


@pytest.mark.parametrize(
    ("names", "year", "last"), [(ETHIOPIAN, 2013, date(2024, 1, 9)), (NEPALI, 2078, date(2024, 8, 16))]
)
def test_named_months_beside_a_column_of_years(read, names, year, last):
    (series,) = read(down(months(year, lambda y, m: f"{y},{names[m]}"), "year,month")).series
    assert (series.last, series.counts[-1]) == (last, sum(COUNTS))


def test_pagume_goes_with_nehase(read):
    rows = ["Sene 2016,30", "Hamle 2016,20", "Nehase 2016,40", "Pagume 2016,6", "Meskerem 2017,35"]
    (series,) = read("|".join(["period,new cases", *rows])).series
    assert series.new.tolist() == [30, 20, 46, 35] and series.dates[2] == date(2024, 9, 10)


def test_days_and_weeks_of_another_calendar(read):
    (days,) = read(down([f"2081-03-{day}" for day in range(20, 32)], "date")).series
    assert (days.last, days.period.name(days.last)) == (date(2024, 7, 15), "31 Ashadh 2081")
    (weeks,) = read(down([f"2567W{week}" for week in range(1, 21)])).series
    assert (weeks.last, weeks.period.name(weeks.last)) == (date(2024, 5, 19), "week 20 of 2567")
    (weeks,) = read(down([f"2081W{week}" for week in range(1, 21)])).series
    assert weeks.period.name(weeks.last) == "week 20 of 2081" and weeks.period.unit == "week"


def test_a_missing_month_and_the_outlook_keep_the_calendar(read, tmp_path):
    periods = months(2078, lambda y, m: f"{NEPALI[m]} {y}")
    data = read(down(periods).replace(f"|{periods[20]},{COUNTS[20]}", ""))
    save_project(on_the_whole(data), tmp_path / "a.epipeak")
    project = open_project(tmp_path / "a.epipeak")
    assert [project.series.period.name(day) for day in project.series.unreported] == ["Poush 2079"]
    situation = situation_of(project)
    assert situation.outlook.ends[0] == date(2024, 9, 16) and situation.outlook.period == Period(
        "month", 6, "nepali"
    )
    assert "Shrawan 2081" in " ".join(
        b.text for b in situation_section(situation).blocks if isinstance(b, Text)
    )


@pytest.mark.parametrize(
    "name",
    [
        "W{n} 2024",
        "Week {n} 2024-01-{a:02} - 2024-01-{b:02}",
        "Week {n} - 2024-01-{a:02} - 2024-01-{b:02}",
        "Semaine {n} - 2024-01-{a:02} - 2024-01-{b:02}",
    ],
)
def test_dhis2_names_of_weeks(read, name):
    periods = [name.format(n=n, a=7 * n - 6, b=7 * n) for n in range(1, 5)]
    for text in (
        "|".join(
            [
                "periodname,organisationunitname,Malaria cases",
                *(f"{p},Bo,{9 - n % 2}" for n, p in enumerate(periods)),
            ]
        ),
        f"organisationunitname,{','.join(f'Malaria cases {p}' for p in periods)}|Bo,9,8,9,8",
        f"organisationunitname,{','.join(periods)}|Bo,9,8,9,8",
    ):
        (series,) = read(text, counts="new").series
        assert (series.last, series.counts[-1], series.period.unit) == (date(2024, 1, 28), 34, "week")


@pytest.mark.parametrize(
    "periods",
    [
        ["April - June 2024", "July - September 2024", "October - December 2024"],
        ["avril - juin 2024", "juillet - septembre 2024", "octobre - décembre 2024"],
        ["Apr to Jun 2024", "Jul to Sep 2024", "Oct to Dec 2024"],
        ["November 2023 - April 2024", "May 2024 - October 2024", "November 2024 - April 2025"],
        ["2024Q1", "2024Q2", "2024Q3"],
        ["202401B", "202402B", "202403B"],
        ["2023S1", "2023S2", "2024S1"],
    ],
)
def test_longer_periods_are_refused_with_the_reason(read, periods):
    for text in (down(periods, "periodname"), f"organisationunitname,{','.join(periods)}|Bo,9,8,9"):
        with pytest.raises(UserError, match="quarter or another run of months"):
            read(text)


def test_years_are_refused(read):
    for header in ("periodid", "year"):
        with pytest.raises(UserError, match="by month or by week|Yearly counts cannot"):
            read(down(["2021", "2022", "2023"], header))


def test_a_quarter_among_its_months_is_a_subtotal(read):
    periods = ["October 2024", "November 2024", "December 2024", "October - December 2024"]
    for text in (
        "|".join(["period,new cases", *map("{},{}".format, periods, (5, 3, 4, 12))]),
        f"New cases|unit,{','.join(periods)}|Bo,5,3,4,12",
    ):
        assert read(text).series[0].new.tolist() == [5, 3, 4]


@pytest.mark.parametrize(
    ("weeks", "new"),
    [
        ([(2021, 50), (2021, 51), (2021, 52), (2022, 52), (2022, 1), (2022, 2)], [10, 10, 20, 10, 10]),
        ([(2021, 50), (2021, 51), (2021, 52), (2022, 1), (2022, 2), (2022, 52)], [10, 10, 20, 10, 10]),
        ([(2024, 51), (2024, 52), (2024, 1), (2025, 1), (2025, 2)], [10, 10, 20, 10]),
        ([(2018, 51), (2018, 52), (2018, 53), (2019, 1), (2019, 2)], [10, 10, 20, 10]),
    ],
)
def test_a_week_that_is_split_at_new_year_is_one(read, weeks, new):
    text = "|".join(["year,week,new cases", *(f"{year},{week},10" for year, week in weeks)])
    assert read(text, week_system="iso").series[0].new.tolist() == new


def test_a_run_of_weeks_is_no_spike_and_no_gap(read):
    rows = [
        f"2023,{week},{count}" for week, count in (("18", 3), ("19", 2), ("20-22", 6), ("23", 2), ("24", 1))
    ]
    (series,) = read("|".join(["year,week,new cases", *rows]), week_system="iso").series
    assert series.reports.values.tolist() == [3, 2, 2, 2, 2, 2, 1]


@pytest.mark.parametrize(
    "header", ["Tahun,Minggu,Kasus", "Год,Неделя,Случаи", "year,Tuần,cases", "Rok,week,cases"]
)
def test_years_and_weeks_count_upwards_in_any_language(read, header):
    rows = [f"{2023 + at // 52},{at % 52 + 1},{20 + at * 7 % 23}" for at in range(40, 70)]
    (series,) = read("|".join([header, *rows]), week_system="iso").series
    assert (series.first, series.last, series.measure) == (date(2023, 10, 15), date(2024, 5, 5), "cases")


def test_a_pivot_table_writes_each_year_and_date_once(read):
    rows = [f"{2023 + at // 12 if at % 12 == 0 else ''},{at % 12 + 1},{COUNTS[at]}" for at in range(20)]
    assert read("|".join(["year,month,cases", *rows])).series[0].last == date(2024, 8, 31)
    rows = [
        f"{f'2024-01-1{day}' if place == 'Bo' else ''},{place},{9 - day % 2}"
        for day in range(6)
        for place in ("Bo", "Kono")
    ]
    assert read("|".join(["date,district,new cases", *rows])).get("Kono").counts[-1] == 51


@pytest.mark.parametrize(("last", "first"), [(20, 40), (15, 45)])
def test_a_source_that_rests_in_summer_has_no_zeros_then(read, last, first):
    weeks = [(year, week) for year in (2021, 2022, 2023) for week in range(1, 53) if not last < week < first]
    rows = [f"{year},{week},{1 + min(abs(week - 30) // 4, 9) % 4}" for year, week in weeks]
    (series,) = read("|".join(["year,week,new cases", *rows]), week_system="iso").series
    assert len(series) == len(weeks) and len(series.unreported) == 3 * (first - last - 1)


def test_bulletins_that_come_a_day_early_or_late_keep_their_whole_counts(read):
    days = ["07-28", "08-03", "08-09", "08-16", "08-23", "08-31"]
    rows = [f"2024-{day},{total}" for day, total in zip(days, (3, 22, 61, 100, 190, 281), strict=True)]
    ends, values = read("|".join(["date,cumulative cases", *rows])).series[0].reports
    assert values[-5:].tolist() == [19, 39, 39, 90, 91] and ends[-1] == date(2024, 8, 31)

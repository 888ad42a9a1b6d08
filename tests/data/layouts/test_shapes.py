"""Small tables of each shape, the questions that ambiguous ones raise, and the faults that are refused."""

from datetime import date

import pytest

from core.data.choices import ImportChoices, Question
from core.data.load import load
from core.errors import UserError

A, B, C = "2020-03-13", "2020-03-14", "2020-03-15"


def totals(data):
    return {f"{s.region}:{s.measure}": s.counts.tolist() for s in data.series}


def days(data):
    return [str(day) for day in data.series[0].dates]


SHAPES = {
    "new and total side by side": (
        f"date,new cases,total cases|{A},2,12|{B},1,13",
        {"All areas:cases": [12, 13]},
    ),
    "bare cumulative after its measure": (
        f"date,cases,cumulative|{A},2,12|{B},1,13",
        {"All areas:cases": [12, 13]},
    ),
    "a column for each region": (
        f"Total cases|date,New York,Region 4|{A},1,5|{B},2,6",
        {"New York:cases": [1, 2], "Region 4:cases": [5, 6]},
    ),
    "a column for each measure and region": (
        f"date,new_cases_North,new_cases_South,new_deaths_North|{A},1,5,0|{B},2,6,1",
        {"North:cases": [1, 3], "North:deaths": [0, 1], "South:cases": [5, 11]},
    ),
    "a header of two rows": (
        f",New cases,,New deaths,|date,North,South,North,South|{A},1,5,0,1|{B},2,6,1,1",
        {"North:cases": [1, 3], "North:deaths": [0, 1], "South:cases": [5, 11], "South:deaths": [1, 2]},
    ),
    "a column for each sex": (
        f"date,new cases male,new cases female|{A},1,5|{B},2,6",
        {"All areas:cases": [6, 14]},
    ),
    "a column for each age": (
        f"New cases|date,0-14,15-64,65+|{A},1,5,1|{B},2,6,1",
        {"All areas:cases": [7, 16]},
    ),
    "the measure in a column": (
        f"date,region,indicator,value|{A},N,new cases,3|{A},N,new deaths,1|{B},N,new cases,2|{B},N,new deaths,0",
        {"N:cases": [3, 5], "N:deaths": [1, 1]},
    ),
    "dates across, with a total": (
        f"Total deaths|Region,{A},{B},Total|North,1,2,3|South,3,4,7|Total,4,6,10",
        {"North:deaths": [1, 2], "South:deaths": [3, 4]},
    ),
    "dates across, names last": (
        f"{B},{A},region|2,1,North|4,3,South",
        {"North:cases": [1, 2], "South:cases": [3, 4]},
    ),
    "measures down, dates across": (
        f",{A},{B}|New cases,4,2|New deaths,1,0",
        {"All areas:cases": [4, 6], "All areas:deaths": [1, 1]},
    ),
    "split by age and sex": (
        f"fecha,edad,sexo,casos nuevos|{A},0-9,H,1|{A},0-9,M,2|{A},10+,H,4|{B},10+,M,8",
        {"All areas:cases": [7, 15]},
    ),
    "groups with their own total": (
        f"date,sex,new cases|{A},M,1|{A},F,2|{A},Both sexes,4|{B},M,1|{B},F,1|{B},Both sexes,2",
        {"All areas:cases": [4, 6]},
    ),
    "a total that has no name": (
        "date,country,state,total cases|"
        + "|".join(f"{d},X,,{30 * n}|{d},X,N,{10 * n}|{d},X,S,{20 * n}" for n, d in enumerate((A, B, C), 1)),
        {"X:cases": [30, 60, 90], "X / N:cases": [10, 20, 30], "X / S:cases": [20, 40, 60]},
    ),
    "a group that misses a report": (
        f"date,sex,total cases|{A},M,10|{A},F,20|{B},M,|{B},F,25",
        {"All areas:cases": [30, 35]},
    ),
    "a continent is not a province": (
        f"date,region,country,new cases|{A},Africa,Mali,1|{A},Africa,Togo,2",
        {"Mali:cases": [1], "Togo:cases": [2]},
    ),
    "names beat codes": (f"date,region code,region,new cases|{A},01,North,1", {"North:cases": [1]}),
    "codes keep their zeros": (
        f"date,region,new cases|{A},01,1|{A},02,4",
        {"01:cases": [1], "02:cases": [4]},
    ),
    "one name in three spellings": (
        f"date,region,new cases|{A},CÓRDOBA,1|{B},Córdoba,1|{C},cordoba.,1",
        {"Córdoba:cases": [1, 2, 3]},
    ),
    "names only on the first row": (
        f"region,date,new cases|N,{A},1|,{B},1|S,{A},2|,{B},2",
        {"N:cases": [1, 2], "S:cases": [2, 4]},
    ),
    "rates and coordinates are not counts": (
        f"date,lat,cases per 100000,new cases,7-day average|{A},45.2,0.5,3,1.5|{B},45.2,0.7,4,2.5",
        {"All areas:cases": [3, 7]},
    ),
    "thousands beside real decimals": (
        f"date,lat,total cases|{A},45.25,998|{B},45.25,1.200",
        {"All areas:cases": [998, 1200]},
    ),
    "suspected cases keep their name": (
        f"date,new cases,new suspected cases|{A},1,5|{B},1,5",
        {"All areas:cases": [1, 2], "All areas:new suspected cases": [5, 10]},
    ),
    "admissions are not beds": (
        f"date,icu,new icu|{A},5,1|{B},4,2",
        {"All areas:icu": [5, 4], "All areas:new icu": [1, 3]},
    ),
    "a repeated header and a heading": (
        f"date,new cases|March,|{A},1|date,new cases|{B},2||Total,3|Source: ministry, 2020",
        {"All areas:cases": [1, 3]},
    ),
    "a date in the title": (
        f"Exported,{C}||date,new cases|{A},1|{B},2|{C},3",
        {"All areas:cases": [1, 3, 6]},
    ),
    "a row of units": (
        f"date,new cases,new deaths|,(people),-|{A},5,1",
        {"All areas:cases": [5], "All areas:deaths": [1]},
    ),
    "no header": (f"{A},5|{B},7|{C},9", {"All areas:cases": [5, 7, 9]}),
    "a row number with no name": (f",date,new cases|0,{A},5|1,{B},7", {"All areas:cases": [5, 12]}),
    "spaces between cells": (f"date new_cases|{A}  5|{B}  7", {"All areas:cases": [5, 12]}),
    "a comment is not a measure": (
        f"date,new cases,comment|{A},5,two deaths|{B},7,",
        {"All areas:cases": [5, 12]},
    ),
    "a mean age splits nothing": (f"date,age,total cases|{A},41,5|{B},38,7", {"All areas:cases": [5, 7]}),
    "counts by a date are not dates": (
        f"date,cumCasesBySpecimenDate|{A},43903|{B},43950",
        {"All areas:cases": [43903, 43950]},
    ),
    "hospitals are places": (
        f"date,hospital,new cases|{A},East,1|{A},West,2",
        {"East:cases": [1], "West:cases": [2]},
    ),
    "an exact repeat counts once": (f"date,new cases|{A},5|{A},5|{B},1", {"All areas:cases": [5, 6]}),
}


@pytest.mark.parametrize(("text", "expected"), SHAPES.values(), ids=SHAPES)
def test_shape(read, text, expected):
    assert totals(read(text)) == expected


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("date", "13 de marzo de 2020|14 de marzo de 2020", [A, B]),
        ("date", '"Fri, Mar 13th, 2020"|"Sat, Mar 14th, 2020"', [A, B]),
        ("date", "mar. 10 mars 2020|mer. 1er avr. 2020", ["2020-03-10", "2020-04-01"]),
        ("date", "13-Mar-20|14. März 2020", [A, B]),
        ("date", "3/13/2020 11:59 PM|3/14/2020 12:00 AM", [A, B]),
        ("date", "20200313|20200314", [A, B]),
        ("date", "43903|43904.75", [A, B]),
        ("date", "20-03-13|20-03-14|20-03-15|20-03-16", [A, B, C, "2020-03-16"]),
        ("month", "February 2020|March 2020", ["2020-02-29", "2020-03-31"]),
        ("week", "2020-W53|2021-W01", ["2021-01-03", "2021-01-10"]),
        ("MMWR week", "202053|202101", ["2021-01-02", "2021-01-09"]),
        ("Jahr,KW", "2020,53|2021,1", ["2021-01-03", "2021-01-10"]),
        ("year,month,day", "2020,3,13|2020,March,14", [A, B]),
        (
            "week start,week end",
            f"2020-03-01,2020-03-07|2020-03-08,{B}|{C},2020-03-21",
            ["2020-03-07", B, "2020-03-21"],
        ),
    ],
)
def test_dates(read, header, cells, expected):
    assert days(read(f"{header},new cases|" + cells.replace("|", ",1|") + ",1")) == expected


QUESTIONS = {
    "date_order": ("date,new cases|01/03/2020,1|02/03/2020,2", "mdy", days, ["2020-01-03", "2020-02-03"]),
    "week_system": ("year,week,new cases|2020,10,1|2020,11,2", "mmwr", days, ["2020-03-07", B]),
    "year": ("date,new cases|31 Dec,1|1 Jan,2", 2019, days, ["2019-12-31", "2020-01-01"]),
    "start_date": ("day,new cases|1,4|3,2", date(2020, 3, 13), days, [A, C]),
    "decimal": (f"date;total cases|{A};1.200|{B};1.300", ",", totals, {"All areas:cases": [1200, 1300]}),
    "duplicates": (f"date,new cases|{A},1|{A},2|{B},4", "sum", totals, {"All areas:cases": [3, 7]}),
    "date_column": (
        f"id,onset,reported|1,{A},{B}|2,{A},{C}|3,{B},{C}|4,{C},{A}",
        "onset",
        totals,
        {"All areas:cases": [2, 3, 4]},
    ),
    "layout": (
        f"name,date,weight|a,{A},70|b,{A},60|c,{A},9|d,{A},9",
        "line-list",
        totals,
        {"All areas:cases": [4]},
    ),
    "counts": (
        "date,cases|" + "|".join(f"2020-03-{d + 10},{n}" for d, n in enumerate([5, 9, 14, 13, 20, 26, 35])),
        "new",
        lambda data: data.series[0].counts[-1],
        122,
    ),
    "columns": (
        f"date,total cases,total confirmed|{A},1,3|{B},2,4",
        ("total confirmed", "cases"),
        lambda data: data.get("All areas", "cases").counts.tolist(),
        [3, 4],
    ),
}


@pytest.mark.parametrize("field", QUESTIONS)
def test_one_question_settles_an_ambiguous_file(read, field):
    text, answer, look, expected = QUESTIONS[field]
    with pytest.raises(Question) as raised:
        read(text)
    assert raised.value.field == field and f"--{field.replace('_', '-').removesuffix('s')}" in str(
        raised.value
    )
    assert look(read(text, **dict(ImportChoices().answered(raised.value, answer)))) == expected


def test_case_numbers_are_not_counts(read):
    with pytest.raises(Question, match="each row one case"):
        read("case,onset|" + "|".join(f"{n},2020-03-1{3 + n % 3}" for n in range(1, 9)))


def test_rows_split_by_an_unknown_column_are_never_summed_unasked(read):
    with pytest.raises(Question, match="differ in 'ward'"):
        read(f"date,region,ward,new cases|{A},N,red,1|{A},N,blue,2|{B},N,red,1|{B},N,blue,2")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("date,cases", "no rows"),
        ("just some words|and some more", "No dates and counts"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a table"),
        (b"PK\x03\x04broken", "not a workbook"),
        (b"\xd0\xcf\x11\xe0broken", "not a workbook"),
        ("<!DOCTYPE html><html>", "web page"),
        ('{"cases": [1]}', "JSON"),
        (f"date,cases|{A},|{B},", "counts"),
        (f"date,cases|{A},1|{B},twelve|{C},3", "Line 3 has 'twelve'"),
        (f"date,cases|{A},1|2020-02-31,2|{C},3", "Line 3 has '2020-02-31'"),
        (f"date,cases|{A},1|,2|{C},3", "Line 3 has counts but no date"),
        (f"date,cases|{A},998|{B},1,204", "Line 3 has more cells"),
        (f'date,region,cases|{A},"N,1|{B},N,2', "Line 2 opens a quotation mark"),
        (f'date,cases,note|{A},1,"x|{B},2,y|{C},3,"z', "Line 2 opens a quotation mark"),
        (f"region,{A},2020-03-32,{C}|N,1,2,3", "'2020-03-32' is not a date"),
        ("date,cases|2020-11-03,1|2020-12-03,2|13/03/2020,3", "day and month swapped"),
    ],
)
def test_a_fault_is_named(read, content, cause):
    with pytest.raises(UserError, match=f"table.csv: .*{cause}") as raised:
        read(content)
    assert not isinstance(raised.value, Question) or raised.value.field == "bad_cells"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"date,new cases|{A},7|{B},<5|{C},9", "too low"),
        (f"date,new cases|{A},7|{B},|{C},9", "no count of new cases for 14 March"),
        (f"date,region,new cases,new deaths|{A},N,7,1|{B},N,1", "cut off"),
        (f"date,cases|{A},1|{B},2|{C},4", "little evidence"),
        (f"date,new cases|2002-03-12,1|{A},1|{B},1|{C},1|2020-03-16,1", "mistyped"),
        (
            "date,region,new cases|"
            + "|".join(f"2020-03-1{d},{'Itlay' if d == 4 else 'Italy'},1" for d in range(9)),
            "Itlay",
        ),
    ],
)
def test_a_doubt_is_told(read, text, said):
    assert said in " ".join(note.message for note in read(text).notes)


def test_a_line_list_keeps_only_counts(read):
    data = read(
        f"case id,name,date of birth,sex,age,district,onset date,died|1,Ana Ruiz,1970-01-01,F,50,North,{A},0|"
        f"2,Bo Li,1980-02-02,M,40,North,{C},1|3,Cy Oh,1990-03-03,M,30,South,{C},0|4,Di Wu,1991-01-01,F,29,South,,0"
    )
    assert totals(data) == {"North:cases": [1, 1, 2], "South:cases": [0, 0, 1]}
    assert "1 of 4 rows" in data.notes[0].message
    assert not any(detail in repr(data) for detail in ("Ruiz", "Wu", "1970"))


def test_new_counts_and_totals_are_told_apart_by_their_numbers(read):
    def table(values):
        return "date,cases|" + "|".join(f"2020-03-{day + 1:02},{value}" for day, value in enumerate(values))

    wave = [1, 3, 2, 8, 15, 12, 30, 24, 19, 21, 9, 4, 5, 2, 3, 1, 0, 2, 1, 0, 0, 1, 0, 0, 0, 0]
    running = [sum(wave[: day + 1]) for day in range(len(wave))]
    for values in (wave, running):
        data = read(table(values))
        assert data.series[0].counts.tolist() == running and not data.notes
    with pytest.raises(Question):  # a smooth wave that has just turned is not a total with corrections
        read(table([*range(10, 280, 10), 265, 255, 240]))


def test_files_for_different_periods_and_measures_make_one_data_set(tmp_path):
    files = {
        "north_march.csv": f"date,new cases\n{A},1\n{B},2",
        "north_april.csv": f"date,new cases\n{B},3\n{C},4",
        "north_deaths.csv": f"date,total\n{A},0\n{B},1",
        "North.csv": f"date,new cases\n{B},7\n{C},9",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    paths = [tmp_path / name for name in files]
    data = load(paths[:3])
    assert totals(data) == {"North:cases": [1, 4, 8], "North:deaths": [0, 1]}
    assert "revises" in data.notes[-1].message
    with pytest.raises(UserError, match="do not agree"):
        load([paths[1], paths[3]])

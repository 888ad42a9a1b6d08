"""Tables that look plain, and mean something other than they seem to."""

from datetime import date, timedelta

import numpy as np
import pytest

from core.data.choices import Question
from core.data.reading.attempt import Attempt
from core.errors import UserError

RISING = [round(10 * 1.2**day) for day in range(20)]
WAVE = [3, 5, 4, 9, 12, 10, 18, 25, 22, 31, 40, 38, 52, 47, 60, 55, 49, 41, 44, 30]


def table(header, cells, step=1):
    return header + "".join(f"\n{date(2024, 1, 15) + timedelta(step * at)},{c}" for at, c in enumerate(cells))


def said(data):
    return " ".join(note.message for note in data.notes)


@pytest.mark.parametrize(
    "counts", [RISING, [round(10 * 1.08**day) for day in range(45)], [*RISING, 318, 400]]
)
def test_rising_counts_ask_in_the_window_and_warn_in_a_command(cli, tmp_path, counts):
    path = tmp_path / "north.csv"
    path.write_text(table("date,cases", counts))
    result = cli("convert", path)
    assert result.status == 0 and "--counts new" in result.err and f"cases,{counts[-1]}," in result.out
    asked = Attempt((path,)).first()
    assert isinstance(asked.error, Question) and asked.dataset is None
    answered = asked.made(asked.choices.answered(asked.error, "new"))
    assert answered.settled and answered.dataset.series[0].counts[-1] == sum(counts)


def test_the_answer_for_one_column_leaves_the_others(tmp_path):
    path = tmp_path / "north.csv"
    path.write_text(table("date,new cases,deaths", [f"{a},{b}" for a, b in zip(WAVE, RISING, strict=True)]))
    asked = Attempt((path,)).first()
    data = asked.made(asked.choices.answered(asked.error, asked.error.answers[1][1])).dataset
    assert [series.counts[-1] for series in data.series] == [sum(WAVE), RISING[-1]]


def test_the_totals_of_a_whole_wave_need_no_word(read):
    totals = np.cumsum(WAVE + WAVE[::-1])
    data = read(table("date,cases", totals))
    assert data.series[0].counts[-1] == totals[-1] and not data.notes


@pytest.mark.parametrize(
    ("label", "size", "total", "note"),
    [
        ("National", 101, 101, "stand for the whole"),
        ("Nivel nacional", 130, 130, "stand for the whole"),
        ("X", 104, 104, "stand for the whole"),
        ("Nacional", 20, 120, ""),
        ("Capital", 101, 201, "close to the sum"),
    ],
)
def test_a_row_for_the_whole_country(read, label, size, total, note):
    parts = (("A", 50), ("B", 50), (label, size))
    lines = [f"2024-01-{day},X,{name},{n}" for day in range(13, 18) for name, n in parts]
    data = read("|".join(["date,country,province,new cases", *lines]))
    assert data.get("X").new.tolist() == [total] * 5 and note in said(data) and bool(data.notes) == bool(note)


@pytest.mark.parametrize(("length", "shuffled"), [(20, False), (20, True), (120, False)])
def test_dates_in_two_orders_are_refused(read, length, shuffled):
    days = [date(2024, 3, 1) + timedelta(at) for at in range(length)]
    days = days[1::2] + days[::2] if shuffled else days
    mixed = [f"{d:%m/%d/%Y}" if d < date(2024, 3, 13) else f"{d:%d/%m/%Y}" for d in days]
    with pytest.raises(UserError, match="mix two orders.*March 2024"):
        read("date,new cases|" + "|".join(f"{text},9" for text in mixed))
    assert len(read("date,new cases|" + "|".join(f"{d:%d/%m/%Y},9" for d in days)).series[0]) == length


@pytest.mark.parametrize(
    ("header", "case", "other"),
    [
        ("classification", "Suspected", "Not a case"),
        ("status", "Confirmed", "DISCARDED"),
        ("clasificación final", "Confirmado", "Descartado por laboratorio"),
        ("classement", "Cas probable", "Non-cas"),
        ("classificazione", "Confermato", "Non caso"),
        ("Einstufung", "Bestätigt", "Kein Fall"),
        ("classificação", "Provável", "Não é caso"),
    ],
)
def test_rows_that_are_not_cases_are_left_out(read, header, case, other):
    text = table(f"onset date,id,{header}", [f"{n},{other if n % 3 else case}" for n in range(6)])
    data = read(text)
    assert data.series[0].new.tolist() == [1, 0, 0, 1, 0, 0] and "4 of 6 rows" in said(data)
    assert read(text, columns=((header, "ignore"),)).series[0].counts[-1] == 6


def test_a_discarded_sample_is_still_a_case(read):
    assert read(table("onset date,id,sample", ["1,Tested", "2,Discarded"])).series[0].counts[-1] == 2


@pytest.mark.parametrize(
    ("header", "step", "day"),
    [
        ("Week starting", 7, 21),
        ("Week of", 7, 21),
        ("Semaine du", 7, 21),
        ("Wochenbeginn", 7, 21),
        ("start_date", 7, 21),
        ("start_date", 1, 15),
        ("Week ending", 7, 15),
    ],
)
def test_a_week_is_dated_by_its_last_day(read, header, step, day):
    assert read(table(f"{header},new cases", WAVE, step)).series[0].first == date(2024, 1, day)


@pytest.mark.parametrize("code", [-99, -999, -888, 9999])
def test_a_code_for_missing_is_no_count(read, code):
    data = read(table("date,new cases", [*WAVE, code]))
    assert data.series[0].new.tolist() == WAVE and f"Cells of {code}" in said(data)


def test_corrections_are_not_codes(read):
    counts = [500, 600, -99, 700, -12, 999]
    assert read(table("date,new cases", counts)).series[0].new.tolist() == counts


def test_a_column_for_each_year(read):
    text = (
        "New cases|week,2020,2021,mean|"
        + "|".join(f"{w},{w % 3},{w % 5},7" for w in range(1, 53))
        + "|53,2,,7"
    )
    (series,) = read(text, week_system="iso").series
    assert series.new.tolist() == [w % 3 for w in range(1, 54)] + [w % 5 for w in range(1, 53)]
    assert series.last == date(2022, 1, 2)
    faulty = read(text.replace("|2,2,2", "|2,2,many"), week_system="iso")
    assert (
        "'many' in line 4" in faulty.notes[0].message and faulty.series[0].counts[-1] == series.counts[-1] - 2
    )
    months = read("New cases|Month,2023,2024|Jan,5,7|Feb,6,|Total,11,7").series[0]
    assert (months.counts.tolist(), months.last) == ([5, 11, 18], date(2024, 1, 31))

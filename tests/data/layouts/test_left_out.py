"""Cells and rows that are left out, how the user is told, and the word that there have been no cases."""

from datetime import date, timedelta

import pytest

from core.data.choices import ImportChoices, Question
from core.data.quality.edits import no_cases_until
from core.data.reading.attempt import Attempt
from core.project import on_the_whole
from tests.data.columns.test_evidence import COUNTS, TOTAL, people, table, totals


def told(data):
    return " ".join(note.message for note in data.notes)


@pytest.mark.parametrize("cell", ["suppressed", ">37", "2024-01-05", "see note", "12a"])
def test_a_cell_that_is_no_count_is_unknown_and_listed(read, cell):
    data = read(table("cases", lambda p, n, at: cell if at == 5 else n))
    assert (
        totals(data) == {"cases": TOTAL - list(COUNTS.values())[5]} and len(data.get("Ash").unreported) == 1
    )
    assert (cell if cell == "suppressed" else "line 7") in told(data) and "see note" not in told(data)


def test_it_is_no_zero_in_a_table_that_omits_its_zeros(read):
    text = table("cases,deaths", lambda p, n, at: f"{n},{'>1' if at == 5 else at % 2 or ''}")
    deaths = read(text.replace("district", "organisationunitname")).get("Ash", "deaths")
    assert deaths.unreported.tolist() == [date(2024, 2, 11)] and deaths.new[:4].tolist() == [0, 1, 0, 1]


def test_many_such_cells_are_asked_about_at_the_first_of_them(tmp_path):
    rows = [
        f"{date(2023, 1, 1) + timedelta(at)},{'closed' if at > 80 and at % 2 else 5 + at % 3}"
        for at in range(140)
    ]
    (path := tmp_path / "a.csv").write_text("\n".join(["date,new cases", *rows]))
    asked = Attempt((path,)).made(ImportChoices())
    seen = asked.guesses[0]
    assert seen.fault == (83, "new cases") and seen.rows[83 - seen.first_line][1] == "closed"
    assert len(asked.made(ImportChoices(bad_cells="skip")).dataset.series[0]) == 110


def test_a_stray_date_loses_only_its_row(read):
    data = read(table("cases", lambda p, n, at: n).replace("2024-02-11,Ash", "2024-02-31,Ash"))
    assert totals(data) == {"cases": TOTAL - list(COUNTS.values())[5]} and "'2024-02-31' in line 7" in told(
        data
    )


def test_subtotals_with_no_date_are_left_out_however_many(read):
    lines = table("cases", lambda p, n, at: n).split("|")
    for at, place in ((43, "Cedar"), (29, "Birch"), (15, "Ash")):
        lines.insert(at, f",{place},{sum(n for (own, _), n in COUNTS.items() if own == place)}")
    data = read("|".join(lines))
    assert totals(data) == {"cases": TOTAL} and "3 rows are subtotals" in told(data)


@pytest.mark.parametrize(
    "years", [(2042, 2042, 2042), (2025, 2025, 2026), (2004, 2025, 1924), (2023, 2023, 2023)]
)
@pytest.mark.parametrize("shuffled", [False, True])
def test_several_mistyped_years_move_neither_end(read, years, shuffled):
    wrong = dict(zip((20, 55, 90), years, strict=True))
    header, *rows = people("id,onset", lambda at, day: f"{at},{day.replace(year=wrong.get(at, 2024))}").split(
        "|"
    )
    rows = [rows[at * 37 % 120] for at in range(120)] if shuffled else rows
    data = read("|".join([header, *rows]))
    (series,) = data.series
    assert (series.first.year, series.last.year, series.counts[-1]) == (
        2024,
        2024,
        117,
    ) and "mistyped: 3" in told(data)
    assert read("|".join([header, *rows]), lone_date="keep").series[0].counts[-1] == 120


def test_a_real_return_of_the_disease_is_kept(read):
    again = [f"{200 + at},2025-03-{10 + at},2025-03-{12 + at}" for at in range(5)]
    text = people("id,onset,reported", lambda at, day: f"{at},{day},{day + timedelta(at % 4)}")
    for columns in (3, 2):
        lines = [",".join(line.split(",")[:columns]) for line in (*text.split("|"), *again)]
        assert read("|".join(lines), date_column="onset").series[0].last == date(2025, 3, 14)


def test_repeated_records_are_counted_once(read):
    text = people("case id,onset,age,sex", lambda at, day: f"K{at},{day},{at % 70},{'mf'[at % 2]}")
    twice = text + "|" + "|".join(text.split("|")[10:30])
    assert totals(read(twice)) == {"cases": 120} and "20 rows repeat" in told(read(twice))
    assert totals(read(twice, duplicates="sum")) == {"cases": 140} and "K1" not in told(read(twice))
    assert totals(read(text + "|K3,2024-03-30,55,m")) == {"cases": 121}  # another person, under a used id


def test_alike_people_with_no_ids_are_all_counted(read):
    assert totals(read(people("onset,sex", lambda at, day: f"{day},f"))) == {"cases": 120}


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [("deleted", "true", "false"), ("deleted_at", "2024-05-01", ""), ("status", "Deleted", "Open")],
)
def test_deleted_records_are_not_counted(read, header, yes, no):
    data = read(people(f"id,onset,{header}", lambda at, day: f"{at},{day},{no if at % 10 else yes}"))
    assert totals(data) == {"cases": 108} and "12 rows are marked as deleted" in told(data)


def test_a_question_of_a_command_brings_the_others_with_it(cli, tmp_path):
    (path := tmp_path / "data.csv").write_text("week,new cases\n1,5\n2,7\n2,1\n3,4\n")
    failed = cli("convert", path)
    assert failed.status == 2 and all(
        flag in failed.err for flag in ("--year", "--week-system", "--duplicates")
    )
    done = cli("alerts", path, "--year", "2024", "--week-system", "iso", "--duplicates", "sum")
    assert "Read: Weekly cases in All areas, week 1 of 2024 to week 3 of 2024." in done.err
    assert done.err.endswith("Measure: cases (from 'new cases').\n")


def test_describe_gives_the_roles_the_totals_and_the_reasons(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        table("kod,cases", lambda p, n, at: f"{len(p) + 70},{n}").replace("|", "\n")
    )
    out = cli("describe", path).out
    assert "Weekly cases in 3 districts, week 1 of 2024 to week 14 of 2024." in out
    assert f"{TOTAL:,}" in out and "'kod': codes" in out


def test_no_cases_up_to_today_ends_an_old_alert(cli, tmp_path):
    today = date.today()
    rows = [f"{at},{today - timedelta(150 - 3 * min(at, 38))},{'AB'[at % 2]}" for at in range(52)]
    (path := tmp_path / "a.csv").write_text("\n".join(["id,onset,district", *rows]))
    before, after = (
        cli("alerts", path, "--region", "A", *flags).out.splitlines()[-1].split(",")
        for flags in ((), ("--no-cases-until", "today"))
    )
    assert before[-1] == "true" and after[1:3] == [str(today), "0"] and after[-1] == "false"
    assert "Nobody can know" in cli("alerts", path, "--no-cases-until", today + timedelta(2)).err


def test_no_cases_fills_whole_periods_of_the_places_that_were_reporting(read):
    project = on_the_whole(read(table("cases", lambda p, n, at: "" if p == "Ash" and at > 8 else n)))
    after = project.but(edits=(no_cases_until(project.series, date(2024, 4, 24)),))
    assert after.series.new[-3:].tolist() == [project.series.new[-1], 0, 0] and after.series.last == date(
        2024, 4, 21
    )
    assert after.dataset.get("Ash").last == date(2024, 3, 3)


def test_questions_keep_their_type_for_programs(read):
    with pytest.raises(Question):
        read("week,new cases|1,5|2,7")

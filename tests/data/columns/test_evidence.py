"""Simulated tables whose headers mislead or say nothing, and whose cells show what each column is."""

from datetime import date, timedelta

import numpy as np
import pytest

from core.data.choices import ImportChoices, Question
from core.data.reading.attempt import Attempt

PEOPLE = {"Ash": 83_000, "Birch": 412_000, "Cedar": 1_250_000}
WEEKS = [date(2024, 1, 7) + timedelta(7 * week) for week in range(14)]
COUNTS = {
    (place, day): int(count)
    for place, counts in zip(PEOPLE, np.random.default_rng(1).poisson(40, (3, 14)), strict=True)
    for day, count in zip(WEEKS, counts, strict=True)
}
TOTAL = sum(COUNTS.values())


def table(header, row):
    """`row` makes the cells after the date and the district, from a place, its count and the row's number."""
    rows = (
        f"{day},{place},{row(place, count, at)}" for at, ((place, day), count) in enumerate(COUNTS.items())
    )
    return "|".join([f"date,district,{header}", *rows])


def totals(data):
    return {label: one.counts[-1] for label, one in data.measures(data.whole).items() if not one.rate}


def reasons(data):
    return {column.name: column.reason for column in data.sources[0].columns if column.reason}


def people(header, row, count=120):
    days = np.sort(np.random.default_rng(2).integers(0, 40, count))
    return "|".join(
        [header, *(row(at, date(2024, 3, 1) + timedelta(int(day))) for at, day in enumerate(days))]
    )


@pytest.mark.parametrize(
    ("header", "row", "left_out"),
    [
        ("kodewil,kasus", lambda p, n, at: f"{3200 + len(p) + PEOPLE[p] % 7},{n}", {"kodewil": "code"}),
        ("kasus,penduduk", lambda p, n, at: f"{n},{PEOPLE[p]}", {"penduduk": "code"}),
        ("urut,kasus", lambda p, n, at: f"{at + 1},{n}", {"urut": "id"}),
        ("t,kasus", lambda p, n, at: f"{at % 14},{n}", {"t": "id"}),
        ("inc,n", lambda p, n, at: f"{1e5 * n / PEOPLE[p]:.2f},{n}", {"inc": "rate"}),
        ("value,casos_x", lambda p, n, at: f"{n},{1e4 * n / PEOPLE[p]:.3f}", {"casos_x": "rate"}),
        (
            "pop,incidence,n",
            lambda p, n, at: f"{PEOPLE[p]},{1e6 * n / PEOPLE[p]:.0f},{n}",
            {"incidence": "rate"},
        ),
        ("bulletin,cases", lambda p, n, at: f"Cholera sitrep {at % 14},{n}", {"bulletin": "source"}),
        ("link,cases", lambda p, n, at: f"https://example.org/measles-{at}.pdf,{n}", {"link": "source"}),
    ],
)
def test_a_column_that_counts_nothing_is_left_out_with_its_reason(read, header, row, left_out):
    data = read(table(header, row))
    assert totals(data) == {"cases": TOTAL} and reasons(data) == left_out


def test_a_rare_count_is_no_code(read):
    data = read(table("cases,evacuated", lambda p, n, at: f"{n},{int(p == 'Ash')}"))
    assert totals(data) == {"cases": TOTAL, "evacuated": 14}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("typ1,typ2,suma ogolem", lambda p, n, at: f"{n // 3},{n - n // 3},{n}"),
        ("cases urban,cases overall count,cases rural", lambda p, n, at: f"{n // 3},{n},{n - n // 3}"),
        ("cas011mois,cas1259mois,cas5ansplus", lambda p, n, at: f"{n // 3},{n // 4},{n - n // 3 - n // 4}"),
        ("casos,casos descartados", lambda p, n, at: f"{n},{3 * n}"),
    ],
)
def test_the_total_is_the_cases(read, header, row):
    assert totals(read(table(header, row)))["cases"] == TOTAL


def test_what_is_plainly_not_cases_keeps_its_name(read):
    assert totals(read(table("Discarded", lambda p, n, at: n))) == {"Discarded": TOTAL}
    assert "cases" not in totals(read(table("negative cases,tests", lambda p, n, at: f"{n},{2 * n}")))


def test_the_window_asks_what_an_unknown_column_counts(tmp_path):
    (path := tmp_path / "table.csv").write_text(table("wagonjwa", lambda p, n, at: n).replace("|", "\n"))
    asked = Attempt((path,)).made(ImportChoices())
    (question,) = asked.questions
    assert asked.dataset is None and totals(asked.provisional) == {"cases": TOTAL}
    for _, answer in question.answers[1:]:
        assert totals(asked.made(asked.choices.answered(question, answer)).dataset) == {answer[1]: TOTAL}


def test_deaths_above_the_cases_are_not_theirs(read):
    data = read(table("cases,deaths registered", lambda p, n, at: f"{n},{9 * n}"))
    assert "deaths" not in data.related(data.get("Ash")) and totals(data)["deaths registered"] == 9 * TOTAL
    swapped = read(table("deaths,cases", lambda p, n, at: f"{n},{n % 3}"))
    assert any("more deaths than cases" in note.message for note in swapped.notes)


@pytest.mark.parametrize(
    ("header", "row", "measure"),
    [
        (
            "death_certificate,date_of_death,district",
            lambda at, day: f"{31_200_000 + at * 37},{day},Ash",
            "deaths",
        ),
        ("numero_do,data,municipio", lambda at, day: f"{31_200_000 + at * 7919 % 99991},{day},Ash", "cases"),
        (
            "id,onset,age,sex,hospitalized,died,pcr_result,weight",
            lambda at, day: (
                f"A{at},{day},{at * 7 % 80},{at % 2 + 1},{at % 2 + 1},{2 - (at % 9 == 0)},{at % 4 + 1},{at % 50}"
            ),
            "cases",
        ),
        (
            "NU_NOTIFIC,DT_SIN_PRI,NU_IDADE_N,CS_SEXO,RESUL_PCR,OBITO",
            lambda at, day: (
                f"{880_000 + at * 3},{day},{4000 + at * 7 % 80},{'MF'[at % 2]},{at % 4 + 1},{at % 2 + 1}"
            ),
            "cases",
        ),
    ],
)
def test_a_list_with_numbers_in_it_is_still_a_list(read, header, row, measure):
    assert totals(read(people(header, row))) == {measure: 120}


def test_a_table_with_row_ids_and_single_ages_is_still_a_table(read):
    text = people(
        "_id,date,age,sex,cases", lambda at, day: f"{at + 1},{day},{at},{'MF'[at % 2]},{1 + at % 3}"
    )
    assert totals(read(text)) == {"cases": 240}


def test_places_of_residence_are_not_nested_in_those_of_notification(read):
    header = "province_notification,district_notification,province_residence,district_residence"

    def row(at, day):
        return f"{at},{day},North,{['Ash', 'Birch'][at % 2]},{['North,Ash', 'North,Birch', 'South,Cedar'][at % 3]}"

    data = read(people(f"id,date,{header}", row))
    assert data.regions == ("North", "North / Ash", "North / Birch", "South", "South / Cedar")
    assert data.get("North / Ash").counts[-1] == 40


def test_two_columns_with_one_list_of_places_are_not_nested(read):
    places = list(PEOPLE)
    data = read(
        people(
            "id,date,district a,district b", lambda at, d: f"{at},{d},{places[at % 3]},{places[at % 5 % 3]}"
        )
    )
    assert data.regions == tuple(places) and reasons(data)["district b"] == "parallel"


@pytest.mark.parametrize(("unit", "mark"), [("Percent", "(%)"), ("Rate per 100,000", "(Rate per 100,000)")])
def test_rates_that_share_a_column_with_counts_are_not_added_up(read, unit, mark):
    rows = [f'{day},Ash,Measles {what},{count},"{own}"' for (place, day), count in COUNTS.items() if place == "Ash"
            for what, own in (("cases", "Number"), ("admissions", unit))]  # fmt: skip
    data = read("|".join(["date,district,indicator,value,unit", *rows]))
    assert data.get("Ash", f"Measles admissions {mark}").rate and not data.get("Ash").rate


def test_totals_of_the_year_so_far_are_carried_over(read):
    rows = [f"{year},{week},{week * 10 + week % 3}" for year in (2022, 2023) for week in range(1, 53)]
    (series,) = read("|".join(["year,week,cumulative cases", *rows]), week_system="iso").series
    assert series.counts[-1] == 2 * 521 and series.new.min() > 0


def test_a_population_in_thousands(read):
    data = read(table("cases,Population x 1000", lambda p, n, at: f"{n},{PEOPLE[p] // 1000}"))
    assert data.get("Birch").population == 412_000


def test_discarded_rows_of_a_table_are_not_cases(read):
    kinds = ("Confirmed", "Probable", "Discarded")
    rows = [f"{day},{place},{kind},{count}" for (place, day), count in COUNTS.items() for kind in kinds]
    assert totals(read("|".join(["date,district,classification,n", *rows]))) == {"cases": 2 * TOTAL}


def test_any_table_can_be_read_by_hand(read):
    """Its months are Indonesian, and its headers are in no language at all."""
    months = ["Januari", "Februari", "Maret", "April", "Mei", "Juni", "Juli", "Agustus"]
    rows = [
        f"2024,{month},{place},{disease},{sex},{kind},{3 + at % 4},{at % 2},1,{9 - at % 2},10"
        for at, month in enumerate(months)
        for place in ("Aa", "Bb")
        for disease in ("Kusta", "Campak")
        for sex in "LP"
        for kind in ("pasti", "bukan")
    ]
    roles = (
        "year month region disease sex classification cases cases deaths reports-received reports-expected"
    )
    columns = tuple(zip("qrstuvwxyzk", roles.split(), strict=True))
    data = read("|".join(["q,r,s,t,u,v,w,x,y,z,k", *rows]), columns=columns, without_rows=(("v", "bukan"),))
    kusta = data.of_disease("Aa", "Kusta")
    assert (kusta.counts[-1], kusta.last, data.diseases) == (
        2 * (36 + 4),
        date(2024, 8, 31),
        ("Kusta", "Campak"),
    )
    assert data.related(kusta)["deaths"].counts[-1] == 16 and data.get("Aa", "Kusta, L").counts[-1] == 40
    assert {one.indicator for one in data.series} >= {"reports received", "reports expected"}


def test_a_list_is_counted_by_the_groups_that_the_user_names(read):
    def row(at, day):
        outcome = "at home with aunt Ada" if at == 7 else ["sembuh", "mati"][at % 10 == 0]
        return f"{day},{at % 60},{'LP'[at % 3 == 0]},{outcome}"

    columns = (("umur", "age"), ("jk", "sex"), ("akhir", "outcome"))
    data = read(people("tgl,umur,jk,akhir", row), layout="line-list", columns=columns)
    groups = {label: one.counts[-1] for label, one in data.strata_of(data.series[0]).items()}
    assert data.series[0].counts[-1] == 120 and "Ada" not in str(groups) + str(data.notes) + str(data.sources)
    assert [groups[f"cases, {name}"] for name in ("0-4", "45-64", "P", "mati")] == [10, 30, 40, 12]


def test_an_unknown_language_may_not_show_whether_it_has_weeks_or_months(read):
    with pytest.raises(Question, match="weeks or months"):
        read("|".join(["vuosi,jakso,kpl", *(f"2024,{n},{30 + n % 4 * 9}" for n in range(1, 9))]))

"""Simulated tables in shapes that ministries keep, each of which could be summed or dated wrongly."""

from datetime import date, timedelta

import numpy as np
import pytest

from core.analysis.forecast.predict import Outlooks
from core.data.quality.edits import no_cases_until
from core.data.quality.findings import find
from core.errors import UserError
from core.project import on_the_whole
from tests.data.columns.test_evidence import COUNTS, PEOPLE, TOTAL, WEEKS, people, table, totals
from tests.data.layouts.test_left_out import told

BY_MONTH = np.random.default_rng(3).poisson(50, (3, 12))


def listed(header, cells):
    return people(f"id,onset,age,{header}", lambda at, day: f"C-{at},{day},{at % 70},{cells[at % 4]}")


def test_negative_results_are_counted_with_a_warning_until_the_user_decides(read):
    text = listed("Lab result", ["Positive", "Negative", "Positive", "Pending"])
    assert totals(read(text)) == {"cases": 120} and "counted as cases: 30" in told(read(text))
    assert totals(read(text, columns=(("Lab result", "classification"),))) == {"cases": 90}
    assert "negative" not in told(read(text, columns=(("Lab result", "ignore"),)))


def test_go_datas_discarded_cases_are_not_counted(read):
    kinds = ["CONFIRMED", "SUSPECT", "NOT_A_CASE_DISCARDED", "PROBABLE"]
    cells = [f"LNG_REFERENCE_DATA_CATEGORY_CASE_CLASSIFICATION_{kind}" for kind in kinds]
    assert totals(read(listed("classification", cells))) == {"cases": 90}


def test_a_coded_classification_is_pointed_out_and_residence_is_used(read):
    text = listed("ID_MUNICIP,ID_MN_RESI,CLASSI_FIN", ["355030,350010,10", "355030,350020,5"] * 2)
    assert "'CLASSI_FIN' classifies" in told(read(text)) and read(text).regions == ("350010", "350020")
    data = read(text, without_rows=(("CLASSI_FIN", "5"),))
    assert totals(data) == {"cases": 60} and "classifies" not in told(data)


def test_a_subtotal_is_not_the_whole(read):
    sums = [
        f"{day},Subtotal {name},{sum(COUNTS[place, day] for place in places)}"
        for day in WEEKS
        for name, places in (("West", ("Ash", "Birch")), ("East", ("Cedar",)))
    ]
    assert totals(read("|".join([table("cases", lambda p, n, at: n), *sums]))) == {"cases": TOTAL}


def test_a_total_for_one_date_is_not_the_whole(read):
    assert totals(read(table("cases", lambda p, n, at: n) + f"|{WEEKS[-1]},Total,9999")) == {"cases": TOTAL}


@pytest.mark.parametrize("header", ["Year,Quarter", "Tahun,Triwulan"])
def test_numbered_quarters_are_not_months(read, header):
    rows = [
        f"{year},{quarter},{50 + year % 7 * quarter}"
        for year in range(2017, 2023)
        for quarter in (1, 2, 3, 4)
    ]
    with pytest.raises(UserError, match="is a quarter"):
        read("|".join([f"{header},cases", *rows]))


@pytest.mark.parametrize(
    "months",
    [
        "Januari Februari Maret April Mei Juni Juli Agustus September Oktober November Desember",
        "Januari Februari Machi Aprili Mei Juni Julai Agosti Septemba Oktoba Novemba Desemba",
        "Январь Февраль Март Апрель Май Июнь Июль Август Сентябрь Октябрь Ноябрь Декабрь",
    ],
)
def test_months_across_the_top_in_any_language(read, months):
    rows = [",".join(map(str, ["Ash", 2020 + at, *row, row.sum()])) for at, row in enumerate(BY_MONTH)]
    data = read("|".join([",".join(["Wilaya", "Mwaka", *months.split(), "Jumla"]), *rows]))
    assert [one.new.tolist() for one in data.series] == [BY_MONTH.ravel().tolist()]


@pytest.mark.parametrize(
    ("header", "first", "months", "starts"),
    [
        (
            "EFY",
            "{1}",
            "Hamle Nehase Meskerem Tikimt Hidar Tahsas Tir Yekatit Megabit Miazia Ginbot Sene",
            2012,
        ),
        (
            "Fiscal year",
            "{0}/{2}",
            "Shrawan Bhadra Ashwin Kartik Mangsir Poush Magh Falgun Chaitra Baisakh Jestha Asar",
            2077,
        ),
        ("Year", "{0}/{2}", "Jul Aug Sep Oct Nov Dec Jan Feb Mar Apr May Jun", 2020),
    ],
)
def test_fiscal_years_keep_their_months_in_order(read, header, first, months, starts):
    rows = [
        f"{first.format(year, year + 1, (year + 1) % 100)},{month},{count}"
        for year, counts in enumerate(BY_MONTH, starts)
        for month, count in zip(months.split(), counts, strict=True)
    ]
    (series,) = read("|".join([f"{header},Month,Cases", *rows])).series
    assert series.new.tolist() == BY_MONTH.ravel().tolist()
    assert date(2020, 7, 31) <= series.first <= date(2020, 8, 16)


@pytest.mark.parametrize("label", ["Tháng {0}/{1}", "{2} {3}"])
def test_numbered_months_and_short_thai_years(read, label):
    thai = "ม.ค. ก.พ. มี.ค. เม.ย. พ.ค. มิ.ย. ก.ค. ส.ค. ก.ย. ต.ค. พ.ย. ธ.ค.".split()  # noqa: SIM905
    rows = [f"{label.format(m + 1, 2017 + y, thai[m], 60 + y)},{n}" for (y, m), n in np.ndenumerate(BY_MONTH)]
    (series,) = read("|".join(["when,cases", *rows]), date_column="when").series
    assert (series.first, series.last) == (date(2017, 1, 31), date(2019, 12, 31))


def test_deaths_in_brackets(read):
    data = read(table("Cases (deaths)", lambda p, n, at: f"{n} ({at % 2})"))
    assert totals(data) == {"cases": TOTAL, "deaths": len(COUNTS) // 2}


def test_a_band_of_age_stands_for_those_within_it(read):
    rows = [
        f"{day},{place},{band},{share * count}"
        for (place, day), count in COUNTS.items()
        for band, share in (("0-4", 1), ("5-14", 2), ("0-14", 3), ("15+", 4))
    ]
    assert totals(read("|".join(["date,district,age,cases", *rows]))) == {"cases": 7 * TOTAL}


def test_bands_that_replace_each_other_are_all_counted(read):
    rows = [
        f"{day},{place},{band},{share * count}"
        for (place, day), count in COUNTS.items()
        for share, band in enumerate(("0-14", "15+") if day < WEEKS[7] else ("0-4", "5+"), 1)
    ]
    assert totals(read("|".join(["date,district,age,cases", *rows]))) == {"cases": 3 * TOTAL}


def test_the_last_week_of_a_season_is_no_slip(read):
    days = [date(2014, 10, 5) + timedelta(364 * year + 7 * week) for year in range(10) for week in range(33)]
    data = read("|".join(["date,new cases", *(f"{day},{5 + at % 9}" for at, day in enumerate(days))]))
    assert data.series[0].last == days[-1] and "mistyped" not in told(data)


def test_rows_that_are_numbered_anew_each_week_count_nothing(read):
    data = read(table("No,Jumlah", lambda p, n, at: f"{list(PEOPLE).index(p) + 1},{n}"))
    assert list(totals(data).values()) == [TOTAL]


@pytest.mark.parametrize("step", [1, 7])
def test_the_users_word_of_no_cases_is_not_taken_for_stopped_reports(read, step):
    days = [date(2024, 1, 7) + timedelta(step * at) for at in range(60)]
    rows = [f"{day},{place},{60 + at % 5}" for at, day in enumerate(days) for place in "AB"]
    project = on_the_whole(read("|".join(["date,district,new cases", *rows])))
    for weeks in (1, 2, 9):
        after = project.but(edits=(no_cases_until(project.series, days[-1] + timedelta(7 * weeks)),))
        for region in ("A", "All areas"):
            outlook = Outlooks(after.dataset).one(region)
            assert outlook.latest == 0 and not outlook.notes
            assert "stopped" not in [one.kind for one in find(after.dataset.get(region))]


def test_the_end_of_one_places_spike_does_not_lower_a_silent_place(read):
    def count(place, _, at):
        return 900 if at == 8 else "" if place == "Cedar" and at % 14 > 10 else 30

    data = read(table("new cases", count))
    assert data.returns(data.get("All areas")).up_to(WEEKS[-1]).missing[-3:] == pytest.approx(30, abs=2)


def test_a_sum_whose_first_report_is_a_day_late_has_an_outlook(read):
    days = [date(2024, 6, 30), *(date(2024, 7, 6) + timedelta(7 * week) for week in range(9))]
    rows = [f"{day},{place},{40 * (at + 1)}" for at, day in enumerate(days) for place in "ABC"]
    data = read("|".join(["date,country,cumulative cases", *rows[:-1]]))
    whole = data.get(data.whole)
    assert len(whole.reports.dates) > len(whole.period.calendar(whole.first, whole.last))
    assert Outlooks(data).one(data.whole).latest == pytest.approx(120, abs=5)

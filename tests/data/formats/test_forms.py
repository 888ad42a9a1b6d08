"""A known outbreak, written in random forms, must read back the same."""

import csv
import io
import zipfile
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from core.data.choices import Question
from core.data.load import load
from core.data.reading import limits
from core.errors import Cancelled, UserError

# date, region, new cases, total cases, months
LANGUAGES = [
    (
        "Date",
        "Region",
        "New cases",
        "Total cases",
        "January February March April May June July August September October November December",
    ),
    (
        "Fecha",
        "Provincia",
        "Casos nuevos",
        "Casos acumulados",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    ),
    (
        "Date",
        "Région",
        "Nouveaux cas",
        "Cas cumulés",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    ),
    ("Data", "Regione", "Nuovi casi", "Casi totali", "gen feb mar apr mag giu lug ago set ott nov dic"),
    (
        "Datum",
        "Bundesland",
        "Neue Fälle",
        "Fälle kumuliert",
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    ),
    (
        "Data",
        "Região",
        "Casos novos",
        "Casos acumulados",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    ),
]
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%y",
    "%d.%m.%Y",
    "%Y-%m-%dT18:00:00Z",
    "%d/%m/%Y 09:30",
    "%Y/%m/%d",
    "named",
    "serial",
]
REGIONS = ["Córdoba", "Korea, South", "São Paulo"]


def written_date(day, style, months):
    if style == "named":
        return f"{day.day} {months.split()[day.month - 1]} {day.year}"
    return str((day - date(1899, 12, 30)).days) if style == "serial" else day.strftime(style)


@st.composite
def outbreaks(draw):
    """Rows of cells, with the dates and the totals that they stand for."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    pick = lambda options: options[rng.integers(len(options))]  # noqa: E731
    start, step = date(2019, 1, 1) + timedelta(int(rng.integers(1500))), pick([1, 1, 7])
    days = [start + timedelta(step * at) for at in range(rng.integers(16, 40))]
    new = rng.integers(1, 3000, (3, len(days)))
    new[:, 0] = 7
    day_word, region_word, new_word, total_word, months = pick(LANGUAGES)
    measure, values = pick([(new_word, new), (total_word, new.cumsum(axis=1))])
    style, thousands, decimals = (
        pick(DATES),
        *pick(
            [("", ""), (",", ""), (".", ""), (" ", ""), ("\xa0", ""), (".", ",0"), ("", ",00"), ("", ".0")]
        ),
    )
    case = pick([str, str.upper, str.lower, " {} ".format])
    cells = [[f"{value:,}".replace(",", thousands) + decimals for value in row] for row in values]
    dates = [written_date(day, style, months) for day in days]
    shape, title = pick(["long", "across", "wide"]), [[measure]]
    if shape == "long":
        header, title = [case(day_word), case(region_word), case(measure)], pick([[], [["Report 12"], []]])
        rows = [[dates[d], REGIONS[r], cells[r][d]] for d in range(len(days)) for r in range(3)]
    elif shape == "wide":
        header = [case(day_word), *REGIONS]
        rows = [[dates[d], *(cells[r][d] for r in range(3))] for d in range(len(days))]
    else:
        header, rows = [case(region_word), *dates], [[REGIONS[r], *cells[r]] for r in range(3)]
    rows = pick([rows, rows[::-1], [rows[at] for at in rng.permutation(len(rows))]])
    footer = pick([[], [[], ["Source: ministry of health"]], [["Total", *[""] * (len(header) - 2), "999"]]])
    return [*title, header, *rows, *footer], days, new.cumsum(axis=1), pick


def assert_same(data, days, expected):
    assert data.regions == tuple(REGIONS)
    for series, counts in zip(data.series, expected, strict=True):
        assert (series.measure, series.dates.tolist()) == ("cases", days)
        assert series.counts.tolist() == counts.tolist()


@settings(max_examples=250)
@given(outbreaks())
def test_text_in_any_form(tmp_path_factory, outbreak):
    rows, days, expected, pick = outbreak
    delimiter, ending, text = pick(",;\t"), pick(["\n", "\r\n", "\r"]), io.StringIO(newline="")
    text.write(pick(["", "", f"sep={delimiter}{ending}"]))
    csv.writer(text, delimiter=delimiter, lineterminator=ending, quoting=pick([0, 1])).writerows(rows)
    path = tmp_path_factory.getbasetemp() / "table.csv"
    path.write_bytes(text.getvalue().encode(pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])))
    assert_same(load([path]), days, expected)


def write_workbook(path, sheets):
    if path.suffix == ".xls":
        book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(r, c, cell, *([dated] if isinstance(cell, date) else []))
        book.save(path)
        return
    with pd.ExcelWriter(path) as writer:
        for name, rows in sheets.items():
            padded = [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]
            pd.DataFrame(padded, dtype=object).to_excel(writer, sheet_name=name, header=False, index=False)


@settings(max_examples=25)
@given(outbreaks())
def test_workbooks_in_any_form(tmp_path_factory, outbreak):
    rows, days, expected, pick = outbreak
    path = tmp_path_factory.getbasetemp() / f"table.{pick(['xlsx', 'xls', 'ods'])}"
    write_workbook(path, {"Read me": [["Counts by day"]], "Sheet1": rows})
    assert_same(load([path]), days, expected)


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_typed_cells_and_several_sheets(tmp_path, read, ending):
    rows = [["date", "total cases"], [date(2020, 3, 1), 1.234], [date(2020, 3, 2), 1500]]
    write_workbook(tmp_path / f"book.{ending}", {"North": rows, "South": rows})
    content = (tmp_path / f"book.{ending}").read_bytes()
    with pytest.raises(Question, match="--sheet South"):
        read(content)
    data = read(content, sheet="*")
    assert data.regions == ("North", "South")
    assert (data.series[0].first, data.series[0].counts.tolist()) == (date(2020, 3, 1), [1.234, 1500])


def test_a_merged_name_stands_for_its_rows(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ("region", "date", "new cases"),
        ("N", "2020-03-01", 1),
        (None, "2020-03-02", 2),
        ("S", "2020-03-01", 4),
    ]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "book.xlsx")
    assert load([tmp_path / "book.xlsx"]).get("N").counts.tolist() == [1, 3]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łódź", "Śląskie"]),
        ("cp1251", ["Москва", "Новосибирская область"]),
        ("mac_roman", ["Île-de-France", "Réunion"]),
        ("cp850", ["Baden-Württemberg", "Köln"]),
    ],
)
def test_legacy_code_pages(read, encoding, names):
    text = "date,region,new cases\n" + "".join(f"2020-03-01,{name},1\n" for name in names)
    data = read(text.encode(encoding))
    assert set(data.regions) == set(names) and data.notes[0].flag == "--encoding"


def test_limits_are_checked_before_the_work(tmp_path, read, monkeypatch):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    with pytest.raises(UserError, match="501 MB, and the limit is 500 MB"):
        load([tmp_path / "big.csv"])
    with pytest.raises(UserError, match="limit is 20,000 columns"):
        read("a," * 30_000)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(UserError, match="A sheet spans"):
        load([tmp_path / "far.xlsx"])
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2_000_000)
    with pytest.raises(UserError, match="Unpacked, the workbook is 2 MB"):
        load([tmp_path / "packed.xlsx"])


def test_reading_can_be_cancelled_part_way(tmp_path):
    (tmp_path / "long.csv").write_text("id,date\n" + "1,2020-03-01\n" * 200_000)

    def progress(fraction, partial=None):
        if 0.1 < fraction < 0.6:
            raise Cancelled

    with pytest.raises(Cancelled):
        load([tmp_path / "long.csv"], progress=progress)

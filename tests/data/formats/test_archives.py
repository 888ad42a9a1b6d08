"""Tables in gzip and zip files, and what a workbook may lack."""

import gzip
import io
import zipfile

import pytest
from openpyxl import Workbook

from core.data.choices import Question
from core.data.reading import limits
from core.errors import UserError

TABLE = b"date,new cases\n2024-01-06,5\n2024-01-13,7\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(*counts):
    book, buffer = Workbook(), io.BytesIO()
    book.active.append(["date", "new cases"])
    for day, count in enumerate(counts, 1):
        book.active.append([f"2024-01-0{day}", count])
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("Kono.csv.gz", gzip.compress(TABLE)),
        ("Kono.zip", zipped({"Data.csv": TABLE, "Info.pdf": b"%PDF", "readme.txt": b"Read me"})),
        ("export.zip", zipped({"a/Kono.xlsx": workbook(5, 7), "__MACOSX/a/._Kono.xlsx": b"x"})),
    ],
    ids=["gzip", "zip", "workbook"],
)
def test_an_archive_opens_as_its_table(read, name, content):
    assert read(content, name).get("Kono").new.tolist() == [5, 7]


def test_several_tables_are_a_question(read):
    content = zipped({"Bo.csv": TABLE, "Kono.csv": TABLE})
    with pytest.raises(Question) as asked:
        read(content, "all.zip")
    regions = [read(content, "all.zip", sheet=value).regions for _, value in asked.value.answers]
    assert regions == [("Bo",), ("Kono",), ("Bo", "Kono")]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(TABLE)[:-9], "damaged"),
        (zipped({"a.csv": TABLE})[:60], "damaged"),
        (zipped({"a.pdf": b"%PDF"}), "no table"),
        (gzip.compress(TABLE * 500), "limit"),
        (zipped({"a.csv": TABLE * 500}), "limit"),
    ],
    ids=range(5),
)
def test_a_bad_archive_is_refused(read, monkeypatch, content, cause):
    monkeypatch.setattr(limits, "TABLE_BYTES", 5000)
    with pytest.raises(UserError, match=cause):
        read(content, "a.zip")


def test_a_formula_with_no_result_is_told_of(read):
    assert "no stored result" in read(workbook(50, "=B2+1", 70), "a.xlsx").notes[0].message


def test_thousands_that_a_spreadsheet_took_for_fractions(read):
    assert read(workbook(870, 3.001, 1.2, 640), "a.xlsx").series[0].new.tolist() == [870, 3001, 1200, 640]

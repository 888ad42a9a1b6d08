"""What a report says, in every format, and the command that writes it."""

import base64
import csv
import errno
import io
import logging
import os
import re
import unicodedata
from dataclasses import replace
from datetime import date, datetime

import docx
import lxml.html
import numpy as np
import openpyxl
import pypdf
import pytest
from PIL import Image

from core.data.dataset import Dataset
from core.data.events import Event
from core.data.samples import SAMPLES, load_sample
from core.data.series import Series
from core.errors import Cancelled
from core.project import start_project
from core.project.file import open_project
from core.project.report_settings import SECTIONS, ReportSettings
from core.report import fonts, typeset
from core.report.compose import compose
from core.report.delimited import delimited
from core.report.document import MARGIN, PAPERS, Document, Part
from core.report.figure import draw_chart, picture
from core.report.formats import FORMATS, save_report
from core.report.layout import Words, lay_out
from core.sections.limits import x_limits, y_limits
from core.sections.spec import Band, Chart, Line, Mark, Points, Rule, Span, Table, Text

ITALY, REGIONS = (sample.path for sample in SAMPLES[:2])
QUICK = ("--model", "logistic", "--method", "published")
AWKWARD = ("=1+1", "<b>x</b>", "$a_b$", "_São Ελλάδα Київ", "<r>&amp;</r>", "{=1}")


@pytest.fixture(autouse=True)
def no_hidden_failure(caplog):
    yield
    assert not [r.getMessage() for r in caplog.get_records("call") if r.levelno >= logging.WARNING]


def pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def cells(path):
    return [cell for sheet in openpyxl.load_workbook(path) for row in sheet.iter_rows() for cell in row]


def text_of(path):
    if path.suffix == ".pdf":
        return " ".join(pages(path))
    if path.suffix == ".docx":
        return " ".join("".join(p.xpath(".//w:t/text()")) for p in docx.Document(path).element.xpath("//w:p"))
    if path.suffix == ".html":
        return " ".join(lxml.html.fromstring(path.read_text(encoding="utf-8")).body.itertext())
    return " ".join(str(cell.value) for cell in cells(path) if cell.value is not None)


def quick(data, **fields):
    project = start_project(data, **fields).using("logistic")
    return project.asking(project.settings.but(method="published"))


def test_every_format_holds_the_answer_and_its_grounds(cli, shared, tmp_path):
    files, outputs = sorted((shared / "jhu-2020-03-15").glob("*.csv")), [tmp_path / f"r{e}" for e in FORMATS]
    sird = ("--model", "sird", "--method", "published", "--from", "2020-02-11")
    run = cli("report", *files, "--region", "Italy", *sird, *(f"--output={path}" for path in outputs))
    assert run.status == 0
    for path in outputs:
        text = text_of(path)
        for said in ("about 26,000 people ill at once, around 22 March 2020", "too early to tell", "Johns Hopkins",
                     "Infection rate", "Seed 0", "Epipeak 0.2", "SHA-256: 246dfe40", "Renewal"):  # fmt: skip
            assert said in text, (path.name, said)
        assert re.search("25,?77[34]", text)
    pdf, word, web, book = outputs
    first, second, *_ = pages(pdf)
    assert first.startswith("Bulletin: Italy With data up to 15 March 2020 COVID-19 cases in Italy: ")
    assert "SIRD" not in first and "How far to trust it" in first and second.startswith("Forecast")
    assert "The total is probably too low" in " ".join(pages(pdf))
    assert not any(page.images for page in pypdf.PdfReader(pdf).pages)  # so the charts are vectors
    assert len(docx.Document(word).tables) >= 5 and len(docx.Document(word).inline_shapes) >= 3
    links = lxml.html.parse(web).xpath("//@src | //@href")
    assert len(links) >= 3 and all(link.startswith("data:") for link in links)
    assert {datetime(2020, 3, 22), 24747} <= {cell.value for cell in cells(book)}


def test_names_stay_text_in_every_format(tmp_path):
    sample = load_sample("regions")
    names = dict(zip(sample.regions, AWKWARD, strict=True))
    data = replace(sample, series=tuple(replace(s, region=names[s.region]) for s in sample.series))
    events = tuple(Event(when=date(2025, 3, 1), label=f"{name} day") for name in AWKWARD[:3])
    settings = ReportSettings(title="=2+2", organisation="<r>a</r>", commentary="\x0b\0$\\frac$", sections=())
    project = quick(data, events=events, report=settings.but(regions=AWKWARD))
    document = compose(project)
    document = replace(document, parts=document.parts[:2])
    for ending in FORMATS:
        save_report(document, path := tmp_path / f"r{ending}")
        text = text_of(path)
        for name in (*AWKWARD, "=2+2", "<r>a</r>", "$\\frac$"):
            assert name in text, (ending, name)
    assert all(f"{name} day" in pages(tmp_path / "r.pdf")[1] for name in AWKWARD[:3])
    assert not [cell for cell in cells(tmp_path / "r.xlsx") if cell.data_type == "f"]
    svg = picture(document.parts[1].blocks[-2], "svg").decode()
    assert "<!-- $a_b$ day -->" in svg and "Oblique" not in svg


@pytest.mark.filterwarnings("error")  # Matplotlib warns of each glyph that it lacks
@pytest.mark.parametrize("name", ["São Tomé", "Αττική", "Київ", "القاهرة", "湖北省"])
def test_no_script_turns_into_boxes(name, tmp_path):
    if not all(fonts.FT2Font(fonts.font_for(c).path).get_char_index(ord(c)) for c in name):
        assert name == "湖北省" and not any("wqy" in path for path in fonts.font_manager.findSystemFonts())
        pytest.skip("this system has no Chinese font")
    chart = Chart(name, name, (Line(np.arange(3.0), np.arange(3.0), name), Rule(1.0, name)), x_dates=False)
    blocks = (Text(f"{name}: 15 cases in the first days"), chart, Table(name, (name,), ((name,),)))
    for ending in FORMATS:
        save_report(Document((Part(name, blocks, front=True),)), tmp_path / f"r{ending}")
    text = unicodedata.normalize("NFKC", pages(tmp_path / "r.pdf")[0])
    assert "\0" not in text and text.count(name) + text.count(name[::-1]) >= 8


def test_arabic_is_joined_and_keeps_its_place_in_a_sentence():
    drawn = fonts.visual(fonts.anchored("مصر: 15 cases in all"))
    assert drawn == "\ufeae\ufebc\ufee3: 15 cases in all"
    assert re.fullmatch(
        r"In the town \(.{3}\) .{7} 15", fonts.visual(fonts.anchored("In the town القاهرة (مصر) 15"))
    )


def test_a_font_that_cannot_be_embedded_is_drawn_as_outlines(tmp_path, monkeypatch):
    embedded = typeset._embedded
    monkeypatch.setattr(typeset, "_embedded", lambda font: None if "Bold" in font.path else embedded(font))
    save_report(Document((Part("Oslo", ()),)), tmp_path / "r.pdf")
    content = pypdf.PdfReader(tmp_path / "r.pdf").pages[0].get_contents().get_data().decode("latin-1")
    assert pages(tmp_path / "r.pdf")[0].startswith("Oslo")
    assert "Oslo".encode("utf-16-be").hex() in content and len(re.findall(r" c\s", content)) > 20


@pytest.mark.parametrize("paper", PAPERS)
def test_page_one_is_one_page_and_nothing_leaves_the_paper(paper):
    long = "A very long remark. " * 400
    chart = Chart("c", "y", (Line(np.arange(3.0), np.arange(3.0)),), x_dates=False)
    wide = Table("Wide", tuple(f"Column{n}" for n in range(30)), (tuple(range(10**6, 10**6 + 30)),) * 70)
    tall = Table("Tall", ("a", "b"), ((long, "x" * 500),))
    parts = (
        Part(long[:200], (Text(long, "lead"), chart, Text("The end")), front=True),
        Part("Next", (wide, tall)),
    )
    laid, (width, height) = lay_out(Document(parts, paper=paper)), PAPERS[paper]
    words = [[item for item in page.items[:-2] if isinstance(item, Words)] for page in laid]
    assert (words[0][-1].text, words[1][0].text) == ("The end", "Next")
    for item in sum(words, []):
        assert (
            item.y <= height - MARGIN
            and item.x + typeset.width(*item[2:4], item.bold) <= width - MARGIN + 0.1
        )
    assert sum(item.text == "1,000,029" for page in words for item in page) == 70


@pytest.mark.parametrize("log", [False, True])
def test_a_chart_on_paper_has_every_layer_and_the_screens_limits(log, tmp_path):
    x, y = np.arange(1.0, 50), np.r_[0, np.nan, np.arange(3.0, 50) ** 2]
    layers = (
        Span(5, 9), Band(x, y / 2, y * 1e9, "band"), Line(x, y, "line", dashed=True), Points(x, y, "dots", hollow=True),
        Rule(20.0, "upright"), Rule(100.0, "flat", vertical=False), Mark(10, 100, "mark"), Rule(900.0, "outside"),
    )  # fmt: skip
    chart = Chart("title", "up", layers, "across", x_dates=False, log_x=log, log_y=log, y_top=2000)
    axes = draw_chart(chart, 400, 300).axes[0]
    assert (axes.get_xlim(), axes.get_ylim()) == (x_limits(chart), y_limits(chart, x_limits(chart)))
    save_report(Document((Part("p", (chart,)),)), tmp_path / "r.pdf")
    said = set(re.findall("[a-z]+|[0-9,]+", pages(tmp_path / "r.pdf")[0]))
    assert {"title", "up", "across", "band", "line", "dots", "upright", "flat", "mark", "1,000"} <= said
    assert "outside" not in said


def test_a_report_comes_out_and_says_why_where_there_is_no_outlook(cli, tmp_path):
    (tmp_path / "few.csv").write_text("date,total_cases\n2020-03-01,1\n2020-03-02,3\n")
    (tmp_path / "zero.csv").write_text(
        "date,total_cases\n" + "".join(f"2020-03-{d:02},0\n" for d in range(1, 29))
    )
    icu = (REGIONS, "--region", load_sample("regions").regions[0], "--measure", "icu")
    every = ("--section", "all")
    run = cli("report", tmp_path / "few.csv", *every, "-o", tmp_path / "r.pdf")
    why = re.search("No outlook can be given. (.{30})", run.err)[1]
    assert run.status == 0 and why in pages(tmp_path / "r.pdf")[0]
    for given in ((tmp_path / "zero.csv", *every), icu):
        assert cli("report", *given, "-o", tmp_path / "r.pdf").status == 0
    assert "People in intensive care with influenza in" in pages(tmp_path / "r.pdf")[0]


def test_every_section_and_the_capacity_warning(cli, tmp_path):
    Image.new("RGB", (300, 100), "navy").save(tmp_path / "logo.jpg")
    wanted = [key for key in SECTIONS if key not in ("track-record", "next-season")]
    run = cli(
        "report", ITALY, *QUICK, "--to", "2020-03-20", "--section", ",".join(wanted), "--icu-beds", "10",
        "--scenario", "Close all=2020-03-22,50%", "--paper", "letter", "--logo", tmp_path / "logo.jpg",
        "--organisation", "Ministry", "--commentary", "Long words. " * 100, "-o", tmp_path / "r.pdf",
    )  # fmt: skip
    assert run.status == 0 and "could not" not in run.err
    reader, text = pypdf.PdfReader(tmp_path / "r.pdf"), pages(tmp_path / "r.pdf")
    assert [entry.title for entry in reader.outline][1:-3] == ["Commentary", *map(SECTIONS.get, wanted)]
    assert text[0].index("Hospital capacity") < text[0].index("How far to trust it")
    assert "in the week to 20 March 2020" in " ".join(text)
    assert "Ministry" in text[0] and "up to 20 March 2020. Later reports are left out" in text[0]
    assert "What happened next" not in text[0]
    assert "Close all" in " ".join(text) and "uses no data after 20 March 2020" in " ".join(text)
    assert reader.pages[0].mediabox.height == 792 and len(reader.pages[0].images) == 1


def test_a_daily_briefing_is_one_command(cli, tmp_path):
    lines, data, work, out = (
        ITALY.read_text().splitlines(),
        *(tmp_path / n for n in ("d.csv", "w.epipeak", "r.pdf")),
    )
    data.write_text("\n".join(lines[:41]))
    cli("report", data, *QUICK, "--title", "Daily", "--to", "2020-04-03", "--save", work, "-o", out)
    first, saved = pages(out), work.read_bytes()
    data.unlink()
    assert cli("report", work, "-o", out).status == 0 and pages(out) == first
    assert open_project(work).last_fit and "data up to 3 April 2020" in first[0]
    data.write_text("\n".join(lines[:51]))
    for fresh in (data, "--reload"):
        assert cli("report", work, fresh, "-o", out).status == 0
        assert pages(out)[0].startswith("Daily") and "data up to 13 April 2020" in pages(out)[0]
    assert work.read_bytes() == saved


def test_one_report_covers_several_regions_and_a_group(cli, tmp_path):
    a, b, *_ = load_sample("regions").regions
    group = ("--group", f"Both={a};{b}", "--region", "Both", "--region", a, "--section", "none")
    assert cli("report", REGIONS, *QUICK, *group, "-o", tmp_path / "r.pdf").status == 0
    summary, both, one = (page for page in pages(tmp_path / "r.pdf") if "With data up to" in page)
    assert "Bulletin: 2 regions" in summary and both.startswith("Both (simulated)") and one.startswith(a)
    assert all("These counts are simulated" in page for page in (summary, both, one))


def test_page_one_of_many_regions_shows_the_worst_hit(monkeypatch):
    monkeypatch.setattr("core.report.compose.MOST_ON_FRONT", 2)
    days = np.arange("2020-03-01", "2020-04-10", dtype="datetime64[D]")
    daily = {"A": [900] * 20 + [1] * 20, "B": [5] * 40, "C": [50] * 40}
    data = Dataset(
        tuple(Series(name, "cases", days, np.cumsum(new, dtype=float)) for name, new in daily.items())
    )
    first = compose(quick(data, report=ReportSettings(regions=tuple(daily), sections=()))).parts[0]
    table = next(block for block in first.blocks if isinstance(block, Table))
    assert [row[0] for row in table.rows] == ["C", "B"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("-o", "r.txt"), "must end in .pdf"), (("--section", "weather"), "no section 'weather'"),
        (("--paper", "A3"), "A4 or Letter"), (("--logo", ITALY), "as a picture"), (("--region", "Itly"), "'Italy'"),
        (("--fix", "nonsense=1"), "nonsense"), (("--from", "2020-05-01", "--to", "2020-04-01"), "after its end"),
        (("--reload",), "project alone"), (("--save", "w.zip"), ".epipeak"), (("none.epipeak",), "There is no none"),
    ],
)  # fmt: skip
def test_bad_options_get_one_message(cli, tmp_path, monkeypatch, flags, message):
    monkeypatch.chdir(tmp_path)
    run = cli("report", ITALY, "-o", "r.pdf", *flags)
    assert run.status == 2 and message in run.err and not list(tmp_path.iterdir())


def test_a_full_disk_or_a_cancel_leaves_the_old_report_whole(cli, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "full")

    def cancel(*_):
        raise Cancelled

    (out := tmp_path / "r.html").write_text("yesterday")
    with pytest.raises(Cancelled):
        save_report(Document((Part("p", ()),)), out, cancel)
    monkeypatch.setattr(os, "fsync", full)
    run = cli("report", ITALY, *QUICK, "--section", "none", "-o", out)
    assert run.status == 2 and "disk is full" in run.err
    assert out.read_text() == "yesterday" and list(tmp_path.iterdir()) == [out]


def test_a_damaged_logo_or_a_lost_region_does_not_stop_the_report():
    settings = ReportSettings(logo=base64.b64encode(b"no picture").decode(), regions=("Italy", "Atlantis"))
    document = compose(quick(load_sample("italy"), report=settings))
    assert "logo is damaged" in document.gaps[0] and not document.logo
    assert Text("The data no longer has Atlantis.", "warning") in document.parts[0].blocks


def test_csv_has_plain_numbers_and_no_formulas():
    table = Table("t", ("=a", "b"), (("=1+1", 25773.0), ("-5%", date(2020, 3, 22)), ("a,b", float("nan"))))
    rows = list(csv.reader(io.StringIO(delimited(table))))
    assert rows == [["'=a", "b"], ["'=1+1", "25773"], ["-5%", "2020-03-22"], ["a,b", ""]]


@pytest.mark.parametrize("section", ["rt", "overview"])
def test_a_section_that_uses_later_data_than_page_one_says_so(cli, tmp_path, section):
    run = cli("report", ITALY, "--as-of", "2020-03-20", "--section", section, "-o", tmp_path / "r.html")
    assert run.status == 0 and "the main answer that up to 20 March 2020" in (tmp_path / "r.html").read_text()

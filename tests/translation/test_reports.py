"""Reports in other languages, and the output for programs, which is in none."""

import io
import logging
import re
from dataclasses import replace
from datetime import date

import docx
import lxml.html
import numpy as np
import openpyxl
import pypdf
import pytest
from PIL import Image

from core.analysis import cutoffs
from core.analysis.scenarios.settings import Intervention, Scenario, Scenarios
from core.data.dataset import Dataset
from core.data.disease import find_disease
from core.data.period import MONTH
from core.data.quality.edits import Edit
from core.data.samples import SAMPLES, load_sample
from core.project import start_project
from core.project.file import open_project
from core.project.report_settings import SECTIONS, ReportSettings
from core.report import web, word, workbook
from core.report.compose import compose
from core.report.formats import FORMATS, save_report
from core.sections.situation.forecast import track_record
from core.text.i18n import speaking
from core.text.languages import PSEUDO
from translation.checks import bypassed

ITALY = SAMPLES[0].path
SYMBOLS = ("SHA", "exp", "tp", "SIRD", "SEIT")


def project_of(unit):
    """Two regions of a sample, with every section asked for."""
    sample = load_sample("regions" if unit == "day" else "seasons")
    series = [one for one in sample.series if one.region in sample.regions[:2]]
    if unit == "week":
        series = [one.between(date(2022, 8, 1)) for one in series]
    if unit == "month":
        ends = MONTH.calendar(series[0].first, series[0].last)[:-1]
        series = [replace(one, dates=ends, counts=np.rint(one.at(ends))) for one in series]
    data = Dataset(tuple(series), sample.sources)
    project = start_project(data, disease=find_disease("covid-19" if unit == "day" else "flu"))
    project = project.using("logistic")
    own = project.series
    action = Scenario(name="Masks", measures=(Intervention(start=own.last),))
    return project.asking(project.settings.but(method="published")).but(
        scenarios=Scenarios(all=(action,)),
        hospital=project.hospital.with_capacity(project.region, "beds", 40),
        edits=(
            Edit(kind="set-new", region=own.region, measure=own.measure, day=own.dates[9].item(), value=900),
        ),
        report=ReportSettings(sections=tuple(SECTIONS), language=PSEUDO),
    )


def texts_of(path):
    """A PDF's charts are set as text, so their titles, legends and ticks are among its lines."""
    if path.suffix == ".pdf":
        return [line for page in pypdf.PdfReader(path).pages for line in page.extract_text().splitlines()]
    if path.suffix == ".docx":
        document = docx.Document(path)
        roots = (document.element, document.sections[0].footer._element)
        texts = ["".join(p.xpath(".//w:t/text()")) for root in roots for p in root.xpath("//w:p")]
        return texts + document.element.xpath("//@descr")
    if path.suffix == ".html":
        page = lxml.html.fromstring(path.read_text("utf-8"))
        return [*page.body.itertext(), *page.xpath("//@alt | //title/text()")]
    book = openpyxl.load_workbook(path, read_only=True)
    texts = [
        *book.sheetnames,
        *(v for sheet in book for row in sheet.values for v in row if isinstance(v, str)),
    ]
    book.close()
    return texts


@pytest.mark.parametrize("unit", ["day", "week", "month"])
def test_no_text_of_a_report_bypasses_the_catalogue(unit, tmp_path, monkeypatch, caplog):
    Image.new("RGB", (8, 8)).save(blank := io.BytesIO(), "PNG")
    for writer in (word, web, workbook):  # their pictures are the PDF's charts again
        monkeypatch.setattr(writer, "picture", lambda *_, **__: blank.getvalue())
    monkeypatch.setattr(track_record, "curve_models", lambda _: ("tangent",))  # the quickest stands for all
    monkeypatch.setattr(track_record, "MOST_DATES", 8)
    monkeypatch.setattr(cutoffs, "MOST_CUTOFFS", 5)
    monkeypatch.setattr(workbook, "_MOST_ROWS", 200)
    project = project_of(unit)
    document = compose(project)
    assert project.series.period.unit == unit and len(document.parts) > len(SECTIONS)
    assert not [record.getMessage() for record in caplog.records if record.levelno >= logging.WARNING]
    [source] = project.data.sources
    own = [*" ".join(project.dataset.regions).split(), "Masks", source.name, source.sha256, *SYMBOLS]
    for ending in FORMATS:
        save_report(document, path := tmp_path / f"report{ending}")
        texts = texts_of(path)
        assert len(texts) > 300 and bypassed(texts, own) == [], ending


def test_a_reports_language_is_saved_with_the_project(cli, tmp_path):
    work, first, again = tmp_path / "work.epipeak", tmp_path / "first.pdf", tmp_path / "again.html"
    flags = ("--region", "Northport (simulated)", "--section", "alerts", "--section", "seasons")
    done = cli("report", SAMPLES[2].path, *flags, "--language", "fr", "-o", first, "--save", work)
    assert (done.status, done.out) == (0, f"{first}\n{work}\n") and done.err.isascii()
    assert open_project(work).report.language == "fr"
    pages = pypdf.PdfReader(first).pages
    assert (
        "Admissions pour grippe" in pages[0].extract_text()
        and "Degré de fiabilité" in pages[0].extract_text()
    )
    assert cli("report", work, "-o", again).status == 0
    text = " ".join(texts_of(again))
    assert "seuil" in text and re.findall(r"\d%|(?<![\d.])\d+\.\d+(?![\d.])|\d,\d{3}", text) == []
    refused = cli("report", work, "--language", "tlh", "-o", again)
    assert refused.status == 2 and "must be en, es, fr or pt" in refused.err


@pytest.mark.parametrize(
    "command",
    [
        ("convert",),
        ("check",),
        ("rt",),
        ("alerts",),
        ("outlook",),
        ("fit", "--model", "logistic", "--method", "published", "--json"),
    ],
    ids=lambda command: command[0],
)
def test_the_terminal_and_its_csv_and_json_are_the_same_in_every_language(cli, command, monkeypatch):
    """Work that was done in another language, as by a report, must not linger in a cache either."""

    def printed():
        done = cli(command[0], ITALY, *command[1:])
        assert done.status == 0 and done.out
        return re.sub('"seconds": .*', "", done.out + done.err)

    with speaking(PSEUDO):
        printed()
    english = printed()
    assert not re.search("[áéíóúţ]", english)
    for system in ("es_ES", "fr_FR", "pt_BR"):
        for name in ("LANGUAGE", "LC_ALL", "LANG"):
            monkeypatch.setenv(name, f"{system}.UTF-8")
        assert printed() == english

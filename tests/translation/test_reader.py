"""What the reader says passes through the catalogue, and what it reads does not depend on the language."""

import re
import zipfile
from pathlib import Path

import pytest

from core.data.choices import ImportChoices, Question
from core.data.load import load
from core.data.quality.edits import describe
from core.data.quality.findings import find
from core.data.reading.attempt import Attempt
from core.project import start_project
from core.project.file import open_project, save_project
from core.text.i18n import english, shown, speaking
from core.text.languages import PSEUDO
from translation.checks import bypassed

TESTS = Path(__file__).parents[1]
FOLDERS = [*(TESTS / "data" / "cases").glob("*/"), TESTS.parents[1] / "shared" / "cases"]
DAYS = [f"2024-03-{day:02}" for day in range(1, 29)]


def table(header, cells):
    return "\n".join([header, *(f"{day},{cell}" for day, cell in zip(DAYS, cells, strict=False))])


REPEATED = table("date,total cases", range(5, 60, 5)) + f"\n{DAYS[3]},19"
FAULTY = {
    "empty": "",
    "page": "<html>",
    "order": "date,cases\n01/02/2024,5\n02/02/2024,6\n03/02/2024,3",
    "year": "date,cases\n13 Mar,5\n14 Mar,6\n15 Mar,3",
    "weeks": "year,week,cases\n2023,1,5\n2023,2,6\n2023,3,3",
    "word": table("date,cases", [1, 2, "many", 4]),
    "undated": table("date,cases", [1, 2]) + "\n,7\n2024-03-09,3",
    "cells": table("date,cases", [1, "2,3,4", 3]),
    "quote": table("date,cases", [1, '"2', 3]),
    "thousands": "date;total cases\n2024-03-01;1.200\n2024-03-02;1.300",
    "code": table("date,new cases", [4, 7, -999, 5, 9, 6]),
    "rising": table("date,cases", [1, 2, 4, 7, 12]),
    "twice": table("date,new cases", [1, 2]) + f"\n{DAYS[0]},7",
    "repeated": REPEATED,
    "lone": table("date,new cases", [3, 5, 4, 6, 2, 7, 4]) + "\n2025-03-08,5",
    "gap": table("date,new cases", [50, 55, 61, "", "", "", 70, 66, 72]),
    "backlog": table(
        "date,new cases", [*[20, 24, 22] * 3, 900, *[21, 25] * 2, 0, 0, 70, 22, 24, -60, 25, 23, 24]
    ),
}


def said_of(attempt):
    """All that the window would show."""
    texts = [attempt.problem, *attempt.doubts]
    if isinstance(attempt.error, Question):
        texts += [label for label, _ in attempt.error.answers]
    if data := attempt.dataset:
        texts += [note.message for note in data.notes]
        for finding in (one for series in data.series for one in find(series, data.notes)):
            texts += [finding.title, finding.message, describe(finding.repair) if finding.repair else ""]
    return [text for text in texts if text]


def read(attempt):
    series = attempt.dataset.series if attempt.dataset else ()
    return [(one.region, one.measure, one.unit, one.dates.tolist(), one.counts.tolist()) for one in series]


def test_nothing_that_the_reader_says_bypasses_the_catalogue(tmp_path):
    for name, content in FAULTY.items():
        (tmp_path / f"{name}.csv").write_text(content)
    files = {(p.name, p.read_bytes()): p for folder in (tmp_path, *FOLDERS) for p in folder.glob("*.?sv")}
    seen = set()
    for (name, content), path in files.items():
        plain = Attempt((path,)).made(ImportChoices())
        with speaking(PSEUDO):
            attempt = Attempt((path,)).made(ImportChoices())
            texts = said_of(attempt)
        words = set(re.findall("[a-z]+", content.decode(errors="replace").lower()))
        quoted = re.findall(r"(?<![^ (])'([^']+)'", " ".join(texts))
        own = [one for one in quoted if set(re.findall("[a-z]+", one.lower())) <= words]
        names = {text for row in read(plain) for text in row[:2]} - {
            "cases",
            "deaths",
            "admissions",
            "All areas",
        }
        assert bypassed(texts, [name, *own, *names, *attempt.guesses[0].header, "cp1252"]) == [], name
        assert [english(text) for text in texts] == said_of(plain), name
        assert read(attempt) == read(plain), name
        seen |= {re.sub(r"'.*?'|\d", "", english(text)) for text in texts}
    assert len(seen) > 40


def test_a_stored_note_comes_back_in_the_language_in_force(tmp_path):
    (path := tmp_path / "counts.csv").write_text(REPEATED)
    with speaking("es"):
        save_project(start_project(load([path])), saved := tmp_path / "work.epipeak")
    assert "tiene" not in zipfile.Path(saved, "project.json").read_text("utf-8")
    with speaking("fr"):
        project = open_project(saved)
        [note] = project.data.notes
        [finding] = find(project.series, project.data.notes)
    assert note.message.endswith("plusieurs lignes pour le 4 mars 2024. Le total le plus élevé a été gardé.")
    assert finding.message.startswith("Le fichier a") and finding.message.endswith("a été gardé.")
    assert note.flag == "--duplicates changes it"
    assert (
        shown(note.message) == "All areas has more than one row for 4 March 2024. The highest total was kept."
    )


@pytest.mark.parametrize("code", ["en", "pt"])
def test_doubts_that_were_accepted_stay_so_in_another_language(tmp_path, code):
    (path := tmp_path / "counts.csv").write_text(FAULTY["code"])
    with speaking("fr"):
        first = Attempt((path,)).first()
        assert first.doubts and not first.settled
        first.remember()
    with speaking(code):
        assert Attempt((path,)).first().settled

"""Small simulated files, each with one trait of a real export."""

import csv
import io
import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "expected.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_case_converts_to_its_rows(cli, case):
    assert_converts(cli, FOLDER, case)


def assert_converts(cli, folder, case):
    done = cli("convert", folder / case["file"], *case["args"])
    assert done.status == 0, done.err
    rows = list(csv.DictReader(io.StringIO(done.out)))
    assert not {row["region"] for row in rows} & set(case.get("absent", ()))
    for wanted in case["expect"]:
        fields = [key for key in ("new", "cumulative") if key in wanted]
        found = [
            [float(row[key] or "nan") for key in fields]
            for row in rows
            if row["date"] == wanted["date"] and row["measure"] == wanted.get("measure", row["measure"])
            if all(name in f"{row['region']} {row['measure']}" for name in wanted["names"])
        ]
        assert [wanted[key] for key in fields] in found, case["file"]

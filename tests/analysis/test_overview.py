"""The overview's rows, its processes, and groups of regions."""

import csv
import multiprocessing
import os
import subprocess
import sys
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pytest import approx

from core.analysis.overview import rows as rows_module
from core.analysis.overview.rows import glance
from core.analysis.overview.survey import forget, self_test, survey
from core.analysis.trust import judge
from core.data.dataset import Dataset
from core.data.disease import Disease
from core.data.groups import Group, apply_groups, make_group
from core.data.quality.edits import Edit
from core.data.samples import SAMPLES, load_sample
from core.data.series import Series
from core.errors import Cancelled, UserError
from core.processes import in_processes
from core.project import start_project

DATES = np.datetime64("2024-01-01") + np.arange(30)


def town(name, daily, first=0, **more):
    return Series(name, "cases", DATES, np.cumsum(np.broadcast_to(daily, 30)), **more).between(
        DATES[first].item()
    )


@pytest.fixture(autouse=True)
def fresh():
    forget()
    yield
    assert not multiprocessing.active_children()


def test_a_glance_reads_the_last_week():
    row = glance("A", town("A", [10] * 23 + [20] * 7, population=2e5))
    assert (row.latest, row.rate, row.change, row.trend) == (140, 70, 1, "rising")
    assert glance("A", town("A", [0] * 22 + [1, 0, 0, 0, 0, 0, 0, 2])).trend == "unclear"
    assert glance("A", town("A", [10] * 23 + [0] * 7)).trend == "none reported"
    assert glance("A", town("A", [10] * 29 + [-200])).latest is None
    assert glance("A", town("A", 10, first=25)).latest is None


def test_verdicts_are_those_of_the_window(public):
    data = public("jhu-final")
    regions = [region for region in data.regions if not data.parent(region)][::16]
    rows = survey(data, "cases", Disease(), regions=regions, workers=0)
    assert {row.verdict for row in rows} == {"dependable", "provisional", "too early to tell"}
    for row in rows:
        trust = judge(start_project(data, row.region).fit())
        assert (row.verdict, row.reason) == (trust.verdict, trust.explanation[0])


def test_other_processes_give_the_same_rows():
    assert self_test().startswith("6 regions")


def test_one_failing_region_does_not_stop_the_rest(monkeypatch):
    def broken(series, disease, real=rows_module.current):
        return 1 / 0 if series.region == "B" else real(series, disease)

    monkeypatch.setattr(rows_module, "current", broken)
    other = replace(town("D", 5), measure="deaths")
    data = Dataset((town("A", 50), town("B", 50), town("C", 0), other))
    a, b, c, d = survey(data, "cases", Disease(), workers=0)
    assert a.r.value == approx(1, abs=0.02) and not a.gaps
    assert "ZeroDivisionError" in dict(b.gaps)["r"] and b.outlook.coming == approx(a.outlook.coming, rel=0.03)
    assert "nothing to fit" in dict(c.gaps)["verdict"] and "no cases" in dict(d.gaps)["latest"]


def test_a_process_that_dies_costs_one_task():
    assert dict(pair for some in in_processes(os._exit, [1, 1, 1], 2) for pair in some) == dict.fromkeys(
        range(3)
    )
    results = dict(pair for some in in_processes(int, ["1", "not a number", "3"], 1) for pair in some)
    assert results == {0: 1, 1: None, 2: 3}


def test_cancelling_ends_the_processes_and_keeps_finished_rows():
    data, alive = load_sample("regions"), []

    def stop(fraction, partial=None):
        if fraction > 0.25:  # past the outlooks
            alive.extend(multiprocessing.active_children())
            raise Cancelled

    with pytest.raises(Cancelled):
        survey(data, "cases", Disease(), stop, workers=2)
    assert len(alive) == 2 and not any(process.is_alive() for process in alive)
    seen = []
    survey(data, "cases", Disease(), lambda fraction, partial=None: seen.append(partial), workers=0)
    assert next(done for rows in seen if (done := sum(row.done for row in rows))) >= 2


def test_workers_import_neither_qt_nor_pandas():
    code = "import sys, core.analysis.overview.rows; print({'pandas', 'PySide6'} & set(sys.modules))"
    root = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=root).strip() == "set()"


def test_a_group_is_the_sum_and_follows_edits(public):
    data = public("italy-dpc", "*regioni*")
    project = start_project(data, "North", groups=(make_group(data, "North", ["lombardia", "Veneto"]),))
    for measure in ("cases", "icu", "active"):
        parts = sum(data.get(region, measure).counts for region in ("Lombardia", "Veneto"))
        assert (project.dataset.get("North", measure).counts == parts).all()
    last = {"kind": "set", "measure": "cases", "day": date(2020, 5, 6)}
    edited = project.but(edits=(Edit(region="Lombardia", value=80_369, **last),))
    assert edited.series.counts[-1] == project.series.counts[-1] + 1000
    own = project.but(edits=(Edit(region="North", value=100_000, **last),))
    assert (
        own.series.counts[-1] == 100_000 and own.unedited.get("North").counts[-1] == project.series.counts[-1]
    )
    assert own.renewed(data, own.choices).region == "North"
    gone = own.without_group("North")
    assert (gone.region, gone.edits, gone.dataset.regions) == ("Lombardia", (), data.regions)


def test_a_group_goes_on_with_the_members_that_report():
    early = town("B", 10, population=50).between(end=date(2024, 1, 20))
    data = Dataset(
        (
            town("A", 10, population=100),
            early,
            town("C", 100, first=9),
            town("D", [0] * 9 + [1] * 21, first=9),
        )
    )
    groups = [Group(name=other + "+", regions=("A", other)) for other in "BCDE"]
    summed = apply_groups(data, groups)
    assert (summed.get("B+").last, summed.get("B+").population) == (date(2024, 1, 30), 150)
    assert summed.returns(summed.get("B+")).up_to(date(2024, 1, 30)).silent == ("B",)
    assert (summed.get("C+").first, summed.get("C+").population) == (date(2024, 1, 10), None)
    assert summed.get("D+").first == date(2024, 1, 1) and summed.get("D+").counts[-1] == 321
    assert "E+" not in summed.regions and summed.notes[-1].code == "group-skipped"


@pytest.mark.parametrize(
    ("name", "regions", "why"),
    [
        ("italy", ["France", "Spain"], "already a region"),
        ("One", ["France", "france"], "at least two"),
        (" ", ["France", "Spain"], "needs a name"),
        ("Twice", ["China", "Hubei"], "count twice"),
    ],
)
def test_a_group_that_would_mislead_is_refused(public, name, regions, why):
    with pytest.raises(UserError, match=why):
        make_group(public("jhu-2020-03-15"), name, regions)


@pytest.mark.parametrize(("disease", "has_r"), [("Influenza", True), ("Malaria", False)])
def test_the_table_gives_no_r_where_the_spread_page_gives_none(cli, disease, has_r):
    sample = next(one.path for one in SAMPLES if one.key == "italy")
    (row,) = csv.DictReader(cli("overview", sample, "--disease", disease, "--csv").out.splitlines())
    assert bool(row["r"]) == has_r and ("R says little" in row["problems"]) != has_r

"""The saved project: the same numbers come back, and a bad file or a failed save costs nothing."""

import errno
import json
import os
import random
import zipfile
from dataclasses import fields
from datetime import date

import numpy as np
import pytest

from core.data.disease import Disease, assumed_disease
from core.data.samples import load_sample
from core.errors import UserError
from core.fitting.outcome import outcome_of
from core.models import MODELS
from core.project import Project, migrations, start_project
from core.project.file import open_project, save_project
from core.text.i18n import shown, speaking
from tests.project.full_project import SAVED, full_project


@pytest.fixture(scope="module")
def project():
    return full_project()


@pytest.fixture
def saved(project, tmp_path):
    save_project(project, tmp_path / "work.epipeak")
    return tmp_path / "work.epipeak"


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    description = json.loads(members["project.json"])
    change(description)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"project.json": json.dumps(description)}).items():
            archive.writestr(name, content)


def assert_same(one, other):
    assert one.but(data=other.data) == other
    assert (one.data.sources, one.data.notes) == (other.data.sources, other.data.notes)
    for a, b in zip(one.data.series, other.data.series, strict=True):
        assert all(np.array_equal(getattr(a, field.name), getattr(b, field.name)) for field in fields(a))


def test_every_field_comes_back_and_nothing_is_refitted(project, saved, monkeypatch):
    assert [f.name for f in fields(Project) if getattr(project, f.name) == getattr(Project(), f.name)] == []
    monkeypatch.setattr("core.project.project.solve", lambda *_: pytest.fail("it was fitted again"))
    opened = open_project(saved)
    assert_same(opened, project)
    assert outcome_of(opened.but(values=()).fit()).peak == outcome_of(project.last_fit).peak
    assert opened.fit().estimate.values == project.fit().estimate.values != project.estimate.values


@pytest.mark.parametrize("model", MODELS)
def test_each_models_fit_is_still_current_after_reopening(model, tmp_path):
    project = start_project(load_sample("italy")).using(model)
    project = project.asking(project.settings.but(method="published", end=date(2020, 3, 29)))
    if model == "tangent":  # a parameter that is stored as a date
        project = project.moving("lockdown_date", 15)
    project = project.fitted()
    save_project(project, tmp_path / "a.epipeak")
    opened = open_project(tmp_path / "a.epipeak")
    assert_same(opened, project)
    assert opened.last_fit.squares == project.last_fit.squares


def test_a_file_of_every_version_still_opens_with_its_fit():
    for version in range(1, migrations.VERSION + 1):
        opened = open_project(SAVED / f"version-{version}.epipeak")
        assert opened.last_fit is not None and opened.data.simulated
        assert (opened.report.organisation, opened.scenarios.names) == (
            "Ministère de la Santé",
            ["Close bars"],
        )
        assert opened.hospital.capacity(opened.region).icu == 40


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_files_covid_is_only_assumed(version, tmp_path):
    save_project(start_project(load_sample("seasons"), disease=Disease()), path := tmp_path / "old.epipeak")
    assert open_project(path).disease == Disease()
    rewrite(path, lambda d: (d.update(version=version), d["work"]["disease"].pop("assumed")))
    assert open_project(path).disease == assumed_disease()
    assert not open_project(SAVED / f"version-{version}.epipeak").disease.assumed  # the user's own


def test_a_new_field_needs_a_new_format_version(saved):
    def names(value):
        if isinstance(value, dict):
            return {(key, *rest) for key, inner in value.items() for rest in {(), *names(inner)}}
        return set().union(*map(names, value)) if isinstance(value, list) else set()

    now, kept = (
        json.loads(zipfile.Path(path, "project.json").read_text())
        for path in (saved, SAVED / f"version-{migrations.VERSION}.epipeak")
    )
    # Cautions depend on the fit, and wordings are named by their messages.
    ignored = {name for name in names(now) | names(kept) if {"cautions", "wordings"} & set(name[:-1])}
    assert names(now) - ignored == names(kept) - ignored
    manual = (SAVED.parents[2] / "docs" / "project-file.md").read_text(encoding="utf-8")
    assert [name for name in names(now) - ignored if f"`{name[-1]}`" not in manual] == []


def test_an_older_file_goes_through_each_step(saved, monkeypatch):
    def retitled(suffix):
        def step(description):
            description["work"]["report"]["title"] += suffix
            return description

        return step

    rewrite(saved, lambda d: d.update(version=1))
    monkeypatch.setattr(migrations, "VERSION", 3)
    monkeypatch.setattr(migrations, "STEPS", {1: retitled(" 2"), 2: retitled(" 3")})
    assert open_project(saved).report.title == "Simulated briefing 2 3"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(version=99, work="something new"), "newer version"),
        (lambda d: d.update(format="other"), "damaged"),
        (lambda d: d["work"].update(region="Atlantis"), "damaged"),
        (lambda d: d["work"].update(populations=[["x", float("nan")]]), "damaged"),
        (lambda d: d["work"]["estimate"]["parameters"].pop(0), "damaged"),
        (lambda d: d["work"]["estimate"]["parameters"][0]["draws"].pop(), "damaged"),
        (lambda d: d["data"]["series"][0].update(length=5), "damaged"),
    ],
)
def test_a_bad_file_gets_a_message_and_is_left_alone(saved, change, message):
    rewrite(saved, change)
    before = saved.read_bytes()
    with pytest.raises(UserError, match=f"work.epipeak .*{message}.*untouched"):
        open_project(saved)
    assert saved.read_bytes() == before


def test_a_changed_byte_or_a_cut_never_gives_other_numbers(project, saved):
    whole, rng, refused = saved.read_bytes(), random.Random(1), 0
    for trial in range(200):
        at = rng.randrange(len(whole))
        saved.write_bytes(whole[:at] + (bytes([whole[at] ^ 16]) + whole[at + 1 :] if trial % 4 else b""))
        try:
            assert_same(open_project(saved), project)
        except UserError:
            refused += 1
    assert refused > 180


@pytest.mark.parametrize(
    ("step", "code", "message"),
    [("fsync", errno.ENOSPC, "disk is full"), ("replace", errno.EACCES, "open in another program"),
     ("open", errno.EROFS, "read-only")],
)  # fmt: skip
def test_a_failed_save_leaves_the_old_file_whole(project, saved, monkeypatch, step, code, message):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    before = saved.read_bytes()
    with monkeypatch.context() as patch, pytest.raises(UserError, match=message):
        patch.setattr(os, step, refuse)
        save_project(project.but(events=()), saved)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


def test_a_write_that_really_runs_out_of_room_leaves_the_old_file_whole(project, saved):
    resource = pytest.importorskip("resource")
    before, limits = saved.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) // 2, limits[1]))
    try:
        with pytest.raises(UserError, match="disk is full"):
            save_project(project.but(events=()), saved)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert saved.read_bytes() == before and list(saved.parent.iterdir()) == [saved]


def test_a_saved_note_is_shown_in_another_language():
    with speaking("fr"):
        note = open_project(SAVED / "version-2.epipeak").data.notes[1]
        assert shown(note.message).startswith("2 mars 2025")


@pytest.mark.parametrize("model", ["richards", "growth-decay"])
def test_an_older_covid_project_keeps_its_fit_and_its_published_delay(model, tmp_path):
    project = start_project(load_sample("italy"), disease=Disease())
    project = project.asking(project.settings.but(model=model, end=date(2020, 4, 19))).fitted()
    save_project(project, path := tmp_path / "old.epipeak")
    rewrite(path, lambda d: (d.update(version=1), d["work"]["disease"].pop("assumed")))
    opened = open_project(path)
    assert opened.disease.assumed and opened.last_fit is not None
    assert opened.but(estimate=None).fitted().last_fit.best == project.last_fit.best

"""What Windows' shells and pipes do differently."""

import errno
import sys

import pytest

from core.cli import app
from core.data.load import load


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name in ("North", "South"):
        rows = "".join(f"2021-03-{day:02},{name},{day}\n" for day in range(1, 22))
        (tmp_path / f"{name}.csv").write_text("date,region,new_cases\n" + rows)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_pattern_is_expanded_for_files_only(cli, folder, monkeypatch):
    asked = []
    monkeypatch.setattr(
        "core.data.load.load",
        lambda paths, choices, **more: asked.append(choices) or load(paths, choices, **more),
    )
    run = cli("convert", "*.csv", "--sheet", "*")
    assert run.status == 0 and "North" in run.out and "South" in run.out
    assert [choices.sheet for choices in asked] == ["*"]


def test_a_file_named_like_a_pattern_is_itself(cli, folder):
    (folder / "North.csv").rename(folder / "[NS]outh.csv")
    run = cli("convert", "[NS]outh.csv")
    assert "North" in run.out and "South" not in run.out
    assert "no such file" in cli("convert", "*.xlsx").err


def test_a_closed_pipe_ends_quietly_as_windows_reports_it(folder, monkeypatch):
    with (folder / "out").open("w") as out:

        def refuse(*arguments):
            raise error

        monkeypatch.setattr(sys, "stdout", out)
        monkeypatch.setattr(out, "write", refuse)
        error = OSError(errno.EINVAL, "Invalid argument")
        assert app.run(["convert", "North.csv"]) == 0
        error = OSError(errno.EINVAL, "Invalid argument", "a:b.csv")
        with pytest.raises(OSError, match="a:b"):
            app.run(["convert", "North.csv"])

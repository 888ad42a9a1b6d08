"""The Data place's account of the reading, and the word that there have been no cases."""

from datetime import date, timedelta

from core.project.file import open_project, save_project
from tests.gui.driving import accept_reading, choose_role


def test_the_data_place_shows_the_reading_and_changes_it(window, user, settle, tmp_path):
    rows = [f"2024-01-{10 + at},{20 + at * 7 % 11},{at % 2},Ada" for at in range(20)]
    (path := tmp_path / "north.csv").write_text("\n".join(["date,new cases,wafat,clerk", *rows]))
    user.open(path)
    page = user.go("How it was read")
    assert (
        "10 January 2024 to 29 January 2024" in page.sentence.text() and page.preview.cells.rowCount() == 20
    )
    choose_role(page.preview, "wafat", "Deaths")
    assert accept_reading(window, settle) and page.preview.role("wafat") == "deaths"
    assert page.sentence.text().startswith("Daily cases and deaths in North")
    save_project(window.session.project, tmp_path / "a.epipeak")
    path.unlink()
    window.session.reset(open_project(tmp_path / "a.epipeak"))
    settle()
    assert page.preview.role("clerk") == "ignore" and page.preview.cells.rowCount() == 0
    assert "no longer there" in page.hint.text()


def test_no_cases_up_to_today_by_mouse(window, user, tmp_path):
    today = date.today()
    rows = [f"{at},{today - timedelta(70 - at // 2)}" for at in range(60)]
    (path := tmp_path / "list.csv").write_text("\n".join(["id,onset", *rows]))
    page = user.open(path)
    user.click(page.no_cases)
    series = window.session.project.series
    assert (series.last, series.counts[-1]) == (today, 60) and not page.no_cases.isVisible()
    assert page.situation.outlook.as_of == today and not page.situation.extras.in_alert
    window.session.undo_stack.undo()
    counts = user.go("Counts")
    counts.until.show_value(today - timedelta(10))
    user.click(counts.no_cases_button)
    assert window.session.project.series.last == today - timedelta(10)
    assert "count none after the last report" in " ".join(user.report())

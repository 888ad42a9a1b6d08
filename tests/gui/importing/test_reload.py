"""The Monday routine, by mouse."""

from tests.country import export, written
from tests.gui.driving import accept_reading


def answer(window, user, label):
    user.click(next(button for button in window.arrivals.question.buttons() if button.text() == label))


def test_reload_finds_next_weeks_file_and_asks_about_an_older_one(window, user, tmp_path):
    user.open(written(export(58), tmp_path / "simulated_S6.csv"))
    user.click(window.reload_button)
    assert window.banner.label.text() == "Nothing is new: the data still ends with week 6 of 2024."
    newer = written(export(59), tmp_path / "simulated_S7.csv")
    user.click(window.reload_button)
    assert window.banner.label.text().startswith("New: 1 week, up to week 7 of 2024.")
    project = window.session.project
    written(export(30), newer)
    user.click(window.reload_button)
    assert "older than the data that is open" in window.arrivals.question.text()
    answer(window, user, "Keep the newer data")
    assert window.session.project.data is project.data
    user.click(window.reload_button)
    answer(window, user, "Use the older file")
    assert len(window.session.project.series) == 30


def test_opening_another_edition_offers_to_update_the_project(window, user, settle, tmp_path):
    user.open(written(export(58), tmp_path / "simulated.csv"))
    window.session.edit("", forecast=window.session.project.forecast.but(threshold=3000))
    for weeks, choice, threshold in ((59, "Update the project", 3000), (60, "Open as a new project", None)):
        window.open_paths([written(export(weeks), tmp_path / f"copy ({weeks}).csv")])
        accept_reading(window, settle)
        answer(window, user, choice)
        project = window.session.project
        assert (len(project.series), project.forecast.threshold) == (weeks, threshold)

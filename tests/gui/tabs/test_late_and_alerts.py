"""Late reports and alerts reach every page that they bear on."""

from datetime import date, timedelta

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from core.data.choices import REPORT_ROLES, ROLES, ImportChoices
from core.data.disease import find_disease
from core.data.load import load
from core.data.reading.attempt import Attempt
from core.data.samples import load_sample
from core.project import start_project
from core.sections.situation.surveillance.chosen import using_last_period
from gui.importing.preview import Preview
from gui.tabs.regions.overview_model import FIELDS


def weekly(tmp_path, **regions):
    rows = (
        f"{date(2025, 1, 5) + timedelta(7 * week)},{name},{count}\n"
        for name, counts in regions.items()
        for week, count in enumerate(counts)
    )
    (path := tmp_path / "counts.csv").write_text("date,region,new cases\n" + "".join(rows))
    return start_project(load([path]), disease=find_disease("COVID-19"))


def column(tab, field):
    return [tab.model.index(row, FIELDS.index(field)).data() for row in range(tab.model.rowCount())]


@pytest.mark.parametrize("title", ["Spread", "Hospital", "Table"])
def test_a_page_follows_the_users_word_on_the_last_report(window, settle, tmp_path, title):
    window.session.reset(weekly(tmp_path, North=[1000 + 7 * (week % 5) for week in range(30)] + [90]))
    tab = window.open_tab(title)

    def said():
        settle()
        return column(tab, "latest") if title == "Table" else tab.page.text()

    before = said()
    window.session.replace("Change the last period", using_last_period(window.session.project))
    assert said() != before


def test_regions_in_alert_come_first_and_the_worst_at_their_head(window, settle, tmp_path):
    def ending(usual, last):
        return [usual + week % 3 for week in range(20)] + [last]

    project = weekly(
        tmp_path, Large=ending(900, 900), Bad=ending(20, 60), Worse=ending(5, 50), Small=ending(9, 9)
    )
    window.session.reset(project)
    tab = window.open_tab("Table")
    settle()
    assert column(tab, "region") == ["Worse", "Bad", "Large", "Small"]
    assert [cell[:3] for cell in column(tab, "alert")] == ["yes", "yes", "no", "no"]
    window.session.edit("Change the alert method", alerts=project.alerts.but(method="fixed", fixed=55))
    settle()
    assert column(tab, "region") == ["Large", "Bad", "Worse", "Small"]


def test_the_timeline_asks_for_the_disease_with_a_button_for_each(window, settle):
    project = start_project(load_sample("italy"))
    window.session.reset(project.but(disease=find_disease("other")))
    stages = window.open_tab("Timeline").stages
    settle()
    assert stages.diseases.isVisible()
    stages.diseases.buttons["COVID-19"].click()
    settle()
    assert not stages.diseases.isVisible() and "doubled every" in stages.page.text()


def test_a_column_can_be_given_every_role(qtbot, tmp_path):
    (path := tmp_path / "list.csv").write_text("onset,seen\n2025-01-05,2025-01-09\n2025-01-06,2025-01-09\n")
    qtbot.addWidget(preview := Preview())
    attempt, chosen = Attempt((path,)).first(), []
    preview.show_guesses(attempt.guesses[0], ImportChoices(), None)
    preview.chosen.connect(lambda choices: chosen.append(dict(choices.columns).get("seen", "date")))
    preview.horizontalHeader().sectionClicked.emit(1)
    for menu in (preview.menu, *preview.menu.findChildren(QMenu)):
        for action in filter(QAction.isCheckable, menu.actions()):
            action.trigger()
    assert set(chosen) >= {*ROLES, *REPORT_ROLES, "cases", "deaths"}

"""The system's language, the Language menu, and the report's and the manual's."""

import re
import shutil
from datetime import date

import pytest
from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QFileDialog, QMenu

import resources
from core.data.disease import find_disease
from core.project.file import open_project
from core.text.i18n import language, tr
from core.text.languages import language_codes
from gui.background.workers import Runner
from gui.dialogs.disease import DiseaseDialog
from gui.dialogs.manual import ManualWindow
from gui.state import preferences
from gui.state.language import speak, wanted_language
from gui.widgets.table_view import TableView
from gui.window import MainWindow


def menu_titles(window):
    return [action.text().replace("&", "") for action in window.menuBar().actions()]


@pytest.mark.parametrize(
    ("system", "code"),
    [(["pt-BR", "en"], "pt"), (["de-CH", "fr-CH"], "fr"), (["es-419"], "es"), (["ja"], "en")],
)
def test_the_systems_language_is_followed_unless_one_was_chosen(monkeypatch, system, code):
    monkeypatch.delenv("EPIPEAK_LANGUAGE")
    monkeypatch.setattr(QLocale, "uiLanguages", lambda _: system)
    for chosen, wanted in (("", code), ("en", "en"), ("es", "es"), ("sw", code)):
        preferences.remember(language=chosen)
        assert wanted_language() == wanted


def test_the_menu_changes_the_language_at_once_and_loses_nothing(window, settle, qtbot):
    window.open_sample("seasons")
    settle()
    window.open_tab("Alerts").method.choose("fixed")
    window.open_tab("Counts")
    window.open_tab("Alerts")
    window.show_about()
    project, steps = window.session.project, window.session.undo_stack.count()
    window.commands["language fr"].trigger()
    settle()
    assert menu_titles(window) == ["Fichier", "Édition", "Modèle", "Affichage", "Langue", "Aide"]
    assert window.commands["language fr"].isChecked() and "logiciel libre" in window.banner.label.text()
    assert window.session.project == project and window.session.undo_stack.count() == steps
    page = window.open_tab("Situation")
    assert window.places.page_title == "Alerts" and page.isVisible() and "seuil" in page.page.text()
    assert window.isWindowModified() and window.regions.view.selectedIndexes() and window.answer.tiles
    undo = window.menuBar().actions()[1].menu().actions()[0]
    assert undo.text() == "&Annuler\xa0: Changer de méthode d’alerte"
    undo.trigger()
    assert window.session.project.alerts.method is None and not page.fixed.isVisible()
    runner, heard = Runner(window), []
    runner.done.connect(heard.append)
    runner.start(lambda _: tr("Cancel"))
    settle()
    assert heard == ["Annuler"]

    speak("en")
    qtbot.addWidget(again := MainWindow())
    assert menu_titles(again)[0] == "Fichier"
    again.commands["language"].trigger()
    assert menu_titles(again)[0] == "File" and preferences.recall().language == ""


def test_qts_own_buttons_follow_and_no_two_entries_of_a_menu_share_a_letter(window):
    cancel = {}
    for code in language_codes():
        window.change_language(code)
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, window)
        cancel[code] = box.buttons()[0].text().strip("&")
        for menu in (window.menuBar(), *window.centralWidget().findChildren(QMenu)):
            letters = re.findall(r"&(\w)", " ".join(action.text() for action in menu.actions()).lower())
            assert len(letters) == len(set(letters)), (code, letters)
    assert cancel == {"en": "Cancel", "es": "Cancelar", "fr": "Annuler", "pt": "Cancelar"}


def test_a_report_has_its_own_language_which_the_project_keeps(window, settle, qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "work.epipeak"), ""))
    window.change_language("fr")
    window.open_sample("italy")
    settle()
    window.open_report()
    dialog = window.report_dialog
    for code, title, footer in (("", "Bulletin", "Page 1"), ("es", "Boletín", "Página 1")):
        dialog.language.choose(code)
        qtbot.waitUntil(lambda: dialog.settled, timeout=60_000)
        assert title in dialog.preview.text(0) and footer in dialog.preview.text(0)
    assert language() == "fr" and "en PDF" in dialog.message.text()
    dialog.reject()
    window.save()
    assert open_project(tmp_path / "work.epipeak").report.language == "es"


def test_a_csv_file_is_the_same_in_every_language(window, settle, tmp_path, monkeypatch):
    path, saved = tmp_path / "table.csv", {}
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    window.open_sample("italy")
    settle()
    for code in ("en", "es"):
        window.change_language(code)
        for title in ("Forecast", "Counts", "Curve"):
            page = window.open_tab(title)
            settle()
            if title == "Forecast":
                view = next(one.view for one in page.findChildren(TableView) if one.isVisible())
            else:
                view = page.table if title == "Counts" else window.model_panel.parameters
            view.actions()[1].trigger()
            settle()
            assert saved.setdefault(title, path.read_bytes()) == path.read_bytes(), title
    assert b"2020-06-10,yes,235763" in saved["Counts"]
    monkeypatch.setenv("EPIPEAK_LANGUAGE", "es")
    view.actions()[0].trigger()
    copied = QApplication.clipboard().text()
    assert copied.startswith("Parámetro") and re.search(r"\t0,\d+\t", copied)


def test_a_disease_is_shown_by_its_translation_and_stored_in_english(qtbot):
    speak("fr")
    qtbot.addWidget(dialog := DiseaseDialog(measles := find_disease("measles")))
    assert dialog.name.text() == "Rougeole" and dialog.disease() == measles
    dialog.boxes["serial_mean"].setValue(9)
    assert (edited := dialog.disease()).name == "Measles (edited)"
    qtbot.addWidget(dialog := DiseaseDialog(edited))
    assert dialog.name.text().startswith("Rougeole (") and dialog.disease() == edited


def test_the_manual_opens_on_a_translated_page_where_there_is_one(window, tmp_path, monkeypatch):
    folder = shutil.copytree(
        resources.manual(), tmp_path / "manual", ignore=shutil.ignore_patterns("es", "fr")
    )
    (folder / "fr").mkdir()
    (folder / "fr" / "first-forecast.md").write_text("# Début\n\n![x](../images/fit.png)", encoding="utf-8")
    monkeypatch.setattr(resources, "manual", lambda: folder)
    window.change_language("es")
    window.open_manual()
    manual = window.findChild(ManualWindow)
    assert manual.page.toPlainText().startswith("Your first forecast")
    window.change_language("fr")
    assert manual.page.toPlainText().startswith("Début") and manual.contents.item(0).text() == "Début"
    assert manual.page.document().size().height() > 300  # the picture was found
    manual.page.anchorClicked.emit("../data.md")
    assert manual.page.toPlainText().startswith("Data")


def test_a_guided_example_opens_in_another_language(window, settle):
    window.change_language("fr")
    window.commands["example 0"].trigger()
    settle()
    project = window.session.project
    assert (project.region, project.settings.model) == ("Italy", "logistic")
    assert project.events[0].label.startswith("Confinement") and "logistique" in window.banner.label.text()


def test_an_events_date_is_typed_into_its_cell(window, settle, qtbot):
    window.change_language("pt")
    window.open_sample("italy")
    settle()
    events = window.open_tab("Timeline").events
    for text, key, day in (("22/03/2020", Qt.Key.Key_Return, 22), ("9 de março de 2020", Qt.Key.Key_Tab, 9)):
        events.add.click()
        editor = events.view.indexWidget(events.view.currentIndex())
        for letter in text:
            QApplication.sendEvent(editor, QKeyEvent(QEvent.Type.KeyPress, 0, Qt.KeyboardModifier(0), letter))
        qtbot.keyClick(editor, key)
        qtbot.waitUntil(lambda day=day: window.session.project.events[-1].when == date(2020, 3, day))

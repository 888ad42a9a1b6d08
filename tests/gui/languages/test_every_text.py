"""Every page, menu and dialog: none bypasses the catalogue, and none outgrows a small screen in any language."""

import re

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from core.data.boundaries import read_boundaries
from core.data.reading.attempt import Attempt
from core.data.samples import SAMPLES
from core.data.sources.downloads import REMOTES
from core.models import MODELS
from core.text.i18n import language
from core.text.languages import PSEUDO, language_codes, language_name
from gui.dialogs.disease import DiseaseDialog
from gui.dialogs.manual import ManualWindow
from gui.dialogs.matching import MatchDialog
from gui.importing.download_dialog import DownloadDialog
from gui.importing.import_dialog import ImportDialog
from gui.panels.options import CHOICES
from gui.tabs.places import PLACES
from tests.gui.languages.reading import texts_in
from tests.sections.outlines import squares
from translation.checks import bypassed

PAGES = [page for place in PLACES for page in place.pages]
NAMES = [
    "Epipeak",
    "PDF",
    "Word",
    "Excel",
    "pdf",
    "docx",
    "html",
    "xlsx",
    "https",
    "GeoJSON",
    "geojson",
    "json",
]
NAMES += ["SIRD", "SIR", "SEIT", "exp", "tp", "tl", "lag"]  # models, and the symbols of their equations
ENDINGS = re.compile(r"\*\.\w+")


def at_its_fullest(window, tmp_path):
    """With the controls that only some projects show."""
    session, regions = window.session, window.session.project.dataset.regions
    (path := tmp_path / "map.geojson").write_text(squares(regions))
    window.open_tab("Scenarios").add.click()
    window.open_tab("Hospital").more.click()
    window.open_tab("Counts").model.set_count(session.project.series.last, 9, new=True)
    window.open_tab("Timeline").events.add_lockdown.click()
    project = session.project
    session.edit(
        "-",
        boundaries=read_boundaries(path, regions),
        alerts=project.alerts.but(method="fixed"),
        comparison=project.comparison.but(align="nth", models=("logistic",), regions=regions[:1]),
        scenarios=project.scenarios.but(real_population=True, counted=0.2),
        forecast=project.forecast.but(threshold=50),
    )
    session.undo_stack.setClean()


def dialogs(window, tmp_path):
    project = window.session.project
    (path := tmp_path / "1.csv").write_text("a,b\n" + "".join(f"0{n}/0{n}/2021,{n}\n" for n in range(1, 9)))
    picker = window.open_tab("Compare models").models
    picker.click()
    yield picker.dialog
    yield DiseaseDialog(project.disease, window)
    yield MatchDialog(project.boundaries, project.dataset, window)
    yield DownloadDialog(window)
    yield ImportDialog(Attempt((path,)).first(), window)
    yield ImportDialog(Attempt((SAMPLES[0].path,)).first(), window)
    window.open_report()
    yield window.report_dialog


def test_no_text_bypasses_the_catalogue(window, settle, tmp_path, monkeypatch):
    asked = []
    for name in ("getOpenFileName", "getOpenFileNames", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda _, *texts: asked.extend(texts[::2]) or ("", ""))
    monkeypatch.setattr(QMessageBox, "exec", lambda box: asked.append(box.text()))
    window.open_sample("regions")
    settle()
    window.change_language(PSEUDO)
    at_its_fullest(window, tmp_path)
    texts = set()
    for title in PAGES:
        page = window.open_tab(title)
        settle()
        texts |= texts_in(page)
    for name in MODELS:
        window.model_panel.model.choose(name)
        texts |= texts_in(window.model_panel)
        window.session.undo_stack.undo()
    for dialog in dialogs(window, tmp_path):
        settle()
        texts |= texts_in(dialog)
        dialog.reject()
    for key in ("open", "review", "save", "about"):
        window.commands[key].trigger()
    window.open_tab("Map").open.click()
    window.session.undo_stack.resetClean()
    window.documents.may_close()
    stack, manual = window.session.undo_stack, ManualWindow(window)
    texts |= texts_in(window) - texts_in(manual.contents) | {ENDINGS.sub("", text) for text in asked}
    texts |= {window.session.step_name(stack.text(at)) for at in range(stack.count())}
    manual.close()
    own = [*window.session.project.dataset.regions, "Italy", *(sample.file for sample in SAMPLES), "1.csv"]
    own += SAMPLES[0].path.read_text().partition("\n")[0].split(",") + [
        "a",
        "b",
        *window.session.project.data.diseases,
    ]
    own += [column.name for column in window.session.project.data.sources[0].columns]
    own += [*map(language_name, language_codes()), REMOTES[0].urls[0].split("/")[2]]
    own += [remote.publisher for remote in REMOTES]
    assert len(texts) > 1000 and len(asked) == 9
    left = bypassed(texts, NAMES + own)
    assert not left, "\n".join(left)


def test_no_page_or_dialog_needs_more_than_a_small_screen_in_any_language(window, settle, tmp_path):
    """Pages scroll, so only their controls count, and those are there before any result is."""
    window.open_sample("regions")
    settle()
    at_its_fullest(window, tmp_path)
    sizes = {}

    def measure(name, shown):
        for _ in range(8):  # each goes one layout further out
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        sizes[language(), name] = shown.minimumSizeHint().toTuple()

    for code in language_codes():
        window.change_language(code)
        window.open_tab("Hospital").more.setChecked(True)
        window.open_tab("Now").offer_last_period(overruled=False)
        window.open_tab("Spread").diseases.show()
        window.open_tab("Timeline").stages.diseases.show()
        window.model_panel.more.setChecked(True)
        for title in PAGES:
            window.open_tab(title)
            measure(title, window)
        for dialog in dialogs(window, tmp_path):
            measure(type(dialog).__name__, dialog)
            dialog.reject()
    assert len(sizes) == len(language_codes()) * (len(PAGES) + 6)
    too_large = {name: size for name, size in sizes.items() if size[0] > 1280 or size[1] > 660}
    assert not too_large, str(too_large)


def test_each_choice_of_a_model_has_a_name():
    assert {c for kind in MODELS.values() for option in kind.options for c in option.choices} == set(CHOICES)

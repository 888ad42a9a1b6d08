"""Thousands of seeded random actions in the real window. EPIPEAK_SEED and EPIPEAK_ACTIONS give another walk.

The choices are seeded. Where each falls among the background work is not, and that is part of the test.
"""

import multiprocessing
import os
import random
import threading
from collections import Counter

from PySide6.QtCore import QEvent, Qt, QThread
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QSlider,
    QTableView,
    QTabWidget,
    QWidget,
)

from core.errors import UserError
from core.progress import silent
from core.project.file import open_project
from core.sections.fit import answer
from core.sections.spec import Chart
from core.text.i18n import english, shown
from core.text.languages import language_codes
from gui.background.workers import workers_running
from gui.tabs.base import AnalysisTab
from gui.widgets.basic import Choice
from gui.widgets.boxes import DateBox, NumberBox
from gui.widgets.picker import PickDialog

CONTROLS = (Choice, DateBox, NumberBox, QCheckBox, QSlider, QPushButton, QTableView)
WEIGHTS = {
    "poke": 420, "tab": 90, "region": 40, "fit": 50, "cancel": 100, "undo": 130, "redo": 70, "save": 30,
    "reopen": 12, "sample": 6, "reload": 5, "report": 5, "rest": 7, "language": 4,
}  # fmt: skip


def essence(section):
    return [
        (block.title, len(block.layers)) if isinstance(block, Chart) else block for block in section.blocks
    ]


class Monkey:
    def __init__(self, window, settle, folder, seed):
        self.window, self.session, self.settle, self.folder = window, window.session, settle, folder
        self.rng, self.files, self.checked = random.Random(seed), {}, Counter()

    def new_name(self, *_):
        self.target = self.folder / f"work{len(self.files)}.epipeak"
        return str(self.target), ""

    def within(self, parent, kinds):
        return [
            w
            for w in parent.findChildren(QWidget)
            if isinstance(w, kinds) and w.isVisible() and w.isEnabled()
        ]

    def poke(self, parent=None):
        window = self.window
        parent = parent or self.rng.choice(
            [window.places.currentWidget()] * 3 + [window.model_panel, window.regions]
        )
        if found := self.within(parent, CONTROLS):
            self.use(self.rng.choice(found))

    def use(self, control):
        rng = self.rng
        if isinstance(control, Choice) and control.count():
            control.setCurrentIndex(rng.randrange(control.count()))
        elif isinstance(control, DateBox):
            control.setDate(control.date().addDays(rng.choice([-400, -30, -7, -1, 1, 7, 30])))
        elif isinstance(control, NumberBox):
            control.setValue(rng.choice([control.minimum(), control.value() / 2, control.value() + 3, 50]))
        elif isinstance(control, QSlider):
            control.setSliderDown(True)
            for _ in range(2):
                control.setValue(rng.randint(control.minimum(), control.maximum()))
            control.setSliderDown(False)
        elif isinstance(control, QTableView):
            self.type_into(control)
        elif isinstance(control, QCheckBox | QPushButton):
            control.click()

    def type_into(self, view):
        model, rng = view.model(), self.rng
        if not model.rowCount():
            return
        index = model.index(rng.randrange(model.rowCount()), rng.randrange(model.columnCount()))
        view.setCurrentIndex(index)
        if index.flags() & Qt.ItemFlag.ItemIsUserCheckable:
            model.setData(index, rng.choice([0, 2]), Qt.ItemDataRole.CheckStateRole)
        elif index.flags() & Qt.ItemFlag.ItemIsEditable and isinstance(
            index.data(Qt.ItemDataRole.EditRole), str
        ):
            model.setData(index, rng.choice(["", "0", "-1", "0.3", "12", "40000", "1e300", "<b>x</b>"]))

    def answer_dialogs(self):
        for dialog in self.within(self.window, QDialog):
            if isinstance(dialog, PickDialog):
                for item in self.rng.sample(dialog.items(), min(2, len(dialog.items()))):
                    item.setCheckState(self.rng.choice([Qt.CheckState.Checked, Qt.CheckState.Unchecked]))
            elif dialog is self.window.report_dialog:
                self.poke(dialog.form)
            elif lines := [w for w in self.within(dialog, QLineEdit) if type(w.parent()) is type(dialog)]:
                self.rng.choice(lines).setText("=1+1")
            dialog.accept() if self.rng.random() < 0.8 else None
            if dialog.isVisible():
                dialog.reject()

    def tab(self):
        tabs = self.rng.choice([self.window.places, *self.within(self.window.places, QTabWidget)])
        tabs.setCurrentIndex(self.rng.randrange(tabs.count()))

    def region(self):
        panel = self.window.regions
        panel.view.setCurrentIndex(panel.index_of(self.rng.choice(self.session.project.dataset.regions)))

    def fit(self):
        self.window.commands["fit"].trigger()

    def cancel(self):
        self.window.commands["cancel"].trigger()

    def undo(self):
        self.session.undo_stack.undo()

    def redo(self):
        self.session.undo_stack.redo()

    def save(self):
        project, self.target = self.session.project, self.window.documents.path
        self.window.commands["save"].trigger()
        self.files[self.target] = project
        if self.session.project.data is project.data:  # or other data arrived while it was being written
            assert self.window.documents.path == self.target and not self.window.isWindowModified()

    def reopen(self):
        if self.files:
            self.window.open_paths([self.rng.choice(list(self.files))])
            self.wait_for(lambda: not self.window.documents.runner.running)

    def sample(self):
        self.window.open_sample(self.rng.choice(["italy", "regions", "regions"]))
        if self.rng.random() < 0.5:  # or the next actions would nearly always cancel it
            self.settle()
            self.save()

    def reload(self):
        self.window.commands["reload"].trigger()

    def language(self):
        project = self.session.project
        self.window.commands[f"language {self.rng.choice(language_codes())}"].trigger()
        assert self.session.project is project

    def report(self):
        self.window.report_button.click()

    def wait_for(self, condition):
        while not condition():
            QThread.msleep(2)
            QApplication.processEvents()

    def rest(self):
        """Let all work end. What is then on show must be what the project gives when asked afresh."""
        self.settle()
        project, fitter = self.session.project, self.session.fitter
        if fitter.shown and fitter.shown.fitted:
            assert fitter.assessment
            assert all(figure.value in self.window.answer.text() for figure in answer.figures(project.shown))
            self.checked["answer"] += 1
        for tab in self.within(self.window.places, AnalysisTab):
            assert tab.settled
            try:
                assert essence(tab.page.section) == essence(tab._build(project, silent)), type(tab)
            except UserError as error:
                assert tab.page.text() == shown(str(error))
            self.checked["page"] += 1

    def check(self):
        project, fitter = self.session.project, self.session.fitter
        assert fitter.assessment is None or fitter.assessment.fit is fitter.shown
        if fitter.shown:
            assert fitter.shown.problem.key == project.problem.key
            assert fitter.runner.running or fitter.shown.estimate.values == project.shown.estimate.values

    def step(self):
        if self.session.project.empty:  # everything was undone
            self.redo()
        action = self.rng.choices(list(WEIGHTS), list(WEIGHTS.values()))[0]
        getattr(self, action)()
        self.answer_dialogs()
        self.check()
        if self.rng.random() < 0.15:  # painting is what takes the time
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            self.check()


def in_english(project):
    """A project that is opened has its fit's cautions in the language of that moment."""
    cautions = project.estimate and [
        one.but(message=english(one.message)) for one in project.estimate.cautions
    ]
    return project.but(estimate=project.estimate and project.estimate.but(cautions=cautions))


def test_random_actions_break_nothing(window, settle, tmp_path, monkeypatch):
    monkey = Monkey(window, settle, tmp_path, int(os.environ.get("EPIPEAK_SEED", 7)))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", monkey.new_name)
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: ("", ""))
    monkeypatch.setattr(QMessageBox, "exec", lambda _: QMessageBox.StandardButton.No)
    threads = threading.active_count()
    window.open_sample("regions")
    settle()
    for _ in range(int(os.environ.get("EPIPEAK_ACTIONS", 2500))):
        monkey.step()
    monkey.rest()
    assert monkey.checked["answer"] and monkey.checked["page"] and len(monkey.files) > 1
    for path, project in monkey.files.items():  # no save went to another work's file
        assert in_english(open_project(path).but(data=project.data)) == in_english(project)
    window.commands["fit"].trigger()
    window.session.undo_stack.setClean()
    assert window.close()
    assert not workers_running() and not multiprocessing.active_children()
    assert sum(not isinstance(t, threading._DummyThread) for t in threading.enumerate()) <= threads

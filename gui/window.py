"""The main window. It lays the panels out, and puts new data into the project."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QEvent
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QMainWindow,
    QProgressBar,
    QSplitter,
    QStackedWidget,
    QStatusBar,
    QVBoxLayout,
    QWidget,
)

import resources
from core.data.choices import ImportChoices
from core.data.dataset import Dataset
from core.data.sources.bundled import SAMPLES
from core.project import Project
from core.project.examples import Example
from core.project.file import ENDING, is_project
from core.text.i18n import language, tr, trc
from core.text.languages import nearest_language
from core.version import __version__
from gui.background.turns import turns
from gui.background.warm_up import warm_up
from gui.background.workers import Runner, drawing, stop_workers
from gui.dialogs.errors import ErrorCatcher, log_path, show_file
from gui.importing.arrivals import Arrivals
from gui.importing.controller import Importer, file_types
from gui.menus import build_menus
from gui.panels.regions import RegionPanel
from gui.state import preferences
from gui.state.documents import Documents
from gui.state.language import speak, system_languages, wanted_language
from gui.state.recovery import Recovery
from gui.state.session import Session
from gui.welcome import Welcome
from gui.widgets.banner import Banner
from gui.widgets.basic import Label, button, row
from gui.widgets.theme import icon
from gui.workspace import Workspace

if TYPE_CHECKING:
    from gui.dialogs.report import ReportDialog


def _set_up(example: Example, data: Dataset) -> Project:
    """Its events become the user's own, and so are named in the window's language."""
    project = example.project(data)
    return project.but(events=tuple(event.but(label=tr(event.label)) for event in project.events))


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        speak(wanted_language())
        self.setWindowIcon(QIcon(str(resources.path("icons", "epipeak.svg"))))
        self.setAcceptDrops(True)
        self.session = Session(parent=self)
        self.importer = Importer(self.session, self)
        self.documents, self.errors = Documents(self.session, self), ErrorCatcher(self)
        self.recovery, self.arrivals = Recovery(self.documents), Arrivals(self.session, self.documents, self)
        self.report_dialog: ReportDialog | None = None
        self._example: Example | None = None  # to be set up once its data has arrived
        self._build()
        self.resize(1270, 660)
        self.importer.loaded.connect(self._take_data)
        self.importer.busy.connect(lambda busy: self.documents.runner.cancel() if busy else None)
        self.importer.progressed.connect(lambda fraction: self.loading.setValue(round(100 * fraction)))
        for source in (self.importer, self.documents, self.recovery):
            source.failed.connect(lambda why: self.banner.warn(why))
        self.arrivals.begun.connect(self._show_answer)
        self.arrivals.told.connect(lambda text: self.banner.tell(text))
        self.arrivals.warned.connect(lambda text: self.banner.warn(text))
        self.documents.opened.connect(lambda: self.banner.hide())
        self.documents.displaced.connect(self._tell_displaced)
        self.documents.changed.connect(self._follow)
        self.errors.caught.connect(self._tell_error)
        self.session.start_fitting()
        self._restore_layout()
        self._follow()
        self._offer_recovery()

    def _build(self) -> None:
        """All that has words in it. It holds none of the user's work, and is built anew for another language."""
        central = self._central = QWidget(self)
        self.commands = build_menus(self, central)
        self.banner, self.welcome = Banner(), Welcome(self.commands, self.open_sample)
        self.recovery_banner = Banner()
        self.report_button = button(
            tr("Report…"), self.open_report, tr("Preview the report and save it (Ctrl+P)."), main=True
        )
        self.reload_button = button(
            tr("Reload"), self.importer.reload, tr("Read today's edition of the data (Ctrl+R).")
        )
        self.save_button = button(
            tr("Save"), self.save, tr("Save the data and all your work as a project (Ctrl+S).")
        )
        self.regions, self.places = RegionPanel(self.session), Workspace(self.session)
        self.answer, self.model_panel = self.places.answer, self.places.model_panel
        self._lay_out(central)
        self._fill_status_bar()

    def _lay_out(self, central: QWidget) -> None:
        self.side_split = QSplitter(childrenCollapsible=False)
        banners, buttons = QWidget(), QWidget()
        buttons.setLayout(actions := row(self.reload_button, self.save_button, self.report_button))
        actions.setContentsMargins(0, 2, 8, 4)
        self.report_button.setIcon(icon("report", "#FFFFFF"))
        self._dress()
        self.places.setCornerWidget(buttons)
        self.side_split.addWidget(self.regions)
        self.side_split.addWidget(self.places)
        self.side_split.setSizes([190, 1090])
        self.side_split.setStretchFactor(1, 1)
        self.stack = QStackedWidget()
        self.stack.addWidget(self.welcome)
        self.stack.addWidget(self.side_split)
        for holder, top, rest in (
            (banners, self.recovery_banner, self.banner),
            (central, banners, self.stack),
        ):
            layout = QVBoxLayout(holder)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(2)
            layout.addWidget(top)
            layout.addWidget(rest, 1)
        self.setCentralWidget(central)

    def _fill_status_bar(self) -> None:
        self.setStatusBar(QStatusBar())
        self.source = Label(shade="quiet", scale=0.9, wrap=False)
        self.source.setMinimumWidth(1)
        self.loading = QProgressBar(maximum=100, format=tr("Reading… {percent}%", percent="%p"))
        self.loading.setMaximumWidth(220)
        self.statusBar().addWidget(self.source, 1)
        for busy in (self.loading, button(tr("Cancel"), self.cancel)):
            self.statusBar().addPermanentWidget(busy)
            busy.setVisible(self.importer.running)
            self.importer.busy.connect(busy.setVisible)

    def choose_language(self, code: str) -> None:
        """From the menu. An empty code follows the system."""
        preferences.remember(language=code)
        self.change_language(code or nearest_language(system_languages()))

    def change_language(self, code: str) -> None:
        """The session is untouched, so the project, its file and its history all stay."""
        from gui.dialogs.manual import ManualWindow

        if code == language():
            return
        if typing := self.focusWidget():
            typing.clearFocus()  # which takes what was being typed
        if self.report_dialog:
            self.report_dialog.reject()
        places, split, banners = self.places, self.side_split, (self.banner, self.recovery_banner)
        search = self.regions.search.text()
        self._central.hide()  # which stops its pages' work
        speak(code)
        self._build()
        self.places.take_over(places)
        self.side_split.restoreState(split.saveState())
        self.regions.search.setText(search)
        for banner, former in zip((self.banner, self.recovery_banner), banners, strict=True):
            banner.take_over(former)
        self._turn_page()
        self._follow()
        self._central.show()
        if (manual := self.findChild(ManualWindow)) and manual.isVisible():
            manual.show_language()

    def _dress(self) -> None:
        self.reload_button.setIcon(icon("reload"))
        self.save_button.setIcon(icon("save"))

    def event(self, event: QEvent) -> bool:
        with drawing if event.type() == QEvent.Type.UpdateRequest else nullcontext():
            return super().event(event)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "save_button"):
            self._dress()
        super().changeEvent(event)

    def open_tab(self, title: str) -> QWidget:
        return self.places.show_page(title)

    def get_ready(self) -> None:
        """While the user looks for a file, do what would otherwise delay the first curve."""
        if self.session.project.empty:
            self.open_tab("Curve")
            self.open_tab("Now")
            self.side_split.resize(self.stack.size())
            self.side_split.grab()  # lays it out, and loads its fonts and styles
            Runner(self).start(warm_up)

    def open_paths(self, paths: Sequence[Path | str]) -> None:
        """Files of counts, or one project."""
        self._example = None
        if not any(map(is_project, paths)):
            self.importer.open_files(paths)
        elif len(paths) > 1:
            self.banner.warn(tr("Open a project by itself: it already holds its data."))
        else:
            self.importer.shutdown()
            self.documents.open(Path(paths[0]))

    def choose_files(self) -> None:
        located = (Path(source.location) for source in self.session.project.data.sources if source.location)
        near = self.documents.path or next(located, None)
        kinds = file_types(tr("Tables and projects"), f"*{ENDING} ")
        paths, _ = QFileDialog.getOpenFileNames(
            self, trc("title of a dialog", "Open"), str(near.parent) if near else "", kinds
        )
        if paths:
            self.open_paths(paths)

    def save(self, choose: bool = False) -> None:
        if (self.documents.save_as if choose else self.documents.save)():
            self.banner.hide()
            self.statusBar().showMessage(tr("Saved as {file}", file=str(self.documents.path)), 5000)

    def open_report(self) -> None:
        from gui.dialogs.report import ReportDialog

        if self.report_dialog is None:
            self.report_dialog = ReportDialog(self.session, self)
            self.report_dialog.finished.connect(lambda: setattr(self, "report_dialog", None))
            self.report_dialog.saved.connect(self._tell_saved)
            self.report_dialog.open()

    def find_region(self) -> None:
        self.regions.search.setFocus()

    def open_manual(self) -> None:
        from gui.dialogs.manual import ManualWindow

        manual = self.findChild(ManualWindow) or ManualWindow(self)
        manual.show()
        manual.activateWindow()

    def show_about(self) -> None:
        self.banner.tell(
            tr(
                "Epipeak {version} is free software under the MIT licence, and uses Qt under the LGPL. Its "
                "forecasts support a judgement and do not replace one.",
                version=__version__,
            )
        )

    def show_log(self) -> None:
        if log_path().is_file() and log_path().stat().st_size:
            self.banner.tell(tr("The log is {file}. It is sent nowhere.", file=str(log_path())))
            show_file(log_path())
        else:
            self.banner.tell(tr("No error has been logged."))

    def open_sample(self, key: str) -> None:
        self.open_paths([next(sample.path for sample in SAMPLES if sample.key == key)])

    def open_example(self, example: Example) -> None:
        project = self.session.project
        if not example.needs_recoveries:
            self.open_sample("italy")
            self._example = example
        elif example.suits(project.data):
            self._example = example
            self._take_data(replace(project.data), project.choices, False)
        else:
            self.banner.tell(
                tr("This example needs Italy's cases, recoveries and deaths. Download JHU's global data.")
            )
            self.importer.download()
            self._example = example

    def cancel(self) -> None:
        self.importer.cancel()
        self.documents.runner.cancel()
        self.session.fitter.cancel()

    def _take_data(self, data: Dataset, choices: ImportChoices, renewal: bool) -> None:
        example, self._example = self._example, None
        self.banner.hide()
        if example and (example.suits(data) or not example.needs_recoveries and data.regions == ("Italy",)):
            self.documents.begin(
                tr("Open example"), _set_up(example, data).but(choices=choices), on_disk=True
            )
            self.banner.tell(example.guide)
            self.open_tab("Curve")
        elif renewal:
            self.arrivals.renew(data, choices)
        elif self.places.place.title == "Data":  # where the reading is being corrected
            self.arrivals.begin(data, choices)
        else:
            self.arrivals.offer(data, choices)

    def _show_answer(self) -> None:
        if self.places.place.title != "Data":
            self.open_tab("Now")

    def _tell_saved(self, report: Path) -> None:
        text, action = (
            tr("The report is saved as {file}.", file=str(report)),
            (tr("Open it"), partial(show_file, report)),
        )
        turns().add(self, lambda: self.banner.tell(text, action))  # it lays the whole window out anew

    def _tell_displaced(self) -> None:
        self.banner.tell(
            tr("Your former work was not saved. Undo brings it back, as does File > Recover unsaved work.")
        )

    def _tell_error(self, text: str) -> None:
        if self.banner.isHidden() or self.banner.label.text() != text:  # an error in painting would never end
            self.banner.warn(text, (tr("Show the log"), self.show_log))

    def _offer_recovery(self) -> None:
        if copy := next((copy for copy in self.recovery.copies() if copy.crashed), None):
            self.recovery_banner.tell(
                tr("Epipeak did not close properly. Your unsaved work of {time} was kept.", time=copy.time),
                (tr("Recover it"), partial(self.recovery.recover, copy)),
                (tr("Do not ask again"), partial(self.recovery.dismiss, copy)),
            )

    def _restore_layout(self) -> None:
        kept = {name: QByteArray.fromBase64(text.encode()) for name, text in preferences.recall().layout}
        restorers = {
            "window": self.restoreGeometry,
            "side": self.side_split.restoreState,
            "work": self.places.split.restoreState,
        }
        for name in kept.keys() & restorers.keys():
            restorers[name](kept[name])

    def _remember_layout(self) -> None:
        states = {"window": self.saveGeometry()}
        if not self.session.project.empty:  # else the panels have no size yet
            states |= {"side": self.side_split.saveState(), "work": self.places.split.saveState()}
        texts = {name: bytes(state.toBase64().data()).decode() for name, state in states.items()}
        preferences.remember(layout=tuple((dict(preferences.recall().layout) | texts).items()))

    def _turn_page(self) -> None:
        self.stack.setCurrentWidget(self.welcome if self.session.project.empty else self.side_split)
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # or all would be painted twice

    def _follow(self) -> None:
        project = self.session.project
        if project.empty:
            self._turn_page()
        elif self.stack.currentWidget() is self.welcome:
            turns().add(self, self._turn_page)
        name = self.documents.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Epipeak" if name else "Epipeak[*]")
        self.setWindowModified(self.documents.modified)
        if project.empty:
            self.welcome.show_recent(
                [*map(Path, preferences.recall().recent)], lambda path: self.open_paths([path])
            )
        credits = dict.fromkeys(source.credit_text or source.name for source in project.data.sources)
        self.source.setText(tr("Data: {sources}", sources="; ".join(credits)) if credits else "")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open_paths([url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.isVisible() and not self.documents.may_close():
            event.ignore()
            return
        if self.report_dialog:
            self.report_dialog.reject()
        self.importer.shutdown()
        self.documents.runner.cancel()
        stop_workers()
        self.recovery.close()
        self._remember_layout()
        super().closeEvent(event)

"""The report's settings beside a preview of it."""

import gc
from functools import cache, partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from core.errors import UserError
from core.progress import Progress, portion
from core.project import Project
from core.project.report_settings import SECTIONS
from core.report.document import PAPERS, Document
from core.report.formats import FORMATS, save_report
from core.sections.situation.since import remembering
from core.text import words
from core.text.i18n import later, shown, speaking, tr, trc, trn
from core.text.languages import language_codes, language_name
from gui.background.workers import Runner
from gui.dialogs.exports import ask_path, file_name, report_folder
from gui.dialogs.report_preview import Preview
from gui.state import preferences
from gui.state.session import Session
from gui.widgets.basic import Choice, Label, button, row, tooltip
from gui.widgets.picker import Picker

_PAPER_NAMES = {"Letter": later("Letter")}
_PAUSE = 250  # milliseconds after the last change, before the preview follows


_STEPS = {
    "title": later("Change the report's title"),
    "organisation": later("Change the report's organisation"),
    "commentary": later("Change the report's commentary"),
    "logo": later("Change the report's logo"),
    "sections": later("Change the report's sections"),
    "regions": later("Change the report's regions"),
    "paper": later("Change the report's paper"),
    "language": later("Change the report's language"),
}


@cache
def _load_libraries() -> None:
    """What they create lasts as long as the app. Left to the collector, it would halt the window for 0.1 s."""
    import core.report.compose
    import core.report.layout  # noqa: F401

    gc.freeze()


class ReportDialog(QDialog):
    """Each change is an edit of the project. `saved` gives the path of the finished report."""

    saved = Signal(object)

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Report"))
        self.session, self._kept, self._shown = session, dict[Any, Any](), Project()
        self.title, self.organisation = QLineEdit(maxLength=200), QLineEdit(maxLength=200)
        self.commentary = QPlainTextEdit(tabChangesFocus=True, placeholderText=tr("Your own words, if any"))
        self.logo, self.no_logo = (
            button(tr("Choose a logo…"), self._choose_logo),
            button(tr("Remove"), partial(self._edit, logo="")),
        )
        self.no_logo.setAccessibleName(tr("Remove the logo"))
        self.sections = {key: QCheckBox(tr(title)) for key, title in SECTIONS.items()}
        self.regions = Picker(tr("Regions in the report"), words.region_name)
        self.every_region = button(
            trc("regions", "All"), lambda: self._choose_regions(session.project.dataset.regions)
        )
        self.one_region = button(trc("regions", "Current"), partial(self._choose_regions, ()))
        self.every_region.setAccessibleName(tr("Report on all regions"))
        self.one_region.setAccessibleName(tr("Report on the current region alone"))
        self.paper = Choice(tr("Paper"), [(_PAPER_NAMES.get(name, name), name) for name in PAPERS])
        self.language = Choice(tr("Language"))
        self.format = Choice(
            tr("Format"), [(words.bracketed(name, ending), ending) for ending, name in FORMATS.items()]
        )
        self.save_button, self.close_button = (
            button(tr("Save…"), self._save, main=True),
            button(tr("Close"), self._stop_or_close),
        )
        self.preview, self.message = Preview(), Label(shade="quiet")
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setMaximumHeight(6)
        self.bar.setAccessibleName(tr("Progress of the report"))
        self._previewer, self._writer = Runner(self), Runner(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._lay_out()
        self._connect()
        session.begin_gesture()  # so that typing a title is one step to undo
        self._follow()
        self._refresh()

    def _lay_out(self) -> None:
        ticks = QGridLayout()
        for at, box in enumerate(self.sections.values()):
            ticks.addWidget(box, at % 6, at // 6)
        self.form = QWidget()
        form = QFormLayout(self.form)
        form.setContentsMargins(0, 0, 0, 0)
        typed = (
            (tr("&Title"), self.title),
            (tr("&Organisation"), self.organisation),
            (tr("&Commentary"), self.commentary),
        )
        for name, field in typed:
            field.setAccessibleName(name.replace("&", ""))
            form.addRow(name, field)
        self.commentary.setToolTip(
            tooltip(tr("A short commentary stands on page one. A long one follows it."))
        )
        form.addRow(tr("Logo"), row(self.logo, self.no_logo, None))
        form.addRow(tr("Regions"), row(self.regions, self.every_region, self.one_region, None))
        form.addRow(tr("&Paper"), self.paper)
        form.addRow(tr("&Language"), self.language)
        form.addRow(Label(tr("After page one"), bold=True))
        form.addRow(ticks)
        form.addRow(Label(tr("An appendix always gives the data's source and its quality."), "quiet"))
        left = QWidget(maximumWidth=460)
        column = QVBoxLayout(left)
        column.setContentsMargins(0, 0, 6, 0)
        column.addWidget(self.form, 1)
        column.addWidget(self.message)
        column.addWidget(self.bar)
        column.addLayout(row(self.format, None, self.save_button, self.close_button))
        layout = QHBoxLayout(self)
        layout.addWidget(left)
        layout.addWidget(self.preview, 1)
        self.save_button.setDefault(True)
        self.resize(1120, 660)

    def _connect(self) -> None:
        self.title.textEdited.connect(lambda text: self._edit(title=text))
        self.organisation.textEdited.connect(lambda text: self._edit(organisation=text))
        self.commentary.textChanged.connect(lambda: self._edit(commentary=self.commentary.toPlainText()))
        for box in self.sections.values():
            box.clicked.connect(self._tick)
        self.regions.chosen.connect(self._choose_regions)
        self.paper.chosen.connect(lambda paper: self._edit(paper=paper))
        self.language.chosen.connect(lambda code: self._edit(language=code))
        self._pause.timeout.connect(self._refresh)
        self._previewer.done.connect(self._show)
        self._writer.busy.connect(self._lock)
        self._writer.done.connect(self._finish)
        for runner in (self._previewer, self._writer):
            runner.progressed.connect(lambda fraction: self.bar.setValue(round(100 * fraction)))
            runner.failed.connect(self._warn)
        self.session.changed.connect(self._follow)
        self.finished.connect(self._leave)

    @property
    def settled(self) -> bool:
        """Whether the preview shows the current project."""
        return self._shown == self.session.project and not (self._previewer.running or self._pause.isActive())

    def _edit(self, **changes: Any) -> None:
        self.session.edit(_STEPS[next(iter(changes))], report=self.session.project.report.but(**changes))

    def _tick(self) -> None:
        self._edit(sections=tuple(key for key, box in self.sections.items() if box.isChecked()))

    def _choose_regions(self, regions: tuple[str, ...]) -> None:
        self._edit(regions=() if regions == (self.session.project.region,) else regions)

    def _choose_logo(self) -> None:
        from core.report.logo import read_logo

        kinds = words.bracketed(tr("Pictures"), "*.png *.jpg *.jpeg *.gif *.bmp *.tif *.tiff *.webp")
        if path := QFileDialog.getOpenFileName(self, tr("Choose a logo"), "", kinds)[0]:
            try:
                self._edit(logo=read_logo(Path(path)))
            except UserError as error:
                self._warn(str(error))

    def _follow(self) -> None:
        project = self.session.project
        if project.empty:
            self.reject()
            return
        chosen = project.report
        for line, text in ((self.title, chosen.title), (self.organisation, chosen.organisation)):
            if line.text() != text:
                line.setText(text)
        if self.commentary.toPlainText() != chosen.commentary:
            with QSignalBlocker(self.commentary):
                self.commentary.setPlainText(chosen.commentary)
        with speaking(chosen.language):
            self.title.setPlaceholderText(tr("Bulletin"))
        codes = dict.fromkeys(filter(None, (*language_codes(), chosen.language)))
        self.language.offer(
            [(tr("The same as the window"), ""), *((language_name(code), code) for code in codes)]
        )
        self.language.show_value(chosen.language)
        self.no_logo.setEnabled(bool(chosen.logo))
        for key, box in self.sections.items():
            box.setChecked(key in chosen.sections)
        self.regions.show_value(
            [r for r in project.dataset.places if project.dataset.has_region(r)],
            chosen.regions or (project.region,),
        )
        self.paper.show_value(chosen.paper)
        if not self._writer.running:
            self._previewer.cancel()
            self.preview.setEnabled(False)
            self._pause.start()

    def _compose(self, project: Project, progress: Progress) -> Document:
        _load_libraries()
        from core.report.compose import compose

        return compose(project, progress, self._kept)

    def _refresh(self) -> None:
        project = self.session.project

        def job(progress: Progress) -> object:
            from core.report.layout import lay_out

            document = self._compose(project, portion(progress, 0, 0.95))
            with speaking(document.language):
                return project, document, lay_out(document, portion(progress, 0.95, 1))

        self._pause.stop()
        self._say(tr("Preparing the preview…"))
        self._previewer.start(job)

    def _show(self, made: tuple[Project, Document, Any]) -> None:
        self._shown, document, pages = made
        self.preview.show_pages(pages, PAPERS[document.paper], document.language)
        self.preview.setEnabled(True)
        said = [trn("{count} page as PDF.", "{count} pages as PDF.", len(pages))]
        said += [shown(gap)[:300] for gap in document.gaps[:1]]
        if (more := len(document.gaps) - 1) > 0:
            said.append(
                trn(
                    "({count} more such note is in the report.)",
                    "({count} more such notes are in the report.)",
                    more,
                )
            )
        self._say(words.sentences(*said))

    def _say(self, text: str, shade: str = "quiet") -> None:
        self.bar.setValue(0)
        self.message.set_shade(shade)
        self.message.setText(text)

    def _warn(self, text: str) -> None:
        self._say(text, "bad")

    def _save(self) -> None:
        ending, project = list(FORMATS)[self.format.currentIndex()], self.session.project
        with speaking(project.report.language):
            about = (
                project.report.title
                or f"{tr('Bulletin')} {'' if project.report.regions else words.region_name(project.region)}"
            )
        name = f"{file_name(about)} {project.series.last}{ending}"
        path = ask_path(
            self, tr("Save the report"), report_folder() / name, {ending: FORMATS[ending], **FORMATS}
        )
        if path is None:
            return
        project = self.session.project
        if any(source.location == str(path.absolute()) for source in project.data.sources):
            self._warn(
                tr(
                    "{file} holds your data, and the report would replace it. Choose another name.",
                    file=path.name,
                )
            )
            return

        def job(progress: Progress) -> tuple[Path, Document]:
            document = self._compose(project, portion(progress, 0, 0.6))
            save_report(document, path, portion(progress, 0.6, 1))
            return path, document

        self._pause.stop()
        self._previewer.cancel()
        self._say(tr("Saving {file}…", file=path.name))
        self._writer.start(job)

    def _lock(self, saving: bool) -> None:
        for widget in (self.form, self.format, self.save_button):
            widget.setEnabled(not saving)
        self.close_button.setText(tr("Cancel") if saving else tr("Close"))
        self.close_button.setAccessibleName(self.close_button.text())

    def _stop_or_close(self) -> None:
        if self._writer.running:
            self._writer.cancel()
            self._refresh()
        else:
            self.reject()

    def _finish(self, saved: tuple[Path, Document]) -> None:
        path, document = saved
        preferences.remember(report_folder=str(path.parent))
        self.accept()
        report = self.session.project.report
        self.session.edit(
            tr("Record the bulletin"), report=report.but(issued=remembering(report.issued, document.issued))
        )
        self.saved.emit(path)

    def _leave(self) -> None:
        self.session.changed.disconnect(self._follow)
        self.session.end_gesture()
        self._pause.stop()
        for runner in (self._previewer, self._writer, self.preview.runner):
            runner.cancel()
        self.deleteLater()

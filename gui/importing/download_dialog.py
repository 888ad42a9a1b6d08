"""The public sources and any address. Nothing is fetched until the user presses Download."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QItemSelectionModel
from PySide6.QtWidgets import (
    QDialog,
    QLineEdit,
    QProgressBar,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.data.choices import split_flag
from core.data.sources import cache, downloads
from core.errors import UserError
from core.text import words
from core.text.i18n import tr, trc
from gui.background.workers import Runner
from gui.widgets.basic import Label, button, row

_WHOLE_ROW = QItemSelectionModel.SelectionFlag.ClearAndSelect | QItemSelectionModel.SelectionFlag.Rows


class DownloadDialog(QDialog):
    """Once it is accepted, `paths` are the files to open."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Download counts"))
        self.resize(1040, 420)
        self.paths: tuple[Path, ...] = ()
        self.sources = QTreeWidget()
        self.sources.setAccessibleName(tr("Public sources"))
        self.sources.setRootIsDecorated(False)
        self.sources.setHeaderLabels([tr("Publisher"), tr("Holds"), tr("Status"), tr("Saved copy")])
        for remote in downloads.REMOTES:
            copy = cache.saved(remote.urls)
            saved = words.day(copy.fetched.date()) if copy else trc("saved copy", "None")
            self.sources.addTopLevelItem(
                QTreeWidgetItem([tr(remote.publisher), tr(remote.title), remote.status, saved])
            )
        for column in range(3):
            self.sources.resizeColumnToContents(column)
            self.sources.setColumnWidth(column, self.sources.columnWidth(column) + 16)
        self.address = QLineEdit(placeholderText="https://…")
        self.address.setAccessibleName(tr("Address of a table"))
        self.origin, self.problem = Label(shade="quiet"), Label(shade="bad")
        self.bar = QProgressBar(maximum=100)
        self.bar.setAccessibleName(tr("Progress"))
        self.saved_button = button(
            tr("Open the &saved copy"), self._open_saved, tr("Works with no connection.")
        )
        self.download_button = button(tr("&Download"), self._download)
        self.download_button.setDefault(True)
        self.cancel_button = button(tr("Cancel"), self._cancel)
        layout = QVBoxLayout(self)
        layout.addWidget(self.sources, 1)
        layout.addLayout(row(tr("Or the address of any table"), self.address))
        for widget in (self.origin, self.problem, self.bar):
            layout.addWidget(widget)
        layout.addLayout(row(None, self.saved_button, self.download_button, self.cancel_button))
        self._runner = Runner(self)
        self._runner.busy.connect(self._update)
        self._runner.progressed.connect(lambda fraction: self.bar.setValue(round(100 * fraction)))
        self._runner.done.connect(self._finish)
        self._runner.failed.connect(self._fail)
        self.finished.connect(self._runner.cancel)
        self.sources.currentItemChanged.connect(self._choose_source)
        self.sources.itemClicked.connect(self._choose_source)
        self.address.textChanged.connect(self._update)
        self.sources.setCurrentIndex(self.sources.model().index(0, 0))

    def _choose_source(self) -> None:
        self.address.clear()
        self.sources.selectionModel().select(self.sources.currentIndex(), _WHOLE_ROW)
        self._update()

    def _remote(self) -> downloads.Remote:
        typed = self.address.text().strip()
        return downloads.remote_for(typed) if typed else downloads.REMOTES[self.sources.currentIndex().row()]

    def _saved(self) -> cache.Copy | None:
        try:
            return cache.saved(self._remote().urls)
        except UserError:
            return None

    def _update(self) -> None:
        running, copy, typed = self._runner.running, self._saved(), bool(self.address.text().strip())
        for widget in (self.sources, self.address, self.download_button):
            widget.setEnabled(not running)
        self.saved_button.setEnabled(copy is not None and not running)
        self.bar.setVisible(running)
        self.problem.say("")
        if typed:
            self.sources.clearSelection()
        origin = "" if typed else tr("From {host}.", host=self._remote().urls[0].split("/")[2])
        saved = (
            tr(
                "The saved copy is of {day} at {time}.",
                day=words.day(copy.fetched.date()),
                time=f"{copy.fetched:%H:%M}",
            )
            if copy
            else ""
        )
        self.origin.setText(words.sentences(origin, saved or tr("There is no saved copy yet.")))

    def _download(self) -> None:
        try:
            remote = self._remote()
        except UserError as error:
            self.problem.say(str(error))
            return
        self.bar.setValue(0)
        self._runner.start(partial(downloads.download, remote))

    def _open_saved(self) -> None:
        if copy := self._saved():
            self._finish(copy)

    def _finish(self, copy: cache.Copy) -> None:
        self.paths = copy.paths
        self.accept()

    def _fail(self, message: str) -> None:
        message = split_flag(message)[0]
        self.problem.say(
            words.sentences(message, tr("The saved copy is unchanged.")) if self._saved() else message
        )

    def _cancel(self) -> None:
        if self._runner.running:
            self._runner.cancel()
        else:
            self.reject()

"""The manual, read offline from the Help menu."""

import re
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImageReader,
    QTextCursor,
    QTextDocument,
    QTextTable,
    QTextTableFormat,
)
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

import resources
from core.text.i18n import language, later, shown, tr

_PICTURE_WIDTH = 740


def _page_file(name: str) -> Path:
    """In the language in force where there is one, and for es_MX in es."""
    folders = (resources.manual() / code for code in (language(), language().partition("_")[0]))
    return next((folder / name for folder in folders if (folder / name).is_file()), resources.manual() / name)


class ManualWindow(QDialog):
    """The pages and their order are those that the manual's index links to."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        index = (resources.manual() / "README.md").read_text(encoding="utf-8")
        self.pages = {file: title for title, file in re.findall(r"\[([^\]]+)\]\(([\w.-]+)\)", index)}
        self.pages |= {
            name: later("Licences") for name in ["LICENCES.txt"] if (resources.manual() / name).is_file()
        }
        self.contents, self.page = QListWidget(), QTextBrowser()
        self.page.setOpenLinks(False)
        self._folder = resources.manual()  # of the page that is shown
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.page, 1)
        self.resize(1060, 660)
        self.contents.currentRowChanged.connect(lambda row: self._show(list(self.pages)[row]))
        self.page.anchorClicked.connect(self._follow_link)
        self.show_language()

    def show_language(self) -> None:
        """A page that was translated is listed by its own heading. The others stay in English."""
        self.setWindowTitle(tr("Epipeak manual"))
        self.contents.setAccessibleName(tr("Pages of the manual"))
        self.page.setAccessibleName(tr("Page"))
        row = max(self.contents.currentRow(), 0)
        with QSignalBlocker(self.contents):
            self.contents.clear()
            for file, title in self.pages.items():
                if (path := _page_file(file)).parent != resources.manual():
                    title = path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
                self.contents.addItem(shown(title))
        self.contents.setFixedWidth(self.contents.sizeHintForColumn(0) + 24)
        self.contents.setCurrentRow(row)

    def _follow_link(self, link: QUrl) -> None:
        if (file := link.path().removeprefix("../")) in self.pages:
            self.contents.setCurrentRow(list(self.pages).index(file))
        elif link.scheme() == "https":
            QDesktopServices.openUrl(link)

    def _show(self, file: str) -> None:
        path = _page_file(file)
        text, self._folder = path.read_text(encoding="utf-8"), path.parent
        self.page.setSearchPaths([str(self._folder)])
        if not file.endswith(".md"):
            self.page.setPlainText(text)
            return
        document = self.page.document()
        document.setMarkdown(
            text,
            QTextDocument.MarkdownFeature.MarkdownDialectGitHub
            | QTextDocument.MarkdownFeature.MarkdownNoHTML,
        )
        document.setDocumentMargin(14)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(4)
                look.setBorderCollapse(True)
                look.setBorderStyle(QTextTableFormat.BorderStyle.BorderStyle_Solid)
                look.setBottomMargin(8)
                frame.setFormat(look)
        self._shrink_pictures(document)
        self.page.moveCursor(QTextCursor.MoveOperation.Start)

    def _shrink_pictures(self, document: QTextDocument) -> None:
        """Qt would scale them without smoothing, which makes their text unreadable."""
        cursor, ratio = QTextCursor(document), self.devicePixelRatioF()
        while not (cursor := document.find("\ufffc", cursor)).isNull():
            look = cursor.charFormat().toImageFormat()
            picture = QImageReader(str(self._folder / look.name())).read()
            width = min(picture.width(), _PICTURE_WIDTH)
            picture = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(look.name()), picture)
            look.setWidth(width)
            cursor.setCharFormat(look)

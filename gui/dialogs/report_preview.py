"""Shows the pages of a report as the PDF will have them."""

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from core.report.typeface import FAMILY, typeface_file
from core.sections.spec import Chart
from core.text.i18n import speaking, tr
from gui.background.workers import Runner

if TYPE_CHECKING:
    from core.report.layout import Box, Page, Words

_GAP = 12  # between pages, in points
_TYPE = 100  # text is set this large and scaled down, so that its widths are not rounded
_MOST_PICTURES = 40


@cache
def load_fonts() -> None:
    """Call this before text is laid out. Text in a fallback font keeps its glyph numbers when Qt's list of fonts
    changes, and so turns into other letters."""
    for bold in (False, True):
        QFontDatabase.addApplicationFont(str(typeface_file(bold)))


@cache
def _font(bold: bool) -> QFont:
    font = QFont(FAMILY)
    font.setPixelSize(_TYPE)
    font.setBold(bold)
    font.setKerning(False)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


class Preview(QAbstractScrollArea):
    """Charts are drawn in the background, as they come into view."""

    def __init__(self) -> None:
        super().__init__()
        load_fonts()
        self.setAccessibleName(tr("Preview of the report"))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.pages: Sequence[Page] = ()
        self._paper, self._language = (1.0, 1.0), ""
        self._pictures: dict[object, QImage] = {}
        self._drawing: object = None
        self.runner = Runner(self)
        self.runner.done.connect(self._keep)
        self.runner.failed.connect(lambda _: self._keep(b""))

    def show_pages(self, pages: Sequence["Page"], paper: tuple[float, float], language: str) -> None:
        self.pages, self._paper, self._language = pages, paper, language
        self._measure()

    def text(self, page: int) -> str:
        return " ".join(getattr(item, "text", "") for item in self.pages[page].items)

    @property
    def _zoom(self) -> float:
        return self.viewport().width() / (self._paper[0] + 2 * _GAP)

    def _measure(self) -> None:
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(
            0, max(0, round(self._zoom * (_GAP + len(self.pages) * (self._paper[1] + _GAP))) - height)
        )
        bar.setPageStep(height)
        bar.setSingleStep(30)
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._measure()

    def paintEvent(self, event: QPaintEvent) -> None:
        width, height = self._paper
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor("#8A8F94"))
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            painter.scale(self._zoom, self._zoom)
            for number, page in enumerate(self.pages):
                top = _GAP + number * (height + _GAP) - self.verticalScrollBar().value() / self._zoom
                if -height < top < self.viewport().height() / self._zoom:
                    painter.save()
                    painter.translate(_GAP, top)
                    painter.fillRect(QRectF(0, 0, width, height), Qt.GlobalColor.white)
                    self._paint_page(painter, page)
                    painter.restore()
            if not self.isEnabled():  # out of date
                painter.resetTransform()
                painter.fillRect(self.viewport().rect(), QColor(255, 255, 255, 150))

    def _paint_page(self, painter: QPainter, page: "Page") -> None:
        from core.report.layout import Words

        for item in page.items:
            if isinstance(item, Words):
                _paint_words(painter, item)
            elif isinstance(item.content, str):
                painter.fillRect(QRectF(*item[:4]), QColor(item.content))
            elif image := self._picture(item):
                painter.drawImage(QRectF(*item[:4]), image)

    def _picture(self, box: "Box") -> QImage | None:
        content, size = box.content, (box.width, box.height)
        dpi = 18 * round(4 * self._zoom * self.devicePixelRatioF() * 1.6)
        key = (content, size, dpi, self._language)
        if isinstance(content, bytes) and key not in self._pictures:
            self._pictures[key] = QImage.fromData(content)
        elif isinstance(content, Chart) and key not in self._pictures and not self.runner.running:
            from core.report.figure import picture

            self._drawing = key
            with speaking(self._language):  # which the worker takes on, for the axes
                self.runner.start(lambda progress: picture(content, "png", size, max(dpi, 36)))
        return self._pictures.get(key)

    def _keep(self, png: bytes) -> None:
        self._pictures = dict(
            [*self._pictures.items(), (self._drawing, QImage.fromData(png))][-_MOST_PICTURES:]
        )
        self.viewport().update()


def _paint_words(painter: QPainter, words: "Words") -> None:
    painter.save()
    painter.translate(words.x, words.y)
    painter.scale(words.size / _TYPE, words.size / _TYPE)
    painter.setFont(_font(words.bold))
    painter.setPen(QColor(words.colour))
    painter.setLayoutDirection(
        Qt.LayoutDirection.RightToLeft if words.from_right else Qt.LayoutDirection.LeftToRight
    )
    painter.drawText(QPointF(0, 0), words.text)
    painter.restore()

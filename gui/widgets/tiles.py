"""Key figures side by side, and warnings that take one line until they are opened."""

import re
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from core.sections.spec import Figure
from core.text.i18n import in_force, shown, tr
from gui.widgets.basic import Label

_SENTENCE_END = re.compile(r"(?<=[^\W\d]\.|\d\.|\)\.|%\.|[”»]\.) (?=\S)")


def _first_sentence(text: str) -> str:
    """A point ends none before a small letter, or after a month's short name, as in 3 févr. 2020."""
    short = tuple(f" {month}" for month in in_force().short_months if month.endswith("."))
    for end in _SENTENCE_END.finditer(text):
        if not text[end.end()].islower() and not text[: end.start()].endswith(short):
            return text[: end.start()]
    return text


class Tile(QWidget):
    """Nothing in it is cut off: the figure shrinks a little, and then each text takes another line."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.value, self.detail = (
            Label("", "quiet", 0.92),
            Label("", "", 1.35, True),
            Label("", "quiet", 0.92),
        )
        self._size = self.value.font().pointSizeF()
        self.value.setMinimumHeight(self.value.fontMetrics().height())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(9, 6, 6, 6)
        layout.setSpacing(1)
        for label in (self.title, self.value, self.detail):
            label.setMinimumWidth(1)
            layout.addWidget(label)
        layout.addStretch()

    @property
    def figure(self) -> Figure:
        return Figure(self.title.text(), self.value.text(), self.detail.text())

    def show_figure(self, figure: Figure) -> None:
        if figure != self.figure:
            for label, text in zip((self.title, self.value, self.detail), figure, strict=True):
                label.setText(text)
            self._fit_value()

    def _fit_value(self) -> None:
        font = self.value.font()
        font.setPointSizeF(self._size)
        share = (self.width() - 20) / max(QFontMetricsF(font).horizontalAdvance(self.value.text()), 1)
        font.setPointSizeF(self._size * min(max(share, 0.74), 1))
        self.value.setFont(font)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_value()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(128, 128, 128, 70))
            painter.setBrush(self.palette().base())
            painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)


class TileRow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tiles: list[Tile] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(6)

    def show_figures(self, figures: Sequence[Figure]) -> None:
        while len(self.tiles) < len(figures):
            self.tiles.append(tile := Tile())
            tile.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self._row.addWidget(tile, 1)
        for at, tile in enumerate(self.tiles):
            tile.setVisible(at < len(figures))
            tile.show_figure(figures[at] if at < len(figures) else Figure("", ""))


class Notice(QWidget):
    """A text's first sentence, with the rest a click away."""

    def __init__(self, shade: str = "", scale: float = 1.0) -> None:
        super().__init__()
        self.full, self._whole = "", False
        self.label, self.more = Label("", shade, scale), QToolButton(autoRaise=True)
        self.more.setCheckable(True)
        self.label.setMinimumWidth(1)
        self.more.setFont(self.label.font())
        self.more.setFixedHeight(self.label.fontMetrics().height() + 4)
        self.more.toggled.connect(self._show)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.more, alignment=Qt.AlignmentFlag.AlignTop)

    def say(self, text: str, whole: bool = False) -> None:
        """A `whole` text is never folded, as where it is all that a page has to say."""
        if (shown(text), whole) != (self.full, self._whole):
            self.full, self._whole = shown(text), whole
            self._show()

    def _show(self) -> None:
        first = self.full if self._whole else _first_sentence(self.full)
        self.label.setText(self.full if self.more.isChecked() else first)
        self.more.setText(tr("Less") if self.more.isChecked() else tr("More…"))
        self.more.setAccessibleName(self.more.text())
        self.more.setVisible(first != self.full)

"""Small widgets that every panel uses."""

import html
import re
from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QWidget

from core.text.i18n import shown
from gui.widgets.theme import MAIN_ACTION, tone


def tooltip(text: str) -> str:
    """Qt reads a tooltip as markup whenever it looks like some. This keeps it text, and lets it wrap."""
    return f"<p>{html.escape(shown(text)).replace(chr(10), '<br>')}</p>" if text else ""


class Label(QLabel):
    """Plain text, never markup. `shade` is a tone of the theme, and `scale` multiplies the font's size."""

    _shade = ""

    def __init__(
        self, text: str = "", shade: str = "", scale: float = 1.0, bold: bool = False, wrap: bool = True
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setBold(bold)
        self.setFont(font)
        self.set_shade(shade)

    def setText(self, text: str) -> None:
        super().setText(shown(text))

    def set_shade(self, shade: str) -> None:
        if shade != self._shade:
            self._shade = shade
            self._recolour()

    def _recolour(self) -> None:
        palette = QPalette()
        if self._shade:
            palette.setColor(QPalette.ColorRole.WindowText, QColor(tone(self._shade)))
            palette.setColor(QPalette.ColorRole.Text, QColor(tone(self._shade)))
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        stale = event.type() == QEvent.Type.PaletteChange and bool(self._shade)
        if stale and self.palette().windowText().color() != QColor(tone(self._shade)):
            self._recolour()
        super().changeEvent(event)

    def say(self, text: str) -> None:
        """Show a text, or take no room where there is none."""
        self.setText(text)
        self.setVisible(bool(text))


class Choice(QComboBox):
    """A list of (label, value). `chosen` fires only for the user's own choice."""

    chosen = Signal(object)

    def __init__(self, name: str, items: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__()
        self.setAccessibleName(shown(name))
        self._items: list[tuple[str, Any]] = []
        self.offer(items)
        self.currentIndexChanged.connect(lambda index: self.chosen.emit(self._items[index][1]))

    def offer(self, items: Iterable[tuple[str, Any]]) -> None:
        if (items := list(items)) != self._items:
            self._items = items
            with QSignalBlocker(self):
                self.clear()
                self.addItems([shown(label) for label, _ in items])

    @property
    def value(self) -> Any:
        """None where nothing is chosen."""
        return self._items[self.currentIndex()][1] if self.currentIndex() >= 0 else None

    def show_value(self, value: Any) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(next((i for i, (_, v) in enumerate(self._items) if v == value), -1))

    def choose(self, value: Any) -> None:
        """Choose as the user would."""
        self.setCurrentIndex([v for _, v in self._items].index(value))


def button(text: str, action: Callable[[], object], tip: str = "", main: bool = False) -> QPushButton:
    text = shown(text)
    made = QPushButton(text)
    if main:
        made.setStyleSheet(MAIN_ACTION)
    made.setAccessibleName(text.replace("&", "").rstrip("…"))
    made.setToolTip(tooltip(tip))
    made.clicked.connect(lambda: action())
    return made


def keep_room(widget: QWidget) -> None:
    """Hide a widget in such a way that nothing moves when it comes and goes."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)
    widget.hide()


def phrase(message: str, **widgets: QWidget) -> list[QWidget | str]:
    """A `later` sentence with widgets in its places, for `row`, in the order that the language wants."""
    parts = re.split(r"\{(\w+)(?::\w+)?\}", shown(message))
    return [widgets[part] if at % 2 else part.strip() for at, part in enumerate(parts) if part.strip()]


def row(*items: QWidget | str | None) -> QHBoxLayout:
    """Widgets side by side. A string is a label, and None is stretch."""
    layout = QHBoxLayout()
    for item in items:
        if item is None:
            layout.addStretch()
        else:
            layout.addWidget(Label(item, wrap=False) if isinstance(item, str) else item)
    return layout

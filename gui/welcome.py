"""What the empty window offers."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import (
    QCommandLinkButton,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

import resources
from core.data.sources.bundled import SAMPLES
from core.text.i18n import tr
from gui.widgets.basic import Label, button
from gui.widgets.theme import icon


class Welcome(QWidget):
    """`buttons` are by the key of their action or sample. `recent` are those of the recent projects."""

    def __init__(self, actions: Mapping[str, QAction], open_sample: Callable[[str], None]) -> None:
        super().__init__()
        logo = QLabel()
        logo.setPixmap(QIcon(str(resources.path("icons", "epipeak.svg"))).pixmap(64))
        title = QVBoxLayout()
        title.addWidget(Label("Epipeak", scale=2.2, bold=True))
        title.addWidget(
            Label(tr("When will the outbreak peak, how high, and how far can you trust that?"), scale=1.15)
        )
        head = QHBoxLayout()
        head.addWidget(logo)
        head.addSpacing(12)
        head.addLayout(title, 1)
        self.buttons: dict[str, QCommandLinkButton] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(24)
        for side, text in enumerate((tr("Start with your counts"), tr("Or try a sample"))):
            grid.addWidget(Label(text, "quiet", bold=True), 0, side)
            grid.setColumnStretch(side, 1)
        for line, key in enumerate(("open", "paste", "download"), start=1):
            action = actions[key]
            grid.addWidget(
                self._button(key, action.text().replace("&", ""), action.statusTip(), action.trigger), line, 0
            )
            self.buttons[key].setIcon(icon(key))
        for line, sample in enumerate(SAMPLES, start=1):
            made = self._button(
                sample.key, tr(sample.title), tr(sample.description), partial(open_sample, sample.key)
            )
            made.setIcon(icon("situation"))
            grid.addWidget(made, line, 1)
        page = QWidget(maximumWidth=900, minimumWidth=760)
        self.recent: list[QPushButton] = []
        self._recent_title, self._recent_grid = (
            Label(tr("Recent projects"), "quiet", bold=True),
            QGridLayout(),
        )
        column = QVBoxLayout(page)
        self._recent_grid.setColumnStretch(3, 1)
        column.addLayout(head)
        column.addSpacing(18)
        column.addLayout(grid)
        column.addWidget(self._recent_title)
        column.addLayout(self._recent_grid)
        column.addSpacing(8)
        column.addWidget(
            Label(tr("You can also drop files here. Your data never leaves this computer."), "quiet")
        )
        QVBoxLayout(self).addWidget(page, alignment=Qt.AlignmentFlag.AlignCenter)

    def show_recent(self, paths: Sequence[Path], open_one: Callable[[Path], None]) -> None:
        for former in self.recent:
            former.hide()
            former.deleteLater()
        self.recent = []
        self._recent_title.setVisible(bool(paths))
        for at, path in enumerate(paths[:6]):
            name = self.fontMetrics().elidedText(path.stem, Qt.TextElideMode.ElideMiddle, 210)
            self.recent.append(button(name.replace("&", "&&"), partial(open_one, path), str(path)))
            self._recent_grid.addWidget(self.recent[-1], at // 3, at % 3)

    def _button(
        self, key: str, text: str, description: str, action: Callable[[], object]
    ) -> QCommandLinkButton:
        made = self.buttons[key] = QCommandLinkButton(text, description)
        made.clicked.connect(lambda: action())
        return made

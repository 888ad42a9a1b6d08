"""Copying and saving a chart."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QWidget

from core.sections.spec import Chart
from core.text.i18n import tr
from gui.dialogs.exports import in_background, offer_actions, save_as

Shown = tuple[Chart, tuple[float, float] | None]  # with the stretch of x that is in view


def offer_chart_exports(view: QWidget, shown: Callable[[], Shown | None]) -> None:
    """Give a chart its menu: by right click, or by Tab and then the Menu key or a shortcut."""

    def drawing(now: Shown, kind: str) -> Callable[[], bytes]:
        def draw() -> bytes:
            from core.report.figure import picture

            return picture(now[0], kind, x_range=now[1])

        return draw

    def copy() -> None:
        if now := shown():
            draw = drawing(now, "png")
            in_background(
                view, lambda: QImage.fromData(draw()), lambda made: QApplication.clipboard().setImage(made)
            )

    def save(kind: str) -> None:
        if now := shown():
            save_as(view, now[0].title, kind, tr("{format} picture", format=kind.upper()), drawing(now, kind))

    view.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    offer_actions(
        view,
        (
            (tr("&Copy chart"), "Ctrl+C", copy),
            (tr("Save chart as &PNG…"), "Ctrl+Shift+E", lambda: save("png")),
            (tr("Save chart as &SVG…"), "Ctrl+Shift+G", lambda: save("svg")),
        ),
    )

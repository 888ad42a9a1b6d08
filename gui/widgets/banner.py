"""A message across the top of the window, which stays until it is closed or outdated."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from core.text.i18n import tr
from gui.widgets.basic import Label, button

Offer = tuple[str, Callable[[], object]]


class Banner(QFrame):
    """`offers` are the buttons that came with the message, by their text."""

    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.label = Label()
        self.label.setMinimumWidth(1)
        self.offers: dict[str, QPushButton] = {}
        self._told: tuple[str, tuple[Offer, ...], str] = ("", (), "")
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 4, 8, 4)
        self._row.addWidget(self.label, 1)
        self._row.addWidget(button(tr("Close"), self.hide))
        self.hide()

    def tell(self, text: str, *offers: Offer, shade: str = "") -> None:
        self._told = text, offers, shade
        self.label.setText(text)
        self.label.set_shade(shade)
        for former in self.offers.values():
            former.hide()
            former.deleteLater()
        self.offers = {name: button(name, partial(self._take, action)) for name, action in offers}
        for made in self.offers.values():
            self._row.insertWidget(self._row.count() - 1, made)
        self.show()

    def take_over(self, former: "Banner") -> None:
        """Go on with another banner's message, in the language in force."""
        if not former.isHidden():
            text, offers, shade = former._told
            self.tell(text, *offers, shade=shade)

    def warn(self, text: str, *offers: Offer) -> None:
        self.tell(text, *offers, shade="bad")

    def _take(self, action: Callable[[], object]) -> None:
        self.hide()
        action()

"""The five places, each with its pages. Only Fit a model has the model's answer and its panel."""

from functools import partial

from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from core.text.i18n import tr
from gui.panels.fit_answer import AnswerStrip
from gui.panels.model import ModelPanel
from gui.state.session import Session
from gui.tabs.pages import Pages
from gui.tabs.places import FIT, PLACES, WITH_MODEL_PANEL, Place, build_page


class Workspace(Pages):
    def __init__(self, session: Session) -> None:
        self.answer, self.model_panel = AnswerStrip(session), ModelPanel(session)
        self.split = QSplitter(childrenCollapsible=False)
        self.pages = {
            place: Pages(
                tr(place.title),
                [(page, partial(build_page, page, session)) for page in place.pages],
                inner=True,
            )
            for place in PLACES
        }
        holders = {
            place: self._beside_the_model(pages) if place == FIT else pages
            for place, pages in self.pages.items()
        }
        super().__init__(
            tr("Places"),
            [(place.title, partial(holders.__getitem__, place)) for place in PLACES],
            icons=[place.icon for place in PLACES],
        )
        for at, holder in enumerate(
            holders.values()
        ):  # owned from the start, though laid out only when opened
            holder.setParent(self.widget(at))
        session.place_wanted.connect(self.show_page)

    def _beside_the_model(self, pages: Pages) -> QWidget:
        left = QWidget()
        layout = QVBoxLayout(left)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.answer)
        layout.addWidget(self.split, 1)
        self.split.addWidget(pages)
        self.split.addWidget(self.model_panel)
        self.split.setSizes([730, 350])
        self.split.setStretchFactor(0, 1)

        def follow() -> None:
            for widget in (self.model_panel, self.answer):
                widget.setVisible(pages.title in WITH_MODEL_PANEL)

        pages.currentChanged.connect(follow)
        return left

    def take_over(self, former: "Workspace") -> None:
        """Go on where another one was, in every place."""
        for place, pages in self.pages.items():
            if at := former.pages[place].currentIndex():
                pages.setCurrentIndex(at)
        self.setCurrentIndex(former.currentIndex())
        self.split.restoreState(former.split.saveState())

    @property
    def place(self) -> Place:
        return PLACES[self.currentIndex()]

    @property
    def page_title(self) -> str:
        return self.pages[self.place].title

    def show_page(self, title: str) -> QWidget:
        """By the English title of a page, or of a place, which shows the page that it had."""
        place = next(place for place in PLACES if title == place.title or title in place.pages)
        pages = self.pages[place]
        page = pages.open(title if title in place.pages else pages.title)
        self.open(place.title)
        return page

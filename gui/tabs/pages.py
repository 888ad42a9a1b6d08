"""Tabs whose pages are built when they are first opened."""

from collections.abc import Callable, Iterable
from itertools import pairwise

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from core.text.i18n import tr
from gui.widgets.theme import icon, is_dark, tab_style


class Pages(QTabWidget):
    def __init__(
        self,
        name: str,
        builders: Iterable[tuple[str, Callable[[], QWidget]]],
        inner: bool = False,
        icons: Iterable[str] = (),
    ) -> None:
        super().__init__()
        self.tabBar().setAccessibleName(name)
        self.setDocumentMode(True)
        self.tabBar().setDrawBase(not inner)
        self.tabBar().setExpanding(False)
        self.setUsesScrollButtons(False)  # no page is ever out of sight
        self.setTabBarAutoHide(inner)
        self._inner, self._icons = inner, list(icons)
        self._dark: bool | None = None
        self._builders = dict(builders)
        self.built: dict[str, QWidget] = {}
        for title in self._builders:
            holder = QWidget()
            QVBoxLayout(holder).setContentsMargins(0, 0, 0, 0)
            self.addTab(holder, tr(title))
        self.currentChanged.connect(self._build)
        self._dress()

    def _dress(self) -> None:
        if is_dark() != self._dark:
            self._dark = is_dark()
            self.tabBar().setStyleSheet(tab_style(self._inner))
            for at, name in enumerate(self._icons):
                self.setTabIcon(at, icon(name))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._dress()
        super().changeEvent(event)

    @property
    def title(self) -> str:
        """In English, whatever the tab shows."""
        return list(self._builders)[self.currentIndex()]

    def open(self, title: str) -> QWidget:
        self.setCurrentIndex(list(self._builders).index(title))
        self._build()
        return self.built[title]

    def _build(self) -> None:
        for at in range(self.count()):  # or a page out of sight would keep the window wide
            policy = QSizePolicy.Policy.Preferred if at == self.currentIndex() else QSizePolicy.Policy.Ignored
            if holder := self.widget(at):
                holder.setSizePolicy(policy, policy)
        if self.title not in self.built and (layout := self.currentWidget().layout()) is not None:
            page = self.built[self.title] = self._builders[self.title]()
            layout.addWidget(page)
            page.show()
            self._follow_with_focus(page)

    def _follow_with_focus(self, page: QWidget) -> None:
        """A page that is built late would come last for the Tab key, after everything beside it."""
        for tabs in (page, *page.findChildren(QTabWidget)):
            if isinstance(tabs, QTabWidget):  # it would hand the focus back to its bar, in a loop
                tabs.setFocusProxy(None)  # type: ignore[arg-type]
                tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        inside, widget = [], self.tabBar().nextInFocusChain()
        while widget is not None and widget is not self.tabBar():
            if page.isAncestorOf(widget) and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                inside += [] if widget.focusProxy() else [widget]
            widget = widget.nextInFocusChain()
        for before, after in pairwise([self.tabBar(), *inside]):
            QWidget.setTabOrder(before, after)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._build()

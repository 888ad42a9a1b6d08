"""A tab that shows controls above a section which is worked out in the background."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QVBoxLayout, QWidget

from core.data.disease import DiseaseNeeded
from core.progress import Progress, silent
from core.project import Project
from core.sections.spec import Section, Text
from core.text.i18n import tr
from gui.background.workers import Runner
from gui.dialogs.disease import DiseaseButtons
from gui.state.session import Session
from gui.widgets.basic import keep_room
from gui.widgets.section_view import SectionView

OF_THE_FIT = ("estimate", "values")


class AnalysisTab(QWidget):
    """A subclass adds its controls to `controls`, and shows the project in them in `show_settings`.

    The page is built from the project without the fields that it `ignores`, and again whenever that changes. So it
    depends on every other field, a new one too, and cannot be stale. Work is done only while the tab is in view.

    While new work is under way, the former page stays but is greyed, so it is never taken for current.
    """

    ignores: tuple[str, ...] = OF_THE_FIT  # fields that change often, and that the page never needs
    live = False  # set where the work is quick enough to follow a drag: it then runs on to its end
    answer_first = False  # set where the controls stand below the page
    fills = False  # set where the page is one chart with a few words, and never scrolls
    diseases_across = 7  # the buttons in a row, where the page asks for the disease

    def __init__(self, session: Session, build: Callable[[Project, Progress], Section]) -> None:
        super().__init__()
        self.session = session
        self._build = build
        self._asked: object = None
        self._subject: object = None
        self._remake: Callable[[], Section] | None = None
        self.controls = QVBoxLayout()
        self.page = SectionView(fills=self.fills)
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setMaximumHeight(4)
        self.bar.setAccessibleName(tr("Progress"))
        keep_room(self.bar)
        layout = QVBoxLayout(self)
        layout.setSpacing(4)
        layout.setContentsMargins(8, 6, 8, 4)
        self.diseases = DiseaseButtons(session, self.diseases_across)
        layout.addWidget(self.bar)
        layout.addWidget(self.diseases)
        layout.addWidget(self.page, 1)
        layout.insertLayout(-1 if self.answer_first else 0, self.controls)
        self.diseases.hide()
        self.page.region_chosen.connect(
            lambda region: session.replace(tr("Choose region"), session.project.showing(region))
        )
        self.runner = Runner(self)
        self.runner.busy.connect(self.bar.setVisible)
        self.runner.progressed.connect(lambda fraction: self.bar.setValue(round(100 * fraction)))
        self.runner.done.connect(self._show)
        self.runner.failed.connect(lambda message: self._show(Section("", (Text(message, "warning"),))))
        session.changed.connect(self.refresh)

    def inputs(self, project: Project) -> object:
        """All that the section is built from."""
        return project.without("report", *self.ignores), self.gesture()

    def gesture(self) -> object:
        """Any state of the page itself that its section depends on, such as a drag that is under way."""
        return None

    def show_settings(self, project: Project) -> None:
        """Put the project's values into the controls."""

    @property
    def settled(self) -> bool:
        """Whether the page shows the current project."""
        return not self.runner.running and self._asked == self.inputs(self.session.project)

    def refresh(self) -> None:
        project = self.session.project
        if not self.isVisible() or project.empty:
            return
        self.show_settings(project)
        if (wanted := self.inputs(project)) == self._asked:
            return
        subject = (project.data, project.region, project.measure)
        if subject != self._subject:
            self._subject = subject
            self.page.show_section(Section("", (Text(tr("Working it out…"), "note"),)))
        elif self.live and self.runner.running:
            return
        self._asked = wanted
        self.page.setEnabled(self.live)
        self.bar.setValue(0)
        build, project = self._build, project.without("report", *self.ignores)
        self._remake = partial(build, project, silent)
        self.runner.start(lambda progress: build(project, progress))

    def _show(self, section: Section) -> None:
        self.page.setEnabled(True)
        self.page.show_section(section, self._remake)
        self.diseases.setVisible(self.wants_disease())
        self.refresh()

    def wants_disease(self) -> bool:
        """Whether the page waits for the user to say which disease it is."""
        return isinstance(self.runner.error, DiseaseNeeded)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self.runner.running:
            self.runner.cancel()
            self._asked = None

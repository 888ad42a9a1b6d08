"""Regions side by side, and models side by side."""

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox

from core.analysis.settings import Comparison
from core.models import MODELS
from core.project import Project
from core.sections.fit.compare import ALIGNMENTS, models_section, regions_section
from core.text import words
from core.text.i18n import later, tr
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.widgets.basic import Choice, phrase, row
from gui.widgets.boxes import NumberBox
from gui.widgets.picker import Picker

_VIEWS = (
    (later("New counts"), (False, "")),
    (later("Running total"), (True, "")),
    (later("Acceleration"), (False, "acceleration")),
    (later("Log-log"), (True, "log-log")),
)


def _set(session: Session, field: str, value: object) -> None:
    session.edit(tr("Change comparison"), comparison=session.project.comparison.but(**{field: value}))


def _set_view(session: Session, view: tuple[bool, str]) -> None:
    session.edit(
        tr("Change comparison"), comparison=session.project.comparison.but(cumulative=view[0], view=view[1])
    )


def _view_of(choice: Comparison) -> tuple[bool, str]:
    return (choice.view == "log-log" if choice.view else choice.cumulative), choice.view


class RegionsPage(AnalysisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session, regions_section)
        self.regions, self.view = (
            Picker(tr("Regions to compare"), words.region_name),
            Choice(tr("What to draw"), _VIEWS),
        )
        self.align = Choice(tr("Line up by"), [(label, key) for key, label in ALIGNMENTS.items()])
        self.nth, self.per_100k = NumberBox(tr("Count to line up"), 1, 1e9), QCheckBox(tr("Per 100,000"))
        self.controls.addLayout(
            row(
                *phrase(later("Beside {regions} lined up by {what}"), regions=self.regions, what=self.align),
                self.nth,
                None,
                self.per_100k,
                self.view,
            )
        )
        for field, widget in (
            ("regions", self.regions),
            ("align", self.align),
            ("nth", self.nth),
        ):
            widget.chosen.connect(partial(_set, session, field))
        self.view.chosen.connect(partial(_set_view, session))
        self.per_100k.toggled.connect(partial(_set, session, "per_100k"))

    def show_settings(self, project: Project) -> None:
        choice = project.comparison
        self.regions.show_value(project.dataset.regions, choice.regions)
        self.align.show_value(choice.align)
        self.nth.show_value(choice.nth)
        self.nth.setVisible(choice.align == "nth")
        self.view.show_value(_view_of(choice))
        with QSignalBlocker(self.per_100k):
            self.per_100k.setChecked(choice.per_100k)


class ModelsPage(AnalysisTab):
    def __init__(self, session: Session) -> None:
        super().__init__(session, models_section)
        self.models, self.view = Picker(tr("Models to compare")), Choice(tr("What to draw"), _VIEWS[:3])
        self.controls.addLayout(row(tr("Models"), self.models, None, self.view))
        names = {kind.label: name for name, kind in MODELS.items()}
        self.models.chosen.connect(
            lambda labels: _set(session, "models", tuple(names[label] for label in labels))
        )
        self.view.chosen.connect(partial(_set_view, session))

    def show_settings(self, project: Project) -> None:
        ticked = [MODELS[name].label for name in project.comparison.models]
        self.models.show_value([kind.label for kind in MODELS.values()], ticked)
        cumulative, view = _view_of(project.comparison)
        self.view.show_value((cumulative, "" if view == "log-log" else view))

"""The choice of model and method, its parameters, and the Fit button."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QProgressBar, QScrollArea, QVBoxLayout, QWidget

from core.errors import UserError
from core.models import MODELS
from core.project import Project
from core.sections.fit.summary import METHODS
from core.text.i18n import tr, trc
from gui.panels.options import OptionsForm
from gui.panels.parameter_view import ParameterView
from gui.state.session import Session
from gui.widgets.basic import Choice, Label, button, keep_room, row, tooltip


class _ModelChoice(Choice):
    """Greys out the models that the data cannot support, each with its reason, as the list opens."""

    def __init__(self, session: Session) -> None:
        super().__init__(tr("Model"), [(kind.label, name) for name, kind in MODELS.items()])
        self._session = session

    def showPopup(self) -> None:
        items = self.model()
        assert isinstance(items, QStandardItemModel)
        for index, (name, kind) in enumerate(MODELS.items()):
            try:
                _, reason = self._session.project.using(name).problem, ""
            except UserError as error:
                reason = str(error)
            items.item(index).setEnabled(not reason)
            items.item(index).setToolTip(tooltip(reason or kind.summary))
        super().showPopup()


class ModelPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.fitter = session, session.fitter
        self.model = _ModelChoice(session)
        self.method = Choice(tr("Fitting method"), [(label, name) for name, label in METHODS.items()])
        self.method.setToolTip(
            tooltip(
                tr(
                    "Fitting new counts gives ranges that hold on real waves. The papers' own methods give narrow ones."
                )
            )
        )
        self.why = Label(shade="quiet", scale=0.92)
        self.parameters = ParameterView(session)
        self.preset = Choice(tr("Effectiveness as in"))
        self.bounds, self.more = QCheckBox(tr("Bounds")), QCheckBox(tr("More options"))
        self.reset = button(
            tr("Reset"), self._reset, tr("Undo all fixing, bounds and options, and fit again.")
        )
        self.options = OptionsForm(session)
        self._options_page = QScrollArea(widgetResizable=True)
        self._options_page.setWidget(self.options)
        self._options_page.setFrameShape(QScrollArea.Shape.NoFrame)
        self._options_page.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._options_page.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._options_page.hide()
        self.message = Label(shade="bad")
        self.fit_button = button(
            trc("button", "Fit"),
            self.fitter.fit,
            tr("Find the values that match the data best (F5)."),
            main=True,
        )
        self.fit_button.setDefault(True)
        self.cancel_button = button(tr("Cancel"), self.fitter.cancel)
        self.bar = QProgressBar(maximum=100, textVisible=False)
        self.bar.setAccessibleName(tr("Progress of the fit"))
        for busy in (self.bar, self.cancel_button):
            keep_room(busy)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 8)
        layout.addLayout(row(self.model, self.method))
        layout.addWidget(self.why)
        layout.addWidget(self.parameters, 3)
        layout.addWidget(self.preset)
        layout.addLayout(row(self.bounds, self.more, None, self.reset))
        layout.addWidget(self._options_page, 2)
        layout.addWidget(self.message)
        layout.addLayout(row(self.fit_button, self.bar, self.cancel_button))
        self.model.chosen.connect(
            lambda name: session.replace(tr("Choose model"), session.project.using(name))
        )
        self.method.chosen.connect(self._choose_method)
        self.preset.chosen.connect(self._take_preset)
        self.bounds.toggled.connect(self.parameters.show_bounds)
        self.more.toggled.connect(self._options_page.setVisible)
        self.parameters.table.refused.connect(self.message.say)
        self.fitter.runner.progressed.connect(self._show_progress)
        self.fitter.updated.connect(self._follow)
        self.fitter.moved.connect(self.parameters.table.show_move)
        self._follow()

    def _show_progress(self, fraction: float) -> None:
        self.bar.setValue(round(100 * fraction))

    def _follow(self) -> None:
        project, fit, running = self.session.project, self.fitter.shown, self.fitter.runner.running
        if project.empty:
            return
        kind = type(fit.model) if fit else MODELS.get(project.settings.model, MODELS["richards"])
        self.model.show_value(kind.name)
        self.method.show_value(project.settings.method)
        self.why.setText(kind.summary)
        self.parameters.table.show_fit(fit)
        self.options.show_model(kind)
        presets = [
            (tr("As in {place}: {value:g}", place=label, value=v), (q.name, v))
            for q in self.parameters.table.parameters
            for label, v in q.presets
        ]
        self.preset.offer([(tr("Take the effectiveness from elsewhere…"), None), *presets])
        self.preset.show_value(None)
        self.preset.setVisible(bool(presets))
        self.message.say(self.fitter.refusal if fit else "")
        self.fit_button.setEnabled(fit is not None)
        for busy in (self.bar, self.cancel_button):
            busy.setVisible(running)
        if not running:
            self.bar.setValue(0)

    def _ask(self, text: str, project: Project, **changes: object) -> None:
        self.session.replace(text, project.asking(project.settings.but(**changes)))

    def _choose_method(self, method: str) -> None:
        self._ask(tr("Choose method"), self.session.project, method=method)

    def _reset(self) -> None:
        self._ask(tr("Reset the model"), self.session.project.but(values=()), parameters=(), options=())

    def _take_preset(self, preset: tuple[str, float] | None) -> None:
        if preset:
            settings = self.session.project.settings.with_parameter(preset[0], fixed=True, value=preset[1])
            self._ask(tr("Take a preset"), self.session.project, parameters=settings.parameters)

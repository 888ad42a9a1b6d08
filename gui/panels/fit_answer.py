"""The fitted model's answer and its verdict, above the pages that look into it."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from core.analysis.trust import VERDICTS
from core.models.integrate import EXACT, roughly
from core.sections.fit import answer
from core.sections.spec import Figure
from core.text import words
from core.text.i18n import tr
from gui.state.session import Session
from gui.widgets.tiles import Notice, Tile, TileRow

_SHADES = {"dependable": "good", "provisional": "caution", "too early to tell": "bad"}


class AnswerStrip(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.row, self.reasons = session, TileRow(), Notice()
        self.tiles: dict[str, Tile] = {}  # by name: trust, date, peak, total and, if there are any, deaths
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 0)
        layout.setSpacing(4)
        layout.addWidget(self.row)
        layout.addWidget(self.reasons)
        self._at_rest: object = None  # the latest fit that was shown outside a drag
        session.fitter.updated.connect(self._follow)
        self._follow()

    def text(self) -> str:
        """All that the strip says."""
        return "\n".join([*(text for tile in self.tiles.values() for text in tile.figure), self.reasons.full])

    def _follow(self) -> None:
        project, fitter = self.session.project, self.session.fitter
        if project.empty:
            return
        fit, assessment, running = fitter.shown, fitter.assessment, fitter.runner.running
        figures = [
            Figure(title, "…" if running else "–", " ")
            for title in (tr("Peak date"), tr("Peak"), tr("Total"))
        ]
        if fit and not running and (fit.fitted or project.values or fitter.put_off):
            if not self.session.in_gesture:
                self._at_rest = fit
            with roughly(EXACT if fit is self._at_rest else fit.model.sketch):
                figures = answer.figures(fit, assessment.deaths if assessment else None)
        if (
            len(figures) == 3
            and project.series is project.related.get("cases")
            and "deaths" in project.related
        ):
            figures.append(Figure(tr("Deaths"), "–"))
        verdict, why = "…", tr("Fitting…") if running else tr("Checking how far to trust this…")
        if assessment:
            verdict = assessment.trust.verdict
            why = words.sentences(
                *assessment.trust.explanation, *answer.remarks(assessment.fit, assessment.deaths)
            )
        elif fitter.refusal:
            verdict, why = "–", fitter.refusal
        elif project.values and not running:
            verdict, why = (
                tr("not fitted"),
                tr("These values were set by hand. Press Fit to match them to the data."),
            )
        whose = tr("{model} model", model=fit.model.label) if fit else ""
        self.row.show_figures(
            [
                Figure(tr("Trust in this model"), words.capital(VERDICTS.get(verdict, verdict)), whose),
                *figures,
            ]
        )
        names = ("trust", "date", "peak", "total", "deaths")[: len(figures) + 1]
        self.tiles = dict(zip(names, self.row.tiles, strict=False))
        self.tiles["trust"].value.set_shade(_SHADES.get(verdict, ""))
        self.reasons.label.set_shade("bad" if fitter.refusal else "")
        self.reasons.say(why, whole=assessment is None)

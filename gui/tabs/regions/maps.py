"""All regions in one picture: the heat map, and the map of the user's own districts."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from core.data.boundaries import Boundaries, read_apart
from core.progress import Progress
from core.project import Project
from core.sections.overview.maps import heat_map_section, map_section
from core.sections.spec import Section, Text
from core.text.i18n import tr
from gui.background.workers import Runner
from gui.dialogs.matching import MatchDialog
from gui.state.session import Session
from gui.tabs.base import AnalysisTab
from gui.widgets.basic import Choice, Label, button, row


class HeatMapPage(AnalysisTab):
    fills = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, heat_map_section)


def _map_or_invitation(project: Project, progress: Progress) -> Section:
    if project.boundaries.districts:
        return map_section(project, progress)
    text = tr(
        "To see your districts on a map, open their boundaries as GeoJSON, TopoJSON or a zipped shapefile. In DHIS2 "
        "they are under Import/Export, or Download data in Maps. The map is then saved with the project."
    )
    return Section(tr("Map"), (Text(text, "lead"),))


class MapPage(AnalysisTab):
    fills = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, _map_or_invitation)
        self.reader, self.problem = Runner(self), Label(shade="bad")
        self.dialog: MatchDialog | None = None
        self.open = button(
            tr("Open boundaries…"), self._choose_file, tr("GeoJSON, TopoJSON or a zipped shapefile.")
        )
        self.match = button(
            tr("Match names…"), self._match, tr("Say which region of the data each district is.")
        )
        self.colouring = Choice(
            tr("Colour by"),
            [
                (tr("Colour by rate"), "rate"),
                (tr("Colour by trend"), "trend"),
                (tr("Colour by alert"), "alert"),
            ],
        )
        self.controls.addLayout(row(self.open, self.match, self.colouring, None))
        self.controls.addWidget(self.problem)
        self.problem.hide()
        self.colouring.chosen.connect(lambda way: self._keep(session.project.boundaries.but(colouring=way)))
        self.reader.done.connect(self._keep)
        self.reader.failed.connect(self.problem.say)

    def show_settings(self, project: Project) -> None:
        self.colouring.show_value(project.boundaries.colouring)
        for widget in (self.match, self.colouring):
            widget.setVisible(bool(project.boundaries.districts))

    def _choose_file(self) -> None:
        kinds = f"{tr('Maps')} (*.geojson *.json *.topojson *.zip *.shp);;{tr('All files')} (*)"
        path, _ = QFileDialog.getOpenFileName(self, tr("Open boundaries"), "", kinds)
        if path:
            dataset = self.session.project.dataset
            self.reader.start(partial(read_apart, Path(path), dataset.regions, dataset.codes))

    def _keep(self, boundaries: Boundaries) -> None:
        self.problem.say("")
        self.session.edit(tr("Change the map"), boundaries=boundaries)

    def _match(self) -> None:
        if self.dialog:
            self.dialog.deleteLater()
        project = self.session.project
        dialog = self.dialog = MatchDialog(project.boundaries, project.dataset, self)
        dialog.accepted.connect(lambda: self._keep(dialog.boundaries))
        dialog.open()

"""The window's five places, and the pages in each. A page is imported and built when it is first opened."""

from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from core.text.i18n import later
from gui.state.session import Session


class Place(NamedTuple):
    title: str
    icon: str
    pages: tuple[str, ...]


PLACES = (
    Place(
        later("Situation"),
        "situation",
        (
            later("Now"),
            later("Forecast"),
            later("Seasons"),
            later("Season's outlook"),
            later("Alerts"),
            later("Spread"),
            later("Track record"),
        ),
    ),
    Place(
        later("Fit a model"),
        "fit",
        (
            later("Curve"),
            later("Has it settled?"),
            later("Spikes"),
            later("Details"),
            later("Timeline"),
            later("Compare regions"),
            later("Compare models"),
        ),
    ),
    Place(later("Plan"), "plan", (later("Hospital"), later("Scenarios"))),
    Place(later("All regions"), "regions", (later("Table"), later("Heat map"), later("Map"))),
    Place(later("Data"), "data", (later("How it was read"), later("Counts"))),
)
FIT = PLACES[1]
WITH_MODEL_PANEL = FIT.pages[:4]


def build_page(title: str, session: Session) -> QWidget:
    match title:
        case "Now":
            from gui.tabs.situation.now import SituationPage

            return SituationPage(session)
        case "Forecast":
            from gui.tabs.situation.forecast import ForecastTab

            return ForecastTab(session)
        case "Seasons":
            from gui.tabs.situation.seasons import SeasonsTab

            return SeasonsTab(session)
        case "Season's outlook":
            from gui.tabs.situation.seasons import SeasonOutlookTab

            return SeasonOutlookTab(session)
        case "Alerts":
            from gui.tabs.situation.alerts import AlertsTab

            return AlertsTab(session)
        case "Spread":
            from gui.tabs.situation.reproduction import ReproductionTab

            return ReproductionTab(session)
        case "Track record":
            from gui.tabs.situation.track_record import TrackRecordTab

            return TrackRecordTab(session)
        case "Curve":
            from gui.tabs.fit.curve import CurvePage

            return CurvePage(session)
        case "Has it settled?":
            from gui.tabs.fit.details import StabilityPage

            return StabilityPage(session)
        case "Spikes":
            from gui.tabs.fit.details import SpikesPage

            return SpikesPage(session)
        case "Details":
            from gui.tabs.fit.details import DetailsPage

            return DetailsPage(session)
        case "Timeline":
            from gui.tabs.fit.timeline import TimelineTab

            return TimelineTab(session)
        case "Compare regions":
            from gui.tabs.fit.compare import RegionsPage

            return RegionsPage(session)
        case "Compare models":
            from gui.tabs.fit.compare import ModelsPage

            return ModelsPage(session)
        case "Hospital":
            from gui.tabs.plan.hospital import HospitalTab

            return HospitalTab(session)
        case "Scenarios":
            from gui.tabs.plan.scenarios import ScenariosTab

            return ScenariosTab(session)
        case "Table":
            from gui.tabs.regions.overview import OverviewTab

            return OverviewTab(session)
        case "Heat map":
            from gui.tabs.regions.maps import HeatMapPage

            return HeatMapPage(session)
        case "Map":
            from gui.tabs.regions.maps import MapPage

            return MapPage(session)
        case "How it was read":
            from gui.tabs.data.reading import ReadingPage

            return ReadingPage(session)
        case "Counts":
            from gui.tabs.data.counts import DataTab

            return DataTab(session)
    raise ValueError(title)
